"""What might end a conflict.

These are only candidates: `advice` tries each before it is shown to anyone.
"""

from collections.abc import Iterator
from typing import NamedTuple

from stages.explain.edits import Edit, RoomLike
from stages.explain.parts import limit_of
from stages.messages import HowTo, Message, Named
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
from stages.problem.needs import MEETS
from stages.support.phrases import about, features_named
from stages.support.sentences import named
from stages.timetable import Blocks
from stages.week import span

MOST_TRIED = 12  # of a person's meetings
ANY_LOCATIONS = HowTo(
    Message("set one_location to false"), Message("let groups change location within a day")
)
NO_TRAVEL = HowTo(Message("set travel_slots to 0"), Message("give lecturers no time to travel"))


class WayOut(NamedTuple):
    message: Message
    edits: tuple[Edit | RoomLike, ...]


def _way(said: Message, table: str, key: object, **cells: object) -> WayOut:
    return WayOut(said, (Edit(table, key, cells or None),))


def _with_blocks(key: str, meeting: Meeting, blocks: list[int]) -> WayOut:
    lengths = "+".join(map(str, blocks))
    slots = Message("1 slot") if blocks == [1] else Message("{lengths} slots", lengths=lengths)
    return _way(about(meeting.id, key, slots=slots), "meetings", meeting.id, blocks=tuple(blocks))


def dropping(meeting: Meeting) -> WayOut:
    return _way(about(meeting.id, "drop {meeting}"), "meetings", meeting.id)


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
        said = Message("make {who} unavailable on {when}", who=named(role, id), when=when)
        yield _way(said, f"{role}s", id, unavailable=person.unavailable | away)


def _of_a_row(row: Reservation | Fixed | Forbidden | RuleRow) -> WayOut:
    if isinstance(row, Fixed):
        return _way(about(row.meeting, "unfix {meeting}"), "fixed", row)
    if isinstance(row, Forbidden):
        return _way(about(row.meeting, "lift that ban on {meeting}"), "forbidden", row)
    if isinstance(row, Reservation):
        name = row.name or Message("that reservation")
        return _way(Message("cancel {name}", name=name), "reservations", row)
    place = row.place or Message("this {rule}", rule=Named("setting", row.name))
    said = Message("give {row} a penalty, which makes it soft", row=place)
    return _way(said, "rule_rows", row, penalty=1)


def _more_availability(part: str, id: str) -> WayOut:
    if part == "closed":
        return _way(Message("open those times"), "calendar", None, closed=0)
    if part == "commuter":
        said = Message("let {lecturer} teach in those slots", lecturer=Named("lecturer", id))
        return _way(said, "lecturers", id, commuter=False)
    said = Message("make {who} available for longer", who=named(part, id))
    return _way(said, f"{part}s", id, unavailable=0)


def _other_rooms(problem: Problem, part: str, meeting: Meeting) -> Iterator[WayOut]:
    id = meeting.id
    if part == "seats":
        key = "lower the size of {meeting} to {n}, or find it a larger room"
        small = (room for room in problem.rooms if not MEETS[part](room, meeting.size))
        for seats in sorted({room.capacity or 0 for room in small}, reverse=True)[:MOST_TRIED]:
            yield _way(about(id, key, n=seats), "meetings", id, size=seats)
    elif part == "features":
        key = "let {meeting} do without {features}, or equip another room"
        said = about(id, key, features=features_named(meeting.features))
        yield _way(said, "meetings", id, features=frozenset())
    elif part == "location":
        yield _way(about(id, "let {meeting} be held elsewhere"), "meetings", id, location="")
    else:
        yield _way(about(id, "allow {meeting} another room"), "meetings", id, rooms=())


def _less_to_attend(problem: Problem, role: str, id: str) -> Iterator[WayOut]:
    """A lecturer who is only ever a candidate has nothing to give up."""
    for meeting in problem.meetings_of.get((role, id), [])[:MOST_TRIED]:
        others = tuple(each for each in getattr(meeting, f"{role}s") if each != id)
        said = about(meeting.id, "take {meeting} from {who}", who=named(role, id))
        yield _way(said, "meetings", meeting.id, **{f"{role}s": others})


def _higher_limit(problem: Problem, part: str, id: str) -> WayOut:
    if part == "day":
        said = Message("raise that limit for {lecturer}", lecturer=Named("lecturer", id))
        return _way(said, "lecturers", id, max_slots=problem.calendar.slots_per_day)
    setting = limit_of(problem, Requirement("lecturer_load", part, id)).row.name
    key = "lift {limit}" if part == "window" else "raise {limit}"
    return _way(Message(key, limit=Named("setting", setting)), "rules", None, **{setting: None})


def _another_setting(rule: str, id: str) -> WayOut:
    if rule == "one_block_a_day":
        said = about(id, "mark {meeting} as {setting}", setting=Named("setting", "same_day"))
        return _way(said, "meetings", id, same_day=True)
    if rule == "one_part_of_day":
        said = Message("clear {setting} for {group}", setting=Named("setting", rule), group=id)
        return _way(said, "groups", id, one_part_of_day=False)
    if rule == "one_location":
        return _way(Message("{how}", how=ANY_LOCATIONS), "rules", None, one_location=False)
    return _way(Message("{how}", how=NO_TRAVEL), "rules", None, travel_slots=0)


def candidates(problem: Problem, requirement: Requirement) -> Iterator[WayOut]:
    """The ways to give up one requirement, the mildest first."""
    rule, part, id = requirement
    if not isinstance(id, str):
        yield _of_a_row(id)
    elif rule == "availability":
        yield _more_availability(part, id)
    elif rule == "room_fits":
        yield from _other_rooms(problem, part, problem.meeting[id])
    elif rule == "lecturer_load":
        yield _higher_limit(problem, part, id)
    elif rule == "no_overlap" and part == "room":
        yield WayOut(Message("provide another room like {room}", room=id), (RoomLike(id),))
    elif rule == "no_overlap":
        yield from _less_to_attend(problem, part, id)
    else:
        yield _another_setting(rule, id)
