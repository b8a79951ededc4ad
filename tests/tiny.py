"""Seeded random problems that use every rule and term, and exhaustive search over them by the
checker alone.
"""

import math
import random
from dataclasses import fields
from functools import cache
from itertools import islice

from stages.checker import check, price
from stages.problem import (
    Fixed,
    Forbidden,
    Group,
    Lecturer,
    Meeting,
    Preference,
    Problem,
    Reservation,
    Room,
    Rules,
    Weights,
    Window,
)
from stages.timetable import Block
from stages.week import Calendar, span

# The other terms need tables that these problems do not have.
TERMS = [t.name for t in fields(Weights) if t.name not in ("rules", "student_clashes", "moves")]
TRIES = 8  # the places that a block of a random timetable is offered
# Each block pays these by itself, wherever the others are.
OF_ONE_BLOCK = (
    "room_cost",
    "afternoon",
    "friday_afternoon",
    "preference",
    "missing_seats",
    "moves",
)


def random_problem(seed, blocks=4, rooms=3, slots=4, people=2, open_days=2, strict=1.0):
    """`strict` scales how often a hard rule is used."""
    chance = random.Random(seed)

    def sometimes(odds, value=True, otherwise=False):
        return value if chance.random() < odds * strict else otherwise

    def times(density):
        return sum(1 << slot for slot in range(calendar.slots) if chance.random() < density)

    def some(ids, most):
        return tuple(chance.sample(ids, chance.randint(0, min(most, len(ids)))))

    parts = {"morning": span(0, slots // 2), "afternoon": span(slots // 2, slots - slots // 2)}
    lunch = chance.choice(
        [0, span(slots // 2 - 1, 2), span(slots // 2, 1), span(1, min(3, slots - 1))]
    )
    calendar = Calendar(("Mon", "Tue", "Wed", "Thu", "Fri"), slots, lunch=lunch, **parts)
    # Friday stays, for its term.
    closed = sum(calendar.on(day, calendar.whole_day) for day in range(5 - open_days))
    sites = chance.choice(["A", "AB"])
    room_rows = [
        Room(
            f"R{n}",
            chance.choice([None, 20, 30, 40]),
            chance.choice(sites),
            frozenset(["lab"] * (chance.random() < 0.6)),
            chance.choice([0, 0, 1, 3]),
            closed | sometimes(0.4, times(0.25), 0),
        )
        for n in range(rooms)
    ]
    lecturers = [
        Lecturer(
            f"L{n}",
            "",
            sometimes(0.1),
            sometimes(0.3, times(0.2), 0),
            sometimes(0.2, slots // 2, None),
            chance.randint(0, 2),
        )
        for n in range(people)
    ]
    groups = [
        Group(
            f"G{n}",
            10,
            "",
            chance.random() < 0.4,
            sometimes(0.2),
            sometimes(0.2, times(0.2), 0),
            chance.choice([None, 1, 2]),
            chance.randint(0, 2),
        )
        for n in range(people)
    ]
    room_ids, lecturer_ids, group_ids = (
        [row.id for row in rows] for rows in (room_rows, lecturers, groups)
    )
    meetings = []
    while (left := blocks - sum(len(meeting.blocks) for meeting in meetings)) > 0:
        meetings.append(
            Meeting(
                f"M{len(meetings)}",
                tuple(
                    chance.choice([1, 1, 2, 2, 3][:slots])
                    for _ in range(min(left, chance.choice([1, 1, 2])))
                ),
                type=chance.choice(["lecture", "tutorial"]),
                lecturers=some(lecturer_ids, 1 + sometimes(0.2)),
                groups=some(group_ids, 2),
                size=chance.choice([5, 15, 25, 32]),
                location=sometimes(0.2, chance.choice(room_rows).location, ""),
                features=frozenset(["lab"] * sometimes(0.15)),
                rooms=sometimes(0.15, tuple(chance.sample(room_ids, min(2, rooms))), ()),
                unavailable=sometimes(0.2, times(0.3), 0),
                same_day=chance.random() < 0.4,
                min_days=chance.randint(0, 2),
                priority=chance.randint(0, 2),
            )
        )
    one, other = chance.choice(meetings), chance.choice(meetings)
    start = chance.randint(0, slots - one.blocks[0])
    whose = [("room", room_ids), ("lecturer", lecturer_ids), ("group", group_ids)]
    weights = {term: chance.choice([0, 1, 2, 5]) for term in TERMS}
    return Problem(
        calendar,
        tuple(room_rows),
        tuple(meetings),
        tuple(lecturers),
        tuple(groups),
        tuple(
            Preference(role, chance.choice(ids), times(0.4) or 1, chance.randint(1, 3))
            for role, ids in whose * chance.randint(0, 2)
        ),
        sometimes(
            0.3,
            (
                Reservation(
                    times(0.15) or 1,
                    "Seminar",
                    some(room_ids, 1),
                    some(lecturer_ids, 1),
                    (group_ids[0],),
                ),
            ),
            (),
        ),
        sometimes(
            0.25, (Fixed(one.id, 4, start, one.blocks[0], chance.choice(["", *room_ids])),), ()
        ),
        sometimes(0.3, (Forbidden(other.id, times(0.4) or 1, some(room_ids, 2)),), ()),
        Rules(
            *(sometimes(0.25, chance.randint(slots // 2, slots - 1), None) for _ in range(3)),
            sometimes(0.3, Window(slots // 2, slots // 2 + 1), None),
            chance.choice([None, slots // 2]),
            chance.choice([0, 1, 2]),
        ),
        Weights(
            **weights
            | {"missing_seats": chance.choice([0, 1]), "room_changes": chance.choice([0, 0, 2])}
        ),
    )


def places(problem, meeting, length):
    days, slots = (
        range(len(problem.calendar.days)),
        range(problem.calendar.slots_per_day - length + 1),
    )
    return [
        Block(meeting, day, start, length, room)
        for day in days
        for start in slots
        for room in [*problem.room, ""]
    ]


def some_timetable(problem, chance):
    """A random one that breaks no rule, but may leave out blocks for which it found no place."""
    hard, placed = problem.without_costs(), ()
    for meeting in problem.meetings:
        for length in meeting.blocks:
            likely = _open_places(problem, meeting, length)
            tried = chance.sample(likely, min(len(likely), TRIES))
            fitting = (block for block in tried if check(hard, (*placed, block)).valid_as_partial)
            placed += tuple(islice(fitting, 1))
    return placed


def _open_places(problem, meeting, length):
    """It spares the checker the many places at which the room is shut, or does not belong."""
    calendar, everywhere = problem.calendar, places(problem, meeting.id, length)
    if problem.set_aside:  # those rules may not hold
        return everywhere
    shut = {} if meeting.no_room else {room.id: room.unavailable for room in problem.rooms}
    shut.update((row.other, 0) for row in problem.waivers if row.other in shut)
    if meeting.no_room or meeting.room_optional:
        shut[""] = calendar.closed
    return [
        block
        for block in everywhere
        if block.room in shut
        and not calendar.of_day(shut[block.room], block.day) & span(block.start, length)
    ]


def _choices(problem):
    return [_open_places(problem, m, length) for m in problem.meetings for length in m.blocks]


def timetables(problem, partial=False, choices=None, is_hopeless=lambda _: False):
    """Every valid timetable with its cost; with `partial`, also those that only leave blocks
    out.
    """
    choices = [
        [block for block in own if check(problem, (block,)).valid_as_partial]
        for own in choices or _choices(problem)
    ]

    @cache
    def fit(one, other):
        return check(problem, (one, other)).valid_as_partial

    def extend(placed, depth):
        verdict = check(problem, placed)
        if not verdict.valid_as_partial:
            return
        if depth == len(choices):
            yield placed, verdict
            return
        twin = (
            depth
            and choices[depth] == choices[depth - 1]
            and placed
            and placed[-1] in choices[depth]
        )
        for block in choices[depth]:
            more, is_in_order = (*placed, block), not twin or block >= placed[-1]
            if is_in_order and not is_hopeless(more) and all(fit(each, block) for each in placed):
                yield from extend(more, depth + 1)
        if partial:
            yield from extend(placed, depth + 1)

    return ((placed, verdict.cost) for placed, verdict in extend((), 0) if partial or verdict.valid)


def optimum(problem, below=math.inf):
    """None if no valid timetable costs less than `below`."""

    @cache
    def own_cost(block):
        costs, _ = price(problem, (block,))
        return sum(costs.get(term, 0) for term in OF_ONE_BLOCK)

    def is_hopeless(placed):
        return sum(map(own_cost, placed)) >= best

    best, cheap_first = below, [sorted(own, key=own_cost) for own in _choices(problem)]
    for _, cost in timetables(problem, choices=cheap_first, is_hopeless=is_hopeless):
        best = min(best, cost)
    return best if best < below else None


def feasible(problem):
    return next(timetables(problem), None) is not None
