"""Which shape a sheet has: a list or a grid."""

import re

from pipeline.read.listing.clock import time_kind
from pipeline.read.listing.cutting.marks import is_detail
from pipeline.read.listing.cutting.shapes import is_label
from pipeline.read.listing.days import named_days
from pipeline.read.listing.grids.axes import (
    DAYS,
    TIMES,
    are_captions,
    field_captioned,
    kind_down,
    kind_of,
)
from pipeline.read.listing.grids.board import Board
from pipeline.read.listing.grids.margins import shares_texts
from pipeline.read.listing.grids.outline import (
    CAPTIONS,
    NAMES,
    Outline,
    guess_outline,
    has_when_across,
)
from pipeline.read.listing.grids.records import ACROSS, GridLayout, Records
from pipeline.read.listing.lists import as_list
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.sheets import Sheet
from pipeline.read.listing.table import Table
from stages.messages import Message, counted, listed

SHAPES = {
    "list": Message("a list with a row for each class"),
    "grid": Message("a grid with a cell for each class"),
}
WIDEST_LISTS = 24  # columns, within which a second list begins
SAMPLE = 60  # cells of each column


def shape_of(table: Table) -> Message:
    across = listed(ACROSS[kind] for kind in table.across)
    shape = Message("a grid with {what} across", what=across) if across else SHAPES["list"]
    if table.sheet_count == 1:
        return shape
    return Message("{shape}, on {sheets}", shape=shape, sheets=counted(table.sheet_count, "sheet"))


def _body(board: Board, outline: Outline) -> dict[int, list[str]]:
    columns = (at for at in board.filled_columns if at >= outline.first_column)
    header = {text for row, _ in outline.headers for text in board.texts.get(row, ())}
    below = {at: [cell.text for cell in board.down(at, outline.bottom)[:SAMPLE]] for at in columns}
    return {at: [text for text in own if text not in header] for at, own in below.items()}


def _holds_classes(board: Board, outline: Outline) -> bool:
    """Ticks or times under the days belong to a list."""
    last = max(
        cell.right
        for cell in board.across(outline.headers[0][0])
        if kind_of(cell.text) or DAYS not in outline.kinds
    )
    body = {at: own for at, own in _body(board, outline).items() if at <= last}
    texts = [text for own in body.values() for text in own]
    marks = [
        text for text in texts if len(text) < 2 or text.casefold() in ("yes", "no", "true", "false")
    ]
    times = [
        text for text in texts if time_kind(text) and len(re.findall(r"[^\W\d_]{3,}", text)) < 2
    ]
    margin = [kind_down(board.down(at, outline.bottom)) for at in range(outline.first_column)]
    if 2 * len(marks) > len(texts):
        return (
            (TIMES in margin or TIMES in outline.kinds) and len(margin) < 4 and len(set(texts)) > 2
        )
    rooms = [text for text in texts if is_label(text) or is_detail(text)]
    has_a_course_at_the_left = outline.first_column > 0 and TIMES not in margin
    if 2 * len(times) > len(texts):
        return False
    if times and has_a_course_at_the_left and TIMES not in outline.kinds:
        return 3 * len(times) < len(texts) or 3 * (len(times) + len(rooms)) < 2 * len(texts)
    return bool(texts)


def _has_captions_of_a_list(board: Board, outline: Outline) -> bool:
    """Like `Course | Day 1 | Time 1 | Room 1`, whose last would else pass for a name."""
    margins = (board.down(at, outline.bottom) for at in range(outline.first_column))
    has_more_than_when = any(cells and not kind_down(cells) for cells in margins)
    captions = [cell.text for cell in board.across(outline.bottom)]
    numbered = {field_captioned(re.sub(r"\s*\d+$", "", text)) for text in captions} - {""}
    return has_more_than_when and len(numbered) > 1 and CAPTIONS not in outline.kinds


def _has_lists_side_by_side(board: Board) -> bool:
    """Grids side by side have the same times in the same rows, and lists have not."""
    columns = {at: board.down(at) for at in board.filled_columns[:WIDEST_LISTS]}
    times = [at for at, cells in columns.items() if kind_down(cells) == TIMES]
    later = [at for at in times if at > times[0] + 1]
    if not later:
        return False
    first, second = (columns[at] for at in (times[0], later[0]))
    clocks = [cell for cell in second if time_kind(cell.text)]
    return 2 * len(clocks) > len(second) and not shares_texts(first, clocks)


def _heads_a_grid(board: Board, outline: Outline) -> bool:
    """Whether its columns are alike, where a list's would each hold another kind of thing."""
    rows = {kind: row for row, kind in outline.headers}
    above = {
        kind: [c.text for c in board.across(row) if c.top == row and c.left >= outline.first_column]
        for kind, row in rows.items()
    }
    if _has_captions_of_a_list(board, outline) or _has_lists_side_by_side(board):
        return False
    if CAPTIONS in rows and rows[CAPTIONS] > rows[NAMES]:
        fields = [field_captioned(text) for text in above[CAPTIONS]]
        return len(above[NAMES]) > 1 and 2 * len(set(fields) - {""}) <= sum(map(bool, fields))
    names = [text for text in above[NAMES] if field_captioned(text) in ("", "groups")]
    if len(names) == 1 == len(_body(board, outline)):
        return bool(re.search(r"\d", names[0]))
    if len(names) < 2 or are_captions(above[NAMES]) and len(set(above[NAMES])) == len(above[NAMES]):
        return False
    columns = list(_body(board, outline).values())
    seen = [text for column in columns for text in set(column)]
    are_numbered = 4 * sum(bool(re.search(r"\d", name)) for name in names) >= 3 * len(names)
    count = sum(row > outline.bottom for row in board.texts)
    has_gaps = all(
        len(board.down(at, outline.bottom)) < 0.9 * count for at in _body(board, outline)
    )
    return are_numbered or has_gaps or len(set(seen)) < 0.8 * len(seen)


def is_likelier_a_grid(board: Board, outline: Outline) -> bool:
    return (_holds_classes if has_when_across(outline) else _heads_a_grid)(board, outline)


def guessed_table(sheet: Sheet, interview: Interview) -> Table:
    board, named = Board(sheet), named_days(interview)
    if not (outline := guess_outline(board, named)):
        return as_list(sheet)
    is_grid = is_likelier_a_grid(board, outline)
    options = dict(reversed(SHAPES.items())) if is_grid else SHAPES
    if interview.ask("shape", Message("What is the file?"), options, sure=True) == "list":
        return as_list(sheet)
    return Records(board, GridLayout(outline), named).table(interview)
