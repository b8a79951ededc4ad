"""The columns of a list in which a value is written once, and holds for the rows below."""

from collections.abc import Container
from dataclasses import replace
from itertools import groupby, pairwise

from pipeline.read.listing.account import Account
from pipeline.read.listing.days import by_name
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import TIMES, Meanings
from stages.messages import Message

MOST_FILLED = 0.8  # as a share of the rows; in a fuller column, a gap may be just a gap


def _by_heading(table: Table, field: Field) -> list[list[str]]:
    """The cells under each heading. A row counts once, however many classes it holds."""
    titles = [
        each.cells for each in table.fields if each.origin != "column" and each.column is None
    ]
    cells = zip(table.sources, field.cells, *titles, strict=True)
    rows = [row for row, _ in groupby(cells)]
    return [[row[1] for row in run] for _, run in groupby(rows, key=lambda row: row[2:])]


def _is_written_once(table: Table, field: Field, is_habit: bool) -> bool:
    """Whether a value is left out below its first row, as people do for looks."""
    runs = _by_heading(table, field)
    filled = [list(filter(None, run)) for run in runs]
    count, rows = sum(map(len, filled)), sum(map(len, runs))
    repeats = sum(one == other for own in filled for one, other in pairwise(own))
    if count == rows or 5 * repeats >= count:
        return False
    is_first = field.column == min(each.column for each in table.fields if each.column is not None)
    is_sorted_by_it = is_first and all(len(set(own)) == len(own) for own in filled)
    return is_habit or is_sorted_by_it or count < MOST_FILLED * rows


def _holds_for_the_row_below(field: Field, interview: Interview) -> bool:
    """A day that stands right of the course may be left out as well, or be lacking."""
    filled = [cell for cell in field.cells if cell]
    if len(filled) < 2 or len(set(filled)) < len(filled) or not field.cells[0]:
        return False
    options = {"yes": Message("it holds for the rows below"), "no": Message("they have no day")}
    question = Message("Some rows have no day. Does a day hold for the rows under it?")
    return len(filled) < len(field.cells) and interview.ask("carry", question, options) == "yes"


def _cells(meanings: Meanings, *wanted: str) -> list[list[str]]:
    return [each.cells for each, meaning in meanings.items() if meaning in wanted]


def _lists_free_hours(meanings: Meanings, course: Field) -> bool:
    """Whether it goes through each day's hours, and names nobody in those without a course."""
    days, times = _cells(meanings, "day"), _cells(meanings, "time", "start", "period")
    if not days or not times or len(set(days[0])) < 3:
        return False
    details = [
        each
        for each, meaning in meanings.items()
        if meaning in ("lecturers", "room") and each.origin != "title"
    ]
    gaps = [at for at, cell in enumerate(course.cells) if not cell]
    if details and all(each.cells[at] for each in details for at in gaps):
        return False
    pairs = list(zip(days[0], times[0], strict=True))
    steps = sum(day == same and time != other for (day, time), (same, other) in pairwise(pairs))
    return steps > 0.7 * len(pairs)


def _is_outer(field: Field, column: int, meanings: Meanings) -> bool:
    """Whether it stands left of what varies."""

    def leftmost(*wanted: str) -> int:
        own = (each.column for each, meaning in meanings.items() if meaning in wanted)
        return min((at for at in own if at is not None), default=0)

    course, time, meaning = leftmost("course"), leftmost(*TIMES), meanings[field]
    if meaning in ("term", "groups", "lecturers", "room"):
        return column < min(course, time)
    if meaning in ("day", "date", *TIMES):
        return column < course
    return meaning == "course" and column < time and not _lists_free_hours(meanings, field)


def carried_fields(table: Table, meanings: Meanings, interview: Interview) -> list[Field]:
    found: list[Field] = []
    for field, meaning in meanings.items():
        if field.origin != "column" or field.column is None or table.is_grid:
            continue
        is_outer = _is_outer(field, field.column, meanings)
        # Once a file shows the habit, a few gaps are enough.
        is_once = is_outer and _is_written_once(table, field, is_habit=bool(found))
        if is_once or (meaning == "day" and _holds_for_the_row_below(field, interview)):
            found.append(field)
    return found


def _blocks(table: Table) -> list[range]:
    """The records between blank rows."""
    starts = [
        at
        for at, (above, source) in enumerate(pairwise(table.sources), 1)
        if source.sheet != above.sheet or not 0 <= source.row - above.row <= 1
    ]
    return [range(*edges) for edges in pairwise([0, *starts, len(table)])]


def _days_of(block: range, day: Field, known: Container[str]) -> list[tuple[str, range]]:
    """Each day that a block names, with the records up to the next."""
    named = [(day.cells[at], at) for at in block if day.cells[at] in known]
    firsts = [next(run) for _, run in groupby(named, key=lambda pair: pair[0])] or [("", 0)]
    edges = pairwise([block.start, *(at for _, at in firsts[1:]), block.stop])
    return [(name, range(*own)) for (name, _), own in zip(firsts, edges, strict=True)]


def _day_between(before: str, after: str, days: dict[str, tuple[int, ...]]) -> str:
    """In the file's own spelling, if just one is skipped."""
    names = {own[0]: name for name, own in days.items() if len(own) == 1}
    numbers = {name: day for day, name in names.items()}
    if before in numbers and numbers.get(after) == numbers[before] + 2:
        return names.get(numbers[before] + 1, "")
    return ""


def with_days_of_blocks(day: Field, table: Table, account: Account) -> Field:
    """Where blank rows part the days, a block has one day, though not each of its rows says so."""
    if all(day.cells) or len(blocks := _blocks(table)) < 3:
        return day
    days = by_name(day.distinct).of
    runs = [_days_of(block, day, days) for block in blocks]
    if 5 * sum(len(own) > 1 for own in runs) > len(blocks):
        return day
    parts = [part for own in runs for part in own]
    names = ["", *(name for name, _ in parts), ""]
    cells = list(day.cells)
    for (own, part), before, after in zip(parts, names, names[2:], strict=False):
        name = own or _day_between(before, after, days)
        if name and (gaps := [at for at in part if not cells[at]]):
            doubt = Message("it has no day, and is taken for {day} by its place", day=name)
            account.doubt("time", doubt, [table.sources[at] for at in gaps])
            for at in gaps:
                cells[at] = name
    return replace(day, cells=cells)
