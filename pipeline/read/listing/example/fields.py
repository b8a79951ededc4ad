"""The cells of an example, gathered by the field in which they lie."""

from collections import defaultdict

from pipeline.read.listing.example.addresses import Pointer
from pipeline.read.listing.example.pattern import SHEET, ShownField
from pipeline.read.listing.lists import HEADING
from pipeline.read.listing.sheets import Sheet
from pipeline.read.listing.shown import Form, Mark
from pipeline.read.listing.temporal import TIMES

Names = dict[Pointer, str]  # the field in which each cell lies


def _form(pointers: list[Pointer], sheet: Sheet) -> tuple[Form, ...]:
    """The cells of one field are its lines. A line that is named for one thing is all that."""
    text, marks = "", []
    for cell in sorted({each.cell for each in pointers}, key=lambda own: own[1:3] if own else ()):
        line = cell.text if cell else sheet.name
        own = [each for each in pointers if each.cell == cell]
        unmarked = [each for each in own if not each.part]
        spans = {each.meaning: each.part for each in own if each.part}
        if len(unmarked) > 1:
            return ()
        for each in unmarked:
            spans[each.meaning] = _longest_rest(line, sorted(spans.values()))
        marks += [
            Mark(len(text) + a, len(text) + b, name) for name, (a, b) in spans.items() if a < b
        ]
        text += f"{line}\n"
    marks.sort()
    is_cut = len(marks) > 1 or any(each.part for each in pointers)
    overlap = any(one.end > other.start for one, other in zip(marks, marks[1:], strict=False))
    return (Form(text[:-1], tuple(marks)),) if is_cut and not overlap else ()


def _longest_rest(line: str, parts: list[tuple[int, int]]) -> tuple[int, int]:
    edges = [0, *(edge for part in parts for edge in part), len(line)]
    start, end = max(zip(edges[::2], edges[1::2], strict=True), key=lambda own: own[1] - own[0])
    rest, signs = line[start:end], " \n,;:/|-–([" if parts else ""
    return start + len(rest) - len(rest.lstrip(signs + ")]" * bool(parts))), start + len(
        rest.rstrip(signs)
    )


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
