"""Changes that a user could make to the tables or the config, as data that can be tried out."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from stages.problem import Picks, Problem, Room


class Edit(NamedTuple):
    table: str  # a field of the problem
    key: Any  # a row's id, or the row itself where it has none; None for a section of the config
    cells: dict[str, Any] | None  # the new values; None deletes the row


class RoomLike(NamedTuple):
    """A further room, which may be used wherever this one may."""

    room: str


def without_meetings(problem: Problem, ids: Iterable[str]) -> Problem:
    """As if the user had deleted them.

    Unlike in `Problem.with_meetings`, every rule still holds for the rest.
    """
    gone = set(ids)
    return replace(
        problem,
        meetings=tuple(meeting for meeting in problem.meetings if meeting.id not in gone),
        fixed=tuple(row for row in problem.fixed if row.meeting not in gone),
        forbidden=tuple(row for row in problem.forbidden if row.meeting not in gone),
        enrolments=tuple(
            Picks(tuple(id for id in picks.meetings if id not in gone), picks.students)
            for picks in problem.enrolments
        ),
    )


def _with_a_twin(problem: Problem, room: Room) -> Problem:
    twin = replace(room, id=f"another room like {room.id} ({len(problem.rooms)})", unavailable=0)

    def admitting(row: Any) -> Any:
        return replace(row, rooms=(*row.rooms, twin.id)) if room.id in row.rooms else row

    meetings = tuple(map(admitting, problem.meetings))
    rule_rows = tuple(map(admitting, problem.rule_rows))
    return replace(problem, rooms=(*problem.rooms, twin), meetings=meetings, rule_rows=rule_rows)


def edited(problem: Problem, edits: Iterable[Edit | RoomLike]) -> Problem:
    for edit in edits:
        if isinstance(edit, RoomLike):
            problem = _with_a_twin(problem, problem.room[edit.room])
        elif edit.table == "meetings" and edit.cells is None:
            problem = without_meetings(problem, [edit.key])
        else:
            problem = replace(problem, **{edit.table: _changed(getattr(problem, edit.table), edit)})
    return problem


def _changed(table: Any, edit: Edit) -> Any:
    if edit.key is None:
        return replace(table, **edit.cells or {})
    rows = []
    for row in table:
        if getattr(row, "id", row) != edit.key:
            rows.append(row)
        elif edit.cells is not None:
            rows.append(replace(row, **edit.cells))
    return tuple(rows)
