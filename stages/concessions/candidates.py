"""The concessions that a user could make, each as a sentence and as edits to the tables."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from stages.domains.kinds import unmet_needs
from stages.domains.spaces import Spaces
from stages.explain.edits import Edit
from stages.explain.ways_out import WayOut
from stages.explain.wording import needs_of, state
from stages.messages import listed
from stages.problem import Meeting, Problem, Requirement, Room, lacking_features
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


def _hard_needs(problem: Problem, meeting: Meeting) -> list[Requirement]:
    needs = [] if meeting.no_room else needs_of(meeting)
    return [need for need in needs if need.part != "seats" or not problem.weights.missing_seats]


def concessions(problem: Problem) -> list[Concession]:
    bound: dict[Requirement, list[str]] = defaultdict(list)
    for scope in problem.scopes:
        if scope.row.hard:
            bound[Requirement(scope.row.name, "row", scope.row)] += scope.everything
    for row in problem.fixed:
        bound[Requirement("fixed", "row", row)].append(row.meeting)
    for meeting in problem.meetings:
        bound |= {need: [meeting.id] for need in _hard_needs(problem, meeting)}
    whole = (Concession(each, tuple(dict.fromkeys(ids))) for each, ids in bound.items())
    return [*whole, *_absences(problem)]


def _for_an_absence(problem: Problem, concession: Concession, used: Blocks | None) -> WayOut:
    _, role, id = concession.requirement
    assert isinstance(id, str)
    calendar, members = problem.calendar, _members(problem, role, id)

    def takes_part(block: Block) -> bool:
        if role == "room":
            return block.room in problem.room and id in (
                block.room,
                *problem.room[block.room].parts,
            )
        return block.meeting in concession.meetings

    slots = calendar.whole_day if used is None else 0
    for block in used or ():
        if block.day == concession.day and takes_part(block):
            slots |= span(block.start, block.length)
    freed = calendar.on(concession.day, slots) & members[0].unavailable
    who = id if role == "meeting" else f"{role} {id}"
    edits = (
        Edit(f"{role}s", each.id, {"unavailable": each.unavailable & ~freed}) for each in members
    )
    return WayOut(f"make {who} available on {calendar.describe(freed)}", tuple(edits))


def _without_the_need(meeting: Meeting, part: str) -> dict[str, Any]:
    cells: dict[str, dict[str, Any]] = {
        "seats": {"size": math.ceil(SQUEEZED * meeting.size)},
        "features": {"features": frozenset()},
        "location": {"location": ""},
        "rooms": {"rooms": ()},
    }
    return cells[part]


def _for_these_rooms(meeting: Meeting, part: str, rooms: list[Room]) -> tuple[str, dict[str, Any]]:
    """What is amiss with the rooms, and the least change to the meeting that admits them."""
    if part == "seats":
        seats = min(room.capacity or meeting.size for room in rooms)
        return f"with {seats} seats for a class of {meeting.size}", {"size": seats}
    if part == "features":
        lacking = {need for room in rooms for need in lacking_features(meeting, room)}
        kept = (need for need in meeting.features if need.replace("|", " or ") not in lacking)
        return f"without {listed(sorted(lacking))}", {"features": frozenset(kept)}
    if part == "location":
        return f"away from {meeting.location}", {"location": ""}
    return "besides its own rooms", {"rooms": (*meeting.rooms, *(room.id for room in rooms))}


def _for_a_need(problem: Problem, concession: Concession, used: Blocks | None) -> WayOut:
    meeting, part = problem.meeting[concession.meetings[0]], concession.requirement.part
    ids = sorted({block.room for block in used or () if block.meeting == meeting.id} - {""})
    rooms = [problem.room[id] for id in ids if unmet_needs(problem, meeting, problem.room[id])]
    if not rooms:
        edit = Edit("meetings", meeting.id, _without_the_need(meeting, part))
        return WayOut(f"let {meeting.id} use other rooms", (edit,))
    flaw, cells = _for_these_rooms(meeting, part, rooms)
    text = f"let {meeting.id} use {listed(room.id for room in rooms)}, {flaw}"
    return WayOut(text, (Edit("meetings", meeting.id, cells),))


def way_of(problem: Problem, concession: Concession, used: Blocks | None = None) -> WayOut:
    """How to make the concession: wholly, or just as far as a timetable has `used` it."""
    rule, _, subject = concession.requirement
    if rule == "availability":
        return _for_an_absence(problem, concession, used)
    if rule == "room_fits":
        return _for_a_need(problem, concession, used)
    text = f"lift the rule that {state(problem, concession.requirement).text}"
    if rule == "fixed":
        return WayOut(text, (Edit("fixed", subject, None),))
    # The row stays in the table, and its breaches are still shown.
    return WayOut(text, (Edit("rule_rows", subject, {"penalty": 0}),))
