"""What a field could be, where no header says: by the look of its cells."""

import re
from collections import Counter
from collections.abc import Callable
from statistics import fmean

from pipeline.read.listing.cutting.marks import is_detail, marks_in
from pipeline.read.listing.cutting.shapes import CODE, is_label
from pipeline.read.listing.days import numbers_in
from pipeline.read.listing.meanings.settled import NAMES_ACROSS
from pipeline.read.listing.names import is_online, looks_like_a_person
from pipeline.read.listing.table import Field, is_blank
from pipeline.read.listing.weeks import is_marked_as_weeks
from pipeline.read.listing.words import (
    GROUP_WORDS,
    ROOM_WORDS,
    TYPES,
    YEAR_WORDS,
    has_word,
    is_only,
)

LEAST = 0.3  # a guess that scores less is not made
SHOWN = 0.5  # for a part of a cell that a user has said to hold this


def _first(cell: str) -> str:
    return re.split(r"[;,\n]", cell)[0].strip()


def _as_room(cell: str) -> float:
    if has_word(cell, ROOM_WORDS) or is_online(cell):
        return 1.0 if len(cell.split()) < 5 and not is_only(cell, TYPES) else 0.2
    if re.match(r"\d{3,4}(?!\d)|\w{0,2}-?\d+[-./]\d", cell):
        return 0.8
    if re.match(r"[^\W\d_]{1,3}[- ]?\d{2,4}(?!\d)", cell):
        return 0.7
    return 0.5 if is_label(_first(cell)) and not cell.isdecimal() else 0.1


def _as_group(cell: str) -> float:
    if has_word(cell, GROUP_WORDS) and len(cell.split()) < 5:
        return 1.0 if has_word(cell, GROUP_WORDS - YEAR_WORDS) else 0.58  # a year has several
    if re.match(r"G-?\d\d?\b|[^\W\d_]{2,5}[- ]?\d[^\W\d_]?\b|\d[^\W\d_]\b", cell):
        return 0.75
    if re.match(r"[^\W\d_]\d\b", cell):
        return 0.45
    return 0.35 if is_label(_first(cell)) and len(cell) > 1 else 0.1


def _as_course(cell: str) -> float:
    letters = sum(map(str.isalpha, cell))
    if looks_like_a_person(cell) == 1 or is_marked_as_weeks(cell):
        return 0.1
    if letters > 4 and not is_label(cell):
        return 0.62 if looks_like_a_person(cell) < 0.5 else 0.5
    return 0.45 if CODE.fullmatch(cell) else 0.3 * (letters > 1)


def _as_lecturer(cell: str) -> float:
    if is_detail(cell) and any(mark.meaning == "lecturers" for mark in marks_in(cell)):
        return 1.0
    return max(looks_like_a_person(cell), 0.31 * bool(re.fullmatch(r"[^\W\d_]{2,}", cell)))


LOOKS: dict[str, Callable[[str], float]] = {
    "course": _as_course,
    "lecturers": _as_lecturer,
    "room": _as_room,
    "groups": _as_group,
    "type": lambda cell: 0.9 * is_only(cell, TYPES),
    "weeks": lambda cell: 0.95 * is_marked_as_weeks(cell),
    "day": lambda cell: 0.4 * (len(own := numbers_in(cell)) == 1 and own[0] < 9),
}


def _are_letters_of_kinds(field: Field) -> bool:
    """Like C, S and L. The codes of lecturers are as short, but many more."""
    usual = Counter(field.sample).most_common(5)
    count = sum(times for cell, times in usual if len(cell) < 3 and cell.isalpha())
    return count > 0.85 * len(field.sample)


def score(field: Field, meaning: str) -> float:
    return fmean(map(LOOKS[meaning], field.sample))


def _of_a_column(found: dict[str, float], field: Field, timed: list[bool]) -> None:
    own = [cell for cell, has_time in zip(field.cells, timed, strict=True) if has_time]
    filled = sum(not is_blank(cell) for cell in own[:2000]) / max(1, len(own[:2000]))
    for meaning in ("room", "groups", "lecturers", "day"):
        found[meaning] *= 0.4 + 0.6 * filled


def _of_a_part(found: dict[str, float], field: Field) -> None:
    found["room"], found["groups"] = max(found["room"], 0.305), max(found["groups"], 0.302)
    if _are_letters_of_kinds(field):
        found["type"] = max(found["type"], 0.55)
    if "beside" in field.name:
        found["course"] = 0


def _of_a_label(found: dict[str, float], field: Field) -> None:
    """Whatever varies between grids or their columns is likeliest a group, the finer the more."""
    found["course"] = 0
    found["groups"] = max(found["groups"], 0.52) + 0.002 * min(len(field.distinct), 50)
    if field.name == NAMES_ACROSS:  # had its words said that they are rooms, it would be no guess
        found["room"] = min(max(found["room"], 0.4), 0.6)
        found["groups"] += 0.1 + 0.3 * field.is_shared
    elif field.origin == "axis":
        found["room"] = max(found["room"], 0.4)
    else:  # a long title may mention anybody
        short = fmean(len(cell.split()) < 6 for cell in field.sample)
        found["lecturers"] *= short * (found["lecturers"] > 0.7)
        found["groups"] -= 0.06 - 0.05 * short


def scores(field: Field, timed: list[bool]) -> dict[str, float]:
    """From 0 to about 1 for each meaning. `timed` tells the records that have a time."""
    found = {meaning: score(field, meaning) for meaning in LOOKS}
    if field.origin == "column":
        _of_a_column(found, field, timed)
    elif field.origin == "part":
        _of_a_part(found, field)
    else:
        _of_a_label(found, field)
    for meaning in found.keys() & field.among:
        found[meaning] += SHOWN
    if len(field.distinct) < 3:
        found["day"] = 0
    return found


def go_together(one: Field, other: Field) -> bool:
    """Whether each value of one goes with one value of the other, as a code does with a name."""
    pairs = {(a, b) for a, b in zip(one.cells, other.cells, strict=True) if a and b}
    return bool(pairs) and len(pairs) <= 1.1 * min(
        len({a for a, _ in pairs}), len({b for _, b in pairs})
    )
