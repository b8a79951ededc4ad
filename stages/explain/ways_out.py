"""What might end a conflict.

These are only candidates: `Trials` tries each before it is shown to anyone.
"""

import math
from collections.abc import Container, Iterator
from dataclasses import astuple, replace
from typing import NamedTuple

from stages.explain.edits import AnyEdit, Edit, LecturerFor, RoomLike
from stages.explain.parts import limit_of
from stages.explain.recutting import can_be_recut, fullest, sections_of, students_in, typed_id
from stages.messages import HowTo, Message, Named, Place, counted, listed
from stages.problem import (
    Fixed,
    Forbidden,
    Meeting,
    Problem,
    Requirement,
    Reservation,
    RuleRow,
    people,
)
from stages.problem.needs import MEETS, unmet_needs
from stages.problem.pins import Pin
from stages.support.phrases import about, features_named
from stages.support.sentences import block_named, named
from stages.timetable import Block, Blocks
from stages.week import span

MOST_TRIED = 12  # of a person's meetings
ANY_LOCATIONS = HowTo(
    Message("set one_location to false"), Message("let groups change location within a day")
)
NO_TRAVEL = HowTo(Message("set travel_slots to 0"), Message("give lecturers no time to travel"))


class WayOut(NamedTuple):
    message: Message
    edits: tuple[AnyEdit, ...]


def _way(said: Message, table: str, key: object, **cells: object) -> WayOut:
    return WayOut(said, (Edit(table, key, cells or None),))


def together(ways: list[WayOut]) -> WayOut:
    if len(ways) == 1:
        return ways[0]
    said = listed((way.message for way in ways), len(ways))
    edits = tuple(edit for way in ways for edit in way.edits)
    return WayOut(Message("all at once, {ways}", ways=said), edits)


def _with_blocks(key: str, meeting: Meeting, blocks: list[int]) -> WayOut:
    lengths = "+".join(map(str, blocks))
    slots = Message("1 slot") if blocks == [1] else Message("{lengths} slots", lengths=lengths)
    id = typed_id(meeting)
    return _way(about(id, key, slots=slots), "meetings", id, blocks=tuple(blocks))


def dropping(meeting: Meeting) -> WayOut:
    id = typed_id(meeting)
    return _way(about(id, "drop {meeting}"), "meetings", id)


def shortenings(meeting: Meeting) -> Iterator[WayOut]:
    """One slot less at a time, from the longest block."""
    blocks = sorted(meeting.blocks, reverse=True)
    while sum(blocks) > 1:
        blocks = sorted(filter(None, [blocks[0] - 1, *blocks[1:]]), reverse=True)
        yield _with_blocks("shorten {meeting} to {slots}", meeting, blocks)


def lengthenings(problem: Problem, meeting: Meeting) -> Iterator[WayOut]:
    """Longer blocks, and then more of them."""
    blocks, key = sorted(meeting.blocks), "lengthen {meeting} to {slots}"
    while blocks and blocks[0] < problem.calendar.slots_per_day:
        blocks = sorted([blocks[0] + 1, *blocks[1:]])
        yield _with_blocks(key, meeting, blocks)
    for more in range(1, len(problem.calendar.days)):
        yield _with_blocks(key, meeting, [*meeting.blocks, *[1] * more])


def _tied_to(problem: Problem, id: str) -> list[str]:
    """The meeting, and all that must have as many sections."""
    found = [id]
    for each in found:
        found += [other for other in problem.places.partners.get(each, ()) if other not in found]
    return found


def recutting(problem: Problem, id: str, count: int, limit: int | None = None) -> Iterator[WayOut]:
    """Another number of sections, with limits that hold the students."""
    said, edits = [], []
    for each in _tied_to(problem, id):
        if not can_be_recut(problem, each, count):
            return
        edits.append(Edit("meetings", each, {"sections": count}))
        teaching = about(each, "{meeting} in {sections}", sections=counted(count, "section"))
        if (own := sections_of(problem, each)[0].limit) is not None:
            enough = math.ceil(students_in(problem, each) / count)
            own = limit if limit and each == id else max(own, enough)
            edits.append(Edit("meetings", each, {"limit": own, "size": own}))
            teaching = Message("{teaching} with a limit of {n}", teaching=teaching, n=own)
        said.append(teaching)
    yield WayOut(Message("teach {meetings}", meetings=listed(said)), tuple(edits))


def fewer_sections(problem: Problem, meeting: Meeting) -> Iterator[WayOut]:
    id = typed_id(meeting)
    for count in range(len(sections_of(problem, id)) - 1, 0, -1)[:MOST_TRIED]:
        yield from recutting(problem, id, count)


