"""The rules on a person's days, and on their way from room to room."""

from collections.abc import Iterator
from functools import reduce
from itertools import product
from operator import or_

from stages.mip.linear import Terms, total
from stages.times.frame import Choice, by_slot, ones, slots_within
from stages.times.table.count import Count, sorted_by, times
from stages.week import span


def _summed(parts: Iterator[Terms]) -> Terms:
    return [term for terms in parts for term in terms]


def _inside(count: Count, day: int) -> dict[int, int]:
    """For each slot, a variable that is 1 from the day's first taught slot to its last: the day
    opens only once.
    """
    linear, taught = count.linear, count.taught(day)
    inside: dict[int, int] = {}
    opens = []
    for slot in range(min(taught, default=0), max(taught, default=-1) + 1):
        key = (
            "inside",
            *(meeting.id for meeting in count.tally.meetings),
            day,
            count.when(day),
            slot,
        )
        if key in count.shared:
            inside[slot] = count.shared[key]
            continue
        inside[slot] = count.shared[key] = linear.amount("inside")
        opens.append(linear.amount("opens"))
        linear.at_most("inside", [*taught.get(slot, []), (inside[slot], -1)], 0)
        earlier = [inside[slot - 1]] if slot - 1 in inside else []
        linear.at_most("inside", [(inside[slot], 1), *total([*earlier, opens[-1]], -1)], 0)
    if opens:
        linear.at_most("inside", total(opens) + times(count.used(day), -1), 0)
    return inside


def _idle(count: Count, day: int) -> Terms:
    """Terms that count the day's idle slots."""
    busy = by_slot(count.on(day, count.tally.meetings + count.tally.others))
    found = Terms()
    plain = not count.tally.others and count.when(day) == count.calendar.whole_day
    for slot, inside in _inside(count, day).items():
        if count.usable(day) >> slot & 1:
            terms = [(inside, 1.0), *ones(busy.get(slot, ()), -1)]
            if not plain:
                count.linear.at_most(
                    count.name, [*terms, (idle := count.linear.amount("idle"), -1)], 0
                )
                terms = [(idle, 1)]
            found += terms
    return found


def _late(count: Count, day: int) -> Terms:
    """Terms that count the usable slots before the day's first taught one, in which the person has
    no block.
    """
    taught, busy, found = (
        count.taught(day),
        by_slot(count.on(day, count.tally.meetings + count.tally.others)),
        Terms(),
    )
    for slot in range(max(taught, default=0)):
        if count.usable(day) >> slot & 1:
            begun = ones([choice for choice in count.on(day) if choice.start <= slot], -1)
            found.append((late := count.linear.amount(count.name), 1))
            count.linear.at_most(
                count.name, [*count.used(day), *begun, *ones(busy.get(slot, ()), -1), (late, -1)], 0
            )
    return found


def _whether_above(count: Count, terms: Terms, limit: int) -> Terms:
    """A term that is 1 if a count of a day's slots exceeds the limit."""
    above = count.linear.variable(count.name)
    count.linear.at_most(
        count.name, [*terms, (above, -max(0, count.calendar.slots_per_day - limit))], limit
    )
    return [(above, 1)]


def _rest(count: Count, day: int, following: int) -> None:
    if day == following:
        return
    evening, morning = count.taught(day), count.taught(following)
    breach: Terms | None = None
    for last, first in product(evening, morning):
        short = count.value - (count.calendar.slots_per_day - 1 - last + first)
        if short > 0:
            breach = count.breach() if breach is None else breach
            count.at_most(times(evening[last] + morning[first], short), short, breach)


def _placed(count: Count, day: int) -> dict[str, list[Choice]]:
    """The day's choices by room or by location, whichever the rule compares, less those that have
    none.
    """
    when = count.when(day)
    counting = [one for one in count.on(day) if span(one.start, one.end - one.start) & when]
    found = sorted_by(
        counting, lambda choice: choice.room if count.rule.place == "room" else choice.location
    )
    return {place: choices for place, choices in found.items() if place is not None}


