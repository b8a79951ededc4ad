"""The rooms: which fit a meeting, when they are shut to it, and which stand in each other's way."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate

from stages.problem import Meeting, Problem, Requirement, Reservation, Room, people, weeks_meet
from stages.week import bits, span

# The place of blocks without a room. It comes last, and holds any number of them.
NOWHERE = Room("")


def weeks_of(requirement: Requirement) -> int:
    """The weeks in which it holds. Only a reservation can hold in just some."""
    return requirement.subject.weeks if isinstance(requirement.subject, Reservation) else 0


class Spaces:
    """The rooms of a problem as bits, in the order of its table.

    A plain room is one that is not made of others.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.calendar, self.rooms = (
            problem,
            problem.calendar,
            (*problem.rooms, NOWHERE),
        )
        self.room_index = {room.id: index for index, room in enumerate(self.rooms)}
        self.nowhere = 1 << len(problem.rooms)
        self.locations: dict[str | None, int] = defaultdict(int)
        self.equipped: dict[str, int] = defaultdict(int)
        for index, room in enumerate(self.rooms):
            self.locations[problem.location_of(room.id)] |= 1 << index
            for feature in room.features:
                self.equipped[feature] |= 1 << index
        self.several_locations = len(self.locations) > 2
        self.joined = self.room_set(room.id for room in problem.rooms if room.made_of)
        # For each room, the plain rooms that a block in it keeps others out of.
        self.takes = [
            self.room_set(id for id in room.parts if id and problem.holds("no_overlap", "room", id))
            for room in self.rooms
        ]
        self.shareable = sum(1 << index for index, parts in enumerate(self.takes) if not parts)
        self._seats = sorted(
            (room.capacity, room.id) for room in problem.rooms if room.capacity is not None
        )
        self._smallest = [0, *accumulate(1 << self.room_index[id] for _, id in self._seats)]
        self._fitting: dict[object, int] = {}
        self.absences = self._absences()
        self.closed = self._closed(0)  # in every week
        self.barred = self._barred()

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
        return plain | sum(
            1 << room
            for room in bits(self.joined)
            if self.room_set(self.rooms[room].made_of) & plain
        )

    def _all_absences(self) -> Iterator[tuple[tuple[str, str], Requirement, int]]:
        """Who or what cannot be used, by which requirement, and when."""
        problem = self.problem
        for role in ("meeting", "room", "lecturer", "group"):
            for id, item in getattr(problem, role).items():
                if item.unavailable:
                    yield (role, id), Requirement("availability", role, id), item.unavailable
        closed = Requirement("availability", "closed", "")
        yield from (
            (("meeting", id), closed, self.calendar.closed)
            for id in problem.meeting
            if self.calendar.closed
        )
        for id in (lecturer.id for lecturer in problem.lecturers if lecturer.commuter):
            yield (
                ("lecturer", id),
                Requirement("availability", "commuter", id),
                self.calendar.first_and_last_slots,
            )
        for row in problem.reservations:
            rooms = [("room", id) for name in row.rooms for id in problem.room[name].parts]
            for who in [*rooms, *people(row)]:
                yield who, Requirement("availability", "reservation", row), row.when
        for ban in (ban for ban in problem.forbidden if not ban.rooms):
            yield ("meeting", ban.meeting), Requirement("forbidden", "row", ban), ban.when

    def _absences(self) -> dict[tuple[str, str], list[tuple[Requirement, int]]]:
        """For each (role, id), the slots it cannot be used in, by the requirement that says so."""
        found = defaultdict(list)
        for who, why, when in self._all_absences():
            if when and self.problem.holds(*why):
                found[who].append((why, when))
        return found

    def away(self, role: str, id: str, weeks: int = 0) -> int:
        """When it is away in every week, or in any of these."""
        mask = 0
        for why, when in self.absences.get((role, id), ()):
            if not weeks_of(why) or weeks_of(why) & weeks:
                mask |= when
        return mask

    def _closed(self, weeks: int) -> list[int]:
        closed = [0] * self.calendar.slots
        for index, room in enumerate(self.problem.rooms):
            for id in {room.id, *room.made_of}:
                for slot in bits(self.away("room", id, weeks)):
                    closed[slot] |= 1 << index
        return closed

    def _barred(self) -> dict[str, dict[int, int]]:
        """For each meeting that has any, the further rooms shut to it in each slot.

        Meetings may share an entry.
        """
        problem, barred = self.problem, dict[str, dict[int, int]]()
        booked = {row.weeks for row in problem.reservations if row.weeks and row.rooms}
        by_weeks: dict[int, dict[int, int]] = {}
        for meeting in problem.meetings:
            if any(weeks_meet(meeting.weeks, weeks) for weeks in booked):
                if meeting.weeks not in by_weeks:
                    by_weeks[meeting.weeks] = dict(enumerate(self._closed(meeting.weeks or -1)))
                barred[meeting.id] = by_weeks[meeting.weeks]
        for row in problem.forbidden:
            if row.rooms and problem.holds("forbidden", "row", row):
                own = barred[row.meeting] = dict(barred.get(row.meeting, {}))
                own.update(
                    {slot: own.get(slot, 0) | self.room_set(row.rooms) for slot in bits(row.when)}
                )
        return barred

    def shut(self, meeting: Meeting, slot: int, length: int = 1) -> int:
        """The rooms closed or forbidden to the meeting at some time in a block."""
        rooms, barred = 0, self.barred.get(meeting.id)
        for each in range(slot, slot + length):
            rooms |= self.closed[each] | (barred.get(each, 0) if barred else 0)
        return rooms

    def _needs(self, meeting: Meeting) -> Iterator[tuple[str, int]]:
        """Each part of `room_fits`, with the rooms that meet it."""
        if not self.problem.weights.missing_seats:
            yield "seats", ~self._smallest[bisect_left(self._seats, (meeting.size, ""))]
        for need in meeting.features:
            rooms = 0
            for feature in (need, *need.split("|")):
                rooms |= self.equipped.get(feature, 0)
            yield "features", rooms
        if meeting.location:
            yield "location", self.locations.get(meeting.location, 0)
        if meeting.rooms:
            yield "rooms", self.room_set(id for id in meeting.rooms if id in self.room_index)

    def fitting(self, meeting: Meeting) -> int:
        """The rooms that a meeting may use."""
        if meeting.no_room:
            return self.nowhere
        # Meetings with the same needs share the answer, unless some of those are set aside for one
        # of them.
        needs = (
            meeting.id
            if self.problem.set_aside
            else (meeting.size, meeting.features, meeting.location, meeting.rooms)
        )
        if needs not in self._fitting:
            self._fitting[needs] = span(0, len(self.problem.rooms))
            for part, suitable in self._needs(meeting):
                if self.problem.holds("room_fits", part, meeting.id):
                    self._fitting[needs] &= suitable
        rooms = self._fitting[needs]
        if meeting.room_optional:
            rooms |= self.nowhere
        for scope in self.problem.scopes_of.get(meeting.id, ()):
            if scope.row.name == "in_rooms" and scope.row.hard:
                rooms &= self.room_set(scope.row.rooms)
        return rooms
