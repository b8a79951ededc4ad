"""Every way out leads to a cell, and typing it there ends the conflict."""

import json
from itertools import product

import pytest
import urnik

from pipeline.app.ways_out import conflicts_shown, place_of
from pipeline.edit.waivers import tried_out
from stages.choices.conflicts import find_conflicts_over_choices
from stages.explain.conflicts import Conflict, all_conflicts
from stages.explain.edits import LecturerFor, Waive
from stages.explain.recutting import sections_of
from stages.support.budget import Budget
from tests.helpers import command, summary_in
from tests.pipeline.app.conftest import shipped
from tests.stages.explain.test_choices import Collector

CONFIG = "calendar: {days: [Mon], slots_per_day: 4, weeks: 2}\n"
MEETINGS = "id,blocks,lecturers,groups,size,sections,limit,sections_with,weeks\n"


def enrolled(*picks):
    return "student,meeting\n" + "".join(f"S{n},{own}\n" for n, own in enumerate(picks))


TABLES = {"rooms": "id,capacity\nR1,4\nR2,4\n", "lecturers": "id,unavailable\nA,\nB,\n"}
# Each has its tables, and ways out that it must have.
CASES = {
    "limit": (
        {"meetings": MEETINGS + "LAB,1,A|B,,,2,2,,\n", "enrolments": enrolled(*["LAB"] * 5)},
        ["raise the limit of LAB to 3", "teach LAB in 3 sections with a limit of 2", "drop LAB"],
    ),
    "limit that the size gives, and no room for more": (
        {"meetings": MEETINGS + "LAB,1,A|B,,4,2,,,\n", "enrolments": enrolled(*["LAB"] * 9)},
        ["teach LAB in 3 sections with a limit of 3"],
    ),
    "limit beyond the rooms": (
        {"meetings": MEETINGS + "LAB,1,A|B,,,2,6,,\n", "enrolments": enrolled(*["LAB"] * 9)},
        ["teach LAB in 3 sections with a limit of 4"],
    ),
    "too many sections for their lecturer": (
        {"meetings": MEETINGS + "LAB,2,A,,,3,2,,\n", "enrolments": enrolled(*["LAB"] * 6)},
        ["teach LAB in 2 sections with a limit of 3", "shorten LAB to 1 slot"],
    ),
    "pins": (
        {"meetings": MEETINGS + "LAB,1,A|B,,,2,2,,\n", "enrolments": enrolled(*["LAB/2"] * 3)},
        [
            "raise the limit of LAB to 3",
            "enrol the students in LAB, and not in one of its sections",
        ],
    ),
    "tied sections": (
        {
            "meetings": MEETINGS + "LAB,1,A,,,2,2,,\nSEM,1,B,,,2,2,LAB,\n",
            "enrolments": enrolled("LAB/1;SEM/2"),
        },
        ["let students have other section numbers in SEM than in LAB"],
    ),
    "tied sections that are too small": (
        {
            "meetings": MEETINGS + "LAB,1,A,,,2,2,,\nSEM,1,B,,,2,3,LAB,\n",
            "enrolments": enrolled(*["LAB;SEM"] * 5),
        },
        ["teach LAB in 3 sections with a limit of 2 and SEM in 3 sections with a limit of 3"],
    ),
    "subgroups": (
        {
            "meetings": MEETINGS + "TUT,1,A|B,G,,2,,,\n",
            "groups": "id,size\nG,4\n",
            "students": "id,group\n" + "".join(f"S{n},G\n" for n in range(6)),
        },
        ["raise the size of group G to 6"],
    ),
    "subgroups that are away": (
        {
            "meetings": MEETINGS + "TUT,2,A|B,G,,2,,,\n",
            "groups": "id,size,unavailable\nG,4,Mon 09:00-12:00\n",
        },
        ["make group G available for longer"],
    ),
    "sections that are too large": (
        {"meetings": MEETINGS + "TUT,1,A|B,G,,2,,,\n", "groups": "id,size\nG,10\n"},
        ["lower the size of TUT to 8, or find it a larger room"],
    ),
    "two loads": (
        {
            "meetings": MEETINGS + "X,1,A|B,,,,,,\nY,1,A|B,,,,,,\nZ,2,C,,,,,,\n",
            "lecturers": "id\nA\nB\nC\n",
            "rules": "rule,lecturers,value\nmax_load,C,2\nmin_load,A;B,3\n",
        },
        [
            "raise the value in rules.csv, row 2 to 4 slots",
            "shorten Z to 1 slot",
            "lower the value in rules.csv, row 3 to 2 slots",
        ],
    ),
    "a least load and nothing to teach": (
        {
            "meetings": MEETINGS + "X,1,A|B,,,,,,\n",
            "lecturers": "id\nA\nB\nC\n",
            "rules": "rule,lecturers,value\nmin_load,C,2\n",
        },
        ["add C to those who may teach X"],
    ),
    "one lecturer for both": (
        {
            "meetings": MEETINGS + "X,1,A|B,,,,,,\nY,1,C|D,,,,,,\n",
            "lecturers": "id\nA\nB\nC\nD\n",
            "rules": "rule,meetings,value\nsame_lecturer,X;Y,1\n",
        },
        ["raise the value in rules.csv, row 2 to 2 lecturers"],
    ),
    "a pool that is away": (
        {"meetings": MEETINGS + "X,1,A|B,,,,,,\n", "lecturers": "id,unavailable\nA,Mon\nB,Mon\n"},
        ["find a new lecturer who may teach X, besides A and B"],
    ),
    "weeks": (
        {"meetings": MEETINGS + "X,4,A|B,G,,,,,odd\nY,4,A|B,G,,,,,odd\n"},
        ["teach X in even weeks"],
    ),
    "seats, a load and a room at once": (
        {
            "meetings": MEETINGS + "LAB,1,A|B,,,2,2,,\nBIG,1,,,9,,,,\nZ,2,C,,,,,,\n",
            "lecturers": "id\nA\nB\nC\n",
            "enrolments": enrolled(*["LAB"] * 5),
            "rules": "rule,lecturers,value\nmax_load,C,2\n",
        },
        [
            "raise the limit of LAB to 3",
            "lower the size of BIG to 4, or find it a larger room",
            "shorten Z to 1 slot",
        ],
    ),
}


