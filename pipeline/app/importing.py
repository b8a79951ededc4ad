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
from pipeline.app.import_found import found_in
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.folder import Files
from pipeline.errors import InputError
from pipeline.importing import Importer
from pipeline.read.limits import SHEET_COLUMNS
from pipeline.read.listing import Reading
from pipeline.read.listing.account import sources_of
from pipeline.read.listing.example.marking import is_only_a_line, read_from, with_mark
from pipeline.read.listing.questions import COLUMN
from pipeline.read.listing.sheets import Sheet, Source
from pipeline.read.listing.shown import NOTHING_SHOWN, Lighting, Shown
from stages.messages import Doubt, Message, quoted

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
def _opened(path: Path, encoding: str, home: Path) -> Importer:
    importer = Importer(path, encoding if encoding in ENCODINGS else "")
    importer.find_answers(home)
    return importer


def _importer(home: Home, file: str, encoding: str, afresh: bool) -> Importer:
    importer = _opened(uploads.path_of(file), encoding, home.folder)
    return importer.without_kept() if afresh else importer


def _cells(sheet: Sheet) -> dict[str, Any]:
    ends: dict[tuple[int, int], tuple[int, int]] = {}
    for cell, corner in sheet.corners.items():
        ends[corner] = max(cell, ends.get(corner, cell))
    merged = [(*corner, *end) for corner, end in ends.items()]
    return {"name": sheet.name, "lines": sheet.lines, "merged": merged}


def _lit(lighting: Lighting, suspects: set[Source], sheet: Sheet) -> dict[str, Any]:
    def keys(sources: Iterable[Source]) -> list[int]:
        """One number tells a cell's row and column."""
        own = (each for each in sources if each.sheet == sheet.name)
        return sorted(each.row * SHEET_COLUMNS + (each.column or 0) for each in own)

    by_meanings = defaultdict(list)
    for source, meanings in lighting.read.items():
        by_meanings[" ".join(meanings) or "line"].append(source)
    return {
        "classes": keys(lighting.classes),
        "read": {meanings: keys(sources) for meanings, sources in by_meanings.items()},
        "struck": keys(lighting.struck),
        "struckRows": [each.row for each in lighting.struck_rows if each.sheet == sheet.name],
        "left": keys(each for each in lighting.left if each in suspects),
        "unread": keys(each for each in lighting.left if each not in suspects),
    }


def _lighting(
    lighting: Lighting, sheets: list[Sheet], doubts: Iterable[Doubt] = ()
) -> dict[str, Any]:
    losses = (each.message for each in doubts if each.rule == "lost")
    lost = (source for message in losses for source in sources_of(message))
    suspects = {*lighting.suspects, *lost}
    lit = [_lit(lighting, suspects, sheet) for sheet in sheets]
    return {"sheets": lit, "example": lighting.example}


def _texts(lighting: Lighting, shown: Shown, sheets: list[Sheet]) -> dict[str, str]:
    """What was read for the fields of the examples, by a meaning and its address."""
    return {
        f"{meaning} {example[meaning]}": text
        for example in filter(None, shown.examples or [lighting.example])
        if "course" in example
        for meaning, text in read_from(example, sheets, lighting).items()
    }


def _light(
    importer: Importer, answers: dict[str, str], shown: Shown
) -> tuple[Lighting, dict[str, Message]]:
    """Also tells which answers do not fit, and why."""
    with suppress(InputError):
        return importer.light(answers, shown), {}
    lighting = importer.light({}, shown)  # if this fails, the example itself is at fault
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
    afresh: bool = False,
    wanted: Literal["cells", "lighting", "reading"] = "reading",
) -> dict[str, Any]:
    """The page asks once for the cells. After each choice it asks for the lighting, which is quick,
    and then for the reading. `afresh` is without the answers that an earlier import has kept.
    """
    path = uploads.path_of(file)
    about: dict[str, Any] = {"name": path.name, "stem": path.stem}
    is_guessed = False
    try:
        importer = _importer(home, file, encoding, afresh)
        is_guessed = bool(importer.encoding_doubt)
        if wanted == "cells":
            about["sheets"] = list(map(_cells, importer.sheets))
            about["canPoint"] = not importer.own_tables
            about["keptFrom"] = importer.kept_in and importer.kept_in.parent.name
        elif wanted == "lighting":
            lighting, about["unfit"] = _light(importer, answers, shown)
            about["lighting"] = _lighting(lighting, importer.sheets)
        else:
            reading, about["unfit"] = _read(importer, answers, zone, shown)
            about["found"] = found_in(reading)
            about["lighting"] = _lighting(reading.lighting, importer.sheets, reading.warnings)
            about["texts"] = _texts(reading.lighting, shown, importer.sheets)
    except InputError as error:
        about["faults"] = error.messages
    if encoding or is_guessed:
        about["encodings"] = list(ENCODINGS.items())
    return about


def mark(
    home: Home,
    file: str,
    answers: dict[str, str],
    example: dict[str, str],
    meaning: str,
    address: str,
    encoding: str = "",
    shown: Shown = NOTHING_SHOWN,
    afresh: bool = False,
) -> dict[str, Any]:
    """What becomes of an example if a part of some cell is marked."""
    importer = _importer(home, file, encoding, afresh)
    try:
        lighting = importer.read(answers, "", shown).lighting
    except InputError:  # the mark may be what mends the example
        return {"example": example | {meaning: address}, "isAnother": False}
    # An example without its further lines may have made a class of each line.
    if shown.examples and meaning != "course":
        unguided = importer.read({}).lighting
        if is_only_a_line(address, importer.sheets, unguided, lighting):
            lighting = unguided
    marked, is_another = with_mark(example, meaning, address, importer.sheets, lighting)
    return {"example": marked, "isAnother": is_another}


def create(
    home: Home,
    file: str,
    name: Name,
    answers: dict[str, str],
    encoding: str = "",
    zone: str = "",
    shown: Shown = NOTHING_SHOWN,
    afresh: bool = False,
) -> dict[str, str]:
    importer = _importer(home, file, encoding, afresh)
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
