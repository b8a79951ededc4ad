"""The thesis's x and y variables: all of them, or only those that need not be 0."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from operator import and_

from stages.domains import Domains, Kind, Option, never_overlaps_itself
from stages.formulations.bundled import Bundled
from stages.mip.linear import Linear
from stages.problem import Meeting
from stages.problem.scopes import Person
from stages.week import bits

CAUSES = ("end_of_day", "lecturer", "room", "group", "reservation", "meeting", "out_of_reach")


class Unit:
    """A meeting with its variables.

    One whose blocks may run side by side is a unit for each block.
    """

    def __init__(self, kinds: list[Kind]) -> None:
        self.kinds, self.meeting = kinds, kinds[0].meeting
        self.counts = Counter(length for kind in kinds for length in [kind.length] * kind.count)
        self.x: dict[int, int] = {}  # by slot, the bundle over its rooms
        self.y: dict[tuple[int, int], int] = {}  # by slot and length


class Grid(Bundled):
    def __init__(self, domains: Domains, pruned: bool) -> None:
        super().__init__(domains, Linear(), {})
        self.problem = domains.problem
        self.calendar = domains.calendar
        self.pruned = pruned
        self.saved = {cause: {"x": 0, "y": 0} for cause in CAUSES}
        self.units_of: dict[str, list[Unit]] = defaultdict(list)
        self.taken = domains.closed_in(0)  # by reservations too
        self.closed = [0] * self.calendar.slots  # by `unavailable` alone
        for index, room in enumerate(self.problem.rooms):
            for slot in bits(room.unavailable):
                self.closed[slot] |= 1 << index
        for meeting in self.problem.meetings:
            kinds = domains.kinds_of[meeting.id]
            is_one = never_overlaps_itself(self.problem, meeting)
            together = [kinds] if is_one else [[kind] for kind in kinds]
            self.units_of[meeting.id] = [Unit(own) for own in together if own]
        self.units = [unit for units in self.units_of.values() for unit in units]
        for unit in self.units:
            self._add_variables(unit)

    def away(self, persons: list[Person], reserved: bool) -> int:
        """When any of these is away: for reservations, or for any other reason."""
        slots = 0
        for person in persons:
            for why, when in self.domains.absences[person]:
                if (why.part == "reservation") == reserved:
                    slots |= when
        return slots

    def _narrowing(self, meeting: Meeting) -> Iterator[tuple[str, list[int]]]:
        """The rooms left in each slot, after each cause in turn."""
        rooms = [self.domains.fitting(meeting)] * self.calendar.slots
        none = [0] * self.calendar.slots
        lecturers = [("lecturer", id) for id in meeting.lecturers]
        groups = [("group", id) for id in meeting.groups]
        steps = {
            "end_of_day": (0, none),
            "lecturer": (self.away(lecturers, reserved=False), none),
            "room": (0, self.closed),
            "group": (self.away(groups, reserved=False), none),
            "reservation": (self.away(lecturers + groups, reserved=True), self.taken),
            "meeting": (self.domains.away("meeting", meeting.id), self.domains.shut_to(meeting)),
        }
        for cause, (slots, shut) in steps.items():
            rooms = [
                0 if slots >> slot & 1 else here & ~shut[slot] for slot, here in enumerate(rooms)
            ]
            yield cause, rooms

    def _prune(
        self, unit: Unit, rooms: list[int], starts: list[tuple[int, int]]
    ) -> tuple[list[int], list[tuple[int, int]]]:
        def save(cause: str, left: list[int], alive: list[tuple[int, int]]) -> None:
            self.saved[cause]["x"] += sum(map(int.bit_count, rooms)) - sum(map(int.bit_count, left))
            self.saved[cause]["y"] += len(starts) - len(alive)

        for cause, left in self._narrowing(unit.meeting):
            if left != rooms or cause == "end_of_day":
                alive = [
                    (slot, length)
                    for slot, length in starts
                    if self.within_day(slot, length) and reduce(and_, left[slot : slot + length])
                ]
                save(cause, left, alive)
                rooms, starts = left, alive
        reached = [0] * len(rooms)
        for slot, length in starts:
            throughout = reduce(and_, rooms[slot : slot + length])
            for each in range(slot, slot + length):
                reached[each] |= throughout
        save("out_of_reach", reached, starts)
        return reached, starts

    def within_day(self, slot: int, length: int) -> bool:
        return slot % self.calendar.slots_per_day + length <= self.calendar.slots_per_day

    def _add_variables(self, unit: Unit) -> None:
        meeting, slots = unit.meeting, range(self.calendar.slots)
        rooms = [self.domains.fitting(meeting)] * len(slots)
        starts = [(slot, length) for length in sorted(unit.counts) for slot in slots]
        if self.pruned:
            rooms, starts = self._prune(unit, rooms, starts)
        totals = self.domains.slot_costs(meeting)
        one_slot = replace(unit.kinds[0], length=1)
        for slot in slots:
            if rooms[slot]:
                unit.x[slot] = self.linear.variable("x", totals[slot + 1] - totals[slot])
                self.bundles[unit.x[slot]] = Option(one_slot, slot, rooms[slot])
        for slot, length in starts:
            cost = self.domains.early_cost(meeting, slot) + self.domains.move_cost(meeting, slot)
            unit.y[slot, length] = self.linear.variable("y", cost)

    def day(self, day: int, part: int = -1) -> list[int]:
        return list(bits(self.calendar.on(day, part & self.calendar.whole_day)))

    def days(self) -> list[list[int]]:
        """The slots of each day."""
        return [self.day(day) for day in range(len(self.calendar.days))]

    def of(self, role: str, id: str) -> list[Unit]:
        meetings = self.problem.meetings_of.get((role, id), ())
        return [unit for meeting in meetings for unit in self.units_of[meeting.id]]
