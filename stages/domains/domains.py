"""Where each block can go when taken by itself, and what that costs."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from enum import IntEnum
from functools import cached_property
from itertools import accumulate, chain

from stages.domains.families import Families
from stages.domains.kinds import Kind, Option, never_overlaps_itself
from stages.domains.spaces import Spaces, weeks_of
from stages.domains.tallies import Tally, tallies
from stages.problem import Fixed, Meeting, Problem, Requirement, Room, RuleRow, people, weeks_meet
from stages.support.budget import Budget
from stages.timetable import Block, Blocks
from stages.week import bits, only, span, starts_touching


def _unwanted(row: RuleRow) -> int:
    """The slots at which a rule on single blocks objects."""
    if row.when is None:
        return 0
    return row.when if row.name == "avoid" else ~row.when


class Likeness(IntEnum):
    """How likely a block is to be of a kind, the likeliest first."""

    FIXED_THERE = 0
    FIXED_THEN = 1
    FREE = 2
    FIXED_ELSEWHERE = 3


def _likeness(kind: Kind, block: Block, all_are_placed: bool) -> Likeness:
    if not kind.fixed:
        return Likeness.FREE
    if (kind.fixed.day, kind.fixed.start) != block.moment:
        return Likeness.FIXED_ELSEWHERE
    if kind.fixed.room == block.room:
        return Likeness.FIXED_THERE
    # In another room, it is the fixed block only if none that is still missing could be.
    if all_are_placed or not kind.fixed.room:
        return Likeness.FIXED_THEN
    return Likeness.FIXED_ELSEWHERE


class Domains(Spaces):
    """A problem's blocks by kind, each with its possible starts and rooms and their costs."""

    def __init__(
        self, problem: Problem, budget: Budget | None = None, families: Families | None = None
    ) -> None:
        """The `budget` paces this, and the tables that others build from it.

        With `families`, some of the meetings are variants of one another.
        """
        self.families = families
        self.paced = (budget or Budget()).paced
        super().__init__(problem := problem.plain)
        self._slot_costs: dict[object, list[int]] = {}
        self._roomy: dict[tuple[int, int, int], int] = {}
        self._start_costs: dict[object, tuple[int, ...]] = {}
        self._least_slot_price: dict[tuple[int, int], int] = {}
        self.kinds: list[Kind] = []
        self.kinds_of: dict[str, list[Kind]] = defaultdict(list)
        fixed = defaultdict(list)
        for row in dict.fromkeys(problem.fixed):
            if problem.holds("fixed", "row", row):
                fixed[row.meeting].append(row)
        for meeting in self.paced(problem.meetings):
            self._add_kinds(meeting, fixed[meeting.id])

    @cached_property
    def tallies(self) -> list[Tally]:
        return tallies(self.problem, self.paced)

    @cached_property
    def compared(self) -> dict[str, set[str]]:
        """The meetings whose `room`, and whose `location`, some rule compares with another
        block's.
        """
        found: dict[str, set[str]] = {"room": set(), "location": set()}
        for scope in chain(self.problem.scopes, *self.problem.limits.values()):
            if scope.rule.place and scope.row.penalty != 0:
                found[scope.rule.place].update(scope.meetings)
        return found

    def single_rows(self, meeting: Meeting) -> list[RuleRow]:
        """The rows that judge each of the meeting's blocks by itself."""
        scopes = self.problem.scopes_of.get(meeting.id, ())
        return [scope.row for scope in scopes if not scope.binds]

    def _soft_rows(self, meeting: Meeting, *names: str) -> list[RuleRow]:
        return [row for row in self.single_rows(meeting) if row.penalty and row.name in names]

    def _breach_cost(self, meeting: Meeting, row: RuleRow) -> int:
        return self.problem.weights.rules * (row.penalty or 0) * self.problem.times_taught(meeting)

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
            if never_overlaps_itself(self.problem, meeting):
                self._add_kind(meeting, length, count, None)
            else:  # two blocks may share a start, which one variable could not say
                for _ in range(count):
                    self._add_kind(meeting, length, 1, None)

    def _add_kind(
        self, meeting: Meeting, length: int, count: int, fixed: Fixed | None, possible: bool = True
    ) -> None:
        rooms = self.fitting(meeting)
        starts = self.open_starts(meeting, length) if possible else 0
        if fixed:
            starts &= self.calendar.on(fixed.day, 1 << fixed.start)
        if fixed and fixed.room:
            rooms &= self.room_set([fixed.room])
        starts &= self._with_a_room(meeting, length, rooms)
        kind = Kind(len(self.kinds), meeting, length, count, fixed, rooms, starts)
        self.kinds.append(kind)
        self.kinds_of[meeting.id].append(kind)

    def _with_a_room(self, meeting: Meeting, length: int, rooms: int) -> int:
        """The starts at which one of these rooms is open to the meeting throughout."""
        if (key := (rooms, length, self.mask_number(meeting))) not in self._roomy:
            slots = range(self.calendar.slots - length + 1)
            self._roomy[key] = sum(
                1 << slot for slot in slots if rooms & ~self.shut(meeting, slot, length)
            )
        return self._roomy[key]

    def _overloads(self, meeting: Meeting, length: int) -> Iterator[Requirement]:
        """The limits on a lecturer's day that such a block exceeds by itself."""
        for id in meeting.lecturers:
            for scope in self.problem.limits[id]:
                if scope.is_too_long(length) and meeting.id in scope.meetings:
                    yield scope.requirement

    def obstacles(self, meeting: Meeting, length: int) -> Iterator[tuple[Requirement, int]]:
        """The starts that each requirement on the meeting or its people takes from a block of this
        length.
        """
        problem, calendar = self.problem, self.calendar
        week = span(0, calendar.slots)
        for who in [("meeting", meeting.id), *people(meeting)]:
            for why, when in self.absences_for(meeting, *who):
                if weeks_meet(meeting.weeks, weeks_of(why)):
                    yield why, starts_touching(when, length)
        for row in self.single_rows(meeting):
            if row.hard and row.when is not None:
                reach = 1 if row.name == "starts_in" else length
                unwanted = starts_touching(week & _unwanted(row), reach)
                yield Requirement(row.name, "row", row), unwanted
        yield from ((why, week) for why in self._overloads(meeting, length))
        for id in meeting.groups:
            if problem.group[id].one_part_of_day and problem.holds("one_part_of_day", "group", id):
                not_early = starts_touching(~calendar.morning, length)
                not_late = starts_touching(~calendar.afternoon, length)
                neither = calendar.every_day(not_early & not_late & calendar.whole_day)
                yield Requirement("one_part_of_day", "group", id), neither

    def open_starts(self, meeting: Meeting, length: int) -> int:
        """The starts that suit the meeting and its people, whatever the rooms."""
        starts = self.calendar.every_day(span(0, max(0, self.calendar.slots_per_day - length + 1)))
        for _, taken in self.obstacles(meeting, length):
            starts &= ~taken
        return starts

    def rooms_at(self, kind: Kind, slot: int) -> int:
        return kind.rooms & ~self.shut(kind.meeting, slot, kind.length)

    @cached_property
    def penalties(self) -> dict[tuple[str, str], list[int]]:
        """The weighted preference penalty in each slot, for each (role, id) that has any."""
        found: dict[tuple[str, str], list[int]] = {}
        if not self.problem.weights.preference:
            return found
        for row in self.problem.preferences:
            slots = found.setdefault((row.role, row.id), [0] * self.calendar.slots)
            for slot in bits(row.when):
                slots[slot] += row.penalty * self.problem.weights.preference
        return found

    def slot_costs(self, meeting: Meeting) -> list[int]:
        """Running totals over the week of what each taught slot costs, the room aside."""
        problem = self.problem
        choosy = [person for person in people(meeting) if person in self.penalties]
        rows = self._soft_rows(meeting, "within", "avoid")
        weeks = problem.times_taught(meeting)
        key = (meeting.priority, weeks, *choosy, *rows)
        if key not in self._slot_costs:
            charged = [(_unwanted(row), problem.weights.rules * (row.penalty or 0)) for row in rows]
            if problem.friday is not None:
                friday = self.calendar.on(problem.friday, self.calendar.afternoon)
                charged.append((friday, problem.weights.friday_afternoon * meeting.priority))
            costs = []
            for slot in range(self.calendar.slots):
                cost = sum(self.penalties[person][slot] for person in choosy)
                cost += sum(price for slots, price in charged if slots >> slot & 1)
                costs.append(weeks * cost)
            self._slot_costs[key] = [0, *accumulate(costs)]
        return self._slot_costs[key]

    def _has_an_afternoon_group(self, meeting: Meeting) -> bool:
        return any(self.problem.group[id].afternoon for id in meeting.groups)

    def early_cost(self, meeting: Meeting, slot: int) -> int:
        """The `afternoon` term."""
        in_the_afternoon = self.calendar.afternoon >> (slot % self.calendar.slots_per_day) & 1
        if in_the_afternoon or not self._has_an_afternoon_group(meeting):
            return 0
        weekly = self.problem.weights.afternoon * meeting.priority
        return weekly * self.problem.times_taught(meeting)

    def move_cost(self, meeting: Meeting, slot: int) -> int:
        """The `moves` term."""
        if meeting.earlier_starts is None or meeting.earlier_starts >> slot & 1:
            return 0
        return self.problem.weights.moves * self.problem.times_taught(meeting)

    def start_cost(self, kind: Kind, slot: int) -> int:
        return self.start_costs(kind)[slot]

    def start_costs(self, kind: Kind) -> tuple[int, ...]:
        """For each slot from which the block would end inside the week.

        Kinds that pay alike get the same object.
        """
        if kind in self._start_costs:
            return self._start_costs[kind]
        meeting, totals = kind.meeting, self.slot_costs(kind.meeting)
        rows = self._soft_rows(meeting, "starts_in")
        is_late = self._has_an_afternoon_group(meeting)
        key = (id(totals), kind.length, is_late, meeting.earlier_starts, *rows)
        if key not in self._start_costs:
            costs = []
            for slot in range(len(totals) - kind.length):
                cost = totals[slot + kind.length] - totals[slot]
                cost += self.early_cost(meeting, slot) + self.move_cost(meeting, slot)
                broken = (row for row in rows if _unwanted(row) >> slot & 1)
                cost += sum(self._breach_cost(meeting, row) for row in broken)
                costs.append(cost)
            self._start_costs[key] = tuple(costs)
        self._start_costs[kind] = self._start_costs[key]
        return self._start_costs[kind]

    def least_slot_price(self, meeting: Meeting, rooms: int) -> int:
        """What a slot in the cheapest of these rooms costs, over all the meeting's weeks."""
        key = (rooms, meeting.size if self.problem.weights.missing_seats else 0)
        if key not in self._least_slot_price:
            self._least_slot_price[key] = min(
                self.slot_price(meeting, self.rooms[room]) for room in bits(rooms)
            )
        return self._least_slot_price[key] * self.problem.times_taught(meeting)

    def slot_price(self, meeting: Meeting, room: Room) -> int:
        """`room_cost` and `missing_seats` for one slot of one week."""
        weights = self.problem.weights
        short = 0 if room.capacity is None else max(0, meeting.size - room.capacity)
        return weights.room_cost * room.cost + weights.missing_seats * short

    def wishes(self, meeting: Meeting) -> list[tuple[int, int]]:
        """For each soft `in_rooms`, its rooms, and what a block pays elsewhere."""
        if meeting.id not in self.problem.scopes_of or meeting.no_room:
            return []
        rows = self._soft_rows(meeting, "in_rooms")
        return [(self.room_set(row.rooms), self._breach_cost(meeting, row)) for row in rows]

    def room_cost(self, option: Option, room_index: int) -> int:
        """All that a block pays for being in this room then, except `room_changes`."""
        meeting, room = option.kind.meeting, self.rooms[room_index]
        weekly = self.slot_price(meeting, room) * option.kind.length
        if penalties := self.penalties.get(("room", room.id)):
            weekly += sum(penalties[slot] for slot in option.slots)
        cost = weekly * self.problem.times_taught(meeting)
        for wished, price in self.wishes(meeting):
            if not wished >> room_index & 1:
                cost += price
        return cost

    def block(self, option: Option, room_index: int) -> Block:
        kind = option.kind
        day, start = divmod(option.slot, self.calendar.slots_per_day)
        return Block(kind.meeting.id, day, start, kind.length, self.rooms[room_index].id)

    def held_block(self, option: Option) -> Block:
        """The block of an option that has a single room."""
        return self.block(option, only(option.rooms))

    def slot(self, block: Block) -> int:
        return block.day * self.calendar.slots_per_day + block.start

    def identify(self, timetable: Blocks) -> list[tuple[Kind, Block]]:
        """The kind of each block. A block that its meeting has no use for is dropped."""
        left = [kind.count for kind in self.kinds]
        placed = Counter((block.meeting, block.length) for block in timetable if self.problem.fixed)

        def kind_of(block: Block, wanted: Likeness) -> Kind | None:
            for kind in self.kinds_of.get(block.meeting, ()):
                if left[kind.index] and kind.length == block.length:
                    needed = kind.meeting.blocks.count(block.length)
                    all_are_placed = placed[block.meeting, block.length] >= needed
                    if _likeness(kind, block, all_are_placed) == wanted:
                        return kind
            return None

        found: dict[int, Kind] = {}
        for wanted in Likeness if self.problem.fixed else [Likeness.FREE]:
            for index, block in enumerate(timetable):
                if index not in found and (kind := kind_of(block, wanted)):
                    left[kind.index] -= 1
                    found[index] = kind
        return [(found[index], timetable[index]) for index in sorted(found)]
