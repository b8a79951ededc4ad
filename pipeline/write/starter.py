"""A project to carry on with: a config and its tables, and for `urnik init` ones that run as they
stand.
"""

import io
from collections.abc import Iterable
from dataclasses import replace
from importlib.resources import files
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter

from pipeline.errors import InputError
from pipeline.read import limits
from pipeline.read.listing import GOOD_WEEKS
from pipeline.read.project import open_project
from pipeline.read.rule_rows import usable_cells
from pipeline.read.schema import LISTS, TABLES, Schema
from pipeline.read.table import TOO_LONG
from pipeline.storage.whole import scratch_folder
from pipeline.write.files import csv_bytes, for_excel
from pipeline.write.output import Output
from pipeline.write.sheets import write_text
from pipeline.write.tables import Tables, tables_of
from stages.messages import Message, Place
from stages.problem import Calendar, Problem
from stages.problem.catalogue import ALL_RULES

EXAMPLES: Tables = {
    "rooms": [
        {"id": "Hall", "capacity": "80", "location": "Main", "features": "projector"},
        {"id": "101", "capacity": "30", "location": "Main", "unavailable": "Fri 14:00-18:00"},
        {"id": "Lab", "capacity": "20", "location": "Main", "features": "computers;projector"},
    ],
    "lecturers": [
        {"id": "L1", "name": "Mathematics lecturer", "unavailable": "Wed"},
        {"id": "L2", "name": "Computing lecturer", "commuter": "yes"},
        {"id": "L3", "name": "Teaching assistant", "max_slots": "4"},
    ],
    "groups": [
        {"id": "MA1", "size": "25", "programme": "Mathematics"},
        {"id": "CS1", "size": "40", "programme": "Computing"},
    ],
    "meetings": [
        {
            "id": "ALG",
            "blocks": "2+2",
            "course": "Algebra",
            "type": "lecture",
            "lecturers": "L1",
            "groups": "MA1;CS1",
        },
        {
            "id": "ALG-T",
            "blocks": "2",
            "course": "Algebra",
            "type": "tutorial",
            "lecturers": "L3",
            "groups": "MA1",
        },
        {
            "id": "PRG",
            "blocks": "3",
            "course": "Programming",
            "type": "lecture",
            "lecturers": "L2",
            "groups": "CS1",
        },
        {
            "id": "PRG-T",
            "blocks": "2",
            "course": "Programming",
            "type": "tutorial",
            "lecturers": "L3",
            "groups": "CS1",
            "features": "computers",
            "sections": "2",
        },
    ],
    "preferences": [{"lecturer": "L1", "when": "Mon 08:00-10:00", "penalty": "2"}],
    "reservations": [
        {
            "name": "Research seminar",
            "when": "Mon 10:00-11:00",
            "room": "Hall",
            "lecturers": "L1;L2",
        }
    ],
    "fixed": [{"meeting": "PRG", "day": "Tue", "start": "09:00", "end": "12:00", "room": "Hall"}],
    "forbidden": [{"meeting": "ALG-T", "when": "Mon"}],
    "rules": [
        *tables_of(Problem(Calendar(("Mon",), 1), (), (), rule_rows=GOOD_WEEKS))["rules"],
        {"rule": "before", "meetings": "PRG;PRG-T", "penalty": "5"},
    ],
    "waivers": [],
    "enrolments": [],
    "students": [],
}
_FLAG = ["yes"]
CHOICES = {
    "type": ["lecture", "tutorial"],
    "day": ["Mon", "Tue", "Wed", "Thu", "Fri"],
    "weeks": ["odd", "even"],
}
CHOICES |= dict.fromkeys(("commuter", "afternoon", "one_part_of_day", "same_day", "no_room"), _FLAG)
ROWS_WITH_HELP = 5000
HELP_SHEET = "about rules"


class _Column(NamedTuple):
    header: str
    meaning: str  # which of the table's columns it is, or goes on with
    cells: list[str]


def list_in_pieces(cell: str) -> list[str]:
    """A list cut at its semicolons, so that each piece fits into a spreadsheet's cell."""
    pieces = []
    while len(cell) > limits.CELL_LETTERS and (cut := cell.rfind(";", 0, limits.CELL_LETTERS)) > 0:
        pieces.append(cell[:cut])
        cell = cell[cut + 1 :]
    return [*pieces, cell]


def _columns(table: Schema, tables: Tables) -> list[_Column]:
    """A list that is too long for one cell goes on in numbered columns, which the reader joins."""
    found = []
    for name in (*table.columns, *table.informing):
        cells = [row.get(name, "") for row in tables.get(table.name, ())]
        if name in table.informing and not any(cells):
            continue
        is_list = name in LISTS.get(table.name, ())
        pieces = [list_in_pieces(cell) if is_list else [cell] for cell in cells]
        if any(len(piece) > limits.CELL_LETTERS for own in pieces for piece in own):
            cause = Message("a cell {too_long}, so nothing is written", too_long=TOO_LONG)
            raise InputError(cause.at(Place(table.name, column=name)))
        for number, own in enumerate(zip_longest(*pieces, fillvalue="") if cells else [()], 1):
            found.append(_Column(name if number == 1 else f"{name} {number}", name, list(own)))
    return found


