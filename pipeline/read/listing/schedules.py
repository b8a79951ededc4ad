"""A cell that lists all of a course's classes, each with its day, its time and its room:
`Mon 9:00-10:00 (A1); Wed 11:00-12:00 (B2)`.
"""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from pipeline.read.listing.clock import CLOCK_RANGE
from pipeline.read.listing.cutting.marks import marked_as
from pipeline.read.listing.days import by_name
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import WHEN, mostly

_WORD = re.compile(r"(?<![^\W_])[^\W\d_]+\.?")
_PERIODS = re.compile(r"[\s:(\[]*(?:[(\[]?\d\d?[AB]?(?![\w.:])[)\]]?[\s,~+–-]*)+")
_TRIM = " \n,;:/|-–"


def _day_words(own: Field) -> set[str]:
    """The names of days, by those with which most cells begin."""
    words = Counter(word for cell in own.sample for word in _WORD.findall(cell))
    firsts = [match[0] for cell in own.sample if (match := _WORD.search(cell))]
    reading = by_name(word for word, _ in Counter(firsts).most_common(12))
    if 3 * sum(word in reading.of for word in firsts) < 2 * len(own.sample) or not reading.language:
        return set()
    return {*reading.of, *(word for word in words if reading.language.knows(word))}


def _entries(cell: str, days: set[str]) -> list[str]:
    """A day begins the next class once the one before has had a time."""
    starts = [0]
    for match in _WORD.finditer(cell):
        has_a_time = re.search(r"\d", cell[starts[-1] : match.start()])
        is_a_room = re.match(r"[-.]?\d{3}(?! ?[-–]\s?\d)", cell[match.end() :])
        if match[0] in days and has_a_time and not is_a_room:
            starts.append(match.start())
    return [cell[start:end].strip(_TRIM) for start, end in pairwise([*starts, len(cell)])]


def _time_and_room(entry: str, days: set[str]) -> tuple[str, str]:
    end = 0
    for match in _WORD.finditer(entry):
        if match[0] not in days or re.search(r"\d", entry[: match.start()]):
            break
        end = match.end()
    times = list(CLOCK_RANGE.finditer(entry, end))
    periods = _PERIODS.match(entry, end)
    if not end or not (times or periods):
        return entry, ""
    last = times[-1].end() if times else periods.end() if periods else end
    when = " ".join(match[0] for match in times) or re.sub(r"[()\[\]]", " ", entry[end:last])
    room = entry[last:].lstrip(_TRIM + ")]").rstrip(_TRIM)
    is_in_brackets = room[:1] in "([" and room[-1:] in ")]"
    return f"{entry[:end]} {when.strip(_TRIM)}", room[1:-1] if is_in_brackets else room


def _may_be_a_room(text: str) -> bool:
    return bool(re.search(r"\d", text)) or marked_as(text) == "room"


def part_schedules(table: Table, own: Field) -> bool:
    """Gives each class a record, with its room in a field of its own. Returns whether it did."""
    if not mostly(own, lambda cell: re.search(r"\d", cell)) or not (days := _day_words(own)):
        return False
    parts = {
        cell: [_time_and_room(entry, days) for entry in _entries(cell, days)]
        for cell in own.distinct
    }
    if 2 * sum(any(room for _, room in each) for each in parts.values()) <= len(parts):
        return False
    records = [
        (index, each)
        for index, cell in enumerate(own.cells)
        for each in parts.get(cell, [("", "")])
    ]
    at = table.fields.index(own)
    table.repeat_records([index for index, _ in records])
    whole = table.fields[at]
    times = replace(whole, cells=[time for _, (time, _) in records], forms=())
    times.shown = ("time",) if whole.shown else ()
    table.fields[at] = times
    rooms = [room for _, (_, room) in records]
    part = Field(f"room in {whole.name}", rooms, "part", "", "room", whole.column, whole.places)
    part.shown = tuple(each for each in whole.shown if each not in WHEN)
    if part.shown != ("room",) and (part.shown or not mostly(part, _may_be_a_room)):
        part.name, part.hint = f"text in {whole.name}", ""
        part.among = () if part.shown else ("lecturers",)
    table.add_field(part)
    return True
