"""A timetable from a CSV file, a workbook, an ITC .sol file or a frame."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from pipeline.errors import Faults, InputError, Unreadable, bad_value
from pipeline.read import limits
from pipeline.read.cells import from_text
from pipeline.read.chosen import ChosenCells, sections_grid
from pipeline.read.faculty import read_hours
from pipeline.read.frames import grid_of
from pipeline.read.grid import Grid, Suspect
from pipeline.read.header import Headers
from pipeline.read.ids import Ids
from pipeline.read.itc import read_solution
from pipeline.read.project import Project
from pipeline.read.schema import SECTIONS, TIMETABLE
from pipeline.read.source import timetable_grid
from pipeline.read.strays import without_strays
from pipeline.read.table import Row, read_table
from pipeline.read.times import Times
from pipeline.read.values import id_key, items, loose_key, minutes, name_key, unpadded
from pipeline.record.ledger import Ledger
from pipeline.record.lessons import lessons_of
from pipeline.storage.together import take_back_unfinished
from stages.messages import Message, Place
from stages.problem import Choices
from stages.timetable import NO_CHOICES, Block, Timetable
from stages.week import Calendar

_DESCRIBING = {"course", "lecturers", "groups"}
_DATE = re.compile(
    r"\d{1,4}([./-]) ?\d{1,2}\1 ?\d{2,4}( 0?0:00(:00)?)?|\d\d?[-.][a-z]{3}\.?|[a-z]{3}[-.]\d\d",
    re.I,
)
_MONTH = re.compile(r"^\d[^a-z]*$|jan|feb|mar|apr|ma[yj]|jun|jul|a[uv]g|sep|o[ck]t|nov|dec", re.I)


def _as_number(text: str) -> float | None:
    is_a_number = re.fullmatch(r"\d+([.,]\d+)?(e\+?\d{1,2})?", text, re.I | re.A)
    return float(text.replace(",", ".")) if is_a_number else None


def _resolve(ids: Ids, numbers: dict[float | None, list[str]], cell: str) -> str:
    """The id in a cell that may have been through a spreadsheet, which turns 007 into 7 and 1-14
    into a date.
    """
    text = from_text(cell)
    if id_key(text) not in ids.known:
        if id_key(cell) in ids.known:
            return ids.one(cell)
        if (number := _as_number(text)) is not None:
            ids.alike[loose_key(text)] = numbers.get(number, [])
        elif _DATE.fullmatch(text) and _MONTH.search(text):
            raise bad_value(
                "{value} looks like a {role}'s id that a spreadsheet has turned into a date",
                text,
                role=ids.noun,
            )
    return ids.one_or_none(text) if ids.role == "room" else ids.one(text)


def _resolver(ids: Ids) -> Callable[[str], str]:
    numbers = defaultdict(list)
    for id in ids.known.values():
        numbers[_as_number(id)].append(id)
    return partial(_resolve, ids, numbers)


def _nearest_slots(calendar: Calendar, begins: int, ends: int) -> tuple[int, int] | None:
    """The start and length that these minutes come to now that the bells have changed."""
    slots = range(calendar.slots_per_day)
    start = min(slots, key=lambda slot: abs(calendar.minute(slot) - begins))
    opens, lengths = calendar.minute(start), range(1, calendar.slots_per_day - start + 1)
    closes = opens + ends - begins
    length = min(lengths, key=lambda n: abs(calendar.end_minute(start + n) - closes))
    is_near = abs(opens - begins) < calendar.end_minute(start + 1) - opens
    return (start, length) if is_near else None


class _Rows:
    """Reads a timetable's rows as blocks, and as the lessons that they describe."""

    def __init__(
        self, path: Path | None, project: Project, outdated: bool, forgiving: bool
    ) -> None:
        """A frame has no `path`."""
        self.path, self.place = path, Place(str(path or TIMETABLE.name))
        self.problem, self.naming = project.problem, project.naming
        self.outdated, self.forgiving = outdated, forgiving
        self.faults, self.times = Faults(), Times(project.problem.calendar)
        self.faults.accepted = project.naming.accept
        self.meetings = Ids("meeting", self.problem.meeting, outdated)
        self.rooms = Ids("room", self.problem.room, outdated)
        self.meeting_id, self.room_id = _resolver(self.meetings), _resolver(self.rooms)
        self.blocks: list[Block] = []
        self.names: dict[Block, str] = {}
        self.said: list[dict[str, Any]] = []  # what each block's row says that it cannot hold
        self.informing: dict[str, int] = {}  # where the columns are that were written for people
        self.shifted: list[int] = []
        self.left_out: list[int] = []
        self.chosen = ChosenCells(self.place, project, self.faults, outdated)

    @cached_property
    def published_hours(self) -> set[tuple[int, int]]:
        if not self.path:
            return set()
        ledger = Ledger(self.path.parent)
        known = filter(None, (ledger.published(self.problem), ledger.prepared(self.problem)))
        return {(lesson.begins, lesson.ends) for each in known for lesson in each.record.lessons}

    @cached_property
    def lecturer_ids(self) -> dict[str, str]:
        by_name = {loose_key(each.name): each.id for each in self.problem.lecturers if each.name}
        return by_name | _by_key(self.problem.lecturer)

    @cached_property
    def group_ids(self) -> dict[str, str]:
        return _by_key(self.problem.group)

    def _by_other_bells(self, row: Row) -> tuple[int, int] | None:
        """The row's minutes, if they are off today's grid and yet no slip of the hand."""
        try:
            begins = minutes(row.cells.get("start", ""))
            ends = minutes(row.cells.get("end", "")) or 1440
        except Unreadable:
            return None
        try:
            self.times.boundary(begins, inside=False)
            self.times.boundary(ends, inside=False, end=True)
        except Unreadable:
            if begins < ends and (self.forgiving or (begins, ends) in self.published_hours):
                return begins, ends
        return None

    def add(self, row: Row) -> None:
        self.meetings.at_cell(row, "meeting")
        self.rooms.at_cell(row, "room")
        meeting = row.read("meeting", self.meeting_id, "", required=True)
        room = row.read("room", self.room_id, "")
        said = self._informing_cells(row)
        if (own := self.problem.meeting.get(meeting)) and own.is_open:
            self.chosen.add(row, own, said.get("lecturers", ()), self._cells(row).get("weeks"))
        if self.forgiving and self.times.find_day(row.cells.get("day", "")) is None:
            self.left_out.append(row.number)
            return
        if self.outdated and (old_hours := self._by_other_bells(row)):
            day = row.read("day", self.times.day, 0, required=True)
            slots = _nearest_slots(self.problem.calendar, *old_hours)
            (self.shifted if slots else self.left_out).append(row.number)
            hours = (day, *slots) if slots else None
            said["begins"], said["ends"] = old_hours
        else:
            hours = read_hours(row, self.times, inside=False)
        if hours:
            self.blocks.append(Block(meeting, *hours, room))
            self.said.append(said)
            if name := row.text("event"):
                self.names[self.blocks[-1]] = name

    def _cells(self, row: Row) -> dict[str, str]:
        return {
            name: from_text(row.typed[at]) if at < len(row.typed) else ""
            for name, at in self.informing.items()
        }

    def _informing_cells(self, row: Row) -> dict[str, Any]:
        """In a row that Urnik wrote, an empty cell means nobody.

        In one added by hand, it says nothing.
        """
        cells = self._cells(row)
        is_ours = bool(cells.get("type")) and cells.keys() >= _DESCRIBING
        if is_ours:
            cells.setdefault("weeks", "")
        else:  # the user's own words for the others need not be the tables'
            cells = {name: cells[name] for name in _DESCRIBING if cells.get(name)}
        said: dict[str, Any] = {
            name: cell
            for name, cell in cells.items()
            if not isinstance(cell, Suspect) and not cell.endswith("…")
        }
        for name, ids in (("lecturers", self.lecturer_ids), ("groups", self.group_ids)):
            if name in said:
                said[name] = _people(said[name], ids)
        return said

    def read(self, grid: Grid, sections: Callable[[], Grid | None]) -> Timetable:
        problem, naming, faults = self.problem, self.naming, self.faults
        if not grid.rows:
            key = "is empty; a timetable has the columns meeting, day, start, end and room"
            raise InputError(Message(key).at(grid.place))
        if self.outdated or problem.has_choices:
            names = map(name_key, Headers(TIMETABLE, naming).find(grid).names)
            self.informing = {
                name: at for at, name in enumerate(names) if name in TIMETABLE.informing
            }
        choices = None
        try:
            rows = read_table(grid, TIMETABLE, faults, naming, {"room": set(problem.room)})
            for row in without_strays(rows, TIMETABLE, naming, lambda _: False):
                self.add(row)
            choices = self.chosen.choices(sections()) if problem.has_choices else None
        except InputError as error:
            faults.take(error)
        if len(self.blocks) > limits.BLOCKS:
            cause = Message("has more than the limit of {n:,} blocks", n=limits.BLOCKS)
            faults.add(grid.place, cause)
        self.meetings.report_guesses(faults)
        self.rooms.report_guesses(faults)
        faults.raise_any()
        return self.solution(choices)

    def solution(self, choices: Choices | None) -> Timetable:
        for numbers, fate in (
            (self.shifted, Message("moved to the nearest slot")),
            (self.left_out, Message("left without a place")),
        ):
            if numbers:
                doubt = Message(
                    "the calendar no longer has these days or times, so each block is {fate}",
                    fate=fate,
                )
                self.faults.doubt("time", self.place.at(*numbers), doubt)
        blocks = Timetable(tuple(self.blocks), choices or NO_CHOICES, lesson_names=self.names)
        lessons = []
        if self.outdated:
            for lesson, said in zip(lessons_of(self.problem, blocks), self.said, strict=True):
                if not lesson.type and said.keys() & {"lecturers", "groups"}:
                    lesson = lesson._replace(type="class")
                lessons.append(lesson._replace(**said))
        return replace(
            blocks, file=self.path, warnings=tuple(self.faults.doubts), listed=tuple(lessons)
        )


