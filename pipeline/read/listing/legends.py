"""A table beside a grid that says who teaches each course, or whom each set of initials means."""

import re
from collections import defaultdict
from itertools import product
from typing import NamedTuple

from pipeline.read.listing.cutting.people import title_at
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.persons import looks_like_a_person
from pipeline.read.listing.sheets import Sheet, Source
from pipeline.read.listing.table import Field, Table, is_blank
from pipeline.read.listing.temporal import Meanings
from pipeline.read.listing.words import hints_of

LEGEND = "lecturers in the legend"
FEWEST_ROWS = 3
_SMALL = ("and", "of", "for", "the", "to", "in")
MOST_LINES = 2000
REACH = 6  # cells between a course and its lecturer


class Entry(NamedTuple):
    source: Source
    name: str
    line: tuple[Source, ...]  # all cells of its row in the legend


Legend = dict[str, list[Entry]]


def _key(text: str) -> str:
    return re.sub(r"[^\w&]|_", "", text.casefold())


def _keys_of(text: str) -> set[str]:
    """A grid may call `Machine Learning (CS401)` by its name, by its code, or `ML`."""
    name = re.split(r"[:(]", text)[0]
    words = re.findall(r"[^\W\d_]+", name)
    capitals = [word for word in words if word[0].isupper() and word.lower() not in _SMALL]
    initials = ["".join(word[0] for word in own) for own in (capitals, words) if len(own) > 1]
    inside = re.findall(r"\(([^()]{2,12})\)", text)
    return {_key(each) for each in (text, name, *initials, *inside)} - {""}


def _names_of(course: str) -> list[str]:
    """What a legend may call `ML-LAB` or `OOPS`, the likeliest first."""
    first = re.split(r"[\s(-]", course)[0]
    singular = first[:-1] if len(first) > 3 and first.isupper() and first[-1] == "S" else first
    return [_key(each) for each in (course, course.split()[0], first, singular)]


def _are_people(board: Board, cells: list[Cell]) -> float:
    """By the caption above them, or else by their looks."""
    above = [cell for cell in board.down(cells[0].left) if cell.top < cells[0].top][-3:]
    if any(hints_of(cell.text) & {"lecturers", "faculty"} for cell in above if len(cell.text) < 40):
        return 2
    return sum(looks_like_a_person(cell.text) == 1 for cell in cells) / len(cells)


def _legend_in(sheet: Sheet, keys: set[str], taken: set[Source]) -> Legend:
    board = Board(sheet)
    beside: dict[tuple[int, int], list[tuple[str, Cell]]] = defaultdict(list)  # by both columns
    for row in board.texts:
        cells = [cell for cell in board.across(row) if board.source(cell) not in taken]
        for at, cell in enumerate(cells):
            others = cells[max(0, at - REACH) : at] + cells[at + 1 : at + REACH]
            if (title := title_at(cell.text)) > 0:  # like `Algebra: Dr. North`
                others = [cell._replace(text=cell.text[title:])]
            for key, other in product(_keys_of(cell.text[:200]) & keys, others):
                beside[cell.left, other.left].append((key, other))
    merits = {
        columns: _are_people(board, [cell for _, cell in own])
        for columns, own in beside.items()
        if len({key for key, _ in own}) >= FEWEST_ROWS
    }
    found: Legend = defaultdict(list)
    for column in sorted({column for column, _ in merits}):
        own = (columns for columns in merits if columns[0] == column)
        best = max(own, key=lambda columns: (merits[columns], -abs(columns[1] - column)))
        for key, cell in beside[best] if merits[best] > 0.5 else ():
            line = map(board.source, board.across(cell.top))
            found[key].append(Entry(board.source(cell), cell.text, tuple(set(line) - taken)))
    return found


def _nearest(entries: list[Entry], source: Source) -> Entry | None:
    """Each grid may have a legend of its own, mostly under it."""

    def distance(entry: Entry) -> tuple[bool, bool, int]:
        place = entry.source
        return place.sheet != source.sheet, place.row < source.row, abs(place.row - source.row)

    is_unclear = len({each.name for each in entries}) > 1
    best = min(entries, key=distance, default=None)
    return None if best and is_unclear and best.source.sheet != source.sheet else best


def _legend_of(sheets: list[Sheet], table: Table, courses: Field) -> Legend:
    keys = {key for cell in courses.distinct for key in _names_of(cell) if len(key) > 1}
    taken = {source for own in set(courses.places) for source in own} | table.labels
    legend: Legend = defaultdict(list)
    for sheet in [each for each in sheets if len(each.lines) < MOST_LINES]:
        for key, entries in _legend_in(sheet, keys, taken).items():
            legend[key] += entries
    return legend


def with_legend(sheets: list[Sheet], table: Table, meanings: Meanings) -> None:
    """Gives a lecturer to the classes whose cells name none."""
    courses = next((each for each, meaning in meanings.items() if meaning == "course"), None)
    if not courses or not table.is_grid:
        return
    people = [each for each, meaning in meanings.items() if meaning == "lecturers"]
    classes = [index for index, cell in enumerate(courses.cells) if cell]
    lacking = [at for at in classes if all(is_blank(each.cells[at]) for each in people)]
    if 2 * len(lacking) <= len(classes):
        return
    legend = _legend_of(sheets, table, courses)
    table.labels |= {source for own in legend.values() for entry in own for source in entry.line}
    names = {cell: _names_of(cell) for cell in courses.distinct}
    found = Field(LEGEND, [""] * len(table), "legend", places=[()] * len(table))
    for index in lacking if legend else ():
        known = (legend[key] for key in names.get(courses.cells[index], ()) if key in legend)
        if entry := _nearest(next(known, []), table.sources[index]):
            found.cells[index], found.places[index] = entry.name, (entry.source,)
    if found.distinct:
        table.fields.append(found)
        meanings[found] = "lecturers"
