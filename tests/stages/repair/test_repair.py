"""`rooms` and `repair`."""

import random
from collections import Counter
from dataclasses import replace

import pytest
import urnik

from stages.domains import Domains, Option
from stages.problem import Meeting, Problem, Room
from stages.rooms.sweep import NO_ROOM, sweep
from stages.support.changes import changes
from stages.timetable import Block
from stages.week import Calendar
from tests.helpers import edited, quickly, whole_week
from tests.tiny import random_problem, timetables


def upset(seed, times_too, **size):
    """A problem whose data has changed since its timetable was published."""
    chance = random.Random(seed)
    problems = (random_problem(1000 * seed + offset, strict=0.5, **size) for offset in range(1000))
    problem, old = next((p, t) for p in problems if urnik.check(p, t := quickly(p, steps=0)).valid)
    for block in chance.sample(old, 2):
        slot, room = (
            block.day * problem.calendar.slots_per_day + block.start,
            problem.room[block.room],
        )
        change = chance.choice(["booked", "booked", "shrunk", *["away", "away"] * times_too])
        if change == "booked":
            problem = edited(problem, "rooms", room.id, unavailable=room.unavailable | 1 << slot)
        elif change == "shrunk":
            problem = edited(problem, "rooms", room.id, capacity=20)
        else:
            problem = edited(
                problem,
                "meetings",
                block.meeting,
                unavailable=problem.meeting[block.meeting].unavailable | 1 << slot,
            )
    return problem, old


def moves(old, new):
    """(blocks elsewhere than before, blocks at another time), counted without the product's
    help.
    """
    return tuple(
        (Counter(b[:n] for b in new) - Counter(b[:n] for b in old)).total() for n in (5, 4)
    )


@pytest.mark.parametrize("seed", range(60))
def test_rooms_equal_exhaustive_search(seed):
    problem, old = upset(seed, False, blocks=6, people=4, open_days=1 + seed % 2)
    choices = [[block._replace(room=room.id) for room in problem.rooms] for block in old]
    ranks = [
        (len(old) - len(new), moves(old, new)[0], cost)
        for new, cost in timetables(problem, True, choices)
    ]
    for free in (False, True):
        result = urnik.rooms(problem, old, free=free)
        verdict, order = (
            urnik.check(problem, result.blocks),
            (lambda r: (r[0], r[2], r[1])) if free else None,
        )
        assert verdict.valid_as_partial and moves(old, result.blocks) == (result.moved, 0)
        assert (len(result.unplaced), result.moved, verdict.cost) == min(ranks, key=order)
        assert (result.status, result.bound) == (
            ("infeasible", None) if result.unplaced else ("optimal", verdict.cost)
        )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_repair_equals_exhaustive_search(seed):
    problem, old = upset(seed, True, rooms=2)
    everything = [(*moves(old, new), cost) for new, cost in timetables(problem)]
    result = urnik.repair(problem, old)
    if not everything:
        assert result.status == "infeasible" and result.conflicts and result.unplaced
        return
    assert (*moves(old, result.timetable), result.cost) == min(everything)
    assert result.moved == min(everything)[0] and result.fewest_moves_proven
    assert result.bound <= min(cost for *_, cost in everything)


@pytest.mark.parametrize("seed", range(25))
def test_repair_after_a_meeting_changes_its_blocks(seed):
    problem, old = upset(seed, False, blocks=3, rooms=2)
    chance = random.Random(seed)
    meeting = chance.choice(problem.meetings)
    blocks = chance.choice(
        [
            (*meeting.blocks, 1),
            (3 - min(2, meeting.blocks[0]), *meeting.blocks[1:]),
            meeting.blocks[:1],
        ]
    )
    problem = replace(edited(problem, "meetings", meeting.id, blocks=blocks), fixed=())
    fewest = min(
        (sum(c.is_move for c in changes(problem, old, new)) for new, _ in timetables(problem)),
        default=None,
    )
    result = urnik.repair(problem, old)
    assert (result.moved if result.timetable else None) == fewest


def test_rooms_are_found_where_the_sweep_fails():
    """Slot by slot, the long block takes the cheap room, which the last block alone can use."""
    meetings = (Meeting("long", (3,)), Meeting("last", (1,), rooms=("cheap",)))
    problem = Problem(Calendar(("Mon",), 3), (Room("cheap"), Room("dear", cost=1)), meetings)
    domains, given = Domains(problem), (Block("long", 0, 0, 3), Block("last", 0, 2, 1))
    assert NO_ROOM in sweep(
        domains, [Option(kind, block.start, kind.rooms) for kind, block in domains.identify(given)]
    )
    result = urnik.rooms(problem, given)
    assert ([block.room for block in result.timetable], result.moved, result.status) == (
        ["dear", "cheap"],
        0,
        "optimal",
    )


