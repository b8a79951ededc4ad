"""Reading bell times, weeks, joined rooms, rules and enrolments."""

import datetime
from collections import Counter
from dataclasses import replace

import pytest
import urnik

from stages.problem import Picks
from stages.problem.catalogue import CATALOGUE
from tests.forms import save_workbook
from tests.helpers import CONFIG, ROOT, command, faults, summary_in
from tests.pipeline.term.office import private_in

WEEKS = CONFIG + "  weeks: 14\n"
RULES = "rule,meetings,lecturers,groups,tag,value,when,rooms,penalty\n"
TWO = "id,blocks,lecturers,groups,tags\nM,2,L,G,core\nN,1+1,L,G,\n"


@pytest.mark.parametrize(
    "config, tables, place, cause",
    [
        (
            "calendar: {days: [Mon], periods: [8:00-9:00, 8:30-10:00]}",
            {},
            "line 1, calendar.periods",
            "starts before",
        ),
        (
            "calendar: {days: [Mon], periods: [10:00-9:00]}",
            {},
            "calendar.periods",
            "does not end after",
        ),
        (
            CONFIG + "  periods: [8:00-9:00]",
            {},
            "calendar.slots_per_day",
            "beside calendar.periods",
        ),
        (CONFIG + "  closed: Mnoday", {}, "line 4, calendar.closed", "not one of the days"),
        (WEEKS, {"meetings": "id,blocks,weeks\nM,1,8-15\n"}, "row 2, column weeks", "1 to 14"),
        (WEEKS, {"meetings": "id,blocks,weeks\nM,1,01-Jul\n"}, "row 2, column weeks", "a date"),
        (
            CONFIG,
            {"meetings": "id,blocks,weeks\nM,1,odd\n"},
            "row 2, column weeks",
            "calendar.weeks",
        ),
        (CONFIG, {"rooms": "id,made_of\nA,A;B\nB,\n"}, "row 2, column made_of", "of itself"),
        (
            CONFIG,
            {"rooms": "id,made_of\nA,\nB,\nC,A;B\nD,C;A\n"},
            "row 5, column made_of",
            "other rooms itself",
        ),
        (
            CONFIG,
            {"meetings": "id,blocks,no_room,rooms\nM,1,yes,A\n"},
            "row 2, column rooms",
            "no_room",
        ),
        (
            CONFIG,
            {"rules": RULES + "max_dyas,,*\n"},
            "row 2, column rule",
            "did you mean 'max_days'",
        ),
        (
            CONFIG,
            {"rules": RULES + "no_clash,M,,,,2\n"},
            "row 2, column value",
            "no use for this cell",
        ),
        (
            CONFIG,
            {"rules": RULES + "min_travel,,*,,,,Mon\n"},
            "row 2, column when",
            "no use for this cell",
        ),
        (CONFIG, {"rules": RULES + "avoid,M\n"}, "row 2, column when", "needs it"),
        (
            CONFIG,
            {"rules": RULES + "max_days\n" + "max_days,,,,,2\n"},
            "column lecturers",
            "needs lecturers or groups",
        ),
        (
            CONFIG,
            {"enrolments": "student,meeting\ns1,X\n"},
            "row 2, column meeting",
            "unknown meeting",
        ),
    ],
)
def test_bad_input_names_its_place(write, config, tables, place, cause):
    [fault] = faults(write(config, **tables))
    assert place in fault and cause in fault


def test_a_range_of_weeks_that_became_a_date(write, tmp_path):
    meetings = [["id", "blocks", "weeks"], ["M", 1, datetime.datetime(2027, 7, 1)]]
    save_workbook(tmp_path / "t.xlsx", {"rooms": [["id"], ["A"]], "meetings": meetings})
    assert (
        "column weeks: the spreadsheet has turned this into the date"
        in faults(write(WEEKS + "data: t.xlsx"))[0]
    )


@pytest.mark.parametrize("row", ["avoid,,,,cor,,Mon", "before,M", "no_clash,M", "max_days,,*,,lab"])
def test_a_row_that_matches_nothing_is_a_doubt(write, row):
    [doubt] = urnik.load(write(meetings=TWO, rules=RULES + row)).warnings
    assert doubt.rule == "rule" and "rules.csv, row 2" in doubt.text


