"""A table's records as rows that each stand for themselves, with a text for each meaning."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pipeline.read.grid import Struck, Suspect
from pipeline.read.listing.account import Account
from pipeline.read.listing.carrying import carried_fields, with_days_of_blocks
from pipeline.read.listing.clock import read_schedule
from pipeline.read.listing.grids.titles import what_varies
from pipeline.read.listing.labels import IGNORE
from pipeline.read.listing.persons import is_code
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.sheets import Source
from pipeline.read.listing.table import Field, Table, is_blank
from pipeline.read.listing.temporal import TIMES, WHEN, Meanings, hints, mostly
from pipeline.read.listing.words import CANCELLED, SURNAMES, TYPES, has_word, is_only
from stages.messages import Message, listed

ALL_TERMS = "all"
OWN_TIME = "own_time"  # a grid's cell may give other times than its labels do
WHO = ("lecturers", "groups")
NEEDED = {"course", "weeks", "hours", "term", "status", OWN_TIME, *WHEN}  # to say what is held when


class Row(NamedTuple):
    cells: dict[str, str]  # by meaning; only those that are not empty
    sources: tuple[Source, ...]

    def has(self, *meanings: str) -> bool:
        return not all(map(is_blank, map(self.cells.get, meanings)))


def _text(meaning: str, cells: tuple[str, ...]) -> str:
    filled = dict.fromkeys(cell for cell in cells if not is_blank(cell))
    if meaning == "subgroup":  # what a cell says of itself comes last, and counts
        return next(reversed(filled), "")
    if meaning == "weeks":  # odd or even comes last, so that it narrows the numbers
        return ";".join(sorted(filled, key=lambda cell: not re.search(r"\d", cell)))
    return (";" if meaning in (*WHO, "room") else " ").join(filled)


def _whole_names(halves: tuple[str, ...]) -> str:
    """First names and surnames, each with a line for each person."""
    lines = [half.split("\n") for half in halves]
    people = zip(*lines, strict=True) if len(set(map(len, lines))) == 1 else [halves]
    return ";".join(_text("", own) for own in people)


def _without_common_words(field: Field) -> Field:
    short = what_varies(field.distinct) if field.origin == "title" else {}
    return replace(field, cells=[short.get(cell, cell) for cell in field.cells]) if short else field


def _by_meaning(meanings: Meanings) -> dict[str, list[Field]]:
    fields = defaultdict(list)
    for field, meaning in meanings.items():
        is_own_time = meaning == "time" and field.origin == "part"
        fields[OWN_TIME if is_own_time else meaning].append(field)
    fields.pop(IGNORE, None)
    return fields


def _are_halves_of_names(fields: list[Field]) -> bool:
    def is_one_word(field: Field) -> bool:
        return not mostly(field, lambda cell: " " in cell or is_code(cell))

    are_headed_so = any("name_part" in hints(each) for each in fields)
    are_shown_so = all(each.shown and is_one_word(each) for each in fields)
    return len(fields) == 2 and (are_headed_so or are_shown_so)


def _texts(meaning: str, fields: list[Field]) -> list[str]:
    """What the fields of one meaning say together, for each record."""
    if meaning in (*WHO, "room"):
        fields = list(map(_without_common_words, fields))
    if len(fields) == 1:
        return fields[0].cells
    together = zip(*(each.cells for each in fields), strict=True)
    if meaning == "lecturers" and _are_halves_of_names(fields):
        is_surname_first = has_word(fields[0].header, SURNAMES)
        return [_whole_names(own[::-1] if is_surname_first else own) for own in together]
    return [_text(meaning, own) for own in together]


def _without_suspects(field: Field, table: Table, account: Account) -> Field:
    """A class can do without such a cell."""
    suspects = {at: cell for at, cell in enumerate(field.cells) if isinstance(cell, Suspect)}
    for at, cell in suspects.items():
        doubt = Message("its class is read without it, since {cause}", cause=cell.message)
        account.doubt("note_row", doubt, table.places_of(field, at) or [table.sources[at]])
    cells = ["" if at in suspects else cell for at, cell in enumerate(field.cells)]
    return replace(field, cells=cells) if suspects else field


def _records(table: Table, fields: dict[str, list[Field]], account: Account) -> Iterator[Row]:
    for meaning in [each for each in fields if each not in NEEDED]:
        fields[meaning] = [_without_suspects(each, table, account) for each in fields[meaning]]
    columns = {meaning: _texts(meaning, own) for meaning, own in fields.items()}
    unreadable = _unreadable(fields)
    for index, source in enumerate(table.sources):
        if index in unreadable:
            account.leave_out(unreadable[index], source)
        else:
            filled = {key: cells[index] for key, cells in columns.items() if cells[index]}
            yield Row(filled, (source,))


def _unreadable(fields: dict[str, list[Field]]) -> dict[int, Message]:
    """The records that are left out for what the sheet shows of a cell, and why."""
    found: dict[int, Message] = {}
    for meaning, own in fields.items():
        for index, cell in (pair for field in own for pair in enumerate(field.cells)):
            if isinstance(cell, Suspect):
                found[index] = cell.message
            elif not cell and meaning == "course" and isinstance(cell, Struck):
                found[index] = Message("it is struck out")
    return found


def _goes_on(row: Row, above: Row, headers: set[Source]) -> bool:
    """Whether it only adds people to the row above, with no blank row between them."""
    source, last = row.sources[0], above.sources[-1]
    is_next = source.row <= last.row + 1 or source._replace(row=source.row - 1) in headers
    return is_next and row.cells.keys() <= set(WHO) and row.has(*WHO)


def _under_its_course(cells: dict[str, str], above: Row) -> None:
    """Where the course is written once, a row has the rest from the row above as well."""
    if is_only(cells.get("course", ""), TYPES):
        cells["type"] = cells.pop("course")
    if "course" not in cells:
        is_same_class = cells.keys().isdisjoint(WHO)
        for key in above.cells.keys() & ({"type", *WHO, "size"} if is_same_class else {"type"}):
            cells.setdefault(key, above.cells[key])


def _carry_down(rows: Iterator[Row], carried: list[str], table: Table) -> list[Row]:
    found: list[Row] = []
    above: dict[str, str] = {}
    headers = {each._replace(column=None) for each in table.labels}
    for row in rows:
        cells = row.cells
        if found and _goes_on(row, found[-1], headers):
            last = found[-1]
            last.cells.update({who: f"{last.cells.get(who, '')};{cells[who]}" for who in cells})
            found[-1] = Row(last.cells, last.sources + row.sources)
            continue
        if "course" in carried and above:
            _under_its_course(cells, found[-1])
        above |= {meaning: cells[meaning] for meaning in carried if meaning in cells}
        if cells:
            cells.update(above)
        found.append(row)
    return found


def _with_last_period(row: Row) -> Row:
    """Beside the number of a class's first period, its length is a number of periods."""
    first, count = row.cells.get("period", ""), row.cells.get("hours", "")
    if not (re.fullmatch(r"\d\d?", first) and re.fullmatch(r"[1-9]", count)):
        return row
    return Row(row.cells | {"period": f"{first}-{int(first) + int(count) - 1}"}, row.sources)


