"""The thesis's x and y variables: all of them, or only those that need not be 0."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from operator import and_

from stages.domains import Domains, Kind, Option, never_overlaps_itself
from stages.formulations.bundled import Bundled
from stages.formulations.reductions import CAUSES
from stages.mip.linear import Linear
from stages.problem import Meeting
from stages.problem.scopes import Person
from stages.week import bits

Starts = list[tuple[int, int]]  # each a slot and a length


def _throughout(rooms: list[int], starts: Starts) -> dict[int, list[int]]:
    """By length and start, the rooms that are there in all of a block's slots."""
    found = {length: list(rooms) for length in {length for _, length in starts}}
    for length, own in found.items():
        for later in range(1, length):
            own[:-later] = map(and_, own, rooms[later:])
    return found


def _with_a_room(rooms: list[int], starts: Starts) -> Starts:
    open_to = _throughout(rooms, starts)
    return [start for start in starts if open_to[start[1]][start[0]]]


class Unit:
    """A meeting with its variables.

    One whose blocks may run side by side is a unit for each block.
    """

    def __init__(self, kinds: list[Kind], fitting: int) -> None:
        self.kinds, self.meeting = kinds, kinds[0].meeting
        self.counts = Counter(length for kind in kinds for length in [kind.length] * kind.count)
        self.fitting = fitting
        self.rooms: list[int] = []  # by slot, those that have an x
        self.x: dict[int, int] = {}  # by slot, the bundle over its rooms
        self.y: dict[tuple[int, int], int] = {}  # by slot and length


