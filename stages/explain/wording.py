"""Requirements in plain sentences, each with a way out."""

from typing import NamedTuple

from stages.domains import load_limits
from stages.problem import (
    Fixed,
    Forbidden,
    Meeting,
    Problem,
    Requirement,
    Reservation,
    Room,
    Rule,
    lacking_features,
    people,
)
from stages.support.sentences import sentence
from stages.support.words import counted, listed
from stages.week import span


class Statement(NamedTuple):
    rule: str
    ids: tuple[str, ...]
    text: str
    way_out: str = ""


def must_be_taught(meeting: Meeting) -> Statement:
    blocks = "a block of" if len(meeting.blocks) == 1 else "blocks of"
    lengths = (
        counted(meeting.blocks[0], "slot")
        if len(meeting.blocks) == 1
        else "+".join(map(str, meeting.blocks)) + " slots"
    )
    course = f" ({meeting.course})" if meeting.course not in ("", meeting.id) else ""
    return Statement(
        "complete", (meeting.id,), f"{meeting.id}{course} needs {blocks} {lengths}", f"shorten or drop {meeting.id}"
    )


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
    sites = {room.location for room in rooms}
    one_site = len(sites) == 1 < len({room.location for room in problem.rooms})
    parts = [listed((room.id for room in rooms), last="or")] * (0 < len(rooms) <= 3) + [
        f"at {site}" for site in sites if site and one_site
    ]
    return f" (only {', '.join(parts)})" if parts else ""


def _need(problem: Problem, part: str, meeting: Meeting) -> tuple[str, str]:
    id, features = meeting.id, listed(sorted(meeting.features)).replace("|", " or ")
    if part == "seats":
        seats = [room.capacity for room in problem.rooms if room.capacity is not None]
        largest = f" (the largest room has {max(seats)})" if seats and max(seats) < meeting.size else ""
        large = [room for room in problem.rooms if room.capacity is None or room.capacity >= meeting.size]
        return (
            f"{id} needs {meeting.size} seats{_only(problem, large) if large else largest}",
            f"give {id} in sections, or add a larger room",
        )
    if part == "features":
        equipped = _only(problem, [room for room in problem.rooms if not lacking_features(meeting, room)])
        return f"{id} needs a room with {features}{equipped}", f"equip another room with {features}"
    if part == "location":
        return f"{id} must be at {meeting.location}", f"let {id} be held elsewhere"
    return f"{id} may only use {listed(meeting.rooms, last='or')}", f"allow {id} another room"


def _row(problem: Problem, row: Reservation | Fixed | Forbidden) -> tuple[list[str], str, str]:
    calendar = problem.calendar
    if isinstance(row, Fixed):
        place = calendar.when(row.day, row.start, row.length) + (f" in {row.room}" if row.room else "")
        return [row.meeting, row.room], f"{row.meeting} is fixed at {place}", f"unfix {row.meeting}"
    when = calendar.describe(row.when)
    if isinstance(row, Forbidden):
        rooms = f" in {listed(row.rooms)}" if row.rooms else ""
        return (
            [row.meeting, *row.rooms],
            f"{row.meeting} is forbidden{rooms} on {when}",
            f"lift that ban on {row.meeting}",
        )
    taken = [
        *row.rooms,
        *(id for id in row.lecturers if id in problem.lecturer),
        *(g for g in row.groups if g in problem.group),
    ]
    name = row.name or "a reservation"
    return taken, f"{name} takes {listed(taken)} on {when} {calendar.in_weeks(row.weeks)}".strip(), f"move {name}"


