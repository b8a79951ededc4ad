"""What each row of the rules table counts, in bit operations. This is the one place where a rule enters the search.

A rule is counted in one of three ways: pair by pair, day by day, or all at once. Blocks are left out of a count
while they are lifted, and so is the block `skip`.
"""

from stages.search.machine import called, count_bits, inlined, leading_zeros, lowest_bit, span
from stages.search.state import NONE, Array, State

PAIRWISE = (
    *("no_clash", "min_gap", "min_days_apart", "max_days_apart", "no_shared_slots", "min_gap_slots", "same_start"),
    *("same_day", "same_hour", "adjacent_if_same_day", "same_room_if_adjacent", "before_if_same_day", "ends_day"),
    "min_gap_after",
)
BY_MASK = (  # day by day, from a person's taught slots
    *("max_days", "min_days", "max_slots", "min_slots", "max_in_a_row", "max_span", "max_daily_gaps"),
    *("max_weekly_gaps", "no_long_days", "no_long_runs", "one_long_span", "max_late_slots", "max_late_days"),
)
BY_NIGHT = ("min_rest", "min_weekend_rest")
BY_SCAN = ("max_gap", "max_blocks_a_day", "max_slots_used")  # day by day, from blocks that may overlap
BY_MOVE = (
    *("max_room_changes", "max_weekly_room_changes", "min_room_travel"),
    *("max_location_changes", "max_weekly_location_changes", "min_travel"),
)
AT_ONCE = ("same_time", "same_room", "together", "before", "consecutive", "grouped")
NAMES = (*PAIRWISE, *BY_MASK, *BY_NIGHT, *BY_SCAN, *BY_MOVE, *AT_ONCE, "max_at_once")
(
    NO_CLASH, MIN_GAP, MIN_DAYS_APART, MAX_DAYS_APART, NO_SHARED_SLOTS, MIN_GAP_SLOTS, SAME_START,
    SAME_DAY, SAME_HOUR, ADJACENT_IF_SAME_DAY, SAME_ROOM_IF_ADJACENT, BEFORE_IF_SAME_DAY, ENDS_DAY, MIN_GAP_AFTER,
    MAX_DAYS, MIN_DAYS, MAX_SLOTS, MIN_SLOTS, MAX_IN_A_ROW, MAX_SPAN, MAX_DAILY_GAPS,
    MAX_WEEKLY_GAPS, NO_LONG_DAYS, NO_LONG_RUNS, ONE_LONG_SPAN, MAX_LATE_SLOTS, MAX_LATE_DAYS,
    MIN_REST, MIN_WEEKEND_REST, MAX_GAP, MAX_BLOCKS_A_DAY, MAX_SLOTS_USED,
    MAX_ROOM_CHANGES, MAX_WEEKLY_ROOM_CHANGES, MIN_ROOM_TRAVEL,
    MAX_LOCATION_CHANGES, MAX_WEEKLY_LOCATION_CHANGES, MIN_TRAVEL,
    SAME_TIME, SAME_ROOM, TOGETHER, BEFORE, CONSECUTIVE, GROUPED, MAX_AT_ONCE,
) = range(len(NAMES))  # fmt: skip
# For these the value limits the week's total. For the others, the total is the breaches.
WEEKLY = (
    *("max_days", "min_days", "max_weekly_gaps", "max_late_days", "max_slots_used", "same_room"),
    *("max_weekly_room_changes", "max_weekly_location_changes"),
)
NO_BLOCK = 1 << 30
ONE_IS_FREE = ("one_long_span", "same_time")


@inlined
def of_pair(state: State, code: int, value: int, lead: Array, other: Array) -> int:
    apart = abs(lead.day - other.day)
    if code == MIN_DAYS_APART:
        return max(0, value - apart)
    if code == MAX_DAYS_APART:
        return max(0, apart - value)
    if SAME_START <= code <= SAME_HOUR:
        return int((code != SAME_HOUR and apart != 0) or (code != SAME_DAY and lead.start != other.start))
    if apart:
        return 0
    lead_end, other_end = lead.start + lead.length, other.start + other.length
    between = max(lead.start, other.start) - min(lead_end, other_end)
    if code == NO_CLASH:
        return int(between < 0)
    if code == MIN_GAP:
        return int(between < value)
    if code == NO_SHARED_SLOTS:
        return max(0, -between)
    if code == MIN_GAP_SLOTS:
        shorter = lead.meeting == other.meeting and lead.length <= other.length
        first = lead.start < other.start or (lead.start == other.start and shorter)
        return max(0, value - (other.start - lead_end if first else lead.start - other_end))
    if code == ADJACENT_IF_SAME_DAY:
        return int(between != 0)
    if code == SAME_ROOM_IF_ADJACENT:
        roomed = min(lead.room, other.room) != NONE and max(lead.room, other.room) != state.shape.nowhere
        return int(between == 0 and roomed and lead.room != other.room)
    if code == BEFORE_IF_SAME_DAY:
        return int(other.start < lead_end)
    return int(lead_end > other_end) if code == ENDS_DAY else int(0 <= other.start - lead_end < value)


