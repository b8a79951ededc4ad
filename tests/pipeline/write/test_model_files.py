"""A model's file, solved by another solver, has the optimum of exhaustive search."""

import random
import re
from collections import Counter
from dataclasses import replace

import pytest
import urnik

from pipeline.api.models import write_model
from pipeline.write.model import export_model
from stages.formulations.models import can_state, formulate
from stages.formulations.reductions import NAMES
from stages.messages import Message
from stages.problem import Group, Lecturer, Meeting, Preference, Problem, Room, Weights
from stages.support.budget import Budget
from stages.support.listener import Listener
from stages.week import Calendar, span
from tests.helpers import seeds
from tests.model_files import solved
from tests.terms import ruled_problem, term_problem
from tests.tiny import optimum, random_problem


def crossing(seed):
    """A long block wants the slots of two short ones, which each need another of its rooms."""
    chance, calendar = random.Random(seed), Calendar(("Mon",), 4)
    length = chance.randint(2, 3)
    wanted = {"long": span(0, length), "first": 1, "last": 1 << length - 1}
    rooms = [Room("A"), Room("B"), Room("C", cost=chance.randint(1, 3))][: chance.randint(2, 3)]
    meetings = (
        Meeting("long", (length,), lecturers=("long",)),
        Meeting("first", (1,), lecturers=("first",), rooms=("A",)),
        Meeting("last", (1,), lecturers=("last",), rooms=("B",)),
    )
    dislikes = tuple(
        Preference("lecturer", id, 1 << slot, chance.randint(1, 9))
        for id, slots in wanted.items()
        for slot in range(4)
        if not slots >> slot & 1
    )
    return Problem(calendar, tuple(rooms), meetings, tuple(map(Lecturer, wanted)), (), dislikes)


def tiny(seed):
    if seed % 10 == 0:
        return crossing(seed)
    if seed % 10 in (1, 2):
        return term_problem(seed, blocks=3, rooms=2, slots=3)
    if seed % 10 in (3, 4):
        return ruled_problem(seed, blocks=3, rooms=2)
    return random_problem(
        seed, blocks=3 + (seed % 10 == 5), rooms=2 + seed % 3 // 2, slots=3, strict=0.5
    )


@pytest.mark.slow
def test_each_exact_file_has_the_optimum_and_its_solution_reads_back(tmp_path):
    seen = Counter()
    for seed in seeds(200):
        problem, path = tiny(seed), tmp_path / f"model.{['lp', 'mps'][seed // 10 % 2]}"
        best = optimum(problem)
        seen.update(infeasible=best is None, weeks=problem.calendar.weeks > 1)
        for name in ("thesis", "pruned", "block_start", "two_phase"):
            if not can_state(name, problem):
                continue
            written = export_model(Listener(), Budget(), problem, name, path, name == "two_phase")
            answer = solved(path)
            assert (seed, name, written.exact or written.proven) == (seed, name, True)
            assert (seed, name, answer.optimum) == (seed, name, best)
            seen.update({name: 1, "cuts": bool(written.cuts)})
            if best is None:
                continue
            timetable = urnik.load_timetable(problem, answer.save(tmp_path / "answer.sol"))
            verdict = urnik.check(problem, timetable)
            if written.exact:
                assert (seed, name, verdict.valid, verdict.cost) == (seed, name, True, best)
            else:
                # The cuts prove the optimum, but need not have met every solution of that cost.
                assert verdict.cost >= best if verdict.valid else timetable.warnings
                seen["other optimum"] += (verdict.valid, verdict.cost) != (True, best)
    print(seen)
    assert min(seen[key] for key in ("cuts", "infeasible", "weeks")) >= 10
    assert seen["thesis"] >= 100
    assert seen["other optimum"] <= seen["two_phase"] // 20


AWKWARD = [
    "a b",
    "a,b",
    "a/b",
    "a.b",
    "A/B",
    "a_b",
    "Ана",
    "Аня",
    "1e5",
    "x" * 300,
    "x" * 301,
    "(#",
]


