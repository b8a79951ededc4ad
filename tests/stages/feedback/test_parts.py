"""The two phases on problems too big for one model."""

from dataclasses import replace

import pytest
import urnik

from stages.checker import check
from stages.domains import Domains
from stages.domains.options import held_in_place
from stages.feedback import construct, improve, parts
from stages.feedback.piece import Piece
from stages.problem import Group, Meeting, Problem, Room, Weights
from stages.rooms.homes import gather
from stages.support.budget import Budget
from stages.timetable import Block
from stages.week import Calendar
from tests.helpers import ROOT, Heard, quickly

STEPS = Budget(iterations=2000)


@pytest.fixture(scope="module")
def term():
    return urnik.load(ROOT / "configs" / "department-term.yaml").problem


@pytest.mark.slow
@pytest.mark.parametrize("large", [False, True])
def test_a_term_with_rules_is_built_and_improved_whole_or_in_pieces(term, large, monkeypatch):
    monkeypatch.setattr(construct, "SMALL", 0)  # or one model takes this term, without a dive
    for module, name, size in [
        (construct, "LARGE", 0),
        (improve, "LARGE", 0),
        (parts, "PIECE", 900),
    ] * large:
        monkeypatch.setattr(module, name, size)
    builder = construct.Builder(term, heard := Heard())
    dived = builder.dive(STEPS)
    assert len(dived) > 0.8 * term.block_count and (len(heard.timetables) > 1) == large
    assert check(term, builder.complete(dived, STEPS, rounds=30)).valid
    better = improve.Improver(term, heard, poor := quickly(term, steps=0)).improve(STEPS, rounds=8)
    assert check(term, better).valid and check(term, better).cost < check(term, poor).cost
    assert all(check(term, timetable).valid_as_partial for timetable in heard.timetables)


def test_merging_takes_the_best_of_two_timetables():
    calendar = Calendar(("Mon",), 4, afternoon=0b1100)
    meetings, groups = (
        tuple(Meeting(id, (1,), groups=("G",)) for id in "AB"),
        (Group("G", afternoon=True),),
    )
    problem = Problem(
        calendar, (Room("R"),), meetings, groups=groups, weights=Weights.only(afternoon=1)
    )
    one, other = ((Block("A", 0, a, 1, "R"), Block("B", 0, b, 1, "R")) for a, b in [(0, 3), (2, 1)])
    domains = Domains(problem)
    offered = [held_in_place(domains, kind, block) for kind, block in domains.identify(other)]
    merged, _ = Piece(domains, one, problem.meeting).choose(Heard(), Budget(), 0, offered)
    assert [check(problem, each).cost for each in (one, other, merged)] == [1, 1, 0]
    assert set(merged) == {other[0], one[1]}


def test_each_meeting_is_gathered_in_one_room():
    meetings = tuple(Meeting(f"M{number}", (1,) * 4, same_day=True) for number in range(4))
    problem = Problem(
        Calendar(("Mon",), 4),
        tuple(map(Room, "ABCD")),
        meetings,
        weights=Weights.only(room_changes=1),
    )
    scattered = tuple(
        Block(f"M{n}", 0, slot, 1, "ABCD"[(n + slot) % 4]) for n in range(4) for slot in range(4)
    )
    verdict = check(problem, gather(Domains(problem), scattered, STEPS, 0))
    assert (check(problem, scattered).cost, verdict.valid, verdict.cost) == (12, True, 0)


def test_gathering_keeps_weeks_and_joined_rooms_apart(term):
    problem = replace(term, weights=replace(term.weights, room_changes=3))
    before = check(problem, timetable := quickly(term, steps=0))
    after = check(problem, gather(Domains(problem), timetable, STEPS, 0))
    assert after.valid and after.cost <= before.cost