def further_lecturers(meeting: Meeting) -> Iterator[WayOut]:
    id = typed_id(meeting)
    for some in meeting.one_of:
        others = listed(Named("lecturer", each) for each in some)
        said = about(
            id, "find a new lecturer who may teach {meeting}, besides {others}", others=others
        )
        yield WayOut(said, (LecturerFor(id, some),))


def other_weeks(problem: Problem, meeting: Meeting) -> Iterator[WayOut]:
    """As many weeks as it has: those in between, or those of another meeting."""
    own, id = meeting.week_choices or (meeting.weeks,), typed_id(meeting)
    known = [span(0, problem.calendar.weeks) & ~weeks for weeks in own]
    known += [weeks for each in problem.meetings for weeks in (each.weeks, *each.week_choices)]
    for weeks in dict.fromkeys(known):
        if weeks and weeks not in own and weeks.bit_count() == own[0].bit_count():
            said = about(
                id, "teach {meeting} in {weeks}", weeks=problem.calendar.weeks_named(weeks)
            )
            yield _way(said, "meetings", id, weeks=weeks, week_choices=())


def less_availability(problem: Problem, role: str, id: str, timetable: Blocks) -> Iterator[WayOut]:
    """Being away whenever they are not taught, on the days that they are.

    Such a slot does not count as idle.
    """
    calendar, person = problem.calendar, getattr(problem, role)[id]
    taught, away = [0] * len(calendar.days), 0
    for block in timetable:
        if (role, id) in people(problem.meeting[block.meeting]):
            taught[block.day] |= span(block.start, block.length)
    for day, slots in enumerate(taught):
        away |= calendar.on(day, span(0, slots.bit_length()) & ~slots)
    if away := away & ~person.unavailable & ~calendar.closed:
        when = calendar.describe(away)
        who = named(role, typed_id(person))
        said = Message("make {who} unavailable on {when}", who=who, when=when)
        yield _way(said, f"{role}s", typed_id(person), unavailable=person.unavailable | away)


def row_named(row: RuleRow) -> Place | Message:
    return row.place or Message("this {rule}", rule=Named("setting", row.name))


def _lifting(problem: Problem, row: Forbidden) -> WayOut:
    """One row of the table bans every section."""
    id = typed_id(problem.meeting[row.meeting])
    alike = [replace(row, meeting=each.id) for each in sections_of(problem, id)]
    if not set(alike) <= set(problem.forbidden):
        id, alike = row.meeting, [row]
    edits = tuple(Edit("forbidden", each, None) for each in alike)
    return WayOut(about(id, "lift that ban on {meeting}"), edits)


def _of_a_row(problem: Problem, row: Reservation | Fixed | Forbidden | RuleRow) -> WayOut:
    if isinstance(row, Pin):
        block = block_named(problem.calendar, Block(*astuple(row)))
        return _way(Message("unpin {block}", block=block), "fixed", row)
    if isinstance(row, Fixed):
        return _way(about(row.meeting, "unfix {meeting}"), "fixed", row)
    if isinstance(row, Forbidden):
        return _lifting(problem, row)
    if isinstance(row, Reservation):
        name = row.name or Message("that reservation")
        return _way(Message("cancel {name}", name=name), "reservations", row)
    said = Message("give {row} a penalty, which makes it soft", row=row_named(row))
    return _way(said, "rule_rows", row, penalty=1)


def _more_availability(problem: Problem, part: str, id: str) -> WayOut:
    if part == "closed":
        return _way(Message("open those times"), "calendar", None, closed=0)
    if part == "commuter":
        said = Message("let {lecturer} teach in those slots", lecturer=Named("lecturer", id))
        return _way(said, "lecturers", id, commuter=False)
    id = typed_id(getattr(problem, part)[id])
    said = Message("make {who} available for longer", who=named(part, id))
    return _way(said, f"{part}s", id, unavailable=0)


def more_seats(room: str, seats: int) -> WayOut:
    said = Message("give room {room} {n} seats", room=room, n=seats)
    return _way(said, "rooms", room, capacity=seats)


def _lower_limits(problem: Problem, meeting: Meeting, seats: list[int]) -> Iterator[WayOut]:
    """A section needs a seat for each student of its limit, and the students must still fit."""
    id = typed_id(meeting)
    students, sections = students_in(problem, id), [each.id for each in sections_of(problem, id)]
    least = fullest(problem, sections)
    for limit in (each for each in seats if each and each >= least):
        said = about(id, "lower the limit of {meeting} to {n}, or find it a larger room", n=limit)
        yield _way(said, "meetings", id, limit=limit, size=limit)
    for limit in seats if problem.students else ():
        if limit and (count := math.ceil(students / limit)) > len(sections):
            yield from recutting(problem, id, count, limit)
    small = (room for room in problem.rooms if unmet_needs(problem, meeting, room) == ["seats"])
    if room := max(small, key=lambda room: room.capacity or 0, default=None):
        yield more_seats(room.id, meeting.size)


