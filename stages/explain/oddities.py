"""Data that is legal, but probably does not say what its author meant."""

from collections.abc import Iterator

from stages.domains.spaces import Spaces
from stages.explain.diagnosis import Finding
from stages.messages import Message, listed
from stages.problem import Problem
from stages.support.phrases import meetings_named

MOST = 0.8  # of the meetings
MANY = 20


def _newcomers(problem: Problem) -> Iterator[Finding]:
    """Where rows keep most meetings to a kind of room, a later room or meeting is in none."""
    rows = [row for row in problem.rule_rows if row.name == "in_rooms" and row.hard]
    ruled = {id for row in rows for scope in problem.bound_by(row) for id in scope.meetings}
    roomed = [each for each in problem.meetings if not (each.no_room or each.room_optional)]
    if len(ruled) < max(MANY, MOST * len(roomed)):
        return
    spaces, usable = Spaces(problem), 0
    kinds = {spaces.room_set(row.rooms) for row in rows}
    free = []
    for meeting in roomed:
        fitting = spaces.fitting(meeting)
        is_waived = problem.waived.leave_out("in_rooms", meeting)
        if meeting.id not in ruled and not is_waived and sum(bool(fitting & k) for k in kinds) > 1:
            free.append(meeting.id)
        else:
            usable |= fitting
    in_a_row = {id for row in rows for id in row.rooms}
    has_a_use = in_a_row.union(spaces.room_ids(usable))
    if idle := [id for id in problem.room if id not in has_a_use]:
        key = (
            "no rule on kinds of room lists {rooms}, so the classes that those rules bind stay out"
        )
        yield Finding("in_rooms", tuple(idle), Message(key, rooms=listed(idle, 6, last="or")))
    if free:
        key = "no rule on kinds of room lists {meetings}, so any kind of room will do there"
        yield Finding("in_rooms", tuple(free), Message(key, meetings=meetings_named(free, 6)))


def oddities(problem: Problem) -> Iterator[Finding]:
    late = tuple(group.id for group in problem.groups if group.afternoon)
    if late and not problem.calendar.afternoon:
        key = "the calendar has no afternoon, so every block of {groups} is charged"
        yield Finding("afternoon", late, Message(key, groups=listed(late, 6)))
    nowhere = tuple(room.id for room in problem.rooms if not room.location)
    if problem.rules.blank_is_a_location and 0 < len(nowhere) < len(problem.rooms):
        key = "rooms with no location count as one of their own: {rooms}"
        yield Finding("one_location", nowhere, Message(key, rooms=listed(nowhere, 6)))
    yield from _newcomers(problem)
