"""Days and hours that the faculty, a programme, a lecturer or a room kept free."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from stages.explain.recutting import typed_id
from stages.learning.chance import (
    LIKELY,
    SELDOM,
    SURE,
    Chance,
    Shortfall,
    crowding,
    independent_share,
    reach_of,
    ways_to_pick,
)
from stages.learning.cohorts import cohorts
from stages.learning.habit import Habit, RoomDays
from stages.learning.past import Held, Past
from stages.messages import Message
from stages.problem import RuleRow
from stages.support.sentences import named
from stages.week import Calendar, bits, runs, span, starts_touching

LEAST_BLOCKS = 4  # of a lecturer or a room. Fewer show nothing
PACKED = 20  # times less likely must one person's hours be, to be a must
LEAST_MINUTES = 45  # of a part of one day. Less is a pause between two starts
LIGHTER = 0.75  # of the blocks that chance would put on a day
OF_THE_FACULTY = Message("of the faculty")


class Times(NamedTuple):
    when: int  # a week mask
    among: float  # how many others could have been picked as well


class Free(NamedTuple):
    when: int
    shortfall: Shortfall
    chance: float  # that any such times would be as free


def _distinct(held: Sequence[Held]) -> list[Held]:
    """Classes that take turns at one time were given that time once."""
    once: dict[object, Held] = {}
    for each in held:
        once[(each.block.time, each.block.room) if each.meeting.weeks else each] = each
    return list(once.values())


def _quiet(counts: dict[int, float]) -> int:
    """The mask of those with at most a small share of the busy ones' count."""
    busy = sorted(counts.values())[-(len(counts) // 4) - 1] if counts else 0
    return sum(1 << key for key, count in counts.items() if count <= SELDOM * busy)


class _Week:
    """Some blocks' week: which times look free, before chance is asked."""

    def __init__(self, calendar: Calendar, held: Sequence[Held], strictly: bool) -> None:
        """Unless `strictly`, times that were seldom used count too."""
        self.calendar, self.strictly, self.reach = calendar, strictly, reach_of(held)
        width = calendar.slots_per_day
        self.load = Counter(
            each.block.day * width + slot
            for each in held
            for slot in range(each.block.start, each.block.end)
        )

    def _free(self, parts: Sequence[int]) -> int:
        """Which of these week masks are, as a mask of their numbers."""
        loads = {
            number: sum(self.load[slot] for slot in bits(part)) / (part & self.reach).bit_count()
            for number, part in enumerate(parts)
            if part & self.reach
        }
        if self.strictly:
            return sum(1 << number for number, load in loads.items() if not load)
        return _quiet(loads)

    def days(self) -> Iterator[Times]:
        calendar = self.calendar
        days = [calendar.on(day, calendar.whole_day) for day in range(len(calendar.days))]
        if free := self._free(days):
            possible = sum(bool(day & self.reach) for day in days)
            yield Times(
                sum(days[day] for day in bits(free)), ways_to_pick(free.bit_count(), possible)
            )

    def _among(self, start: int, length: int) -> int:
        width = self.calendar.slots_per_day
        return 2 if start == 0 or start + length == width else width

    def hours(self) -> Iterator[Times]:
        calendar = self.calendar
        hours = [calendar.every_day(1 << slot) for slot in range(calendar.slots_per_day)]
        shut = sum(1 << slot for slot, hour in enumerate(hours) if not hour & self.reach)
        free = self._free(hours)
        for start, length in runs(free | shut):
            if span(start, length) & free:
                yield Times(calendar.every_day(span(start, length)), self._among(start, length))

    def parts_of_days(self) -> Iterator[Times]:
        calendar = self.calendar
        free = self._free([1 << slot for slot in range(calendar.slots)])
        for day in range(len(calendar.days)):
            for start, length in runs(calendar.of_day(free, day)):
                among = len(calendar.days) * self._among(start, length)
                if calendar.end_minute(start + length) - calendar.minute(start) >= LEAST_MINUTES:
                    yield Times(calendar.on(day, span(start, length)), among)


def _judged(chance: Chance, held: Sequence[Held], times: Times, apart: Sequence[Held]) -> Free:
    """Those blocks that are `apart` cannot overlap, since one person or room has them all."""
    distinct = _distinct(held)
    shortfall = chance.touching(distinct, times.when)
    odds = shortfall.chance * (1 if shortfall.found else crowding(apart, times.when))
    odds = odds ** independent_share(distinct) * times.among
    is_seldom = shortfall.expected and shortfall.found <= SELDOM * shortfall.expected
    if len(distinct) < len(held):  # the evidence counts classes as the user does
        shortfall = chance.touching(held, times.when)
    return Free(times.when, shortfall, odds if is_seldom else 1.0)


def _keep_out(past: Past, held: Sequence[Held], when: int) -> None:
    for each in held:
        own = 1 << past.domains.slot(each.block)
        each.starts = each.starts & ~starts_touching(when, each.block.length) | own


def _free_times(
    chance: Chance, held: list[Held], among: int, apart: Sequence[Held] = ()
) -> Iterator[tuple[Free, bool]]:
    """Each with whether it is sure, where these blocks are one of so many sets that are tried.

    What was never used comes first. Each is judged by what the earlier ones have left.
    """
    past, distinct = chance.past, _distinct(held)
    for strictly in (True, False):
        for kind in (_Week.days, _Week.hours, _Week.parts_of_days):
            # A whole day is the likeliest habit, so it needs the least evidence.
            enough = LIKELY if strictly and kind is _Week.days else SURE
            for times in kind(_Week(past.calendar, distinct, strictly)):
                free = _judged(chance, held, times, apart)
                if free.chance * among < enough:
                    _keep_out(past, held, free.when)
                    yield free, free.chance * among < SURE and not free.shortfall.found


def _evidence(past: Past, whose: Message, blocks: int, free: Free) -> Message:
    key = "none of {classes} {whose} fell in {when}; by chance, about {expected:.0f} would have"
    if free.shortfall.found:
        key = (
            "only {found} of {classes} {whose} fell in {when};"
            " by chance, about {expected:.0f} would have"
        )
    return Message(
        key,
        found=free.shortfall.found,
        classes=Message("the {n:,} classes", n=blocks),
        whose=whose,
        when=past.calendar.describe(free.when, briefly=True),
        expected=free.shortfall.expected,
    )


def _avoiding(past: Past, row: RuleRow, free: Free, is_hard: bool) -> RuleRow:
    return replace(row, when=free.when, penalty=None if is_hard else past.price_of_a_slot)


def _are_hours(past: Past, free: Free) -> bool:
    return free.when == past.calendar.every_day(past.calendar.of_day(free.when, 0))


def of_the_faculty(past: Past) -> Iterator[Habit]:
    for free, is_sure in _free_times(Chance(past), past.held, among=3):  # days, hours and parts
        row = _avoiding(past, RuleRow("avoid"), free, is_sure)
        yield Habit(row, _evidence(past, OF_THE_FACULTY, len(past.held), free))


def of_lighter_days(past: Past) -> Iterator[Habit]:
    """Such a day is still needed, so its slots cost the least that they can."""
    calendar, chance, distinct = past.calendar, Chance(past), _distinct(past.held)
    for day in range(len(calendar.days)):
        when = calendar.on(day, calendar.whole_day)
        found, expected, odds = chance.touching(distinct, when)
        odds = odds ** independent_share(distinct) * len(calendar.days)
        if odds < SURE and SELDOM * expected < found <= LIGHTER * expected:
            free = Free(when, chance.touching(past.held, when), odds)
            said = _evidence(past, OF_THE_FACULTY, len(past.held), free)
            yield Habit(RuleRow("avoid", when=when, penalty=1), said)


def of_programmes(past: Past) -> Iterator[Habit]:
    problem, chance, held_by = past.problem, Chance(past, like_the_faculty=True), defaultdict(list)
    for each in past.held:
        for id in dict.fromkeys(typed_id(problem.group[id]) for id in each.meeting.groups):
            held_by[id].append(each)
    every = cohorts(problem)
    several = sum(len(ids) > 1 for ids in every)
    for ids in every:
        held = list(dict.fromkeys(each for id in ids for each in held_by[id]))
        uncut = (held_by[id] for id in ids if id in problem.group)
        busiest = max(uncut, key=len, default=[])
        whose = Message("of {groups}", groups=named("group", *ids))
        among = several if len(ids) > 1 else len(every)
        for free, is_sure in _free_times(chance, held, among, busiest) if held else ():
            # An office packs one group's classes together anyway, which chance does not.
            is_beyond_that = _are_hours(past, free) and free.chance * among < SURE / PACKED
            is_hard = is_sure and (len(ids) > 1 or is_beyond_that)
            row = _avoiding(past, RuleRow("avoid", groups=ids), free, is_hard)
            yield Habit(row, _evidence(past, whose, len(held), free))


def _never_used(chance: Chance, held: list[Held], hours_too: bool) -> list[Free]:
    week = _Week(chance.past.calendar, held, strictly=True)
    found = [*week.days(), *(week.hours() if hours_too else ())]
    return [_judged(chance, held, times, apart=held) for times in found]


def _enough(held_by: dict[str, list[Held]]) -> dict[str, list[Held]]:
    return {id: held for id, held in held_by.items() if len(_distinct(held)) >= LEAST_BLOCKS}


def of_lecturers(past: Past) -> Iterator[Habit]:
    """An office packs anyone's classes into few days, so only a single day is taken for a must."""
    chance, held_by = Chance(past, like_the_faculty=True), defaultdict(list)
    for each in past.held:
        for id in each.meeting.lecturers:
            held_by[id].append(each)
    tested = _enough(held_by)
    found = [(id, free) for id in tested for free in _never_used(chance, tested[id], True)]
    # As Benjamini and Hochberg have it: where many lecturers show a habit, fewer are accidents.
    odds = sorted(free.chance for _, free in found)
    passing = (own for rank, own in enumerate(odds, 1) if own <= LIKELY * rank / len(tested))
    likely = max(passing, default=-1.0)
    for id, free in ((id, free) for id, free in found if free.chance <= likely):
        days = len({each.block.day for each in tested[id]})
        is_beyond_that = _are_hours(past, free) and free.chance * len(tested) < SURE / PACKED
        is_hard = is_beyond_that or (days == 1 and free.chance * len(tested) < SURE)
        whose = Message("of {lecturer}", lecturer=named("lecturer", id))
        row = _avoiding(past, RuleRow("avoid", lecturers=(id,)), free, is_hard)
        yield Habit(row, _evidence(past, whose, len(tested[id]), free))


def of_rooms_days(past: Past) -> Iterator[Habit]:
    """Where the tables say when a room is unavailable, they are taken to say it all."""
    problem, calendar = past.problem, past.calendar
    chance, held_by = Chance(past, like_the_faculty=True), defaultdict(list)
    for each in (each for each in past.held if each.block.room in problem.room):
        for id in problem.room[each.block.room].parts:
            held_by[id].append(each)
    tested = _enough({id: held_by[id] for id in held_by if not problem.room[id].unavailable})
    for id, held in tested.items():
        for free in _never_used(chance, held, hours_too=False):
            if free.chance < SURE / len(tested):
                days = span(0, calendar.slots) & ~free.when
                classes = Message("all {n:,} classes", n=len(held))
                key = "{classes} in {room} were on {days}"
                said = Message(key, classes=classes, room=id, days=calendar.describe(days))
                yield Habit(RoomDays(id, days), said)