def test_one_move_can_need_a_chain_of_others():
    rooms = tuple(Room(f"R{n}") for n in range(1, 6))
    meetings = tuple(
        Meeting(f"M{n}", (1,), rooms=tuple(f"R{r}" for r in (n, n + 1) if r)) for n in range(5)
    )
    old = tuple(Block(f"M{n}", 0, 0, 1, f"R{n}") for n in range(5))  # R0 is gone
    result = urnik.rooms(Problem(Calendar(("Mon",), 1), rooms, meetings), old)
    assert (result.moved, result.fewest_moves_proven) == (5, True)


def test_a_block_without_a_room_is_told_why_and_when():
    problem = Problem(
        Calendar(("Mon", "Tue"), 2),
        (Room("A"), Room("B")),
        tuple(Meeting(id, (1,)) for id in "XYZ"),
    )
    result = urnik.rooms(
        problem, (Block("X", 1, 1, 1, "A"), Block("Y", 1, 1, 1, "B"), Block("Z", 1, 1, 1, "gone"))
    )
    [left_out] = result.unplaced
    assert "3 blocks on Tue 09:00 (Z, X and Y) need one of 2 rooms (A and B)" in left_out.reason
    assert "nearest free: Tue 08:00-09:00 in A" in left_out.reason


def test_times_that_break_a_rule_point_to_repair(department, published):
    block = next(block for block in published if block.meeting == "ARC")
    away = edited(
        department,
        "lecturers",
        "SYS",
        unavailable=department.calendar.on(block.day, department.calendar.whole_day),
    )
    summary = urnik.rooms(away, published).summary()
    assert summary["status"] == "infeasible"
    assert all(
        each["rule"] == "availability" and "repair" in each["way_out"]
        for each in summary["conflict"]
    )
    assert ["SYS", "ARC"] in [each["ids"] for each in summary["conflict"]]


@pytest.mark.parametrize("command", [urnik.rooms, urnik.repair])
def test_nothing_changed_moves_nothing(command, department, published):
    result = command(department, published)
    assert (result.timetable, result.changes, result.fewest_moves_proven) == (published, [], True)


def test_repair_adds_drops_and_resizes_without_counting_moves(department, published):
    kept = [meeting for meeting in department.meetings if meeting.id != "SEQ"]
    problem = edited(
        replace(department, meetings=(*kept, Meeting("NEW", (2,)))), "meetings", "ARC", blocks=(2,)
    )
    result = urnik.repair(problem, published)
    assert {change.meeting: change.what for change in result.changes} == {
        "SEQ": "dropped",
        "NEW": "added",
        "ARC": "length",
    }
    assert result.moved == 0 and result.timetable


def test_a_lecturer_loses_a_day(faculty):
    old = quickly(faculty)
    id, day = faculty.meeting[old[0].meeting].lecturers[0], old[0].day
    lost = faculty.lecturer[id].unavailable | faculty.calendar.on(day, faculty.calendar.whole_day)
    result = urnik.repair(edited(faculty, "lecturers", id, unavailable=lost), old, time_limit=120)
    theirs = {
        block
        for block in old
        if block.day == day and id in faculty.meeting[block.meeting].lecturers
    }
    assert result.timetable and result.fewest_moves_proven
    assert {change.old for change in result.changes} == theirs


@pytest.mark.parametrize(
    "closed, unplaced, moved",
    [
        (["0 - 25", "A5"], 3, 35),
        (["A1"], 12, 9),
        (["0 - 25", "0 - 17", "1 - 22", "0 - 19", "1 - 24", "0 - 9"], 0, 69),
    ],
)
def test_closed_rooms_in_lisbon(reference, closed, unplaced, moved):
    problem = urnik.load(reference / "lisbon").problem
    old = urnik.load_timetable(problem, reference / "lisbon" / "published.csv")
    for id in closed:
        problem = edited(problem, "rooms", id, unavailable=whole_week(problem))
    result = urnik.rooms(problem, old)
    assert (len(result.unplaced), result.moved, result.fewest_moves_proven) == (
        unplaced,
        moved,
        True,
    )