@inlined
def of_day(code: int, value: int, taught: int, free: int) -> int:
    """`free` are the usable slots in which the person has no block."""
    if not taught:
        return 0
    if code <= MIN_DAYS:
        return 1
    if code == MAX_SLOTS:
        return max(0, count_bits(taught) - value)
    if code == MIN_SLOTS:
        return max(0, value - count_bits(taught))
    if code == NO_LONG_DAYS:
        return int(count_bits(taught) > value)
    if code == MAX_IN_A_ROW or code == NO_LONG_RUNS:  # noqa: SIM109 (a tuple would be slower to compile)
        for _ in range(min(value, 64)):
            taught &= taught << 1
        return count_bits(taught if code == MAX_IN_A_ROW else taught & ~(taught << 1))
    first, end = lowest_bit(taught), 64 - leading_zeros(taught)
    if code == MAX_SPAN:
        return max(0, end - first - value)
    if code == ONE_LONG_SPAN:
        return int(end - first > value)
    if code >= MAX_LATE_SLOTS:
        late = count_bits(free & span(0, first))
        return max(0, late - value) if code == MAX_LATE_SLOTS else int(late > 0)
    idle = count_bits(free & span(first, end - first))
    return idle if code == MAX_WEEKLY_GAPS else max(0, idle - value)


@called
def of_nights(state: State, number: int, day: int, taught: int) -> int:
    """The whole week's shortfall of rest, if this day had these taught slots."""
    tally, days, total = state.tallies[number], state.shape.days, 0
    for evening in range(0 if tally.code == MIN_REST else days - 1, days - (tally.code == MIN_REST or days == 1)):
        morning = (evening + 1) % days
        late = taught if evening == day else state.tally_days[number, evening].taught
        early = taught if morning == day else state.tally_days[number, morning].taught
        if late and early:
            total += max(0, tally.value - (state.shape.slots - 64 + leading_zeros(late) + lowest_bit(early)))
    return total


@called
def of_scanned_day(state: State, number: int, day: int, skip: int) -> int:
    tally, today, taught, blocks = state.tallies[number], state.tally_days[number, day], 0, 0
    for at in range(tally.members_from, tally.others_from):
        block = state.blocks[state.members[at]]
        if block.day == day and block.number != skip:
            taught |= span(block.start, block.length)
            blocks += 1
    if tally.code == MAX_BLOCKS_A_DAY:
        return max(0, blocks - tally.value)
    if tally.code == MAX_SLOTS_USED:
        return count_bits(taught & today.when)
    pauses = 0
    while taught & (taught - 1):
        last = lowest_bit(taught)
        taught &= taught - 1
        pauses += count_bits(today.usable & span(last + 1, lowest_bit(taught) - last - 1)) > tally.value
    return pauses


@called
def of_moves(state: State, number: int, day: int, skip: int) -> int:
    tally, starts, changes = state.tallies[number], 0, 0
    by_room = tally.code <= MIN_ROOM_TRAVEL
    for at in range(tally.members_from, tally.others_from):
        block = state.blocks[state.members[at]]
        if block.day == day and block.number != skip and block.room != NONE:  # noqa: SIM102
            if block.room != state.shape.nowhere if by_room else state.location[block.room] != NONE:
                starts |= 1 << block.start
                state.by_start[block.start] = block.number
    timed = tally.code == MIN_TRAVEL or tally.code == MIN_ROOM_TRAVEL  # noqa: SIM109
    while starts & (starts - 1):
        one = state.blocks[state.by_start[lowest_bit(starts)]]
        starts &= starts - 1
        other = state.blocks[state.by_start[lowest_bit(starts)]]
        if one.room != other.room if by_room else state.location[one.room] != state.location[other.room]:
            changes += not timed or other.start - one.start - one.length < tally.value
    daily = tally.code == MAX_ROOM_CHANGES or tally.code == MAX_LOCATION_CHANGES  # noqa: SIM109
    return max(0, changes - tally.value) if daily else changes


@inlined
def _is_led(state: State, number: int, block: Array, first: int, end: int, skip: int) -> bool:
    """Whether one of these members is what the block must start with, follow, or share a room or an hour with."""
    code = state.tallies[number].code
    for at in range(first, end):
        lead = state.blocks[state.members[at]]
        if lead.day == NONE or lead.number == skip:
            continue
        if code == SAME_ROOM:
            found = lead.room == block.room
        elif code <= TOGETHER:
            found = lead.start == block.start and (code == SAME_TIME or lead.day == block.day)
        else:
            between = block.start - lead.start - lead.length
            usable = state.tally_days[number, block.day].usable
            found = lead.day == block.day and between >= 0 and not usable & span(block.start - between, between)
        if found:
            return True
    return False


@inlined
def _earliest(state: State, first: int, end: int, skip: int) -> int:
    """The first block's day, start and length, in one number; NO_BLOCK if there is none."""
    found = NO_BLOCK
    for at in range(first, end):
        block = state.blocks[state.members[at]]
        if block.day != NONE and block.number != skip:
            found = min(found, (block.day * 64 + block.start) * 64 + block.length)
    return found


@called
def of_week(state: State, number: int, skip: int) -> int:
    tally, total, overlap = state.tallies[number], 0, False
    first, split, end = tally.members_from + 0, tally.others_from + 0, tally.members_to + 0
    if tally.code == BEFORE:
        lead = _earliest(state, split, end, skip)
        return int(lead != NO_BLOCK and _earliest(state, first, split, skip) >> 6 < (lead >> 6) + (lead & 63))
    for at in range(first, split):
        block = state.blocks[state.members[at]]
        if block.day == NONE or block.number == skip:
            continue
        if tally.code <= SAME_ROOM:
            placeless = tally.code == SAME_ROOM and (block.room == NONE or block.room == state.shape.nowhere)
            total += not placeless and not _is_led(state, number, block, first, at, skip)
        elif tally.code == GROUPED:
            total += not _is_led(state, number, block, first, split, skip)
            for earlier in range(first, at):
                other = state.blocks[state.members[earlier]]
                overlap |= other.number != skip and of_pair(state, NO_CLASH, 0, block, other) > 0
        else:
            total += not _is_led(state, number, block, split, end, skip)
    return int(total > 1 or overlap) if tally.code == GROUPED else total
