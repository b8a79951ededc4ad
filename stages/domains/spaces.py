"""The rooms: which fit a meeting, when they are shut to it, and which stand in each other's way."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, reduce
from operator import and_, or_

from stages.problem import Meeting, Problem, Requirement, Reservation, Room, people, weeks_meet
from stages.problem.needs import MEETS, Need, needs
from stages.week import bits, span

# The place of blocks without a room. It comes last, and holds any number of them.
NOWHERE = Room("")
Absence = tuple[Requirement, int]  # some slots, after the requirement that takes them


def weeks_of(requirement: Requirement) -> int:
    """The weeks in which it holds. Only a reservation can hold in just some."""
    return requirement.subject.weeks if isinstance(requirement.subject, Reservation) else 0


class Spaces:
    """The rooms of a problem as bits, in the order of its table.

    A plain room is one that is not made of others.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.calendar = problem, problem.calendar
        self.rooms = (*problem.rooms, NOWHERE)
        self.room_index = {room.id: index for index, room in enumerate(self.rooms)}
        self.nowhere = 1 << len(problem.rooms)
        self.locations: dict[str | None, int] = defaultdict(int)
        for index, room in enumerate(self.rooms):
            self.locations[problem.location_of(room.id)] |= 1 << index
        self.several_locations = len(self.locations) > 2
        self.joined = self.room_set(room.id for room in problem.rooms if room.made_of)
        # For each room, the plain rooms that a block in it keeps others out of.
        self.takes = [
            self.room_set(id for id in room.parts if id and problem.holds("no_overlap", "room", id))
            for room in self.rooms
        ]
        self.shareable = sum(1 << index for index, parts in enumerate(self.takes) if not parts)
        self._suitable: dict[Need, int] = {}  # the rooms that meet each need
        self.absences: dict[tuple[str, str], list[Absence]] = defaultdict(list)  # by role and id
        for who, why, when in self._all_absences():
            if when and problem.holds(*why):
                self.absences[who].append((why, when))
        # Each has the rooms that are shut in each slot. Meetings that are alike in this share one.
        self.shut_masks = [self.closed_in(0)]
        self._mask_numbers: dict[str, int] = {}
        self._add_shut_masks()

    def room_set(self, ids: Iterable[str]) -> int:
        return sum({1 << self.room_index[id] for id in ids})

    def room_ids(self, rooms: int) -> list[str]:
        return [self.rooms[index].id for index in bits(rooms & ~self.nowhere)]

    def footprint(self, rooms: int) -> int:
        """The plain rooms that a block in one of these could keep others out of."""
        found = rooms & ~self.joined & ~self.shareable
        for room in bits(rooms & self.joined):
            found |= self.takes[room]
        return found

    def touching(self, plain: int) -> int:
        """These plain rooms, and those made of any of them."""
        parts = {room: self.room_set(self.rooms[room].made_of) for room in bits(self.joined)}
        return plain | sum(1 << room for room in parts if parts[room] & plain)

    def _all_absences(self) -> Iterator[tuple[tuple[str, str], Requirement, int]]:
        """Who or what cannot be used, by which requirement, and when."""
        problem = self.problem
        for role in ("meeting", "room", "lecturer", "group"):
            for id, item in getattr(problem, role).items():
                if item.unavailable:
                    yield (role, id), Requirement("availability", role, id), item.unavailable
        closed = Requirement("availability", "closed", "")
        yield from ((("meeting", id), closed, self.calendar.closed) for id in problem.meeting)
        ends = self.calendar.first_and_last_slots
        for id in (lecturer.id for lecturer in problem.lecturers if lecturer.commuter):
            yield ("lecturer", id), Requirement("availability", "commuter", id), ends
        for row in problem.reservations:
            rooms = [("room", id) for name in row.rooms for id in problem.room[name].parts]
            for who in [*rooms, *people(row)]:
                yield who, Requirement("availability", "reservation", row), row.when
        for ban in (ban for ban in problem.forbidden if not ban.rooms):
            yield ("meeting", ban.meeting), Requirement("forbidden", "row", ban), ban.when

    def absences_for(self, meeting: Meeting | None, role: str, id: str) -> list[Absence]:
        """Less what a waiver lets the meeting pass by."""
        own = self.absences.get((role, id), [])
        if not own or not meeting or not self.problem.waivers or role == "meeting":
            return own
        if self.problem.passes_by(meeting, role, id):
            return [each for each in own if each[0] != ("availability", role, id)]
        return own

    def away(self, role: str, id: str, weeks: int = 0, meeting: Meeting | None = None) -> int:
        """When it is away in every week, or in any of these. A `meeting` may have waivers."""
        mask = 0
        for why, when in self.absences_for(meeting, role, id):
            if not weeks_of(why) or weeks_of(why) & weeks:
                mask |= when
        return mask

    def closed_in(self, weeks: int, meeting: Meeting | None = None) -> list[int]:
        """For each slot, the rooms that are themselves away. A meeting goes by `shut_to`."""
        closed = [0] * self.calendar.slots
        for index, room in enumerate(self.problem.rooms):
            for id in {room.id, *room.made_of}:
                for slot in bits(self.away("room", id, weeks, meeting)):
                    closed[slot] |= 1 << index
        return closed

    def _add_shut_masks(self) -> None:
        problem, masks = self.problem, self.shut_masks
        booked = {row.weeks for row in problem.reservations if row.weeks and row.rooms}
        bans: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for row in problem.forbidden:
            if row.rooms and problem.holds("forbidden", "row", row):
                bans[row.meeting].append((row.when, self.room_set(row.rooms)))
        closed_in = cache(self.closed_in)
        numbers: dict[tuple, int] = {(0, ()): 0}  # by the weeks that matter, waivers and bans
        for meeting in problem.meetings:
            meets_a_booking = any(weeks_meet(meeting.weeks, weeks) for weeks in booked)
            weeks = (meeting.weeks or -1) if meets_a_booking else 0
            passed = tuple(problem.waived.passed_by(meeting, "room"))
            if (key := (weeks, passed, *bans[meeting.id])) not in numbers:
                numbers[key] = len(masks)
                masks.append(list(closed_in(weeks, meeting if passed else None)))
                for when, rooms in bans[meeting.id]:
                    for slot in bits(when & span(0, self.calendar.slots)):
                        masks[-1][slot] |= rooms
            self._mask_numbers[meeting.id] = numbers[key]

    def mask_number(self, meeting: Meeting) -> int:
        return self._mask_numbers.get(meeting.id, 0)

    def shut_to(self, meeting: Meeting) -> list[int]:
        """For each slot, the rooms that are closed or forbidden to the meeting."""
        return self.shut_masks[self.mask_number(meeting)]

    def shut_to_all(self, meetings: Iterable[Meeting]) -> list[int]:
        """For each slot, the rooms that none of these meetings can have. There must be one."""
        masks = (self.shut_masks[number] for number in set(map(self.mask_number, meetings)))
        return [reduce(and_, in_slot) for in_slot in zip(*masks, strict=True)]

    def shut(self, meeting: Meeting, slot: int, length: int = 1) -> int:
        """The rooms that are shut to the meeting at some time in a block."""
        return reduce(or_, self.shut_to(meeting)[slot : slot + length], 0)

    def _rooms_with(self, need: Need) -> int:
        if need not in self._suitable:
            part, wanted = need
            suitable = (room.id for room in self.problem.rooms if MEETS[part](room, wanted))
            self._suitable[need] = self.room_set(suitable)
        return self._suitable[need]

    def fitting(self, meeting: Meeting) -> int:
        """The rooms that a meeting may use."""
        if meeting.no_room:
            return self.nowhere
        rooms = span(0, len(self.problem.rooms))
        for need in needs(self.problem, meeting):
            rooms &= self._rooms_with(need)
        rooms |= self.room_set(self.problem.waived.rooms_of(meeting))
        if meeting.room_optional:
            rooms |= self.nowhere
        for scope in self.problem.scopes_of.get(meeting.id, ()):
            if scope.row.name == "in_rooms" and scope.row.hard:
                rooms &= self.room_set(scope.row.rooms)
        return rooms
