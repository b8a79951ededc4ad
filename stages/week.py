"""The week and its slots.

A set of slots is one integer of bits. In a day mask, bit s is slot s of the day; in a week mask, bit
`day * slots_per_day + s` is slot s of that day.
"""

from collections.abc import Iterator
from dataclasses import dataclass

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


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
        return self.start_minute + slot_of_day * self.slot_minutes

    def end_minute(self, end: int) -> int:
        """When the slot before this one ends."""
        return self.minute(end)

    def time(self, slot_of_day: int) -> str:
        return clock(self.minute(slot_of_day))

    def end_time(self, end: int) -> str:
        return clock(self.end_minute(end))

    def when(self, day: int, start: int, length: int) -> str:
        return f"{self.days[day]} {self.time(start)}-{self.end_time(start + length)}"

    def describe(self, week_mask: int) -> str:
        """A week mask as the tables write it: `Mon 10:00-12:00; Fri`."""
        return "; ".join(
            name if length == self.slots_per_day else self.when(day, start, length)
            for day, name in enumerate(self.days)
            for start, length in runs(self.of_day(week_mask, day))
        )
