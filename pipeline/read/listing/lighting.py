"""Which cells of a file a reading explains, and which it leaves."""

from collections.abc import Collection, Iterator

from pipeline.read.listing.example.addresses import address_of
from pipeline.read.listing.example.pattern import SHEET
from pipeline.read.listing.grids.records import CELL
from pipeline.read.listing.labels import IGNORE
from pipeline.read.listing.sheets import Sheet, Source
from pipeline.read.listing.shown import Lighting
from pipeline.read.listing.table import Field, Table, is_blank
from pipeline.read.listing.temporal import TIMES, Meanings

POINTED_AT = ("course", "day", "date", "time", "start", "end", "room", "lecturers", "groups")
SAMPLE = 200  # records, of which the fullest is the example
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


def _example(table: Table, meanings: Meanings, records: list[int]) -> dict[str, str]:
    renamed = {"period": "time"} if not _fields(meanings, "time", "start") else {}
    fields = [(each, renamed.get(meaning, meaning)) for each, meaning in meanings.items()]
    fields = [(each, meaning) for each, meaning in fields if meaning in POINTED_AT]

    def fullness(index: int) -> int:
        return len({meaning for each, meaning in fields if not is_blank(each.cells[index])})

    best = max(records[:SAMPLE], key=fullness)
    cells: dict[str, list[Source]] = {}
    found = {}
    for each, meaning in fields:
        if each.name == SHEET:
            found[meaning] = f"{table.sources[best].sheet}!"
        elif not is_blank(each.cells[best]):
            cells.setdefault(meaning, []).extend(_holding(table, each, best))
    for meaning, own in cells.items():
        if own := list(dict.fromkeys(own)):
            more = (address_of(each._replace(sheet="")) for each in own[1:])
            found[meaning] = "+".join([address_of(own[0]), *more])
    return found


def _holding(table: Table, own: Field, index: int) -> list[Source]:
    """Of a class with a row for each line, a part is in one of them."""
    places = table.places_of(own, index)
    return places[:1] if own.origin == "part" and own.hint == "course" else places


def _class_cell(table: Table, anchors: list[Field], index: int) -> Source:
    """In a list it is the course's, or the time's where a row has several classes."""
    filled = (each for each in anchors if each.cells[index] and not table.is_grid)
    places = (place for each in filled for place in table.places_of(each, index))
    return next(places, table.sources[index])


def lighting_of(
    sheets: list[Sheet], table: Table, meanings: Meanings, held: Collection[Source] | None = None
) -> Lighting:
    """`held` are the sources that gave classes. Without them, all count that name a course."""
    courses, times = _fields(meanings, "course"), _fields(meanings, *TIMES)
    records = [
        index
        for index, source in enumerate(table.sources)
        if (source in held if held is not None else any(each.cells[index] for each in courses))
        and (table.is_grid or held is not None or any(each.cells[index] for each in times))
    ]
    read = dict.fromkeys(table.labels, LABEL)
    fields = [(each, meaning) for each, meaning in meanings.items() if meaning != IGNORE]
    for each, meaning in sorted(fields, key=lambda pair: pair[1] == "course"):
        if each.name != SHEET and (
            each.origin != "axis" or not each.name.endswith((CELL, "column"))
        ):
            for index in records:
                if each.cells[index]:
                    read |= dict.fromkeys(table.places_of(each, index), meaning)
    anchors = times if table.has_sets else courses[::-1]
    classes = (_class_cell(table, anchors, index) for index in records)
    struck = set(table.struck) - read.keys()
    filled = [source for source, _ in filled_cells(sheets)]
    return Lighting(
        tuple(dict.fromkeys(classes)),
        read,
        tuple(source for source in filled if source in struck),
        tuple(source for source in filled if source not in read and source not in struck),
        _example(table, meanings, records) if records else {},
    )


def lighting_of_rows(sheets: list[Sheet], meanings: Meanings, rows: Collection[Source]) -> Lighting:
    """For a study plan, of which only the rows and the columns are known."""
    columns = {each.column: meaning for each, meaning in meanings.items() if meaning != IGNORE}
    filled = [source for source, _ in filled_cells(sheets)]
    read = {
        source: columns[source.column]
        for source in filled
        if source.column in columns and source._replace(column=None) in rows
    }
    courses = tuple(source for source, meaning in read.items() if meaning == "course")
    return Lighting(courses, read, left=tuple(each for each in filled if each not in read))
