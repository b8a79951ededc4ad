"""`urnik model`, and other solvers' solutions as timetables."""

from dataclasses import replace

import pytest
import urnik

from pipeline.api.models import write_model
from stages.problem import Group, Meeting, Problem, Room
from stages.timetable import Block
from stages.week import Calendar
from tests.helpers import command, rows_of, summary_in
from tests.model_files import solved

TABLES = {
    "config.yaml": 'calendar: {days: [Mon], start: "08:00", slots_per_day: 3}\n',
    "rooms.csv": "id,capacity\nA,40\nB,40\n",
    "meetings.csv": "id,blocks,lecturers,rooms,unavailable\n"
    "long,2,L1,,\nfirst,1,L2,A,Mon 09:00-11:00\nlast,1,L3,B,Mon 08:00-09:00; Mon 10:00-11:00\n",
    "preferences.csv": "lecturer,when,penalty\nL1,Mon 10:00-11:00,7\n",
}
LONG, EARLY = "start(long,Mon,0900,2)", "start(long,Mon,0800,2)"
FIRST, LAST = "start(first,Mon,0800,1,A)", "start(last,Mon,0900,1,B)"
BEST = {Block("long", 0, 1, 2, "A"), Block("first", 0, 0, 1, "A"), Block("last", 0, 1, 1, "B")}
VALUES = {EARLY: "-1e-09", LONG: "0.9999999", FIRST: "1", LAST: "1.0000001"}


def _lines(form):
    return "".join(form.format(at, *pair) + "\n" for at, pair in enumerate(VALUES.items()))


STYLES = {
    "scip": "solution status: optimal solution found\nobjective value: 7\n"
    + _lines("{1}   {2} \t(obj:0)"),
    "highs": "Model status\nOptimal\n\n# Primal solution values\nFeasible\n# Columns 4\n"
    + _lines("{1} {2}")
    + "# Rows 1\ncomplete(long,Mon) 1\n\n# Dual solution values\nNone\n"
    + _lines("{1} 0.5"),
    "pretty": "Columns\n    Index Status  Lower  Upper  Primal  Dual  Type  Name\n"
    + _lines("   {0}   0   1   {2}   Integer   {1}")
    + "Rows\n   0   -inf   1   1   no_overlap(infeasible,Mon)\n\nModel status: Optimal\n",
    "gurobi": "# Objective value = 7\n" + _lines("{1} {2}"),
    "cbc": "Stopped on time - objective value 7.00000000\n" + _lines("   {0} {1}   {2}   0"),
    "cplex": '<?xml version = "1.0"?>\n<CPLEXSolution>\n<header solutionStatusString="optimal"/>\n'
    + _lines('<variable name="{1}" index="{0}" value="{2}"/>')
    + "</CPLEXSolution>",
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name, text in TABLES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def _solution(folder, *names):
    (folder / "x.sol").write_text("".join(f"{name} 1\n" for name in names))
    return "x.sol"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("style", STYLES)
def test_each_solvers_file_reads_back_with_rooms(style, encoding, folder):
    (folder / "x.sol").write_text(STYLES[style], encoding, newline="\r\n")
    assert set(urnik.load_timetable(urnik.load(folder), "x.sol")) == BEST


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("solution status: infeasible\nno solution available\n", "line 1: holds no solution"),
        ("Model status\nInfeasible\n", "the solver says 'Infeasible'"),
        (f"Integer infeasible - objective value 0\n0 {LONG} 1 0\n", "holds no solution"),
        (f"0  0  1  Integer  {LONG}\nModel status: Infeasible\n", "line 2: holds no solution"),
        ("x1 1\nx2 0\n", "places no block"),
        (f"{LONG} 0.5\n", "solves only the LP"),
        (f"{LONG} nan\n", "must be 0 or 1"),
        (f"{LONG} 1\n{LONG} 0\n", "line 2: start(long,Mon,0900,2) has a second value"),
        (f"{LONG} 1\n{FIRST} 1\n", "does not have the blocks that the tables give last"),
        ("start(M9,Mon,0800,1) 1\n", "there is no meeting 'M9'; it solves another problem"),
        ("start(long,Mon,0830,2) 1\n", "no slot starts at 'Mon 0830'"),
        ("y(long,Mon,0800,2) 1\n", "should have one x for its room, but has 0"),
    ],
)
def test_what_is_no_solution_is_refused_with_the_cause(text, cause, folder, capsys):
    (folder / "x.sol").write_text(text)
    assert command("check", folder, "--timetable", "x.sol") == 2
    assert cause in capsys.readouterr().err


