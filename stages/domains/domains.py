"""Where each block can go when taken by itself, and what that costs."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate

from stages.domains.kinds import Kind, Option, load_limits, never_overlaps_itself
from stages.domains.spaces import Spaces
from stages.domains.tallies import Tally, tallies
from stages.problem import Fixed, Meeting, Problem, Requirement, Room, Rule, people, weeks_meet
from stages.support.budget import Budget
from stages.timetable import Block, Timetable
from stages.week import bits, span, starts_touching


def _unwanted(rule: Rule) -> int:
    """The slots at which a rule on single blocks objects."""
    return 0 if rule.when is None else rule.when if rule.name == "avoid" else ~rule.when


class Domains(Spaces):
    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        """The `budget` paces this, and the tables that others build from it."""
        self.paced = (budget or Budget()).paced
        super().__init__(problem)
        self._slot_costs: dict[object, list[int]] = {}
        self._roomy: dict[tuple[int, int, int], int] = {}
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

    @cached_property
    def tallies(self) -> list[Tally]:
        return tallies(self.problem, self.paced)

    @cached_property
    def compared(self) -> dict[str, set[str]]:
        """The meetings whose `room`, and whose `location`, some rule compares with another block's."""
        found: dict[str, set[str]] = {"room": set(), "location": set(), "": set()}
        for scope in self.problem.scopes:
            found[scope.entry.place].update(scope.meetings if scope.rule.penalty != 0 else ())
        return found

    def single_rules(self, meeting: Meeting) -> list[Rule]:
        return [scope.rule for scope in self.problem.scopes_of.get(meeting.id, ()) if not scope.binds]

    def _fine(self, meeting: Meeting, rule: Rule) -> int:
        return self.problem.weights.rules * (rule.penalty or 0) * self.problem.times_taught(meeting)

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
        if (key := (rooms, length, id(self.barred.get(meeting.id)))) not in self._roomy:
            slots = range(self.calendar.slots - length + 1)
            self._roomy[key] = sum(1 << slot for slot in slots if rooms & ~self.shut(meeting, slot, length))
        return self._roomy[key]

    def obstacles(self, meeting: Meeting, length: int) -> Iterator[tuple[Requirement, int]]:
        """The starts that each requirement on the meeting or its people takes from a block of this length."""
        problem, calendar = self.problem, self.calendar
        for who in [("meeting", meeting.id), *people(meeting)]:
            for why, when in self.absences.get(who, ()):
                if weeks_meet(meeting.weeks, getattr(why.subject, "weeks", 0)):
                    yield why, starts_touching(when, length)
        week, window = span(0, calendar.slots), problem.rules.lecturer_window
        for rule in self.single_rules(meeting):
            if rule.hard and rule.when is not None:
                reach = 1 if rule.name == "starts_in" else length
                yield Requirement(rule.name, "row", rule), starts_touching(week & _unwanted(rule), reach)
        for id in meeting.lecturers:
            for part, limit in load_limits(problem, id).items():
                if (part == "day" or part == meeting.type) and length > limit:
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
        """Running totals over the week of what each taught slot costs, the room aside."""
        choosy = [person for person in people(meeting) if person in self.penalties] if self.penalties else []
        rules = [rule for rule in self.single_rules(meeting) if rule.penalty and rule.name in ("within", "avoid")]
        if (
            key := (meeting.priority, times := self.problem.times_taught(meeting), *choosy, *rules)
        ) not in self._slot_costs:
            day = self.problem.friday
            late = 0 if day is None else self.calendar.on(day, self.calendar.afternoon)
            friday = self.problem.weights.friday_afternoon * meeting.priority
            rows = [self.penalties[person] for person in choosy]
            rows.append([friday * (late >> slot & 1) for slot in range(self.calendar.slots)])
            for rule in rules:
                fine = self.problem.weights.rules * (rule.penalty or 0)
                rows.append([fine * (_unwanted(rule) >> slot & 1) for slot in range(self.calendar.slots)])
            self._slot_costs[key] = [0, *accumulate(times * sum(costs) for costs in zip(*rows, strict=True))]
        return self._slot_costs[key]

    def early_cost(self, meeting: Meeting, slot: int) -> int:
        """The `afternoon` term."""
        weight = self.problem.weights.afternoon * self.problem.times_taught(meeting)
        if not weight or self.calendar.afternoon >> (slot % self.calendar.slots_per_day) & 1:
            return 0
        return weight * meeting.priority * any(self.problem.group[id].afternoon for id in meeting.groups)

    def start_cost(self, kind: Kind, slot: int) -> int:
        return self.start_costs(kind)[slot]

    def start_costs(self, kind: Kind) -> tuple[int, ...]:
        """For each slot from which the block would end inside the week. Kinds that pay alike get the same object."""
        if kind not in self._start_costs:
            meeting, per_day, totals = kind.meeting, self.calendar.slots_per_day, self.slot_costs(kind.meeting)
            late = any(self.problem.group[id].afternoon for id in meeting.groups)
            rules = [rule for rule in self.single_rules(meeting) if rule.penalty and rule.name == "starts_in"]
            if (key := (id(totals), kind.length, late, *rules)) not in self._start_costs:
                early = [self.early_cost(meeting, slot) for slot in range(per_day)]
                self._start_costs[key] = tuple(
                    totals[slot + kind.length]
                    - totals[slot]
                    + early[slot % per_day]
                    + sum(self._fine(meeting, rule) for rule in rules if _unwanted(rule) >> slot & 1)
                    for slot in range(len(totals) - kind.length)
                )
            self._start_costs[kind] = self._start_costs[key]
        return self._start_costs[kind]

    def least_rent(self, meeting: Meeting, rooms: int) -> int:
        if (key := (rooms, meeting.size * bool(self.problem.weights.missing_seats))) not in self._least_rent:
            self._least_rent[key] = min(self.rent(meeting, self.rooms[room]) for room in bits(rooms))
        return self._least_rent[key] * self.problem.times_taught(meeting)

    def rent(self, meeting: Meeting, room: Room) -> int:
        """`room_cost` and `missing_seats` for one slot of one week."""
        short = 0 if room.capacity is None else max(0, meeting.size - room.capacity)
        return self.problem.weights.room_cost * room.cost + self.problem.weights.missing_seats * short

    def wishes(self, meeting: Meeting) -> list[tuple[int, int]]:
        """For each soft `in_rooms`, its rooms, and what a block pays elsewhere."""
        if meeting.id not in self.problem.scopes_of or meeting.no_room:
            return []
        rules = (rule for rule in self.single_rules(meeting) if rule.penalty and rule.name == "in_rooms")
        return [(self.room_set(rule.rooms), self._fine(meeting, rule)) for rule in rules]

    def room_cost(self, option: Option, room_index: int) -> int:
        meeting, room = option.kind.meeting, self.rooms[room_index]
        penalties = self.penalties.get(("room", room.id))
        weekly = self.rent(meeting, room) * option.kind.length + (
            sum(penalties[slot] for slot in option.slots) if penalties else 0
        )
        fines = (
            sum(fine for rooms, fine in self.wishes(meeting) if not rooms >> room_index & 1)
            if self.problem.scopes
            else 0
        )
        return weekly * self.problem.times_taught(meeting) + fines

    def block(self, option: Option, room_index: int) -> Block:
        day, start = divmod(option.slot, self.calendar.slots_per_day)
        return Block(option.kind.meeting.id, day, start, option.kind.length, self.rooms[room_index].id)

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
