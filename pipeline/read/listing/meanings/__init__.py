"""What each field is. The user's word comes first; then the contents, for times; then the header;
and last a guess, which is an open question.
"""

from pipeline.read.listing.days import possible_days
from pipeline.read.listing.grids.records import CELL
from pipeline.read.listing.labels import IGNORE, LABELS
from pipeline.read.listing.legends import with_legend
from pipeline.read.listing.meanings.cohorts import by_groups
from pipeline.read.listing.meanings.headers import by_headers
from pipeline.read.listing.meanings.looks import by_looks
from pipeline.read.listing.meanings.mixed import cut_mixed_fields
from pipeline.read.listing.meanings.places import by_marks, by_place
from pipeline.read.listing.meanings.settled import Settled
from pipeline.read.listing.meanings.told import as_told, by_contents
from pipeline.read.listing.questions import COLUMN, Interview, not_one_of, wrong_answer
from pipeline.read.listing.sheets import Sheet
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import WHEN, Meanings, hints, mostly
from pipeline.read.listing.years import add_years
from pipeline.read.values import name_key
from stages.messages import Message, quoted

STEPS = (by_contents, by_marks, by_headers, by_place, by_looks)


def _says_nothing(field: Field) -> bool:
    is_constant = len(field.distinct) < 2 or mostly(field, possible_days)
    return not field.distinct or (field.origin == "title" and is_constant)


def _ask(settled: Settled) -> Meanings:
    answers = {}
    for field in settled.table.fields:
        key = COLUMN + field.name
        if _says_nothing(field) and field not in settled.found and not settled.interview.told(key):
            continue
        order = [settled.found.get(field, IGNORE), *settled.guessed.get(field, ()), *LABELS]
        example = quoted(field.distinct[0]) if field.distinct else Message("nothing")
        asked = Message("What is {name}, like {cell}?", name=quoted(field.name), cell=example)
        options = {meaning: LABELS[meaning] for meaning in order}
        answers[field] = settled.interview.ask(key, asked, options, field not in settled.guessed)
    return answers


def _check_told(table: Table, interview: Interview) -> None:
    names = [each.name for each in table.fields]
    known = {name_key(COLUMN + name) for name in names}
    for key in interview.typed:
        if key.startswith(COLUMN) and name_key(key) not in known:
            raise wrong_answer(key, not_one_of(key.removeprefix(COLUMN), names))


def meanings_of(table: Table, sheets: list[Sheet], interview: Interview) -> Meanings:
    """Also cuts the table's cells into their parts. Fields that say nothing are left out."""
    add_years(table)
    cut_mixed_fields(table, interview)
    settled = as_told(table, interview)
    for step in (*STEPS, by_groups):
        step(settled)
    with_legend(sheets, table, settled.found)
    _check_told(table, interview)
    return _ask(settled)


def meanings_at_a_glance(table: Table, interview: Interview) -> Meanings:
    """Without cutting any cell, which takes long."""
    settled = as_told(table, interview)
    if cells := table.named(CELL):
        settled.found[cells] = "course"
    for step in STEPS:
        step(settled)
    return settled.found


def tells_no_times(meanings: Meanings) -> bool:
    """Whether it is a list of what to teach."""
    headers = {word for field in meanings for word in hints(field)}
    return WHEN.isdisjoint(meanings.values()) and headers.isdisjoint({"day", "start"})
