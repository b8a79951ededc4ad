"""What stands above a grid, or alone between its rows, and holds for all that is under it."""

import re
from os.path import commonprefix
from typing import NamedTuple

from pipeline.read.listing.grids.axes import DATES, DAYS, PERIODS, TIMES, kind_of
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.grids.headers import skeleton
from pipeline.read.listing.grids.margins import Labels, Margin
from pipeline.read.listing.words import is_break

MOST_TITLES = 3
TITLES = tuple(f"title {number}" for number in range(1, MOST_TITLES + 1))


class Spot(NamedTuple):
    """A title that was pointed at."""

    lines_above: int
    column: int  # from the grid's first
    text: str


def titles_in(board: Board, rows: list[int], columns: range) -> Labels:
    """Of the lines above a header, the nearest first. A line's texts count as one."""
    found: list[Cell] = []
    for row in reversed(rows):
        cells = [c for c in board.across(row) if c.top == row and c.left in columns]
        cells = [cell for cell in cells if cell.bottom <= rows[-1]]  # the others are captions
        if cells and len(found) < MOST_TITLES:
            found.append(cells[-1]._replace(text=" ".join(cell.text for cell in cells)))
    return dict(zip(TITLES, found, strict=False))


def spots_in(board: Board, rows: list[int], columns: range) -> dict[Spot, Cell]:
    return {
        Spot(count, cell.left - columns.start, cell.text): cell
        for count, row in enumerate(reversed(rows))
        for cell in board.across(row)
        if cell.top == row and cell.left in columns
    }


def title_like(spot: Spot, spots: dict[Spot, Cell]) -> Cell | None:
    """The title of another grid that says what this one says of its own."""

    def likeness(other: Spot) -> float:
        begins_alike = len(commonprefix([spot.text, other.text])) > 3
        return (
            1.5 * begins_alike
            + 2 * (bool(kind_of(spot.text)) and kind_of(spot.text) == kind_of(other.text))
            + (skeleton(spot.text) == skeleton(other.text))
            + 1.2 * (spot.lines_above == other.lines_above)
            + (spot.column == other.column)
            - 0.01 * other.lines_above
        )

    best = max(spots, key=likeness, default=None)
    return spots[best] if best and likeness(best) > 1.9 else None


def heading_in(board: Board, row: int, margins: list[Margin], inner: Margin | None) -> Cell | None:
    """A lone text that heads the rows below it, and is neither a label nor a class."""
    texts = board.texts[row]
    if len(set(texts) - {""}) != 1 or not inner:
        return None
    cell = board.cell(row, next(column for column, text in enumerate(texts) if text))
    kind = kind_of(cell.text)
    if cell.top < row or kind in (TIMES, PERIODS) or is_break(cell.text):
        return None
    margin = next((each for each in margins if each.column in cell.columns), None)
    is_a_day = kind == DATES or (kind == DAYS and len(cell.text) > 3)
    if margin and kind and margin.kind == kind:
        return None
    if not margin:
        return cell if is_a_day else None
    if cell.right > margins[-1].column:
        return cell  # it is merged across the grid
    if margin.kind in (TIMES, PERIODS):
        return cell
    return cell if is_a_day != (margin.kind in (DAYS, DATES)) else None


def with_heading(titles: Labels, heading: Cell) -> Labels:
    """A heading takes the nearest title's place, unless it only parts the rows under a day."""
    first = titles.get(TITLES[0])
    days = (DAYS, DATES)
    is_under_a_day = first and kind_of(first.text) in days and kind_of(heading.text) not in days
    return titles | {TITLES[1 if is_under_a_day else 0]: heading}


def as_labels(cells: list[str]) -> list[str]:
    """A line break before a bracket only keeps a label narrow."""
    return [re.sub(r"\s*\n\s*(?=[(\[])", " ", cell) if "\n" in cell else cell for cell in cells]


def what_varies(titles: list[str]) -> dict[str, str]:
    """Of `Timetable of group 1A, winter term`, only `1A` tells it from the next."""
    words = {title: title.split() for title in titles}
    before = len(commonprefix(list(words.values())))
    after = len(commonprefix([own[::-1] for own in words.values()]))
    is_wordy = before + after > 2 or any(
        own[:before][-1:] and own[before - 1].endswith(":") for own in words.values()
    )
    if len(words) < 2 or not is_wordy or any(len(own) <= before + after for own in words.values()):
        return {}
    return {
        title: " ".join(own[before : len(own) - after]).strip(",;") for title, own in words.items()
    }
