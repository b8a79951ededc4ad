"""The Data screen: each table with its errors, and edits to it."""

import contextlib
from collections.abc import Iterable
from itertools import count
from typing import Any

from pipeline.app import Routes, pasting, settings
from pipeline.app.rule_words import said_in_full, wish_of
from pipeline.app.waivers import listed_waivers
from pipeline.edit.cells import Typed, cleaned
from pipeline.edit.commands import Command, carry_out, refuse_if_changed
from pipeline.edit.dependants import Dependants, Others
from pipeline.edit.reading import Reading
from pipeline.edit.references import NAMED_IN
from pipeline.edit.renaming import apart_from_the_deleted
from pipeline.edit.sheets import Sheet, shown
from pipeline.edit.workspace import Workspace
from pipeline.errors import DOUBTS, InputError, Refusal
from pipeline.read.grid import column_letter
from pipeline.read.naming import IGNORE
from pipeline.read.rule_rows import NO_NUMBER
from pipeline.read.schema import LISTS, NOTE, TABLES, TIME_COLUMNS
from pipeline.read.values import items, name_key
from pipeline.read.waiver_rows import WAIVABLE, roles_in
from pipeline.record.renaming import Renaming
from pipeline.storage.whole import replace_whole
from pipeline.write.starter import CHOICES
from stages.explain.waiving import WITH_OWN_TIMES
from stages.messages import Message
from stages.problem.catalogue import ALL_RULES

UNREAD = Message("Urnik keeps this column, and does not read it.")
ABOUT_A_NOTE = Message("A note on this row. For one that Urnik has learned, the evidence.")
BUILT_IN_WAIVERS = [
    ("room_fits", str(Message("a meeting may use a room that does not fit"))),
    ("availability", str(Message("a meeting may fall when somebody is unavailable"))),
]
# The title and the help of each column, in place of the file's terms.
WAIVER_COLUMNS = {
    "rule": (
        Message("what is allowed"),
        Message(
            "The rule that is waived: one from Rules, a room that does not fit (type room_fits),"
            " or a time at which somebody is unavailable (type availability)."
        ),
    ),
    "id": (
        Message("for whom"),
        Message("The meeting. For a rule on people's days, the lecturer or group."),
    ),
    "other": (
        Message("room or person"),
        Message(
            "The room that the meeting may use though it does not fit, or the lecturer, group or"
            " room whose unavailable times it may use. Otherwise empty."
        ),
    ),
    "value": (
        Message("own limit"),
        Message(
            "For a rule on people's days, the number that holds for them instead, on every day."
            " Empty frees them from the rule."
        ),
    ),
    "reason": (Message("reason"), Message("Why it is allowed. This is never published.")),
    "role": (
        Message("role, if unclear"),
        Message(
            "Mostly empty. If a lecturer, a group or a room have the same id, which of them is"
            " meant: lecturer, group or room."
        ),
    ),
}
# For columns of free words, where the words that are in use stand.
WORDS_FROM = {
    "location": [("rooms", "location")],
    "features": [("rooms", "features")],
    "programme": [("groups", "programme")],
    "course": [("meetings", "course")],
    "type": [("meetings", "type")],
    "tags": [("meetings", "tags")],
    "tag": [("meetings", "tags"), ("meetings", "type"), ("meetings", "course")],
}
DESCRIBED_BY = {
    "lecturers": "name",
    "meetings": "course",
    "groups": "programme",
    "rooms": "location",
    "students": "name",
}


def _words_in(reading: Reading, places: Iterable[tuple[str, str]]) -> list[str]:
    found: dict[str, None] = {}
    for table, column in places:
        with contextlib.suppress(InputError):  # that table says so itself
            sheet = reading.sheets[table]
            for cell in dict.fromkeys(sheet.value(number, column) for number in sheet.rows):
                found |= dict.fromkeys(items(cell))
    return list(found)


