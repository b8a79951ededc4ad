"""Lists that stand side by side on one sheet, each under a title."""

from itertools import pairwise

from pipeline.read.listing.list_lines import first_filled, has_a_time, is_a_time
from pipeline.read.listing.sheets import LINES_ABOVE, Line, Sheet


def _starts(sheet: Sheet, line: Line) -> list[int]:
    """The columns in which its texts begin."""
    filled = (at for at, text in enumerate(line.cells) if text)
    return [at for at in filled if sheet.source(line.number, at).column == at]


def _first_time(lines: list[Line], columns: range) -> int | None:
    """How far right of a list's edge its times begin."""
    timed = (at for at in columns if any(is_a_time(line.cells[at]) for line in lines))
    return next((at - columns.start for at in timed), None)


def _are_alike(lists: list[range], below: list[Line]) -> bool:
    """Each has its times in the same place, and begins with the same header if it has one."""
    times = {_first_time(below, columns) for columns in lists}
    headers = {below[0].cells[columns.start] for columns in lists}
    is_headed_alike = len(headers) == 1 or has_a_time(below[0])
    return len(times) == 1 and None not in times and is_headed_alike


def side_by_side(sheet: Sheet) -> list[range]:
    """The columns of each list, or nothing if the sheet has but one."""
    top = sheet.lines[:LINES_ABOVE]
    for index, line in enumerate(top[:-1]):
        if has_a_time(line):
            break
        starts, below = _starts(sheet, line), top[index + 1 :]
        lists = [range(*edges) for edges in pairwise([*starts, sheet.width])]
        if len(lists) < 2 or min(map(len, lists)) < 2:
            continue
        # What stands left of the first title is common to all, and so they are sets of one list.
        shares_columns = min(map(first_filled, below)) < starts[0]
        if not shares_columns and _are_alike(lists, below):
            return lists
    return []
