"""What the releases before the ledger knew of a publication."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from pipeline.record.events import owners
from stages.dated.lessons import DatedLesson
from stages.told import Lesson


class OldEvent(NamedTuple):
    uid: str
    meeting: str
    begins: int  # minutes after midnight
    ends: int
    title: str
    about: str
    location: str
    calendars: tuple[str, ...]  # like `group/MA1`
    dates: tuple[date, ...]


@dataclass(frozen=True)
class OldRecord:
    lessons: tuple[Lesson, ...] = ()  # each has the UID of its latest event as its key
    events: tuple[OldEvent, ...] = ()
    settled: date | None = None  # the latest date from which a change was published
    project: str = ""
    altered: tuple[DatedLesson, ...] = ()


def groups_in(calendars: Iterable[str]) -> list[str]:
    """An event was also in the calendars of the groups that its subgroups were cut from."""
    ids = owners(calendars, "group")
    return [id for id in ids if not any(other.rpartition("/")[0] == id for other in ids)]


def from_json(written: dict[str, Any]) -> OldRecord:
    """Raises ValueError, TypeError or LookupError if it is damaged."""
    events = [[*event[:-1], written["dates"][event[-1]]] for event in written["events"]]
    record = TypeAdapter(OldRecord).validate_python(written | {"events": events})
    if not all(event.dates and 0 <= event.begins < event.ends <= 1440 for event in record.events):
        raise ValueError("an event has no date or no time")
    return record
