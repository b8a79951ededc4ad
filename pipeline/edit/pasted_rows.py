"""Which row of a table each pasted row goes to, and what about that could be a surprise."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, count
from typing import Literal, NamedTuple

from pipeline.edit.cells import renamed_ids
from pipeline.edit.references import NAMED_IN, References
from pipeline.edit.sheets import Sheets
from pipeline.errors import Refusal
from pipeline.read.values import unpadded
from stages.messages import Message, counted, listed

Way = Literal["by id", "below", "here"]
Record = dict[str, str]  # a pasted row, by the columns' keys
MOST_NAMED = 5


class View(NamedTuple):
    """How the table stands on the screen."""

    numbers: list[int]  # of the rows on show, from the cell in hand down
    keys: list[str]  # of the columns, from the cell in hand on
    hidden: int = 0  # how many rows the filter hides
    is_sorted: bool = False


class PastedRows:
    def __init__(self, sheets: Sheets, table: str, view: View, records: list[Record]) -> None:
        self.sheets, self.sheet, self.view = sheets, sheets[table], view
        self.records = records
        self.keys = list(records[0]) if records else []
        self.has_ids = table in NAMED_IN and "id" in self.keys  # a waiver's is not its own

    @cached_property
    def _known(self) -> dict[str, str]:
        """For each pasted id, the one of the table that it means, if any.

        A spreadsheet drops leading zeros. But an id that the paste also has as it is means itself.
        """
        references = References(self.sheets, self.sheet.table)
        typed = {record["id"] for record in self.records}
        padded = {unpadded(id): id for id in references.exact.values()}
        meant = {id: references.meant_by(id) or padded.get(id, "") for id in typed}
        return {id: own for id, own in meant.items() if own and (own == id or own not in typed)}

    def old(self, number: int, key: str) -> str:
        return self.sheet.cell(number, self.sheet.index_of(key))

    def _here(self) -> dict[int, Record]:
        numbers = chain(self.view.numbers, count(self.sheet.next_row))
        return dict(zip(numbers, self.records, strict=False))

    def _by_id(self) -> dict[int, Record]:
        """An id that comes a second time gets a row of its own, where its error then stands."""
        row_of = {self.old(number, "id"): number for number in self.sheet.rows}
        placed: dict[int, Record] = {}
        new_rows = count(self.sheet.next_row)
        for record in self._distinct():
            id = self._known.get(record["id"])
            if id and row_of[id] not in placed:
                placed[row_of[id]] = record | {"id": id}
            else:
                placed[next(new_rows)] = record
        return placed

    def _distinct(self) -> list[Record]:
        filled = (record for record in self.records if any(record.values()))
        return list({tuple(record.values()): record for record in filled}.values())

    def _below(self) -> dict[int, Record]:
        there = {tuple(self.old(number, key) for key in self.keys) for number in self.sheet.rows}
        filled = (record for record in self.records if any(record.values()))
        new = (record for record in filled if tuple(record.values()) not in there)
        return dict(enumerate(new, self.sheet.next_row))

    def placed(self, way: Way) -> dict[int, Record]:
        return {"by id": self._by_id, "below": self._below, "here": self._here}[way]()

    def cells(self, way: Way) -> dict[tuple[int, str], str]:
        """Those that change."""
        return {
            (number, key): text
            for number, record in self.placed(way).items()
            for key, text in record.items()
            if text != self.old(number, key)
        }

    def ways(self, has_headers: bool) -> list[Way]:
        """The likeliest first. There is only one where the other would do the same."""
        schema = self.sheet.schema
        are_whole_rows = schema.name not in NAMED_IN and set(schema.required) <= set(self.keys)
        if self.has_ids:
            is_clear = has_headers or not self.view.numbers
            return ["by id"] if is_clear or self._is_as_here("by id") else ["by id", "here"]
        if are_whole_rows and len(self.keys) > 1:
            if not self.view.numbers:
                return ["below"]
            return ["here"] if self._is_as_here("below") else ["below", "here"]
        return ["here"]

    def _is_as_here(self, way: Way) -> bool:
        return self.cells(way) == self.cells("here")

    def _about_the_view(self) -> Iterator[Message]:
        if len(self.records) < 2 or not self.view.numbers:
            return
        if self.view.hidden:
            yield Message(
                "The filter hides {rows}. The values go only to the rows on show.",
                rows=counted(self.view.hidden, "row"),
            )
        if self.view.is_sorted:
            yield Message("The table is sorted. The values go to the rows in the order on show.")

    def _about_replacing(self) -> Iterator[Message]:
        if not self.has_ids:
            return
        cells = self.cells("here")
        numbers = (number for number, key in cells if key == "id")
        if not (ids := list(filter(None, (self.old(number, "id") for number in numbers)))):
            return
        try:
            is_renaming = bool(renamed_ids(self.sheet, cells))
        except Refusal as refusal:
            yield refusal.message
            return
        if is_renaming:
            yield Message("This renames {ids}, in all tables.", ids=listed(ids, MOST_NAMED))
        else:
            yield Message(
                "This overwrites {ids}. What the paste has no column for stays in those rows,"
                " under the new ids.",
                ids=listed(ids, MOST_NAMED),
            )

    def _about_ids(self) -> Iterator[Message]:
        typed = [record["id"] for record in self._distinct() if record["id"]]
        meant = [self._known.get(id, id) for id in typed]
        if twice := [id for id, times in Counter(meant).items() if times > 1]:
            yield Message(
                "The paste has different rows for {ids}. Each is kept, and marked as an error.",
                ids=listed(twice, MOST_NAMED),
            )
        pairs = zip(typed, meant, strict=True)
        if spelt := [Message("{a} for {b}", a=a, b=b) for a, b in pairs if a != b]:
            yield Message("Urnik takes {ids}.", ids=listed(spelt, MOST_NAMED))
        cells = self.cells("by id")
        changed = dict.fromkeys(self.old(n, "id") for n, _ in cells if n in self.sheet.rows)
        if changed and not self.view.numbers:  # whoever pastes into the new row means to add
            yield Message(
                "The table has {ids} already, and the paste changes what it says there.",
                ids=listed(changed, MOST_NAMED),
            )
        if emptied := sum(not text for text in cells.values()):
            yield Message("The paste empties {cells}.", cells=counted(emptied, "filled cell"))

    def surprises(self, way: Way) -> Iterator[Message]:
        if way == "here":
            yield from self._about_the_view()
            yield from self._about_replacing()
        if way == "by id":
            yield from self._about_ids()
        placed = self.placed(way)
        if way == "below" and (known := sum(any(r.values()) for r in self.records) - len(placed)):
            rows = counted(known, "row")
            yield Message("Left out, since the table has them already: {rows}.", rows=rows)
        new = [record for number, record in placed.items() if number not in self.sheet.rows]
        nameless = sum(any(record.values()) and not record.get("id") for record in new)
        if nameless and self.sheet.table in NAMED_IN:
            yield Message("The paste adds {rows} with no id.", rows=counted(nameless, "row"))