def conflicts_of(project, budget=None):
    found, findings = Collector(), urnik.diagnose(project)
    find_conflicts_over_choices(found, budget or Budget(), project.problem, findings, [])
    return all_conflicts(project.problem, found.conflicts, findings, None)


def as_typed(problem, key, column, value):
    if column == "size" and (sections := sections_of(problem, key)):
        return str(value * len(sections))
    if column == "weeks":
        return str(problem.calendar.weeks_named(value)).removesuffix(" weeks")
    if column == "one_of":
        return ";".join("|".join(some) for some in value)
    if isinstance(value, tuple):
        return ("+" if column == "blocks" else ";").join(map(str, value))
    return str(value or "")


def cells_for(reading, edit):
    """What a user would type, beginning at the cell that the way out leads to."""
    table, row, column = place_of(reading, edit.cell).values()
    sheet, problem = reading.sheets[table], reading.project.problem
    assert row in sheet.rows or isinstance(edit, Waive)
    if isinstance(edit, Waive):
        cells, _ = tried_out(reading, [edit.waiver], "a reason")
        yield from ((table, *place, text) for place, text in cells[table].items())
    elif isinstance(edit, LecturerFor):
        yield table, row, column, sheet.value(row, column) + "|New"
        yield "lecturers", reading.sheets["lecturers"].next_row, "id", "New"
    elif table == "enrolments":
        for each in (each for each in sheet.rows if each >= row):
            names = sheet.value(each, column).split(";")
            wholes = (edit.key if name.startswith(f"{edit.key}/") else name for name in names)
            yield table, each, column, ";".join(wholes)
    else:
        yield table, row, column, as_typed(problem, edit.key, *next(iter(edit.cells.items())))


def is_a_waiver(way):
    return isinstance(way.edits[0], Waive)


def those_to_type(conflict):
    """Each once. Those that add or delete a row are left out, but for waivers."""
    typed = (way for way in conflict.ways_out if way.edits[0].cell.column or is_a_waiver(way))
    ways = {way.message: way for way in typed}
    return tuple(ways), list(ways.values())


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_typing_a_way_out_of_each_conflict_gives_a_timetable(write, app_on, case):
    tables, wanted = CASES[case]
    app = app_on(write(CONFIG, **TABLES | tables))
    reading = app.home.workspace(app.site.project).reading()
    conflicts = conflicts_of(reading.project)
    shown = conflicts_shown(reading, conflicts, ())
    assert set(wanted) <= {str(way["text"]) for each in shown for way in each["ways"]}
    assert not any(each["caveat"] for each in shown)
    ways = dict(map(those_to_type, conflicts))
    assert all(ways.values())
    for taken in product(*ways.values()):
        typed = {}
        for number, edit in enumerate(edit for way in taken for edit in way.edits):
            for table, row, column, text in cells_for(reading, edit):
                row += number if table == "waivers" else 0  # each gets a row of its own
                typed.setdefault(table, {})[row, column] = text
        result = urnik.solve(reading.project_with(typed), search=False, workers=1)
        assert result.status == "optimal", [str(way.message) for way in taken]


def test_no_way_out_leaves_too_few_seats_or_names_one_section(write):
    project = urnik.load(write(CONFIG, **TABLES | CASES["limit beyond the rooms"][0]))
    ways = {str(way.message) for each in conflicts_of(project) for way in each.ways_out}
    waiver = "allow this once: LAB may use room R1, though it does not fit"
    assert ways == {"teach LAB in 3 sections with a limit of 4", "drop LAB", waiver}


def edit(config, table, old, new):
    file = config.parent / "data" / f"{table}.csv"
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")


