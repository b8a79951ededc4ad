"""What each rule of the rules table counts, in bit operations.

This is the one place where a rule enters the search.

A rule's function has the name that the catalogue gives, and its decorator says by which method the
count is kept up as blocks come and go. Blocks are left out of a count while they are lifted, and so
is the block `skip`.
"""

from collections.abc import Callable
from typing import NamedTuple

from stages.compiling.bits import count_bits, lowest_bit
from stages.compiling.functions import Function, called, inlined
from stages.search.machine import end_of, one_of, packed, slots_of, span, wide, without_lowest
from stages.search.state import NONE, Array, State

BY_PAIRS = 0  # f(state, tally, lead, other) is what two blocks add to the total
BY_MASK = 1  # f(state, tally, taught, free) is what a day adds, from a person's slots
BY_DAY = 2  # f(state, tally, day, skip) is what a day adds, from a look at its blocks
BY_NIGHTS = 3  # f(state, tally, day, taught) is the total, if that day had these taught slots
BY_WEEK = 4  # f(state, tally, skip, _) is the total, from a look at all its blocks
BY_LOADS = 5  # f(state, tally, load, _) is what a slot with so many blocks adds
# With the first two methods and the last, `tally` is the record. With the others it is the record's
# index.


class Counting(NamedTuple):
    method: int
    function: int  # its index among the method's
    limits_total: bool  # the row's value limits the total, which is not yet the breaches
    free: int  # so much of the total is no breach
    sign: int  # -1 where the total must reach the value


COUNTING: dict[str, Counting] = {}
_FUNCTIONS: dict[int, list[Callable[..., int]]] = {}


def counted(
    method: int, limits_total: bool = False, free: int = 0, sign: int = 1
) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        compiled = called(function) if method in (BY_DAY, BY_NIGHTS, BY_WEEK) else inlined(function)
        own = _FUNCTIONS.setdefault(method, [])
        COUNTING[function.__name__] = Counting(method, len(own), limits_total, free, sign)
        own.append(compiled)
        return compiled

    return register


@inlined
def _breaches(tally: Array, excess: int) -> int:
    if excess <= 0:
        return 0
    return 1 if tally.once else excess


@inlined
def _end(block: Array) -> int:
    return block.start + block.length


@inlined
def _between(one: Array, other: Array) -> int:
    """The slots between two blocks of a day. Negative if they overlap."""
    return max(one.start, other.start) - min(_end(one), _end(other))


@inlined
def _has_a_room(state: State, block: Array) -> bool:
    return block.room != NONE and block.room != state.shape.nowhere


@counted(BY_PAIRS)
def no_clash(state: State, tally: Array, one: Array, other: Array) -> int:
    return _breaches(tally, -_between(one, other)) if one.day == other.day else 0


@counted(BY_PAIRS)
def min_gap(state: State, tally: Array, one: Array, other: Array) -> int:
    """At equal starts, the first is the block of the meeting listed later, and within a meeting the
    shorter.
    """
    if one.day != other.day:
        return 0
    is_shorter_sibling = one.meeting == other.meeting and one.length <= other.length
    if one.start < other.start or (one.start == other.start and is_shorter_sibling):
        return _breaches(tally, tally.value - (other.start - _end(one)))
    return _breaches(tally, tally.value - (one.start - _end(other)))


@counted(BY_PAIRS)
def min_days_apart(state: State, tally: Array, one: Array, other: Array) -> int:
    return _breaches(tally, tally.value - abs(one.day - other.day))


@counted(BY_PAIRS)
def max_days_apart(state: State, tally: Array, one: Array, other: Array) -> int:
    return _breaches(tally, abs(one.day - other.day) - tally.value)


@counted(BY_PAIRS)
def same_start(state: State, tally: Array, one: Array, other: Array) -> int:
    return int(one.day != other.day or one.start != other.start)


@counted(BY_PAIRS)
def same_hour(state: State, tally: Array, one: Array, other: Array) -> int:
    return int(one.start != other.start)