def _by_key(ids: Collection[str]) -> dict[str, str]:
    """Also as a spreadsheet leaves them, without the zeros in front."""
    return {unpadded(id): id for id in ids} | {loose_key(id): id for id in ids}


def _people(cell: str, ids: dict[str, str]) -> tuple[str, ...]:
    """`ids` are by the loose key of an id or name."""
    found = []
    for item in items(cell):
        parts = [item] if loose_key(item) in ids else items(item, ",")
        if not all(loose_key(part) in ids for part in parts):
            parts = [item]
        found += [ids.get(loose_key(part), part) for part in parts]
    return tuple(found)


def read_timetable(
    path: Path, project: Project, outdated: bool, forgiving: bool = False, out: Path | None = None
) -> Timetable:
    """An `outdated` timetable may name meetings and rooms that the problem no longer has.

    Where the reader is `forgiving`, it may also name days and times that the calendar no longer
    has. One that has no sections beside it gets those of the folder `out`.
    """
    take_back_unfinished(path.parent)
    reader = _Rows(path, project, outdated, forgiving)
    problem = project.problem
    if path.suffix.lower() in (".sol", ".out"):
        blocks = read_solution(path, problem.calendar, reader.meetings, reader.rooms)
        return Timetable(blocks, file=path)
    grid = timetable_grid(path, problem, project.encoding, Headers(TIMETABLE, project.naming))
    return reader.read(grid, lambda: sections_grid(path, project, out))


def read_frame(frame: Any, project: Project, outdated: bool, sections: Any = None) -> Timetable:
    """`sections` is a frame with the columns of sections.csv."""
    reader, problem = _Rows(None, project, outdated, forgiving=False), project.problem
    own = None if sections is None else grid_of(sections, SECTIONS.name, SECTIONS.most_rows)
    if own is None and any(problem.places.lacking(each, ()) for each in problem.students):
        doubt = Message("this frame holds no sections; give them too, with urnik.from_frame")
        reader.faults.doubt("choice", reader.place, doubt)
    return reader.read(grid_of(frame, TIMETABLE.name, TIMETABLE.most_rows), lambda: own)
