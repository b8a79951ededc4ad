"""The start variables of a model, sorted the ways that its rules need them."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field

from stages.domains import never_overlaps_itself, once_a_day
from stages.mip.linear import Linear, Terms, total
from stages.problem import Attendance, Meeting, Problem
from stages.problem.scopes import Scope
from stages.week import span


@dataclass(slots=True, eq=False)
class Choice:
    """A start variable, as the rules see it."""

    column: int
    meeting: Meeting
    day: int
    start: int
    length: int
    location: str | None  # None where rules on locations pass it by
    room: str | None = None  # where it has just one
    end: int = field(init=False)
    mask: int = field(init=False)

    def __post_init__(self) -> None:
        self.end = self.start + self.length
        self.mask = span(self.start, self.length)

    @property
    def moment(self) -> tuple[int, int]:
        return self.day, self.start

    @property
    def time(self) -> tuple[int, int, int]:
        return self.day, self.start, self.length


def ones(choices: Iterable[Choice], factor: float = 1) -> Terms:
    """Terms that count the choices that are taken."""
    return [(choice.column, factor) for choice in choices]


def lengths(choices: Iterable[Choice]) -> Terms:
    """Terms that count the taught slots."""
    return [(choice.column, choice.length) for choice in choices]


def slots_within(choices: Iterable[Choice], day_mask: int) -> Terms:
    """Terms that count the taught slots among some."""
    return [
        (choice.column, slots.bit_count())
        for choice in choices
        if (slots := choice.mask & day_mask)
    ]


def by_slot(choices: Iterable[Choice]) -> dict[int, list[Choice]]:
    found = defaultdict(list)
    for choice in choices:
        for slot in range(choice.start, choice.end):
            found[slot].append(choice)
    return found


def by_location(choices: Iterable[Choice]) -> dict[str, list[Choice]]:
    found = defaultdict(list)
    for choice in choices:
        if choice.location is not None:
            found[choice.location].append(choice)
    return found


class Frame:
    """What the function of each rule and cost term gets: the model, and its start variables by
    meeting and day.
    """

    def __init__(
        self,
        problem: Problem,
        linear: Linear,
        choices: list[Choice],
        held: frozenset[str] = frozenset(),
    ):
        """`held` are meetings that cannot move: people with no other meeting need no rows."""
        self.problem = problem
        self.linear = linear
        self.held = held
        self.tight = False  # with rows that only serve to raise the LP's bound
        self.cliques = True  # or else the overlap rows are each person's own
        self.days = range(len(problem.calendar.days))
        self.of_meeting: dict[tuple[str, int], list[Choice]] = defaultdict(list)
        for choice in choices:
            self.of_meeting[choice.meeting.id, choice.day].append(choice)
        meetings = (own[0].meeting for own in self.of_meeting.values())
        self._once_a_day = {meeting.id for meeting in meetings if once_a_day(problem, meeting)}
        self._present: dict[tuple[str, int, int], dict[str, int]] = {}

    def of_meetings(self, meetings: Iterable[Meeting], day: int) -> list[Choice]:
        choices = []
        for meeting in meetings:
            choices += self.of_meeting[meeting.id, day]
        return choices

    def days_of(self, role: str) -> Iterator[tuple[Attendance, int, list[Choice]]]:
        """Each day of each distinct week of each lecturer or group, with all that could be taught
        on it.
        """
        for who in self.problem.attendances:
            if who.role == role and not all(meeting.id in self.held for meeting in who.meetings):
                self.linear.owner = (role, who.id)
                for day in self.days:
                    if choices := self.of_meetings(who.meetings, day):
                        yield who, day, choices
        self.linear.owner = None

    def exclusive(self, choices: Iterable[Choice]) -> list[list[Choice]]:
        """One day's choices, covered by sets of which at most one member can be taken."""
        sets: dict[Hashable, list[Choice]] = defaultdict(list)
        for choice in choices:
            if choice.meeting.id in self._once_a_day:
                sets[choice.meeting.id].append(choice)
            elif never_overlaps_itself(self.problem, choice.meeting):
                for slot in range(choice.start, choice.end):
                    sets[choice.meeting.id, slot].append(choice)
            else:
                sets[choice.column].append(choice)
        return list(sets.values())

    def at_most_one(self, choices: list[Choice]) -> bool:
        """Whether no two of one day's choices can be taken together."""
        is_one_meeting = choices[0].meeting.id == choices[-1].meeting.id
        return is_one_meeting and len(self.exclusive(choices)) == 1

    def implies(self, family: str, choices: Iterable[Choice], flag: int) -> None:
        """The flag is 1 if any of one day's choices is taken."""
        for some in self.exclusive(choices):
            self.linear.at_most(family, [*ones(some), (flag, -1)], 0)

    def most_slots(self, choices: Iterable[Choice]) -> int:
        """An upper limit on the slots that one day's choices can fill."""
        longest: dict[str, int] = defaultdict(int)
        for choice in choices:
            meeting = choice.meeting
            slots = choice.length if meeting.id in self._once_a_day else sum(meeting.blocks)
            if slots > longest[meeting.id]:
                longest[meeting.id] = slots
        return sum(longest.values())

    def windows(self, scope: Scope, choices: list[Choice]) -> Iterator[int]:
        """Each stretch of a day in which a limit on slots counts, as a mask. There is none if one
        day's choices cannot exceed it.
        """
        slots = self.problem.calendar.slots_per_day
        if self.most_slots(choices) > scope.value:
            width = min(scope.window, slots)
            yield from (span(first, width) for first in range(slots - width + 1))

    def sites(self, choices: list[Choice]) -> dict[str, list[Choice]]:
        """A group's choices of a day, in sets of which only one can be used."""
        if self.problem.rules.one_location:
            places = by_location(choices)
            if sum(map(len, places.values())) == len(choices):  # each has a location
                return places
        return {"": choices}

    def present(self, group: Attendance, day: int, choices: list[Choice]) -> dict[str, int]:
        """For each site, a variable that is 1 if the group is taught there that day; at most one
        is.
        """
        if (key := (group.id, group.weeks, day)) not in self._present:
            places = self.sites(choices)
            several = len(places) > 1
            flags = {place: self.linear.variable("present", integer=several) for place in places}
            for place, there in places.items():
                self.implies("present", there, flags[place])
            if several:
                self.linear.at_most("one_location", total(flags.values()), 1)
            self._present[key] = flags
        return self._present[key]
