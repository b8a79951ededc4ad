"""The workbook, the calendars, and users' text in all files."""

import datetime as dt
from dataclasses import replace
from zoneinfo import ZoneInfo

import icalendar
import openpyxl
import pytest
import recurring_ical_events
import urnik

from pipeline.record.file_names import file_names
from stages.problem import Group, Lecturer, Meeting, Problem, Room, Term
from stages.timetable import Block
from tests.helpers import WEEK, edited

pytestmark = pytest.mark.usefixtures("before_the_term")

TERM = Term(
    dt.date(2027, 3, 17),
    dt.date(2027, 4, 13),
    "Europe/Ljubljana",
    (0, 1, 2, 3, 4),
    frozenset([dt.date(2027, 4, 6)]),
)
COURSES = ("<img src=x onerror=alert(1)></script>", "=1+2", "a, b; c\nd \\ e", "<r>x</r>", "{=A1}")
ROOMS = ("../a", "A/1", "=B1", "a/1", "__proto__")
HOSTILE = Problem(
    WEEK,
    tuple(map(Room, ROOMS)),
    tuple(
        Meeting(f"-M{n}", (2,), course, lecturers=("L",), groups=("G#1",))
        for n, course in enumerate(COURSES)
    ),
    (Lecturer("L", COURSES[2]),),
    (Group("G#1"),),
    term=TERM,
)
ONE_A_DAY = tuple(Block(f"-M{n}", n, 1, 2, room) for n, room in enumerate(ROOMS))


def calendar(path):
    return icalendar.Calendar.from_ical(path.read_bytes())


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    out = tmp_path_factory.mktemp("hostile") / "out"
    urnik.save(HOSTILE, urnik.repair(HOSTILE, ONE_A_DAY), out)
    return out


def test_text_stays_text_in_the_workbook(hostile):
    book = openpyxl.load_workbook(hostile / "timetable.xlsx")
    rows = list(book["Blocks"].iter_rows(min_row=2, values_only=True))
    assert [(row[5], row[4]) for row in rows] == list(zip(COURSES, ROOMS, strict=True))
    assert book["Blocks"].auto_filter.ref == "A1:I6"
    assert all(cell.data_type != "f" for sheet in book for row in sheet.iter_rows() for cell in row)
    assert book["Groups"]["C4"].value.startswith("=1+2") and "C4:C5" in book["Groups"].merged_cells
    assert len(book["Rooms"].row_breaks.brk) == len(ROOMS) - 1


def test_text_stays_text_in_csv_and_reads_back(hostile):
    text = (hostile / "timetable.csv").read_text()
    assert "'=1+2" in text and ",=" not in text and "\n-" not in text
    assert urnik.load_timetable(HOSTILE, hostile / "timetable.csv") == ONE_A_DAY
    assert urnik.load_timetable(HOSTILE, hostile / "timetable.xlsx") == ONE_A_DAY


def test_text_stays_text_in_calendars_inside_the_folder(hostile):
    assert list(hostile.parent.iterdir()) == [hostile]
    rooms = [calendar(path) for path in (hostile / "calendars" / "rooms").iterdir()]
    assert sorted(str(each["x-wr-calname"]) for each in rooms) == sorted(ROOMS)
    events = calendar(hostile / "calendars" / "lecturers" / "L.ics").walk("vevent")
    assert [(event["summary"], event["location"]) for event in events] == [
        (f"{course} (lecture)", room) for course, room in zip(COURSES, ROOMS, strict=True)
    ]


def test_file_names_are_safe_and_distinct():
    ids = ["A1", "lab", "LAB", "con", "..", "a/b", "a_b", "a\\b", "x" * 300, "Žužek Č."]
    names = file_names(ids)
    assert (names[0], names[-1]) == ("A1", "Žužek Č.") and len(
        {name.casefold() for name in names}
    ) == len(ids)
    assert not any(
        name in ("con", "..") or set(name) & set("/\\") or len(name) > 60 for name in names
    )


@pytest.mark.parametrize("zone", ["Europe/Ljubljana", "UTC"])
def test_calendars_expand_over_a_holiday_and_a_clock_change(tmp_path, zone):
    urnik.report(replace(HOSTILE, term=replace(TERM, timezone=zone)), ONE_A_DAY, tmp_path)
    events = recurring_ical_events.of(
        calendar(tmp_path / "calendars" / "lecturers" / "L.ics")
    ).between(2026, 2028)
    tuesdays = [
        (event.start, event.end) for event in events if event["summary"] == "=1+2 (lecture)"
    ]
    days = [(3, 23), (3, 30), (4, 13)]  # the clocks change on 28 March
    assert tuesdays == [
        tuple(dt.datetime(2027, *day, hour, tzinfo=ZoneInfo(zone)) for hour in (9, 11))
        for day in days
    ]
    assert len(events) == 19


def test_a_moved_block_keeps_its_uid(tmp_path):
    problem = edited(HOSTILE, "meetings", "-M0", blocks=(1, 2))

    def uids(day):
        urnik.report(
            problem,
            (*ONE_A_DAY[1:], ONE_A_DAY[0]._replace(day=2, start=5), Block("-M0", day, 4, 1, "A/1")),
            tmp_path,
        )
        return {
            e["uid"]: (e["summary"], e.duration)
            for e in calendar(tmp_path / "calendars" / "lecturers" / "L.ics").walk("vevent")
        }

    assert uids(0) == uids(4) and len(uids(0)) == 6


def test_a_summary_of_other_data_is_not_shown(tmp_path, department, published):
    summary = urnik.rooms(department, published).summary()
    for problem, shown in ((department, True), (edited(department, "rooms", "A1", cost=9), False)):
        urnik.report(problem, published, tmp_path, summary)
        assert (
            '"status":"optimal"' in (tmp_path / "timetable.html").read_text(encoding="utf-8")
        ) == shown
