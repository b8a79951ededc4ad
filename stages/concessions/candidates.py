"""The concessions that a user could make, each as a sentence and as edits to the tables."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from stages.domains.spaces import Spaces
from stages.explain.edits import Edit
from stages.explain.parts import needs_of
from stages.explain.recutting import fullest, typed_id
from stages.explain.ways_out import WayOut
from stages.explain.wording import state
from stages.messages import Message, Named, listed
from stages.problem import Meeting, Problem, Requirement, Room
from stages.problem.needs import MEETS, unmet_needs
from stages.support.phrases import about, features_named
from stages.support.sentences import named
from stages.timetable import Block, Blocks
from stages.week import span

SQUEEZED = 0.75  # a class is never advised into a room with fewer seats than this share of its size


class Concession(NamedTuple):
    requirement: Requirement
    meetings: tuple[str, ...]  # that it would give more freedom
    day: int = 0  # of an absence


def absence_of(problem: Problem, role: str, id: str) -> int:
    """When one of the user's rows is unavailable, as all its sections or subgroups are."""
    by_id = getattr(problem, role)
    row = by_id.get(id) or next(each for each in by_id.values() if typed_id(each) == id)
    return int(row.unavailable)


def _absences(problem: Problem) -> Iterator[Concession]:
    concerned: dict[tuple[str, str], list[str]] = defaultdict(list)
    for (role, id), meetings in problem.meetings_of.items():
        concerned[role, typed_id(getattr(problem, role)[id])] += [
            meeting.id for meeting in meetings
        ]
    spaces, is_any_closed = Spaces(problem), any(room.unavailable for room in problem.rooms)
    for meeting in problem.meetings:
        concerned["meeting", typed_id(meeting)].append(meeting.id)
        rooms = spaces.fitting(meeting) if is_any_closed else 0
        for room in spaces.room_ids(rooms | spaces.footprint(rooms)):
            concerned["room", room].append(meeting.id)
    calendar = problem.calendar
    for (role, id), ids in concerned.items():
        away = absence_of(problem, role, id) & ~calendar.closed
        for day in range(len(calendar.days)):
            if calendar.of_day(away, day):
                yield Concession(Requirement("availability", role, id), (*dict.fromkeys(ids),), day)


def concessions(problem: Problem) -> list[Concession]:
    bound: dict[Requirement, list[str]] = defaultdict(list)
    for scope in problem.scopes:
        if scope.row.hard:
            bound[scope.requirement] += scope.everything
    for row in problem.fixed:
        bound[Requirement("fixed", "row", row)].append(row.meeting)
    for meeting in (each for each in problem.meetings if not each.no_room):
        for need in needs_of(problem, meeting):
            bound[need._replace(subject=typed_id(meeting))].append(meeting.id)
    whole = (Concession(each, tuple(dict.fromkeys(ids))) for each, ids in bound.items())
    return [*whole, *_absences(problem)]


def _for_an_absence(problem: Problem, concession: Concession, used: Blocks | None) -> WayOut:
    _, role, id = concession.requirement
    assert isinstance(id, str)
    calendar, away = problem.calendar, absence_of(problem, role, id)

    def takes_part(block: Block) -> bool:
        if role == "room":
            room = problem.room.get(block.room)
            return room is not None and id in (room.id, *room.parts)
        return block.meeting in concession.meetings

    slots = calendar.whole_day if used is None else 0
    for block in used or ():
        if block.day == concession.day and takes_part(block):
            slots |= span(block.start, block.length)
    freed = calendar.on(concession.day, slots) & away
    who = Named(role, id) if role == "meeting" else named(role, id)
    said = Message("make {who} available on {when}", who=who, when=calendar.describe(freed))
    return WayOut(said, (Edit(f"{role}s", id, {"unavailable": away & ~freed}),))


def _seats(meeting: Meeting, seats: int) -> dict[str, Any]:
    """The cells for so many in each section."""
    return {"size": seats} if meeting.limit is None else {"limit": seats, "size": seats}


def _for_these_rooms(meeting: Meeting, part: str, rooms: list[Room]) -> WayOut:
    """The least change to the meeting that admits the rooms."""

    def way(flaw: Message, **cells: Any) -> WayOut:
        id, ids = typed_id(meeting), listed(room.id for room in rooms)
        said = about(id, "let {meeting} use {rooms}, {flaw}", rooms=ids, flaw=flaw)
        return WayOut(said, (Edit("meetings", id, cells),))

    if part == "seats":
        seats = min(room.capacity or meeting.size for room in rooms)
        flaw = Message("with {seats} seats for a class of {size}", seats=seats, size=meeting.size)
        return way(flaw, **_seats(meeting, seats))
    if part == "features":
        wanted = meeting.features
        lacking = {need for need in wanted for room in rooms if not MEETS[part](room, [need])}
        flaw = Message("without {features}", features=features_named(lacking))
        return way(flaw, features=wanted - lacking)
    if part == "location":
        return way(Message("away from {location}", location=meeting.location), location="")
    allowed = (*meeting.rooms, *(room.id for room in rooms))
    return way(Message("besides its own rooms"), rooms=allowed)


def _for_a_need(problem: Problem, concession: Concession, used: Blocks | None) -> WayOut:
    part = concession.requirement.part
    sections = [problem.meeting[id] for id in concession.meetings]
    meeting = max(sections, key=lambda each: each.size)
    id = typed_id(meeting)
    rooms = {
        block.room: room
        for block in used or ()
        if block.meeting in concession.meetings and (room := problem.room.get(block.room))
        if unmet_needs(problem, problem.meeting[block.meeting], room)
    }
    if rooms:
        return _for_these_rooms(meeting, part, [rooms[each] for each in sorted(rooms)])
    # Every student who is known by name keeps a seat.
    least = max(
        math.ceil(SQUEEZED * meeting.size), min(meeting.size, fullest(problem, concession.meetings))
    )
    without_the_need: dict[str, dict[str, Any]] = {
        "seats": _seats(meeting, least),
        "features": {"features": frozenset()},
        "location": {"location": ""},
        "rooms": {"rooms": ()},
    }
    edit = Edit("meetings", id, without_the_need[part])
    return WayOut(about(id, "let {meeting} use other rooms"), (edit,))


def way_of(problem: Problem, concession: Concession, used: Blocks | None = None) -> WayOut:
    """How to make the concession: wholly, or just as far as a timetable has `used` it."""
    rule, _, subject = concession.requirement
    if rule == "availability":
        return _for_an_absence(problem, concession, used)
    if rule == "room_fits":
        return _for_a_need(problem, concession, used)
    said = Message("lift the rule that {rule}", rule=state(problem, concession.requirement).message)
    if rule == "fixed":
        return WayOut(said, (Edit("fixed", subject, None),))
    # The row stays in the table, and its breaches are still shown.
    return WayOut(said, (Edit("rule_rows", subject, {"penalty": 0}),))
