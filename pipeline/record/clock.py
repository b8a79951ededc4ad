"""The faculty's clock, which decides what is past."""

from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from stages.dated.dates import moment
from stages.problem import Term

ALWAYS = datetime.min


def next_minute(term: Term | None) -> datetime:
    """The earliest start that has not begun."""
    now = datetime.now(ZoneInfo(term.timezone) if term else UTC)
    return now.replace(second=0, microsecond=0, tzinfo=None) + timedelta(minutes=1)


def today(term: Term | None) -> date:
    return datetime.now(ZoneInfo(term.timezone) if term else UTC).date()


class When(NamedTuple):
    """From when a publication changes anything."""

    since: datetime = ALWAYS  # its changes of the weekly timetable hold from then
    past_until: datetime = ALWAYS  # lessons that start earlier stay as they were published
    asked: date | None = None  # the date that the user gave for those changes
    corrects: date | None = None  # from when the past is rewritten

    @classmethod
    def of(
        cls, term: Term | None, asked: date | None, has_a_past: bool, corrects: date | None = None
    ) -> "When":
        """Asking for a date before today is asking to correct the past."""
        if asked and asked < today(term):
            corrects = min(asked, corrects or asked)
        past_until = now = next_minute(term) if has_a_past else ALWAYS
        if corrects:
            past_until = min(now, moment(corrects))
        since = max(past_until, moment(asked)) if asked else now
        if term and since <= moment(term.first_day):
            since = ALWAYS
        return cls(since, past_until, asked, corrects if has_a_past else None)