def ids_of(reading: Reading, table: str) -> list[tuple[str, str]]:
    """Each id with a word about it. Lecturers and groups may have no table of their own."""
    with contextlib.suppress(InputError):
        sheet = reading.sheets[table]
        described = (
            (sheet.value(number, "id"), sheet.value(number, DESCRIBED_BY[table]))
            for number in sheet.rows
        )
        if found := [(id, about) for id, about in described if id]:
            return found
    return [(id, "") for id in _words_in(reading, [("meetings", table)])]


def _table_named_by(column: str) -> str:
    return next((table for table, columns in NAMED_IN.items() if column in columns), "")


def words_for(reading: Reading, column: str) -> list[tuple[str, str]]:
    if column == "rule":
        return [(name, wish_of(rule)) for name, rule in ALL_RULES.items()]
    if column == "day":
        return [(day, "") for day in reading.sheets.config.calendar.days]
    if column == "role":
        return [(role, "") for role in WITH_OWN_TIMES]
    words = [*CHOICES.get(column, ()), *_words_in(reading, WORDS_FROM.get(column, ()))]
    return [(word, "") for word in dict.fromkeys(words)]


def _column(reading: Reading, sheet: Sheet, key: str, header: str, meaning: str) -> dict[str, Any]:
    named = _table_named_by(meaning)
    column: dict[str, Any] = {
        "key": key,
        "header": header,
        "meaning": meaning,
        "help": sheet.schema.columns.get(meaning, ABOUT_A_NOTE if meaning == NOTE else UNREAD),
        "required": meaning in sheet.schema.required,
        "isList": meaning in LISTS.get(sheet.table, ()),
        "isTime": meaning in TIME_COLUMNS and key == meaning,
        "choices": ids_of(reading, named) if named else words_for(reading, meaning),
    }
    if sheet.table == "waivers" and meaning in WAIVER_COLUMNS:
        title, column["help"] = WAIVER_COLUMNS[meaning]
        if header.lower() == meaning:  # the faculty's own header stays
            column["title"] = title
    if sheet.table == "waivers" and meaning == "rule":
        column["choices"] = [*BUILT_IN_WAIVERS, *words_for(reading, meaning)]
    if sheet.table == "waivers" and meaning in ("id", "other"):
        column["rolesByRule"] = {rule: roles_in(rule, meaning) for rule in WAIVABLE}
    return column


def _sentences(reading: Reading) -> dict[str, Message]:
    """By the number of its row, what each rule says."""
    if not reading.sound_project:
        return {}
    problem = reading.project.problem
    return {str(row.place.rows[0]): said_in_full(problem, row) for row in problem.rule_rows}


def _about_waivers(workspace: Workspace) -> dict[str, Any]:
    reading = workspace.reading()
    waivers = listed_waivers(workspace) if reading.sound_project else []
    return {
        "sentences": {str(each["row"]): each["text"] for each in waivers},
        "needed": {str(each["row"]): each["isNeeded"] for each in waivers},
        "ids": {role: ids_of(reading, f"{role}s") for role in ("meeting", *WITH_OWN_TIMES)},
    }


def _used(sheet: Sheet) -> list[int]:
    """The indices of the columns that have a header or a cell."""
    filled = {at for cells in sheet.rows.values() for at, cell in enumerate(cells) if shown(cell)}
    return [at for at, name in enumerate(sheet.names) if name or at in filled]


def show(workspace: Workspace, table: str) -> dict[str, Any]:
    reading = workspace.reading()
    sheet, used = reading.sheets[table], _used(reading.sheets[table])
    columns = []
    for at in used:
        header = sheet.names[at] or f"column {column_letter(at)}"
        columns.append(
            _column(reading, sheet, sheet.key_of(at), header, sheet.meanings.get(at, ""))
        )
    absent = (name for name in sheet.schema.columns if name not in sheet.columns)
    columns += [_column(reading, sheet, name, name, name) for name in absent]
    return {
        "table": table,
        "stamp": sheet.stamp,
        "file": sheet.grid.place,
        "columns": columns,
        "rows": [[number, [sheet.cell(number, at) for at in used]] for number in sheet.rows],
        "next": sheet.next_row,
        "sentences": _sentences(reading) if table == "rules" else {},
        "meanings": list(sheet.schema.columns),
    } | (_about_waivers(workspace) if table == "waivers" else {})