def test_the_way_there_and_back(folder, capsys):
    assert command("model", folder, "m.lp") == 0
    assert "is a relaxation" in capsys.readouterr().out
    assert solved(folder / "m.lp").optimum == 0
    assert command("model", folder, "m.lp", "--cuts") == 0
    assert "1 cut. Its optimum, 7, is proven" in capsys.readouterr().out
    model = (folder / "m.lp").read_bytes()
    solved(folder / "m.lp").save(folder / "x.sol")
    assert command("model", folder, "m.lp", "--timetable", "x.sol", "--no-report") == 0
    summary = summary_in(folder / "out")
    assert (summary["status"], summary["cost"], summary["bound"]) == ("feasible", 7, 0)
    assert [row["room"] for row in rows_of(folder / "out" / "timetable.csv")] == ["A", "A", "B"]
    assert (folder / "m.lp").read_bytes() == model


def test_times_without_rooms_prove_nothing_of_the_problem(folder, capsys):
    given = ["--timetable", _solution(folder, EARLY, FIRST, LAST)]
    why = "first (Mon 08:00-09:00, in A) and last (Mon 09:00-10:00, in B) cannot each keep"
    assert command("model", folder, "m.lp", *given, "--no-report") == 1
    summary = summary_in(folder / "out")
    [unplaced] = summary["unplaced"]
    assert (summary["status"], unplaced["meeting"]) == ("unknown", "long")
    assert why in unplaced["reason"] and why in capsys.readouterr().out
    assert not (folder / "out" / "timetable.csv").exists()
    assert command("check", folder, *given) == 1
    assert why in capsys.readouterr().out
    assert command("repair", folder, *given, "--no-report") == 0


def test_a_solution_of_changed_tables_is_not_written_but_can_be_mended(folder, capsys):
    given = ["--timetable", _solution(folder, LONG.replace(")", ",A)"), FIRST, LAST)]
    (folder / "rooms.csv").write_text("id,unavailable\nA,Mon 10:00-11:00\nB,\nC,\n")
    assert command("model", folder, "m.lp", *given) == 1
    assert "Nothing is written" in capsys.readouterr().out
    assert command("rooms", folder, *given, "--no-report") == 0
    assert summary_in(folder / "out")["moved"] == 1


def test_rooms_are_given_at_the_location_that_the_solution_chose(tmp_path):
    rooms = tuple(Room(id, location=id[0], cost=cost) for cost, id in enumerate(["N1", "S2", "S1"]))
    meetings = (Meeting("M", (1,), groups=("G",)),)
    problem = Problem(Calendar(("Mon",), 1), rooms, meetings, groups=(Group("G"),))
    write_model(problem, tmp_path / "m.lp")
    assert "start(M,Mon,0800,1,like(S2))" in solved(tmp_path / "m.lp").values
    path = tmp_path / _solution(tmp_path, "start(M,Mon,0800,1,like(S2))")
    cheaper = replace(problem, rooms=(*rooms[:2], replace(rooms[2], cost=0)))
    assert urnik.load_timetable(cheaper, path) == (Block("M", 0, 0, 1, "S1"),)


def test_both_kinds_of_sol_serve_an_itc_problem(tmp_path):
    (toy := tmp_path / "toy.ctt").write_text(
        "Name: Toy\nCourses: 1\nRooms: 2\nDays: 2\nPeriods_per_day: 1\nCurricula: 0\n"
        "Constraints: 0\n\nCOURSES:\nc1 t1 2 2 30\n\nROOMS:\nrA 20\nrB 30\n\nCURRICULA:\n\n"
        "UNAVAILABILITY_CONSTRAINTS:\n\nEND.\n"
    )
    project, out = urnik.load(toy), tmp_path / "out"
    write_model(project, tmp_path / "m.mps")
    answer = solved(tmp_path / "m.mps").save(tmp_path / "x.sol")
    assert command("model", toy, "m.mps", "--timetable", answer, "--out", out, "--no-report") == 0
    assert (out / "timetable.sol").read_text() == "c1 rB 0 0\nc1 rB 1 0\n"
    assert urnik.check(project, urnik.load_timetable(project, out / "timetable.sol")).cost == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["rooms.csv"], "must end in .lp or .mps"),
        (["config.yaml"], "is an input"),
        (["m.lp", "--formulation", "thesis", "--cuts"], "only two_phase takes cuts"),
        (["m.lp", "--out", "there"], "--out is for --timetable"),
    ],
)
def test_a_wrong_order_writes_nothing(words, cause, folder, capsys):
    assert command("model", folder, *words) == 2
    assert cause in capsys.readouterr().err
    assert {path.name: path.read_text() for path in folder.iterdir()} == TABLES


def test_what_no_model_states_is_refused(folder):
    problem = urnik.load(folder).problem
    with pytest.raises(urnik.InputError, match="thesis cannot state weeks"):
        write_model(replace(problem, calendar=replace(problem.calendar, weeks=2)), "m.lp", "thesis")
    (folder / "meetings.csv").write_text("id,blocks,lecturers\nM,1,L1|L2\n")
    with pytest.raises(urnik.InputError, match="leaves lecturers, weeks or sections to Urnik"):
        write_model(urnik.load(folder), "m.lp")
