"""The config's `like`: an earlier timetable, to which the new one should stay close."""

import contextlib
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pipeline.errors import Faults, InputError, Unreadable
from pipeline.read import limits
from pipeline.read.config import Config
from pipeline.read.delimited import without_guards
from pipeline.read.header import Headers
from pipeline.read.naming import to_settle
from pipeline.read.schema import SECTIONS, TIMETABLE
from pipeline.read.source import timetable_grid
from pipeline.read.strays import without_strays
from pipeline.read.student_ids import StudentIds
from pipeline.read.table import Row, read_table
from pipeline.read.times import Times
from pipeline.read.values import items, loose_key, minutes, unpadded
from pipeline.storage.students import SECTIONS_FILE, office_folder, sections_of
from stages.messages import Message, Named, Place
from stages.problem import Choices, Meeting, Problem
from stages.timetable import Block, Timetable

# Here the columns that describe a block are read too.
_DESCRIBED = TIMETABLE._replace(columns=TIMETABLE.columns | dict.fromkeys(TIMETABLE.informing, ""))
_MEND = Message("mend the file")


class _Earlier(NamedTuple):
    """A block of the earlier timetable. What today's calendar lacks is None."""

    day: int | None
    start: int | None
    end: int | None
    room: str
    meeting: str
    lecturers: frozenset[str]  # loose keys
    weeks: int | None
    row: int
    has_unreadable_weeks: bool


def _likeness(course: str, type: str, groups: list[str] | tuple[str, ...]) -> object:
    return loose_key(course), loose_key(type or "lecture"), frozenset(map(loose_key, groups))


def _has_unreadable_weeks(row: Row, times: Times) -> bool:
    """Weeks that a longer cycle has are no fault: the term has fewer now."""
    try:
        Times(replace(times.calendar, weeks=limits.WEEKS)).weeks(row.text("weeks"))
    except Unreadable:
        return True
    return False


def _earlier(row: Row, times: Times) -> _Earlier:
    begins, ends = (row.read(column, minutes, 0, required=True) for column in ("start", "end"))
    day = start = end = weeks = None
    with contextlib.suppress(Unreadable):
        day = times.day(row.text("day", required=True))
        start = times.boundary(begins)
        end = times.boundary(ends or 1440, end=True)
    with contextlib.suppress(Unreadable):
        weeks = times.weeks(row.text("weeks"))
    lecturers = frozenset(map(loose_key, items(row.text("lecturers"))))
    room, meeting = row.text("room"), row.text("meeting")
    is_unreadable = weeks is None and _has_unreadable_weeks(row, times)
    return _Earlier(day, start, end, room, meeting, lecturers, weeks, row.number, is_unreadable)


def _blocks(meeting: Meeting, earlier: list[_Earlier], rooms: dict[str, str]) -> list[Block]:
    """Those that the meeting could have again. `rooms` has the id for each spelling."""
    lengths, blocks = list(meeting.blocks), []
    for day, start, end, room, *_ in earlier:
        if day is not None and start is not None and end is not None and end - start in lengths:
            lengths.remove(end - start)
            kept = rooms.get(room) or rooms.get(loose_key(room), "")
            blocks.append(Block(meeting.id, day, start, end - start, kept))
    return blocks


def _rows(path: Path, problem: Problem, config: Config, faults: Faults) -> list[Row]:
    grid = timetable_grid(path, problem, config.encoding, Headers(TIMETABLE, config.naming))
    if not grid.rows:
        cause = Message("is empty, but '{like}' needs a timetable", like=Named("setting", "like"))
        raise InputError(cause.at(grid.place))
    rows = read_table(without_guards(grid), _DESCRIBED, faults, config.naming)
    return without_strays(rows, _DESCRIBED, config.naming, lambda _: False)


def _is_same_id(id: str, earlier: str) -> bool:
    return loose_key(earlier) in (loose_key(id), unpadded(id))


def _is_same_section(id: str, earlier: str) -> bool:
    return earlier.endswith("/" + id.rpartition("/")[2])


def _inherited(alike: dict[str, list[_Earlier]]) -> dict[str, list[_Earlier]]:
    """Of the earlier blocks that are like each meeting, those that were its own.

    An earlier meeting has one heir, so a new section takes nothing from those that were there.
    """
    own: dict[str, list[_Earlier]] = {}
    taken: set[str] = set()
    for is_heir in (_is_same_id, _is_same_section, lambda *_: True):
        for id, earlier in alike.items():
            free = (each.meeting for each in earlier if loose_key(each.meeting) not in taken)
            if id not in own and (old := next((each for each in free if is_heir(id, each)), None)):
                own[id] = [each for each in earlier if loose_key(each.meeting) == loose_key(old)]
                taken.add(loose_key(old))
    for id in own:  # several may have become one
        own[id] += [each for each in alike[id] if loose_key(each.meeting) not in taken]
    return own


