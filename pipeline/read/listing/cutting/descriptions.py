"""A calendar's description, whose lines do not say what they are."""

import re

from pipeline.read.dates import dates_in
from pipeline.read.listing.cutting.pieces import REMARK
from pipeline.read.listing.labels import IGNORE
from pipeline.read.listing.persons import looks_like_a_person
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.words import TYPES, is_only


def _is_stamp(line: str) -> bool:
    """Like `(Exported: 20/08/2031)`, `ID 1459126` or a web address."""
    return bool(dates_in(line.replace(":", " ")) or re.match(r"ID \d|https?://", line))


def split_description(table: Table, whole: Field) -> None:
    """It has a line for each group and then one for each lecturer."""
    lines = {
        cell: [line for line in map(str.strip, cell.split("\n")) if line and not _is_stamp(line)]
        for cell in whole.distinct
    }
    first = {own[0] for own in lines.values() if own}
    later = {line for own in lines.values() for line in own[1:]}
    are_numbered = 2 * sum(bool(re.search(r"\d", line)) for line in first) > len(first)

    def meaning_of(line: str) -> str:
        if is_only(line, TYPES) and not re.search(r"\d", line):
            return "type"
        if looks_like_a_person(line) > (0.5 if line in later else 0.9):
            return "lecturers"
        is_a_group = line in first or not are_numbered or re.search(r"\d|[A-Z]{2}", line)
        return "groups" if is_a_group else REMARK

    meanings = {line: meaning_of(line) for line in first | later}
    for meaning in ("groups", "lecturers", "type", REMARK):
        cells = [
            ";".join(line for line in lines.get(cell, ()) if meanings[line] == meaning)
            for cell in whole.cells
        ]
        hint, name = IGNORE if meaning == REMARK else meaning, f"{meaning} in {whole.name}"
        table.add_field(Field(name, cells, "lines", "", hint, whole.column, whole.places))
    table.fields.remove(whole)
