"""The rules on meetings, one function each. Each yields (breaches, the blocks at fault)."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import combinations, pairwise, product
from typing import NamedTuple

from stages.checker.view import View, taught
from stages.problem import Rule
from stages.timetable import Block

Breaches = Iterator[tuple[int, list[Block]]]


class Case(NamedTuple):
    """A scope's blocks in one week, in the order of time."""

    view: View
    rule: Rule
    blocks: list[Block]
    others: list[Block]
    person: tuple[str, str] | None
    listed: tuple[str, ...]  # the meetings, in the order of the row

    @property
    def when(self) -> int:
        return -1 if self.rule.when is None else self.rule.when

    def on(self, day: int) -> list[Block]:
        return [block for block in self.blocks if block.day == day]

    def taught(self, day: int) -> set[int]:
        return taught(self.on(day)) & self.view.part(self.view.calendar.of_day(self.when, day))

    @property
    def days(self) -> list[int]:
        return sorted({block.day for block in self.blocks})

    def follows(self, earlier: Block, block: Block) -> bool:
        between = set(range(earlier.end, block.start))
        return earlier.day == block.day and earlier.end <= block.start and not between & self.view.open_slots(block.day)


def _between(one: Block, other: Block) -> int:
    """Negative if they overlap."""
    return max(one.start, other.start) - min(one.end, other.end)


def _pairs(case: Case, count: Callable[[Block, Block], int], one_day: bool = False) -> Breaches:
    for blocks in map(case.on, case.days) if one_day else [case.blocks]:
        yield from ((count(one, other), [one, other]) for one, other in combinations(blocks, 2))


def _led(case: Case, count: Callable[[Block, Block], int]) -> Breaches:
    """Each leading block with each other block of its day."""
    for lead, block in product(case.others, case.blocks):
        if lead is not block and lead.day == block.day:
            yield count(lead, block), [lead, block]


def starts_in(case: Case) -> Breaches:
    return ((not case.view.slots_in(block._replace(length=1), case.when), [block]) for block in case.blocks)


def within(case: Case) -> Breaches:
    return ((block.length - case.view.slots_in(block, case.when), [block]) for block in case.blocks)


def avoid(case: Case) -> Breaches:
    return ((case.view.slots_in(block, case.when), [block]) for block in case.blocks)


def in_rooms(case: Case) -> Breaches:
    for block in case.blocks:
        if block.room or case.view.problem.meeting[block.meeting].room_optional:
            yield block.room not in case.rule.rooms, [block]


def no_clash(case: Case) -> Breaches:
    return _pairs(case, lambda one, other: _between(one, other) < 0, one_day=True)


def max_at_once(case: Case) -> Breaches:
    for day in case.days:
        for slot in case.taught(day):
            there = [block for block in case.on(day) if block.start <= slot < block.end]
            yield len(there) - case.rule.value, there


def min_gap(case: Case) -> Breaches:
    return _pairs(case, lambda one, other: _between(one, other) < case.rule.value, one_day=True)


def max_gap(case: Case) -> Breaches:
    for day in case.days:
        for last, first in pairwise(sorted(case.taught(day))):
            yield len(set(range(last + 1, first)) & case.view.open_slots(day)) > case.rule.value, case.on(day)


def min_days_apart(case: Case) -> Breaches:
    return _pairs(case, lambda one, other: case.rule.value - abs(one.day - other.day))


def max_days_apart(case: Case) -> Breaches:
    return _pairs(case, lambda one, other: abs(one.day - other.day) - case.rule.value)


def same_time(case: Case) -> Breaches:
    yield len({block.start for block in case.blocks}) - 1, case.blocks


def same_room(case: Case) -> Breaches:
    yield len({block.room for block in case.blocks} - {""}) - case.rule.value, case.blocks


def together(case: Case) -> Breaches:
    return ((all(block[1:3] != lead[1:3] for lead in case.others), [*case.others, block]) for block in case.blocks)


def before(case: Case) -> Breaches:
    for lead, first in zip(case.others[:1], case.blocks[:1], strict=False):
        yield (first.day, first.start) < (lead.day, lead.end), [lead, first]


def consecutive(case: Case) -> Breaches:
    for block in case.blocks:
        yield not any(case.follows(lead, block) for lead in case.others), [*case.others, block]


def no_shared_slots(case: Case) -> Breaches:
    return _pairs(case, lambda one, other: -_between(one, other), one_day=True)


def min_gap_slots(case: Case) -> Breaches:
    def shortfall(one: Block, other: Block) -> int:
        # As in FET: of two blocks that start together, the one listed later counts as the first.
        if one.start == other.start and case.listed.index(one.meeting) < case.listed.index(other.meeting):
            one, other = other, one
        return case.rule.value - (other.start - one.end)

    return _pairs(case, shortfall, one_day=True)


def same_start(case: Case) -> Breaches:
    return _pairs(case, lambda one, other: one[1:3] != other[1:3])


def same_day(case: Case) -> Breaches:
    return _pairs(case, lambda one, other: one.day != other.day)


def same_hour(case: Case) -> Breaches:
    return _pairs(case, lambda one, other: one.start != other.start)


def adjacent_if_same_day(case: Case) -> Breaches:
    return _pairs(case, lambda one, other: _between(one, other) != 0, one_day=True)


def same_room_if_adjacent(case: Case) -> Breaches:
    return _pairs(case, lambda a, b: _between(a, b) == 0 and len({a.room, b.room} - {""}) > 1, one_day=True)


def max_blocks_a_day(case: Case) -> Breaches:
    return ((count - case.rule.value, case.on(day)) for day, count in Counter(b.day for b in case.blocks).items())


def max_slots_used(case: Case) -> Breaches:
    yield sum(len(case.taught(day)) for day in case.days) - case.rule.value, case.blocks


def grouped(case: Case) -> Breaches:
    yield not all(case.follows(*pair) for pair in pairwise(case.blocks)), case.blocks


def before_if_same_day(case: Case) -> Breaches:
    return _led(case, lambda lead, block: block.start < lead.end)


def ends_day(case: Case) -> Breaches:
    return _led(case, lambda other, block: other.end > block.end)


def min_gap_after(case: Case) -> Breaches:
    return _led(case, lambda lead, block: 0 <= block.start - lead.end < case.rule.value)
