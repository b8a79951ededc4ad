"""Finding the tables in a folder or a workbook, and the table in a timetable's file."""

import contextlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from pipeline.errors import Faults, InputError
from pipeline.read import limits
from pipeline.read.delimited import read_delimited, without_guards
from pipeline.read.encoding import Decoded, decode
from pipeline.read.frames import Frames
from pipeline.read.grid import Grid
from pipeline.read.header import Headers
from pipeline.read.naming import IGNORE, Naming, setting
from pipeline.read.schema import REFERRING, TABLES, TIMETABLE
from pipeline.read.strays import without_strays
from pipeline.read.table import Row, read_table
from pipeline.read.unused import doubt_unused
from pipeline.read.values import items, loose_key, name_key
from pipeline.record.dated import is_list_of_lessons
from pipeline.spelling import near_match
from pipeline.storage.students import LEDGER, sections_of
from stages.messages import HowTo, Message, Named, Place, listed, quoted
from stages.problem import Problem

WORKBOOKS = (".xlsx", ".xlsm")
TEXT = (".csv", ".tsv", ".txt")
DATED = ("bookings", "exceptions")
NEEDED = ("rooms", "meetings")
OUR_OWN = ("timetable", "partial", "changes", "best_so_far", "study", "published", "pins")
# Beside a timetable, these are ours too.
OF_A_RESULT = ("sections", "class_lists", "student_links", "notice")
Tables = dict[str, list[Row] | None]  # None: there, but unreadable


class Folder:
    def __init__(self, path: Path, encoding: str, naming: Naming) -> None:
        self.path, self.encoding, self.naming = path, encoding, naming
        self.contents: list[bytes] = []  # of the tables that were found
        self.like = ""  # the name of the earlier timetable, if it lies among the tables
        try:
            files = sorted(file for file in path.iterdir() if not file.name.startswith((".", "~")))
        except OSError as error:
            raise limits.cannot_read(path, error) from None
        self.names = {file.name: file.stem for file in files if file.suffix.lower() in TEXT}
        self.books = [file for file in files if file.suffix.lower() in (*WORKBOOKS, ".xls", ".ods")]

    def open(self, found: dict[str, str], faults: Faults) -> None:
        for file in self.books:
            is_missing = name_key(file.stem) in TABLES.keys() - found.keys()
            if is_missing and _meant(file.name, file.stem, self.naming) != IGNORE:
                cause = Message(
                    "a folder holds text tables only; save it as CSV,"
                    " or put all tables in one workbook"
                )
                faults.add(Place(str(file)), cause)
        for name in found.values():
            with contextlib.suppress(InputError):  # reported when the table is read
                self.contents.append(limits.read_bytes(self.path / name))

    def grid(self, name: str, table: str) -> Grid:
        return self.grid_of(limits.read_bytes(self.path / name), name, table)

    def decoded(self, content: bytes, name: str) -> Decoded:
        return decode(content, self.path / name, self.encoding, self.contents)

    def grid_of(self, content: bytes, name: str, table: str) -> Grid:
        decoded = self.decoded(content, name)
        headers = Headers(TABLES[table], self.naming)
        return without_guards(read_delimited(decoded, self.path / name, headers))

    def spare(self, name: str) -> Iterator[Grid]:
        path = self.path / name
        if path.suffix.lower() in WORKBOOKS:
            book = Book(path)
            yield from (book.grid(sheet) for sheet in book.names)
        elif path.suffix.lower() in TEXT:
            data = limits.read_bytes(path)
            decoded = decode(data, path, "latin-1")  # its shape matters, not its letters
            yield read_delimited(decoded, path, Headers(TABLES["meetings"]))

    def others(self) -> dict[str, str]:
        files = self.names | {file.name: file.stem for file in self.books}
        has_results = any((self.path / name).exists() for name in ("summary.json", LEDGER))
        return {
            name: stem
            for name, stem in files.items()
            if name_key(stem.split(".")[0]) not in OUR_OWN
            and not (name_key(stem) in OF_A_RESULT and has_results)
            and name not in (self.like, sections_of(self.like))
            and not is_list_of_lessons(self.path / name)
        }


class Book:
    def __init__(self, path: Path) -> None:
        from pipeline.read.workbook import Workbook  # slow to import

        self.book = Workbook(path)
        self.names = {name: name for name in self.book.names}

    def open(self, found: dict[str, str], faults: Faults) -> None:
        pass

    def grid(self, name: str, table: str = "") -> Grid:
        return self.book.grid(name, TABLES[table].most_rows) if table else self.book.grid(name)

    def spare(self, name: str) -> Iterator[Grid]:
        yield self.book.grid(name)

    def others(self) -> dict[str, str]:
        return self.names


Source = Folder | Book | Frames


def _meant(name: str, bare: str, naming: Naming) -> str | None:
    key = name_key(bare).replace("enrollment", "enrolment")
    if key == "about_rules":  # the help that init writes
        return IGNORE
    own = next((table for table in (key, key + "s") if table in TABLES), None)
    return naming.tables.get(name_key(name)) or naming.tables.get(key) or own


