"""What each column of a plan holds."""

from collections import Counter
from dataclasses import dataclass

from pipeline.read.grid import column_letter
from pipeline.read.listing.labels import IGNORE, LABELS
from pipeline.read.listing.plan import vocabulary as words
from pipeline.read.listing.plan.cells import (
    is_empty,
    ordinals_in,
    season_in,
    semester_in,
    year_in,
)
from pipeline.read.listing.plan.layout import Layout, are_split, mostly_numbers, names_a_course
from pipeline.read.listing.plan.vocabulary import KINDS, kind_named, kinds_of, order_in, says
from pipeline.read.listing.questions import COLUMN, Interview
from pipeline.read.listing.table import Field
from pipeline.read.listing.words import hints_of
from stages.messages import Message, quoted

KIND_OF = {f"{kind}_hours": kind for kind in KINDS}
HOURS = (*KIND_OF, "split_hours", "hours")
READ = (*HOURS, "total_hours", "course", "type", "programme", "year", "term", "groups", "size")
READ += ("lecturers", "assistants", "room")
ONLY_ONE = ("type", "programme", "year", "term", "size", "room", "hours")


@dataclass
class Column:
    at: int
    field: Field
    above: list[str]  # its headers, from the top down
    meaning: str = IGNORE
    is_sure: bool = True
    semester: str = ""  # where each has columns of its own
    year: int = 0

    @property
    def filled(self) -> list[str]:
        """Its cells, without repeated headers."""
        return self.field.cells

    @property
    def header(self) -> str:
        return "".join(self.above[-1:])

    def mostly(self, found: list[object]) -> bool:
        return 2 * sum(map(bool, found)) > len(self.filled)


def _of_numbers(column: Column, kind: str) -> str:
    header, hints = column.header, hints_of(column.header)
    if order_in(header) or (are_split(column.filled) and not hints & {"date", "code", "id"}):
        return "split_hours"
    if says(header, words.CREDITS) or hints & {"groups"} and kind:
        return IGNORE
    if kind:
        return f"{kind}_hours"
    if "size" in hints and not says(header, words.HOURS):
        return "size"
    if says(header, words.TOTAL):
        return "total_hours"
    return "hours" if says(header, words.HOURS) else ""


def _of_people(column: Column) -> str:
    header = column.header
    kind = kind_named(header)
    if says(header, words.ASSISTANTS):
        return "assistants"
    is_headed = any(hints_of(each) & {"lecturers", "faculty"} for each in column.above)
    if is_headed or says(header, words.LEADERS):
        return "assistants" if kind and kind != words.LECTURE else "lecturers"
    return ""


def _of_texts(column: Column) -> str:
    header, hints, cells = column.header, hints_of(column.header), column.filled
    are_numbered = column.mostly([ordinals_in(cell) and len(cell) < 16 for cell in cells])
    if says(header, words.SEMESTER) and "half" not in header.casefold():
        return "term"
    if (says(header, words.YEAR) or header.casefold() == "curso") and are_numbered:
        return "year"
    if column.mostly([season_in(cell) and len(cell) < 20 for cell in cells]):
        return "term"
    if "other" in hints:
        return IGNORE
    if says(header, words.PROGRAMME):
        return "programme"
    if not mostly_numbers(cells) and (people := _of_people(column)):
        return people
    if "type" in hints:
        return "type" if column.mostly(list(map(kind_named, cells))) else IGNORE
    return next((each for each in ("groups", "room") if each in hints), "")


def _find_the_course(columns: list[Column]) -> None:
    """Its name, and a code that goes before it."""
    free = [each for each in columns if not each.meaning and each.filled]
    codes = [each for each in free if "code" in hints_of(each.header)]
    texts = [each for each in free if each not in codes and not mostly_numbers(each.filled)]

    def merit(column: Column) -> tuple[bool, int]:
        letters = sum(letter.isalpha() for cell in set(column.filled) for letter in cell[:30])
        return names_a_course(column.header), letters

    headed = [each for each in texts if merit(each)[0]]
    if texts:
        # The first of two names is the file's own, and the second a translation.
        best = max(map(merit, texts))
        name = next(each for each in headed or texts if 2 * merit(each)[1] >= best[1])
        name.meaning, name.is_sure = "course", bool(headed)
    for code in codes[:1]:
        code.meaning = "course"


