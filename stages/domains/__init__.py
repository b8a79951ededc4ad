"""Where each block can go when taken by itself, and what that costs. All the solvers start from this.

A set of rooms is an integer of bits, in the order of the rooms table. A `slot` is a slot of the week.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from stages.problem import Fixed, Meeting, Problem, Requirement, Room, people
from stages.support.budget import Budget
from stages.timetable import Block, Timetable
from stages.week import bits, span, starts_touching


@dataclass(frozen=True, eq=False)
class Kind:
    """A meeting's blocks that can stand in for each other. Solving for the kind removes their symmetry."""

    index: int
    meeting: Meeting
    length: int
    count: int
    fixed: Fixed | None
    rooms: int
    starts: int


class Option(NamedTuple):
    """A start for one block of a kind, with the rooms open to it there."""

    kind: Kind
    slot: int
    rooms: int

    @property
    def slots(self) -> range:
        return range(self.slot, self.slot + self.kind.length)


def unmet_needs(problem: Problem, meeting: Meeting, room: Room) -> list[str]:
    """The parts of `room_fits` that rule this room out."""
    unmet = []
    if room.capacity is not None and room.capacity < meeting.size and not problem.weights.missing_seats:
        unmet.append("seats")
    if not meeting.features <= room.features:
        unmet.append("features")
    if meeting.location and meeting.location != room.location:
        unmet.append("location")
    if meeting.rooms and room.id not in meeting.rooms:
        unmet.append("rooms")
    return [part for part in unmet if problem.holds("room_fits", part, meeting.id)] if problem.waived else unmet


def load_limits(problem: Problem, lecturer: str) -> dict[str, int]:
    """The daily limits in force for a lecturer: on the whole `day`, on each `lecture` and `tutorial` type."""
    rules, own = problem.rules, problem.lecturer[lecturer].max_slots
    limits = {
        "day": rules.lecturer_max_slots if own is None else own,
        "lecture": rules.lecturer_max_lecture_slots,
        "tutorial": rules.lecturer_max_tutorial_slots,
    }
    return {p: n for p, n in limits.items() if n is not None and problem.holds("lecturer_load", p, lecturer)}


def overload_limit(problem: Problem, group: str) -> int | None:
    own = problem.group[group].max_slots
    return problem.rules.group_max_slots if own is None else own


def once_a_day(problem: Problem, meeting: Meeting) -> bool:
    return len(meeting.blocks) == 1 or not meeting.same_day and problem.holds("one_block_a_day", "meeting", meeting.id)


def never_overlaps_itself(problem: Problem, meeting: Meeting) -> bool:
    return once_a_day(problem, meeting) or any(problem.holds("no_overlap", *person) for person in people(meeting))


