"""The rules that count over a set of blocks, or over a meeting and the one that leads it."""

from collections.abc import Callable, Hashable

from stages.domains import never_overlaps_itself
from stages.mip.linear import Terms, total
from stages.problem import Meeting
from stages.times.frame import Choice, by_slot, ones
from stages.times.table.count import Count, sorted_by, times
from stages.week import span


def _moment(choice: Choice) -> tuple[int, int]:
    return choice.day, choice.start


def _followed(count: Count, choice: Choice, meetings: tuple[Meeting, ...]) -> list[Choice]:
    """The choices of these meetings that this one would come right after, with no open slot
    between.
    """
    earlier = (lead for lead in count.on(choice.day, meetings) if lead.end <= choice.start)
    return [
        lead
        for lead in earlier
        if not span(lead.end, choice.start - lead.end) & count.usable(lead.day)
    ]


def _each_unless(count: Count, excused_by: Callable[[Choice], list[Choice]]) -> Terms:
    """Terms that count the blocks for which none of the choices that would excuse them is taken."""
    found: Terms = []
    for meeting in count.tally.meetings:
        for own in count.alternatives(meeting, _moment):
            found.append((alone := count.linear.amount(count.name), 1))
            count.linear.at_most(
                count.name, [*ones(own), *ones(excused_by(own[0]), -1), (alone, -1)], 0
            )
    return found


def _distinct(count: Count, key: Callable[[Choice], Hashable | None]) -> Terms:
    """Terms that count the different values of a key among the choices taken. None is no value."""
    flags: Terms = []
    for value, those in sorted_by(count.all(), key).items():
        if value is not None:
            flags.append((flag := count.linear.amount(count.name), 1))
            for own in sorted_by(those, lambda choice: choice.meeting.id).values():
                count.linear.at_most(
                    count.name, [*ones(own), (flag, -len(own[0].meeting.blocks))], 0
                )
                if len(own[0].meeting.blocks) > 1:
                    for day in sorted_by(own, lambda choice: choice.day).values():
                        count.frame.implies(count.name, day, flag)
    return flags


def max_at_once(count: Count) -> None:
    for day in count.frame.days:
        for slot, there in by_slot(count.on(day)).items():
            if count.when(day) >> slot & 1:
                count.at_most(ones(there), count.value)


def max_gap(count: Count) -> None:
    for day in count.frame.days:
        taught = count.taught(day)
        for last in taught:
            pauses = {
                slot: span(last + 1, slot - last - 1) & count.usable(day)
                for slot in taught
                if slot > last
            }
            far = [slot for slot, pause in pauses.items() if pause.bit_count() > count.value]
            if not far:
                continue
            # If this slot and a far one are taught, so must be a near one.
            near = [term for slot in pauses if slot not in far for term in taught[slot]]
            breach = count.breach()
            for slot in far:
                count.at_most(taught[last] + taught[slot] + times(near, -1), 1, breach)


def same_time(count: Count) -> None:
    count.at_most(_distinct(count, lambda choice: choice.start), 1)


def same_room(count: Count) -> None:
    count.at_most(_distinct(count, lambda choice: choice.room), count.value)


def together(count: Count) -> None:
    leads = sorted_by(count.all(count.tally.others), _moment)
    count.at_most(_each_unless(count, lambda choice: leads.get(_moment(choice), [])), 0)


def before(count: Count) -> None:
    """On each side there is one meeting, or else its variants."""
    problem, leads, breach = count.frame.problem, count.all(count.tally.others), count.breach()
    ends_in_order = all(
        never_overlaps_itself(problem, lead) or len(set(lead.blocks)) == 1
        for lead in count.tally.others
    )
    for own in (own for each in count.tally.meetings for own in count.alternatives(each, _moment)):
        moment = own[0].moment
        begun = (
            [choice for choice in count.all() if choice.moment <= moment]
            if len(own[0].meeting.blocks) == 1
            else own
        )
        ended = [choice for choice in leads if (choice.day, choice.end) <= moment]
        count.at_most(ones(begun) + ones(ended, -1), 0, breach)
        if ends_in_order:
            continue
        # The leader's blocks may overlap, so the one that starts first need not be the one that
        # ends first.
        for running in (
            choice for choice in leads if choice.moment < moment < (choice.day, choice.end)
        ):
            earlier = [choice for choice in leads if choice.time < running.time]
            count.at_most([*ones(own), (running.column, 1), *ones(earlier, -1)], 1, breach)


def consecutive(count: Count) -> None:
    count.at_most(
        _each_unless(count, lambda choice: _followed(count, choice, count.tally.others)), 0
    )


def max_blocks_a_day(count: Count) -> None:
    if count.blocks > count.value:
        for day in count.frame.days:
            count.at_most(ones(count.on(day)), count.value)


def max_slots_used(count: Count) -> None:
    count.at_most(
        [
            term
            for day in count.frame.days
            for terms in count.taught(day).values()
            for term in terms
        ],
        count.value,
    )


def grouped(count: Count) -> None:
    """Blocks that do not overlap form one run if only one of them follows none."""
    apart = count.linear.variable(count.name)
    count.at_most(total([apart]), 0)
    heads = _each_unless(count, lambda choice: _followed(count, choice, count.tally.meetings))
    for terms in [
        heads,
        *(ones(there) for day in count.frame.days for there in by_slot(count.on(day)).values()),
    ]:
        count.linear.at_most(count.name, [*terms, (apart, -count.blocks)], 1)
