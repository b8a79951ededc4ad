"""From the times that the cells hold to minutes of the day, by a look at all of them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from pipeline.errors import Unreadable
from pipeline.read.listing.bells import Hours
from pipeline.read.listing.clock import MIDNIGHT, NOON, Clock, Span, read_schedule
from pipeline.read.listing.questions import Interview, wrong_answer
from pipeline.read.times import time_range
from stages.messages import Message, counted, quoted
from stages.week import clock

LAST_NIGHT_HOUR = 5  # nobody is taught until then, so such an hour is in the afternoon
LATE_EVENING = 20 * 60 + 30
FIRST_BELL = 8 * 60
LONGEST_PERIOD = 120


def _minutes(time: Clock) -> int:
    if time.half:
        return time.hour % 12 * 60 + time.minute + (NOON if time.half == "p" else 0)
    return time.hour * 60 + time.minute


def _is_near_midnight(time: Clock) -> bool:
    return (time.hour, time.half) in ((11, "p"), (12, "a"))


def _clocks(spans: Iterable[Span]) -> list[Clock]:
    return [time for span in spans for time in span if time]


class Bells:
    """Reads spans as minutes. It asks what all of them together leave open."""

    def __init__(self, spans: Sequence[Span], called_periods: bool, interview: Interview) -> None:
        self.interview = interview
        self.periods: dict[int, Hours] = {}  # if the times are the numbers of periods
        self.afternoon_until = 0  # hours from 1 to this one are after noon
        self.mends_halves = False  # 11 pm and 12 am are slips for the hours around noon
        self.ends: dict[int, int] = {}  # for each start that is written without its end
        times = _clocks(spans)
        if times and all(time.is_bare for time in times):
            self._settle_numbers(spans, called_periods)
        if not self.periods:
            self._settle_afternoon(times)
            self._settle_night(spans)
        self.only_starts = not self.periods and not any(span.end for span in spans)

    def _settle_numbers(self, spans: Sequence[Span], called_periods: bool) -> None:
        numbers = sorted({time.hour for time in _clocks(spans)})
        runs_over_noon = any(span.end and span.end.hour < span.start.hour for span in spans)
        could_be_hours = numbers[0] > LAST_NIGHT_HOUR
        options = {
            "hours": Message("hours of the day"),
            "periods": Message("the numbers of periods"),
        }
        if not runs_over_noon and (not could_be_hours or called_periods and numbers[-1] <= 12):
            options = dict(reversed(options.items()))
        sure = could_be_hours != called_periods
        first, last = numbers[0], numbers[-1]
        question = Message("What are the times from {first} to {last}?", first=first, last=last)
        if self.interview.ask("numbers", question, options, sure) == "periods":
            self.periods = self._ask_for_bells(range(min(first, 1), last + 1))

    def _ask_for_bells(self, numbers: range) -> dict[int, Hours]:
        step = 60 if FIRST_BELL + 60 * len(numbers) <= MIDNIGHT else 30
        starts = range(FIRST_BELL, FIRST_BELL + step * len(numbers), step)
        usual = ", ".join(f"{clock(start)}-{clock(start + step)}" for start in starts)
        question = Message(
            "The bell times are unknown. When are periods {first} to {last}?",
            first=numbers[0],
            last=numbers[-1],
        )
        label = Message("{n} minutes each, from {start}", n=step, start=clock(FIRST_BELL))
        example = "08:15-09:00, 09:15-10:00, ..."
        answer = self.interview.ask("bells", question, {usual: label}, example=example)
        try:
            bells = [time_range(text.strip()) for text in answer.replace(";", ",").split(",")]
        except Unreadable as error:
            raise wrong_answer("bells", error.cause) from None
        if len(bells) < len(numbers) or any(one[1] > other[0] for one, other in pairwise(bells)):
            cause = Message("needs {n} ranges of times, in their order", n=len(numbers))
            raise wrong_answer("bells", cause)
        return dict(enumerate(bells, numbers[0]))

    def _settle_afternoon(self, times: list[Clock]) -> None:
        if any(time.half or time.hour > 12 for time in times):
            return
        if not (early := [time for time in times if 1 <= time.hour <= LAST_NIGHT_HOUR]):
            return
        options = {"yes": Message("in the afternoon"), "no": Message("at night, as written")}
        time = f"{early[0].hour}:{early[0].minute:02d}"
        question = Message("No time says am or pm. When is {time}?", time=time)
        if self.interview.ask("afternoon", question, options) == "yes":
            self.afternoon_until = LAST_NIGHT_HOUR + 1

    def _settle_night(self, spans: Sequence[Span]) -> None:
        """Where nobody is taught in the late evening, no class starts at midnight either."""
        slips = [span.start for span in spans if _is_near_midnight(span.start)]
        others = [_minutes(time) for time in _clocks(spans) if not _is_near_midnight(time)]
        if not slips or not others or max(others) > LATE_EVENING:
            return
        options = {"day": Message("by day, with a slip"), "night": Message("at night, as written")}
        time = f"{slips[0].hour}:{slips[0].minute:02d} {slips[0].half}m"
        question = Message("When is {time}?", time=time)
        self.mends_halves = self.interview.ask("midnight", question, options) == "day"

    def _minute_of(self, time: Clock) -> int:
        if self.mends_halves and _is_near_midnight(time):
            return (_minutes(time) + NOON) % MIDNIGHT
        return _minutes(time)

    def settle_ends(self, spans: Iterable[Span]) -> None:
        """A class that has only a start lasts until the next start, unless that is much later."""
        spans = list(spans)
        starts = sorted({self._start(span) for span in spans if not span.end})
        if self.periods or not starts:
            return
        lengths = [self.of(span)[1] - self._start(span) for span in spans if self._is_whole(span)]
        steps = [later - start for start, later in pairwise(starts)]
        # Shorter steps are those between classes, unless a whole day is ruled in them.
        is_ruled = len(steps) > 15 and 5 * steps.count(min(steps)) > 4 * len(steps)
        least = min(steps) if is_ruled else 30
        steps = [step for step in steps if step >= least]
        usual = Counter(lengths or sorted(steps) or [60]).most_common(1)[0][0]
        usual = usual if lengths else min(usual, LONGEST_PERIOD)
        options = {str(n): counted(n, "minute") for n in (usual, 45, 50, 60, 90, 120)}
        question = Message(
            "How long is a class that starts at {time} and has no end?", time=clock(starts[0])
        )
        answer = self.interview.ask("length", question, options, example="75")
        if not answer.isdecimal() or not 5 <= int(answer) <= NOON:
            cause = Message("{text} is not a number of minutes from 5 to 720", text=quoted(answer))
            raise wrong_answer("length", cause)
        for start, following in pairwise([*starts, MIDNIGHT]):
            is_next_period = self.only_starts and following - start >= least
            self.ends[start] = min(start + int(answer), following if is_next_period else MIDNIGHT)

    def _is_whole(self, span: Span) -> bool:
        try:
            return bool(span.end and self.of(span))
        except Unreadable:
            return False

    def _start(self, span: Span) -> int:
        start, minute = span.start, self._minute_of(span.start)
        if not start.half and span.end and span.end.half == "p" and start.hour < 12:
            return minute + NOON if minute + NOON < self._minute_of(span.end) else minute  # 2-4 pm
        is_early_morning = start.hour == self.afternoon_until and start.has_zero
        if 1 <= start.hour <= self.afternoon_until and not is_early_morning:
            return minute + NOON
        return minute

    def of(self, span: Span, length: int = 0) -> Hours:
        if self.periods:
            first, last = span.start.hour, (span.end or span.start).hour
            if last < first:
                raise Unreadable(Message("it does not end after it starts"))
            return self.periods[first][0], self.periods[last][1]
        start = self._start(span)
        if not span.end:
            return start, min(start + length, MIDNIGHT) if length else self.ends[start]
        end = self._minute_of(span.end)
        if not start and not end:
            raise Unreadable(Message("it has no time"))
        end = end or MIDNIGHT
        if end < start and not span.end.half and not span.end.hour > 12 and end + NOON > start:
            end += NOON  # 11:00-1:00
        if end <= start:
            raise Unreadable(Message("it does not end after it starts"))
        return start, min(end, MIDNIGHT)

    def of_all(self, spans: Iterable[Span], length: int = 0) -> list[Hours]:
        """Periods that follow each other, like `6 7`, are one stretch."""
        merged: list[Span] = []
        for span in spans:
            last = merged[-1].end or merged[-1].start if merged else None
            if self.periods and last and span.start.hour == last.hour + 1:
                merged[-1] = Span(merged[-1].start, span.end or span.start)
            else:
                merged.append(span)
        return [self.of(span, length) for span in merged]


def length_of(cell: str) -> int:
    """The minutes of a length like 90, 2, 1.5 or 1:30. Nothing readable is 0."""
    number = re.sub(r"[a-z. ]+$", "", cell.casefold()).replace(",", ".")
    if number.replace(".", "", 1).isdecimal():
        return round(float(number) * (60 if float(number) <= 12 else 1))
    spans = read_schedule(cell).spans
    return _minutes(spans[0].start) if len(spans) == 1 else 0
