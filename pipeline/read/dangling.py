"""Problems that a program has changed, so that their rows name ids which they no longer have."""

from collections.abc import Container, Iterator
from dataclasses import replace
from typing import Any

from pipeline.errors import InputError
from pipeline.read.ids import ROLES
from stages.messages import Message, quoted
from stages.problem import Picks, Problem


def _among(ids: tuple[str, ...], known: Container[str]) -> tuple[str, ...]:
    return tuple(id for id in ids if id in known)


def _faults(problem: Problem, to_solve: bool) -> Iterator[Message]:
    """References without which a row means nothing that could be guessed."""

    def missing(holder: Message, role: str, *ids: str) -> Iterator[Message]:
        return (
            Message(
                "{holder}: names the {role} {id}, which the problem lacks",
                holder=holder,
                role=ROLES[role],
                id=quoted(id),
            )
            for id in ids
            if id not in getattr(problem, role)
        )

    for meeting in problem.meetings:
        holder = Message("meeting {id}", id=meeting.id)
        yield from missing(holder, "lecturer", *meeting.lecturers)
        yield from missing(holder, "group", *meeting.groups)
    for room in problem.rooms:
        yield from missing(Message("room {id}", id=room.id), "room", *room.made_of)
    for row in problem.fixed:
        yield from missing(Message("a fixed block"), "meeting", row.meeting)
        if row.room and to_solve:  # the checker just finds that the block is not there
            yield from missing(Message("the fixed block of {id}", id=row.meeting), "room", row.room)


def without_dangling_ids(problem: Problem, to_solve: bool) -> Problem:
    """Rows about a room or meeting that is gone ask nothing of it.

    Returns the same object if there are none.
    """
    if faults := list(_faults(problem, to_solve)):
        raise InputError(*faults)
    rooms, meetings = problem.room, problem.meeting
    # A ban on some rooms must not turn into one on all, which is what an empty list means.
    bans = (
        row
        for row in problem.forbidden
        if row.meeting in meetings and (not row.rooms or _among(row.rooms, rooms))
    )
    tables: dict[str, tuple] = {
        "reservations": tuple(
            replace(
                row,
                rooms=_among(row.rooms, rooms),
                lecturers=_among(row.lecturers, problem.lecturer),
                groups=_among(row.groups, problem.group),
            )
            for row in problem.reservations
        ),
        "bookings": tuple(replace(row, rooms=_among(row.rooms, rooms)) for row in problem.bookings),
        "forbidden": tuple(replace(row, rooms=_among(row.rooms, rooms)) for row in bans),
        "rule_rows": tuple(
            replace(row, rooms=_among(row.rooms, rooms)) if row.rooms else row
            for row in problem.rule_rows
        ),
        "waivers": tuple(
            row for row in problem.waivers if row.rule != "room_fits" or row.other in rooms
        ),
        "enrolments": tuple(
            Picks(_among(each.meetings, meetings), each.students) for each in problem.enrolments
        ),
    }
    changed: dict[str, Any] = {
        name: rows for name, rows in tables.items() if rows != tuple(getattr(problem, name))
    }
    return replace(problem, **changed) if changed else problem
