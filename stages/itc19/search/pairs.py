"""Whether two times keep a pair distribution."""

from stages.compiling.functions import called, inlined
from stages.itc19.search.state import (
    AFTER,
    APART,
    BEFORE,
    DAY_BITS,
    DAYS,
    DIFFERENT_DAYS,
    DIFFERENT_TIME,
    DIFFERENT_WEEKS,
    OVERLAP,
    SAME_DAYS,
    SAME_START,
    SAME_TIME,
    SAME_WEEKS,
    Array,
    State,
)


@inlined
def share_a_date(one: int, other: int) -> bool:
    return (one & other & DAYS != 0) & (one & other > DAYS)


@inlined
def too_close(state: State, one: int, other: int, gap: int) -> bool:
    return (
        share_a_date(state.dates[one], state.dates[other])
        & (state.start[one] < state.end[other] + gap)
        & (state.start[other] < state.end[one] + gap)
    )


@inlined
def _precedes(state: State, one: int, other: int) -> bool:
    if state.first_date[one] == state.first_date[other]:
        return state.end[one] <= state.start[other]
    return state.first_date[one] < state.first_date[other]


@inlined
def _fails_on_dates(kind: int, one: int, other: int) -> bool:
    if kind == SAME_DAYS or kind == DIFFERENT_DAYS:  # noqa: SIM109
        one, other = one & DAYS, other & DAYS
    else:
        one, other = one >> DAY_BITS, other >> DAY_BITS
    if kind == SAME_DAYS or kind == SAME_WEEKS:  # noqa: SIM109
        return one & other != one and one & other != other
    return one & other != 0


@inlined
def fails(state: State, kind: int, slots: int, one: int, other: int) -> bool:
    """For the kinds that are about times, and with no travel."""
    start, end = state.start, state.end
    if kind <= APART or kind == OVERLAP:
        return too_close(state, one, other, slots) != (kind == OVERLAP)
    if kind == SAME_START:
        return start[one] != start[other]
    if kind == SAME_TIME:
        return (start[one] - start[other]) * (end[one] - end[other]) > 0
    if kind == DIFFERENT_TIME:
        return start[one] < end[other] and start[other] < end[one]
    if kind <= DIFFERENT_WEEKS:
        return _fails_on_dates(kind, state.dates[one], state.dates[other])
    if kind <= AFTER:
        return not (
            _precedes(state, one, other) if kind == BEFORE else _precedes(state, other, one)
        )
    span = max(end[one], end[other]) - min(start[one], start[other])
    return share_a_date(state.dates[one], state.dates[other]) and span > slots


@inlined
def charge_closeness(
    state: State, table: Array, index: int, other: int, gap: int, amount: float
) -> None:
    """Add to each of a class's times that is too close to another time. The loop is the search's
    hottest, and has no branch, so that it is vectorised.
    """
    start, end, dates = state.start, state.end, state.dates
    after, before, theirs = start[other] - gap, end[other] + gap, dates[other]
    for time in range(state.classes[index].times_from, state.classes[index].times_to):
        is_close = share_a_date(dates[time], theirs) & (start[time] < before) & (after < end[time])
        table[time] += amount if is_close else 0.0


@called
def charge(state: State, table: Array, at: int, index: int, other: int, amount: float) -> None:
    """Add to each of a class's times at which one of its links would fail."""
    link = state.links[at]
    if link.kind <= APART:
        charge_closeness(state, table, index, other, link.slots, amount)
        return
    for time in range(state.classes[index].times_from, state.classes[index].times_to):
        if fails(state, link.kind, link.slots, time, other):
            table[time] += amount
