"""Rooms as counts: Hall's condition in each slot (B3), and the same counts as a lower estimate of
the room terms.

Room costs are cut into levels. At each price, and at each class size, the blocks that cannot all
have a room below that price, or of that size, must pay the step up. A block with no such room at
all pays it in its own start cost.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from stages.domains import Domains, Option
from stages.mip.linear import Linear, Terms, total
from stages.problem import weeks_meet
from stages.week import bits, only

MOST_UNIONS = 40  # for each slot and level; the rooms stage catches what further unions would
MOST_LEVELS = 24


class Level(NamedTuple):
    step: int
    good: int  # the rooms that do not charge this step
    size: int  # it concerns meetings of at least this size


ALL_ROOMS = Level(step=0, good=-1, size=0)  # the hard count, from which no block can overflow


class Demand:
    """The options of one slot that want the same set of rooms for the same size of class in the
    same weeks.
    """

    def __init__(self, rooms: int, size: int, weeks: int) -> None:
        self.rooms, self.size, self.weeks = rooms, size, weeks
        self.columns: list[int] = []
        # Each with the part of a joined room that it takes, or 0.
        self.kinds: set[tuple[int, int]] = set()
        self.expected = 0.0
        self.terms: Terms = []  # that count its blocks, once a row has needed them


class Crowd(NamedTuple):
    """Demands that cannot leave a set of so many rooms."""

    demands: list[Demand]
    capacity: int
    lazy: bool  # they seldom exceed it


def _ladder(values: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Each (value, step up to it) from 0. Skipping values only lowers the estimate."""
    rungs = sorted(set(values) - {0})
    if len(rungs) > MOST_LEVELS:
        rungs = sorted({*rungs[:: math.ceil(len(rungs) / MOST_LEVELS)], rungs[-1]})
    return ((value, value - below) for below, value in pairwise([0, *rungs]))


def _connected(sets: list[int]) -> list[int]:
    """The unions of the room sets that overlap, directly or through others."""
    unions: list[int] = []
    for rooms in sets:
        rooms |= sum(union for union in unions if union & rooms)
        unions = [union for union in unions if not union & rooms] + [rooms]
    return unions


def _contested(demands: list[Demand]) -> list[Demand]:
    """Without the blocks whose rooms nobody else wants. In a part, those are most of them."""
    wanted = shared = 0
    for demand in demands:
        shared |= demand.rooms if len(demand.kinds) > 1 else demand.rooms & wanted
        wanted |= demand.rooms
    return [demand for demand in demands if demand.rooms & shared]


def _outnumber(demands: list[Demand], capacity: int) -> bool:
    kinds: set[tuple[int, int]] = set()
    for demand in demands:
        kinds |= demand.kinds
        if len(kinds) > capacity:
            return True
    return False


def _ample(expected: float) -> float:
    """So many rooms are seldom too few."""
    return max(1, 2 * expected + math.sqrt(expected))


def _hall_sets(sets: list[int], whole: int, most: float) -> list[int]:
    """The distinct sets, their union, and unions of sets that overlap without nesting, up to `most`
    rooms.
    """
    found = dict.fromkeys(rooms for rooms in [whole, *sets] if rooms.bit_count() <= most)
    wide = [rooms for rooms in found if rooms.bit_count() > 1]
    limit = len(found) + MOST_UNIONS
    for index, first in enumerate(wide):
        for second in wide[:index]:
            if first & second and len(found) < limit and (first | second).bit_count() <= most:
                found[first | second] = None
    return list(found)