def find_tables(
    data: Path, names: dict[str, str], naming: Naming, faults: Faults
) -> dict[str, str]:
    """For each table, the file or sheet that holds it. `names` maps those to their bare names."""
    found: dict[str, str] = {}
    place = Place(str(data))
    meant = {name: _meant(name, bare, naming) for name, bare in names.items()}
    for name, table in sorted(
        meant.items(), key=lambda pair: name_key(names[pair[0]]) + "s" == pair[1]
    ):
        if table in found and name_key(names[name]) + "s" != table:
            both = listed(map(quoted, (found[table], name)))
            cause = Message("both {both} hold the table {table}; keep one", both=both, table=table)
            faults.add(place, cause)
        elif table in TABLES:
            found.setdefault(table, name)
    for name, bare in names.items():
        key = name_key(bare).removesuffix(".csv")
        slip = None if meant[name] else near_match(key, TABLES.keys() - found.keys(), 0.8)
        if slip and key.isalpha() and abs(len(key) - len(slip)) <= 1:
            cause = Message(
                "{name} is not one of the tables; did you mean {meant}?",
                name=quoted(name),
                meant=quoted(slip),
            )
            faults.add(place, cause)
            found[slip] = name
    _require(data, names, found, naming, faults)
    return found


def _require(
    data: Path, names: dict[str, str], found: dict[str, str], naming: Naming, faults: Faults
) -> None:
    """Say which tables are missing, of those that are needed or that the config names."""
    place = Place(str(data))
    there = {name_key(each) for pair in names.items() for each in pair}
    for theirs, table in naming.tables.items():
        if table != IGNORE and theirs not in there:
            cause = Message(
                "has no {name}, which the config reads as {table}", name=quoted(theirs), table=table
            )
            faults.add(place, cause)
    for table in NEEDED:
        if table not in found and table not in naming.tables.values():
            line = setting("tables", "THEIRS", table)
            cause = Message(
                "has no table {table} ({usual}){advice}",
                table=quoted(table),
                usual=Message("a sheet") if data.is_file() else table + ".csv",
                advice=HowTo(Message("; for another name, put {line} in the config", line=line)),
            )
            faults.add(place, cause)


def _drop_strays(tables: Tables, naming: Naming) -> Tables:
    @cache
    def named(table: str) -> set[str]:
        """The ids of this table that any cell may be naming."""
        columns = list(REFERRING.get(table, ()))
        if table == "rooms":
            columns.append("made_of")
        if table == "students":
            columns.append("student")
        rows = (row for own in tables.values() for row in own or ())
        cells = {row.cells.get(column, "") for row in rows for column in columns}
        ids = (item for cell in cells for item in (cell, *items(cell), *items(cell, ";,\n/&+")))
        return set(map(loose_key, ids)) - {""}

    def kept(table: str, rows: list[Row]) -> list[Row]:
        return without_strays(rows, TABLES[table], naming, lambda id: loose_key(id) in named(table))

    return {table: rows and kept(table, rows) for table, rows in tables.items()}


def open_source(data: Path, encoding: str, naming: Naming) -> Folder | Book:
    if not data.is_dir() and data.suffix.lower() not in WORKBOOKS:
        cause = Message(
            "'{data}' must be a folder of tables or an .xlsx workbook; save it as one",
            data=Named("setting", "data"),
        )
        raise InputError(cause.at(Place(str(data))))
    return Folder(data, encoding, naming) if data.is_dir() else Book(data)


def _is_a_namesake(source: Source, name: str, table: str, naming: Naming) -> bool:
    """An office may have had a sheet of this name for its own use before Urnik had the table."""
    with contextlib.suppress(InputError):
        grid = source.grid(name, table)
        fit = Headers(TABLES[table], naming).find(grid).fit
        return bool(grid.rows) and fit < 2 and table not in naming.tables.values()
    return False


def read_tables(data: Path, source: Source, naming: Naming, faults: Faults) -> Tables:
    found = find_tables(data, source.names, naming, faults)
    source.open(found, faults)
    found = {
        table: name
        for table, name in found.items()
        if table not in DATED or not _is_a_namesake(source, name, table, naming)
    }
    tables: Tables = dict.fromkeys(NEEDED)
    for table, name in found.items():
        try:
            grid = source.grid(name, table)
            if not grid.rows and table in NEEDED:
                raise InputError(Message("is empty").at(grid.place))
            tables[table] = read_table(grid, TABLES[table], faults, naming)
        except InputError as error:
            faults.take(error)
            tables[table] = None
    for name, bare in source.others().items():
        if name not in found.values() and _meant(name, bare, naming) != IGNORE:
            grids = []
            with contextlib.suppress(InputError):  # then its name alone decides
                grids = list(source.spare(name))
            meetings = len(tables["meetings"] or ())
            doubt_unused(Place(str(data)), name, bare, grids, meetings, faults)
    return _drop_strays(tables, naming)


def timetable_grid(path: Path, problem: Problem, encoding: str, headers: Headers) -> Grid:
    if path.suffix.lower() in WORKBOOKS:
        book = Book(path)
        for grid in map(book.grid, book.names):
            if headers.find(grid).fit > len(TIMETABLE.columns):
                return grid
        cause = Message("no sheet has the columns meeting, day, start and end")
        raise InputError(cause.at(Place(str(path))))
    names = [*problem.meeting, *problem.room, *problem.lecturer, *problem.group]
    names += [*problem.calendar.days, *(meeting.course for meeting in problem.meetings)]
    decoded = decode(limits.read_bytes(path), path, encoding, ["\n".join(names).encode()])
    return read_delimited(decoded, path, headers)
