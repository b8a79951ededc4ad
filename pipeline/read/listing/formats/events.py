"""A calendar's events, with a date for each time that they repeat."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, tzinfo
from typing import Any, NamedTuple

import icalendar
import recurring_ical_events
from icalendar.timezone import tzp

from pipeline.errors import Refusal
from pipeline.read import limits
from stages.messages import Message, counted, listed, quoted

Event = Any
Series = list[Event]  # an event, and then the changes to single dates of it
TERM = timedelta(weeks=15)
YEAR = timedelta(weeks=52)
LONGEST = timedelta(hours=12)
MOST_REPEATS = 500  # a rule that counts more is as good as endless
EVER = date(1971, 1, 1), date(2200, 1, 1)
_TIMING = ("DTSTART", "DTEND", "DURATION", "RRULE", "RDATE", "EXDATE", "RECURRENCE-ID")
_BROKEN = Message("the dates or times cannot be read")


class Occurrence(NamedTuple):
    start: datetime
    end: datetime
    event: Event


def _blocks(text: str, name: str) -> list[str]:
    """Each is parsed apart, so that a broken one does not take the others with it."""
    pieces = re.split(rf"(?im)^BEGIN:{name} *$", text)[1:]
    ended = (re.split(rf"(?im)(?<=^END:{name})", piece)[0] for piece in pieces)
    return [f"BEGIN:{name}{piece}\n" for piece in ended]


def said(text: str, name: str) -> str:
    """The first line of this name."""
    line = re.search(rf"(?im)^{name}(?:;[^:\n]*)?:(.*)", text)
    return re.sub(r"\\([,;])", r"\1", line[1]).strip() if line else ""


def _day(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def values_of(event: Event, name: str) -> list[Any]:
    """The library gives a list only where an event has several lines of one name."""
    values = event.get(name, [])
    return values if isinstance(values, list) else [values]


def _rules(event: Event) -> list[Any]:
    return values_of(event, "RRULE")


def _is_endless(event: Event) -> bool:
    def goes_on(rule: Any) -> bool:
        if "UNTIL" in rule:
            return _day(rule["UNTIL"][0]) > _day(event.start) + 2 * YEAR
        return not 0 < rule.get("COUNT", [0])[0] <= MOST_REPEATS

    return any(map(goes_on, _rules(event)))


def _parsed(block: str) -> Event:
    """Raises `ValueError` if it is not certain when the event is held."""
    event: Event = icalendar.Event.from_ical(block.encode())
    if "DTEND" in event:  # some programs give both, which the library refuses
        event.pop("DURATION", None)
    if any(name in _TIMING for name, _ in event.errors) or not event.start:
        raise ValueError
    for rule in _rules(event):
        several = (len(rule.get(part, ())) > 1 for part in ("BYMINUTE", "BYSECOND"))
        if rule["FREQ"][0] in ("MINUTELY", "SECONDLY") or any(several):
            raise ValueError  # no class is held so often, and a year of it would fill the memory
    return event


def _is_a_place(zone: tzinfo | None) -> bool:
    return zone is not None and not re.fullmatch("(Etc/)?(UTC|GMT|Z|Zulu)", str(zone))


class Events:
    """`held` are the occurrences that may be classes. `remarks` tell of all others."""

    def __init__(self, text: str) -> None:
        self.left_out: dict[Message, list[str]] = defaultdict(list)  # titles, by cause
        self.remarks: list[Message] = []
        self.held: list[Occurrence] = []
        for block in _blocks(text, "VTIMEZONE"):
            with suppress(ValueError, KeyError):  # its events are then read as they are written
                icalendar.Timezone.from_ical(block.encode())  # this makes the zone known
        events = list(self._events(text))
        self.zone = self._named_zone(text, events)
        self._expand(list(self._series(events)))
        for cause, titles in self.left_out.items():
            self._remark(Message("left out, since {why}", why=cause), titles)
        tasks = [*_blocks(text, "VTODO"), *_blocks(text, "VJOURNAL")]
        if titles := [said(block, "SUMMARY") for block in tasks]:
            self._remark(Message("left out, as tasks or notes"), titles)

    def _remark(self, what: Message, titles: list[str]) -> None:
        self.remarks.append(
            Message(
                "{events} ({titles}): {what}",
                events=counted(len(titles), "event"),
                titles=listed(map(quoted, dict.fromkeys(titles))),
                what=what,
            )
        )

    def _leave_out(self, event: Event, cause: Message) -> None:
        self.left_out[cause].append(str(event.get("SUMMARY", "")))

    def _events(self, text: str) -> Iterator[Event]:
        flawed = []
        for calendar in re.split(r"(?im)^BEGIN:VCALENDAR", text):
            name = said(calendar, "X-WR-CALNAME")
            is_withdrawn = said(calendar, "METHOD").upper() == "CANCEL"
            for block in _blocks(calendar, "VEVENT"):
                try:
                    event = _parsed(block)
                except (ValueError, KeyError, TypeError):
                    self.left_out[_BROKEN].append(said(block, "SUMMARY"))
                    continue
                if any(not part for part, _ in event.errors):
                    flawed.append(said(block, "SUMMARY"))
                event["X-WR-CALNAME"] = name
                if is_withdrawn:
                    event["STATUS"] = "CANCELLED"
                yield event
        if flawed:
            self._remark(Message("a broken line is not read"), flawed)

    def _named_zone(self, text: str, events: list[Event]) -> tzinfo | None:
        """That of most events, or else the calendar's."""
        own = Counter(getattr(event.start, "tzinfo", None) for event in events)
        names = filter(None, (said(text, "X-WR-TIMEZONE"), said(text, "TZID")))
        zones = [*(zone for zone, _ in own.most_common()), *map(tzp.timezone, names)]
        return next(filter(_is_a_place, zones), None)

    def _series(self, events: list[Event]) -> Iterator[Series]:
        by_id = defaultdict(list)
        for at, event in enumerate(events):
            by_id[event["X-WR-CALNAME"], event.get("UID") or at].append(event)
        for own in by_id.values():
            changes = [event for event in own if "RECURRENCE-ID" in event]
            # Some programs give one id to many events, so only a higher number replaces another.
            wholes = list(self._newest([event for event in own if "RECURRENCE-ID" not in event]))
            wholes.sort(key=lambda event: not _rules(event))
            yield [*wholes[:1], *changes]
            yield from ([event] for event in wholes[1:])

    def _newest(self, events: list[Event]) -> Iterator[Event]:
        newest = max((event.sequence for event in events), default=0)
        for event in events:
            if event.sequence == newest:
                yield event
            else:
                self._leave_out(event, Message("the calendar has a newer version"))

    def _expand(self, all_series: list[Series]) -> None:
        endless = [series for series in all_series if _is_endless(series[0])]
        for series in all_series:
            if not _is_endless(series[0]):
                self._hold(series, EVER[1])
        if endless:
            first = max(_day(series[0].start) for series in endless)
            last = max((each.start.date() for each in self.held), default=first)
            until = min(max(last, first + TERM - timedelta(1)), first + YEAR)
            for series in endless:
                self._hold(series, until + timedelta(1))
            what = Message("repeated without an end, and read until {date}", date=until)
            self._remark(what, [str(series[0].get("SUMMARY", "")) for series in endless])

    def _hold(self, series: Series, end: date) -> None:
        try:
            occurrences = self._occurrences(series, end)
        except (ValueError, TypeError, OverflowError):
            return self._leave_out(series[0], _BROKEN)
        if not occurrences:
            self._leave_out(series[0], Message("no date is left"))
        for event in occurrences:
            if cause := _why_no_class(event):
                self._leave_out(event, cause)
            else:
                self.held.append(
                    Occurrence(self._local(event.start), self._local(event.end), event)
                )
        if len(self.held) > limits.ROWS:
            raise Refusal(Message("has more than the limit of {n:,} events", n=limits.ROWS))
        return None

    def _occurrences(self, series: Series, end: date) -> list[Event]:
        calendar = icalendar.Calendar()
        calendar.subcomponents = series
        if name := getattr(self.zone, "key", ""):  # a rule in UTC then follows summer time
            calendar["X-WR-TIMEZONE"] = name
        return recurring_ical_events.of(calendar).between(EVER[0], end)

    def _local(self, moment: datetime) -> datetime:
        """It keeps its offset only if the calendar names no zone."""
        if not moment.tzinfo:
            return moment
        if not self.zone:
            return moment.astimezone(UTC)
        return moment.astimezone(self.zone).replace(tzinfo=None)


def _why_no_class(event: Event) -> Message | None:
    if str(event.get("STATUS", "")).upper() == "CANCELLED":
        return Message("the calendar says cancelled")
    if not isinstance(event.start, datetime) or event.end - event.start > LONGEST:
        return Message("what lasts all day is no class")
    return None
