"""The meanings that a user has typed, or has shown by pointing."""

from pipeline.read.dates import dates_in
from pipeline.read.listing.clock import read_schedule, time_kind
from pipeline.read.listing.days import named_days
from pipeline.read.listing.labels import IGNORE, LABELS
from pipeline.read.listing.meanings.headers import names_lecturers
from pipeline.read.listing.meanings.settled import Settled
from pipeline.read.listing.persons import looks_like_a_person
from pipeline.read.listing.questions import COLUMN, Interview
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import hints, mostly, share, temporal_meanings
from pipeline.read.listing.words import words_of


def _has_an_end(cell: str) -> bool:
    return any(span.end for span in read_schedule(cell).spans)


def _as_a_time(field: Field) -> str:
    if "period" in hints(field) and not mostly(field, time_kind):
        return "period"
    return "time" if field.origin == "part" or mostly(field, _has_an_end) else "start"


def _as_shown(field: Field) -> str:
    """A user who points at "the time" may point at a start, and at "the day" at a date."""
    shown = set(field.shown)
    if shown & {"time", "period"} or shown > {"start"}:
        return _as_a_time(field)
    if shown <= {"day", "date"}:
        return "date" if share(field, dates_in) > 0.9 else "day"
    return next(each for each in field.shown if each not in ("day", "date"))


def _goes_with(shown: Field, meaning: str, other: Field) -> bool:
    """Like `Room 2` with `Room 1`, a first name with its surname, or a further lecturer."""
    if words_of(other.header) == words_of(shown.header):
        return other.hint != "other"
    if meaning != "lecturers" or abs((other.column or 0) - (shown.column or 0)) != 1:
        return False
    are_names = all(hints(each) & {"name", "name_part"} for each in (shown, other))
    are_halves = are_names and "name_part" in hints(shown) | hints(other)
    are_people = mostly(other, lambda cell: looks_like_a_person(cell) > 0.5)
    return are_halves or (names_lecturers(other) and are_people)


def _complete(settled: Settled) -> None:
    """One click stands for more than its own field."""
    for shown in settled.fields("lecturers", "groups", "room"):
        if shown.shown and shown.header:
            meaning = settled.found[shown]
            settled.add(meaning, [f for f in settled.free() if _goes_with(shown, meaning, f)])
    # A period's number stands for the times beside it.
    if any(each.origin == "axis" and mostly(each, time_kind) for each in settled.free()):
        numbers = [f for f in settled.fields("period", "time", "start") if not mostly(f, time_kind)]
        settled.add(IGNORE, [each for each in numbers if each.shown and each.origin == "axis"])


def as_told(table: Table, interview: Interview) -> Settled:
    settled = Settled(table, interview)
    for field in table.fields:
        key = COLUMN + field.name
        told = interview.told(key) or interview.tried.get(key, "")
        if told.casefold() in LABELS:
            settled.found[field] = told.casefold()
        elif field.shown:
            settled.found[field] = _as_shown(field)
    _complete(settled)
    return settled


def by_contents(settled: Settled) -> None:
    """The days, dates and times that the user has not told of."""
    told = set(settled.found.values())
    settled.found |= temporal_meanings(settled.free(), told, named_days(settled.interview))
