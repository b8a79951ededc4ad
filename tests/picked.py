"""Seeded tiny problems whose first row picks meetings by a lecturer who may be chosen for them.

Each has a tempting timetable: its times and its choices are the cheapest, but the row counts
differently in it for seeing the chosen lecturers.
"""

import random
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from stages.checker import check
from stages.problem import (
    Choices,
    Group,
    Lecturer,
    Meeting,
    Problem,
    Reluctance,
    Room,
    RuleRow,
    Weights,
)
from stages.problem.catalogue import ALL_RULES
from stages.timetable import Timetable
from stages.week import Calendar
from tests.chosen import optimum_over_choices
from tests.terms import ATTEMPTS, ROWS, random_rule
from tests.tiny import some_timetable

ON_MEETINGS = [name for name, rule in ALL_RULES.items() if not rule.on_people]
ROUND = 2 * len(ON_MEETINGS)  # seeds, which have each rule soft and then hard
LECTURERS = ("L0", "L1", "L2", "L3")
ODD, EVEN = 0b01, 0b10


class Picked(NamedTuple):
    problem: Problem
    tempting: Timetable


def _meeting(id, chance, weeks, needs_rooms):
    sure, other, third = chance.sample(LECTURERS, 3)
    staff = chance.choice(
        [{"lecturers": (sure,)}] * 3
        + [{"one_of": ((other, third),)}] * 6
        + [{"lecturers": (sure,), "one_of": ((other, third),)}]
    )
    meeting = Meeting(
        id,
        chance.choice([(1,)] * 6 + [(2,), (1, 1)]),
        groups=chance.choice([(), ("G1",), ("G1",), ("G2",)]),
        size=chance.choice([5, 20]),
        no_room=not needs_rooms and chance.random() < 0.6,
        same_day=True,
        **staff,
    )
    if weeks > 1 and chance.random() < 0.3:
        options = tuple(chance.sample([0, ODD, EVEN], 2))
        return replace(meeting, weeks=options[0], week_choices=options)
    return replace(meeting, weeks=chance.choice([0, ODD, EVEN])) if weeks > 1 else meeting


def _problem(name, chance, count):
    weeks, needs_rooms = chance.choice([1, 1, 2]), "room" in name
    meetings = [_meeting(f"M{n}", chance, weeks, needs_rooms) for n in range(count)]
    if chance.random() < 0.4:
        for n in (1, 2):
            cells = {"id": f"LAB/{n}", "section_of": "LAB", "groups": (f"G{n}",)}
            meetings[n] = replace(meetings[n], **cells)
    if name == "type_order":
        types = (chance.choice(["lecture", "tutorial"]) for _ in meetings)
        meetings = [replace(each, course="C", type=next(types)) for each in meetings]
    days, slots = ("Mon", "Tue"), max(3, count - 1)
    return Problem(
        Calendar(days, slots, weeks=weeks),
        (Room("SMALL", 10), Room("LARGE", 30, cost=2)),
        tuple(meetings),
        tuple(map(Lecturer, LECTURERS)),
        (Group("G1"), Group("G2")),
        weights=Weights.only(room_cost=1, preference=1, rules=1, moves=chance.choice([2, 5])),
    )


def _row(problem, chance, name, hard):
    names = list(dict.fromkeys(each.section_of or each.id for each in problem.meetings))
    row = RuleRow(name, penalty=None if hard else chance.choice([1, 3, 7]))
    if name != "same_lecturer":
        row = random_rule(problem, chance, name, hard)
    is_listed = ALL_RULES[name].needs("meetings") or chance.random() < 0.3
    return replace(
        row,
        meetings=tuple(chance.sample(names, len(names))) if is_listed else (),
        lecturers=tuple(chance.sample(LECTURERS, chance.choice([1, 2, 2, 3]))),
    )


def _some_choices(problem, chance):
    return Choices(
        {each.id: (chance.choice(each.one_of[0]),) for each in problem.meetings if each.one_of},
        {
            each.id: chance.choice(each.week_choices)
            for each in problem.meetings
            if each.week_choices
        },
    )


def _tempted(problem, timetable, chance):
    """Other times and other lecturers now cost something. In some problems nothing can move."""
    starts = dict.fromkeys(problem.meeting, 0)
    for block in timetable:
        starts[block.meeting] |= problem.calendar.on(block.day, 1 << block.start)
    meetings = [replace(each, earlier_starts=starts[each.id]) for each in problem.meetings]
    if chance.random() < 0.3:
        meetings = [_held(problem, each, timetable) for each in meetings]
    reluctances = tuple(
        Reluctance(id, each.id, chance.choice([1, 3, 9]))
        for each in meetings
        for id in each.candidates
        if id not in timetable.choices.lecturers[each.id]
    )
    return replace(problem, meetings=tuple(meetings), reluctances=reluctances)


def _held(problem, meeting, timetable):
    calendar, own = problem.calendar, (each for each in timetable if each.meeting == meeting.id)
    free = sum(
        {calendar.on(each.day, 1 << at) for each in own for at in range(each.start, each.end)}
    )
    return replace(meeting, unavailable=calendar.every_day(calendar.whole_day) & ~free)


def blind(problem):
    """With a first row that sees only the lecturers that were typed."""
    row, *others = problem.rule_rows
    meetings = tuple(
        replace(each, tags=("typed",)) if set(each.lecturers) & set(row.lecturers) else each
        for each in problem.meetings
    )
    if row.name == "type_order":  # its tags are taken
        row = replace(row, lecturers=(), meetings=("none", *(m.id for m in meetings if m.tags)))
    else:
        row = replace(row, lecturers=(), tag="typed")
    return replace(problem, meetings=meetings, rule_rows=(row, *others))


def binds_through_a_choice(problem):
    return optimum_over_choices(problem) != optimum_over_choices(blind(problem))


def _counts_differently(problem, row, timetable):
    soft = replace(problem, rule_rows=(replace(row, penalty=1),))
    return check(soft, timetable).cost != check(blind(soft), timetable).cost


@cache
def picked_case(seed, count=None):
    """It has `count` meetings, or else few enough for exhaustive search."""
    chance, name = random.Random(seed), ON_MEETINGS[seed // 2 % len(ON_MEETINGS)]
    for _ in range(ATTEMPTS):
        problem = _problem(name, chance, count or chance.choice([3, 3, 4]))
        choices = _some_choices(problem, chance)
        tempting = Timetable(some_timetable(problem.with_choices(choices).plain, chance), choices)
        if len(tempting) < problem.block_count or problem.block_count > (count or 3) + 1:
            continue
        for row in [_row(problem, chance, name, hard=seed % 2) for _ in range(ROWS)]:
            if _counts_differently(problem, row, tempting):
                other = _row(problem, chance, chance.choice(ON_MEETINGS), hard=False)
                ruled = replace(problem, rule_rows=(row, other)[: chance.choice([1, 2])])
                return Picked(_tempted(ruled, tempting, chance), tempting)
    raise AssertionError(f"{name} binds through no choice in a problem of this size")
