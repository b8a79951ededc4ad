"""Which cells of a file a reading explains, and which it leaves."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from pipeline.read.listing.account import STRUCK
from pipeline.read.listing.example.marking import address_in
from pipeline.read.listing.example.pattern import SHEET
from pipeline.read.listing.grids.records import CELL
from pipeline.read.listing.labels import IGNORE
from pipeline.read.listing.sheets import Sheet, Source
from pipeline.read.listing.shown import Example, Lighting, Part, Parts
from pipeline.read.listing.table import Field, Table, is_blank
from pipeline.read.listing.temporal import TIMES, Meanings

POINTED_AT = ("course", "day", "date", "time", "start", "end", "room", "lecturers", "groups")
SAMPLE = 200  # records, of which the fullest is the example
MOST_LINES = 8  # rows from a class to the last of its lines
LABEL = "label"  # the meaning of a header's cell


def filled_cells(sheets: list[Sheet]) -> Iterator[tuple[Source, str]]:
    for sheet in sheets:
        name, corners = sheet.name, sheet.corners
        for row, cells in sheet.lines:
            for column, text in enumerate(cells):
                if text and corners.get((row, column), (row, column)) == (row, column):
                    yield Source(name, row, column), text


def _fields(meanings: Meanings, *wanted: str) -> list[Field]:
    return [each for each, meaning in meanings.items() if meaning in wanted]


@dataclass
class _Classes:
    """The records that gave classes, each as the cells that it was read from."""

    table: Table
    meanings: Meanings
    texts: dict[Source, str]
    records: list[int]

    def holding(self, own: Field, index: int) -> list[Source]:
        """Of a class with a row for each line, a part is in one of them."""
        places = self.table.places_of(own, index)
        if own.origin != "part" or len(places) < 2:
            return places
        lines = [each for each in places if own.cells[index] in self.texts.get(each, "")]
        return lines[:1] or (places[:1] if own.hint == "course" else places)

    def parts_of(self, index: int) -> Parts:
        has_time = _fields(self.meanings, "time", "start")
        found: dict[str, Part] = {}
        for each, meant in self.meanings.items():
            meaning = "time" if meant == "period" and not has_time else meant
            text = each.cells[index]
            cells = [] if each.name == SHEET else self.holding(each, index)
            if not is_blank(text) and (cells or each.name == SHEET):
                before = found.get(meaning, Part((), ""))
                all_cells = tuple(dict.fromkeys([*before.cells, *cells]))
                found[meaning] = Part(all_cells, f"{before.text} {text}".strip())
        return found

    def at(self, cell: Source) -> list[Parts]:
        """A header or a margin is no class's own."""
        if cell in self.table.labels:
            return []
        sources = self.table.sources
        on_sheet = (index for index in self.records if sources[index].sheet == cell.sheet)
        return [
            self.parts_of(index)
            for index in on_sheet
            if abs(sources[index].row - cell.row) <= MOST_LINES
            if any(cell in self.table.places_of(each, index) for each in self.meanings)
        ]

    def example(self) -> Example:
        fields = [(each, own) for each, own in self.meanings.items() if own in POINTED_AT]

        def fullness(index: int) -> int:
            return len({meaning for each, meaning in fields if not is_blank(each.cells[index])})

        best = max(self.records[:SAMPLE], key=fullness)
        sheet = self.table.sources[best].sheet
        return {
            meaning: address_in(part.cells[0].sheet if part.cells else sheet, part.cells)
            for meaning, part in self.parts_of(best).items()
            if meaning in POINTED_AT
        }

    def meanings_by_cell(self) -> dict[Source, list[str]]:
        found: dict[Source, list[str]] = {}
        for each, meaning in self.meanings.items():
            if meaning == IGNORE or not _has_cells_of_its_own(each):
                continue
            filled = [index for index in self.records if each.cells[index]]
            # A line from which nothing is taken still belongs to its class.
            for cell in {cell for index in filled for cell in self.table.places_of(each, index)}:
                found.setdefault(cell, [])
            for cell in {cell for index in filled for cell in self.holding(each, index)}:
                found[cell] = list(dict.fromkeys([*found[cell], meaning]))
        return {cell: [LABEL] for cell in self.table.labels} | found


def _has_cells_of_its_own(own: Field) -> bool:
    is_derived = own.origin == "axis" and own.name.endswith((CELL, "column"))
    return own.name != SHEET and not is_derived


def _class_cell(table: Table, anchors: list[Field], index: int) -> Source:
    """In a list it is the course's, or the time's where a row has several classes."""
    filled = (each for each in anchors if each.cells[index] and not table.is_grid)
    places = (place for each in filled for place in table.places_of(each, index))
    return next(places, table.sources[index])


def _like_classes(table: Table, meanings: Meanings) -> list[int]:
    courses, times = _fields(meanings, "course"), _fields(meanings, *TIMES)
    return [
        index
        for index, source in enumerate(table.sources)
        if source not in table.struck_rows and any(each.cells[index] for each in courses)
        if table.is_grid or any(each.cells[index] for each in times)
    ]


def lighting_of(
    sheets: list[Sheet], table: Table, meanings: Meanings, held: Collection[Source] | None = None
) -> Lighting:
    """`held` are the sources that gave classes. Without them, all count that name a course."""
    texts = dict(filled_cells(sheets))
    if held is None:
        records = _like_classes(table, meanings)
    else:
        records = [index for index, source in enumerate(table.sources) if source in held]
    classes = _Classes(table, meanings, texts, records)
    read = classes.meanings_by_cell()
    anchors = _fields(meanings, *TIMES) if table.has_sets else _fields(meanings, "course")[::-1]
    struck = set(table.struck) - read.keys()
    return Lighting(
        tuple(dict.fromkeys(_class_cell(table, anchors, index) for index in records)),
        read,
        tuple(source for source in texts if source in struck),
        tuple(source for source in texts if source not in read and source not in struck),
        classes.example() if records else {},
        classes.at,
        table.struck_texts,
        tuple(each for each in table.left_out.get(STRUCK, ()) if each.column is None),
    )


def lighting_of_rows(
    sheets: list[Sheet], table: Table, meanings: Meanings, rows: Collection[Source]
) -> Lighting:
    """For a study plan, of which only the rows and the columns are known."""
    columns = {each.column: meaning for each, meaning in meanings.items() if meaning != IGNORE}
    filled = [source for source, _ in filled_cells(sheets)]
    read = {
        source: [columns[source.column]]
        for source in filled
        if source.column in columns and source._replace(column=None) in rows
    }
    courses = tuple(source for source, meant in read.items() if "course" in meant)
    struck = tuple(each for each in filled if each._replace(column=None) in table.struck_rows)
    left = tuple(each for each in filled if each not in read and each not in struck)
    return Lighting(courses, read, struck, left, struck_rows=tuple(table.struck_rows))
