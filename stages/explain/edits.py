"""Changes that a user could make to the tables or the config, as data that can be tried out.

An id is that of a row as it was typed, so a change to a meeting is one to all its sections.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from stages.explain import recutting
from stages.problem import Lecturer, Meeting, Picks, Problem, Room, Waiver
from stages.timetable import Block


class Cell(NamedTuple):
    table: str  # a field of the problem
    key: Any  # a row's id, or the row itself where it has none; None for a section of the config
    column: str = ""


class Edit(NamedTuple):
    table: str  # these two are as in a `Cell`
    key: Any
    # The new values, of which the first is typed and the others follow. None deletes the row.
    cells: dict[str, Any] | None

    @property
    def cell(self) -> Cell:
        return Cell(self.table, self.key, next(iter(self.cells or ()), ""))


class RoomLike(NamedTuple):
    """A further room, which may be used wherever this one may."""

    room: str

    @property
    def cell(self) -> Cell:
        return Cell("rooms", self.room)


class LecturerFor(NamedTuple):
    """A further lecturer, who teaches nothing else, in one of a meeting's choices."""

    meeting: str
    among: tuple[str, ...]

    @property
    def cell(self) -> Cell:
        return Cell("meetings", self.meeting, "lecturers")


class Waive(NamedTuple):
    """A further waiver. It takes the place of one that gives the same person another value."""

    waiver: Waiver

    @property
    def cell(self) -> Cell:
        return Cell("waivers", self.waiver)


class NewRoom(NamedTuple):
    room: Room

    @property
    def cell(self) -> Cell:
        return Cell("rooms", self.room.id)


class Move(NamedTuple):
    """A change to the timetable, which leaves the tables as they are."""

    old: Block
    new: Block

    @property
    def cell(self) -> Cell:
        return Cell("timetable", self.old)


AnyEdit = Edit | RoomLike | LecturerFor | Waive | NewRoom | Move


def without_meetings(problem: Problem, ids: Iterable[str]) -> Problem:
    """As if the user had deleted them.

    Unlike in `Problem.with_meetings`, every rule still holds for the rest.
    """
    gone = set(ids)
    gone.update(each.id for each in problem.meetings if each.section_of in gone)

    def left(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(id for id in names if id not in gone)

    return replace(
        problem,
        meetings=tuple(meeting for meeting in problem.meetings if meeting.id not in gone),
        fixed=tuple(row for row in problem.fixed if row.meeting not in gone),
        forbidden=tuple(row for row in problem.forbidden if row.meeting not in gone),
        enrolments=tuple(Picks(left(picks), count) for picks, count in problem.enrolments),
        students=tuple(each._replace(picks=left(each.picks)) for each in problem.students),
        sections_with=tuple(pair for pair in problem.sections_with if gone.isdisjoint(pair)),
    )


def _with_a_twin(problem: Problem, room: Room) -> Problem:
    twin = replace(room, id=f"another room like {room.id} ({len(problem.rooms)})", unavailable=0)

    def admitting(row: Any) -> Any:
        return replace(row, rooms=(*row.rooms, twin.id)) if room.id in row.rooms else row

    meetings = tuple(map(admitting, problem.meetings))
    rule_rows = tuple(map(admitting, problem.rule_rows))
    return replace(problem, rooms=(*problem.rooms, twin), meetings=meetings, rule_rows=rule_rows)


def _with_a_lecturer(problem: Problem, wanted: LecturerFor) -> Problem:
    new = Lecturer(f"another lecturer ({len(problem.lecturers)})")

    def widened(meeting: Meeting) -> Meeting:
        if recutting.typed_id(meeting) != wanted.meeting:
            return meeting
        one_of = ((*some, new.id) if some == wanted.among else some for some in meeting.one_of)
        return replace(meeting, one_of=tuple(one_of))

    meetings = tuple(map(widened, problem.meetings))
    return replace(problem, lecturers=(*problem.lecturers, new), meetings=meetings)


def _changed(table: Any, edit: Edit) -> Any:
    if edit.key is None:
        return replace(table, **edit.cells or {})
    rows = []
    for row in table:
        if edit.key != (recutting.typed_id(row) if hasattr(row, "id") else row):
            rows.append(row)
        elif edit.cells is not None:
            rows.append(replace(row, **edit.cells))
    return tuple(rows)


def _after(problem: Problem, edit: AnyEdit) -> Problem:
    match edit:
        case RoomLike(room):
            return _with_a_twin(problem, problem.room[room])
        case Waive(waiver):
            return replace(problem, waivers=(waiver, *problem.waivers))  # the first counts
        case LecturerFor():
            return _with_a_lecturer(problem, edit)
        case NewRoom(room):
            return replace(problem, rooms=(*problem.rooms, room))
        case Move():
            return problem
    return _after_an_edit(problem, edit)


def _after_an_edit(problem: Problem, edit: Edit) -> Problem:
    match edit:
        case Edit("meetings", id, None):
            return without_meetings(problem, [id])
        case Edit("meetings", id, {"sections": count}):
            return recutting.in_sections(problem, id, count)
        case Edit("meetings", id, {"sections_with": _}):
            ties = tuple(pair for pair in problem.sections_with if pair[0] != id)
            return replace(problem, sections_with=ties)
        case Edit("groups", id, {"size": size}):
            return recutting.with_group_size(problem, id, size)
        case Edit("enrolments" | "students", id):
            return recutting.with_students_free(problem, id)
    return replace(problem, **{edit.table: _changed(getattr(problem, edit.table), edit)})


def edited(problem: Problem, edits: Iterable[AnyEdit]) -> Problem:
    for edit in edits:
        problem = _after(problem, edit)
    return problem
