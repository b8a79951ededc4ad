"""Importing a calendar (.ics)."""

import pytest
import urnik

from pipeline.errors import InputError
from pipeline.read.listing.sheets import read_sheets

PARIS = "TZID=Europe/Paris"


def event(title, *lines, start=f";{PARIS}:20311020T080000"):
    lines = (f"SUMMARY:{title}", f"DTSTART{start}", "DURATION:PT90M", *lines)
    return "\n".join(["BEGIN:VEVENT", *lines, "END:VEVENT"])


def calendar(*lines):
    return "\n".join(["BEGIN:VCALENDAR", *lines, "END:VCALENDAR", ""]).replace("\n", "\r\n")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.ics"


@pytest.fixture
def read(path):
    def read(*lines):
        path.write_bytes(calendar(*lines).encode())
        return read_sheets(path)[0]

    return read


def held(sheet):
    return [f"{line.cells[0]} {line.cells[1][5:16]}" for line in sheet.lines[1:]]


def remarks(sheet):
    return [str(remark).partition("plan.ics: ")[2] for remark in sheet.remarks]


def test_a_rule_gives_its_dates_without_those_taken_out_or_moved(read):
    def changed(day, *lines, **start):
        return event("Art", "UID:1", f"RECURRENCE-ID;{PARIS}:203111{day}T080000", *lines, **start)

    sheet = read(
        event("Art", "UID:1", "RRULE:FREQ=WEEKLY;COUNT=5", f"EXDATE;{PARIS}:20311027T080000"),
        changed("03", "DTEND:20311104T120000Z", start=":20311104T100000Z"),
        changed("10", "STATUS:CANCELLED", start=f";{PARIS}:20311110T080000"),
    )
    assert held(sheet) == ["Art 10-20 08:00", "Art 11-04 11:00", "Art 11-17 08:00"]
    assert [line.cells[2][11:] for line in sheet.lines[1:3]] == ["09:30:00", "13:00:00"]
    assert remarks(sheet) == ["1 event ('Art'): left out, since the calendar says cancelled"]
    assert sheet.zone == "Europe/Paris"


@pytest.mark.parametrize(
    ("head", "start", "written", "zone"),
    [
        ("", ":20311020T060000Z", "06:00:00+00:00", ""),
        ("", ":20311020T080000", "08:00:00", ""),
        ("X-WR-TIMEZONE:Europe/Paris", ":20311020T060000Z", "08:00:00", "Europe/Paris"),
        ("X-WR-TIMEZONE:Europe/Paris", ":20311020T080000", "08:00:00", "Europe/Paris"),
        ("X-WR-TIMEZONE:Nowhere", ":20311020T060000Z", "06:00:00+00:00", ""),
        ("X-WR-TIMEZONE:UTC", ";TZID=America/Lima:20311020T080000", "08:00:00", "America/Lima"),
        ("", ";TZID=Romance Standard Time:20311020T080000", "08:00:00", "Europe/Paris"),
        ("", ";TZID=Campus:20311020T080000", "08:00:00", ""),
    ],
)
def test_times_are_those_of_the_zone_that_the_calendar_names(read, head, start, written, zone):
    sheet = read(head, event("Art", start=start))
    assert (sheet.lines[1].cells[1], sheet.zone) == (f"2031-10-20 {written}", zone)


@pytest.mark.parametrize("end", ["", ";UNTIL=20991231T000000Z", ";COUNT=9999"])
def test_an_endless_rule_is_read_for_a_term(read, end):
    sheet = read(event("Art", f"RRULE:FREQ=WEEKLY{end}"))
    assert len(held(sheet)) == 15
    assert remarks(sheet) == ["1 event ('Art'): repeated without an end, and read until 2032-02-01"]


def test_whatever_is_left_out_is_named(read):
    sheet = read(
        event("Art", "UID:1", "SEQUENCE:1", "a line that lost its fold"),
        event("Old art", "UID:1"),
        "BEGIN:VEVENT\nSUMMARY:Holiday\nDTSTART;VALUE=DATE:20311021\nEND:VEVENT",
        event("Law", start=":someday"),
        event("Tick", "RRULE:FREQ=SECONDLY"),
        "BEGIN:VTODO\nSUMMARY:Mark essays\nEND:VTODO",
        "BEGIN:VEVENT\nSUMMARY:Cut off",
    )
    assert held(sheet) == ["Art 10-20 08:00"]
    assert remarks(sheet) == [
        "1 event ('Art'): a broken line is not read",
        "3 events ('Law', 'Tick' and 'Cut off'): left out, since the dates or times cannot be read",
        "1 event ('Old art'): left out, since the calendar has a newer version",
        "1 event ('Holiday'): left out, since what lasts all day is no class",
        "1 event ('Mark essays'): left out, as tasks or notes",
    ]


def test_events_that_share_an_id_are_all_kept(read):
    sheet = read(event("Art", "UID:1"), event("Law", "UID:1"), event("Maths"), event("Music"))
    assert [line.cells[0] for line in sheet.lines[1:]] == ["Art", "Law", "Maths", "Music"]


def test_several_calendars_are_told_apart_and_a_fold_may_cut_a_letter(path):
    both = calendar("X-WR-CALNAME:G1", event("Algèbre")) + calendar("X-WR-CALNAME:G2", event("Law"))
    path.write_bytes(both.encode().replace(b"\xc3\xa8", b"\xc3\r\n \xa8"))
    (sheet,) = read_sheets(path)
    ends = [(line.cells[0], line.cells[-1]) for line in sheet.lines]
    assert ends == [("Title", "Calendar"), ("Algèbre", "G1"), ("Law", "G2")]


@pytest.mark.parametrize(
    ("title", "description"),
    [
        ("{course}", r"\n{group}\n{who}\n(Exported: 01/09/2031 12:00)"),
        ("{course} - {who}", r"Course: {course}\nLecturer: {who}\nGroup: {group}\nRoom: R1"),
    ],
)
def test_people_are_found_in_the_description(read, path, title, description):
    def weekly(day, **about):
        lines = ("LOCATION:R1", "RRULE:FREQ=WEEKLY;COUNT=4", f"DESCRIPTION:{description}")
        return event(title, *lines, start=f";{PARIS}:203110{day}T080000").format(**about)

    read(
        weekly(20, course="Art", who="Ada North", group="G1"),
        weekly(21, course="Law", who="Ben East", group="G2"),
    )
    assert list(map(str, urnik.read_file(path).classes)) == [
        "Art on Mon 08:00-09:30 in R1 by Ada North for G1",
        "Law on Tue 08:00-09:30 in R1 by Ben East for G2",
    ]


def test_spaces_at_the_ends_of_lines_do_no_harm(read):
    assert held(read(event("Art").replace("\n", "  \n"))) == ["Art 10-20 08:00"]


def test_a_calendar_without_classes_says_so(read):
    with pytest.raises(InputError, match="has no event with a time"):
        read()
