"""The Import screen: a file's own cells beside what is read from them."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from pipeline.app import uploads
from pipeline.app.habits.noted import has_habits
from pipeline.app.harder_days import AS_IMPORTED
from pipeline.app.home import Home, Name
from pipeline.app.import_people import people_of
from pipeline.app.solving import size_of
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.folder import Files
from pipeline.errors import InputError
from pipeline.importing import Importer
from pipeline.read.listing import Class, Question, Reading
from pipeline.read.listing.days import SHORT_NAMES
from pipeline.read.listing.labels import LABELS
from pipeline.read.listing.questions import COLUMN
from pipeline.read.listing.sheets import Sheet, Source
from pipeline.read.listing.shown import NOTHING_SHOWN, Lighting, Shown
from stages.messages import Message, quoted
from stages.week import clock

MOST_COLUMNS = 16_384  # as in Excel. With it, one number tells a cell's row and column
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
        "classes": list(map(_class, reading.classes, _weeks(reading))),
        "leftOut": reading.left_out,
        "notes": reading.remarks,
        "people": people_of(reading),
        "isTables": bool(reading.settings),
        "size": problem and {"block": problem.block_count} | size_of(problem),
    }


def _cells(sheet: Sheet) -> dict[str, Any]:
    ends: dict[tuple[int, int], tuple[int, int]] = {}
    for cell, corner in sheet.corners.items():
        ends[corner] = max(cell, ends.get(corner, cell))
    merged = [(*corner, *end) for corner, end in ends.items()]
    return {"name": sheet.name, "lines": sheet.lines, "merged": merged}


def _lit(lighting: Lighting, sheet: Sheet) -> dict[str, Any]:
    def keys(sources: Iterable[Source]) -> list[int]:
        own = (each for each in sources if each.sheet == sheet.name)
        return sorted(each.row * MOST_COLUMNS + (each.column or 0) for each in own)

    by_meaning = defaultdict(list)
    for source, meaning in lighting.read.items():
        by_meaning[meaning].append(source)
    return {
        "classes": keys(lighting.classes),
        "read": {meaning: keys(sources) for meaning, sources in by_meaning.items()},
        "struck": keys(lighting.struck),
        "left": keys(lighting.left),
    }


def _lighting(lighting: Lighting, sheets: list[Sheet]) -> dict[str, Any]:
    return {"sheets": [_lit(lighting, sheet) for sheet in sheets], "example": lighting.example}


def _light(
    importer: Importer, answers: dict[str, str], shown: Shown
) -> tuple[Lighting, dict[str, Message]]:
    """Also tells which answers do not fit, and why."""
    with suppress(InputError):
        return importer.light(answers, shown), {}
    lighting = importer.read(
        {}, "", shown
    ).lighting  # if this fails, the example itself is at fault
    fitting: dict[str, str] = {}
    unfit = {}
    for key, value in answers.items():
        try:
            lighting = importer.light(fitting | {key: value}, shown)
            fitting[key] = value
        except InputError as error:
            unfit[key] = error.messages[0]
    return lighting, unfit


def _read(
    importer: Importer, answers: dict[str, str], zone: str, shown: Shown
) -> tuple[Reading, dict[str, Message]]:
    """Also tells which answers are about columns that have gone. Another example makes others."""
    try:
        return importer.read(answers, zone, shown), {}
    except InputError:
        general = {key: each for key, each in answers.items() if not key.startswith(COLUMN)}
        if general == answers:
            raise
    there = {COLUMN + field.name for field in importer.read(general, zone, shown).fields}
    unfit = {
        key: Message("{name} is no longer a field.", name=quoted(key.removeprefix(COLUMN)))
        for key in answers
        if key not in general and key not in there
    }
    fitting = {key: each for key, each in answers.items() if key not in unfit}
    return importer.read(fitting, zone, shown), unfit


def show(
    home: Home,
    file: str,
    answers: dict[str, str],
    encoding: str = "",
    zone: str = "",
    shown: Shown = NOTHING_SHOWN,
    wanted: Literal["cells", "lighting", "reading"] = "reading",
) -> dict[str, Any]:
    """The page asks once for the cells. After each choice it asks for the lighting, which is quick,
    and then for the reading.
    """
    path = uploads.path_of(file)
    about: dict[str, Any] = {"name": path.name, "stem": path.stem}
    is_guessed = False
    try:
        importer = _importer(path, encoding, home.folder)
        is_guessed = bool(importer.encoding_doubt)
        if wanted == "cells":
            about["sheets"] = list(map(_cells, importer.sheets))
            about["canPoint"] = not importer.own_tables
        elif wanted == "lighting":
            lighting, about["unfit"] = _light(importer, answers, shown)
            about["lighting"] = _lighting(lighting, importer.sheets)
        else:
            reading, about["unfit"] = _read(importer, answers, zone, shown)
            about["found"] = _found(reading)
            about["lighting"] = _lighting(reading.lighting, importer.sheets)
    except InputError as error:
        about["faults"] = error.messages
    if encoding or is_guessed:
        about["encodings"] = list(ENCODINGS.items())
    return about


def create(
    home: Home,
    file: str,
    name: Name,
    answers: dict[str, str],
    encoding: str = "",
    zone: str = "",
    shown: Shown = NOTHING_SHOWN,
) -> dict[str, str]:
    importer = _importer(uploads.path_of(file), encoding, home.folder)
    reading, folder = importer.read(answers, zone, shown), home.new_folder(name)
    importer.write(reading, folder, title=name)
    opened = home.opened(folder)
    workspace = home.workspace(opened["project"])
    with workspace.alone():
        files: Files = {}
        if workspace.reading().sound_project and not importer.own_tables:
            workspace.versions.keep(files, workspace.working(), str(AS_IMPORTED))
        carry_out(workspace, Command(AS_IMPORTED, files=files))
        return opened | {"step": "habits" if has_habits(workspace.reading()) else "data"}