def sections_beside(path: Path) -> Path | None:
    files = path.with_name(sections_of(path.name)), office_folder(path.parent) / SECTIONS_FILE
    return next(filter(Path.is_file, files), None)


def _sections(
    path: Path, problem: Problem, config: Config, ids: dict[str, str]
) -> dict[str, tuple[str, ...]]:
    """From the file beside the timetable. `ids` has today's id for each earlier meeting.

    Students come and go from term to term, so a row that fits nobody is no cause for doubt.
    """
    if not problem.students or not (file := sections_beside(path)):
        return {}
    students = {student.id: student for student in problem.students}
    known, sections = StudentIds(students), defaultdict(list)
    grid = timetable_grid(file, problem, config.encoding, Headers(SECTIONS, config.naming))
    for row in read_table(without_guards(grid), SECTIONS, Faults(), config.naming):
        id, place = known.find(row.text("student")), row.text("section")
        if id and problem.places.is_for(students[id], place := ids.get(place, place)):
            sections[id].append(place)
    return {id: tuple(own) for id, own in sections.items()}


def _choices(path: Path, problem: Problem, config: Config, was: dict[str, _Earlier]) -> Choices:
    """Those that could be made again. `was` has an earlier block for each meeting that had any."""
    lecturers, weeks = {}, {}
    for id, block in was.items():
        meeting = problem.meeting[id]
        for team in meeting.teams() if meeting.one_of else ():
            if set(map(loose_key, team)) <= block.lecturers:
                lecturers[id] = team
        if block.weeks is not None and block.weeks in meeting.week_choices:
            weeks[id] = block.weeks
    ids = {block.meeting: id for id, block in was.items() if block.meeting not in problem.meeting}
    return Choices(lecturers, weeks, _sections(path, problem, config, ids))


def _doubt_weeks(
    problem: Problem, own: dict[str, list[_Earlier]], place: Place, faults: Faults
) -> None:
    """They matter only to a meeting whose weeks are chosen."""
    blocks = (block for id in own if problem.meeting[id].week_choices for block in own[id])
    if rows := {block.row for block in blocks if block.has_unreadable_weeks}:
        doubt = Message("these weeks cannot be read, so they may be chosen anew")
        faults.doubt(
            "like", place.at(*sorted(rows), column="weeks"), to_settle("like", doubt, _MEND)
        )


def read_like(
    path: Path, problem: Problem, config: Config, faults: Faults
) -> tuple[Problem, Timetable]:
    """The problem with each meeting's earlier starts, and the blocks and choices that a run can
    start from.
    """
    times, calendar = Times(problem.calendar), problem.calendar
    found: dict[object, list[_Earlier]] = defaultdict(list)  # by id, and by likeness
    off_the_grid = []
    for row in _rows(path, problem, config, faults):
        block = _earlier(row, times)
        found[loose_key(row.text("meeting", required=True))].append(block)
        if course := row.text("course"):
            found[_likeness(course, row.text("type"), items(row.text("groups")))].append(block)
        if block.start is None:
            off_the_grid.append(row.number)
    rooms = {loose_key(id): id for id in problem.room} | {id: id for id in problem.room}
    meetings, alike = [], {}
    for meeting in problem.meetings:
        likeness = _likeness(meeting.course, meeting.type, meeting.groups)
        by_id = found.get(loose_key(meeting.id)) or found.get(unpadded(meeting.id))
        if earlier := by_id or found.get(likeness):
            alike[meeting.id] = earlier
            starts = {
                calendar.on(day, 1 << start)
                for day, start, *_ in earlier
                if day is not None and start is not None
            }
            meeting = replace(meeting, earlier_starts=sum(starts))
        meetings.append(meeting)
    problem = replace(problem, meetings=tuple(meetings))
    own = _inherited(alike)
    blocks = [block for each in meetings for block in _blocks(each, own.get(each.id, []), rooms)]
    was = {id: earlier[0] for id, earlier in own.items()}
    place = Place(str(path))
    if off_the_grid:
        doubt = Message("the calendar has no such day or start, so these blocks cannot stay")
        faults.doubt("like", place.at(*off_the_grid), to_settle("like", doubt, _MEND))
    _doubt_weeks(problem, own, place, faults)
    if not problem.is_like_another:
        doubt = Message("it has none of today's meetings")
        faults.doubt("like", place, to_settle("like", doubt, _MEND))
    return problem, Timetable(tuple(blocks), _choices(path, problem, config, was))
