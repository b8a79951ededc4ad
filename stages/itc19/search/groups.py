"""By how much a group distribution is exceeded."""

from stages.compiling.bits import count_bits
from stages.compiling.functions import called, inlined
from stages.itc19.search.state import DAY_BITS, DAYS, MAX_BLOCK, MAX_DAY_LOAD, MAX_DAYS, State


@inlined
def _sort_times(state: State, number: int, date: int) -> int:
    """Put the members' times on a date into `sorted_times`, by start. Returns how many."""
    group, times, count = state.groups[number], state.sorted_times, 0
    for at in range(group.members_from, group.members_to):
        time = state.classes[state.members[at]].time
        if state.dates[time] & date == date:
            place = count
            while place and state.start[times[place - 1]] > state.start[time]:
                times[place] = times[place - 1]
                place -= 1
            times[place] = time
            count += 1
    return count


@inlined
def _on_a_date(state: State, number: int, count: int) -> int:
    group, times = state.groups[number], state.sorted_times
    load, stretches, too_long, at = 0, 0, 0, 0
    while at < count:
        first = last = state.start[times[at]]
        end = state.end[times[at]]
        while at < count and state.start[times[at]] <= end + group.gap:
            last, end = state.start[times[at]], max(end, state.end[times[at]])
            load += state.end[times[at]] - last
            at += 1
        stretches += 1
        too_long += last != first and end - first > group.most
    if group.kind == MAX_BLOCK:
        return too_long
    return max(0, (load if group.kind == MAX_DAY_LOAD else stretches - 1) - group.most)


@called
def excess(state: State, number: int, days: int) -> int:
    """On these days of all weeks. A limit on days is always judged whole."""
    group, total = state.groups[number], 0
    if group.kind == MAX_DAYS:
        for at in range(group.members_from, group.members_to):
            total |= state.dates[state.classes[state.members[at]].time] & DAYS
        return max(0, count_bits(total) - group.most)
    for day in range(DAY_BITS):
        if days >> day & 1:
            for at in range(group.weeks_from, group.weeks_to):
                count = _sort_times(state, number, state.group_weeks[at, 0] | 1 << day)
                total += state.group_weeks[at, 1] * _on_a_date(state, number, count)
    return total
