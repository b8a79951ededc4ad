"""Days, times and ranges of them, as people type them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from operator import or_

from pipeline.errors import Unreadable, bad_value
from pipeline.read.values import flag, id_key, items, minutes
from pipeline.read.weekdays import ENGLISH, Language, language_of, weekday_in
from pipeline.spelling import did_you_mean
from stages.messages import NOTHING, HowTo, Message, Named, listed, quoted
from stages.week import Calendar, clock, span

_DASH = re.compile(r" ?[-‐‑‒–—−] ?| to ")
_DAY_AND_MONTH = re.compile(r"(0?[1-9]|[12]\d|3[01])\.(0[1-9]|1[0-2])")
_DATE_LIKE = re.compile(r"\d[./-]\d+[./-]\d|\d[-. ]+[a-z]{3}|[a-z]{3}[-. ]+\d")
_NUMBER_OR_RANGE = re.compile(rf"\d{{1,3}}(?:(?:{_DASH.pattern})\d{{1,3}})?", re.ASCII)
_WITH_A_YEAR = re.compile(r"20\d\d-\d\d?-\d|\d[./] ?\d\d?[./] ?20\d\d")
_SET_WEEKS = HowTo(
    Message("; set calendar.weeks in the config"),
    Message("; change {weeks} in the settings", weeks=Named("setting", "calendar.weeks")),
)


def time_range(text: str) -> tuple[int, int]:
    ends = _DASH.split(id_key(text))
    if len(ends) != 2:
        raise bad_value("{value} is not a range of times; write it like 10:00-12:00", text)
    start, end = minutes(ends[0]), minutes(ends[1]) or 1440
    if re.search(r"p\.? ?m", ends[1], re.I) and "m" not in ends[0].casefold() and start + 720 < end:
        if ends[0].startswith("0"):
            return start, end
        start += 720  # 2-4 pm
    if start >= end:
        raise bad_value("{value} does not end after it starts", text)
    return start, end


def _no_day_and_time(text: str) -> Unreadable:
    hint = Message("; dates belong in the table bookings") if _WITH_A_YEAR.search(text) else NOTHING
    return bad_value(
        "{value} is not a day and time; write it like Mon 10:00-12:00{hint}", text, hint=hint
    )


class Times:
    def __init__(self, calendar: Calendar, also: Sequence[Language] = ()) -> None:
        """Days may be named as in the calendar, in English, or `also` in these languages."""
        self.also = also
        self.calendar = calendar
        self.names = [id_key(day).casefold().rstrip(".") for day in calendar.days]
        self.language = language_of(calendar.days)
        self.weekdays = [weekday_in(self.language, day) for day in calendar.days if self.language]
        self.starts = [calendar.minute(slot) for slot in range(calendar.slots_per_day)]
        self.ends = [calendar.end_minute(slot + 1) for slot in range(calendar.slots_per_day)]
        self.known: dict[tuple[str, bool], int] = {}
        self.doubts: list[Message] = []  # about the ranges read since the caller last took them

    def _weekday(self, text: str) -> int | None:
        languages = (self.language, ENGLISH, *self.also) if self.language else ()
        days = (weekday_in(language, text) for language in languages)
        return next((day for day in days if day is not None), None)

    def find_day(self, text: str) -> int | None:
        typed = id_key(text).casefold().rstrip(".")
        if typed in self.names:
            return self.names.index(typed)
        if (weekday := self._weekday(typed)) is not None:
            found = [day for day, own in enumerate(self.weekdays) if own == weekday]
        elif typed.isalpha() and len(typed) > 1 and self.language is not ENGLISH:
            found = [
                i
                for i, n in enumerate(self.names)
                if n.startswith(typed) or len(n) > 2 and typed.startswith(n)
            ]
        else:
            found = []
        return found[0] if len(found) == 1 else None

    def is_a_day(self, text: str) -> bool:
        """Of the calendar, or a weekday that it lacks."""
        return id_key(text).casefold().rstrip(".") in self.names or self._weekday(text) is not None

    def day(self, text: str) -> int:
        day = self.find_day(text)
        if day is None:
            days = self.calendar.days
            raise bad_value(
                "{value} is not one of the days ({days}){hint}",
                text,
                days=days,
                hint=did_you_mean(text, days),
            )
        return day

    def boundary(self, minute: int, inside: bool = True, end: bool = False) -> int:
        """The slot that starts at this time, or with `end` the one after the slot that ends
        then.
        """
        calendar, starts, ends = self.calendar, self.starts, self.ends
        wanted = ends if end else starts
        if minute in wanted:
            return wanted.index(minute) + 1 if end else wanted.index(minute)
        within_day = starts[0] < minute <= ends[-1] if end else starts[0] <= minute < ends[-1]
        if within_day:
            two_nearest = sorted(wanted, key=lambda bell: abs(bell - minute))[:2]
            raise Unreadable(
                Message(
                    "{time} is off the slot grid; the nearest ends are {nearest}"
                    if end
                    else "{time} is off the slot grid; the nearest starts are {nearest}",
                    time=clock(minute),
                    nearest=listed(map(clock, sorted(two_nearest))),
                )
            )
        slot, off_grid = divmod(minute - calendar.start_minute, calendar.slot_minutes)
        if inside or off_grid or calendar.periods:
            hours = f"{clock(starts[0])}-{clock(ends[-1])}"
            raise bad_value(
                "{value} is outside the teaching day, {hours}", clock(minute), hours=hours
            )
        return slot

    def covered(self, start: int, end: int, wholly: bool = False) -> int:
        """The slots of a day that these minutes overlap, or that lie `wholly` inside them."""
        return sum(
            1 << slot
            for slot, (begins, ends) in enumerate(zip(self.starts, self.ends, strict=True))
            if (start <= begins and ends <= end if wholly else begins < end and start < ends)
        )

    def _hours(self, text: str, wholly: bool) -> int:
        if _DASH.search(text):
            start, end = time_range(text)
            slots = self.covered(start, end, wholly)
        else:
            start, end = minutes(text), minutes(text) + 1
            slots = 1 << self.boundary(start) if self.starts[0] <= start < self.ends[-1] else 0
        if self._may_be_afternoon(text, start, end):
            doubt = Message(
                "{value} is before the teaching day, so it covers nothing."
                " To settle it, use the 24-hour clock",
                value=quoted(text),
            )
            self.doubts.append(doubt)
        if self._may_be_dates(text, start, end):
            doubt = Message(
                "{value} may be dates, but is read as the hours {hours} of every week."
                " To settle it, write hours with a colon; dates belong in the table bookings",
                value=quoted(text),
                hours=f"{clock(start)}-{clock(end)}",
            )
            self.doubts.append(doubt)
        return slots

    def _may_be_afternoon(self, text: str, start: int, end: int) -> bool:
        """Like 2-4, which misses the teaching day but would not twelve hours later."""
        at_night = end <= self.starts[0] and start < 7 * 60
        without_zero_or_am = re.fullmatch(r"[1-9][^a]*", text, re.I)
        return bool(at_night and without_zero_or_am and self.covered(start + 720, end + 720))

    def _may_be_dates(self, text: str, start: int, end: int) -> bool:
        """Like 12.04-16.04, unless those are the bell times."""
        on_the_bells = start in self.starts and end in self.ends
        return not on_the_bells and all(map(_DAY_AND_MONTH.fullmatch, _DASH.split(text)))

    def days_in_header(self, header: str) -> Sequence[int] | None:
        """The days that a column is for, as with `Mon` or `available on Monday`.

        None if it names no day.
        """
        long_words = [word for word in re.findall(r"[^\W\d_]+", header) if len(word) > 2]
        exact = (
            word
            # In "Frei am Montag", the first word too is the beginning of a day's name.
            for word in sorted(long_words, key=len, reverse=True)
            if self.is_a_day(word)
        )
        named = map(self._days, (header, *exact))
        return next((days for days in named if days is not None), None)

    def on_days(self, days: Sequence[int], text: str, wholly: bool) -> int:
        """The week mask of a cell in a column for these days.

        It holds hours, or a yes or no for all day.
        """
        calendar = self.calendar
        own = sum(calendar.on(day, calendar.whole_day) for day in days)
        with suppress(Unreadable):
            return own if flag(text) else 0
        mask = self.when(text, wholly)
        if mask & ~own and mask != calendar.every_day(calendar.of_day(mask, 0)):
            raise bad_value("{value} names another day than its column does", text)
        return mask & own

    def _days(self, text: str) -> Sequence[int] | None:
        """The days named, which are none for a weekday that the calendar lacks."""
        if (day := self.find_day(text)) is not None:
            return [day]
        if self._weekday(text) is not None:
            return []
        for dash in _DASH.finditer(text):
            ends = text[: dash.start()], text[dash.end() :]
            first, last = map(self.find_day, ends)
            if first is not None and last is not None:
                if first > last:
                    raise bad_value("{value} runs backwards through the week", text)
                return range(first, last + 1)
            first, last = map(self._weekday, ends)
            if first is not None and last is not None:
                return [
                    day
                    for day, own in enumerate(self.weekdays)
                    if ((own or 0) - first) % 7 <= (last - first) % 7
                ]
        return None

    def _entry(
        self, text: str, before: Sequence[int], wholly: bool
    ) -> tuple[Sequence[int], int | None]:
        """The days of one entry, and its slots unless it is a bare day."""
        if len(text) > 200 or _WITH_A_YEAR.search(text):
            raise _no_day_and_time(text)
        if (days := self._days(text)) is not None:
            return days, None
        for digit in re.finditer(r"(?<![\d.:])\d|(?<=[^\d]\.)\d", text):
            if (days := self._days(text[: digit.start()].rstrip(" :"))) is not None:
                return days, self._hours(text[digit.start() :], wholly)
        if text[0].isdigit():
            return before, self._hours(text, wholly)
        for word in _DASH.split(re.split(r" \d", text)[0]):
            if self._weekday(word) is None:
                self.day(word)
        raise _no_day_and_time(text)

    def when(self, text: str, wholly: bool = False) -> int:
        """A week mask from text like `Mon 10:00-12:00; Wed-Fri`."""
        if (text, wholly) not in self.known:
            self.known[text, wholly] = reduce(or_, self._masks(text, wholly), 0)
        return self.known[text, wholly]

    def _masks(self, text: str, wholly: bool) -> Iterator[int]:
        for part in items(text):
            days: Sequence[int] = range(len(self.calendar.days))
            bare = False
            for entry in items(id_key(part), ","):
                days, slots = self._entry(entry, days, wholly)
                if bare and slots is not None:
                    raise bad_value(
                        "in {value} the hours may or may not be for every day; separate with ;",
                        part,
                    )
                bare = slots is None
                for day in days:
                    yield self.calendar.on(day, self.calendar.whole_day if slots is None else slots)

    def weeks(self, text: str) -> int:
        """A mask of weeks from text like `odd` or `1-7; 9`. Every week is 0."""
        mask = 0
        for item in items(re.sub(r"^weeks? ", "", text.casefold()), ";,\n"):
            mask |= self._weeks_of(item, text)
        return 0 if mask == span(0, self.calendar.weeks) else mask

    def _weeks_of(self, item: str, text: str) -> int:
        count = self.calendar.weeks
        hint = _SET_WEEKS if count == 1 else NOTHING
        word = item.removesuffix("weeks").strip()
        if word in ("all", "every"):
            return span(0, count)
        if word in ("odd", "even"):
            if count == 1:
                raise bad_value("{value} needs at least two weeks{hint}", text, hint=hint)
            return sum(1 << week for week in range(0 if word == "odd" else 1, count, 2))
        if _DATE_LIKE.search(item) and " to " not in item:
            raise bad_value(
                "{value} looks like a date that a spreadsheet made of a range; retype it as text",
                text,
            )
        if not _NUMBER_OR_RANGE.fullmatch(item):
            raise bad_value("{value} is not odd, even, or a list of weeks like 1-7; 9", text)
        ends = [int(end) for end in _DASH.split(item)]
        first, last = ends[0], ends[-1]
        if first > last:
            raise bad_value("{value} runs backwards", item)
        if first < 1 or last > count:
            raise bad_value(
                "{value} is outside the calendar's weeks, 1 to {n}{hint}", item, n=count, hint=hint
            )
        return span(first - 1, last - first + 1)