def awkward():
    """Each id is a meeting, its lecturer and its group."""
    meetings = tuple(
        Meeting(id, (1 + at % 2,), lecturers=(id,), groups=(id,), rooms=tuple(AWKWARD[at : at + 2]))
        for at, id in enumerate(AWKWARD)
    )
    rooms = tuple(Room(id, cost=at % 2) for at, id in enumerate(AWKWARD))
    lecturers = tuple(Lecturer(id, max_slots=2) for id in AWKWARD)
    calendar = Calendar(("Пн", "Вт"), 2)
    return Problem(calendar, rooms, meetings, lecturers, tuple(map(Group, AWKWARD)), name="a\nб")


@pytest.mark.parametrize("suffix", ["lp", "MPS"])
@pytest.mark.parametrize("name", ["thesis", "block_start", "two_phase"])
def test_any_ids_make_legal_names_that_read_back(name, suffix, tmp_path):
    problem, path = awkward(), tmp_path / f"model.{suffix}"
    written = write_model(problem, path, name)
    answer = solved(path.rename(path.with_suffix(path.suffix.lower())))
    assert (len(answer.values), len(set(answer.rows))) == (written.variables, written.rows)
    for each in [*answer.values, *answer.rows]:
        assert re.fullmatch(r"[a-df-zA-DF-Z][\w(),.#~]{1,159}", each, re.A)
    timetable = urnik.load_timetable(problem, answer.save(tmp_path / "answer.sol"))
    assert urnik.check(problem, timetable).valid


def test_names_say_the_meeting_the_time_and_the_rule(tmp_path):
    meetings = (Meeting("M1", (2,), lecturers=("L7",)), Meeting("M2/1", (1,), lecturers=("L7",)))
    problem = Problem(Calendar(("Mon",), 3), (Room("A"), Room("B")), meetings, (Lecturer("L7"),))
    expected = {
        "two_phase": {"start(M1,Mon,0800,2)", "no_overlap(L7,Mon,0900)", "complete(M2.1,Mon)"},
        "block_start": {"start(M1,Mon,0800,2,B)", "room_overlap(Mon,0900,A)"},
        "thesis": {
            "x(M1,Mon,0900,A)",
            "y(M1,Mon,0800,2)",
            "C7(M1,Mon,0800,A,B)",
            "B2(L7,Mon,0900)",
        },
    }
    for name, some in expected.items():
        write_model(problem, path := tmp_path / "model.lp", name)
        answer = solved(path)
        assert some <= {*answer.values, *answer.rows}
        assert ("is a relaxation" in path.read_text()) == (name == "two_phase")


def test_names_stay_as_the_model_grows():
    model = formulate("two_phase", crossing(0))
    names, linear = model.names(), model.build()

    def all_names():
        variables = list(map(names.variable, range(len(linear.cost))))
        return variables, list(map(names.row, range(len(linear.rows))))

    before = all_names()
    model.solve(Listener(), Budget(), None)
    for old, new in zip(before, all_names(), strict=True):
        assert (new[: len(old)], len(set(new))) == (old, len(new))
    assert new[-1].startswith("cut(")


@pytest.mark.parametrize("name", NAMES)
def test_large_costs_are_the_problems_own(name, tmp_path):
    room = Room("A", cost=100_000)
    problem = Problem(Calendar(("Mon",), 2), (room, replace(room, id="B")), (Meeting("M", (2,)),))
    write_model(problem.with_weights(Weights.only(room_cost=10)), tmp_path / "model.lp", name)
    assert solved(tmp_path / "model.lp").optimum == 2_000_000


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_a_block_without_any_start_leaves_the_file_infeasible(suffix, tmp_path):
    problem = Problem(Calendar(("Mon",), 2), (Room("A"),), (Meeting("M", (1,), unavailable=0b11),))
    written = write_model(problem, path := tmp_path / f"model.{suffix}")
    assert (written.variables, solved(path).optimum) == (1, None)


def test_a_model_that_cannot_fit_is_never_built(tmp_path):
    path = tmp_path / "model.lp"
    why = export_model(Listener(), Budget(), crossing(0), "thesis", path, memory=1000)
    assert isinstance(why, Message) and "GB of memory" in str(why)
    assert export_model(Listener(), Budget(deadline=0), crossing(0), "thesis", path) is None
    assert not list(tmp_path.iterdir())


def test_a_loop_that_is_cut_short_claims_no_proof(tmp_path):
    budget = Budget(iterations=0)
    written = export_model(Listener(), budget, crossing(0), "two_phase", tmp_path / "m.lp", True)
    assert not written.proven
    assert "not proven" in str(written.meaning)
