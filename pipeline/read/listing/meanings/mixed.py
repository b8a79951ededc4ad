"""Finds the fields whose cells hold several things, and has them cut."""

import re

from pipeline.read.listing.clock import time_kind
from pipeline.read.listing.cutting import split_cells, take_weeks_out
from pipeline.read.listing.cutting.descriptions import split_description
from pipeline.read.listing.cutting.marks import marks_in
from pipeline.read.listing.cutting.people import title_at
from pipeline.read.listing.cutting.repeats import drop_repeats
from pipeline.read.listing.grids.records import CELL
from pipeline.read.listing.meanings.headers import by_headers
from pipeline.read.listing.meanings.looks import by_looks
from pipeline.read.listing.meanings.places import by_place
from pipeline.read.listing.meanings.settled import Settled
from pipeline.read.listing.meanings.told import as_told, by_contents
from pipeline.read.listing.persons import looks_like_a_person
from pipeline.read.listing.questions import COLUMN, Interview
from pipeline.read.listing.schedules import part_schedules
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import TIMES, WHEN, hints, mostly
from stages.messages import Message, listed, quoted


def _mostly_marks(field: Field, meaning: str) -> bool:
    return mostly(field, lambda cell: any(mark.meaning == meaning for mark in marks_in(cell)))


def _without_repeats(table: Table) -> None:
    order = ("room", "course", "details")
    fields = [each for word in order for each in table.fields if hints(each) == {word}]
    if changed := drop_repeats(table, fields):
        key = "What {fields} say in every row, or repeat from another column, is left out."
        table.notes.append(Message(key, fields=listed(map(quoted, changed))))


def _may_list_classes(table: Table, field: Field) -> bool:
    """Whether its cells may have a day, a time and more for each of several classes."""
    shown = set(field.shown)
    if any(each.shown for each in table.fields):
        return bool(shown & TIMES and shown - WHEN) and "course" not in shown
    has_rooms = any(hints(each) == {"room"} and each.distinct for each in table.fields)
    return not has_rooms and bool(hints(field) & {*TIMES, "day"} or mostly(field, time_kind))


def _part_schedules(table: Table, interview: Interview) -> None:
    for field in [each for each in table.fields if each.distinct and not table.is_grid]:
        is_free = not interview.told(COLUMN + field.name)
        if is_free and _may_list_classes(table, field) and part_schedules(table, field):
            return


def _elsewhere(first: Settled) -> set[str]:
    """The meanings that need not be looked for inside a cell."""
    sure = {own for f, own in first.found.items() if f not in first.guessed and len(f.shown) < 2}
    likely = {
        first.found[each]
        for each in first.guessed
        if first.found[each] == "room" or each.origin == "title"
    }
    cells = first.table.named(CELL)
    if cells and _mostly_marks(cells, "room"):
        likely.discard("room")
    # A grid's cell may give a time of its own, and any cell its own weeks.
    has_time = first.has(*TIMES) and not first.table.is_grid
    return (sure | likely) - {"time", "weeks"} | ({"time"} if has_time else set())


def _holds_several(field: Field) -> bool:
    own, shown = hints(field), set(field.shown)
    if field.origin == CELL or field.forms:
        return True
    if shown:
        is_described = "details" in own and shown <= {"lecturers", "groups"}
        return len(shown) > 1 and not shown <= WHEN and not is_described
    is_mixed = "course" in own and own & {"lecturers", "room", "groups"}
    return bool(is_mixed and re.search(r"[,/&+]| and ", field.header))


def _has_a_person(course: str) -> bool:
    """Like `Algebra - Ada North - G1`."""
    if title_at(course) > 0 or any(mark.meaning == "lecturers" for mark in marks_in(course)):
        return True
    pieces = re.split(r"\s[-–—/|]\s|\n", course)[1:]
    return len(pieces) > 1 and any(looks_like_a_person(each) > 0.5 for each in pieces)


def _is_a_description(field: Field, first: Settled) -> bool:
    is_wanted = field not in first.found and not first.has("lecturers", "groups")
    return "details" in hints(field) and (is_wanted or len(field.shown) > 1)


def _cut_description(table: Table, field: Field, elsewhere: set[str]) -> None:
    if mostly(field, lambda cell: "\n" in cell) and not _mostly_marks(field, "caption"):
        split_description(table, field)
    else:
        # Where it names the room, the calendar's location is only the street.
        own = {"room"} if _mostly_marks(field, "room") else set()
        split_cells(table, field, elsewhere - own - set(field.shown))


def cut_mixed_fields(table: Table, interview: Interview) -> None:
    _without_repeats(table)
    _part_schedules(table, interview)
    first = as_told(table, interview)
    for step in (by_contents, by_place, by_headers, *[by_looks] * table.is_grid):
        step(first)
    elsewhere = _elsewhere(first)
    courses = [each.name for each in first.fields("course")[-1:]]
    described = [each.name for each in table.fields if _is_a_description(each, first)]
    # By name, since cutting one field makes all of them anew.
    for name in [each.name for each in table.fields if not interview.told(COLUMN + each.name)]:
        field = table.named(name)
        assert field
        has_people = (
            name in courses and "lecturers" not in elsewhere and mostly(field, _has_a_person)
        )
        if has_people or _holds_several(field):
            split_cells(table, field, elsewhere - hints(field) - set(field.shown))
        elif name in described:
            _cut_description(table, field, elsewhere)
        elif name in courses:
            take_weeks_out(table, field)
