"""Gives the fields that are left the meanings that they look most like."""

import re

from pipeline.read.dates import dates_in
from pipeline.read.listing.cutting.shapes import CODE
from pipeline.read.listing.days import possible_days
from pipeline.read.listing.grids.axes import period_number
from pipeline.read.listing.meanings.guesses import LEAST, go_together, scores
from pipeline.read.listing.meanings.settled import NAMES_ACROSS, Settled
from pipeline.read.listing.table import Field
from pipeline.read.listing.temporal import TIMES, hints, mostly

FEWEST_TO_GUESS = 4  # records
MOST_PERIODS = 16
AMONG_KNOWN_HEADERS = 0.45  # the least score there, where an unknown column seldom matters
IN_A_DESCRIPTION = 0.7


def _names_weeks(settled: Settled, title: Field) -> bool:
    """A title that goes with its grid's dates is no group's."""
    dated = [each for each in settled.fields("day", "date") if mostly(each, dates_in)]
    pairs = set(zip(dated[0].cells, title.cells, strict=True)) if dated else set()
    return len(pairs) > 7 and len(pairs) <= len(dated[0].distinct) + 1


def _may_be_guessed(settled: Settled, field: Field) -> bool:
    """Beside an example, a user would have pointed at a column or a title that matters."""
    varies = len(field.distinct) > 1 and not settled.has_example
    if field.origin == "column":
        return varies and not hints(field) and len(settled.table) >= FEWEST_TO_GUESS
    if field.hint or "other" in hints(field):
        return False
    if field.origin != "part" and mostly(field, possible_days):
        return False  # the sheet's name and its title may both say the day
    if field.origin == "title":
        is_a_remark = field.name.startswith("heading") and settled.has("groups")
        return varies and not is_a_remark and not _names_weeks(settled, field)
    if field.origin == "axis" and field.name != NAMES_ACROSS:
        are_periods = len(field.distinct) <= MOST_PERIODS and mostly(field, period_number)
        return not are_periods and not mostly(field, dates_in)
    return field.origin in ("part", "axis")


def _least(settled: Settled, field: Field, meaning: str) -> float:
    """The score below which a guess is not made."""
    if field.origin == "column" and meaning != "course":
        headed = [each for each in settled.table.fields if each.header]
        are_known = 2 * sum(bool(hints(each)) for each in headed) > len(headed)
        return AMONG_KNOWN_HEADERS if are_known else LEAST
    is_with_course = any(each.column == field.column for each in settled.fields("course"))
    is_apart = field.origin == "part" and not settled.table.is_grid and not is_with_course
    return IN_A_DESCRIPTION if is_apart and not field.among else LEAST


def _has_days(settled: Settled) -> bool:
    times = settled.fields(*TIMES)
    begins_with_day = re.compile(r"\D{2}|\d+\D\d+\D\d{4}|\d{4}-\d\d-").match
    in_times = any(mostly(each, begins_with_day) for each in times)
    return settled.has("date", "first_date") or in_times or not times


def _goes_with_one_course(settled: Settled, field: Field) -> bool:
    """Then it is some number of the course's, since rooms and groups have several courses."""
    courses = settled.fields("course")
    if not courses or field.origin != "column" or len(field.distinct) < 20:
        return False
    pairs = {pair for pair in zip(field.cells, courses[0].cells, strict=True) if all(pair)}
    return len(pairs) < 1.05 * len(field.distinct)


def _cannot_be(settled: Settled, field: Field, meaning: str) -> bool:
    if meaning == "day":
        return _has_days(settled)
    return meaning in ("room", "groups") and _goes_with_one_course(settled, field)


def _is_a_code(settled: Settled, field: Field) -> bool:
    courses = settled.fields("course")
    return bool(courses) and mostly(field, CODE.fullmatch) and go_together(field, courses[0])


def _fills_the_gaps(settled: Settled, part: Field, meaning: str) -> bool:
    """A few cells may mark their room, while all others only have it in its place."""
    others = settled.fields(meaning)
    are_parts = all(each.origin == "part" for each in (part, *others))
    if meaning not in ("room", "lecturers") or not are_parts:
        return False
    filled = [index for index, cell in enumerate(part.cells) if cell]
    return 5 * sum(any(each.cells[at] for each in others) for at in filled) < len(filled)


def _guess(settled: Settled, field: Field, meaning: str) -> None:
    if _is_a_code(settled, field):
        settled.add("course", [field])
    elif not settled.has(meaning) or _fills_the_gaps(settled, field, meaning):
        settled.add(meaning, [field])


def by_looks(settled: Settled) -> None:
    fields = [each for each in settled.free() if _may_be_guessed(settled, each)]
    times = settled.fields(*TIMES)
    timed = [bool(cell) for cell in times[0].cells] if times else [True] * len(settled.table)
    merits = {field: scores(field, timed) for field in fields}
    pairs = [(field, meaning) for field in fields for meaning in merits[field]]
    for field, meaning in sorted(pairs, key=lambda pair: -merits[pair[0]][pair[1]]):
        is_likely = merits[field][meaning] >= _least(settled, field, meaning)
        if is_likely and field not in settled.found and not _cannot_be(settled, field, meaning):
            _guess(settled, field, meaning)
    for field in fields:
        # A grid's words that are nothing else stay with the course, so that they are not lost.
        if field not in settled.found and (
            field.name == "text 1 in cell" or _is_a_code(settled, field)
        ):
            settled.add("course", [field])
        if field in settled.found and settled.found[field] not in field.among:
            settled.guessed[field] = sorted(merits[field], key=merits[field].__getitem__)[:-4:-1]