def _about(problem: Problem, rule: str, part: str, id: str) -> tuple[str, str]:
    rules = problem.rules
    if part == "closed":
        return (
            f"nobody is taught on {problem.calendar.describe(problem.calendar.closed, briefly=True)}",
            "open those times",
        )
    if part == "commuter":
        return f"lecturer {id} commutes, so never has a day's first or last slot", f"let {id} teach in those slots"
    if rule == "availability":
        return _unavailable(problem, part, id), f"make {part} {id} available for longer"
    if rule == "room_fits":
        return _need(problem, part, problem.meeting[id])
    if rule == "one_block_a_day":
        return f"{id} may have only one block a day", f"mark {id} as same_day"
    if rule == "no_overlap" and part == "room":
        return f"room {id} holds one block at a time", "provide another suitable room"
    if rule == "no_overlap":
        shared = listed(meeting.id for meeting in problem.meetings_of[part, id])
        return f"{part} {id} has {shared}, which cannot overlap", f"take one of them from {part} {id}"
    if part == "window" and rules.lecturer_window:
        at_most, in_any = rules.lecturer_window
        return f"lecturer {id} teaches at most {at_most} of any {in_any} slots in a row", "relax lecturer_window"
    if rule == "lecturer_load":
        limit, what = counted(load_limits(problem, id)[part], "slot"), "" if part == "day" else f" of {part}s"
        return f"lecturer {id} teaches at most {limit}{what} a day", f"raise that limit for {id}"
    if rule == "one_part_of_day":
        return (
            f"each day of group {id} is all in the morning or all in the afternoon",
            f"clear one_part_of_day for {id}",
        )
    if rule == "one_location":
        return f"group {id} stays at one location all day", f"hold the meetings of {id} at one location"
    return f"lecturer {id} needs {counted(rules.travel_slots, 'free slot')} to change location", "lower travel_slots"


def state(problem: Problem, requirement: Requirement) -> Statement:
    rule, part, subject = requirement
    if isinstance(subject, str):
        return Statement(rule, problem.own_ids([subject]), *_about(problem, rule, part, subject))
    if isinstance(subject, Rule):
        scopes = [scope for scope in problem.scopes if scope.rule == subject]
        ids = [id for scope in scopes for id in (scope.person[1:] if scope.person else scope.everything)]
        place = subject.place or f"this {subject.name}"
        text = sentence(problem, subject) + f" ({subject.place})" * bool(subject.place)
        return Statement(rule, problem.own_ids(ids), text, f"give {place} a penalty, which makes it soft")
    ids, text, way_out = _row(problem, subject)
    return Statement(rule, problem.own_ids(ids), text, way_out)


def requirements(problem: Problem) -> list[Requirement]:
    """Every requirement that bears on the problem's meetings."""
    found: list[tuple] = [("fixed", "row", row) for row in problem.fixed]
    found += [(scope.rule.name, "row", scope.rule) for scope in problem.scopes if scope.rule.hard]
    found += [("forbidden", "row", row) for row in problem.forbidden]
    found += [("availability", "closed", "")] * bool(problem.calendar.closed)
    for meeting in problem.meetings:
        needs = {
            "seats": meeting.size,
            "features": meeting.features,
            "location": meeting.location,
            "rooms": meeting.rooms,
        }
        found += [("room_fits", part, meeting.id) for part, need in needs.items() if need]
        found += [("availability", "meeting", meeting.id)] * bool(meeting.unavailable)
        found += [("one_block_a_day", "meeting", meeting.id)] * (len(meeting.blocks) > 1 and not meeting.same_day)
    for role, id in dict.fromkeys(person for meeting in problem.meetings for person in people(meeting)):
        found += [("no_overlap", role, id)] + [("availability", role, id)] * bool(
            getattr(problem, role)[id].unavailable
        )
        if role == "group":
            found += [("one_location", role, id)] * problem.rules.one_location + [
                ("one_part_of_day", role, id)
            ] * problem.group[id].one_part_of_day
        else:
            found += [("availability", "commuter", id)] * problem.lecturer[id].commuter
            found += [("lecturer_load", part, id) for part in load_limits(problem, id)]
            found += [("lecturer_load", "window", id)] * bool(problem.rules.lecturer_window)
            found += [("travel", role, id)] * bool(problem.rules.travel_slots)
    found += [("availability", "reservation", row) for row in problem.reservations]
    found += [("availability", "room", room.id) for room in problem.rooms if room.unavailable]
    found += [("no_overlap", "room", room.id) for room in problem.rooms if not room.made_of]
    return [Requirement(*each) for each in dict.fromkeys(found)]