def ways_on_screen(app):
    reading = app.home.workspace(app.site.project).reading()
    shown = conflicts_shown(reading, conflicts_of(reading.project), ())
    shown = json.loads(json.dumps(shown, default=reading.words.of))
    return [{way["text"]: tuple(way["place"].values()) for way in each["ways"]} for each in shown]


@pytest.mark.slow
def test_a_limit_and_a_load_have_ways_out_by_the_names_of_the_screens(app_on, tmp_path):
    config = shipped("department-choices", tmp_path)
    edit(config, "meetings", "3,A2|A3,,,lab,2,14", "3,A2|A3,,,lab,2,5")
    edit(config, "rules", "A3,14", "A3,4")
    seats, load = app_on(config)("solve")["findings"]
    assert seats[0].startswith("Graphics (lab) has 25 students")
    assert seats[1] == {"table": "meetings", "row": 12, "column": "limit"}
    assert (load[1]["table"], load[1]["row"]) == ("rules", 2)
    of_seats, of_load = ways_on_screen(app_on(config))
    assert of_seats["raise the limit of Graphics (lab) to 13"] == ("meetings", 12, "limit")
    assert of_load["raise the value in rules.csv, row 2 to 12 slots"] == ("rules", 2, "value")


@pytest.mark.slow
def test_each_of_two_conflicts_has_its_ways_out(app_on, tmp_path):
    config = shipped("department-choices", tmp_path)
    edit(config, "meetings", "P2,,30", "P2,,80")
    edit(config, "meetings", "2,P1,Year2,,", "2,P1,Year2,70,")
    places = [set(ways.values()) for ways in ways_on_screen(app_on(config))]
    waiver = ("waivers", 2, "rule")
    assert places == [
        {("meetings", row, "id"), ("meetings", row, "size"), waiver} for row in (6, 11)
    ]


@pytest.mark.parametrize(
    ("tables", "place"),
    [
        ({"lecturers": "id,unavailable\nB,\nA,Mon\n"}, ("lecturers", 3, "unavailable")),
        ({"lecturers": "id,available\na,\nB,\nA,Mon 08:00-09:00\n"}, ("lecturers", 4, "available")),
        ({"groups": "id,unavailable\nG,Mon\n"}, ("groups", 2, "unavailable")),
        ({"groups": "id,size\nG,9\n"}, ("meetings", 2, "size")),
        ({"meetings": "id,blocks,lecturers\nX,3,A\nY,2,A\n"}, ("meetings", 2, "blocks")),
        (
            {
                "meetings": "id,blocks,lecturers\nX,2,A|B\n",
                "lecturers": "id,unavailable\nA,Mon\nB,Mon\n",
            },
            ("lecturers", 2, "unavailable"),
        ),
    ],
)
def test_a_finding_leads_to_its_cell(write, app_on, tables, place):
    meetings = {"meetings": "id,blocks,lecturers,groups\nX,2,A,G\n"}
    [(_, shown)] = app_on(write(CONFIG, **TABLES | meetings | tables))("solve")["findings"]
    assert tuple(shown.values()) == place


@pytest.mark.parametrize("case", ["limit", "a pool that is away"])
def test_a_conflict_says_that_time_ran_out(write, case):
    project = urnik.load(write(CONFIG, **TABLES | CASES[case][0]))
    [conflict] = conflicts_of(project, Budget(deadline=0))
    assert conflict.ran_out and not conflict.ways_out
    assert str(conflict.caveat) == (
        "time ran out before a way out was found; a longer --time-limit may find more"
    )
    assert not Conflict((), (), (), True).caveat


@pytest.mark.slow
def test_the_commands_give_the_ways_out_of_a_lack_of_seats(write, tmp_path, capsys):
    tables, out = TABLES | CASES["limit"][0], tmp_path / "out"
    config = write(CONFIG, **tables | {"enrolments": enrolled("LAB")})
    assert command("run", config, "--out", out, "--no-search") == 0
    write(CONFIG, **tables)
    for verb in ("run", "section", "repair"):
        given = () if verb == "run" else ("--timetable", out / "timetable.csv")
        assert command(verb, config, *given, "--out", tmp_path / verb) == 1
        assert capsys.readouterr().out.count("raise the limit of LAB to 3") == 1
        [line] = summary_in(tmp_path / verb)["conflict"]
        assert "raise the limit" in line["way_out"] and not line["ran_out"]


def test_ties_that_only_sectioning_finds_impossible_have_ways_out(write):
    tables = TABLES | {
        "meetings": MEETINGS + "LAB,1,A,,,2,2,,\nSEM,1,B,,,2,2,LAB,\n",
        "enrolments": enrolled("LAB/1", "LAB/1", "SEM/2", "SEM/2", "LAB;SEM"),
    }
    project = urnik.load(write(CONFIG, **tables))
    assert not any(finding.fatal for finding in urnik.diagnose(project))
    [conflict] = urnik.solve(project, search=False, workers=1, time_limit=600).conflicts
    ways = [str(way.message) for way in conflict.ways_out]
    assert "let students have other section numbers in SEM than in LAB" in ways