def _changes(count: Count, day: int) -> Terms:
    """The person is at one place at each start of a block, and arrives there if they were not there
    before.
    """
    linear, placed = count.linear, _placed(count, day)
    if len(placed) < 2:
        return []
    arrivals: Terms = []
    earlier: dict[str, int] = {}
    for slot in sorted({choice.start for choices in placed.values() for choice in choices}):
        at = {place: linear.amount("whereabouts") for place in placed}
        linear.equal(count.name, total(at.values()), 1)
        for place, choices in placed.items():
            if there := [choice for choice in choices if choice.start <= slot < choice.end]:
                linear.at_most(count.name, [*ones(there), (at[place], -1)], 0)
        for place, was_there in earlier.items():
            arrives = linear.amount("arrives")
            linear.at_most(count.name, [(at[place], 1), (was_there, -1), (arrives, -1)], 0)
            arrivals.append((arrives, 1))
        earlier = at
    return arrivals


def max_days(count: Count) -> None:
    count.at_most(_summed(map(count.used, count.frame.days)), count.value)


def min_days(count: Count) -> None:
    count.at_most(times(_summed(map(count.used, count.frame.days)), -1), -count.value)


def max_slots(count: Count) -> None:
    for day in count.frame.days:
        for window in count.frame.windows(count.tally.scope, count.on(day)):
            load = slots_within(count.on(day), window & count.when(day))
            if count.rule.once:
                count.at_most(_whether_above(count, load, count.value), 0)
            else:
                count.at_most(load + times(count.used(day), -count.value), 0)


def min_slots(count: Count) -> None:
    for day in count.frame.days:
        capped = [(column, -min(slots, count.value)) for column, slots in count.load(day)]
        count.at_most(times(count.used(day), count.value) + capped, 0)


def max_in_a_row(count: Count) -> None:
    for day in count.frame.days:
        choices = count.on(day)
        teachable = count.when(day) & reduce(or_, (choice.mask for choice in choices), 0)
        for window in count.frame.windows(count.tally.scope, choices):
            if (window & teachable).bit_count() > count.value:
                # To count a run once, only the window with which it begins is charged.
                slot_before = window >> 1 & ~window & teachable if count.rule.once else 0
                goes_on = slots_within(choices, slot_before)
                count.at_most(slots_within(choices, window) + times(goes_on, -1), count.value)


def max_span(count: Count) -> None:
    for day in count.frame.days:
        count.at_most(total(_inside(count, day).values()) + times(count.used(day), -count.value), 0)


def max_daily_gaps(count: Count) -> None:
    if count.rule.weekly:
        count.at_most(_summed(_idle(count, day) for day in count.frame.days), count.value)
        return
    for day in count.frame.days:
        count.at_most(_idle(count, day) + times(count.used(day), -count.value), 0)


def min_rest(count: Count) -> None:
    for day in count.frame.days[1:]:
        _rest(count, day - 1, day)


def max_room_changes(count: Count) -> None:
    if count.rule.weekly:
        count.at_most(_summed(_changes(count, day) for day in count.frame.days), count.value)
        return
    for day in count.frame.days:
        count.at_most(_changes(count, day), count.value)


def _hurried_arrivals(count: Count, placed: dict[str, list[Choice]], start: int) -> Iterator[Terms]:
    """Terms that come to 2 if a block starts here too soon after one elsewhere, with no other block
    between.
    """
    place_of = {choice.column: place for place, choices in placed.items() for choice in choices}
    every = [choice for choices in placed.values() for choice in choices]
    for end, ending in sorted_by(every, lambda choice: choice.end).items():
        if not 0 <= start - end < count.value:
            continue
        between = [choice for choice in every if end <= choice.start and choice.end <= start]
        for place, choices in placed.items():
            arriving = [choice for choice in choices if choice.start == start]
            leaving = [choice for choice in ending if place_of[choice.column] != place]
            if arriving and leaving:
                yield ones(arriving + leaving) + ones(between, -1)


def min_travel(count: Count) -> None:
    for day in count.frame.days:
        placed = _placed(count, day)
        for start in sorted({choice.start for choices in placed.values() for choice in choices}):
            if arrivals := list(_hurried_arrivals(count, placed, start)):
                breach = count.breach()
                for terms in arrivals:
                    count.at_most(terms, 1, breach)


def one_long_span(count: Count) -> None:
    spans = (total(_inside(count, day).values()) for day in count.frame.days)
    count.at_most(_summed(_whether_above(count, terms, count.value) for terms in spans if terms), 1)


def min_weekend_rest(count: Count) -> None:
    _rest(count, count.frame.days[-1], 0)


def max_late_slots(count: Count) -> None:
    for day in count.frame.days:
        count.at_most(_late(count, day), count.value)


def max_late_days(count: Count) -> None:
    late = (_late(count, day) for day in count.frame.days)
    count.at_most(_summed(_whether_above(count, terms, 0) for terms in late if terms), count.value)