def _place_in_semesters(columns: list[Column], is_repeated: bool) -> None:
    for column in columns:
        for header in column.above:
            column.year = year_in(header) or column.year
            column.semester = semester_in(header) or column.semester
        bare = [header for header in column.above if len(header) < 5 and ordinals_in(header)]
        if is_repeated and not column.semester and bare and column.above[:-1].count(bare[0]):
            column.semester = str(ordinals_in(bare[0])[0])


def _keep_each_hour_once(columns: list[Column]) -> None:
    """The same hours may stand there again, for the whole term or summed over the semesters."""
    typed = [each for each in columns if each.meaning in HOURS and each.meaning != "hours"]
    is_repeated = max(Counter(each.header for each in typed).values(), default=0) > 1
    totals = [each for each in columns if each.meaning in ("hours", "total_hours")]
    _place_in_semesters([*typed, *totals], is_repeated)
    in_sets = len({(each.year, each.semester) for each in typed if each.semester}) > 1
    has_columns = any(each.meaning in KIND_OF for each in typed)
    seen = set()
    # Where the hours come in parts, such as national and local ones, their total is wanted.
    typed.sort(key=lambda each: not any(says(upper, words.TOTAL) for upper in each.above[:-1]))
    for column in [*typed, *totals]:
        key = column.year, column.semester, column.header
        is_a_summary = column.meaning == "split_hours" and has_columns
        is_a_summary |= column.meaning == "hours" and bool(typed)
        if key in seen or is_a_summary or (in_sets and not column.semester):
            column.meaning = IGNORE
        elif column.meaning == "total_hours" and not typed:
            column.meaning = "hours"
        seen.add(key)


def _guess(columns: list[Column]) -> None:
    kinds = kinds_of([each.header for each in columns])
    for column, kind in zip(columns, kinds, strict=True):
        is_numeric = mostly_numbers(column.filled) or (bool(kind) and not column.filled)
        column.meaning = (_of_numbers(column, kind) if is_numeric else "") or _of_texts(column)
        # After L, T and P, an S is as often study at home.
        column.is_sure = not (kind == "seminar" and "lab" in kinds[: columns.index(column)])
    _find_the_course(columns)
    _keep_each_hour_once(columns)
    seen = set()
    for column in columns:
        if not column.meaning or column.meaning in seen:
            column.meaning = IGNORE
        if column.meaning in ONLY_ONE and not column.semester:
            seen.add(column.meaning)


def _is_a_merged_copy(layout: Layout, at: int) -> bool:
    return at > 0 and all(
        line.cells[at] == line.cells[at - 1] and layout.sheet.source(line.number, at).column != at
        for line in [layout.headers[-1], *layout.body]
        if line.cells[at]
    )


def columns_of(layout: Layout, names: dict[int, str]) -> list[Column]:
    """With their likeliest meanings. `names` are those by which the user knows some of them."""
    columns = []
    for at in range(layout.sheet.width):
        above = layout.above(at)
        cells = [line.cells[at] for line in layout.body if len(line.texts) > 1]
        filled = [cell for cell in cells if not is_empty(cell) and cell not in above]
        if (above or filled) and not _is_a_merged_copy(layout, at):
            name = names.get(at) or " ".join(above) or f"column {column_letter(at)}"
            own = Field(name, filled, header=" ".join(above), column=at)
            columns.append(Column(at, own, above))
    _guess(columns)
    return columns


def ask_about(columns: list[Column], interview: Interview) -> None:
    for column in (each for each in columns if each.filled):
        name, example = column.field.name, quoted(column.filled[0])
        asked = Message("What is {name}, like {cell}?", name=quoted(name), cell=example)
        options = {meaning: LABELS[meaning] for meaning in (column.meaning, *READ, IGNORE)}
        column.meaning = interview.ask(COLUMN + name, asked, options, column.is_sure)
