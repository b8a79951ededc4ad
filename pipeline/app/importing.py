"""The Import screen: a file's own cells beside what is read from them."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from pipeline.app import uploads
from pipeline.app.habits.noted import has_habits
from pipeline.app.harder_days import AS_IMPORTED
from pipeline.app.home import Home, Name
from pipeline.app.solving import size_of
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.folder import Files
from pipeline.errors import InputError
from pipeline.importing import Importer
from pipeline.read.listing import Class, Question, Reading
from pipeline.read.listing.days import SHORT_NAMES
from pipeline.read.listing.labels import LABELS
from pipeline.read.listing.questions import COLUMN
from stages.week import clock

MOST_LINES = 3000  # of a sheet, that the page is shown
ENCODINGS = {
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1252": "Western European",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
}


@lru_cache(maxsize=2)
def _importer(path: Path, encoding: str, home: Path) -> Importer:
    importer = Importer(path, encoding if encoding in ENCODINGS else "")
    importer.find_answers(home)
    return importer


def _question(question: Question) -> dict[str, Any]:
    options = dict(question.options)
    if question.key.startswith(COLUMN):
        options = LABELS | options
    shown = {"text": question.message, "options": list(options.items()), "isOpen": question.is_open}
    return vars(question) | shown


def _weeks(reading: Reading) -> list[str]:
    """Those of each class, in words. Empty for one that is held every week."""
    problem, classes = reading.problem, reading.classes
    if not problem:
        return [""] * len(classes)
    meetings = [problem.meeting[block.meeting] for block in reading.timetable] or problem.meetings
    return [problem.calendar.in_weeks(meeting.weeks) for meeting in meetings[: len(classes)]]


def _class(each: Class, weeks: str) -> dict[str, Any]:
    is_timed = each.hours != (0, 0)
    hours = "-".join(map(clock, each.hours))
    when = f"{SHORT_NAMES[each.day % 7]} {hours}" if is_timed else ""
    return {
        "cells": [
            f"{each.course} ({each.type})" if each.type else each.course,
            ", ".join(filter(None, [when, weeks])),
            *(", ".join(names) for names in (each.rooms, each.lecturers, each.groups)),
        ],
        "sources": each.sources,
    }


def _found(reading: Reading) -> dict[str, Any]:
    problem = reading.problem
    return {
        "shape": reading.shape,
        "refusal": reading.refused,
        "questions": list(map(_question, reading.questions)),
        "fields": [field._asdict() | {"key": COLUMN + field.name} for field in reading.fields],
        "labels": list(LABELS.items()),
        "classes": list(map(_class, reading.classes[:MOST_LINES], _weeks(reading))),
        "leftOut": reading.left_out,
        "notes": reading.remarks,
        "isTables": bool(reading.settings),
        "size": problem and {"block": problem.block_count} | size_of(problem),
    }


def show(
    home: Home, file: str, answers: dict[str, str], encoding: str = "", zone: str = ""
) -> dict[str, Any]:
    path = uploads.path_of(file)
    about: dict[str, Any] = {"name": path.name, "stem": path.stem, "sheets": []}
    is_guessed = False
    try:
        importer = _importer(path, encoding, home.folder)
        is_guessed = bool(importer.encoding_doubt)
        about["sheets"] = [
            {"name": sheet.name, "lines": sheet.lines[:MOST_LINES], "count": len(sheet.lines)}
            for sheet in importer.sheets
        ]
        about["found"] = _found(importer.read(answers, zone))
    except InputError as error:
        about["faults"] = error.messages
    if encoding or is_guessed:
        about["encodings"] = list(ENCODINGS.items())
    return about


def create(
    home: Home, file: str, name: Name, answers: dict[str, str], encoding: str = "", zone: str = ""
) -> dict[str, str]:
    importer = _importer(uploads.path_of(file), encoding, home.folder)
    reading, folder = importer.read(answers, zone), home.new_folder(name)
    importer.write(reading, folder, title=name)
    opened = home.opened(folder)
    workspace = home.workspace(opened["project"])
    with workspace.alone():
        files: Files = {}
        if workspace.reading().sound_project and not importer.own_tables:
            workspace.versions.keep(files, workspace.working(), str(AS_IMPORTED))
        carry_out(workspace, Command(AS_IMPORTED, files=files))
        return opened | {"step": "habits" if has_habits(workspace.reading()) else "data"}