def _in_parallel(row: Row) -> list[Row]:
    """A row may hold several classes, with a line for each in some of its cells."""
    lines = {key: text.strip().split("\n") for key, text in row.cells.items() if "\n" in text}
    times = next((lines[key] for key in ("time", "start", "period") if key in lines), [])
    count = len(times)
    if count < 2 or not all(read_schedule(line).spans for line in times):
        return [row]
    has_own_days = all(read_schedule(line).entries[0].words for line in times)
    if not has_own_days and count not in map(
        len, (lines.get(key, ()) for key in ("day", "date", "end"))
    ):
        return [row]
    cut = {
        key: own for key, own in lines.items() if len(own) == count and key not in (*WHO, "course")
    }
    return [
        Row(row.cells | {key: own[at].strip() for key, own in cut.items()}, row.sources)
        for at in range(count)
    ]


def _with_several_courses(row: Row) -> list[Row]:
    """Classes at one time, with a line for each in the course's cell and in those beside it."""
    lines = {key: text.strip().split("\n") for key, text in row.cells.items()}
    count = len(lines.get("course", ()))
    cut = {key: own for key, own in lines.items() if len(own) == count and key not in TIMES}
    if count < 2 or len(cut.keys() & {"type", "lecturers", "room"}) < 2:
        return [row]
    return [
        Row(row.cells | {key: own[at].strip() for key, own in cut.items()}, row.sources)
        for at in range(count)
    ]


def _of_one_term(rows: list[Row], interview: Interview, account: Account) -> list[Row]:
    terms = list(dict.fromkeys(row.cells["term"] for row in rows if row.has("term")))
    if len(terms) < 2:
        return rows
    options = {term: Message("only {term}", term=term) for term in terms}
    # Semesters 1, 3 and 5 are years of study, which run at the same time.
    numbers = [read_schedule(term).spans for term in terms if len(term) < 12]
    are_years = len(numbers) == len(terms) and all(own and own[0].start.is_bare for own in numbers)
    are_years = are_years and not re.search(r"\d{3}", " ".join(terms))
    together = {ALL_TERMS: Message("all of them, since they run at the same time")}
    sure = are_years and len({own[0].start.hour % 2 for own in numbers}) == 1
    options = together | options if are_years else options | together
    question = Message("The file holds the terms {all}. Which term is wanted?", all=listed(terms))
    wanted = interview.ask("term", question, options, sure)
    if wanted == ALL_TERMS:
        return rows
    for row in rows:
        if row.cells.get("term", wanted) != wanted:
            account.leave_out(Message("it is of another term"), *row.sources)
    return [row for row in rows if row.cells.get("term", wanted) == wanted]


def rows_of(table: Table, meanings: Meanings, interview: Interview, account: Account) -> list[Row]:
    carried = carried_fields(table, meanings, interview)
    if carried:
        names = listed(field.name for field in carried)
        note = Message("What is written once in {fields} holds for the rows below.", fields=names)
        account.notes.append(note)
    fields = _by_meaning(meanings)
    days = fields.get("day", [])
    if len(days) == 1 and days[0].origin == "column" and days[0] not in carried:
        fields["day"] = [with_days_of_blocks(days[0], table, account)]
    records = _records(table, fields, account)
    rows = _carry_down(records, [meanings[each] for each in carried], table)
    rows = [row for row in rows if table.struck_rows.isdisjoint(row.sources)]
    held: list[Row] = []
    for row in _of_one_term(rows, interview, account):
        status = row.cells.get("status", "")
        if has_word(status, CANCELLED) or is_only(row.cells.get("room", ""), CANCELLED):
            account.leave_out(Message("it is cancelled"), *row.sources)
        else:
            held += (
                each
                for own in _in_parallel(_with_last_period(row))
                for each in _with_several_courses(own)
            )
    return held
