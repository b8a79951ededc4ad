"""The concessions that a user could make, each as a sentence and as edits to the tables."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from stages.domains.spaces import Spaces
from stages.explain.edits import Edit
from stages.explain.parts import needs_of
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


def _members(problem: Problem, role: str, id: str) -> list[Any]:
    """The rows that stand for one of the user's. Sections may have cut a group into several."""
    if role == "group":
        return [group for group in problem.groups if id in (group.id, group.part_of)]
    return [getattr(problem, role)[id]]


def _absences(problem: Problem) -> Iterator[Concession]:
    concerned: dict[tuple[str, str], list[str]] = defaultdict(list)
    for (role, id), meetings in problem.meetings_of.items():
        whole = problem.group[id].part_of if role == "group" else ""
        concerned[role, whole or id] += [meeting.id for meeting in meetings]
    spaces = Spaces(problem)
    for meeting in problem.meetings:
        concerned["meeting", meeting.id].append(meeting.id)
        rooms = spaces.fitting(meeting)
        for room in spaces.room_ids(rooms | spaces.footprint(rooms)):
            concerned["room", room].append(meeting.id)
    calendar = problem.calendar
    for (role, id), ids in concerned.items():
        away = _members(problem, role, id)[0].unavailable & ~calendar.closed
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
        bound |= {need: [meeting.id] for need in needs_of(problem, meeting)}
    whole = (Concession(each, tuple(dict.fromkeys(ids))) for each, ids in bound.items())
    return [*whole, *_absences(problem)]


def _for_an_absence(problem: Problem, concession: Concession, used: Blocks | None) -> WayOut:
    _, role, id = concession.requirement
    assert isinstance(id, str)
    calendar, members = problem.calendar, _members(problem, role, id)

    def takes_part(block: Block) -> bool:
        if role == "room":
            room = problem.room.get(block.room)
            return room is not None and id in (room.id, *room.parts)
        return block.meeting in concession.meetings

    slots = calendar.whole_day if used is None else 0
    for block in used or ():
        if block.day == concession.day and takes_part(block):
            slots |= span(block.start, block.length)
    freed = calendar.on(concession.day, slots) & members[0].unavailable
    who = Named(role, id) if role == "meeting" else named(role, id)
    said = Message("make {who} available on {when}", who=who, when=calendar.describe(freed))
    edits = (
        Edit(f"{role}s", each.id, {"unavailable": each.unavailable & ~freed}) for each in members
    )
    return WayOut(said, tuple(edits))


def _for_these_rooms(meeting: Meeting, part: str, rooms: list[Room]) -> WayOut:
    """The least change to the meeting that admits the rooms."""

    def way(flaw: Message, **cells: Any) -> WayOut:
        ids = listed(room.id for room in rooms)
        said = about(meeting.id, "let {meeting} use {rooms}, {flaw}", rooms=ids, flaw=flaw)
        return WayOut(said, (Edit("meetings", meeting.id, cells),))

    if part == "seats":
        seats = min(room.capacity or meeting.size for room in rooms)
        flaw = Message("with {seats} seats for a class of {size}", seats=seats, size=meeting.size)
        return way(flaw, size=seats)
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
    meeting, part = problem.meeting[concession.meetings[0]], concession.requirement.part
    ids = sorted({block.room for block in used or () if block.meeting == meeting.id} - {""})
    if rooms := [problem.room[id] for id in ids if unmet_needs(problem, meeting, problem.room[id])]:
        return _for_these_rooms(meeting, part, rooms)
    without_the_need: dict[str, dict[str, Any]] = {
        "seats": {"size": math.ceil(SQUEEZED * meeting.size)},
        "features": {"features": frozenset()},
        "location": {"location": ""},
        "rooms": {"rooms": ()},
    }
    edit = Edit("meetings", meeting.id, without_the_need[part])
    return WayOut(about(meeting.id, "let {meeting} use other rooms"), (edit,))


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
