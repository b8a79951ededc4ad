"""What may be wrong between a problem's fields, when each is of its kind."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from pipeline.errors import Unreadable
from pipeline.read import limits
from pipeline.read.across import bell_faults, day_faults, part_faults, term_faults
from pipeline.read.choices import check_teams
from pipeline.read.dated import NEEDS_A_TERM, NOT_TAUGHT
from pipeline.read.faculty import NEEDS_NO_ROOM, check_parts
from pipeline.read.rule_rows import cell_faults, tag_faults
from pipeline.read.students import LIMIT_WITH_GROUPS
from pipeline.read.values import id_key
from pipeline.read.waiver_rows import roles_in, unused_cells
from stages.dated.dates import taught_as
from stages.messages import Message, listed, quoted
from stages.problem import Meeting, Problem, RuleRow, Waiver
from stages.problem.catalogue import ALL_RULES

Found = Iterator[tuple[str, Message]]  # each with its field


def _under(field: str, found: Iterable[tuple[str, Message]]) -> Found:
    return ((f"{field}.{own}", cause) for own, cause in found)


def _of_ids(table: str, rows: tuple[Any, ...]) -> Found:
    first: dict[str, int] = {}
    for number, row in enumerate(rows):
        if (earlier := first.setdefault(id_key(row.id), number)) != number:
            id = Message("this") if table == "students" else quoted(row.id)
            cause = Message("{id} is already the id of {table}[{n}]", id=id, table=table, n=earlier)
            yield f"{table}[{number}].id", cause


def _of_rooms(problem: Problem) -> Found:
    joined = {room.id for room in problem.rooms if room.made_of}
    for room in problem.rooms:
        try:
            check_parts(room.id, room.made_of, joined)
        except Unreadable as error:
            yield f"rooms[{room.id!r}].made_of", error.cause


def _of_wholes(problem: Problem) -> Found:
    """A rule that names the whole means all its parts, so no row may have that id too."""
    key = "{id} is cut into parts, so it cannot be in the problem itself"
    for group in problem.groups:
        if group.part_of in problem.group:
            yield f"groups[{group.id!r}].part_of", Message(key, id=quoted(group.part_of))
    for meeting in problem.meetings:
        if meeting.section_of in problem.meeting:
            yield (
                f"meetings[{meeting.id!r}].section_of",
                Message(key, id=quoted(meeting.section_of)),
            )


def _of_sections(problem: Problem) -> Found:
    for meeting in (each for each in problem.meetings if each.section_of):
        row, (whole, _, number) = f"meetings[{meeting.id!r}]", meeting.id.rpartition("/")
        if whole != meeting.section_of or not number.isdecimal():
            like = quoted(f"{meeting.section_of}/1")
            yield f"{row}.id", Message("a section needs an id like {like}", like=like)
        if meeting.limit is None and meeting.section_of in problem.places.sections:
            yield f"{row}.limit", Message("is None, but the meeting's other sections have one")


def _of_a_meetings_room(problem: Problem, meeting: Meeting) -> Found:
    for field in ("rooms", "features", "location", "room_optional"):
        if meeting.no_room and getattr(meeting, field):
            yield field, NEEDS_NO_ROOM
    if meeting.limit is not None and meeting.groups:
        yield "limit", LIMIT_WITH_GROUPS
    in_groups = sum(problem.group[id].size for id in meeting.groups if id in problem.group)
    if meeting.size > max(limits.SIZE, in_groups):
        yield "size", Message("is above the limit of {n:,}", n=limits.SIZE)


def _of_a_meetings_choices(problem: Problem, meeting: Meeting) -> Found:
    if not math.prod(map(len, meeting.one_of)):
        yield "one_of", Message("has a choice among nobody")
    elif meeting.one_of:
        try:
            check_teams(meeting, ";".join(map("|".join, meeting.one_of)))
        except Unreadable as error:
            yield "one_of", error.cause
    if not set(meeting.chosen) <= set(meeting.lecturers):
        yield "chosen", Message("names someone who is not among its lecturers")
    elif meeting.chosen and problem.has_choices and not (meeting.one_of and problem.choices):
        yield "chosen", Message("is filled in by Urnik; give a timetable its `choices` instead")
    is_to_be_chosen = meeting.week_choices and not problem.choices
    if is_to_be_chosen and meeting.weeks not in meeting.week_choices:
        yield "weeks", Message("must be one of its week_choices; or else clear those")


def _of_fixed_and_forbidden(problem: Problem) -> Found:
    roomless = {meeting.id for meeting in problem.meetings if meeting.no_room}
    no_room = "{value} takes no room"
    for number, fixed in enumerate(problem.fixed):
        if fixed.start + fixed.length > problem.calendar.slots_per_day:
            yield f"fixed[{number}].length", Message("reaches beyond the day's last slot")
        if fixed.room and fixed.meeting in roomless:
            yield f"fixed[{number}].room", Message(no_room, value=quoted(fixed.meeting))
    for number, ban in enumerate(problem.forbidden):
        if ban.rooms and ban.meeting in roomless:
            yield f"forbidden[{number}].rooms", Message(no_room, value=quoted(ban.meeting))


def _of_a_rule(row: RuleRow) -> Found:
    rule, empty = ALL_RULES[row.name], vars(RuleRow(row.name))
    yield from cell_faults(rule, {cell for cell in empty if vars(row)[cell] != empty[cell]})
    yield from tag_faults(rule, row.tag)


def _of_a_waiver(waiver: Waiver) -> Found:
    of_id, of_other = roles_in(waiver.rule, "id"), roles_in(waiver.rule, "other")
    filled = {"other": bool(waiver.other), "value": waiver.value is not None}
    yield from unused_cells(waiver.rule, {cell for cell in filled if filled[cell]})
    if of_other and not waiver.other:
        yield "other", Message("is empty, but needs a value")
    if waiver.role not in ("", *(roles := of_other or of_id)):
        key = "{value} is not {roles}"
        yield "role", Message(key, value=quoted(waiver.role), roles=listed(roles, last="or"))


def _of_waivers(problem: Problem) -> Found:
    first: dict[tuple[str, ...], int] = {}
    for number, waiver in enumerate(problem.waivers):
        yield from _under(f"waivers[{number}]", _of_a_waiver(waiver))
        earlier = first.setdefault((waiver.rule, waiver.id, waiver.other, waiver.role), number)
        if problem.waivers[earlier].value != waiver.value:
            key = "waivers[{n}] gives {id} another value for this rule; keep one of the two"
            yield f"waivers[{number}].value", Message(key, n=earlier, id=waiver.id)


def _of_students(problem: Problem) -> Found:
    sections = problem.places.sections
    cut = {each.section_of for each in problem.meetings if each.section_of} - sections.keys()
    key = "{value} is given in sections that have no limit; say which one"
    for number, student in enumerate(problem.students):
        for id in cut.intersection(student.picks):
            yield f"students[{number}].picks", Message(key, value=quoted(id))
    for number, picks in enumerate(() if problem.students else problem.enrolments):
        for id in set(picks.meetings) & (cut | sections.keys()) - problem.meeting.keys():
            cause = Message("{value} is given in sections; say which one", value=quoted(id))
            yield f"enrolments[{number}].meetings", cause
    for number, both in enumerate(problem.sections_with):
        known = [id for id in both if id in sections or id in cut or id in problem.meeting]
        ours, theirs = ([own.removeprefix(id) for own in sections.get(id, ())] for id in both)
        if len(known) == 2 and (both[0] == both[1] or not ours or ours != theirs):
            cause = Message(
                "needs two meetings that have a limit, and sections of the same numbers"
            )
            yield f"sections_with[{number}]", cause


def _of_dates(problem: Problem) -> Found:
    term, calendar = problem.term, problem.calendar
    if not term:
        dated = (table for table in ("bookings", "exceptions") if getattr(problem, table))
        yield from ((table, NEEDS_A_TERM) for table in dated)
        return
    yield from _under("term", faults := list(term_faults(term, calendar)))
    for number, booking in enumerate(problem.bookings):
        if booking.ends <= booking.begins:
            yield f"bookings[{number}].ends", Message("is not after it begins")
    taught = {} if faults else taught_as(term, calendar.weeks)
    starts = list(map(calendar.minute, range(calendar.slots_per_day)))
    for number, row in enumerate(problem.exceptions):
        if row.new_date and not faults and row.new_date not in taught:
            yield f"exceptions[{number}].new_date", Message(NOT_TAUGHT, value=row.new_date)
        if row.new_start not in (None, *starts):
            cause = Message("no slot starts at minute {n}", n=row.new_start)
            yield f"exceptions[{number}].new_start", cause


def faults_between_fields(problem: Problem) -> Found:
    calendar = problem.calendar
    for found in (day_faults(calendar.days), bell_faults(calendar), part_faults(calendar)):
        yield from _under("calendar", found)
    for table in ("rooms", "lecturers", "groups", "meetings", "students"):
        yield from _of_ids(table, getattr(problem, table))
    for meeting in problem.meetings:
        yield from _under(f"meetings[{meeting.id!r}]", _of_a_meetings_room(problem, meeting))
        yield from _under(f"meetings[{meeting.id!r}]", _of_a_meetings_choices(problem, meeting))
    for number, row in enumerate(problem.rule_rows):
        yield from _under(f"rule_rows[{number}]", _of_a_rule(row))
    for find in (_of_rooms, _of_wholes, _of_fixed_and_forbidden, _of_waivers, _of_students):
        yield from find(problem)
    yield from _of_sections(problem)
    yield from _of_dates(problem)