def _fewer_seats(problem: Problem, meeting: Meeting) -> Iterator[WayOut]:
    small = (room for room in problem.rooms if not MEETS["seats"](room, meeting.size))
    seats = sorted({room.capacity or 0 for room in small}, reverse=True)[:MOST_TRIED]
    if meeting.limit is not None:
        yield from _lower_limits(problem, meeting, seats)
        return
    id, key = typed_id(meeting), "lower the size of {meeting} to {n}, or find it a larger room"
    for size in seats:
        # The cell has the students of all its sections.
        said = about(id, key, n=size * len(sections_of(problem, id)))
        yield _way(said, "meetings", id, size=size)


def _other_rooms(problem: Problem, part: str, meeting: Meeting) -> Iterator[WayOut]:
    id = typed_id(meeting)
    if part == "seats":
        yield from _fewer_seats(problem, meeting)
    elif part == "features":
        key = "let {meeting} do without {features}, or equip another room"
        said = about(id, key, features=features_named(meeting.features))
        yield _way(said, "meetings", id, features=frozenset())
    elif part == "location":
        yield _way(about(id, "let {meeting} be held elsewhere"), "meetings", id, location="")
    else:
        yield _way(about(id, "allow {meeting} another room"), "meetings", id, rooms=())


def _less_to_attend(
    problem: Problem, role: str, id: str, among: Container[str]
) -> Iterator[WayOut]:
    """A lecturer who is only ever a candidate has nothing to give up.

    Nor has a group a meeting in sections, which would then be cut anew.
    """
    people_by_id = getattr(problem, role)
    who = typed_id(people_by_id[id])
    own = (each for each in problem.meetings_of.get((role, id), ()) if each.id in among)
    for meeting in [each for each in own if role == "lecturer" or not each.section_of][:MOST_TRIED]:
        attending = getattr(meeting, f"{role}s")
        others = tuple(each for each in attending if typed_id(people_by_id[each]) != who)
        said = about(typed_id(meeting), "take {meeting} from {who}", who=named(role, who))
        yield _way(said, "meetings", typed_id(meeting), **{f"{role}s": others})


def _higher_limit(problem: Problem, part: str, id: str) -> WayOut:
    if part == "day":
        said = Message("raise that limit for {lecturer}", lecturer=Named("lecturer", id))
        return _way(said, "lecturers", id, max_slots=problem.calendar.slots_per_day)
    setting = limit_of(problem, Requirement("lecturer_load", part, id)).row.name
    key = "lift {limit}" if part == "window" else "raise {limit}"
    return _way(Message(key, limit=Named("setting", setting)), "rules", None, **{setting: None})


def _another_setting(problem: Problem, rule: str, id: str) -> WayOut:
    if rule == "one_block_a_day":
        id = typed_id(problem.meeting[id])
        said = about(id, "mark {meeting} as {setting}", setting=Named("setting", "same_day"))
        return _way(said, "meetings", id, same_day=True)
    if rule == "one_part_of_day":
        id = typed_id(problem.group[id])
        said = Message("clear {setting} for {group}", setting=Named("setting", rule), group=id)
        return _way(said, "groups", id, one_part_of_day=False)
    if rule == "one_location":
        return _way(Message("{how}", how=ANY_LOCATIONS), "rules", None, one_location=False)
    return _way(Message("{how}", how=NO_TRAVEL), "rules", None, travel_slots=0)


def candidates(
    problem: Problem, requirement: Requirement, among: Container[str] | None = None
) -> Iterator[WayOut]:
    """The ways to give up one requirement, the mildest first.

    A person gives up only meetings that are `among` these.
    """
    rule, part, id = requirement
    if not isinstance(id, str):
        yield _of_a_row(problem, id)
    elif rule == "availability":
        yield _more_availability(problem, part, id)
    elif rule == "room_fits":
        yield from _other_rooms(problem, part, problem.meeting[id])
    elif rule == "lecturer_load":
        yield _higher_limit(problem, part, id)
    elif rule == "no_overlap" and part == "room":
        yield WayOut(Message("provide another room like {room}", room=id), (RoomLike(id),))
    elif rule == "no_overlap":
        yield from _less_to_attend(problem, part, id, problem.meeting if among is None else among)
    else:
        yield _another_setting(problem, rule, id)
