"""The week and its slots.

A set of slots is one integer of bits. In a day mask, bit s is slot s of the day; in a week mask,
bit `day * slots_per_day + s` is slot s of that day.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from stages.messages import NOTHING, Message

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def span(start: int, length: int) -> int:
    """A mask of `length` bits from `start` on."""
    return ((1 << length) - 1) << start


def lowest(mask: int) -> int:
    """The index of the first bit that is set."""
    return (mask & -mask).bit_length() - 1


def only(mask: int) -> int:
    """The index of the one bit that is set."""
    return mask.bit_length() - 1


def bits(mask: int) -> Iterator[int]:
    """The index of each bit that is set."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def runs(mask: int) -> Iterator[tuple[int, int]]:
    """Each stretch of consecutive bits, as (start, length)."""
    while mask:
        start = lowest(mask)
        length = lowest(~(mask >> start))
        yield start, length
        mask ^= span(start, length)


def starts_touching(mask: int, length: int) -> int:
    """The starts from which a block of this length would touch the mask."""
    touching = 0
    for offset in range(length):
        touching |= mask >> offset
    return touching


def slots_filled(starts: int, length: int) -> int:
    """The slots that a block of this length could fill, from any of these starts."""
    slots = 0
    for offset in range(length):
        slots |= starts << offset
    return slots


def english_weekday(name: str) -> int | None:
    """The weekday that this is the name or an abbreviation of, with Monday as 0."""
    name = name.casefold().rstrip(".")
    for number, day in enumerate(WEEKDAYS):
        if len(name) > 1 and f"{day}s".startswith(name):
            return number
    return None


def clock(minutes: int) -> str:
    return f"{minutes // 60:02d}:{minutes % 60:02d}"


@dataclass(frozen=True)
class Calendar:
    days: tuple[str, ...]
    slots_per_day: int
    start_minute: int = 8 * 60
    slot_minutes: int = 60
    morning: int = 0
    afternoon: int = 0
    lunch: int = 0
    # Each slot's first and last minute, where there are bells.
    periods: tuple[tuple[int, int], ...] = ()
    closed: int = 0  # a week mask
    weeks: int = 1

    @property
    def slots(self) -> int:
        return len(self.days) * self.slots_per_day

    @property
    def whole_day(self) -> int:
        return span(0, self.slots_per_day)

    def on(self, day: int, day_mask: int) -> int:
        return day_mask << (day * self.slots_per_day)

    @property
    def first_and_last_slots(self) -> int:
        """The week mask of what a commuter cannot teach in."""
        return self.every_day(1 | 1 << (self.slots_per_day - 1))

    def every_day(self, day_mask: int) -> int:
        first_slot_of_each_day = span(0, self.slots) // self.whole_day
        return day_mask * first_slot_of_each_day

    def of_day(self, week_mask: int, day: int) -> int:
        return (week_mask >> (day * self.slots_per_day)) & self.whole_day

    def minute(self, slot_of_day: int) -> int:
        """When a slot starts. For the one after the last, that is when the day ends."""
        if not self.periods:
            return self.start_minute + slot_of_day * self.slot_minutes
        if slot_of_day >= len(self.periods):
            return self.periods[-1][1]
        return self.periods[max(0, slot_of_day)][0]

    def end_minute(self, end: int) -> int:
        """When the slot before this one ends."""
        if not self.periods:
            return self.minute(end)
        last = min(max(end, 1), len(self.periods)) - 1
        return self.periods[last][1]

    def time(self, slot_of_day: int) -> str:
        return clock(self.minute(slot_of_day))

    def end_time(self, end: int) -> str:
        return clock(self.end_minute(end))

    def _hours(self, start: int, length: int) -> str:
        return f"{self.time(start)}-{self.end_time(start + length)}"

    def when(self, day: int, start: int, length: int) -> str:
        return f"{self.days[day]} {self._hours(start, length)}"

    def describe(self, week_mask: int, briefly: bool = False) -> str:
        """A week mask as the tables write it, like `Mon 10:00-12:00; Fri`.

        With `briefly`, hours that every day has are said once.
        """
        daily = self.of_day(week_mask, 0)
        if briefly and len(self.days) > 1 and week_mask == self.every_day(daily):
            return "; ".join(self._hours(start, length) for start, length in runs(daily))
        parts = []
        for day, name in enumerate(self.days):
            for start, length in runs(self.of_day(week_mask, day)):
                is_whole = length == self.slots_per_day
                parts.append(name if is_whole else self.when(day, start, length))
        return "; ".join(parts)

    def describe_weeks(self, weeks: int) -> str:
        """A mask of weeks as the tables write it: `odd`, `1-7; 9`, or nothing for every week."""
        every = span(0, self.weeks)
        odd = sum(1 << week for week in range(0, self.weeks, 2))
        if weeks in (0, every):
            return ""
        if weeks in (odd, every & ~odd):
            return "odd" if weeks == odd else "even"
        stretches = ((first + 1, first + length) for first, length in runs(weeks))
        return "; ".join(
            f"{first}-{last}" if first < last else str(first) for first, last in stretches
        )

    def weeks_named(self, weeks: int) -> Message:
        """Like `odd weeks` or `weeks 1-7`, or nothing for every week."""
        written = self.describe_weeks(weeks)
        in_words = {"": NOTHING, "odd": Message("odd weeks"), "even": Message("even weeks")}
        if written in in_words:
            return in_words[written]
        key = "weeks {list}" if weeks.bit_count() > 1 else "week {list}"
        return Message(key, list=written.replace(";", ","))

    def in_weeks(self, weeks: int) -> str:
        """The same in English, for the files."""
        return str(self.weeks_named(weeks))