@counted(BY_PAIRS)
def max_hourly_span(state: State, tally: Array, one: Array, other: Array) -> int:
    return int(max(_end(one) - other.start, _end(other) - one.start) > tally.value)


@counted(BY_PAIRS)
def adjacent_if_same_day(state: State, tally: Array, one: Array, other: Array) -> int:
    return int(one.day == other.day and _between(one, other) != 0)


@counted(BY_PAIRS)
def same_room_if_adjacent(state: State, tally: Array, one: Array, other: Array) -> int:
    touch = one.day == other.day and _between(one, other) == 0
    return int(
        touch and _has_a_room(state, one) and _has_a_room(state, other) and one.room != other.room
    )


@counted(BY_PAIRS)
def before_if_same_day(state: State, tally: Array, lead: Array, other: Array) -> int:
    return int(lead.day == other.day and other.start < _end(lead))


@counted(BY_PAIRS)
def ends_day(state: State, tally: Array, lead: Array, other: Array) -> int:
    return int(lead.day == other.day and _end(lead) > _end(other))


@counted(BY_PAIRS)
def min_gap_after(state: State, tally: Array, lead: Array, other: Array) -> int:
    return int(lead.day == other.day and 0 <= other.start - _end(lead) < tally.value)


@inlined
def _span(taught: int) -> int:
    return end_of(taught) - lowest_bit(taught)


@inlined
def _late(taught: int, free: int) -> int:
    return count_bits(free & span(0, lowest_bit(taught)))


# These are called only for a day on which something is taught.
@counted(BY_MASK, limits_total=True)
def max_days(state: State, tally: Array, taught: int, free: int) -> int:
    return 1


@counted(BY_MASK, limits_total=True, sign=-1)
def min_days(state: State, tally: Array, taught: int, free: int) -> int:
    return 1


@counted(BY_MASK)
def max_slots(state: State, tally: Array, taught: int, free: int) -> int:
    return _breaches(tally, count_bits(taught) - tally.value)


@counted(BY_MASK)
def min_slots(state: State, tally: Array, taught: int, free: int) -> int:
    return _breaches(tally, tally.value - count_bits(taught))


@counted(BY_MASK)
def max_in_a_row(state: State, tally: Array, taught: int, free: int) -> int:
    beyond = taught
    for _ in range(min(tally.value, state.shape.slots)):
        beyond &= beyond << 1  # takes the first slot off each run
    first_of_each_run = beyond & ~(beyond << 1)
    return count_bits(first_of_each_run if tally.once else beyond)


@counted(BY_MASK)
def max_span(state: State, tally: Array, taught: int, free: int) -> int:
    return _breaches(tally, _span(taught) - tally.value)


@counted(BY_MASK, free=1)
def one_long_span(state: State, tally: Array, taught: int, free: int) -> int:
    return int(_span(taught) > tally.value)


@counted(BY_MASK)
def max_daily_gaps(state: State, tally: Array, taught: int, free: int) -> int:
    idle = count_bits(free & span(lowest_bit(taught), _span(taught)))
    return _breaches(tally, idle - tally.value)


@counted(BY_MASK)
def max_late_slots(state: State, tally: Array, taught: int, free: int) -> int:
    return _breaches(tally, _late(taught, free) - tally.value)


@counted(BY_MASK, limits_total=True)
def max_late_days(state: State, tally: Array, taught: int, free: int) -> int:
    return int(_late(taught, free) > 0)


@inlined
def _short_rest(state: State, number: int, evening: int, day: int, taught: int) -> int:
    morning = (evening + 1) % state.shape.days
    late = taught if evening == day else state.tally_days[number, evening].taught
    early = taught if morning == day else state.tally_days[number, morning].taught
    if not late or not early:
        return 0
    rest = state.shape.slots - end_of(late) + lowest_bit(early)
    return max(0, state.tallies[number].value - rest)


