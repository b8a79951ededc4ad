"""Synthetic faculties whose timetables are random, but for some habits that are planted in them."""

import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import NamedTuple

from stages.learning.habit import Habit, RoomDays, Types
from stages.problem import Calendar, Group, Lecturer, Meeting, Problem, Room, RuleRow
from stages.timetable import Block, Timetable
from stages.week import span

CALENDAR = Calendar(("Mon", "Tue", "Wed", "Thu", "Fri"), 12)
HABITS = (
    "lunch",
    "free afternoon",
    "evening programme",
    "free day",
    "guest",
    "starts",
    "labs by name",
    "labs by use",
    "room's days",
    "lectures first",
)
COURSES, GROUPS = 5, 4  # of a programme
LIMITS = ("max_slots", "max_span", "max_in_a_row", "max_days")  # are taken as they were


def days(*numbers: int) -> int:
    return sum(CALENDAR.on(day, CALENDAR.whole_day) for day in numbers)


LUNCH = CALENDAR.every_day(span(4, 2))
AFTERNOON = CALENDAR.on(2, span(6, 6))
DAYTIME = CALENDAR.every_day(span(0, 6))


class Faculty(NamedTuple):
    problem: Problem
    timetable: Timetable


def _meetings(programmes: int, chance: random.Random) -> Iterator[Meeting]:
    """Each course has a lecture for all its groups, and a tutorial for each."""
    for programme, course in product(range(programmes), range(COURSES)):
        name = f"C{programme}-{course}"
        groups = tuple(f"{programme}{letter}" for letter in "abcd"[:GROUPS])
        lecturer = f"L{chance.randrange(3 * programmes)}"
        yield Meeting(name, (chance.choice([2, 2, 3]),), name, "P", (lecturer,), groups)
        for group in groups:
            is_guests = (programme, course) == (2, 0)
            assistant = "guest" if is_guests else f"A{chance.randrange(6 * programmes)}"
            yield Meeting(f"{name}-{group}", (2,), name, "V", (assistant,), (group,))