class RoomCounts:
    def __init__(
        self,
        domains: Domains,
        linear: Linear,
        options: list[Option],
        columns: list[int],
        lean: bool = False,
    ) -> None:
        """`lean` leaves out the rows that seldom bind, as an LP by itself would."""
        self.domains, self.linear, self.lean = domains, linear, lean
        self.options, self.columns = options, columns
        self.paid = [0] * len(options)  # the room cost inside each start's own cost
        self.extra: dict[int, int] = {}  # by scope, the variable for the room cost beyond that
        self._seat_levels = self._seats()
        self._levels = [
            self._prices(slot) + self._seat_levels for slot in range(domains.calendar.slots)
        ]
        most = max((sum(level.step for level in levels) for levels in self._levels), default=0)
        taught = sum(kind.count * kind.length for kind in domains.kinds)
        linear.dearest = (most + domains.problem.weights.room_changes) * domains.calendar.weeks
        self._dearest = taught * linear.dearest
        self._written: set[tuple] = set()
        self._pay_what_is_certain()

    def scope(self, slot: int) -> int:
        """Days pay for their rooms apart, unless `room_changes` ties them together."""
        if self.domains.problem.weights.room_changes:
            return 0
        return slot // self.domains.calendar.slots_per_day

    def extra_cost(self, scope: int) -> int:
        if scope not in self.extra:
            self.extra[scope] = self.linear.amount("room_extra", 1, self._dearest)
            self.linear.priced.add(self.extra[scope])
        return self.extra[scope]

    def _prices(self, slot: int) -> list[Level]:
        problem, prices = self.domains.problem, []
        for room in problem.rooms:
            penalties = self.domains.penalties.get(("room", room.id))
            dislike = penalties[slot] if penalties else 0
            prices.append(problem.weights.room_cost * room.cost + dislike)
        levels = []
        for top, step in _ladder(prices):
            cheaper = sum(1 << room for room, price in enumerate(prices) if price < top)
            levels.append(Level(step, cheaper, size=0))
        return levels

    def _seats(self) -> list[Level]:
        problem = self.domains.problem
        if not problem.weights.missing_seats:
            return []
        seats = [math.inf if room.capacity is None else room.capacity for room in problem.rooms]
        sizes = {meeting.size for meeting in problem.meetings}
        largest = max(sizes, default=0)
        sizes |= {int(count) for count in seats if count < largest}
        levels = []
        for below, size in pairwise([0, *sorted(sizes)]):
            large_enough = sum(1 << room for room, count in enumerate(seats) if count >= size)
            levels.append(Level((size - below) * problem.weights.missing_seats, large_enough, size))
        return levels

    def build(self) -> None:
        estimates: dict[int, Terms] = defaultdict(list)
        for slot, demands in enumerate(self._demands()):
            demands = _contested(demands)
            alike: dict[tuple[Demand, ...], int] = defaultdict(int)
            for weeks in self.domains.problem.distinct_weeks:
                taught = tuple(demand for demand in demands if weeks_meet(demand.weeks, weeks))
                alike[taught] += weeks.bit_count()
            for those, times in alike.items():
                self._count(those, ALL_ROOMS)
                for level in self._levels[slot]:
                    if level.step:
                        overflows = self._count(those, level)
                        estimates[self.scope(slot)] += total(overflows, level.step * times)
        estimates[0] += room_changes(self.domains, self.linear, self.options, self.columns)
        for scope, terms in estimates.items():
            if terms:
                self.linear.at_most("room_estimate", [*terms, (self.extra_cost(scope), -1)], 0)

    def _pay_what_is_certain(self) -> None:
        """What an option costs in even the best of its rooms goes into its own cost."""

        @cache
        def certain_steps(slot: int, length: int, rooms: int, size: int) -> int:
            if length > 1:
                return sum(certain_steps(slot + later, 1, rooms, size) for later in range(length))
            return sum(
                level.step
                for level in self._levels[slot]
                if size >= level.size and not rooms & level.good
            )

        domains = self.domains
        for index, option in enumerate(self.options):
            meeting = option.kind.meeting
            if option.rooms.bit_count() == 1:
                paid = domains.room_cost(option, only(option.rooms))
            else:
                size = meeting.size if self._seat_levels else 0
                weekly = certain_steps(option.slot, option.kind.length, option.rooms, size)
                paid = weekly * domains.problem.times_taught(meeting)
                if wishes := domains.wishes(meeting):
                    paid += sum(price for wished, price in wishes if not wished & option.rooms)
            self.paid[index] = paid
            self.linear.cost[self.columns[index]] += paid

    def _demands(self) -> list[list[Demand]]:
        domains = self.domains
        slots: list[dict[tuple, Demand]] = [{} for _ in range(domains.calendar.slots)]
        spread = Counter(option.kind.index for option in self.options)
        for option, column in zip(self.options, self.columns, strict=True):
            kind, rooms = option.kind, option.rooms
            if rooms & domains.shareable:
                continue
            size = kind.meeting.size if self._seat_levels else 0
            # A joined room is an option by itself, and demands each of its parts.
            parts = [0]
            if rooms & domains.joined:
                parts = [1 << part for part in bits(domains.footprint(rooms))]
            expected = kind.count / spread[kind.index]
            for part in parts:
                key, wanting = (part or rooms, size, kind.meeting.weeks), (kind.index, part)
                for in_slot in slots[option.slot : option.slot + kind.length]:
                    demand = in_slot.get(key) or in_slot.setdefault(key, Demand(*key))
                    demand.columns.append(column)
                    demand.kinds.add(wanting)
                    demand.expected += expected
        return [list(demands.values()) for demands in slots]

    def _count(self, demands: Iterable[Demand], level: Level) -> list[int]:
        """Hall's rows for the level's good rooms.

        With a step, returns variables for the blocks that overflow.
        """
        wanting: dict[int, list[Demand]] = defaultdict(list)
        for demand in demands:
            if demand.size >= level.size and demand.rooms & level.good:
                wanting[demand.rooms & level.good].append(demand)
        overflows = []
        for whole in _connected(list(wanting)):
            linked = {rooms: own for rooms, own in wanting.items() if rooms & whole}
            crowds = self._crowds(linked, whole)
            if level.step:
                overflows += self._add_soft_rows(crowds, level)
            else:
                self._add_hard_rows(crowds)
        return overflows

    def _crowds(self, wanting: dict[int, list[Demand]], whole: int) -> Iterator[Crowd]:
        """The sets of rooms that more blocks could want than they hold."""
        everyone = [demand for own in wanting.values() for demand in own]
        most: float = sum(len(demand.kinds) for demand in everyone)
        if most <= min(map(int.bit_count, wanting)):
            return
        if self.lean:
            most = _ample(sum(demand.expected for demand in everyone))
        for hall_set in _hall_sets(list(wanting), whole, most):
            outside = ~hall_set
            inside: list[Demand] = []
            for rooms, own in wanting.items():
                if not rooms & outside:
                    inside += own
            capacity = hall_set.bit_count()
            lazy = capacity > _ample(sum(map(attrgetter("expected"), inside)))
            if _outnumber(inside, capacity) and not (lazy and self.lean):
                yield Crowd(inside, capacity, lazy)

    def _add_hard_rows(self, crowds: Iterable[Crowd]) -> None:
        for demands, capacity, lazy in crowds:
            if (capacity, *demands) not in self._written:  # or another week has the same
                self._written.add((capacity, *demands))
                self.linear.at_most("room_count", self._terms(demands), capacity, lazy)

    def _add_soft_rows(self, crowds: Iterable[Crowd], level: Level) -> list[int]:
        """Returns the one variable for the blocks that overflow, if any row needs it."""
        overflow: list[int] = []
        for demands, capacity, lazy in crowds:
            if not any(demand.rooms & ~level.good for demand in demands):
                continue  # with nowhere to overflow to, this is the hard row again
            if not overflow:
                most = len(self.domains.problem.rooms)
                overflow.append(self.linear.amount("room_overflow", upper=most))
            terms = self._terms(demands) + total(overflow, -1)
            self.linear.at_most("room_level", terms, capacity, lazy)
        return overflow

    def _terms(self, demands: list[Demand]) -> Terms:
        terms: Terms = []
        for demand in demands:
            terms += demand.terms or self._sum_up(demand)
        return terms

    def _sum_up(self, demand: Demand) -> Terms:
        """A demand that many rows repeat is summed once, in a variable of its own."""
        demand.terms = total(demand.columns)
        if len(demand.columns) >= 4 and demand.rooms.bit_count() > 1:
            most = min(len(demand.kinds), demand.rooms.bit_count())
            count = self.linear.amount("room_demand", upper=most)
            self.linear.equal("room_demand", [*demand.terms, (count, -1)], 0)
            demand.terms = [(count, 1)]
        return demand.terms


def room_changes(
    domains: Domains, linear: Linear, options: list[Option], columns: list[int]
) -> Terms:
    """The `room_changes` that options with a single room make certain, as weighted terms."""
    weight = domains.problem.weights.room_changes
    if not weight:
        return []
    in_room: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for option, column in zip(options, columns, strict=True):
        has_one_room = option.rooms.bit_count() == 1 and option.rooms != domains.nowhere
        if has_one_room and len(option.kind.meeting.blocks) > 1:
            in_room[option.kind.meeting.id][only(option.rooms)].append(column)
    terms: Terms = []
    for id, rooms in in_room.items():
        if len(rooms) > 1:
            used = [linear.variable("room_used") for _ in rooms]
            for flag, those in zip(used, rooms.values(), strict=True):
                for column in those:
                    linear.at_most("room_changes", [(column, 1), (flag, -1)], 0)
            changes = linear.amount("room_changes", upper=len(rooms))
            linear.at_most("room_changes", [*total(used), (changes, -1)], 1)
            weeks = domains.problem.times_taught(domains.problem.meeting[id])
            terms.append((changes, weight * weeks))
    return terms
