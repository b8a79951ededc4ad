"""Cells as any source gives them: text, and what the sheet showed about it."""

from typing import NamedTuple, Self

from stages.messages import NOTHING, Message, Place

Texts = dict[tuple[int, int], str]  # cells, by their row's number and their column's index


class Suspect(str):
    """A cell that must not be read."""

    message: Message  # why

    def __new__(cls, message: Message) -> Self:
        cell = super().__new__(cls, message)
        cell.message = message
        return cell


class TurnedIntoDate(Suspect):
    """A date cell. Urnik's own tables have no dates, but a list to import may well have."""

    date: str

    def __new__(cls, date: str) -> Self:
        message = Message(
            "the spreadsheet has turned this into the date {date}; format it as text and retype it",
            date=date,
        )
        cell = super().__new__(cls, message)
        cell.date = date
        return cell


class Struck(str):
    """What is left of a cell without its struck-out text."""

    whole: str

    def __new__(cls, left: str, whole: str) -> "Struck":
        cell = super().__new__(cls, left)
        cell.whole = whole
        return cell


def as_typed(cell: str) -> str:
    return cell.whole if isinstance(cell, Struck) else cell


class Grid(NamedTuple):
    place: Place
    rows: list[tuple[int, list[str]]]  # those that are not empty, with their numbers
    delimited: bool = False
    merged: tuple["Area", ...] = ()
    name: str = ""  # for a short place: the file's without its folder, or the sheet's
    doubt: Message = NOTHING  # about its letters, if their encoding is a guess


class Area(NamedTuple):
    """Merged cells: the numbers of their rows, and the indexes of their columns."""

    rows: range
    columns: range

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)

    def cut(self, end_row: int, end_column: int) -> "Area":
        """Cells may be merged over whole rows or columns, far past all that is filled."""
        rows, columns = self
        return Area(
            range(rows.start, min(rows.stop, end_row)),
            range(columns.start, min(columns.stop, end_column)),
        )


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
