"""Seeded tiny problems in which counting the rooms is often not enough."""

import random

from stages.problem import Lecturer, Meeting, Preference, Problem, Room, Weights
from stages.week import Calendar, span

SLOTS = 4


def pinched_problem(seed, weight=1):
    """A long block may use any room, and short ones that want to be beside it need one each."""
    chance = random.Random(seed)
    rooms = [Room("A"), Room("B")]
    if chance.random() < 0.4:
        rooms.append(Room("C", cost=chance.randint(1, 3)))
    length = chance.choice([2, 2, 3])
    first = chance.randint(0, SLOTS - length)
    wishes = [("long", length, (), span(first, length))]
    wishes += [("a", 1, ("A",), 1 << first), ("b", 1, ("B",), 1 << first + length - 1)]
    if chance.random() < 0.5:
        wishes.append(("c", 1, (chance.choice("AB"),), 1 << chance.randrange(SLOTS)))
    meetings, preferences = [], []
    for id, slots, own_rooms, liked in wishes:
        others = span(0, SLOTS) & ~liked
        away = others if chance.random() < 0.3 else 0
        meetings.append(Meeting(id, (slots,), lecturers=(id,), rooms=own_rooms, unavailable=away))
        preferences.append(Preference("lecturer", id, others, chance.randint(1, 9)))
    return Problem(
        Calendar(("Mon",), SLOTS),
        tuple(rooms),
        tuple(meetings),
        lecturers=tuple(Lecturer(meeting.id) for meeting in meetings),
        preferences=tuple(preferences),
        weights=Weights.only(preference=weight, room_cost=weight),
    )
