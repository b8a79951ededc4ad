"""Polars and pandas frames as grids of text, which the readers of files then take."""

import datetime as dt
import math
import sys
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from pipeline.errors import Faults, InputError
from pipeline.read import limits
from pipeline.read.grid import Grid, Suspect
from pipeline.read.values import tidy, time_text
from stages.messages import Message, Place

EXACT_DIGITS = 15  # of a float


def _is_one(given: object, library: str, *types: str) -> bool:
    """A library that nobody has imported has made no frame, so it need not be imported here."""
    module = sys.modules.get(library)
    return bool(module) and isinstance(given, tuple(getattr(module, name) for name in types))


def is_a_frame(given: object) -> bool:
    is_polars = _is_one(given, "polars", "DataFrame", "LazyFrame")
    return is_polars or _is_one(given, "pandas", "DataFrame")


def _number(value: float | Decimal) -> str:
    """A column of whole numbers is often of floats, since one of its cells was empty."""
    if math.isnan(value):
        return ""
    if abs(value) < 10**EXACT_DIGITS and value == int(value):
        return str(int(value))
    return str(value).upper()


def _date_or_time(value: dt.date | dt.time | dt.timedelta) -> str:
    if isinstance(value, dt.datetime) and value.time() == dt.time():
        return str(value.date())
    return str(value) if isinstance(value, dt.date) else time_text(value)


def _list(values: list | tuple) -> str:
    if any(isinstance(each, list | tuple) for each in values):
        return Suspect(Message("is a list of lists; write it as text, like A|B; C"))
    cells = list(filter(None, map(cell_text, values)))
    return next((cell for cell in cells if isinstance(cell, Suspect)), ";".join(cells))


def cell_text(value: Any) -> str:
    """As a file would have it."""
    match value.tolist() if type(value).__module__ == "numpy" else value:
        case None:
            return ""
        case str(text):
            return tidy(text)
        case int(number):  # also True and False
            return str(number)
        case float() | Decimal() as number:
            return _number(number)
        case dt.date() | dt.time() | dt.timedelta() as moment:
            return _date_or_time(moment)
        case list() | tuple() as values:
            return _list(values)
    return Suspect(Message("is a {type}, which cannot be read as text", type=type(value).__name__))


def _collected(frame: Any, place: Place) -> Any:
    import polars as pl

    try:
        return frame.collect() if isinstance(frame, pl.LazyFrame) else frame
    except (pl.exceptions.PolarsError, OSError) as error:
        why = str(error).partition("\n")[0]
        raise InputError(Message("cannot be read: {why}", why=why).at(place)) from None


def _header_and_rows(frame: Any, place: Place) -> tuple[list, int, Iterable[Iterable]]:
    """With the number of rows between them."""
    if not _is_one(frame, "pandas", "DataFrame"):
        frame = _collected(frame, place)
        return frame.columns, frame.height, frame.iter_rows()
    if all(name and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    plain = frame.astype(object).where(frame.notna(), None)
    return list(frame.columns), len(frame), plain.itertuples(index=False, name=None)


def grid_of(frame: Any, name: str, most_rows: int) -> Grid:
    """Rows are numbered as in a file, whose header is row 1."""
    place = Place(name)
    if not is_a_frame(frame):
        key = "is a {type}, but a frame is needed; for a file, use polars.read_csv(path, {how})"
        cause = Message(key, type=type(frame).__name__, how="infer_schema=False")
        raise InputError(cause.at(place))
    header, height, rows = _header_and_rows(frame, place)
    if height > most_rows or len(header) > limits.COLUMNS:
        key = "has more than the limit of {rows:,} rows or {columns} columns"
        raise InputError(Message(key, rows=most_rows, columns=limits.COLUMNS).at(place))
    cells = (list(map(cell_text, row)) for row in (header, *rows))
    return Grid(place, [(n, row) for n, row in enumerate(cells, 1) if any(row)], name=name)


class Frames:
    """A source of tables, like a folder or a workbook."""

    def __init__(self, grids: Mapping[str, Grid]) -> None:
        self.grids = grids
        self.names = {name: name for name in grids}

    def open(self, found: dict[str, str], faults: Faults) -> None:
        pass

    def grid(self, name: str, table: str = "") -> Grid:
        return self.grids[name]

    def spare(self, name: str) -> Iterator[Grid]:
        yield self.grids[name]

    def others(self) -> dict[str, str]:
        return self.names
