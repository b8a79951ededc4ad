"""Requirements in plain sentences."""

from collections.abc import Iterator
from typing import NamedTuple

from stages.domains import load_limits
from stages.messages import NOTHING, Message, counted, listed
from stages.problem import (
    Fixed,
    Forbidden,
    Group,
    Lecturer,
    Meeting,
    Problem,
    Requirement,
    Reservation,
    Room,
    RuleRow,
    lacking_features,
)
from stages.problem.scopes import Scope
from stages.support.sentences import sentence
from stages.week import span


class Statement(NamedTuple):
    rule: str
    ids: tuple[str, ...]
    message: Message
    remedy: Message = NOTHING

    @property
    def text(self) -> str:
        return str(self.message)

    @property
    def way_out(self) -> str:
        return str(self.remedy)

    def as_json(self) -> dict[str, object]:
        return {
            "rule": self.rule,
            "ids": list(self.ids),
            "text": self.text,
            "way_out": self.way_out,
        }


def must_be_taught(meeting: Meeting) -> Statement:
    if len(meeting.blocks) == 1:
        needs = f"a block of {counted(meeting.blocks[0], 'slot')}"
    else:
        needs = f"blocks of {'+'.join(map(str, meeting.blocks))} slots"
    course = f" ({meeting.course})" if meeting.course not in ("", meeting.id) else ""
    return Statement("complete", (meeting.id,), f"{meeting.id}{course} needs {needs}")


def rests_on(problem: Problem, scope: Scope) -> Statement:
    """What else the data says that a fragile rule on a person is judged by."""
    assert scope.person
    role, id = scope.person
    slots = sum(sum(problem.meeting[each].blocks) for each in scope.everything)
    text = (
        f"{role} {id} has no more teaching than {listed(scope.everything)},"
        f" {counted(slots, 'slot')} in all"
    )
    if scope.rule.idle:
        text += ", and is idle in any other slot in which they are not unavailable"
    return Statement(scope.row.name, problem.own_ids([id]), text)


def _unavailable(problem: Problem, role: str, id: str) -> str:
    calendar, away = problem.calendar, getattr(problem, role)[id].unavailable
    free = span(0, calendar.slots) & ~away
    if not free:
        return f"{role} {id} is unavailable all week"
    if free.bit_count() < away.bit_count():
        return f"{role} {id} is available only on {calendar.describe(free)}"
    return f"{role} {id} is unavailable on {calendar.describe(away)}"


def _only(problem: Problem, rooms: list[Room]) -> str:
    """What a need comes down to, where that is short to say."""
    parts = []
    if 0 < len(rooms) <= 3:
        parts.append(listed((room.id for room in rooms), last="or"))
    sites = {room.location for room in rooms}
    if len(sites) == 1 and len({room.location for room in problem.rooms}) > 1:
        parts += [f"at {site}" for site in sites if site]
    return f" (only {', '.join(map(str, parts))})" if parts else ""


def _need(problem: Problem, part: str, meeting: Meeting) -> str:
    id = meeting.id
    if part == "seats":
        large = [
            room for room in problem.rooms if room.capacity is None or room.capacity >= meeting.size
        ]
        if large or not problem.rooms:
            return f"{id} needs {meeting.size} seats{_only(problem, large)}"
        largest = max(room.capacity or 0 for room in problem.rooms)
        return f"{id} needs {meeting.size} seats (the largest room has {largest})"
    if part == "features":
        features = str(listed(sorted(meeting.features))).replace("|", " or ")
        equipped = [room for room in problem.rooms if not lacking_features(meeting, room)]
        return f"{id} needs a room with {features}{_only(problem, equipped)}"
    if part == "location":
        return f"{id} must be at {meeting.location}"
    return f"{id} may only use {listed(meeting.rooms, last='or')}"


def _row(problem: Problem, row: Reservation | Fixed | Forbidden | RuleRow) -> tuple[list[str], str]:
    """The ids that a row of the tables is about, and what it says."""
    calendar = problem.calendar
    if isinstance(row, RuleRow):
        scopes = [scope for scope in problem.scopes if scope.row == row]
        ids = [
            id
            for scope in scopes
            for id in (scope.person[1:] if scope.person else scope.everything)
        ]
        return ids, sentence(problem, row) + (f" ({row.place})" if row.place else "")
    if isinstance(row, Fixed):
        place = calendar.when(row.day, row.start, row.length) + (
            f" in {row.room}" if row.room else ""
        )
        return [row.meeting, row.room], f"{row.meeting} is fixed at {place}"
    when = calendar.describe(row.when)
    if isinstance(row, Forbidden):
        rooms = f" in {listed(row.rooms)}" if row.rooms else ""
        return [row.meeting, *row.rooms], f"{row.meeting} is forbidden{rooms} on {when}"
    lecturers = [id for id in row.lecturers if id in problem.lecturer]
    groups = [id for id in row.groups if id in problem.group]
    taken = [*row.rooms, *lecturers, *groups]
    return (
        taken,
        f"{row.name or 'a reservation'} takes {listed(taken)} on {when}"
        f" {calendar.in_weeks(row.weeks)}".strip(),
    )


