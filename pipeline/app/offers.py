"""Advice in the user's names, with the cells that would make each concession."""

import contextlib
from typing import TYPE_CHECKING, Any

from pipeline.app.job import Offer, TypedCell
from pipeline.app.painting import Painting
from pipeline.app.reading import Reading
from pipeline.app.ways_out import place_of
from pipeline.edit.draft import placements_of
from pipeline.edit.names import InNames
from pipeline.errors import Refusal
from pipeline.run.fingerprint import fingerprint
from stages.explain.edits import Edit
from stages.problem import Problem
from stages.repair.making_room import with_fixed
from stages.support.changes import move_in_words
from stages.timetable import Timetable

if TYPE_CHECKING:
    from pipeline.run.advising import Advice, Suggestion


def about(problem: Problem, timetable: Timetable, pins: Timetable) -> str:
    """Changes with anything that advice rests on."""
    return fingerprint(with_fixed(problem, sorted(pins)), timetable)


def _freeing(reading: Reading, edit: Edit, row: int) -> dict[tuple[int, str], str]:
    """As if the slots had been painted free, whichever columns say that they are not."""
    assert edit.cells
    role: Any = edit.table.removesuffix("s")
    freed = (
        getattr(reading.project.problem, role)[edit.key].unavailable & ~edit.cells["unavailable"]
    )
    painting = Painting(reading, role)
    id = painting.people.value(row, "id")
    wishes = painting.wishes(id)
    painting.paint(id, wishes._replace(cannot=wishes.cannot & ~freed))
    return painting.cells[edit.table]


def _as_text(value: object) -> str:
    if isinstance(value, frozenset):
        value = tuple(sorted(value))
    return ";".join(value) if isinstance(value, tuple) else str(value)


def _cells(reading: Reading, edit: Edit) -> list[TypedCell]:
    place = place_of(reading, reading.project.problem, edit)
    table, row = place["table"], place["row"]
    sheet = reading.sheets[table]
    if row not in sheet.rows:
        raise Refusal("No row says this.")
    if edit.cells is None:
        typed = {(row, sheet.key_of(at)): "" for at in range(len(sheet.names))}
    elif "unavailable" in edit.cells:
        typed = _freeing(reading, edit, row)
    else:
        [(column, value)] = edit.cells.items()
        # Where a list has several columns, the first takes it all.
        keys = [sheet.key_of(each.at) for each in sheet.columns.get(column, ())] or [column]
        typed = {(row, key): "" for key in keys} | {(row, keys[0]): _as_text(value)}
    return [(table, number, key, text) for (number, key), text in typed.items()]


def _offer(reading: Reading, in_names: InNames, suggestion: "Suggestion") -> Offer:
    problem, edits = reading.project.problem, suggestion.edits
    offer = Offer(
        text=in_names(suggestion.text),
        saving=suggestion.saving,
        cost=suggestion.cost,
        moves=[in_names(move_in_words(problem, change)) for change in suggestion.changes],
        placements=placements_of(problem, suggestion.timetable),
        is_concession=bool(edits),
        cells=None if edits else [],
    )
    if edits and reading.has_tables:
        # The edits of a group's subgroups all come to the same cells.
        offer.place = place_of(reading, problem, edits[0])
        with contextlib.suppress(Refusal):
            offer.cells = _cells(reading, edits[0])
    return offer


def report_of(reading: Reading, advice: "Advice") -> dict[str, Any]:
    in_names = InNames(reading.project.problem)
    found = [advice.without, *advice.advice] if advice.without.saving else advice.advice
    offers = [vars(_offer(reading, in_names, each)) for each in found]
    return {"offers": offers, "tried": advice.tried, "candidates": advice.candidates}
