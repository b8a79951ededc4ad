"""Seeded tiny problems with weeks, closed slots, joined rooms, roomless meetings, rules and
enrolments.
"""

import random
from dataclasses import replace

from stages.problem import Picks, Room, Rule, Weights
from stages.problem.catalogue import CATALOGUE
from tests.tiny import random_problem

NAMES = list(CATALOGUE)


def with_term(problem, chance, odds=0.6):
    def sometimes(factor=1.0):
        return chance.random() < odds * factor

    count = chance.choice([2, 3, 4]) if sometimes() else 1
    rooms, calendar = problem.rooms, replace(problem.calendar, weeks=count)

    def weeks():
        return chance.randrange(1, 2**count - 1) if count > 1 and chance.random() < 0.7 else 0

    def meeting(row):
        if sometimes(0.3) and not any(
            each.meeting == row.id for each in problem.fixed + problem.forbidden
        ):
            row = replace(row, no_room=True, rooms=(), features=frozenset(), location="")
        row = replace(row, weeks=weeks(), room_optional=not row.no_room and sometimes(0.15))
        row = (
            replace(row, features=frozenset(["lab|hall"])) if row.features and sometimes() else row
        )
        return replace(row, type="lab") if sometimes(0.3) else row

    if sometimes(0.7):
        joined = Room(
            "J",
            None,
            rooms[0].location,
            frozenset(["hall"]),
            chance.choice([0, 2]),
            made_of=("R0", "R1"),
        )
        rooms = (*rooms[: max(2, len(rooms) - 1)], joined)
        rooms = (
            *rooms[:-1],
            *(replace(joined, id=row.id) for row in problem.rooms[2:][-1:] or [joined]),
        )
    slots = calendar.slots_per_day
    closed = calendar.every_day(1 << chance.randrange(slots)) if sometimes(0.5) else 0
    # Days that no room is open on are closed to roomless meetings too.
    closed |= sum(
        calendar.on(day, calendar.whole_day)
        for day in range(5)
        if all(calendar.of_day(~r.unavailable, day) == 0 for r in problem.rooms)
    )
    return replace(
        problem,
        calendar=replace(calendar, closed=closed),
        rooms=rooms,
        meetings=tuple(map(meeting, problem.meetings)),
        reservations=tuple(replace(row, weeks=weeks()) for row in problem.reservations),
        rules=replace(problem.rules, one_location=not sometimes(0.5)),
    )


def random_rule(problem, chance, name, hard):
    entry, calendar, ids = CATALOGUE[name], problem.calendar, list(problem.meeting)
    cells = {"penalty": None if hard else chance.choice([1, 3, 7])}
    if entry.on_people:
        cells |= chance.choice(
            [{"lecturers": ("*",)}, {"groups": ("*",)}, {"groups": ("G0",), "lecturers": ("L0",)}]
        )
        cells["tag"] = (
            "lecture;tutorial"
            if name == "min_gap_after"
            else chance.choice(["", "", "", "lecture"])
        )
    elif entry.needs("meetings") or chance.random() < 0.7:
        cells["meetings"] = tuple(chance.sample(ids, min(len(ids), chance.choice([2, 2, 3]))))
    if entry.takes("value"):
        cells["value"] = chance.choice(
            [2, 3, 4, 5]
            if "rest" in name
            else [0, 1, 1, 2, 3]
            if name[:3] == "min"
            else [0, 0, 1, 1, 2]
        )
    if entry.needs("when") or entry.takes("when") and chance.random() < 0.25:
        cells["when"] = sum(
            1 << slot
            for slot in range(calendar.slots)
            if chance.random() < (0.3 if name == "avoid" else 0.7)
        )
    if entry.takes("rooms"):
        cells["rooms"] = tuple(chance.sample(list(problem.room), chance.randint(1, 2)))
    return Rule(name, **cells)


def term_problem(seed, **size):
    return with_term(random_problem(seed, **{"strict": 0.6} | size), random.Random(seed))


def ruled_problem(seed, more=1, **size):
    """Seeds go round the rules, each soft and then hard. Some others come with it."""
    chance, name = random.Random(seed), NAMES[seed // 2 % len(NAMES)]
    problem = random_problem(seed, **{"strict": 0.3, "rooms": 2} | size)
    if CATALOGUE[name].on_people:  # so that the person has enough blocks to break it
        problem = replace(
            problem,
            meetings=tuple(
                replace(m, lecturers=("L0",)) if chance.random() < 0.7 else m
                for m in problem.meetings
            ),
        )
    if CATALOGUE[name].place == "location":
        problem = replace(
            problem,
            rooms=tuple(
                replace(room, location="AB"[n % 2]) for n, room in enumerate(problem.rooms)
            ),
        )
    problem = with_term(problem, chance, 0.35)
    rows = [random_rule(problem, chance, name, bool(seed % 2))]
    rows += [
        random_rule(problem, chance, chance.choice(NAMES), chance.random() < 0.3)
        for _ in range(chance.randint(0, more))
    ]
    picks = [
        Picks(tuple(sorted(chance.sample(list(problem.meeting), 2))), chance.randint(1, 3))
        for _ in range(2 * (seed % 5 == 0))
    ]
    weights = Weights(
        **vars(problem.weights) | {"rules": chance.choice([1, 1, 2]), "student_clashes": 2}
    )
    return replace(problem, rule_rows=tuple(rows), enrolments=tuple(picks), weights=weights)