def problem_of(programmes: int, chance: random.Random) -> Problem:
    meetings = tuple(_meetings(programmes, chance))
    numbers = [str(100 + number) for number in range(2 * programmes)]
    labs = [f"Lab {number}" for number in range(1, 1 + programmes // 2)]
    lecturers = sorted({id for meeting in meetings for id in meeting.lecturers})
    groups = sorted({id for meeting in meetings for id in meeting.groups})
    return Problem(
        CALENDAR,
        tuple(map(Room, numbers + labs)),
        meetings,
        tuple(map(Lecturer, lecturers)),
        tuple(Group(id, programme=id[:-1]) for id in groups),
    )


def _shut(meeting: Meeting, planted: set[str]) -> int:
    programme = meeting.groups[0][:-1]
    whose = {
        "lunch": LUNCH,
        "free afternoon": AFTERNOON,
        "evening programme": DAYTIME * (programme == "0"),
        "free day": days(4) * (programme == "1"),
        "guest": days(0, 1, 2, 4) * ("guest" in meeting.lecturers),
    }
    shut = 0
    for name in planted & whose.keys():
        shut |= whose[name]
    return shut


def _rooms_for(problem: Problem, meeting: Meeting, planted: set[str]) -> list[str]:
    rooms = list(problem.room)
    if "labs by name" in planted:
        needs_one = meeting.type == "V" and meeting.course.endswith("-1")
        rooms = [id for id in rooms if id.startswith("Lab") == needs_one]
    if "labs by use" in planted:
        needs_it = meeting.type == "V" and meeting.course in ("C1-2", "C2-2", "C3-2")
        rooms = ["100"] if needs_it else [id for id in rooms if id != "100"]
    return rooms


class _Placing:
    def __init__(self, problem: Problem, planted: set[str], chance: random.Random) -> None:
        self.problem, self.planted, self.chance = problem, planted, chance
        self.busy: dict[tuple[str, str], int] = defaultdict(int)
        if "room's days" in planted:
            self.busy["room", "101"] = days(2, 3, 4)
        self.lecture_ends: dict[str, int] = {}

    def _starts(self, meeting: Meeting) -> list[int]:
        [length], width = meeting.blocks, CALENDAR.slots_per_day
        starts = [at for at in range(CALENDAR.slots) if at % width + length <= width]
        if "starts" in self.planted and length == 2:
            starts = [at for at in starts if at % 2 == 0]
        if "lectures first" in self.planted:
            first = self.lecture_ends.get(meeting.course, 0)
            last = CALENDAR.slots if first else 3 * width
            starts = [at for at in starts if first <= at < last]
        return self.chance.sample(starts, len(starts))

    def place(self, meeting: Meeting) -> Block | None:
        people = [("lecturer", *meeting.lecturers), *(("group", id) for id in meeting.groups)]
        away = _shut(meeting, self.planted)
        for person in people:
            away |= self.busy[person]
        rooms, [length] = _rooms_for(self.problem, meeting, self.planted), meeting.blocks
        for start in self._starts(meeting):
            slots = span(start, length)
            free = [] if slots & away else [id for id in rooms if not self.busy["room", id] & slots]
            if free:
                # A room that is lent for two days is made the most of.
                is_lent = "room's days" in self.planted and "101" in free
                room = "101" if is_lent else self.chance.choice(free)
                for who in (*people, ("room", room)):
                    self.busy[who] |= slots
                self.lecture_ends.setdefault(meeting.course, start + length)
                return Block(meeting.id, *divmod(start, CALENDAR.slots_per_day), length, room)
        return None


def faculty(seed: int, planted: Iterable[str] = (), programmes: int = 12) -> Faculty:
    """It has 25 blocks for each programme, and no rule of its own."""
    chance = random.Random(seed)
    while True:
        problem = problem_of(programmes, chance)
        placing = _Placing(problem, set(planted), chance)
        lectures_first = sorted(problem.meetings, key=lambda meeting: meeting.type)
        blocks = [block for meeting in lectures_first if (block := placing.place(meeting))]
        if len(blocks) == len(problem.meetings):
            return Faculty(problem, Timetable(tuple(blocks)))


def _avoids(when: int, whose: Callable[[RuleRow], bool]) -> Callable[[RuleRow], bool]:
    """The row is about most of those times, and about little else that was open."""

    def matches(row: RuleRow) -> bool:
        if row.name != "avoid" or not whose(row):
            return False
        return 2 * (row.when & when).bit_count() >= max(when.bit_count(), row.when.bit_count())

    return matches


def _of_everyone(row: RuleRow) -> bool:
    return not row.groups and not row.lecturers


def _of_programme(name: str) -> Callable[[RuleRow], bool]:
    return lambda row: bool(row.groups) and all(id[:-1] == name for id in row.groups)


_ROWS: dict[str, Callable[[RuleRow], bool]] = {
    "lunch": _avoids(LUNCH, _of_everyone),
    "free afternoon": _avoids(AFTERNOON, _of_everyone),
    "evening programme": _avoids(DAYTIME, _of_programme("0")),
    "free day": _avoids(days(4), _of_programme("1")),
    "guest": _avoids(days(0, 1, 2, 4), lambda row: row.lecturers == ("guest",)),
    "starts": lambda row: row.name == "starts_in" and not row.when & CALENDAR.every_day(0xAAA),
    "labs by name": lambda row: row.name == "in_rooms" and all("Lab" in id for id in row.rooms),
    "labs by use": lambda row: row.name == "in_rooms" and row.rooms == ("100",),
    "lectures first": lambda row: (row.name, row.tag) == ("type_order", "P;V"),
}


def name_of(habit: Habit) -> str:
    """Which of `HABITS` it is, or `limit`, `types`, `other rooms`, or else `unknown`."""
    row = habit.addition
    if isinstance(row, RoomDays):
        return "room's days" if row == ("101", days(0, 1)) else "unknown"
    if isinstance(row, Types):
        return "types" if row == (("P",), ("V",)) else "unknown"
    if not isinstance(row, RuleRow) or row.name in LIMITS:
        return "limit"
    if name := next((name for name, matches in _ROWS.items() if matches(row)), ""):
        return name
    return "other rooms" if row.name == "in_rooms" and "102" in row.rooms else "unknown"


def scored(habits: list[Habit], planted: Iterable[str]) -> tuple[set[str], list[Habit]]:
    """The planted habits that were learned, and the learned ones that were not planted."""
    true = {*planted, "limit", "types"}
    if true & {"labs by name", "labs by use"}:
        true.add("other rooms")
    names = list(map(name_of, habits))
    false = [habit for habit, name in zip(habits, names, strict=True) if name not in true]
    return set(planted).intersection(names), false
