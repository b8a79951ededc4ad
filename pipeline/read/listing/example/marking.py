"""Fits a part that a user has marked in any cell into the examples that there are."""

from collections.abc import Mapping

from pipeline.read.listing.example.addresses import address_of, pointers_of
from pipeline.read.listing.sheets import Sheet, Source
from pipeline.read.listing.shown import Example, Lighting, Part, Parts

Pointed = Mapping[str, Part]  # what an example names. A text is that of a marked part


def address_in(sheet: str, cells: tuple[Source, ...]) -> str:
    """Like `Sheet 1!F4+G4`. Without cells it is the sheet's name."""
    names = "+".join(address_of(each._replace(sheet="")) for each in cells)
    return f"{sheet}!{names}" if sheet else names


def _pointed(example: Example, sheets: list[Sheet]) -> Pointed:
    board, pointers = pointers_of(example, sheets)
    found: dict[str, Part] = {}
    for meaning, cell, span in pointers:
        before = found[meaning].cells if meaning in found else ()
        own = (board.source(cell),) if cell else ()
        found[meaning] = Part(before + own, cell.text[slice(*span)] if cell and span else "")
    return found


def _cells_in(parts: Parts) -> set[Source]:
    return {cell for part in parts.values() for cell in part.cells}


def _class_of(pointed: Pointed, lighting: Lighting) -> Parts:
    """Of the classes in its course's cell, the one that is most like it."""

    def likeness(parts: Parts) -> tuple[int, int]:
        texts = " ".join(part.text for part in parts.values())
        same_cells = _cells_in(parts) & _cells_in(pointed)
        return len(same_cells), sum(part.text in texts for part in pointed.values())

    there = (parts for cell in pointed["course"].cells for parts in lighting.classes_at(cell))
    return max(there, key=likeness, default={})


def read_from(example: Example, sheets: list[Sheet], lighting: Lighting) -> dict[str, str]:
    """For each of an example's fields, the text that the reading has taken from its cells."""
    pointed = _pointed(example, sheets)
    parts = _class_of(pointed, lighting)
    return {
        meaning: parts[meaning].text
        for meaning, own in pointed.items()
        if meaning in parts and not own.text and set(own.cells) & set(parts[meaning].cells)
    }


def _set_apart(example: Example, parts: Parts, mark: Part, sheets: list[Sheet]) -> dict[str, str]:
    """Several fields cannot each be the rest of the marked cell, so they get their own parts."""
    whole = _pointed(example, sheets)
    sharing = [meaning for meaning, own in whole.items() if own == Part(mark.cells, "")]
    found = dict(example)
    if len(sharing) < 2:
        return found
    board, _ = pointers_of(example, sheets)
    cell = board.cell(mark.cells[0].row, mark.cells[0].column or 0)
    rest = cell.text.replace(mark.text, "\0", 1)
    for meaning in sharing:
        if meaning in parts and parts[meaning].text in rest:
            found[meaning] += f"[{parts[meaning].text}]"
    return found


def _moved(example: Example, parts: Parts, sheet: str) -> dict[str, str]:
    """The example's fields, as another class has them. One field may stand in for another."""
    meanings = {*example, "day", "date", "time", "start", "end"}
    return {
        meaning: address_in(sheet, part.cells)
        for meaning, part in parts.items()
        if meaning in meanings
    }


def is_only_a_line(address: str, sheets: list[Sheet], guessed: Lighting, shown: Lighting) -> bool:
    """Whether a cell that the examples make a class is guessed to be a further line of one."""
    cell = _pointed({"course": address}, sheets)["course"].cells[0]
    return cell in shown.classes and cell not in guessed.classes and bool(guessed.classes_at(cell))


def with_mark(
    example: Example, meaning: str, address: str, sheets: list[Sheet], lighting: Lighting
) -> tuple[Example, bool]:
    """The example with this mark, and whether it has become that of another class for it."""
    marked = _pointed({"course": address}, sheets)
    mark, own = marked["course"], _pointed(example, sheets)
    parts, there = _class_of(own, lighting), _class_of(marked, lighting)
    is_its_own = mark.cells[0] in _cells_in(own) | _cells_in(parts)
    is_another = not is_its_own and "course" in there
    if is_another:
        example, parts = _moved(example, there, mark.cells[0].sheet), there
    elif meaning == "course" and not is_its_own:  # that of a class which has not been found
        return {meaning: address}, True
    return _set_apart({**example, meaning: address}, parts, mark, sheets), is_another
