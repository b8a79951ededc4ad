"""A project to carry on with: a config and its tables, and for `urnik init` ones that run as they stand."""

import io
from importlib.resources import files
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from pipeline.errors import InputError
from pipeline.read.listing import GOOD_WEEKS
from pipeline.read.rule_rows import usable_cells
from pipeline.read.schema import TABLES, Schema
from pipeline.write.files import csv_bytes, for_excel
from pipeline.write.output import Output
from pipeline.write.tables import Tables, tables_of
from stages.problem import Calendar, Problem
from stages.problem.catalogue import CATALOGUE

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
        {"id": "ALG", "blocks": "2+2", "course": "Algebra", "type": "lecture", "lecturers": "L1", "groups": "MA1;CS1"},
        {"id": "ALG-T", "blocks": "2", "course": "Algebra", "type": "tutorial", "lecturers": "L3", "groups": "MA1"},
        {"id": "PRG", "blocks": "3", "course": "Programming", "type": "lecture", "lecturers": "L2", "groups": "CS1"},
        {"id": "PRG-T", "blocks": "2", "course": "Programming", "type": "tutorial", "lecturers": "L3", "groups": "CS1"}
        | {"features": "computers", "sections": "2"},
    ],
    "preferences": [{"lecturer": "L1", "when": "Mon 08:00-10:00", "penalty": "2"}],
    "reservations": [{"name": "Research seminar", "when": "Mon 10:00-11:00", "room": "Hall", "lecturers": "L1;L2"}],
    "fixed": [{"meeting": "PRG", "day": "Tue", "start": "09:00", "end": "12:00", "room": "Hall"}],
    "forbidden": [{"meeting": "ALG-T", "when": "Mon"}],
    "rules": [
        *tables_of(Problem(Calendar(("Mon",), 1), (), (), rule_rows=GOOD_WEEKS))["rules"],
        {"rule": "before", "meetings": "PRG;PRG-T", "penalty": "5"},
    ],
    "enrolments": [],
}
_FLAG = ["yes"]
CHOICES = {"type": ["lecture", "tutorial"], "day": ["Mon", "Tue", "Wed", "Thu", "Fri"], "weeks": ["odd", "even"]}
CHOICES |= dict.fromkeys(("commuter", "afternoon", "one_part_of_day", "same_day", "no_room"), _FLAG)
ROWS_WITH_HELP = 5000
HELP_SHEET = "about rules"


def _rows(table: Schema, tables: Tables) -> list[list[str]]:
    return [[row.get(column, "") for column in table.columns] for row in tables.get(table.name, ())]


def _validation(table: Schema, column: str) -> dict[str, Any]:
    """A drop-down list that only suggests: a cell may hold several ids, and the config may name other days."""
    rule = {"input_title": column, "input_message": table.columns[column], "show_error": False}
    if column == "rule":
        return rule | {"validate": "list", "source": f"='{HELP_SHEET}'!$A$2:$A${len(CATALOGUE) + 1}"}
    if (other := column.removesuffix("s") + "s") in TABLES:
        return rule | {"validate": "list", "source": f"={other}!$A$2:$A${ROWS_WITH_HELP}"}
    return rule | ({"validate": "list", "source": CHOICES[column]} if column in CHOICES else {"validate": "any"})


def _explain_rules(sheet: Any, head: Any) -> None:
    sheet.write_row(0, 0, ["rule", "about", "what it asks", "one breach is", "cells it takes"], head)
    for number, entry in enumerate(CATALOGUE.values(), 1):
        about = "each lecturer or group" if entry.on_people else "the meetings that match"
        sheet.write_row(number, 0, [entry.name, about, entry.in_general, entry.breach, ", ".join(usable_cells(entry))])
    for column, width in enumerate((30, 24, 62, 62, 44)):
        sheet.set_column(column, column, width)
    sheet.freeze_panes(1, 0)


def tables_workbook(tables: Tables) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        text = book.add_format({"num_format": "@"})  # or Excel would turn 007 into 7 and 1-2 into a date
        heads = [book.add_format({"bold": True, "font_color": "white", "bg_color": c}) for c in ("#66778f", "#1f3a5f")]
        for table in TABLES.values():
            sheet, rows = book.add_worksheet(table.name), _rows(table, tables)
            sheet.freeze_panes(1, 0)
            for index, (column, help_text) in enumerate(table.columns.items()):
                cells, letter = [row[index] for row in rows], xl_col_to_name(index)
                sheet.set_column(index, index, min(50, 4 + max(8, *map(len, [column, *cells]))), text)
                sheet.write_string(0, index, column, heads[column in table.required])
                sheet.write_comment(0, index, help_text + " Required." * (column in table.required), {"x_scale": 2})
                for number, cell in enumerate(cells, 1):
                    sheet.write_string(number, index, cell, text) if cell else None
                sheet.ignore_errors({"number_stored_as_text": f"A1:Z{ROWS_WITH_HELP}"})
                sheet.data_validation(f"{letter}2:{letter}{ROWS_WITH_HELP}", _validation(table, column))
        _explain_rules(book.add_worksheet(HELP_SHEET), heads[1])
    return content.getvalue()


def write_project(
    folder: Path, config: bytes, tables: Tables, as_csv: bool, more: dict[str, bytes] | None = None
) -> list[str]:
    """Write a config, whose `data` is tables.xlsx, and its tables. Nothing that is there is overwritten."""
    if as_csv:
        own = (table for table in TABLES.values() if table.name in tables)
        written = {f"{t.name}.csv": for_excel(csv_bytes(list(t.columns), _rows(t, tables))) for t in own}
        written["config.yaml"] = config.replace(b"data: tables.xlsx", b"data: .          ", 1)
    else:
        written = {"tables.xlsx": tables_workbook(tables), "config.yaml": config}
    written |= more or {}
    output = Output(folder, ())
    if there := [path for path in folder.iterdir() if path.name.casefold() in written]:
        raise InputError(*(f"{path}: is already there, and nothing is overwritten" for path in sorted(there)))
    return output.write(written)


def write_starter(folder: Path, as_csv: bool) -> list[str]:
    return write_project(
        folder, files("pipeline.write").joinpath("templates/config.yaml").read_bytes(), EXAMPLES, as_csv
    )
