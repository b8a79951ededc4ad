"""Making a project of a workbook that holds Urnik's own tables. It is copied as it is."""

import contextlib
import re
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

from pipeline.errors import Faults, InputError, Refusal, Unreadable
from pipeline.read import limits
from pipeline.read.config import Config, read_config
from pipeline.read.header import Headers
from pipeline.read.listing import Reading, guesses_in
from pipeline.read.listing.questions import Interview, wrong_answer
from pipeline.read.listing.sheets import Sheet
from pipeline.read.naming import Naming
from pipeline.read.project import project_of
from pipeline.read.schema import TABLES
from pipeline.read.source import NEEDED, WORKBOOKS, Book, Tables, find_tables, read_tables
from pipeline.read.times import time_range
from pipeline.read.values import items, whole
from pipeline.read.week_of_tables import days_of, fixed_times, hours_of, weeks_of
from pipeline.read.yaml_tree import changed, text_of
from pipeline.write.files import csv_bytes, for_excel
from pipeline.write.new_config import NewWeek
from stages.messages import Doubt, Message, counted, listed
from stages.week import clock

SHAPE = Message("Urnik's own tables")
SLOT_MINUTES = (60, 30, 45, 90, 15, 50, 120)  # the likeliest first


def _config_beside(path: Path) -> Config | None:
    """That of the project whose tables these are, if they have not left its folder."""
    with contextlib.suppress(InputError):
        config = read_config(path.with_name("config.yaml"), Faults())
        if config.data.resolve() == path.resolve():
            return config
    return None


def csv_name(table: str, sheet: str) -> str:
    """A file has its sheet's name, which the config may go by, if a file can."""
    stem = table if re.search(r'[<>"|]', sheet) else sheet
    return f"{stem}.csv"


class OwnTables:
    def __init__(self, path: Path, sheets: list[Sheet]) -> None:
        self.path, self.sheets = path, {sheet.name: sheet for sheet in sheets}
        self.beside = _config_beside(path) if path.suffix.lower() in WORKBOOKS else None
        self.naming = self.beside.naming if self.beside else Naming()
        names = {name: name for name in self.sheets}
        self.names = find_tables(path, names, self.naming, Faults())  # of the sheets, by table

    @cached_property
    def book(self) -> Book:
        return Book(self.path)

    @cached_property
    def tables(self) -> Tables:
        return read_tables(self.path, self.book, self.naming, Faults())

    def are_there(self) -> bool:
        """An office's own sheet of meetings has no column for their blocks."""
        if not self.names.keys() >= set(NEEDED):
            return False
        with contextlib.suppress(InputError):
            grid = self.book.grid(self.names["meetings"], "meetings")
            headers = Headers(TABLES["meetings"], self.naming)
            return "blocks" in headers.columns(grid, headers.find(grid), Faults(), {})
        return False

    def _ask_for_the_slot(self, interview: Interview) -> int:
        times = fixed_times(self.tables)
        fitting = sorted(SLOT_MINUTES, key=lambda each: len({time % each for time in times}) > 1)
        options = {str(each): counted(each, "minute") for each in fitting}
        question = Message("How long is a slot, in which the meetings' blocks are counted?")
        return whole(interview.ask("slot", question, options, example="55"), 240, 5)

    def _ask_for_the_hours(self, interview: Interview, slot: int) -> tuple[int, int]:
        hours = "-".join(map(clock, hours_of(self.tables, slot)))
        question = Message("From when until when do you teach?")
        options = {hours: Message("{hours}", hours=hours)}
        return time_range(interview.ask("hours", question, options, example="07:30-20:00"))

    def _ask_for_the_week(self, interview: Interview) -> NewWeek:
        days = days_of(self.tables)
        options = {";".join(days): listed(days)}
        question = Message("On which days do you teach?")
        answer = interview.ask("days", question, options, example="Mon;Tue;Wed;Thu;Fri;Sat")
        named = tuple(items(answer, ";,"))
        try:
            slot = self._ask_for_the_slot(interview)
            start, until = self._ask_for_the_hours(interview, slot)
        except Unreadable as error:
            raise wrong_answer(list(interview.questions)[-1], error.cause) from None
        return NewWeek(named, start, until, slot, weeks=weeks_of(self.tables))

    def _settings(self, interview: Interview) -> tuple[str, list[Message]]:
        """The config's text, and what to say about it."""
        if self.beside:
            path = self.path.with_name("config.yaml")
            text = text_of(limits.read_bytes(path), path)
            return text, [Message("The settings are those of the config.yaml beside it.")]
        try:
            week = self._ask_for_the_week(interview)
        except Refusal as error:
            raise InputError(error.message) from None
        lacking = Message(
            "A workbook holds no settings. The limits and weights are the usual ones, and there is"
            " no term. Check them in the new project."
        )
        return week.config(), [lacking, week.days_in_words(), *week.consequences()]

    def _contents(self) -> Message:
        rows = {table: len(self.tables.get(table) or ()) for table in TABLES}
        sizes = (Message("{table} ({n:,})", table=table, n=n) for table, n in rows.items() if n)
        tables = listed(sizes, len(TABLES)) or Message("none yet")
        return Message("All its sheets are taken. Those with rows are {tables}.", tables=tables)

    def read(self, answers: Mapping[str, str]) -> Reading:
        """Tables with errors make a project too, since that is where they can be mended."""
        interview, faults = Interview(answers, {}, {}), Faults()
        text, notes = self._settings(interview)
        text = changed(text, {("data",): self.path.name})
        path, problem = self.path.with_name("config.yaml"), None
        try:
            config = read_config(path, faults, text.encode())
        except InputError as error:
            faults.take(error)
        faults.raise_any()
        with contextlib.suppress(InputError):
            problem = project_of(path, config, self.book, faults).problem
        errors = (Message("to be mended: {fault}", fault=fault) for fault in faults.found)
        return Reading(
            problem,
            questions=tuple(interview.questions.values()),
            shape=SHAPE,
            notes=(self._contents(), *notes),
            warnings=(
                *(Doubt("table", (), error) for error in errors),
                *(Doubt(kind, (), guess) for kind, guess in guesses_in(interview)),
                *faults.doubts,
            ),
            settings=text,
        )

    def _as_csv(self) -> dict[str, bytes]:
        files = {}
        for table, name in self.names.items():
            header, *rows = [line.cells for line in self.sheets[name].lines] or [[]]
            files[csv_name(table, name)] = for_excel(csv_bytes(header, rows))
        return files

    def files(self, settings: str, as_csv: bool) -> dict[str, bytes]:
        """With the earlier timetable and the translations that the config beside it needs."""
        data = "." if as_csv else f"tables{self.path.suffix.lower()}"
        files = self._as_csv() if as_csv else {data: limits.read_bytes(self.path)}
        like = self.beside.like if self.beside else None
        for path in filter(None, [like, *self.path.parent.glob("*.po")] if self.beside else []):
            files[path.name] = limits.read_bytes(path)
        text = changed(settings, {("data",): data, ("like",): like.name if like else None})
        return files | {"config.yaml": text.encode()}