def _validation(table: Schema, column: str) -> dict[str, Any]:
    """A drop-down list that only suggests: a cell may hold several ids, and the config may name
    other days.
    """
    rule = {"input_title": column, "input_message": table.columns[column], "show_error": False}
    source: str | list[str] | None = CHOICES.get(column)
    if column == "rule":
        source = f"='{HELP_SHEET}'!$A$2:$A${len(ALL_RULES) + 1}"
    elif (other := column.removesuffix("s") + "s") in TABLES:
        source = f"={other}!$A$2:$A${ROWS_WITH_HELP}"
    return rule | ({"validate": "list", "source": source} if source else {"validate": "any"})


def _explain_rules(sheet: Any, head: Any) -> None:
    headers = ["rule", "about", "what it asks", "one breach is", "cells it takes"]
    sheet.write_row(0, 0, headers, head)
    for number, entry in enumerate(ALL_RULES.values(), 1):
        about = "each lecturer or group" if entry.on_people else "the meetings that match"
        cells = ", ".join(usable_cells(entry))
        sheet.write_row(number, 0, [entry.name, about, entry.in_general, entry.breach, cells])
    for column, width in enumerate((30, 24, 62, 62, 44)):
        sheet.set_column(column, column, width)
    sheet.freeze_panes(1, 0)


def _write_table(sheet: Any, table: Schema, columns: list[_Column], styles: dict[str, Any]) -> None:
    sheet.freeze_panes(1, 0)
    sheet.ignore_errors({"number_stored_as_text": f"A1:Z{ROWS_WITH_HELP}"})
    for index, (header, meaning, cells) in enumerate(columns):
        required = meaning in table.required
        width = min(50, 4 + max(8, *map(len, [header, *cells])))
        sheet.set_column(index, index, width, styles["text"])
        sheet.write_string(0, index, header, styles["required" if required else "optional"])
        if purpose := table.columns.get(meaning):
            sheet.write_comment(0, index, purpose + " Required." * required, {"x_scale": 2})
            sheet.data_validation(1, index, ROWS_WITH_HELP - 1, index, _validation(table, meaning))
        for number, cell in enumerate(cells, 1):
            if cell:
                write_text(sheet, number, index, cell, styles["text"])


def tables_workbook(tables: Tables) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        head = {"bold": True, "font_color": "white"}
        styles = {
            # Or Excel would turn 007 into 7 and 1-2 into a date.
            "text": book.add_format({"num_format": "@"}),
            "optional": book.add_format(head | {"bg_color": "#66778f"}),
            "required": book.add_format(head | {"bg_color": "#1f3a5f"}),
        }
        for table in TABLES.values():
            _write_table(book.add_worksheet(table.name), table, _columns(table, tables), styles)
        _explain_rules(book.add_worksheet(HELP_SHEET), styles["required"])
    return content.getvalue()


def _table_csv(table: Schema, tables: Tables) -> bytes:
    columns = _columns(table, tables)
    rows = zip(*(column.cells for column in columns), strict=True)
    return for_excel(csv_bytes([column.header for column in columns], rows))


def _moved(fault: Message, scratch: Path, folder: Path) -> Message:
    file = fault.place.file.replace(str(scratch), str(folder))
    return fault.at(replace(fault.place, file=file))


def _check_that_it_opens(folder: Path, written: dict[str, bytes]) -> None:
    """A project that is past the readers' limits would be of no use to any command."""
    with scratch_folder(folder) as scratch:
        for name, content in written.items():
            (scratch / name).write_bytes(content)
        try:
            open_project(scratch)
        except InputError as error:
            refusal = Message("nothing is written, since the project would not open:")
            faults = (_moved(fault, scratch, folder) for fault in error.messages)
            raise InputError(refusal.at(Place(str(folder))), *faults) from None


def output_for(folder: Path, names: Iterable[str]) -> Output:
    """For new files of these names, none of which may be there."""
    output, keys = Output(folder, ()), {name.casefold() for name in names}
    if there := [path for path in folder.iterdir() if path.name.casefold() in keys]:
        cause = Message("is already there, and nothing is overwritten")
        raise InputError(*(cause.at(Place(str(path))) for path in sorted(there)))
    return output


def write_files(folder: Path, files: dict[str, bytes]) -> list[str]:
    """Those of a new project."""
    output = output_for(folder, files)
    _check_that_it_opens(folder, files)
    return output.write(files)


def write_project(
    folder: Path, config: bytes, tables: Tables, as_csv: bool, more: dict[str, bytes] | None = None
) -> list[str]:
    """Write a config, whose `data` is tables.xlsx, and its tables.

    Nothing that is there is overwritten.
    """
    if as_csv:
        own = (table for table in TABLES.values() if table.name in tables)
        written = {f"{t.name}.csv": _table_csv(t, tables) for t in own}
        written["config.yaml"] = config.replace(b"data: tables.xlsx", b"data: .          ", 1)
    else:
        written = {"tables.xlsx": tables_workbook(tables), "config.yaml": config}
    return write_files(folder, written | (more or {}))


def write_starter(folder: Path, as_csv: bool) -> list[str]:
    config = files("pipeline.write").joinpath("templates/config.yaml").read_bytes()
    return write_project(folder, config, EXAMPLES, as_csv)
