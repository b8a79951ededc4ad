"""Faults in the input, sections, and limits."""

import datetime
import random
import zipfile

import pytest
import urnik

from pipeline.errors import Unreadable
from pipeline.read import values
from pipeline.read.ids import Ids
from pipeline.read.times import Times
from tests.forms import save_workbook
from tests.helpers import CONFIG, WEEK, faults


def test_a_part_of_a_group_that_is_not_there_is_named_whole():
    groups = Ids("group", ["Year1", "Year1/1", "Year1/2"])
    with pytest.raises(Unreadable) as refused:
        groups.many("Year1/3")
    assert str(refused.value.cause).startswith("unknown group 'Year1/3'")


def test_a_meeting_in_sections_that_has_no_id_yet_is_an_error_at_its_cell(write):
    meetings = "id,blocks,sections\nM,1,\n,1,2\n"
    [fault] = faults(write(meetings=meetings, enrolments="student,meeting\nS1,M\n"))
    assert fault.startswith("meetings.csv, row 3, column id: is empty")


@pytest.mark.parametrize("typed, has_a_hint", [("LAB/3", False), ("LAV/2", True)])
def test_an_exception_for_a_dropped_section_is_not_sent_to_another(write, typed, has_a_hint):
    exceptions = f"meeting,date,cancelled\n{typed},2027-03-01,yes\n"
    term = "term: {first_day: 2027-02-22, last_day: 2027-06-04, timezone: UTC}\n"
    config = write(CONFIG + term, meetings="id,blocks,sections\nLAB,1,2\n", exceptions=exceptions)
    [doubt] = urnik.load(config).warnings
    assert ("did you mean" in doubt.text) == has_a_hint


def test_five_mistakes_come_out_in_one_run(write):
    meetings = (
        "id,blocks,groups,unavailable,min days,same_dya\nM1,2,P0l-1,,,\nM1,2,,,,\nM3,two,,,,\n"
        "M4,1,,Mon 10:30,,\n"
    )
    found = faults(write(groups="id\nP01-1\nP01-2\n", meetings=meetings))
    assert len(found) == 5
    for place, cause in [
        ("row 1, column 'same_dya'", "did you mean 'same_day'?"),
        ("row 2, column groups", "unknown group 'P0l-1'; did you mean 'P01-1'?"),
        ("row 3, column id", "'M1' is already the id in row 2"),
        ("row 4, column blocks", "'two' is not a list of block lengths"),
        ("row 5, column unavailable", "10:30 is off the slot grid"),
    ]:
        assert any(fault.startswith(f"meetings.csv, {place}") and cause in fault for fault in found)


@pytest.mark.parametrize(
    "addition, cause",
    [
        ("weights: {gap: 3}", "did you mean 'gaps'?"),
        ("weights: {gaps: 1, gaps: 2}", "gaps"),
        ("weights: {gaps: -1}", "not a whole number"),
        ("weights: {gaps: 1.5}", "not a whole number"),
        ("solver: {time_limit: soon}", "not a number of seconds"),
        ("rules: [1", "line"),
        ("  lunch: 18:30-19:00", "outside the teaching day"),
        (
            "term: {first_day: 2027-02-22, last_day: 2027-01-01, timezone: UTC}",
            "before term.first_day",
        ),
        (
            "term: {first_day: 2027-02-22, last_day: 2027-06-01, timezone: Europe/Ljublana}",
            "Europe/Ljubljana",
        ),
    ],
)
def test_config_faults(write, addition, cause):
    [fault] = faults(write(CONFIG + addition))
    assert fault.startswith("config.yaml") and cause in fault


def test_yaml_keeps_times_and_names_as_typed(write):
    calendar = urnik.load(
        write("calendar: {days: [NO, ON], start: 10:00, slots_per_day: 4}")
    ).problem.calendar
    assert (calendar.days, calendar.start_minute) == (("NO", "ON"), 600)


def test_ids_stay_text(write):
    problem = urnik.load(
        write(rooms="id\n007\n7\nNA\n1e3\n", meetings="id,blocks,rooms\nM,1,007\n")
    ).problem
    assert (list(problem.room), problem.meetings[0].rooms) == (["007", "7", "NA", "1e3"], ("007",))


def test_a_row_of_totals_is_no_room(write):
    project = urnik.load(write(rooms="id,capacity\nA,10\nB,20\nTotal,30\n"))
    assert (
        list(project.problem.room) == ["A", "B"]
        and "looks like a total" in project.warnings[0].text
    )


