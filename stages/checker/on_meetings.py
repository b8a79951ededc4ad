"""The rules on meetings, one function each.

Each yields (breaches, the blocks at fault); 0 or less is no breach.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise, product
from typing import NamedTuple

from stages.checker.view import View, taught
from stages.problem.scopes import Scope
from stages.timetable import Block

Breaches = Iterator[tuple[int, list[Block]]]
Pairs = Iterator[tuple[Block, Block]]

ALL_SLOTS = -1


class Case(NamedTuple):
    """A scope's blocks in one week, in the order of time."""

    view: View
    scope: Scope
    blocks: list[Block]
    others: list[Block]

    @property
    def value(self) -> int:
        return self.scope.value

    @property
    def when(self) -> int:
        return ALL_SLOTS if self.scope.row.when is None else self.scope.row.when

    @property
    def days(self) -> list[int]:
        return sorted({block.day for block in self.blocks})

    def on(self, day: int) -> list[Block]:
        return [block for block in self.blocks if block.day == day]

    def taught(self, day: int) -> set[int]:
        """The slots of the day that are taught and count."""
        return taught(self.on(day)) & self.view.part(self.view.calendar.of_day(self.when, day))

    def follows(self, earlier: Block, block: Block) -> bool:
        """Whether the block comes next, with no open slot between."""
        if earlier.day != block.day or earlier.end > block.start:
            return False
        return self.view.open_slots(block.day).isdisjoint(range(earlier.end, block.start))

    def pairs(self) -> Pairs:
        return combinations(self.blocks, 2)

    def pairs_of_a_day(self) -> Pairs:
        for day in self.days:
            yield from combinations(self.on(day), 2)

    def led_pairs(self) -> Pairs:
        """Each leading block with each block of its day that it leads."""
        for lead, block in product(self.others, self.blocks):
            if lead is not block and lead.day == block.day:
                yield lead, block


def _between(one: Block, other: Block) -> int:
    """The slots between two blocks of a day. Negative if they overlap."""
    return max(one.start, other.start) - min(one.end, other.end)


def starts_in(case: Case) -> Breaches:
    for block in case.blocks:
        yield not case.view.slots_in(block._replace(length=1), case.when), [block]


def within(case: Case) -> Breaches:
    for block in case.blocks:
        yield block.length - case.view.slots_in(block, case.when), [block]


def avoid(case: Case) -> Breaches:
    for block in case.blocks:
        yield case.view.slots_in(block, case.when), [block]


def in_rooms(case: Case) -> Breaches:
    for block in case.blocks:
        if block.room or case.view.problem.meeting[block.meeting].room_optional:
            yield block.room not in case.scope.row.rooms, [block]


def no_clash(case: Case) -> Breaches:
    for one, other in case.pairs_of_a_day():
        yield -_between(one, other), [one, other]


def max_at_once(case: Case) -> Breaches:
    for day in case.days:
        for slot in case.taught(day):
            there = [block for block in case.on(day) if block.start <= slot < block.end]
            yield len(there) - case.value, there


def min_gap(case: Case) -> Breaches:
    position = case.scope.meetings.index
    for one, other in case.pairs_of_a_day():
        # As in FET: of two blocks that start together, the one listed later counts as the first.
        if one.start == other.start and position(one.meeting) < position(other.meeting):
            gap = one.start - other.end
        else:
            gap = other.start - one.end
        yield case.value - gap, [one, other]


def max_gap(case: Case) -> Breaches:
    for day in case.days:
        for last, first in pairwise(sorted(case.taught(day))):
            pause = case.view.open_slots(day).intersection(range(last + 1, first))
            yield len(pause) > case.value, case.on(day)


def min_days_apart(case: Case) -> Breaches:
    for one, other in case.pairs():
        yield case.value - abs(one.day - other.day), [one, other]


def max_days_apart(case: Case) -> Breaches:
    for one, other in case.pairs():
        yield abs(one.day - other.day) - case.value, [one, other]


def same_time(case: Case) -> Breaches:
    yield len({block.start for block in case.blocks}) - 1, case.blocks


def same_room(case: Case) -> Breaches:
    yield len({block.room for block in case.blocks if block.room}) - case.value, case.blocks


def together(case: Case) -> Breaches:
    moments = {lead.moment for lead in case.others}
    for block in case.blocks:
        yield block.moment not in moments, [*case.others, block]


def before(case: Case) -> Breaches:
    if case.others and case.blocks:
        lead, first = case.others[0], case.blocks[0]
        yield first.moment < (lead.day, lead.end), [lead, first]


def consecutive(case: Case) -> Breaches:
    for block in case.blocks:
        yield not any(case.follows(lead, block) for lead in case.others), [*case.others, block]


def same_start(case: Case) -> Breaches:
    for one, other in case.pairs():
        yield one.moment != other.moment, [one, other]


def same_hour(case: Case) -> Breaches:
    for one, other in case.pairs():
        yield one.start != other.start, [one, other]


def max_hourly_span(case: Case) -> Breaches:
    for one, other in case.pairs():
        reach = max(one.end - other.start, other.end - one.start)
        yield reach > case.value, [one, other]


def adjacent_if_same_day(case: Case) -> Breaches:
    for one, other in case.pairs_of_a_day():
        yield _between(one, other) != 0, [one, other]


def same_room_if_adjacent(case: Case) -> Breaches:
    for one, other in case.pairs_of_a_day():
        if _between(one, other) == 0 and one.room and other.room:
            yield one.room != other.room, [one, other]


def max_blocks_a_day(case: Case) -> Breaches:
    for day in case.days:
        yield len(case.on(day)) - case.value, case.on(day)


def max_slots_used(case: Case) -> Breaches:
    yield sum(len(case.taught(day)) for day in case.days) - case.value, case.blocks


def grouped(case: Case) -> Breaches:
    is_one_run = all(case.follows(earlier, block) for earlier, block in pairwise(case.blocks))
    yield not is_one_run, case.blocks


def before_if_same_day(case: Case) -> Breaches:
    for lead, block in case.led_pairs():
        yield block.start < lead.end, [lead, block]


def ends_day(case: Case) -> Breaches:
    for other, block in case.led_pairs():
        yield other.end > block.end, [other, block]


def min_gap_after(case: Case) -> Breaches:
    for lead, block in case.led_pairs():
        yield 0 <= block.start - lead.end < case.value, [lead, block]
