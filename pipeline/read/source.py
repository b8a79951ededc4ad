"""Finding the tables in a folder or a workbook."""

from collections.abc import Callable
from pathlib import Path

from loguru import logger

from pipeline.errors import Faults, InputError, near_match, quoted
from pipeline.read import limits
from pipeline.read.delimited import read_delimited
from pipeline.read.encoding import Decoder
from pipeline.read.schema import TABLES
from pipeline.read.table import Grid, Row, read_table
from pipeline.read.values import name_key

WORKBOOKS = (".xlsx", ".xlsm")
TEXT = (".csv", ".tsv", ".txt")
Tables = dict[str, list[Row] | None]  # None: there, but unreadable


def _match(data: Path, names: dict[str, str], faults: Faults) -> dict[str, str]:
    """For each table, the file or sheet that holds it. `names` maps those to their bare names."""
    found: dict[str, str] = {}
    for name, bare in names.items():
        if (key := name_key(bare)) in found:
            faults.add(str(data), f"both {quoted(found[key])} and {quoted(name)} hold the table {key}; keep one")
        elif key in TABLES:
            found[key] = name
    for name, bare in names.items():
        meant = near_match(name_key(bare).removesuffix(".csv"), TABLES.keys() - found.keys(), 0.8)
        if meant and name not in found.values():
            faults.add(str(data), f"{quoted(name)} is not one of the tables; did you mean {quoted(meant)}?")
            found[meant] = name
    for table in ("rooms", "meetings"):
        if table not in found:
            faults.add(str(data), f"has no table {quoted(table)} ({'a sheet' if data.is_file() else table + '.csv'})")
    return found


def _folder(data: Path, encoding: str, faults: Faults) -> tuple[dict[str, str], Callable[[str, str], Grid]]:
    try:
        files = sorted(file for file in data.iterdir() if not file.name.startswith((".", "~")))
    except OSError as error:
        raise InputError(f"{data}: cannot be read: {error.strerror}") from None
    found = _match(data, {file.name: file.stem for file in files if file.suffix.lower() in TEXT}, faults)
    for file in files:
        if file.suffix.lower() in (*WORKBOOKS, ".xls", ".ods") and name_key(file.stem) in TABLES.keys() - found.keys():
            faults.add(str(file), "a folder holds text tables only; save it as CSV, or put all tables in one workbook")
    contents = {}
    for name in found.values():
        try:
            contents[name] = limits.read_bytes(data / name)
        except InputError as error:
            faults.take(error)
    decoder = Decoder(encoding, list(contents.values()))

    def grid(table: str, name: str) -> Grid:
        if name not in contents:
            raise InputError()
        return read_delimited(decoder.decode(contents[name], data / name), data / name, TABLES[table])

    return found, grid


def read_tables(data: Path, encoding: str, faults: Faults) -> Tables:
    if data.is_dir():
        found, grid = _folder(data, encoding, faults)
    elif data.suffix.lower() in WORKBOOKS or not data.exists():
        from pipeline.read.workbook import Workbook  # slow to import

        book = Workbook(data)
        found = _match(data, {name: name for name in book.names}, faults)

        def grid(table: str, name: str) -> Grid:
            return book.grid(name)
    else:
        raise InputError(f"{data}: 'data' must be a folder of tables or an .xlsx workbook; save it as one")
    tables: Tables = {"rooms": None, "meetings": None}
    for table, name in found.items():
        try:
            cells = grid(table, name)
            if not cells.rows and table in ("rooms", "meetings"):
                raise InputError(f"{cells.place}: is empty")
            if not cells.rows and data.is_dir():
                logger.warning("{} is empty, without even a header", cells.place)
            tables[table] = read_table(cells, TABLES[table], faults)
        except InputError as error:
            faults.take(error)
            tables[table] = None
    return tables
