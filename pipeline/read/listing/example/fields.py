"""The cells of an example, gathered by the field in which they lie."""

import re
from collections import defaultdict
from itertools import pairwise

from pipeline.read.listing.cutting.marks import is_detail
from pipeline.read.listing.cutting.shapes import masked
from pipeline.read.listing.example.addresses import Pointer
from pipeline.read.listing.example.pattern import SHEET, ShownField
from pipeline.read.listing.lists import HEADING
from pipeline.read.listing.meanings.guesses import LOOKS
from pipeline.read.listing.sheets import Sheet
from pipeline.read.listing.shown import Form, Mark
from pipeline.read.listing.temporal import TIMES

Span = tuple[int, int]
_STRETCH = re.compile(r"[^\0\s,;:/|–()\[\]-](?:[^\0\n]*[^\0\s,;:/|–(\[-])?")
Names = dict[Pointer, str]  # the field in which each cell lies


def _rests(line: str, parts: list[Span]) -> list[Span]:
    """The stretches of a cell that the marked parts leave, each within one line."""
    for start, end in parts:
        line = masked(line, start, end)
    return [match.span() for match in _STRETCH.finditer(line)]


def _as_course(stretch: str) -> float:
    """The longest, unless it says that it is a room, a person or the like."""
    return 0 if is_detail(stretch) else len(stretch)


def _marks(line: str, pointers: list[Pointer]) -> list[Mark] | None:
    """Of one cell. None if it is named for several things, and they cannot be told apart."""
    marks = [Mark(*each.part, each.meaning) for each in pointers if each.part]
    unmarked = [each.meaning for each in pointers if not each.part]
    if not marks:
        return [Mark(0, len(line), unmarked[0])] if len(unmarked) == 1 else None
    rests = _rests(line, [mark[:2] for mark in marks])
    # The course comes last, since it looks like nothing else.
    for meaning in sorted(unmarked, key=lambda each: each == "course"):
        if not rests:
            break
        looks = LOOKS.get(meaning, len) if meaning != "course" else _as_course
        best = max(reversed(rests), key=lambda span: looks(line[span[0] : span[1]]))
        marks.append(Mark(*best, meaning))
        rests.remove(best)
    return marks


def _form(pointers: list[Pointer], sheet: Sheet) -> tuple[Form, ...]:
    """The cells of one field are its lines. A line that is named for one thing is all that."""
    text, marks = "", []
    for cell in sorted({each.cell for each in pointers}, key=lambda own: own[1:3] if own else ()):
        line = cell.text if cell else sheet.name
        own = _marks(line, [each for each in pointers if each.cell == cell])
        if own is None:
            return ()
        marks += [Mark(len(text) + start, len(text) + end, name) for start, end, name in own]
        text += f"{line}\n"
    marks = sorted(mark for mark in marks if mark.start < mark.end)
    is_cut = len(marks) > 1 or any(each.part for each in pointers)
    overlap = any(one.end > other.start for one, other in pairwise(marks))
    return (Form(text[:-1], tuple(marks)),) if is_cut and not overlap else ()


def shown_fields(names: Names, sheet: Sheet, in_a_list: bool = False) -> tuple[ShownField, ...]:
    by_name = defaultdict(list)
    for pointer, name in names.items():
        by_name[name].append(pointer)
    found = []
    for name, own in by_name.items():
        meanings = tuple(dict.fromkeys(each.meaning for each in own))
        has_columns = in_a_list and not name.startswith((SHEET, HEADING))
        columns = tuple({each.cell.left for each in own if each.cell and has_columns})
        is_when = set(meanings) <= {"day", "date", *TIMES} and not any(each.part for each in own)
        found.append(ShownField(name, meanings, () if is_when else _form(own, sheet), columns))
    return tuple(found)