class Domains:
    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        """The `budget` paces this, and the tables that others build from it."""
        self.paced = (budget or Budget()).paced
        self.problem = problem
        self.calendar = problem.calendar
        self.room_index = {room.id: index for index, room in enumerate(problem.rooms)}
        self.locations: dict[str, int] = defaultdict(int)
        self.equipped: dict[str, int] = defaultdict(int)
        for index, room in enumerate(problem.rooms):
            self.locations[room.location] |= 1 << index
            for feature in room.features:
                self.equipped[feature] |= 1 << index
        self._seats = sorted((room.capacity, room.id) for room in problem.rooms if room.capacity is not None)
        self._smallest = [0, *accumulate(1 << self.room_index[id] for _, id in self._seats)]
        self.shareable = self.room_set(r.id for r in problem.rooms if not problem.holds("no_overlap", "room", r.id))
        self.absences = self._absences()
        self.closed = [0] * self.calendar.slots
        for index, room in enumerate(problem.rooms):
            for slot in bits(self.away("room", room.id)):
                self.closed[slot] |= 1 << index
        self.barred = self._barred()
        self._fitting: dict[object, int] = {}
        self._slot_costs: dict[object, list[int]] = {}
        self._roomy: dict[tuple[int, int], int] = {}
        self._start_costs: dict[object, tuple[int, ...]] = {}
        self._least_rent: dict[tuple[int, int], int] = {}
        self.kinds: list[Kind] = []
        self.kinds_of: dict[str, list[Kind]] = defaultdict(list)
        fixed = defaultdict(list)
        for row in dict.fromkeys(problem.fixed):
            if problem.holds("fixed", "row", row):
                fixed[row.meeting].append(row)
        for meeting in self.paced(problem.meetings):
            self._add_kinds(meeting, fixed[meeting.id])

    def room_set(self, ids: Iterable[str]) -> int:
        return sum({1 << self.room_index[id] for id in ids})

    def room_ids(self, rooms: int) -> list[str]:
        return [self.problem.rooms[index].id for index in bits(rooms)]

    def _absences(self) -> dict[tuple[str, str], list[tuple[Requirement, int]]]:
        """For each (role, id), the slots it cannot be used in, by the requirement that says so."""
        problem, calendar = self.problem, self.calendar
        found = defaultdict(list)
        for role in ("meeting", "room", "lecturer", "group"):
            for id, item in getattr(problem, role).items():
                if item.unavailable:
                    found[role, id].append((Requirement("availability", role, id), item.unavailable))
        ends = calendar.every_day(1 | 1 << (calendar.slots_per_day - 1))
        for lecturer in problem.lecturers:
            if lecturer.commuter:
                found["lecturer", lecturer.id].append((Requirement("availability", "commuter", lecturer.id), ends))
        for row in problem.reservations:
            for role in ("room", "lecturer", "group"):
                for id in getattr(row, role + "s"):
                    found[role, id].append((Requirement("availability", "reservation", row), row.when))
        for ban in problem.forbidden:
            if not ban.rooms:
                found["meeting", ban.meeting].append((Requirement("forbidden", "row", ban), ban.when))
        kept = {key: [(why, when) for why, when in rows if when and problem.holds(*why)] for key, rows in found.items()}
        return defaultdict(list, kept)

    def away(self, role: str, id: str) -> int:
        mask = 0
        for _, when in self.absences[role, id]:
            mask |= when
        return mask

    def _barred(self) -> dict[str, dict[int, int]]:
        """For each meeting with forbidden rooms, those rooms in each slot."""
        barred: dict[str, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        for row in self.problem.forbidden:
            if row.rooms and self.problem.holds("forbidden", "row", row):
                for slot in bits(row.when):
                    barred[row.meeting][slot] |= self.room_set(row.rooms)
        return dict(barred)

    def _needs(self, meeting: Meeting) -> Iterator[tuple[str, int]]:
        """Each part of `room_fits`, with the rooms that meet it."""
        if not self.problem.weights.missing_seats:
            yield "seats", ~self._smallest[bisect_left(self._seats, (meeting.size, ""))]
        for feature in meeting.features:
            yield "features", self.equipped.get(feature, 0)
        if meeting.location:
            yield "location", self.locations.get(meeting.location, 0)
        if meeting.rooms:
            yield "rooms", self.room_set(id for id in meeting.rooms if id in self.room_index)

    def fitting(self, meeting: Meeting) -> int:
        needs = meeting.id if self.problem.waived else (meeting.size, meeting.features, meeting.location, meeting.rooms)
        if needs not in self._fitting:
            rooms = span(0, len(self.problem.rooms))
            for part, meeting_it in self._needs(meeting):
                rooms &= meeting_it if self.problem.holds("room_fits", part, meeting.id) else -1
            self._fitting[needs] = rooms
        return self._fitting[needs]

    def _add_kinds(self, meeting: Meeting, fixed: list[Fixed]) -> None:
        # A row without a room adds nothing to a row that gives the same time with one.
        roomed = {(row.day, row.start, row.length) for row in fixed if row.room}
        left = Counter(meeting.blocks)
        unmatched = []
        for row in fixed:
            if row.room or (row.day, row.start, row.length) not in roomed:
                if left[row.length]:
                    left[row.length] -= 1
                    self._add_kind(meeting, row.length, 1, row)
                else:
                    unmatched.append(row)
        for row in unmatched:
            # No block can honour this row, so one block stays out of any partial timetable.
            length = next(left.elements(), row.length)
            left[length] -= 1
            self._add_kind(meeting, length, 1, row, possible=False)
        for length, count in sorted((+left).items()):
            for size in [count] if never_overlaps_itself(self.problem, meeting) else [1] * count:
                self._add_kind(meeting, length, size, None)

    def _add_kind(self, meeting: Meeting, length: int, count: int, fixed: Fixed | None, possible: bool = True) -> None:
        rooms, starts = self.fitting(meeting), self.open_starts(meeting, length) if possible else 0
        if fixed:
            starts &= self.calendar.on(fixed.day, 1 << fixed.start)
            rooms &= self.room_set([fixed.room]) if fixed.room else rooms
        starts &= self._with_a_room(meeting, length, rooms)
        kind = Kind(len(self.kinds), meeting, length, count, fixed, rooms, starts)
        self.kinds.append(kind)
        self.kinds_of[meeting.id].append(kind)

    def _with_a_room(self, meeting: Meeting, length: int, rooms: int) -> int:
        """The starts at which one of these rooms is open to the meeting throughout."""
        if meeting.id in self.barred or (starts := self._roomy.get((rooms, length))) is None:
            slots = range(self.calendar.slots - length + 1)
            starts = sum(1 << slot for slot in slots if rooms & ~self.shut(meeting, slot, length))
            if meeting.id not in self.barred:
                self._roomy[rooms, length] = starts
        return starts

    def obstacles(self, meeting: Meeting, length: int) -> Iterator[tuple[Requirement, int]]:
        """The starts that each requirement on the meeting or its people takes from a block of this length."""
        problem, calendar = self.problem, self.calendar
        for who in [("meeting", meeting.id), *people(meeting)]:
            for why, when in self.absences.get(who, ()):
                yield why, starts_touching(when, length)
        week, window = span(0, calendar.slots), problem.rules.lecturer_window
        for id in meeting.lecturers:
            for part, limit in load_limits(problem, id).items():
                if part in ("day", meeting.type) and length > limit:
                    yield Requirement("lecturer_load", part, id), week
            if window and min(length, window.in_any) > window.at_most and problem.holds("lecturer_load", "window", id):
                yield Requirement("lecturer_load", "window", id), week
        for id in meeting.groups:
            if problem.group[id].one_part_of_day and problem.holds("one_part_of_day", "group", id):
                outside = starts_touching(~calendar.morning, length) & starts_touching(~calendar.afternoon, length)
                yield Requirement("one_part_of_day", "group", id), calendar.every_day(outside & calendar.whole_day)

    def open_starts(self, meeting: Meeting, length: int) -> int:
        """The starts that suit the meeting and its people, whatever the rooms."""
        starts = self.calendar.every_day(span(0, max(0, self.calendar.slots_per_day - length + 1)))
        for _, taken in self.obstacles(meeting, length):
            starts &= ~taken
        return starts

    def shut(self, meeting: Meeting, slot: int, length: int = 1) -> int:
        """The rooms closed or forbidden to the meeting at some time in a block."""
        rooms, barred = 0, self.barred.get(meeting.id)
        for each in range(slot, slot + length):
            rooms |= self.closed[each] | (barred.get(each, 0) if barred else 0)
        return rooms

    def rooms_at(self, kind: Kind, slot: int) -> int:
        return kind.rooms & ~self.shut(kind.meeting, slot, kind.length)

    @cached_property
    def penalties(self) -> dict[tuple[str, str], list[int]]:
        """The weighted preference penalty in each slot, for each (role, id) that has any."""
        found: dict[tuple[str, str], list[int]] = {}
        for row in self.problem.preferences if self.problem.weights.preference else ():
            slots = found.setdefault((row.role, row.id), [0] * self.calendar.slots)
            for slot in bits(row.when):
                slots[slot] += row.penalty * self.problem.weights.preference
        return found

    def slot_costs(self, meeting: Meeting) -> list[int]:
        """Running totals over the week of `preference` and `friday_afternoon`, the room aside."""
        choosy = [person for person in people(meeting) if person in self.penalties] if self.penalties else []
        if (key := (meeting.priority, *choosy)) not in self._slot_costs:
            day = self.problem.friday
            late = 0 if day is None else self.calendar.on(day, self.calendar.afternoon)
            friday = self.problem.weights.friday_afternoon * meeting.priority
            rows = [self.penalties[person] for person in choosy]
            rows.append([friday * (late >> slot & 1) for slot in range(self.calendar.slots)])
            self._slot_costs[key] = [0, *accumulate(map(sum, zip(*rows, strict=True)))]
        return self._slot_costs[key]

    def early_cost(self, meeting: Meeting, slot: int) -> int:
        """The `afternoon` term."""
        weight = self.problem.weights.afternoon
        if not weight or self.calendar.afternoon >> (slot % self.calendar.slots_per_day) & 1:
            return 0
        return weight * meeting.priority * any(self.problem.group[id].afternoon for id in meeting.groups)

    def start_cost(self, kind: Kind, slot: int) -> int:
        totals = self.slot_costs(kind.meeting)
        return totals[slot + kind.length] - totals[slot] + self.early_cost(kind.meeting, slot)

    def start_costs(self, kind: Kind) -> tuple[int, ...]:
        """`start_cost` for each slot of the week at which the block would end inside the week."""
        totals, per_day = self.slot_costs(kind.meeting), self.calendar.slots_per_day
        late = any(self.problem.group[id].afternoon for id in kind.meeting.groups)
        if (key := (id(totals), kind.length, late)) not in self._start_costs:
            early = [self.early_cost(kind.meeting, slot) for slot in range(per_day)]
            self._start_costs[key] = tuple(
                totals[slot + kind.length] - totals[slot] + early[slot % per_day]
                for slot in range(len(totals) - kind.length)
            )
        return self._start_costs[key]

    def least_rent(self, meeting: Meeting, rooms: int) -> int:
        if (key := (rooms, meeting.size * bool(self.problem.weights.missing_seats))) not in self._least_rent:
            self._least_rent[key] = min(self.rent(meeting, self.problem.rooms[room]) for room in bits(rooms))
        return self._least_rent[key]

    def rent(self, meeting: Meeting, room: Room) -> int:
        """`room_cost` and `missing_seats` for one slot."""
        short = 0 if room.capacity is None else max(0, meeting.size - room.capacity)
        return self.problem.weights.room_cost * room.cost + self.problem.weights.missing_seats * short

    def room_cost(self, option: Option, room_index: int) -> int:
        room = self.problem.rooms[room_index]
        penalties = self.penalties.get(("room", room.id))
        disliked = sum(penalties[slot] for slot in option.slots) if penalties else 0
        return self.rent(option.kind.meeting, room) * option.kind.length + disliked

    def block(self, option: Option, room_index: int) -> Block:
        day, start = divmod(option.slot, self.calendar.slots_per_day)
        return Block(option.kind.meeting.id, day, start, option.kind.length, self.problem.rooms[room_index].id)

    def slot(self, block: Block) -> int:
        return block.day * self.calendar.slots_per_day + block.start

    def identify(self, timetable: Timetable) -> list[tuple[Kind, Block]]:
        """The kind of each block. A block that its meeting has no use for is dropped."""
        left = [kind.count for kind in self.kinds]
        found: dict[int, Kind] = {}
        present = Counter((block.meeting, block.length) for block in timetable if self.problem.fixed)

        def closeness(kind: Kind, block: Block) -> int:
            if not kind.fixed:
                return 2
            if (kind.fixed.day, kind.fixed.start) != (block.day, block.start):
                return 3
            if kind.fixed.room == block.room:
                return 0
            # In another room, it is the fixed block only if none that is still missing could be.
            whole = present[block.meeting, block.length] >= kind.meeting.blocks.count(block.length)
            return 1 if whole or not kind.fixed.room else 3

        for wanted in range(4) if self.problem.fixed else (2,):
            for index, block in enumerate(timetable):
                for kind in () if index in found else self.kinds_of.get(block.meeting, ()):
                    if left[kind.index] and kind.length == block.length and closeness(kind, block) == wanted:
                        left[kind.index] -= 1
                        found[index] = kind
                        break
        return [(found[index], timetable[index]) for index in sorted(found)]
