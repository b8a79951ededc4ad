"""Advice in the user's names, with the cells that would make each concession."""

import contextlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pipeline.app.painting import Painting
from pipeline.app.ways_out import place_of
from pipeline.edit.reading import Reading
from pipeline.edit.stored import Entries, Stored
from pipeline.errors import Refusal
from stages.concessions.candidates import absence_of
from stages.explain.edits import Edit
from stages.explain.recutting import sections_of
from stages.messages import Message
from stages.support.changes import move_in_words

if TYPE_CHECKING:
    from pipeline.run.advising import Advice, Suggestion

TypedCell = tuple[str, int, str, str]  # a table, a row, a column's key, and its new text


@dataclass
class Offer:
    """A piece of advice, as it is kept."""

    text: str
    saving: int
    cost: int
    moves: list[str]
    placements: Entries
    is_concession: bool
    cells: list[TypedCell] | None  # None where Urnik cannot make the change
    place: dict[str, Any] | None = None


def _freeing(reading: Reading, edit: Edit, row: int) -> dict[tuple[int, str], str]:
    """As if the slots had been painted free, whichever columns say that they are not."""
    assert edit.cells
    role: Any = edit.table.removesuffix("s")
    freed = absence_of(reading.project.problem, role, edit.key) & ~edit.cells["unavailable"]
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
    place = place_of(reading, edit.cell)
    table, row = place["table"], place["row"]
    sheet = reading.sheets[table]
    if row not in sheet.rows:
        raise Refusal(Message("No row says this."))
    if edit.cells is None:
        typed = {(row, sheet.key_of(at)): "" for at in range(len(sheet.names))}
    elif "unavailable" in edit.cells:
        typed = _freeing(reading, edit, row)
    else:
        column, value = next(iter(edit.cells.items()))
        if column == "size":  # the cell has the students of all its sections
            value *= len(sections_of(reading.project.problem, edit.key))
        # Where a list has several columns, the first takes it all.
        keys = [sheet.key_of(each.at) for each in sheet.columns.get(column, ())] or [column]
        typed = {(row, key): "" for key in keys} | {(row, keys[0]): _as_text(value)}
    return [(table, number, key, text) for (number, key), text in typed.items()]


def _offer(reading: Reading, suggestion: "Suggestion") -> Offer:
    problem, edits = reading.project.problem, suggestion.edits
    offer = Offer(
        text=reading.words.of(suggestion.message),
        saving=suggestion.saving,
        cost=suggestion.cost,
        moves=[reading.words.of(move_in_words(problem, change)) for change in suggestion.changes],
        placements=Stored.of(problem, suggestion.timetable).entries,
        is_concession=bool(edits),
        cells=None if edits else [],
    )
    if edits and reading.has_tables:
        offer.place = place_of(reading, edits[0].cell)
        with contextlib.suppress(Refusal):
            offer.cells = _cells(reading, edits[0])
    return offer


def report_of(reading: Reading, advice: "Advice") -> dict[str, Any]:
    found = [advice.without, *advice.advice] if advice.without.saving else advice.advice
    offers = [vars(_offer(reading, each)) for each in found]
    return {"offers": offers, "caveat": advice.caveat, "ran_out": advice.tried < advice.candidates}