def test_a_location_is_the_same_however_it_is_typed(write):
    problem = urnik.load(write(rooms="id,location\nA,Main\nB,MAIN\nC,main.\n")).problem
    assert {room.location for room in problem.rooms} == {"Main"}


def test_a_cell_that_became_a_date_is_reported(write, tmp_path):
    tables = {
        "rooms": [["id"], [datetime.datetime(2027, 2, 1)]],
        "meetings": [["id", "blocks"], ["M", 1]],
    }
    save_workbook(tmp_path / "t.xlsx", tables)
    [fault] = faults(write(CONFIG + "data: t.xlsx"))
    assert "sheet Rooms, row 2, column id" in fault and "date" in fault


def test_sections_cut_sixty_students_into_four_subgroups(write):
    meetings = "id,blocks,groups,sections\nA,2,G,2\nB,2,G,3\nC,2,G,\n"
    project = urnik.load(
        write(rooms="id,capacity\nR,60\nS,20\n", groups="id,size\nG,60\n", meetings=meetings)
    )
    assert [group.size for group in project.problem.groups] == [20, 10, 10, 20]
    assert {meeting.id: (meeting.size, meeting.groups) for meeting in project.problem.meetings} == {
        "A/1": (30, ("G/1", "G/2")),
        "A/2": (30, ("G/3", "G/4")),
        "B/1": (20, ("G/1",)),
        "B/2": (20, ("G/2", "G/3")),
        "B/3": (20, ("G/4",)),
        "C": (60, ("G/1", "G/2", "G/3", "G/4")),
    }
    assert urnik.check(project, urnik.solve(project).timetable).valid


@pytest.mark.slow
def test_limits_refuse_what_expands_hugely(write, tmp_path):
    laughs = "a0: &a0 [x, x]\n" + "".join(
        f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}x]\n" for n in range(1, 9)
    )
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as bomb:
        bomb.writestr("xl/sharedStrings.xml", bytes(101 * 2**20))
    assert "limit" in faults(write(CONFIG + laughs))[-1]
    assert "limit" in faults(write(CONFIG + "x: " + "[" * 5000 + "]" * 5000))[-1]
    assert "limit" in faults(write(CONFIG + "data: bomb.xlsx"))[-1]
    assert "limit" in faults(write(rooms="id\n" + "A\n" * 101_000))[-1]
    assert (
        "limit"
        in faults(
            write(meetings="id,blocks,sections\n" + "".join(f"M{n},1,500\n" for n in range(101)))
        )[-1]
    )


@pytest.mark.parametrize(
    "text, meant",
    [
        ("monday 8.00–10.00", "Mon 08:00-10:00"),
        ("Mon-Wed", "Mon; Tue; Wed"),
        ("Tue 2 pm - 4 pm, Fri", "Tue 14:00-16:00; Fri"),
        ("Mon-Tue 9-10", "Mon 09:00-10:00; Tue 09:00-10:00"),
        ("Thu 08:00:00-09:00:00, 11:00-12:00", "Thu 08:00-09:00; Thu 11:00-12:00"),
    ],
)
def test_times_as_typed(text, meant):
    assert WEEK.describe(Times(WEEK).when(text)) == meant


def test_fuzzed_values_give_results_or_clean_errors():
    chance, outcomes = random.Random(0), set()
    pieces = [
        "Mon",
        "fri",
        "10",
        "8",
        ":00",
        ".",
        "-",
        "–",
        " ",
        ";",
        ",",
        "pm",
        "+",
        "\n",
        "0",
        "²",
        "٣",
        "é",
        "to",
        "1e9",
        "A",
        "'",
    ]
    parsers = [
        Times(WEEK).when,
        values.minutes,
        values.block_lengths,
        values.whole,
        values.flag,
        Ids("room", ["A", "10"]).many,
    ]
    for _ in range(20_000):
        text = values.tidy("".join(chance.choices(pieces, k=chance.randint(1, 7))))
        parse = chance.choice(parsers)
        try:
            parse(text or "0")
            outcomes.add((parse, True))
        except Unreadable:
            outcomes.add((parse, False))
    assert len(outcomes) == 2 * len(parsers)


def test_a_number_in_scientific_format():
    assert (values.whole("1.20E+02"), values.whole("2E+00")) == (120, 2)
