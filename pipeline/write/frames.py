"""Tables of text as Polars frames, with numbers as numbers and flags as flags."""

from collections.abc import Iterable, Sequence

import polars as pl

from pipeline.read.schema import TABLES
from pipeline.write.tables import UNSAID, Tables

_NUMBERS = {
    *("capacity", "cost", "max_slots", "priority", "size", "sections", "min_days", "limit"),
    *("penalty", "value"),
}
_FLAGS = {"commuter", "afternoon", "one_part_of_day", "same_day", "public", "cancelled"}


def text_frame(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> pl.DataFrame:
    """An empty cell is null."""
    cells = [[cell or None for cell in row] for row in rows]
    return pl.DataFrame(cells, schema=dict.fromkeys(columns, pl.String), orient="row")


def _typed(name: str) -> pl.Expr:
    column = pl.col(name).fill_null(str(UNSAID[name])) if name in UNSAID else pl.col(name)
    if name in _NUMBERS:
        return column.cast(pl.Int64, strict=False)  # a capacity of `any` is null
    return column.is_not_null() if name in _FLAGS else column


def frames_of(tables: Tables) -> dict[str, pl.DataFrame]:
    """Every table with all its columns, also one that has no rows."""
    frames = {}
    for name, schema in TABLES.items():
        columns = list(schema.columns)
        rows = ([row.get(column, "") for column in columns] for row in tables.get(name, ()))
        frames[name] = text_frame(columns, rows).select(map(_typed, columns))
    return frames