class Grid(Bundled):
    def __init__(self, domains: Domains, causes: Collection[str], compact: Collection[str]) -> None:
        """It is pruned for the `causes`. The rules in `compact` get rows without pairs."""
        super().__init__(domains, Linear(), {})
        self.problem = domains.problem
        self.calendar = domains.calendar
        self.causes, self.compact = causes, compact
        self.saved = {cause: {"x": 0, "y": 0} for cause in CAUSES}
        self.units_of: dict[str, list[Unit]] = defaultdict(list)
        self._days: dict[tuple[int, int], list[int]] = {}
        self.closed = self._shut((room.unavailable, [room.id]) for room in self.problem.rooms)
        self.reserved = self._shut((row.when, row.rooms) for row in self.problem.reservations)
        for meeting in self.problem.meetings:
            kinds = domains.kinds_of[meeting.id]
            is_one = never_overlaps_itself(self.problem, meeting)
            together = [kinds] if is_one else [[kind] for kind in kinds]
            self.units_of[meeting.id] = [
                Unit(own, domains.fitting(meeting)) for own in together if own
            ]
        self.units = [unit for units in self.units_of.values() for unit in units]
        for unit in self.units:
            self._add_variables(unit)

    def _shut(self, closures: Iterable[tuple[int, Iterable[str]]]) -> list[int]:
        """For each slot, the rooms that these take, so that each cause has only its own."""
        shut = [0] * self.calendar.slots
        for when, ids in closures:
            rooms = self.domains.room_set(ids)
            for slot in bits(when):
                shut[slot] |= rooms
        return shut

    def away(self, persons: list[Person], reserved: bool) -> int:
        """When any of these is away: for reservations, or for any other reason."""
        slots = 0
        for person in persons:
            for why, when in self.domains.absences[person]:
                if (why.part == "reservation") == reserved:
                    slots |= when
        return slots

    def _obstacles(self, meeting: Meeting) -> dict[str, tuple[int, list[int]]]:
        """For each cause, the slots that it takes from the meeting, and the rooms in each slot."""
        none = [0] * self.calendar.slots
        lecturers = [("lecturer", id) for id in meeting.lecturers]
        groups = [("group", id) for id in meeting.groups]
        bans = [
            (row.when, row.rooms) for row in self.problem.forbidden if row.meeting == meeting.id
        ]
        return {
            "lecturer": (self.away(lecturers, reserved=False), none),
            "room": (0, self.closed),
            "group": (self.away(groups, reserved=False), none),
            "reservation": (self.away(lecturers + groups, reserved=True), self.reserved),
            "meeting": (self.domains.away("meeting", meeting.id), self._shut(bans)),
        }

    def _narrowing(
        self, meeting: Meeting, rooms: list[int], starts: Starts, causes: Collection[str]
    ) -> Iterator[tuple[str, list[int], Starts]]:
        """The rooms left in each slot, and the starts left, after each of these causes in turn."""
        if "end_of_day" in causes:
            starts = [start for start in starts if self.within_day(*start) and rooms[start[0]]]
            yield "end_of_day", rooms, starts
        for cause, (slots, shut) in self._obstacles(meeting).items():
            if cause in causes and (slots or any(shut)):
                left = [
                    0 if slots >> slot & 1 else here & ~shut[slot]
                    for slot, here in enumerate(rooms)
                ]
                if left != rooms:
                    rooms, starts = left, _with_a_room(left, starts)
                    yield cause, rooms, starts

    def _out_of_reach(self, rooms: list[int], starts: Starts) -> list[int]:
        """The rooms in each slot that are open, but that no block from these starts can use."""
        unused = list(rooms)
        open_to = _throughout(rooms, starts)
        for slot, length in starts:
            others = ~open_to[length][slot]
            for each in range(slot, slot + length):
                unused[each] &= others
        return unused

    def _prune(self, unit: Unit, rooms: list[int], starts: Starts) -> tuple[list[int], Starts]:
        def save(cause: str, left: list[int], alive: Starts) -> None:
            self.saved[cause]["x"] += sum(map(int.bit_count, rooms)) - sum(map(int.bit_count, left))
            self.saved[cause]["y"] += len(starts) - len(alive)

        for cause, left, alive in self._narrowing(unit.meeting, rooms, starts, self.causes):
            save(cause, left, alive)
            rooms, starts = left, alive
        if "out_of_reach" in self.causes:
            # The other causes say what is in reach, even where their own variables stay.
            left, alive = rooms, starts
            if others := set(CAUSES).difference(self.causes):
                steps = [("", rooms, starts), *self._narrowing(unit.meeting, rooms, starts, others)]
                _, left, alive = steps[-1]
            unused = self._out_of_reach(left, alive)
            left = [here & ~gone for here, gone in zip(rooms, unused, strict=True)]
            save("out_of_reach", left, starts)
            rooms = left
        return rooms, starts

    def within_day(self, slot: int, length: int) -> bool:
        return slot % self.calendar.slots_per_day + length <= self.calendar.slots_per_day

    def _add_variables(self, unit: Unit) -> None:
        meeting, slots = unit.meeting, range(self.calendar.slots)
        rooms = [unit.fitting] * len(slots)
        starts = [(slot, length) for length in sorted(unit.counts) for slot in slots]
        if self.causes:
            rooms, starts = self._prune(unit, rooms, starts)
        unit.rooms = rooms
        totals = self.domains.slot_costs(meeting)
        one_slot = replace(unit.kinds[0], length=1)
        for slot in slots:
            if rooms[slot]:
                unit.x[slot] = self.linear.variable("x", totals[slot + 1] - totals[slot])
                self.bundles[unit.x[slot]] = Option(one_slot, slot, rooms[slot])
        early = [self.domains.early_cost(meeting, slot) for slot in self.day(0)]
        for slot, length in starts:
            cost = early[slot % len(early)] + self.domains.move_cost(meeting, slot)
            unit.y[slot, length] = self.linear.variable("y", cost)

    def day(self, day: int, part: int = -1) -> list[int]:
        if (day, part) not in self._days:
            mask = self.calendar.on(day, part & self.calendar.whole_day)
            self._days[day, part] = list(bits(mask))
        return self._days[day, part]

    def days(self) -> list[list[int]]:
        """The slots of each day."""
        return [self.day(day) for day in range(len(self.calendar.days))]

    def of(self, role: str, id: str) -> list[Unit]:
        meetings = self.problem.meetings_of.get((role, id), ())
        return [unit for meeting in meetings for unit in self.units_of[meeting.id]]