def test_order_binds_the_sections_that_share_students(write):
    meetings = "id,blocks,groups,sections\nA,1,G,2\nB,1,G,2\nC,1,H,2\n"
    problem = urnik.load(
        write(meetings=meetings, groups="id,size\nG,20\nH,20\n", rules=RULES + "before,A;B;C")
    ).problem
    pairs = [scope.others[0] + scope.meetings[0] for scope in problem.scopes]
    assert pairs == ["A/1B/1", "A/2B/2", "B/1C/1", "B/1C/2", "B/2C/1", "B/2C/2"]


def test_students_with_the_same_picks_are_one_and_never_published(write, tmp_path):
    enrolments = "student,meeting,Surname\n" + "".join(
        f"secret{n},{id},Secret\n" for n in range(3) for id in "MN"
    )
    config = write(
        "calendar: {days: [Mon], slots_per_day: 2}",
        rooms="id\nA\nB\n",
        meetings="id,blocks\nM,2\nN,2\n",
        enrolments=enrolments,
    )
    assert urnik.load(config).problem.enrolments == (Picks(("M", "N"), 3),)
    assert command("run", config, "--out", out := tmp_path / "out") == 0
    assert summary_in(out)["costs"]["student_clashes"] == 30
    assert not private_in(out, "ecret")


@pytest.mark.slow
def test_a_conflict_names_its_rows_and_offers_to_soften_them(write):
    rows = "max_days,,L,,,4\nbefore,M;N\nmin_gap,M;N\nbefore,N;M\n"
    [conflict] = urnik.solve(urnik.load(write(meetings=TWO, rules=RULES + rows))).conflicts
    named = [each for each in conflict.statements if each.rule != "complete"]
    assert [each.text for each in named] == [
        "M and N must begin in this order each week (rules.csv, row 3)",
        "N and M must begin in this order each week (rules.csv, row 5)",
    ]
    assert "soft" in named[0].way_out


def test_results_say_which_wishes_are_not_met(write, tmp_path, capsys):
    assert (
        command(
            "run",
            write(meetings=TWO, rules=RULES + "max_days,,*,,,0,,,3"),
            "--out",
            tmp_path / "out",
        )
        == 0
    )
    summary, shown = summary_in(tmp_path / "out"), capsys.readouterr().out
    assert [
        (row["place"], row["breaches"], row["cost"], row["for"]) for row in summary["breaches"]
    ] == [("rules.csv, row 2", 2, 6, {"L": 2})]
    assert (
        summary["measures"]["lecturer_days"],
        summary["measures"]["group_single_class_days"],
    ) == (2, 1)
    assert "2 times, for L" in shown and "come in on 2 days" in shown


@pytest.mark.slow
def test_the_example_term_has_no_doubt_and_the_study_says_what_it_leaves_out(tmp_path, capsys):
    config = ROOT / "configs" / "department-term.yaml"
    assert command("check", config, "--strict") == 0
    assert command("study", config, "--out", tmp_path, "--formulations", "thesis") == 2
    assert "cannot state weeks, joined rooms" in capsys.readouterr().err


@pytest.mark.parametrize(
    "name, timetable, broken, cost",
    [
        ("faculty-weeks", "faculty-weeks/example", 0, 12_894),
        ("faculty-rules", "faculty/example", 40, 1_691),
        ("belgrade", "belgrade/published", 0, 1_052),
    ],
)
def test_reference_costs(reference, name, timetable, broken, cost):
    project = urnik.load(reference / name)
    verdict = urnik.check(project, urnik.load_timetable(project, reference / f"{timetable}.csv"))
    assert (len({each.requirement for each in verdict.broken}), verdict.cost, verdict.warnings) == (
        broken,
        cost,
        (),
    )


def test_reference_breaches_rule_by_rule(reference):
    problem, found = urnik.load(reference / "faculty-rules").problem, Counter()
    problem = replace(
        problem, rule_rows=tuple(replace(rule, penalty=1) for rule in problem.rule_rows)
    )
    for charge in urnik.check(
        problem, urnik.load_timetable(problem, reference / "faculty" / "example.csv")
    ).charges:
        found[charge.rule and charge.rule.name] += charge.breaches
    assert [found[name] for name in list(CATALOGUE)[:28] if name != "type_order"] == [
        *(9, 11, 9, 3, 5, 0, 1, 3, 3, 3, 2, 2, 5, 12, 6),
        *(1, 2, 24, 1, 0, 19, 165, 21, 0, 4, 0, 0),
    ]
