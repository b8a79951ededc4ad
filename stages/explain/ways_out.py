"""What might end a conflict.

These are only candidates: `conflicts` tries each before it is shown to anyone.
"""

from collections.abc import Iterator
from typing import NamedTuple

from stages.explain.edits import Edit, RoomLike
from stages.messages import Message, listed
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
from stages.timetable import Blocks
from stages.week import span

MOST_TRIED = 12  # of a person's meetings


class WayOut(NamedTuple):
    message: Message
    edits: tuple[Edit | RoomLike, ...]

    @property
    def text(self) -> str:
        return str(self.message)


def _way(text: str, table: str, key: object, **cells: object) -> WayOut:
    return WayOut(text, (Edit(table, key, cells or None),))


def _with_blocks(verb: str, meeting: Meeting, blocks: list[int]) -> WayOut:
    lengths = "+".join(map(str, blocks))
    text = f"{verb} {meeting.id} to {lengths} slot{'' if blocks == [1] else 's'}"
    return _way(text, "meetings", meeting.id, blocks=tuple(blocks))


def dropping(meeting: Meeting) -> WayOut:
    return _way(f"drop {meeting.id}", "meetings", meeting.id)


def shortenings(meeting: Meeting) -> Iterator[WayOut]:
    """One slot less at a time, from the longest block."""
    blocks = sorted(meeting.blocks, reverse=True)
    while sum(blocks) > 1:
        blocks = sorted(filter(None, [blocks[0] - 1, *blocks[1:]]), reverse=True)
        yield _with_blocks("shorten", meeting, blocks)


def lengthenings(problem: Problem, meeting: Meeting) -> Iterator[WayOut]:
    """Longer blocks, and then more of them."""
    blocks = sorted(meeting.blocks)
    while blocks and blocks[0] < problem.calendar.slots_per_day:
        blocks = sorted([blocks[0] + 1, *blocks[1:]])
        yield _with_blocks("lengthen", meeting, blocks)
    for more in range(1, len(problem.calendar.days)):
        yield _with_blocks("lengthen", meeting, [*meeting.blocks, *[1] * more])


def less_availability(problem: Problem, role: str, id: str, timetable: Blocks) -> WayOut | None:
    """Being away whenever they are not taught, on the days that they are.

    Such a slot does not count as idle.
    """
    calendar, person = problem.calendar, getattr(problem, role)[id]
    away = 0
    for day in range(len(calendar.days)):
        own = (
            block
            for block in timetable
            if block.day == day and (role, id) in people(problem.meeting[block.meeting])
        )
        taught = 0
        for block in own:
            taught |= span(block.start, block.length)
        away |= calendar.on(day, span(0, taught.bit_length()) & ~taught)
    if not (away := away & ~person.unavailable & ~calendar.closed):
        return None
    text = f"make {role} {id} unavailable on {calendar.describe(away)}"
    return _way(text, f"{role}s", id, unavailable=person.unavailable | away)


def _of_a_row(row: Reservation | Fixed | Forbidden | RuleRow) -> WayOut:
    if isinstance(row, Fixed):
        return _way(f"unfix {row.meeting}", "fixed", row)
    if isinstance(row, Forbidden):
        return _way(f"lift that ban on {row.meeting}", "forbidden", row)
    if isinstance(row, Reservation):
        return _way(f"cancel {row.name or 'that reservation'}", "reservations", row)
    place = row.place or f"this {row.name}"
    return _way(f"give {place} a penalty, which makes it soft", "rule_rows", row, penalty=1)


def _more_availability(problem: Problem, part: str, id: str) -> WayOut:
    if part == "closed":
        return _way("open those times", "calendar", None, closed=0)
    if part == "commuter":
        return _way(f"let {id} teach in those slots", "lecturers", id, commuter=False)
    return _way(f"make {part} {id} available for longer", f"{part}s", id, unavailable=0)


def _other_rooms(problem: Problem, part: str, meeting: Meeting) -> Iterator[WayOut]:
    id = meeting.id
    if part == "seats":
        smaller = {
            room.capacity
            for room in problem.rooms
            if room.capacity is not None and room.capacity < meeting.size
        }
        for seats in sorted(smaller, reverse=True)[:MOST_TRIED]:
            yield _way(
                f"lower the size of {id} to {seats}, or find it a larger room",
                "meetings",
                id,
                size=seats,
            )
    elif part == "features":
        features = str(listed(sorted(meeting.features))).replace("|", " or ")
        yield _way(
            f"let {id} do without {features}, or equip another room",
            "meetings",
            id,
            features=frozenset(),
        )
    elif part == "location":
        yield _way(f"let {id} be held elsewhere", "meetings", id, location="")
    else:
        yield _way(f"allow {id} another room", "meetings", id, rooms=())


def _less_to_attend(problem: Problem, role: str, id: str) -> Iterator[WayOut]:
    for meeting in problem.meetings_of[role, id][:MOST_TRIED]:
        others = tuple(each for each in getattr(meeting, f"{role}s") if each != id)
        yield _way(
            f"take {meeting.id} from {role} {id}", "meetings", meeting.id, **{f"{role}s": others}
        )


def _higher_limit(problem: Problem, part: str, id: str) -> WayOut:
    if part == "window":
        return _way("lift lecturer_window", "rules", None, lecturer_window=None)
    if part == "day":
        return _way(
            f"raise that limit for {id}", "lecturers", id, max_slots=problem.calendar.slots_per_day
        )
    return _way(
        f"raise lecturer_max_{part}_slots", "rules", None, **{f"lecturer_max_{part}_slots": None}
    )


def candidates(problem: Problem, requirement: Requirement) -> Iterator[WayOut]:
    """The ways to give up one requirement, the mildest first."""
    rule, part, id = requirement
    if not isinstance(id, str):
        yield _of_a_row(id)
    elif rule == "availability":
        yield _more_availability(problem, part, id)
    elif rule == "room_fits":
        yield from _other_rooms(problem, part, problem.meeting[id])
    elif rule == "lecturer_load":
        yield _higher_limit(problem, part, id)
    elif rule == "no_overlap" and part == "room":
        yield WayOut(f"provide another room like {id}", (RoomLike(id),))
    elif rule == "no_overlap":
        yield from _less_to_attend(problem, part, id)
    else:
        yield {
            "one_block_a_day": _way(f"mark {id} as same_day", "meetings", id, same_day=True),
            "one_part_of_day": _way(
                f"clear one_part_of_day for {id}", "groups", id, one_part_of_day=False
            ),
            "one_location": _way("set one_location to false", "rules", None, one_location=False),
            "travel": _way("set travel_slots to 0", "rules", None, travel_slots=0),
        }[rule]
