"""Days, times and ranges of them, as people type them."""

import re

from pipeline.errors import Unreadable, did_you_mean, quoted
from pipeline.read.values import id_key, items, minutes
from stages.week import Calendar, clock, span

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DASH = re.compile(r" ?[-‐‑‒–—−] ?| to ")


def english_weekday(name: str) -> int | None:
    name = name.casefold().rstrip(".")
    return next((i for i, day in enumerate(WEEKDAYS) if len(name) > 1 and (day + "s").startswith(name)), None)


def time_range(text: str) -> tuple[int, int]:
    ends = _DASH.split(id_key(text))
    if len(ends) != 2:
        raise Unreadable(f"{quoted(text)} is not a range of times; write it like 10:00-12:00")
    start, end = minutes(ends[0]), minutes(ends[1]) or 1440
    if re.search(r"p\.? ?m", ends[1], re.I) and "m" not in ends[0].casefold() and start + 720 < end:
        if ends[0].startswith("0"):
            return start, end
        start += 720  # 2-4 pm
    if start >= end:
        raise Unreadable(f"{quoted(text)} does not end after it starts")
    return start, end


class Times:
    def __init__(self, calendar: Calendar) -> None:
        self.calendar = calendar
        self.names = [id_key(day).casefold().rstrip(".") for day in calendar.days]
        self.english = [english_weekday(day) for day in calendar.days]
        self.known: dict[str, int] = {}

    def _day(self, text: str) -> int | None:
        typed = id_key(text).casefold().rstrip(".")
        if typed in self.names:
            return self.names.index(typed)
        if None not in self.english:
            found = [i for i, weekday in enumerate(self.english) if weekday == english_weekday(typed)]
        elif typed.isalpha() and len(typed) > 1:
            found = [i for i, n in enumerate(self.names) if n.startswith(typed) or len(n) > 2 and typed.startswith(n)]
        else:
            found = []
        return found[0] if len(found) == 1 else None

    def day(self, text: str) -> int:
        day = self._day(text)
        if day is None:
            days = self.calendar.days
            raise Unreadable(f"{quoted(text)} is not one of the days ({', '.join(days)}){did_you_mean(text, days)}")
        return day

    def boundary(self, minute: int, inside: bool = True) -> int:
        """The slot that starts at this time."""
        calendar = self.calendar
        slot, off = divmod(minute - calendar.start_minute, calendar.slot_minutes)
        if inside and not calendar.start_minute <= minute <= calendar.minute(calendar.slots_per_day):
            hours = f"{calendar.time(0)}-{calendar.time(calendar.slots_per_day)}"
            raise Unreadable(f"{clock(minute)} is outside the teaching day, {hours}")
        if off:
            nearest = f"{calendar.time(slot)} and {calendar.time(slot + 1)}"
            raise Unreadable(f"{clock(minute)} is off the slot grid; the nearest times are {nearest}")
        return slot

    def part_of_day(self, text: str) -> int:
        start, end = map(self.boundary, time_range(text))
        return span(start, end - start)

    def _days(self, text: str) -> range | None:
        if (day := self._day(text)) is not None:
            return range(day, day + 1)
        for dash in _DASH.finditer(text):
            first, last = self._day(text[: dash.start()]), self._day(text[dash.end() :])
            if first is not None and last is not None:
                if first > last:
                    raise Unreadable(f"{quoted(text)} runs backwards through the week")
                return range(first, last + 1)
        return None

    def _entry(self, text: str, before: range | None) -> tuple[range, int | None]:
        """The days of one entry, and its slots unless it is a bare day."""
        if len(text) > 200:
            raise Unreadable(f"{quoted(text)} is not a day and time; write it like Mon 10:00-12:00")
        if days := self._days(text):
            return days, None
        for digit in re.finditer(r"(?<![\d.:])\d|(?<=[^\d]\.)\d", text):
            if days := self._days(text[: digit.start()].rstrip(" :")):
                return days, self.part_of_day(text[digit.start() :])
        if text[0].isdigit():
            if before is None:
                raise Unreadable(f"{quoted(text)} names no day; write it like {self.calendar.days[0]} 10:00-12:00")
            return before, self.part_of_day(text)
        for word in _DASH.split(re.split(r" \d", text)[0]):
            self.day(word)
        raise Unreadable(f"{quoted(text)} is not a day and time; write it like Mon 10:00-12:00")

    def when(self, text: str) -> int:
        """A week mask from text like `Mon 10:00-12:00; Wed-Fri`."""
        if text not in self.known:
            mask = 0
            for part in items(text):
                days, bare = None, False
                for entry in items(id_key(part), ","):
                    days, slots = self._entry(entry, days)
                    if bare and slots is not None:
                        raise Unreadable(
                            f"in {quoted(part)} the hours may or may not be for every day; separate with ;"
                        )
                    bare = slots is None
                    for day in days:
                        mask |= self.calendar.on(day, self.calendar.whole_day if slots is None else slots)
            self.known[text] = mask
        return self.known[text]
