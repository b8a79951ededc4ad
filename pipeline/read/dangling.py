"""Problems that a program has changed, so that their rows name ids which they no longer have."""

from collections.abc import Container, Iterator
from dataclasses import replace
from typing import Any

from pipeline.errors import InputError
from pipeline.read.ids import ROLES
from stages.messages import Message, Place, quoted
from stages.problem import Booking, Picks, Problem, Reservation, RuleRow, Student


def among(ids: tuple[str, ...], known: Container[str]) -> tuple[str, ...]:
    return tuple(id for id in ids if id in known)


def _missing(problem: Problem, field: str, role: str, *ids: str) -> Iterator[tuple[str, Message]]:
    key = "names the {role} {id}, which the problem lacks"
    lacking = (id for id in ids if id not in getattr(problem, role))
    return ((field, Message(key, role=ROLES[role], id=quoted(id))) for id in lacking)


def missing_ids(problem: Problem) -> Iterator[tuple[str, Message]]:
    """References without which a row means nothing that could be guessed, each with its field."""
    for meeting in problem.meetings:
        row = f"meetings[{meeting.id!r}]"
        yield from _missing(problem, f"{row}.lecturers", "lecturer", *meeting.lecturers)
        yield from _missing(problem, f"{row}.one_of", "lecturer", *meeting.candidates)
        yield from _missing(problem, f"{row}.groups", "group", *meeting.groups)
    for room in problem.rooms:
        yield from _missing(problem, f"rooms[{room.id!r}].made_of", "room", *room.made_of)
    for number, fixed in enumerate(problem.fixed):
        yield from _missing(problem, f"fixed[{number}].meeting", "meeting", fixed.meeting)


def check_fixed_rooms(problem: Problem) -> None:
    faults = [
        cause.at(Place(key=field))
        for number, row in enumerate(problem.fixed)
        if row.room
        for field, cause in _missing(problem, f"fixed[{number}].room", "room", row.room)
    ]
    if faults:
        raise InputError(*faults)


def _taking_what_is_left(problem: Problem, row: Reservation | Booking) -> Reservation | Booking:
    return replace(
        row,
        rooms=among(row.rooms, problem.room),
        lecturers=among(row.lecturers, problem.lecturer),
        groups=among(row.groups, problem.group),
    )


def _students(problem: Problem) -> tuple[Student, ...]:
    meetings = problem.meeting.keys() | problem.places.sections.keys()
    groups = problem.group.keys() | problem.places.subgroups.keys()
    return tuple(
        each._replace(
            picks=among(each.picks, meetings), group=each.group if each.group in groups else ""
        )
        for each in problem.students
    )


def _enrolments(problem: Problem, students: tuple[Student, ...]) -> tuple[Picks, ...]:
    if students:
        sections = problem.choices.sections if problem.choices else {}
        return problem.places.enrolments(students, sections)
    return tuple(
        Picks(among(each.meetings, problem.meeting), each.students) for each in problem.enrolments
    )


def without_dangling_ids(problem: Problem) -> Problem:
    """Rows about a room, person or meeting that is gone ask nothing of it.

    Returns the same object if there are none.
    """
    rooms, students = problem.room, _students(problem)
    # A ban on some rooms must not turn into one on all, which is what an empty list means.
    bans = (
        row
        for row in problem.forbidden
        if row.meeting in problem.meeting and (not row.rooms or among(row.rooms, rooms))
    )
    tables: dict[str, tuple] = {
        "preferences": tuple(
            row for row in problem.preferences if row.id in getattr(problem, row.role)
        ),
        "reservations": tuple(_taking_what_is_left(problem, row) for row in problem.reservations),
        "bookings": tuple(_taking_what_is_left(problem, row) for row in problem.bookings),
        "forbidden": tuple(replace(row, rooms=among(row.rooms, rooms)) for row in bans),
        "rule_rows": tuple(
            replace(row, rooms=among(row.rooms, rooms)) if row.rooms else row
            for row in problem.rule_rows
        ),
        "waivers": tuple(
            row for row in problem.waivers if row.rule != "room_fits" or row.other in rooms
        ),
        "students": students,
        "enrolments": _enrolments(problem, students),
        "sections_with": tuple(
            both for both in problem.sections_with if among(both, problem.places.sections) == both
        ),
    }
    changed: dict[str, Any] = {
        name: rows for name, rows in tables.items() if rows != getattr(problem, name)
    }
    return replace(problem, **changed) if changed else problem


def without_idle_names(problem: Problem) -> Problem:
    """The same problem without the names that stand for nothing, which tables must not have."""
    selector = problem.widest.selector
    known = {
        "meeting": {name for kind, name in selector.having if kind == "meeting"},
        "lecturer": {name for role, name in selector.persons if role == "lecturer"},
        "group": {name for role, name in selector.persons if role == "group"},
    }
    anything = {"", *problem.room}.union(*known.values())

    def pruned(row: RuleRow) -> RuleRow:
        names: dict[str, Any] = {
            f"{role}s": among(getattr(row, f"{role}s"), own) for role, own in known.items()
        }
        return replace(row, **names)

    return replace(
        problem,
        # An empty list would mean any room.
        meetings=tuple(
            replace(each, rooms=among(each.rooms, problem.room) or each.rooms)
            for each in problem.meetings
        ),
        rule_rows=tuple(pruned(row) for row in problem.rule_rows if problem.may_bind(row)),
        waivers=tuple(row for row in problem.waivers if {row.id, row.other} <= anything),
        reluctances=tuple(
            row
            for row in problem.reluctances
            if row.lecturer in problem.lecturer and row.meeting in known["meeting"]
        ),
    )
