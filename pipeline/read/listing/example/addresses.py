"""Cells as a user names them: `D4`, `Sheet 1!D4`, `F4+G4`, `D4[North]`, or `Sheet 1!` itself."""

import re
from typing import NamedTuple

from pipeline.errors import InputError
from pipeline.read.grid import column_letter
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.labels import IGNORE, LABELS
from pipeline.read.listing.questions import not_one_of
from pipeline.read.listing.sheets import Sheet, Source
from pipeline.read.listing.shown import Example
from stages.messages import HowTo, Message, quoted

_CELL = r"\$?([A-Za-z]{1,3})\$?(\d{1,7})"
_ADDRESS = re.compile(
    rf"(?:(?P<sheet>.*)!)?\s*(?P<cells>{_CELL}(?:\s*[+:,]\s*{_CELL})*)?"
    r"(?:\[(?P<part>.+)\](?:#(?P<nth>\d{1,3}))?)?\s*",
    re.S,
)
_OTHER_NAMES = {"lecturer": "lecturers", "group": "groups", "rooms": "room", "days": "day"}
MOST_CELLS = 12  # for one field


class Pointer(NamedTuple):
    meaning: str
    cell: Cell | None  # None is the sheet's name
    part: tuple[int, int] | None = None  # of its text


def refusal(cause: Message) -> InputError:
    what = HowTo(Message("--example"), Message("Your example"))
    return InputError(Message("{what}: {cause}", what=what, cause=cause))


def address_of(source: Source) -> str:
    cell = f"{column_letter(source.column or 0)}{source.row}"
    return f"{source.sheet}!{cell}" if source.sheet else cell


def _parsed(address: str) -> re.Match[str]:
    match = _ADDRESS.fullmatch(address)
    if not match or not (match["cells"] or match["sheet"]):
        key = "{text} is not a cell; write it like D4, or Sheet 1!D4"
        raise refusal(Message(key, text=quoted(address)))
    return match


def _sheet_named(name: str, sheets: list[Sheet]) -> Sheet:
    """A spreadsheet shows no spaces at a name's end, and puts some names in quotation marks."""
    if len(sheets) == 1 and not sheets[0].name:
        return sheets[0]
    for key in (str, lambda text: text.strip().strip("'").casefold()):
        for sheet in sheets:
            if key(sheet.name) == key(name):
                return sheet
    raise refusal(not_one_of(name, [sheet.name for sheet in sheets]))


def _position(letters: str, row: str) -> tuple[int, int]:
    column = 0
    for letter in letters.upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(row), column - 1


def _positions(cells: str) -> list[tuple[int, int]]:
    found: list[tuple[int, int]] = []
    for is_range, letters, number in re.findall(rf"(:?)\s*{_CELL}", cells):
        row, column = _position(letters, number)
        top, left = found[-1] if is_range else (row, column)
        rows, columns = range(top, row + 1)[:MOST_CELLS], range(left, column + 1)[:MOST_CELLS]
        found += [(each, at) for each in rows for at in columns]
    return found


def _sheet_of(matches: list[re.Match[str]], sheets: list[Sheet]) -> Sheet:
    """Without a sheet's name, it is the first in which the cells are filled."""
    names = [match["sheet"] for match in matches if match["sheet"]]
    if named := {id(own): own for own in (_sheet_named(name, sheets) for name in names)}:
        if len(named) > 1:
            raise refusal(Message("its cells are on different sheets, but a class is on one"))
        return next(iter(named.values()))
    positions = [at for match in matches for at in _positions(match["cells"])]

    def merit(sheet: Sheet) -> tuple[bool, int]:
        board = Board(sheet)
        return not sheet.hidden, sum(bool(board.cell(*at).text) for at in positions)

    return max(sheets, key=merit)


def _part(match: re.Match[str], text: str) -> tuple[int, int] | None:
    if not match["part"]:
        return None
    pattern = r"\s+".join(map(re.escape, match["part"].split()))
    found = list(re.finditer(pattern, text))
    whole_words = list(re.finditer(rf"(?<!\w){pattern}(?!\w)", text))
    found = found[int(match["nth"]) - 1 :] if match["nth"] else whole_words or found
    if not found or not pattern:
        key = "{part} does not stand in {text}"
        raise refusal(Message(key, part=quoted(match["part"]), text=quoted(text)))
    return found[0].span()


def _meaning(typed: str) -> str:
    meaning = _OTHER_NAMES.get(typed.casefold(), typed.casefold())
    if meaning not in LABELS or meaning == IGNORE:
        raise refusal(not_one_of(typed, [each for each in LABELS if each != IGNORE]))
    return meaning


def _cells(board: Board, cells: str) -> list[Cell]:
    """A label that is written once may be named by an empty cell under it."""
    found = [board.cell(*at) for at in _positions(cells)]
    return list(dict.fromkeys([cell for cell in found if cell.text] or found))


def pointers_of(example: Example, sheets: list[Sheet]) -> tuple[Board, list[Pointer]]:
    matches = {_meaning(meaning): _parsed(address) for meaning, address in example.items()}
    if "course" not in matches:
        raise refusal(Message("it needs the cell of the course"))
    board = Board(_sheet_of(list(matches.values()), sheets))
    pointers = []
    for meaning, match in matches.items():
        if not match["cells"]:
            pointers.append(Pointer(meaning, None, _part(match, board.sheet.name)))
        for cell in _cells(board, match["cells"] or ""):
            pointers.append(Pointer(meaning, cell, _part(match, cell.text)))
    return board, pointers


def cells_at(address: str, sheets: list[Sheet]) -> list[Source]:
    match = _parsed(address)
    board = Board(_sheet_of([match], sheets))
    cells = _cells(board, match["cells"] or "")
    if not any(cell.text for cell in cells):
        raise refusal(Message("{cell} holds no class to strike out", cell=quoted(address)))
    return [board.source(cell) for cell in cells if cell.text]
