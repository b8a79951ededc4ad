"""Advice from the command line and in the app, also at the second step."""

import json

import pytest
import urnik
import xlsxwriter
from playwright.sync_api import expect

from pipeline.run.workers import Workers
from tests.helpers import command
from tests.pipeline.app.conftest import Refused, is_accessible, shipped

CONFIG = """calendar: {days: [Mon, Tue], slots_per_day: 2}
weights: {room_cost: 1, preference: 1}
"""
# Each meeting is held in a dear place by another kind of requirement.
TABLES = {
    "rooms": "id,capacity,features,cost,unavailable\n"
    "A,40,,0,\nB,40,,0,\nLab,40,lab,3,\nHall,90,,2,\nAula,90,,0,Mon;Tue\n",
    "lecturers": "id,name,available\nL1,Algebra Lecturer,Tue\nL2,,\nL3,,\n",
    "meetings": "id,blocks,course,lecturers,size,features,unavailable\n"
    "M1,1,Algebra,L1,10,\nM2,1,Biology,L2,10,\nM3,1,Chemistry,L3,10,\n"
    "M4,1,Drawing,,10,lab\nM5,1,English,,80,,Tue\n",
    "preferences": "lecturer,when,penalty\nL1,Tue,9\nL2,Tue,7\nL3,Tue,5\n",
    "rules": "rule,meetings,when,value\nmax_at_once,M1;M2;M3,,3\nwithin,M2,Tue,\n",
    "fixed": "meeting,day,start,end\nM3,Tue,08:00,09:00\n",
}
EXPECTED = [("availability", 9), ("within", 7), ("fixed", 5), ("room_fits", 3), ("availability", 2)]


def test_the_command_writes_a_timetable_for_each_concession(write, tmp_path, capsys):
    config, out = write(CONFIG, **TABLES), tmp_path / "out"
    command("run", config, "--out", out, "--no-search")
    before = (out / "timetable.csv").read_bytes()
    assert command("advise", config, "--timetable", out / "timetable.csv", "--out", out) == 0
    assert "1. 9, with 1 move: make lecturer L1 available on Mon" in capsys.readouterr().out
    advice, project = json.loads((out / "advice.json").read_text())["advice"], urnik.load(config)
    assert [(each["rule"], each["saving"]) for each in advice] == EXPECTED
    assert [each["ids"] for each in advice] == [["L1"], ["M2"], ["M3"], ["M4"], ["Aula"]]
    for each in advice:
        verdict = urnik.check(project, urnik.load_timetable(project, out / each["timetable"]))
        assert [broken.rule for broken in verdict.broken] == [each["rule"]]
        assert verdict.cost == each["cost"] == 26 - each["saving"]
    assert (out / "timetable.csv").read_bytes() == before

    words = ("advise", config, "--timetable", out / advice[1]["timetable"], "--out", out)
    assert command(*words) == 1 and "repair" in capsys.readouterr().out
    (tmp_path / "rules.csv").unlink()
    assert command(*words) == 0
    assert len(json.loads((out / "advice.json").read_text())["advice"]) == 4
    assert not (out / "advice" / "5.csv").exists()


@pytest.mark.slow
def test_every_kind_is_accepted_in_turn_and_old_advice_is_gone(write, app_on):
    app = app_on(config := write(CONFIG, **TABLES))
    with pytest.raises(Refused, match="needs a valid timetable"):
        app("solve/start", kind="advise", seconds=600)
    cost = app.solve()["working"]["cost"]
    for _, saving in EXPECTED:
        assert app.solve("advise")["advice"]["offers"][0]["saving"] == saving
        app = app_on(config)  # it outlives a restart
        app("advice/accept", number=0)
        shown, cost = app("solve"), cost - saving
        assert shown["working"]["valid"] and shown["working"]["cost"] == cost
        assert shown["advice"] is None
        with pytest.raises(Refused, match="no longer stands"):
            app("advice/accept", number=0)
    assert cost == 0 and app.rows("fixed") == {} and app.rows("rules")[3]["penalty"] == "0"
    app("undo")  # the table and the timetable go back together
    working = app("solve")["working"]
    assert (working["valid"], working["cost"]) == (True, EXPECTED[-1][1])


@pytest.mark.slow
@pytest.mark.parametrize("in_a_workbook", [False, True])
def test_a_meetings_own_absence_is_accepted(write, app_on, tmp_path, in_a_workbook):
    meetings = "id,blocks,lecturers,unavailable\nM1,1,L2,Mon\n"
    tables = {name: TABLES[name] for name in ("rooms", "lecturers", "preferences")}
    config = write(CONFIG, meetings=meetings, **tables)
    if in_a_workbook:
        with xlsxwriter.Workbook(tmp_path / "ours.xlsx") as book:
            for name in ("meetings", *tables):
                sheet, file = book.add_worksheet(name), tmp_path / f"{name}.csv"
                for number, line in enumerate(file.read_text().splitlines()):
                    sheet.write_row(number, 0, line.split(","))
                file.unlink()
        config.write_text(f"data: ours.xlsx\n{CONFIG}")
    app = app_on(config)
    assert app.solve()["working"]["cost"] == 7
    assert [each["saving"] for each in app.solve("advise")["advice"]["offers"]] == [7]
    app("advice/accept", number=0)
    app = app_on(config)
    assert app.rows("meetings")[2]["unavailable"] in ("Mon 08:00-09:00", "Mon 09:00-10:00")
    assert app("solve")["working"]["valid"] and app("solve")["working"]["cost"] == 0


