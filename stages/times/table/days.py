"""The rules on a person's days, and on their way from room to room."""

from collections.abc import Iterator
from itertools import product

from stages.mip.linear import Terms, total
from stages.times.frame import Choice, by_slot, ones
from stages.times.table.count import Count, sorted_by, times


def _summed(parts: Iterator[Terms]) -> Terms:
    return [term for terms in parts for term in terms]


def _inside(count: Count, day: int) -> dict[int, int]:
    """For each slot, a variable that is 1 from the day's first taught slot to its last: the day opens only once."""
    taught, linear, inside, opens = count.taught(day), count.linear, dict[int, int](), []
    for slot in range(min(taught, default=0), max(taught, default=-1) + 1):
        if (
            key := ("inside", *(meeting.id for meeting in count.tally.meetings), day, count.when(day), slot)
        ) in count.shared:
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
    busy, found = by_slot(count.on(day, count.tally.meetings + count.tally.others)), Terms()
    plain = not count.tally.others and count.when(day) == count.calendar.whole_day
    for slot, inside in _inside(count, day).items():
        if count.usable(day) >> slot & 1:
            terms = [(inside, 1.0), *ones(busy.get(slot, ()), -1)]
            if not plain:
                count.linear.at_most(count.name, [*terms, (idle := count.linear.amount("idle"), -1)], 0)
                terms = [(idle, 1)]
            found += terms
    return found


def _late(count: Count, day: int) -> Terms:
    """Terms that count the usable slots before the day's first taught one, in which the person has no block."""
    taught, busy, found = count.taught(day), by_slot(count.on(day, count.tally.meetings + count.tally.others)), Terms()
    for slot in range(max(taught, default=0)):
        if count.usable(day) >> slot & 1:
            begun = ones([choice for choice in count.on(day) if choice.start <= slot], -1)
            found.append((late := count.linear.amount(count.name), 1))
            count.linear.at_most(count.name, [*count.used(day), *begun, *ones(busy.get(slot, ()), -1), (late, -1)], 0)
    return found


def _whether_above(count: Count, terms: Terms, limit: int) -> Terms:
    above = count.linear.variable(count.name)
    count.linear.at_most(count.name, [*terms, (above, -max(0, count.calendar.slots_per_day - limit))], limit)
    return [(above, 1)]


def _windows(count: Count, day: int) -> Iterator[tuple[Terms, Terms]]:
    """Each stretch of one slot more than the value that could be taught throughout, and the slot before it."""
    taught = count.taught(day)
    for first in taught:
        if all(slot in taught for slot in range(first, first + count.value + 1)):
            yield _summed(taught[slot] for slot in range(first, first + count.value + 1)), taught.get(first - 1, [])


def _rest(count: Count, day: int, following: int) -> None:
    evening, morning, breach = count.taught(day), count.taught(following), None
    for last, first in product(evening, morning) if day != following else ():
        if (short := count.value - (count.calendar.slots_per_day - 1 - last + first)) > 0:
            breach = count.breach() if breach is None else breach
            count.at_most(times(evening[last] + morning[first], short), short, breach)


def _place(count: Count, choice: Choice) -> str | None:
    return choice.room if count.tally.entry.place == "room" else choice.location


def _changes(count: Count, day: int) -> Terms:
    """The person is at one place at each start of a block, and arrives there if they were not there before."""
    choices = [choice for choice in count.on(day) if _place(count, choice) is not None]
    places, linear, found = list(dict.fromkeys(_place(count, choice) for choice in choices)), count.linear, Terms()
    earlier: dict[str | None, int] = {}
    for slot in sorted({choice.start for choice in choices}) if len(places) > 1 else ():
        at = {place: linear.amount("whereabouts") for place in places}
        linear.equal(count.name, total(at.values()), 1)
        for place, there in sorted_by(
            (c for c in choices if c.start <= slot < c.end), lambda c: _place(count, c)
        ).items():
            linear.at_most(count.name, [*ones(there), (at[place], -1)], 0)
        for place, column in earlier.items():
            found.append((arrives := linear.amount("arrives"), 1))
            linear.at_most(count.name, [(at[place], 1), (column, -1), (arrives, -1)], 0)
        earlier = at
    return found


def max_days(count: Count) -> None:
    count.at_most(_summed(map(count.used, count.frame.days)), count.value)


def min_days(count: Count) -> None:
    count.at_most(times(_summed(map(count.used, count.frame.days)), -1), -count.value)


def max_slots(count: Count) -> None:
    for day in count.frame.days:
        if count.frame.most_slots(count.on(day)) > count.value:
            count.at_most(count.load(day) + times(count.used(day), -count.value), 0)


def min_slots(count: Count) -> None:
    for day in count.frame.days:
        capped = [(column, -min(slots, count.value)) for column, slots in count.load(day)]
        count.at_most(times(count.used(day), count.value) + capped, 0)


def max_in_a_row(count: Count) -> None:
    for window, _ in (each for day in count.frame.days for each in _windows(count, day)):
        count.at_most(window, count.value)


def max_span(count: Count) -> None:
    for day in count.frame.days:
        count.at_most(total(_inside(count, day).values()) + times(count.used(day), -count.value), 0)


def max_daily_gaps(count: Count) -> None:
    for day in count.frame.days:
        count.at_most(_idle(count, day) + times(count.used(day), -count.value), 0)


def max_weekly_gaps(count: Count) -> None:
    count.at_most(_summed(_idle(count, day) for day in count.frame.days), count.value)


def min_rest(count: Count) -> None:
    for day in count.frame.days[1:]:
        _rest(count, day - 1, day)


def max_room_changes(count: Count) -> None:
    for day in count.frame.days:
        count.at_most(_changes(count, day), count.value)


def min_travel(count: Count) -> None:
    for day in count.frame.days:
        choices = [choice for choice in count.on(day) if _place(count, choice) is not None]
        ending = sorted_by(choices, lambda choice: choice.end)
        for start, arriving in sorted_by(choices, lambda choice: choice.start).items():
            breach: Terms | None = None
            for end in (end for end in ending if 0 <= start - end < count.value):
                between = ones((choice for choice in choices if end <= choice.start and choice.end <= start), -1)
                for place, there in sorted_by(arriving, lambda choice: _place(count, choice)).items():
                    if elsewhere := [choice for choice in ending[end] if _place(count, choice) != place]:
                        breach = count.breach() if breach is None else breach
                        count.at_most(ones(there + elsewhere) + between, 1, breach)


def no_long_days(count: Count) -> None:
    for day in count.frame.days:
        if count.frame.most_slots(count.on(day)) > count.value:
            count.at_most(_whether_above(count, count.load(day), count.value), 0)


def no_long_runs(count: Count) -> None:
    for window, earlier in (each for day in count.frame.days for each in _windows(count, day)):
        count.at_most(window + times(earlier, -1), count.value)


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


def max_weekly_room_changes(count: Count) -> None:
    count.at_most(_summed(_changes(count, day) for day in count.frame.days), count.value)


max_location_changes, max_weekly_location_changes = max_room_changes, max_weekly_room_changes
min_room_travel = min_travel
