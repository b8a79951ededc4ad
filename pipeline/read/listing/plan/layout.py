"""Where a plan's tables are on a sheet, and what stands above each of their columns."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from statistics import median

from pipeline.read.listing.plan.cells import is_empty, number_in, parts_of
from pipeline.read.listing.plan.vocabulary import (
    HOURS,
    NAME,
    kind_named,
    kinds_of,
    order_in,
    says,
)
from pipeline.read.listing.sheets import LINES_ABOVE, Line, Sheet
from pipeline.read.listing.words import hints_of

MOST_HEADER_LINES = 5
LINES_TO_SAMPLE = 100
LEAST_A_TERM = 13  # hours; a course has fewer in a week


@dataclass
class Layout:
    sheet: Sheet
    titles: list[Line]
    headers: list[Line]
    body: list[Line]

    def above(self, column: int) -> list[str]:
        """A column's headers, from the top down."""
        cells = (" ".join(line.cells[column].split()) for line in self.headers)
        return list(dict.fromkeys(filter(None, cells)))

    def header(self, column: int) -> str:
        return "".join(self.above(column)[-1:])


def mostly_numbers(cells: Collection[str]) -> bool:
    filled = [cell for cell in cells if not is_empty(cell)]
    return 2 * sum(bool(parts_of(cell)) for cell in filled) > len(filled)


def are_split(cells: Collection[str]) -> bool:
    """Whether they are hours like 3+2+0, and neither dates, codes nor ranges."""
    filled = [cell for cell in cells if not is_empty(cell)]
    split = [
        cell
        for cell in filled
        if len(parts := parts_of(cell)) > 1 and max(number for number, _ in parts) < 400
        if len({bool(letters) for _, letters in parts}) == 1
        if "+" in cell or parts[0][1] or (len(parts) > 2 and min(parts)[0] < 5)
    ]
    return 2 * len(split) > len(filled)


def names_a_course(header: str) -> bool:
    return len(header) < 80 and bool(hints_of(header) & {"course", "name"} or says(header, NAME))


def _columns_of_hours(line: Line, below: list[Line], told: Collection[int]) -> list[int]:
    """Those that this line heads, if it is a plan's lowest header."""

    def cells(column: int) -> list[str]:
        return [each.cells[column] for each in below if each.cells[column] != line.cells[column]]

    if len(line.texts) < 2:
        return []
    kinds = kinds_of([cell if len(cell) < 50 else "" for cell in line.cells])
    typed = [at for at, kind in enumerate(kinds) if kind]
    counted = [at for at in typed if mostly_numbers(cells(at))]
    if counted and len({kinds[at] for at in typed}) > 1:
        return typed
    headed = [at for at, cell in enumerate(line.cells) if cell and not parts_of(cell)]
    if ordered := [at for at in headed if order_in(line.cells[at]) and mostly_numbers(cells(at))]:
        return ordered
    if not any(map(names_a_course, line.texts)):
        return []
    return [at for at in headed if at in told or _holds_hours(line.cells[at], cells(at))]


def _holds_hours(header: str, cells: list[str]) -> bool:
    """Whether it has hours by type, or those of a whole term."""
    if are_split(cells):
        return not hints_of(header) & {"date", "code", "id", "room", "groups", "weeks"}
    if not says(header, HOURS) or kind_named(header):
        return False
    numbers = [number for cell in cells if (number := number_in(cell))]
    return bool(numbers) and median(numbers) >= LEAST_A_TERM


def _first_header(lines: list[Line], lowest: int, hours: list[int]) -> int:
    first = lowest
    while first > max(0, lowest - MOST_HEADER_LINES + 1):
        line = lines[first - 1]
        has_course = any(
            names_a_course(cell) for own in lines[first : lowest + 1] for cell in own.texts
        )
        heads_hours = any(line.cells[at] not in ("", line.cells[0]) for at in hours)
        if not heads_hours and (has_course or len(line.texts) < 2):
            break
        first -= 1
    return first


def _spread(line: Line, hours: list[int]) -> Line:
    """Without merged cells, a header over several columns of hours stands above the first."""
    cells = list(line.cells)
    for at in range(hours[0] + 1, hours[-1] + 1):
        cells[at] = cells[at] or cells[at - 1]
    return Line(line.number, cells)


def _side_by_side(layout: Layout, hours: list[int]) -> list[range]:
    """The columns of each table, where each semester has one of its own."""
    headers = [layout.header(at) for at in range(layout.sheet.width)]
    starts = [at for at, each in enumerate(headers) if each and [each] != headers[at - 1 : at]]
    repeated = Counter(headers[at] for at in starts if names_a_course(headers[at]))
    if max(repeated.values(), default=0) < 2:
        return []
    lefts = [at for at in starts if headers[at] == headers[starts[0]]]
    tables = [range(*ends) for ends in zip(lefts, [*lefts[1:], len(headers)], strict=True)]
    have_hours = all(any(at in table for at in hours) for table in tables)
    return tables if len(tables) > 1 and have_hours else []


def layouts_of(sheet: Sheet, told: Collection[int] = ()) -> list[Layout]:
    """None if the sheet holds no plan. The user has `told` that some columns have hours."""
    lines = sheet.lines
    found: tuple[int, list[int]] | None = None
    for at, line in enumerate(lines[:LINES_ABOVE]):
        if found and (at > found[0] + 3 or any(parts_of(line.cells[own]) for own in found[1])):
            break  # a lower header would have said more
        hours = _columns_of_hours(line, lines[at + 1 : at + LINES_TO_SAMPLE], told)
        if len(hours) >= (len(found[1]) if found else 1):
            found = at, hours
    if not found:
        return []
    lowest, hours = found
    first = _first_header(lines, lowest, hours)
    headers = [*(_spread(line, hours) for line in lines[first:lowest]), lines[lowest]]
    layout = Layout(sheet, lines[:first], headers, lines[lowest + 1 :])
    if tables := _side_by_side(layout, hours):
        return [each for columns in tables for each in layouts_of(sheet.only(columns), told)]
    return [layout]
