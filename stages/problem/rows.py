"""The rows of the tables and the sections of the config.

Times are masks of slots (see `stages.week`). `weeks` is a mask too, in which bit 0 is week 1, and 0
is every week.
"""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from itertools import product
from typing import NamedTuple

from stages.messages import NOWHERE, Place

EVERYONE = "*"


@dataclass(frozen=True)
class Room:
    id: str
    capacity: int | None = None
    location: str = ""
    features: frozenset[str] = frozenset()
    cost: int = 0
    unavailable: int = 0
    made_of: tuple[str, ...] = ()

    @property
    def parts(self) -> tuple[str, ...]:
        """The plain rooms that a block in this one takes."""
        return self.made_of or (self.id,)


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
    """A course as it is taught to some groups by some lecturers, in weekly blocks of these
    lengths.
    """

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
    weeks: int = 0
    tags: tuple[str, ...] = ()
    no_room: bool = False
    room_optional: bool = False
    section_of: str = field(default="", compare=False)
    # The slots at which it started in the timetable to be like. None if it was not in that one.
    earlier_starts: int | None = None
    # Besides its sure lecturers, it has one out of each of these.
    one_of: tuple[tuple[str, ...], ...] = ()
    chosen: tuple[str, ...] = ()  # those among its `lecturers` that have been chosen
    week_choices: tuple[int, ...] = ()  # its `weeks` are one of these
    limit: int | None = None  # the most students, where Urnik puts them into it
    counts_as: str = ""  # lecture or tutorial, where the config's `types` says so of its type

    @property
    def load_type(self) -> str:
        """Its type to the limits on a lecturer's lectures and tutorials."""
        return self.counts_as or self.type

    @property
    def is_open(self) -> bool:
        return bool(self.one_of or self.week_choices)

    @property
    def sure_lecturers(self) -> tuple[str, ...]:
        return tuple(id for id in self.lecturers if id not in self.chosen)

    @property
    def candidates(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(id for some in self.one_of for id in some))

    def teams(self) -> list[tuple[str, ...]]:
        """Every way to choose its lecturers. Nobody is taken twice."""
        sure, found = set(self.sure_lecturers), {}
        for team in product(*self.one_of):
            if len(set(team) - sure) == len(team):
                found[frozenset(team)] = team
        return list(found.values())


@dataclass(frozen=True)
class Preference:
    role: str  # lecturer, group or room
    id: str
    when: int
    penalty: int


@dataclass(frozen=True)
class Reluctance:
    """A preference about a meeting: what each slot of it costs if this lecturer teaches it."""

    lecturer: str
    meeting: str  # it stands for its sections too
    penalty: int


@dataclass(frozen=True)
class Reservation:
    when: int
    name: str = ""
    rooms: tuple[str, ...] = ()
    lecturers: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    weeks: int = 0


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


@dataclass(frozen=True)
class RuleRow:
    """A row of the rules table. Without a `penalty` it is hard."""

    name: str
    meetings: tuple[str, ...] = ()
    lecturers: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    tag: str = ""
    value: int = 1
    when: int | None = None
    rooms: tuple[str, ...] = ()
    penalty: int | None = None
    place: Place = field(default=NOWHERE, compare=False)  # where the user wrote it

    @property
    def hard(self) -> bool:
        return self.penalty is None


@dataclass(frozen=True)
class Waiver:
    """An exception to a hard rule, which someone has decided on."""

    rule: str
    id: str  # a lecturer or group for a rule on people, and else a meeting
    other: str = ""  # for `room_fits` the room, and for `availability` whose times
    value: int | None = None
    role: str = ""  # says who is meant, where a lecturer, a group and a room share an id
    reason: str = field(default="", compare=False, repr=False)  # never published
    place: Place = field(default=NOWHERE, compare=False)


class Picks(NamedTuple):
    """The students who have enrolled in just these meetings."""

    meetings: tuple[str, ...]
    students: int


class Student(NamedTuple):
    """`picks` are meetings, or the ids that meetings in sections had before they were cut."""

    id: str
    picks: tuple[str, ...] = ()
    group: str = ""
    name: str = ""


@dataclass(frozen=True)
class Choices:
    """What a timetable has made of all that its problem leaves open."""

    lecturers: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by meeting
    weeks: Mapping[str, int] = field(default_factory=dict)  # likewise
    # With the subgroups, by student.
    sections: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


class Window(NamedTuple):
    at_most: int
    in_any: int


@dataclass(frozen=True)
class Rules:
    """The config's section `rules`: the limits that the built-in rules go by."""

    lecturer_max_slots: int | None = None
    lecturer_max_lecture_slots: int | None = None
    lecturer_max_tutorial_slots: int | None = None
    lecturer_window: Window | None = None
    group_max_slots: int | None = None
    travel_slots: int = 0
    one_location: bool = True
    blank_is_a_location: bool = True  # or else rules on locations pass rooms without one by


@dataclass(frozen=True)
class Weights:
    """What one unit of each cost term costs."""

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
    rules: int = 1
    student_clashes: int = 10
    moves: int = 2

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
    # Dates that are taught as another of the calendar's days.
    follows: tuple[tuple[date, int], ...] = ()


@dataclass(frozen=True)
class Booking:
    """Takes all that it names on some dates: an event, a room's closure or an absence."""

    name: str
    dates: tuple[date, ...]
    begins: int = 0  # minutes after midnight
    ends: int = 24 * 60
    rooms: tuple[str, ...] = ()
    lecturers: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    public: bool = False  # whether students see its name


@dataclass(frozen=True)
class Alteration:
    """A row of the exceptions table, which changes one lesson. Times are minutes after midnight."""

    meeting: str
    date: date
    start: int | None = None
    cancelled: bool = False
    new_date: "datetime.date | None" = None
    new_start: int | None = None
    new_room: str = ""
    new_lecturers: tuple[str, ...] = ()
    note: str = ""
    # Where the user wrote it, and their own columns beside it.
    place: Place = field(default=NOWHERE, compare=False)
    others: tuple[tuple[str, str], ...] = field(default=(), compare=False)


class Requirement(NamedTuple):
    """One hard rule as it bears on one thing: the unit in which conflicts are explained."""

    rule: str
    part: str
    subject: str | Reservation | Fixed | Forbidden | RuleRow


def people(meeting: Meeting | Reservation) -> list[tuple[str, str]]:
    """Its lecturers and groups, each with its role."""
    return [("lecturer", id) for id in meeting.lecturers] + [("group", id) for id in meeting.groups]


def weeks_meet(one: int, other: int) -> bool:
    """Whether two masks of weeks share a week."""
    return not one or not other or bool(one & other)
