"""What the lines of a list are: its header, its headings, its rows and the notes under it."""

import re
from dataclasses import dataclass, field

from pipeline.read.dates import dates_in
from pipeline.read.listing.clock import is_time_label, time_kind
from pipeline.read.listing.sheets import LINES_ABOVE, Line, Sheet
from pipeline.read.listing.words import hints_of

_NUMBERED = re.compile(r"(\D*[^\W\d_]\D*)(\d)")


@dataclass
class ListLines:
    headers: list[str]  # of each column
    header_lines: list[Line]  # with those that repeat the header
    over_header: dict[int, str]  # by column, like `Final exam` over three
    headings: list[Line]  # lone texts, each of which holds for the rows under it
    rows: list[Line] = field(default_factory=list)
    notes: list[Line] = field(default_factory=list)
    strays: list[Line] = field(default_factory=list)  # above the header, but like classes


def is_a_time(cell: str) -> bool:
    return bool(time_kind(cell)) or is_time_label(cell)


def has_a_time(line: Line) -> bool:
    return any(map(is_a_time, line.texts))


def _known(line: Line) -> int:
    return sum(bool(hints_of(cell)) and not re.search(r"\d\d", cell) for cell in line.texts)


def _is_plainly_a_header(line: Line, widest: int) -> bool:
    kinds = {hints_of(cell) for cell in line.texts if len(cell) < 40 and not re.search(r"\d", cell)}
    is_wide = 2 * len(line.texts) > widest
    return is_wide and len(kinds) > 4 and 2 * _known(line) > len(line.texts)


def _numbers_its_sets(line: Line) -> bool:
    """Like `On 1`, `At 1`, `On 2` and `At 2`."""
    matches = [_NUMBERED.fullmatch(cell) for cell in line.texts if re.search(r"\d", cell)]
    numbers = [match[2] if match else "" for match in matches]
    return numbers[:2] == ["1", "1"] and numbers == sorted(numbers)


def _is_data(line: Line) -> bool:
    numbers = sum(any(map(str.isdigit, cell)) and not hints_of(cell) for cell in line.texts)
    has_time = any(time_kind(cell) or dates_in(cell) for cell in line.texts)
    if all(map(str.isdecimal, line.texts)):
        return False  # the numbers of the columns
    return has_time or (3 * numbers >= len(line.texts) and not _numbers_its_sets(line))


def _header_index(lines: list[Line], first_row: int) -> int:
    """The header is the line with most known words, or else the last full one above the data.

    -1 if there is none.
    """
    top = lines[:LINES_ABOVE]
    widest = max(len(line.texts) for line in top)
    first_data = next(
        (
            at
            for at, line in enumerate(top)
            if line.number == first_row or _is_data(line) and 2 * len(line.texts) > widest
        ),
        len(top),
    )
    merits = {
        at: (sum(bool(hints_of(cell)) for cell in line.texts if len(cell) < 60), len(line.texts))
        for at, line in enumerate(top[:first_data])
        if len(line.texts) > 1 and not has_a_time(line)
    }
    above = [line for line in top if not first_row or line.number < first_row]
    if plain := [at for at, line in enumerate(above) if _is_plainly_a_header(line, widest)]:
        return max(plain[:2], key=lambda at: _known(top[at])) if plain[0] < first_data else plain[0]
    if first_data == len(top):  # without times, a class could pass for the header
        wide = [at for at, (_, width) in merits.items() if 2 * width > widest]
        merits = {at: merit for at, merit in merits.items() if at <= min(wide, default=0) + 1}
    return max(merits, key=merits.__getitem__, default=-1)


def _is_second_header(line: Line, header: Line) -> bool:
    """Like `from` and `to` under `Time`."""
    new = [cell for cell, above in zip(line.cells, header.cells, strict=True) if cell != above]
    new = [cell for cell in new if cell]
    is_known = [bool(hints_of(cell)) and not any(map(str.isdigit, cell)) for cell in new]
    has_gaps = len(header.texts) < sum(map(any, zip(line.cells, header.cells, strict=True)))
    return has_gaps and len(new) > 1 and all(is_known)


def _headers(lines: list[Line], index: int) -> tuple[list[str], list[Line]]:
    """Each column's header, and the lines that make them."""
    if index < 0:
        return [""] * len(lines[0].cells), []
    header = lines[index]
    if index + 1 < len(lines) and _is_second_header(second := lines[index + 1], header):
        both = zip(header.cells, second.cells, strict=True)
        return [" ".join(dict.fromkeys(filter(None, pair))) for pair in both], [header, second]
    return header.cells, [header]


