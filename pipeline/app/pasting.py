"""What pasting a range into a table would do. The page asks, unless that is beyond doubt."""

import contextlib
from collections import Counter
from itertools import islice
from typing import Any

from pipeline.edit.cells import cleaned
from pipeline.edit.commands import refuse_if_changed
from pipeline.edit.pasted_columns import LEFT_OUT, PastedColumns
from pipeline.edit.pasted_rows import PastedRows, Record, View, Way
from pipeline.edit.references import References
from pipeline.edit.sheets import Sheet, Sheets
from pipeline.edit.workspace import Workspace
from pipeline.errors import InputError, Refusal
from pipeline.read.schema import REFERRING
from stages.messages import Message, counted, listed

MOST_SHOWN = 6
WAYS = {
    "by id": Message("Each row goes to its id, and a new id is a new row"),
    "below": Message("They are new rows"),
    "here": Message("They overwrite the rows from the cell in hand on"),
}


def _rectangle(rows: list[list[str]]) -> list[list[str]]:
    width = max(map(len, rows), default=0)
    if not width:
        raise Refusal(Message("There is nothing to paste."))
    return [[*map(cleaned, cells), *[""] * (width - len(cells))] for cells in rows]


def _all_ids(sheets: Sheets) -> set[str]:
    ids: set[str] = set()
    for table in REFERRING:
        with contextlib.suppress(InputError):  # that table says so itself
            ids.update(References(sheets, table).alike)
    return ids


def _title(sheet: Sheet, key: str) -> str:
    index = sheet.index_of(key)
    return (key if index is None else sheet.names[index]).replace("_", " ")


def _records(sheet: Sheet, keys: list[str], rows: list[list[str]]) -> list[Record]:
    """Several columns under one list are joined."""
    uses = Counter(key for key in keys if key != LEFT_OUT)
    for key, count in uses.items():
        if count > 1 and not sheet.headers.is_list(key):
            title = _title(sheet, key)
            raise Refusal(Message("Only one column can go under “{title}”.", title=title))
    indices = {key: [at for at, own in enumerate(keys) if own == key] for key in uses}
    return [
        {key: ";".join(filter(None, (cells[at] for at in own))) for key, own in indices.items()}
        for cells in rows
    ]


def _summary(sheet: Sheet, numbers: set[int]) -> Message:
    parts = []
    if new := numbers - sheet.rows.keys():
        parts.append(counted(len(new), "new row"))
    if changed := numbers & sheet.rows.keys():
        parts.append(counted(len(changed), "changed row"))
    return listed(parts) or Message("no change")


def _examples(pasted: PastedRows, way: Way) -> list[tuple[object, ...]]:
    """Where, under what, the old text and the new. Cells that are overwritten come first."""
    sheet, cells = pasted.sheet, pasted.cells(way)
    places = sorted(cells, key=lambda place: place[0] not in sheet.rows)
    examples: list[tuple[object, ...]] = []
    for number, key in islice(places, MOST_SHOWN):
        row = Message("row {n}", n=number) if number in sheet.rows else Message("a new row")
        where = sheet.value(number, "id") or row
        examples.append((where, _title(sheet, key), pasted.old(number, key), cells[number, key]))
    return examples


def plan(
    workspace: Workspace,
    table: str,
    stamp: str,
    rows: list[list[str]],
    view: View,
    has_headers: bool | None = None,
    under: list[str] | None = None,
    way: Way | None = None,
) -> dict[str, Any]:
    """The last three are the user's answers, where they have given any. Nothing is changed."""
    refuse_if_changed(workspace, {table: stamp})
    reading, rows = workspace.reading(), _rectangle(rows)
    sheet = reading.sheets[table]
    layout = PastedColumns(sheet, rows, view.keys, _all_ids(reading.sheets)).layout(has_headers)
    keys, body = (under or layout.keys)[: len(rows[0])], rows[layout.headers :]
    pasted = PastedRows(reading.sheets, table, view, _records(sheet, keys, body))
    ways = pasted.ways(bool(layout.headers))
    way = way if way in ways else ways[0]
    cells, surprises = pasted.cells(way), list(pasted.surprises(way))
    columns = [
        {
            "header": rows[layout.headers - 1][at] if layout.headers else "",
            "example": next((cells[at] for cells in body if cells[at]), ""),
            "key": key,
        }
        for at, key in enumerate(keys)
    ]
    return {
        "cells": [(number, key, text) for (number, key), text in cells.items()],
        "isSure": layout.is_sure and len(ways) == 1 and not surprises,
        "hasHeaders": bool(layout.headers),
        "columns": columns,
        "way": way,
        "ways": [(each, WAYS[each]) for each in ways],
        "surprises": surprises,
        "summary": _summary(sheet, {number for number, _ in cells}),
        "examples": _examples(pasted, way),
    }
