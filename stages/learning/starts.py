"""The times of day at which blocks of each length start."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from stages.learning.chance import SELDOM, SURE, Chance, independent_share, ways_to_pick
from stages.learning.habit import Habit
from stages.learning.past import Held, Past, periods
from stages.messages import Message, listed
from stages.problem import RuleRow
from stages.week import bits, lowest, span

MOST_STARTS = 2 / 3  # of those that are possible
OFF_THE_PATTERN = 0.1  # of the blocks, at most. Their meetings stay free


def _pattern(chance: Chance, held: list[Held], sure: float) -> int:
    """The day mask of the starts that these blocks, all of one length, keep to. 0 if none."""
    calendar, possible = chance.past.calendar, 0
    for starts in {each.starts for each in held}:
        for day in range(len(calendar.days)):
            possible |= calendar.of_day(starts, day)
    counts = Counter(each.block.start for each in held)
    least = SELDOM * len(held) / possible.bit_count()
    usual = sum(1 << start for start, count in counts.items() if count > least)
    others = possible & ~usual
    # Starts that are only early or late make no pattern; those are a matter of hours.
    skips_some = others & span(lowest(usual), usual.bit_length() - lowest(usual))
    if not skips_some or usual.bit_count() > MOST_STARTS * possible.bit_count():
        return 0
    off = chance.at_starts(held, {held[0].block.length: calendar.every_day(others)})
    among = ways_to_pick(others.bit_count(), possible.bit_count())
    odds = off.chance ** independent_share(held) * among
    is_kept = off.found <= min(OFF_THE_PATTERN * len(held), SELDOM * off.expected)
    return usual if is_kept and odds < sure else 0


def _evidence(past: Past, held: list[Held], pattern: int) -> Message:
    kept = sum(pattern >> each.block.start & 1 for each in held)
    key = "{kept:,} of the {n:,} classes of {length} started at {times}"
    if kept == len(held):
        key = "all {n:,} classes of {length} started at {times}"
    times = listed(map(past.calendar.time, bits(pattern)), last="or")
    length = periods(held[0].block.length)
    return Message(key, kept=kept, n=len(held), length=length, times=times)


def of_starts(past: Past) -> Iterator[Habit]:
    """A meeting with blocks of several lengths may use the starts of any of them."""
    chance, of_length = Chance(past), defaultdict(list)
    for each in past.held:
        of_length[each.block.length].append(each)
    patterns = {n: _pattern(chance, held, SURE / len(of_length)) for n, held in of_length.items()}
    off = {h.meeting.id for h in past.held if not patterns[h.block.length] >> h.block.start & 1}

    keeping: dict[int, set[str]] = defaultdict(set)  # the meetings, by their starts
    lengths: dict[int, set[int]] = defaultdict(set)
    for each in (each for each in past.held if each.meeting.id not in off):
        if all(map(patterns.get, each.meeting.blocks)):
            starts = sum({1 << at for n in each.meeting.blocks for at in bits(patterns[n])})
            keeping[starts].add(each.meeting.id)
            lengths[starts].update(each.meeting.blocks)
            each.starts &= past.calendar.every_day(starts)
    for starts, ids in keeping.items():
        meetings = past.names_for(ids) if len(ids) < len(past.problem.meetings) else ()
        row = RuleRow("starts_in", meetings, when=past.calendar.every_day(starts))
        shown = (_evidence(past, of_length[n], patterns[n]) for n in sorted(lengths[starts]))
        yield Habit(row, listed(shown))
