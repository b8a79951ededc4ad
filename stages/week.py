"""The week and its slots.

A set of slots is one integer of bits. In a day mask, bit s is slot s of the day; in a week mask, bit
`day * slots_per_day + s` is slot s of that day.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def later(default: Any) -> Any:
    """A field that the first release lacked. At its default, it leaves a problem's fingerprint as it was."""
    return field(default=default, metadata={"later": True})


def span(start: int, length: int) -> int:
    return ((1 << length) - 1) << start


def bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def runs(mask: int) -> Iterator[tuple[int, int]]:
    """Each stretch of consecutive bits, as (start, length)."""
    while mask:
        start = (mask & -mask).bit_length() - 1
        rest = mask >> start
        length = (~rest & (rest + 1)).bit_length() - 1
        yield start, length
        mask ^= span(start, length)


def starts_touching(mask: int, length: int) -> int:
    """The starts from which a block of this length would touch the mask."""
    touching = 0
    for offset in range(length):
        touching |= mask >> offset
    return touching


def english_weekday(name: str) -> int | None:
    """Monday is 0."""
    name = name.casefold().rstrip(".")
    return next((i for i, day in enumerate(WEEKDAYS) if len(name) > 1 and (day + "s").startswith(name)), None)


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
    periods: tuple[tuple[int, int], ...] = later(())  # each slot's first and last minute, where there are bells
    closed: int = later(0)  # a week mask
    weeks: int = later(1)

    @property
    def slots(self) -> int:
        return len(self.days) * self.slots_per_day

    @property
    def whole_day(self) -> int:
        return span(0, self.slots_per_day)

    def on(self, day: int, day_mask: int) -> int:
        return day_mask << (day * self.slots_per_day)

    def every_day(self, day_mask: int) -> int:
        return day_mask * (span(0, self.slots) // self.whole_day)

    def of_day(self, week_mask: int, day: int) -> int:
        return (week_mask >> (day * self.slots_per_day)) & self.whole_day

    def minute(self, slot_of_day: int) -> int:
        if self.periods:
            return self.periods[max(0, slot_of_day)][0] if slot_of_day < len(self.periods) else self.periods[-1][1]
        return self.start_minute + slot_of_day * self.slot_minutes

    def end_minute(self, end: int) -> int:
        """When the slot before this one ends."""
        return self.periods[min(max(end, 1), len(self.periods)) - 1][1] if self.periods else self.minute(end)

    def time(self, slot_of_day: int) -> str:
        return clock(self.minute(slot_of_day))

    def end_time(self, end: int) -> str:
        return clock(self.end_minute(end))

    def when(self, day: int, start: int, length: int) -> str:
        return f"{self.days[day]} {self.time(start)}-{self.end_time(start + length)}"

    def describe(self, week_mask: int, briefly: bool = False) -> str:
        """A week mask as the tables write it: `Mon 10:00-12:00; Fri`. `briefly`, what every day has is said once."""
        if briefly and len(self.days) > 1 and week_mask == self.every_day(daily := self.of_day(week_mask, 0)):
            return "; ".join(f"{self.time(start)}-{self.end_time(start + length)}" for start, length in runs(daily))
        return "; ".join(
            name if length == self.slots_per_day else self.when(day, start, length)
            for day, name in enumerate(self.days)
            for start, length in runs(self.of_day(week_mask, day))
        )

    def describe_weeks(self, weeks: int) -> str:
        """A mask of weeks as the tables write it: `odd`, `1-7; 9`, or nothing for every week."""
        every = span(0, self.weeks)
        odd = sum(1 << week for week in range(0, self.weeks, 2))
        named = {0: "", every: ""} | ({odd: "odd", every & ~odd: "even"} if self.weeks > 1 else {})
        ranges = (f"{first + 1}" + f"-{first + length}" * (length > 1) for first, length in runs(weeks))
        return named.get(weeks, "; ".join(ranges))

    def in_weeks(self, weeks: int) -> str:
        """Like `odd weeks` or `weeks 1-7`."""
        text = self.describe_weeks(weeks).replace(";", ",")
        return f"{text} weeks" if text.isalpha() else text and f"week{'s' * (weeks.bit_count() > 1)} {text}"