def _keeping_numbers(rules: Sheet, typed: Typed) -> Typed:
    """A rule whose number is cleared has an error, and does not go on with the number 1."""
    marked = dict(typed)
    for (number, key), text in typed.items():
        if key == "value" and not text and rules.value(number, key):
            name = rules.value(number, "rule")
            rule = ALL_RULES.get(name_key(name))
            if rule and rule.takes("value") and typed.get((number, "rule"), name) == name:
                marked[number, key] = NO_NUMBER
    return marked


def edit(
    workspace: Workspace,
    table: str,
    stamp: str,
    label: str,
    cells: list[tuple[int, str, str]],
    others: Others = "keep",
) -> dict[str, Any]:
    """`stamp` is that of the table as the page saw it.

    `others` is about the rows that name an id which goes, or a group which grows. If they are to
    be asked about, and there are any, the answer is only a question.
    """
    sheets = workspace.reading(afresh=True).sheets
    typed: Typed = {(number, key): cleaned(text) for number, key, text in cells}
    if table == "rules":
        typed = _keeping_numbers(sheets[table], typed)
    if not sheets[table].by_index(typed):  # a page that has lost the answer sends its edit again
        return show(workspace, table)
    refuse_if_changed(workspace, {table: stamp})
    dependants = Dependants(sheets, table, typed)
    if others == "ask" and (question := dependants.question()):
        return {"question": question._asdict()}
    renaming = None
    if new_ids := dependants.new_ids:
        renaming = apart_from_the_deleted(workspace, Renaming(table.removesuffix("s"), new_ids))
    said, all_cells = Message("{label}", label=label), dependants.cells(others)
    carry_out(workspace, Command(said, {table: stamp}, all_cells, renaming=renaming))
    return show(workspace, table)


def explain_column(workspace: Workspace, table: str, header: str, meaning: str) -> None:
    """Say what a column with the faculty's own header means."""
    if table not in TABLES or meaning not in (*TABLES[table].columns, IGNORE):
        raise Refusal(Message("There is no such column."))
    label = Message("saying what the column “{header}” holds", header=header)
    settings.write(workspace, label, {("read", "columns", table, header): meaning})


def agree(workspace: Workspace, doubt: str) -> None:
    """Take all guesses of one kind for right."""
    if doubt not in DOUBTS:
        raise Refusal(Message("There is no such kind of doubt."))
    accepted = workspace.reading().sheets.config.naming.accept
    label = Message("agreeing with some doubts")
    settings.write(workspace, label, {("read", "accept"): sorted({*accepted, doubt})})


def clean_copy(workspace: Workspace) -> dict[str, Any]:
    """Go on in a plain workbook. The user's own stays as it is."""
    folder = workspace.folder
    content = workspace.reading(afresh=True).sheets.clean_workbook()
    names = (f"tables (clean copy{f' {number}' if number > 1 else ''}).xlsx" for number in count(1))
    path = next(path for path in map(folder.place, names) if not path.exists())
    path.parent.mkdir(exist_ok=True)
    replace_whole(path, content)
    label = Message("going on in a clean copy")
    settings.write(workspace, label, {("data",): path.relative_to(folder.root).as_posix()})
    told = Message(
        "The tables are now in {file}. The earlier ones are left as they were.", file=path.name
    )
    return {"message": told}


ROUTES: Routes = {
    "table": show,
    "table/edit": edit,
    "table/paste": pasting.plan,
    "table/column": explain_column,
    "table/agree": agree,
    "table/clean-copy": clean_copy,
}
