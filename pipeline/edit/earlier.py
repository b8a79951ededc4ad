"""Reading the draft, also as earlier releases left it: with the steps on the tables kept apart."""

import ast
import json
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from pipeline.edit.draft import Draft
from pipeline.edit.folder import read_json
from pipeline.edit.steps import Cell, Step
from pipeline.edit.stored import Placement
from pipeline.read.values import minutes
from pipeline.record.renaming import Renaming

TABLE_STEPS = "undo.json"


class _TableStep(NamedTuple):
    label: str
    cells: tuple[Cell, ...]
    stamps: dict[str, str]
    renamed: dict[str, dict[str, str]]  # by table, the new id of each old one

    def as_step(self) -> Step:
        renamings = (Renaming(table.removesuffix("s"), ids) for table, ids in self.renamed.items())
        return Step(self.label, self.cells, self.stamps, renaming=next(renamings, None))


def _with_named_times(written: dict[str, Any]) -> dict[str, Any]:
    """The second release counted days and starts, and kept their names under `week`."""
    days, times = ast.literal_eval(written["week"])

    def named(blocks: list[list[Any]]) -> list[Placement]:
        return [
            Placement(meeting, days[day], minutes(times[start]), start, length, room)
            for meeting, day, start, length, room in blocks
            if 0 <= start < len(times)
        ]

    draft: dict[str, Any] = {
        key: named(written[key]) for key in ("opened", "saved", "blocks", "pins")
    }
    for key in ("done", "undone"):
        draft[key] = [(label, *map(named, sides)) for label, *sides in written[key]]
    return draft


def _with_pins_inside(written: dict[str, Any]) -> dict[str, Any]:
    """The third release kept the pins beside the blocks, and undone steps as they were done."""
    return written | {
        "timetable": (written["blocks"], written["pins"]),
        "opened": (written["opened"], ()),
        "saved": (written["saved"], ()),
        "done": [
            {"label": label, "gone": (gone, unpinned), "come": (come, pinned)}
            for label, gone, come, unpinned, pinned in written["done"]
        ],
        "undone": [
            {"label": label, "gone": (come, pinned), "come": (gone, unpinned)}
            for label, gone, come, unpinned, pinned in written["undone"]
        ],
    }


def read_draft(path: Path) -> Draft | None:
    """None if there is none, or a damaged one."""
    try:
        written = json.loads(path.read_bytes())
        if "week" in written:
            written = _with_named_times(written)
        if "blocks" in written:
            written = _with_pins_inside(written)
        return TypeAdapter(Draft).validate_python(written)
    except (OSError, ValueError, TypeError, LookupError, SyntaxError, RecursionError):
        return None


def with_table_steps(draft: Draft, path: Path, steps: Path) -> Draft:
    """Nothing tells how the two histories alternated, so the one that was used last goes on top."""
    if not (piles := read_json(steps, dict[str, list[_TableStep]], {})):
        return draft
    are_later = not path.exists() or steps.stat().st_mtime > path.stat().st_mtime

    def merged(own: tuple[Step, ...], name: str) -> tuple[Step, ...]:
        theirs = tuple(each.as_step() for each in piles.get(name, ()))
        return own + theirs if are_later else theirs + own

    return replace(draft, done=merged(draft.done, "done"), undone=merged(draft.undone, "undone"))