@counted(BY_NIGHTS)
def min_rest(state: State, number: int, day: int, taught: int) -> int:
    total = 0
    for evening in range(state.shape.days - 1):
        total += _short_rest(state, number, evening, day, taught)
    return total


@counted(BY_NIGHTS)
def min_weekend_rest(state: State, number: int, day: int, taught: int) -> int:
    last = state.shape.days - 1
    return _short_rest(state, number, last, day, taught) if last > 0 else 0


@inlined
def _on_day(state: State, number: int, day: int, skip: int) -> tuple[int, int]:
    """The slots that the tally's blocks take on a day, and how many blocks those are."""
    tally = state.tallies[number]
    taught = blocks = 0
    for at in range(tally.members_from, tally.others_from):
        block = state.blocks[state.members[at]]
        if block.day == day and block.number != skip:
            taught |= slots_of(block)
            blocks += 1
    return taught, blocks


@counted(BY_DAY)
def max_gap(state: State, number: int, day: int, skip: int) -> int:
    taught, _ = _on_day(state, number, day, skip)
    long_pauses = 0
    while without_lowest(taught):
        last = lowest_bit(taught)
        taught = without_lowest(taught)
        pause = state.tally_days[number, day].usable & span(last + 1, lowest_bit(taught) - last - 1)
        if count_bits(pause) > state.tallies[number].value:
            long_pauses += 1
    return long_pauses


@counted(BY_DAY)
def max_blocks_a_day(state: State, number: int, day: int, skip: int) -> int:
    _, blocks = _on_day(state, number, day, skip)
    return max(0, blocks - state.tallies[number].value)


@counted(BY_DAY, limits_total=True)
def max_slots_used(state: State, number: int, day: int, skip: int) -> int:
    taught, _ = _on_day(state, number, day, skip)
    return count_bits(taught & state.tally_days[number, day].when)


@inlined
def _place_of(state: State, tally: Array, block: Array) -> int:
    """The block's room or its location, whichever the rule compares; NONE if it has none."""
    if not _has_a_room(state, block):
        return NONE
    return wide(block.room if tally.by_room else state.location[block.room])


@inlined
def _changes(state: State, number: int, day: int, skip: int, within: int) -> int:
    """The changes of place from one block to the next that leave fewer slots than `within` between
    them.
    """
    tally = state.tallies[number]
    when = state.tally_days[number, day].when
    starts = changes = 0
    for at in range(tally.members_from, tally.others_from):
        block = state.blocks[state.members[at]]
        if block.day != day or block.number == skip or not span(block.start, block.length) & when:
            continue
        if _place_of(state, tally, block) != NONE:
            starts |= 1 << block.start
            state.by_start[block.start] = block.number
    while without_lowest(starts):
        one = state.blocks[state.by_start[lowest_bit(starts)]]
        starts = without_lowest(starts)
        other = state.blocks[state.by_start[lowest_bit(starts)]]
        if (
            _place_of(state, tally, one) != _place_of(state, tally, other)
            and other.start - _end(one) < within
        ):
            changes += 1
    return changes


@counted(BY_DAY)
def max_room_changes(state: State, number: int, day: int, skip: int) -> int:
    return max(
        0, _changes(state, number, day, skip, state.shape.slots) - state.tallies[number].value
    )


@counted(BY_DAY)
def min_travel(state: State, number: int, day: int, skip: int) -> int:
    return _changes(state, number, day, skip, state.tallies[number].value)


@inlined
def _counts(block: Array, skip: int) -> bool:
    return block.day != NONE and block.number != skip


@counted(BY_WEEK, free=1)
def same_time(state: State, number: int, skip: int, _: int) -> int:
    tally, starts = state.tallies[number], 0
    for at in range(tally.members_from, tally.others_from):
        block = state.blocks[state.members[at]]
        if _counts(block, skip):
            starts |= 1 << block.start
    return count_bits(starts)


