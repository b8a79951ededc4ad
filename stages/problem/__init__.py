"""The one frozen problem that every format is read into. Times are week masks (see `stages.week`)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from stages.week import Calendar, english_weekday

FRIDAY = 4


@dataclass(frozen=True)
class Room:
    id: str
    capacity: int | None = None
    location: str = ""
    features: frozenset[str] = frozenset()
    cost: int = 0
    unavailable: int = 0


@dataclass(frozen=True)
class Lecturer:
    id: str
    name: str = ""
    commuter: bool = False
    unavailable: int = 0
    max_slots: int | None = None
    priority: int = 1


@dataclass(frozen=True)
class Group:
    id: str
    size: int = 0
    programme: str = ""
    afternoon: bool = False
    one_part_of_day: bool = False
    unavailable: int = 0
    max_slots: int | None = None
    priority: int = 1
    part_of: str = ""  # for a subgroup, the user's group that sections cut


@dataclass(frozen=True)
class Meeting:
    id: str
    blocks: tuple[int, ...]
    course: str = ""
    type: str = "lecture"
    lecturers: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    size: int = 0
    location: str = ""
    features: frozenset[str] = frozenset()
    rooms: tuple[str, ...] = ()
    unavailable: int = 0
    same_day: bool = False
    min_days: int = 0
    priority: int = 1


@dataclass(frozen=True)
class Preference:
    role: str  # lecturer, group or room
    id: str
    when: int
    penalty: int


@dataclass(frozen=True)
class Reservation:
    when: int
    name: str = ""
    rooms: tuple[str, ...] = ()
    lecturers: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()


@dataclass(frozen=True)
class Fixed:
    meeting: str
    day: int
    start: int
    length: int
    room: str = ""


@dataclass(frozen=True)
class Forbidden:
    meeting: str
    when: int
    rooms: tuple[str, ...] = ()


class Window(NamedTuple):
    at_most: int
    in_any: int


@dataclass(frozen=True)
class Rules:
    lecturer_max_slots: int | None = None
    lecturer_max_lecture_slots: int | None = None
    lecturer_max_tutorial_slots: int | None = None
    lecturer_window: Window | None = None
    group_max_slots: int | None = None
    travel_slots: int = 0


@dataclass(frozen=True)
class Weights:
    room_cost: int = 1
    split_day: int = 2
    afternoon: int = 4
    friday_afternoon: int = 2
    overload: int = 5
    preference: int = 1
    gaps: int = 1
    lunch: int = 2
    missing_seats: int = 0
    few_days: int = 0
    isolated: int = 0
    room_changes: int = 0

    @classmethod
    def only(cls, **weights: int) -> "Weights":
        return cls(**{term.name: 0 for term in fields(cls)} | weights)


@dataclass(frozen=True)
class Term:
    first_day: date
    last_day: date
    timezone: str
    weekdays: tuple[int, ...]  # of each calendar day, Monday being 0
    holidays: frozenset[date] = frozenset()


class Requirement(NamedTuple):
    """One hard rule as it bears on one thing: the unit in which conflicts are explained."""

    rule: str
    part: str
    subject: str | Reservation | Fixed | Forbidden


@dataclass(frozen=True)
class Problem:
    calendar: Calendar
    rooms: tuple[Room, ...]
    meetings: tuple[Meeting, ...]
    lecturers: tuple[Lecturer, ...] = ()
    groups: tuple[Group, ...] = ()
    preferences: tuple[Preference, ...] = ()
    reservations: tuple[Reservation, ...] = ()
    fixed: tuple[Fixed, ...] = ()
    forbidden: tuple[Forbidden, ...] = ()
    rules: Rules = Rules()
    weights: Weights = Weights()
    term: Term | None = None
    name: str = field(default="", compare=False)
    waived: frozenset[Requirement] = frozenset()  # set aside while a conflict is narrowed down

    def holds(self, rule: str, part: str, subject: Any) -> bool:
        return not self.waived or (rule, part, subject) not in self.waived

    @cached_property
    def room(self) -> dict[str, Room]:
        return {room.id: room for room in self.rooms}

    @cached_property
    def lecturer(self) -> dict[str, Lecturer]:
        return {lecturer.id: lecturer for lecturer in self.lecturers}

    @cached_property
    def group(self) -> dict[str, Group]:
        return {group.id: group for group in self.groups}

    @cached_property
    def meeting(self) -> dict[str, Meeting]:
        return {meeting.id: meeting for meeting in self.meetings}

    @cached_property
    def meetings_of(self) -> dict[tuple[str, str], list[Meeting]]:
        """The meetings of each ("lecturer", id) and ("group", id) that has any."""
        found: dict[tuple[str, str], list[Meeting]] = {}
        for meeting in self.meetings:
            for person in people(meeting):
                found.setdefault(person, []).append(meeting)
        return found

    @cached_property
    def block_count(self) -> int:
        return sum(len(meeting.blocks) for meeting in self.meetings)

    @cached_property
    def friday(self) -> int | None:
        """The day that is a Friday, if any is. Where the weekdays are unknown, the fifth."""
        weekdays = list(self.term.weekdays) if self.term else [english_weekday(day) for day in self.calendar.days]
        return FRIDAY if None in weekdays else weekdays.index(FRIDAY) if FRIDAY in weekdays else None

    @cached_property
    def cost_step(self) -> int:
        """Every timetable's cost is a multiple of this."""
        weights = vars(self.weights) | {
            "room_cost": self.weights.room_cost * math.gcd(*(room.cost for room in self.rooms)),
            "preference": self.weights.preference * math.gcd(*(row.penalty for row in self.preferences)),
        }
        return math.gcd(*weights.values()) or 1

    def own_ids(self, ids: Iterable[str]) -> tuple[str, ...]:
        """The ids without repeats, each subgroup followed by the user's group that it was cut from."""
        known = (name for id in ids for name in (id, self.group[id].part_of if id in self.group else ""))
        return tuple(dict.fromkeys(filter(None, known)))

    def with_weights(self, weights: Weights) -> "Problem":
        """The same rules under other costs. Seats that were only a cost do not turn into a rule."""
        soft_seats = self.weights.missing_seats and not weights.missing_seats
        rooms = tuple(replace(room, capacity=None) for room in self.rooms) if soft_seats else self.rooms
        return replace(self, rooms=rooms, weights=weights)

    def without_costs(self) -> "Problem":
        return self.with_weights(Weights.only())

    def with_meetings(self, ids: Iterable[str]) -> "Problem":
        """The problem of these meetings and their people alone."""
        keep = set(ids)
        meetings = tuple(meeting for meeting in self.meetings if meeting.id in keep)
        present = {person for meeting in meetings for person in people(meeting)}
        return replace(
            self,
            meetings=meetings,
            lecturers=tuple(lecturer for lecturer in self.lecturers if ("lecturer", lecturer.id) in present),
            groups=tuple(group for group in self.groups if ("group", group.id) in present),
            preferences=tuple(p for p in self.preferences if p.role == "room" or (p.role, p.id) in present),
            fixed=tuple(fixed for fixed in self.fixed if fixed.meeting in keep),
            forbidden=tuple(row for row in self.forbidden if row.meeting in keep),
        )


def people(meeting: Meeting) -> list[tuple[str, str]]:
    return [("lecturer", id) for id in meeting.lecturers] + [("group", id) for id in meeting.groups]