@pytest.mark.slow
def test_a_pinned_block_is_not_advised_to_move(write, app_on):
    app = app_on(write(CONFIG, **TABLES))
    app.solve()
    assert len(app.solve("advise")["advice"]["offers"]) == 5
    app.order("pin", blocks=[block for block in app.blocks() if block[0] == "M1"], pinned=True)
    assert app("solve")["advice"] is None
    assert [each["saving"] for each in app.solve("advise")["advice"]["offers"]] == [7, 5, 3, 2]


@pytest.mark.slow
def test_advice_on_a_project_with_choices_is_found_again(write, app_on):
    meetings = TABLES["meetings"].replace("Drawing,,", "Drawing,L4|L5,")
    lecturers = TABLES["lecturers"] + "L4,,\nL5,,\n"
    app = app_on(write(CONFIG, **TABLES | {"meetings": meetings, "lecturers": lecturers}))
    app.solve()
    assert app.solve("advise")["advice"]["offers"][0]["saving"] == 9
    app("advice/accept", number=0)
    assert app("solve")["working"]["cost"] == 26 - 9


@pytest.mark.slow
def test_a_rule_that_makes_students_clash_is_lifted(app_on, tmp_path):
    config = shipped("department-choices", tmp_path)
    with (tmp_path / "data" / "rules.csv").open("a", encoding="utf-8") as rules:
        rules.write("together,ROB;GFX,,,\n")
    assert command("run", config, "--out", tmp_path / "out", "--steps", 20_000) == 0
    app = app_on(config)
    shown = app.solve("advise")
    first = shown["advice"]["offers"][0]
    assert first["text"].startswith("lift the rule that") and first["saving"] >= 300
    assert tuple(first["place"].values()) == ("rules", 6, "penalty")
    app("advice/accept", number=0)
    working = app("solve")["working"]
    assert (working["valid"], working["cost"]) == (True, first["cost"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "column", "typed"),
    [
        ("LAB,1,2,40,,", "size", "36"),
        ("LAB,1,2,,20,", "limit", "18"),
        ("LAB,1,2,,,Mon", "unavailable", None),
    ],
)
def test_advice_on_sections_changes_their_row(write, app_on, row, column, typed):
    tables = {
        "rooms": "id,capacity,cost,unavailable\nSmall,18,0,Tue\nLarge,20,5,\n",
        "meetings": f"id,blocks,sections,size,limit,unavailable\n{row}\n",
        "enrolments": "student,meeting\nS1,LAB/1\n",
    }
    app = app_on(config := write(CONFIG, **tables))
    assert command("run", config, "--out", config.parent / "out", "--no-search") == 0
    offers = app.solve("advise")["advice"]["offers"]
    [number] = (at for at, each in enumerate(offers) if each["place"]["table"] == "meetings")
    assert (offers[number]["saving"], offers[number]["place"]["column"]) == (10, column)
    app("advice/accept", number=number)
    assert app.rows("meetings")[2].get(column) == typed
    working = app("solve")["working"]
    assert (working["valid"], working["cost"]) == (True, 0)


def test_a_student_who_is_known_is_not_advised_out_of_a_seat(write):
    tables = {
        "rooms": "id,capacity,cost\nSmall,3,0\nLarge,4,5\n",
        "meetings": "id,blocks,size\nM,1,4\n",
    }
    for students, savings in ((3, [5]), (4, [])):
        rows = "".join(f"S{number},M\n" for number in range(students))
        project = urnik.load(write(CONFIG, **tables, enrolments=f"student,meeting\n{rows}"))
        given = urnik.solve(project, search=False).timetable
        found = urnik.advise(project, given, time_limit=600)
        assert [each.saving for each in found.advice] == savings
    assert str(found.caveat) == "no single concession was found that would save anything"


def test_with_no_time_left_no_solver_starts_and_the_terminal_says_so(
    write, tmp_path, capsys, monkeypatch
):
    config, out = write(CONFIG, **TABLES), tmp_path / "out"
    command("run", config, "--out", out, "--no-search")
    capsys.readouterr()
    started = []
    monkeypatch.setattr(Workers, "solver", lambda *arguments: started.append(arguments))
    given = ("--timetable", out / "timetable.csv", "--time-limit", 0.001)
    assert command("advise", config, *given, "--out", out) == 0
    said = capsys.readouterr().out
    assert "Time ran out before any of" in said and "a longer --time-limit" in said
    assert "No single concession" not in said and not started


@pytest.mark.slow
def test_one_click_in_the_browser(write, visit, app_on, tmp_path):
    command("run", write(CONFIG, **TABLES), "--out", tmp_path / "out", "--no-search")
    page = visit(tmp_path)
    page.get_by_role("link", name="Solve").first.click()
    expect(page.get_by_role("button", name="Ask for advice")).to_be_visible()
    app_on(tmp_path / "config.yaml")("solve/start", kind="advise", seconds=0.001)
    expect(page.get_by_text("Time ran out before any of")).to_be_visible(timeout=100_000)
    expect(page.get_by_role("button", name="Try again for up to 10 seconds")).to_be_visible()
    app_on(tmp_path / "config.yaml").edit("rooms", (2, "capacity", "41"))
    page.get_by_role("button", name="Ask for advice").click()
    first = page.locator(".advice > li").first
    expect(first).to_contain_text("Make Algebra Lecturer available on Mon", timeout=100_000)
    expect(first).to_contain_text("Algebra moves from Tue")
    assert is_accessible(page)
    first.get_by_role("button", name="Accept").click()
    expect(page.get_by_text("The timetable now costs 17.")).to_be_visible(timeout=100_000)