@counted(BY_WEEK, limits_total=True)
def same_room(state: State, number: int, skip: int, _: int) -> int:
    tally, rooms = state.tallies[number], 0
    for at in range(tally.members_from, tally.others_from):
        block = state.blocks[state.members[at]]
        if not _counts(block, skip) or not _has_a_room(state, block):
            continue
        for earlier in range(tally.members_from, at):
            other = state.blocks[state.members[earlier]]
            if _counts(other, skip) and other.room == block.room:
                break
        else:
            rooms += 1
    return rooms


@counted(BY_WEEK)
def together(state: State, number: int, skip: int, _: int) -> int:
    tally, alone = state.tallies[number], 0
    for at in range(tally.members_from, tally.others_from):
        block = state.blocks[state.members[at]]
        if not _counts(block, skip):
            continue
        for lead_at in range(tally.others_from, tally.members_to):
            lead = state.blocks[state.members[lead_at]]
            if _counts(lead, skip) and lead.day == block.day and lead.start == block.start:
                break
        else:
            alone += 1
    return alone


@inlined
def _earliest(state: State, first: int, end: int, skip: int) -> tuple[int, int]:
    """When the first of these members starts and when it ends, both packed.

    NONE if none is placed.
    """
    begins = ends = NONE
    for at in range(first, end):
        block = state.blocks[state.members[at]]
        own = packed(block.day, block.start), packed(block.day, _end(block))
        if _counts(block, skip) and (begins == NONE or own < (begins, ends)):
            begins, ends = own
    return begins, ends


@counted(BY_WEEK)
def before(state: State, number: int, skip: int, _: int) -> int:
    tally = state.tallies[number]
    lead_ends = _earliest(state, tally.others_from, tally.members_to, skip)[1]
    begins = _earliest(state, tally.members_from, tally.others_from, skip)[0]
    return int(begins != NONE and begins < lead_ends)


@inlined
def _heads(state: State, number: int, first: int, end: int, skip: int) -> int:
    """How many of the tally's blocks come right after none of these members, with no open slot
    between.
    """
    tally, heads = state.tallies[number], 0
    for at in range(tally.members_from, tally.others_from):
        block = state.blocks[state.members[at]]
        if not _counts(block, skip):
            continue
        usable = state.tally_days[number, block.day].usable
        for lead_at in range(first, end):
            lead = state.blocks[state.members[lead_at]]
            pause = block.start - _end(lead)
            if (
                _counts(lead, skip)
                and lead.day == block.day
                and pause >= 0
                and not usable & span(_end(lead), pause)
            ):
                break
        else:
            heads += 1
    return heads


@counted(BY_WEEK)
def consecutive(state: State, number: int, skip: int, _: int) -> int:
    tally = state.tallies[number]
    return _heads(state, number, tally.others_from, tally.members_to, skip)


@counted(BY_WEEK)
def grouped(state: State, number: int, skip: int, _: int) -> int:
    """Blocks form one run if none overlap, and only one of them follows none."""
    tally = state.tallies[number]
    for at in range(tally.members_from, tally.others_from):
        block = state.blocks[state.members[at]]
        for earlier in range(tally.members_from, at):
            other = state.blocks[state.members[earlier]]
            if (
                _counts(block, skip)
                and other.number != skip
                and other.day == block.day
                and _between(block, other) < 0
            ):
                return 1
    return int(_heads(state, number, tally.members_from, tally.others_from, skip) > 1)


@counted(BY_LOADS)
def max_at_once(state: State, tally: Array, load: int, _: int) -> int:
    return max(0, load - tally.value)


of_pair = one_of(_FUNCTIONS[BY_PAIRS])
of_mask = one_of(_FUNCTIONS[BY_MASK])
of_day = one_of(_FUNCTIONS[BY_DAY])
of_nights = one_of(_FUNCTIONS[BY_NIGHTS])
of_week = one_of(_FUNCTIONS[BY_WEEK])
of_load = one_of(_FUNCTIONS[BY_LOADS])
