"""Which column of a list is which: by what the user says, then by its header, then by what it
holds.
"""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from pipeline.errors import InputError, Unreadable, did_you_mean, quoted
from pipeline.read import limits
from pipeline.read.delimited import read_delimited
from pipeline.read.encoding import Decoder
from pipeline.read.grid import Grid, column_letter
from pipeline.read.header import TITLE_ROWS, Headers
from pipeline.read.listing.days import read_days, split_date
from pipeline.read.listing.words import HEADERS, plain
from pipeline.read.naming import IGNORE
from pipeline.read.schema import Schema
from pipeline.read.source import WORKBOOKS
from pipeline.read.times import time_range
from pipeline.read.values import minutes, name_key
from stages.support.words import listed

SAMPLE = 300
MOST_PATTERNS = 40  # of days in one column
SEVERAL = ("course", "lecturers", "groups")  # these may take more than one column


class Listing(NamedTuple):
    place: str
    rows: list[tuple[int, dict[str, str]]]
    found: list[tuple[str, str]]  # each header, and what it is read as; nothing if it is not read


def _grid(path: Path, encoding: str) -> tuple[Grid, list[str]]:
    """The list, and the other sheets that hold something."""
    if path.suffix.lower() in WORKBOOKS:
        from pipeline.read.workbook import Workbook  # slow to import

        book = Workbook(path)
        grids = sorted(map(book.grid, book.names), key=lambda grid: -len(grid.rows))
        return grids[0], [grid.place for grid in grids[1:] if len(grid.rows) > 1]
    text = Decoder(encoding).decode(limits.read_bytes(path), path)
    return read_delimited(text, path, Headers(Schema("list", (), {}))), []


def _by_header(header: str) -> str:
    key = plain(name_key(header))
    matches = [
        (key == word, key.startswith(word), len(word), column)
        for column, words in HEADERS.items()
        for word in words.split()
        if (f"_{word}" in f"_{key}" if len(word) > 3 else word in re.split(r"[\W_]", key))
    ]
    return max(matches)[3] if matches else ""


def _mostly(values: Sequence[str], read: Callable[[str], object]) -> bool:
    def readable(value: str) -> bool:
        try:
            return read(value) not in ("", None)
        except Unreadable:
            return False

    return 3 * sum(map(readable, values)) > 2 * len(values)


def _by_content(values: list[str], days: Sequence[str]) -> str:
    if _mostly(values, lambda value: split_date(value)[0]):
        return "start" if _mostly(values, lambda value: minutes(split_date(value)[1])) else "date"
    if _mostly(values, time_range) and any(
        re.search(r"\d[:.h]\d|m$", value, re.I) for value in values
    ):
        return "time"
    if _mostly(
        values, lambda value: minutes(value) if re.search(r"\d[:h]\d|m$", value, re.I) else None
    ):
        return "start"
    known = read_days(values, days) if len(set(values)) < MOST_PATTERNS else {}
    return "day" if len(set(known.values())) > 2 and _mostly(values, known.get) else ""


def _meanings(
    headers: list[str], samples: list[list[str]], given: dict[str, str], days: Sequence[str]
) -> list[str]:
    found = [given.get(name_key(header), "") for header in headers]
    guesses = [
        (_by_header(header), _by_content(values, days)) if values else ("", "")
        for header, values in zip(headers, samples, strict=True)
    ]
    # What a column holds tells times apart better than its header does, but a room may be called
    # 8.30.
    for wanted in (
        lambda head, held: head if head in ("start", "end") and held == "start" else "",
        lambda head, held: held if head in ("", "day", "date", "time", "start") else "",
        lambda head, _: head,
    ):
        for index, guess in enumerate(guesses):
            meant = wanted(*guess)
            meant = "end" if meant == "start" == guess[1] and "start" in found else meant
            if meant == "size" and not _mostly(
                samples[index], lambda value: value.isdigit() or None
            ):
                meant = "groups"
            if meant and not found[index] and (meant not in found or meant in SEVERAL):
                found[index] = meant
    return found


def _check(place: str, found: list[tuple[str, str]], examples: list[str]) -> None:
    meant, unknown = (
        {column for _, column in found},
        [header for header, column in found if not column],
    )
    needs = {
        "course": {"course"} & meant,
        "day or date": {"day", "date"} & meant or any(split_date(cell)[0] for cell in examples),
    }
    needs["time, or start and end"] = "time" in meant or {"start", "end"} <= meant
    if unknown:  # then one of them may well be it
        needs |= {"room": "room" in meant, "lecturers or groups": {"lecturers", "groups"} & meant}
    if lacking := [name for name, there in needs.items() if not there]:
        seen = [
            f"{quoted(header)}, like {quoted(example)}: {column or 'not recognised'}"
            for (header, column), example in zip(found, examples, strict=True)
        ]
        flags = " ".join(f'"{header}=COLUMN"' for header in unknown or ["HEADER"])
        advice = f"Add --columns {flags}, each COLUMN being one of {', '.join(HEADERS)} or {IGNORE}"
        raise InputError(
            "\n  ".join(
                [f"{place}: no column was recognised as {listed(lacking)}. Found:", *seen, advice]
            )
        )


def read_listing(
    path: Path, columns: dict[str, str], days: Sequence[str], encoding: str = ""
) -> tuple[Listing, list[str]]:
    grid, others = _grid(path, encoding)
    if len(grid.rows) < 2:
        raise InputError(f"{grid.place}: holds no list; one has a header, and a row for each class")
    widest = max(len(set(cells) - {""}) for _, cells in grid.rows[:TITLE_ROWS])
    top = next(at for at, (_, cells) in enumerate(grid.rows) if 2 * len(set(cells) - {""}) > widest)
    width, head = max(len(cells) for _, cells in grid.rows[top:]), grid.rows[top][1]
    if any(_by_content([cell], ()) in ("time", "date", "start") for cell in head if cell):
        head, top = [], top - 1  # there is no header
    headers = [
        name or f"column {column_letter(at)}"
        for at, name in enumerate(head + [""] * (width - len(head)))
    ]
    body = [
        (number, cells + [""] * (width - len(cells)))
        for number, cells in grid.rows[top + 1 :]
        if cells != head
    ]
    for theirs, ours in columns.items():
        if name_key(theirs) not in map(name_key, headers) or ours not in (*HEADERS, IGNORE):
            wrong, choices = (
                (theirs, headers) if ours in (*HEADERS, IGNORE) else (ours, [*HEADERS, IGNORE])
            )
            raise InputError(
                f"--columns: {quoted(wrong)} is not one of"
                f" {', '.join(choices)}{did_you_mean(wrong, choices)}"
            )
    values = [[cells[at] for _, cells in body if cells[at]] for at in range(width)]
    samples = [own[:: 1 + len(own) // SAMPLE] for own in values]
    meanings = _meanings(
        headers, samples, {name_key(theirs): ours for theirs, ours in columns.items()}, days
    )
    found = [
        (header, meant)
        for header, meant, own in zip(headers, meanings, samples, strict=True)
        if own
    ]
    _check(grid.place, found, [own[0] for own in samples if own])
    places = {
        column: [at for at, meant in enumerate(meanings) if meant == column]
        for column in set(meanings) - {"", IGNORE}
    }
    rows = [
        (
            number,
            {
                name: cells[at[0]]
                if len(at) == 1
                else (" " if name == "course" else ";").join(
                    filter(None, (cells[each] for each in at))
                )
                for name, at in places.items()
            },
        )
        for number, cells in body
    ]
    return Listing(grid.place, rows, found), others