def _numbers_the_columns(line: Line) -> bool:
    return len(line.texts) > 3 and line.texts == [str(n + 1) for n in range(len(line.texts))]


def _repeats(line: Line, header: Line) -> bool:
    """A further table's header may have more sets of columns than the first, or fewer."""
    pairs = [pair for pair in zip(line.cells, header.cells, strict=True) if all(pair)]
    is_alike = len(pairs) > 1 and all(one == other for one, other in pairs)
    return line.cells == header.cells or (is_alike and line.texts[0] == header.texts[0])


def _first_like(lines: list[Line], index: int) -> int:
    """The widest header may be that of a further table."""
    return next((at for at in range(index) if _repeats(lines[at], lines[index])), index)


def _over_header(sheet: Sheet, index: int) -> dict[int, str]:
    if index < 1 or len((line := sheet.lines[index - 1]).texts) < 2:
        return {}
    return dict(enumerate(line.cells))


def first_filled(line: Line) -> int:
    return next(at for at, cell in enumerate(line.cells) if cell)


def _heading_columns(lines: list[Line]) -> set[int]:
    """Those up to the list's first, and the next if no row uses it."""
    full = [line for line in lines if len(line.texts) > 1]
    if not full:
        return set()
    left = min(map(first_filled, full))
    if len(full[0].cells) == 2 and not any(map(has_a_time, full)):
        return set()  # beside only hours, a lone text is a course that has none
    is_next_used = any(line.cells[left + 1] for line in full)
    return set(range(left + (1 if is_next_used else 2)))


def _is_heading(line: Line, sheet: Sheet, columns: set[int]) -> bool:
    """A lone text at the left or across the sheet, like a day's or a group's name."""
    if len(line.texts) > 1 or not columns:
        return False
    if sum(map(bool, line.cells)) > 1:
        return True
    at = first_filled(line)
    corner = sheet.source(line.number, at)
    is_merged_down = corner.row < line.number or sheet.source(line.number + 1, at) == corner
    return at in columns and not is_merged_down and not is_time_label(line.texts[0])


def _notes_under(lines: list[Line]) -> list[Line]:
    """The lone texts at the end, from the first blank row on."""
    last = max((at for at, line in enumerate(lines) if len(line.texts) > 1), default=len(lines))
    for at in range(last + 1, len(lines)):
        if lines[at].number > lines[at - 1].number + 1 and not is_time_label(lines[at].texts[0]):
            return lines[at:]
    return []


def _heading_from_header(found: ListLines, header: Line) -> None:
    """Over a column that holds only headings, the header is the first of them."""
    below = [line for line in found.headings if line.number > header.number]
    at = first_filled(below[0]) if below else 0
    if below and header.cells[at] and not any(line.cells[at] for line in found.rows):
        cells = [cell if column == at else "" for column, cell in enumerate(header.cells)]
        found.headings = [Line(header.number, cells), *below]
        found.headers = ["" if column == at else cell for column, cell in enumerate(found.headers)]


def lines_of(sheet: Sheet, first_row: int = 0) -> ListLines:
    """`first_row` is known to hold a class."""
    index = _first_like(sheet.lines, _header_index(sheet.lines, first_row))
    headers, header_lines = _headers(sheet.lines, index)
    above = sheet.lines[: max(index, 0)]
    titles = [line for line in above if len(line.texts) == 1]
    found = ListLines(headers, list(header_lines), _over_header(sheet, index), titles[-1:])
    below = sheet.lines[len(above) + len(header_lines) :]
    found.strays = [line for line in above if len(line.texts) > 2 and has_a_time(line)]
    found.notes = _notes_under(below)
    columns = _heading_columns(below)
    for line in below[: len(below) - len(found.notes)]:
        if any(_repeats(line, header) for header in header_lines):
            found.header_lines.append(line)
            found.headers = [old or new for old, new in zip(found.headers, line.cells, strict=True)]
        elif not found.rows and _numbers_the_columns(line):
            found.header_lines.append(line)
        elif _is_heading(line, sheet, columns):
            found.headings.append(line)
        else:
            found.rows.append(line)
    if header_lines:
        _heading_from_header(found, header_lines[0])
    return found