def _availability(problem: Problem, part: str, id: str) -> str:
    if part == "closed":
        return (
            "nobody is taught on"
            f" {problem.calendar.describe(problem.calendar.closed, briefly=True)}"
        )
    if part == "commuter":
        return f"lecturer {id} commutes, so never has a day's first or last slot"
    return _unavailable(problem, part, id)


def _load(problem: Problem, part: str, id: str) -> str:
    if part == "window" and (window := problem.rules.lecturer_window):
        return (
            f"lecturer {id} teaches at most {window.at_most} of any {window.in_any} slots in a row"
        )
    what = "" if part == "day" else f" of {part}s"
    return (
        f"lecturer {id} teaches at most"
        f" {counted(load_limits(problem, id)[part], 'slot')}{what} a day"
    )


def _about(problem: Problem, rule: str, part: str, id: str) -> str:
    if rule == "availability":
        return _availability(problem, part, id)
    if rule == "room_fits":
        return _need(problem, part, problem.meeting[id])
    if rule == "lecturer_load":
        return _load(problem, part, id)
    if rule == "no_overlap" and part == "room":
        return f"room {id} holds one block at a time"
    if rule == "no_overlap":
        shared = listed(meeting.id for meeting in problem.meetings_of[part, id])
        return f"{part} {id} has {shared}, whose blocks cannot overlap"
    return {
        "one_block_a_day": f"{id} may have only one block a day",
        "one_part_of_day": f"each day of group {id} is all in the morning or all in the afternoon",
        "one_location": f"group {id} stays at one location all day",
        "travel": (
            f"lecturer {id} needs {counted(problem.rules.travel_slots, 'free slot')} to"
            " change location"
        ),
    }[rule]


def state(problem: Problem, requirement: Requirement) -> Statement:
    rule, part, subject = requirement
    if isinstance(subject, str):
        return Statement(rule, problem.own_ids([subject]), _about(problem, rule, part, subject))
    ids, text = _row(problem, subject)
    return Statement(rule, problem.own_ids(ids), text)


def needs_of(meeting: Meeting) -> list[Requirement]:
    """What it asks of a room."""
    needs = {
        "seats": meeting.size,
        "features": meeting.features,
        "location": meeting.location,
        "rooms": meeting.rooms,
    }
    return [Requirement("room_fits", part, meeting.id) for part, need in needs.items() if need]


def _on_meeting(meeting: Meeting) -> Iterator[Requirement]:
    yield from needs_of(meeting)
    if meeting.unavailable:
        yield Requirement("availability", "meeting", meeting.id)
    if len(meeting.blocks) > 1 and not meeting.same_day:
        yield Requirement("one_block_a_day", "meeting", meeting.id)


def _on_group(problem: Problem, group: Group) -> Iterator[Requirement]:
    if group.unavailable:
        yield Requirement("availability", "group", group.id)
    if problem.rules.one_location:
        yield Requirement("one_location", "group", group.id)
    if group.one_part_of_day:
        yield Requirement("one_part_of_day", "group", group.id)


def _on_lecturer(problem: Problem, lecturer: Lecturer) -> Iterator[Requirement]:
    if lecturer.unavailable:
        yield Requirement("availability", "lecturer", lecturer.id)
    if lecturer.commuter:
        yield Requirement("availability", "commuter", lecturer.id)
    yield from (
        Requirement("lecturer_load", part, lecturer.id)
        for part in load_limits(problem, lecturer.id)
    )
    if problem.rules.lecturer_window:
        yield Requirement("lecturer_load", "window", lecturer.id)
    if problem.rules.travel_slots:
        yield Requirement("travel", "lecturer", lecturer.id)


def requirements(problem: Problem) -> list[Requirement]:
    """Every requirement that bears on the problem's meetings.

    A conflict sheds the last ones first.
    """
    found = [Requirement("no_overlap", role, id) for role, id in problem.meetings_of]
    found += [Requirement("fixed", "row", row) for row in problem.fixed]
    found += [
        Requirement(scope.row.name, "row", scope.row) for scope in problem.scopes if scope.row.hard
    ]
    found += [Requirement("forbidden", "row", row) for row in problem.forbidden]
    if problem.calendar.closed:
        found.append(Requirement("availability", "closed", ""))
    for meeting in problem.meetings:
        found += _on_meeting(meeting)
    for role, id in problem.meetings_of:
        found += (
            _on_group(problem, problem.group[id])
            if role == "group"
            else _on_lecturer(problem, problem.lecturer[id])
        )
    found += [Requirement("availability", "reservation", row) for row in problem.reservations]
    found += [
        Requirement("availability", "room", room.id) for room in problem.rooms if room.unavailable
    ]
    found += [
        Requirement("no_overlap", "room", room.id) for room in problem.rooms if not room.made_of
    ]
    return list(dict.fromkeys(found))
