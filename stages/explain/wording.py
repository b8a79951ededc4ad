"""Requirements in plain sentences."""

from dataclasses import astuple, replace
from typing import NamedTuple

from stages.explain.parts import limit_of
from stages.messages import NOTHING, HowTo, Message, Named, counted, listed
from stages.problem import Fixed, Forbidden, Meeting, Problem, Requirement, Reservation, RuleRow
from stages.problem.catalogue import ALL_RULES
from stages.problem.needs import MEETS, needs
from stages.problem.pins import Pin
from stages.problem.scopes import Scope
from stages.support.phrases import about, features_named, meetings_named, place_named
from stages.support.sentences import MOST_NAMED, named, sentence
from stages.timetable import Block
from stages.week import span

# By rule and part.
OF_LIMITS = {
    ("lecturer_load", "day"): "{who} teaches at most {slots} a day",
    ("lecturer_load", "lecture"): "{who} teaches at most {slots} of lectures a day",
    ("lecturer_load", "tutorial"): "{who} teaches at most {slots} of tutorials a day",
    ("lecturer_load", "window"): "{who} teaches at most {n} of any {in_any} slots in a row",
    ("travel", "lecturer"): "{who} needs {free_slots} to change location",
}
OF_OTHERS = {
    ("availability", "commuter"): "{who} commutes, so never has a day's first or last slot",
    ("no_overlap", "room"): "{who} holds one block at a time",
    ("one_part_of_day", "group"): "each day of {who} is all in the morning or all in the afternoon",
    ("one_location", "group"): "{who} stays at one location all day",
}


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
        said = {"text": self.text, "way_out": self.way_out}
        return {"rule": self.rule, "ids": list(self.ids), **said}


def _choices(problem: Problem, meeting: Meeting) -> Message:
    teams = (listed((Named("lecturer", id) for id in some), last="or") for some in meeting.one_of)
    clauses = [Message("one of {lecturers}", lecturers=team) for team in teams]
    if meeting.week_choices:
        weeks = map(problem.calendar.weeks_named, meeting.week_choices)
        clauses.append(listed((each or Message("every week") for each in weeks), last="or"))
    return listed(clauses)


def must_be_taught(problem: Problem, meeting: Meeting) -> Statement:
    if len(meeting.blocks) == 1:
        blocks = Message("a block of {slots}", slots=counted(meeting.blocks[0], "slot"))
    else:
        blocks = Message("blocks of {lengths} slots", lengths="+".join(map(str, meeting.blocks)))
    said = about(meeting.id, "{meeting} needs {blocks}", blocks=blocks)
    if meeting.course not in ("", meeting.id):
        # The name on a screen has the course in it.
        key = "{id} ({course}) needs {blocks}"
        typed = Message(key, id=meeting.id, course=meeting.course, blocks=blocks)
        said = Message("{line}", line=HowTo(typed, said))
    if meeting.is_open:
        said = Message("{needs}, with {choices}", needs=said, choices=_choices(problem, meeting))
    return Statement("complete", (meeting.id,), said)


def rests_on(problem: Problem, scope: Scope) -> Statement:
    """What else the data says that a fragile rule on a person is judged by."""
    assert scope.person
    slots = sum(sum(problem.meeting[each].blocks) for each in scope.everything)
    said = Message(
        "{who} has no more teaching than {meetings}, {slots} in all",
        who=named(*scope.person),
        meetings=meetings_named(scope.everything),
        slots=counted(slots, "slot"),
    )
    if scope.rule.idle:
        key = "{teaching}, and is idle in any other slot in which they are not unavailable"
        said = Message(key, teaching=said)
    return Statement(scope.row.name, problem.own_ids(scope.person[1:]), said)


def _unavailable(problem: Problem, role: str, id: str) -> Message:
    calendar = problem.calendar
    away = getattr(problem, role)[id].unavailable
    who = named(role, id)
    free = span(0, calendar.slots) & ~away
    if not free:
        return Message("{who} is unavailable all week", who=who)
    if free.bit_count() < away.bit_count():
        return Message("{who} is available only on {when}", who=who, when=calendar.describe(free))
    return Message("{who} is unavailable on {when}", who=who, when=calendar.describe(away))


def _need(problem: Problem, part: str, meeting: Meeting) -> Message:
    id, wanted = meeting.id, dict(needs(problem, meeting))[part]
    if part == "location":
        return about(id, "{meeting} must be at {location}", location=wanted)
    if part == "rooms":
        return about(id, "{meeting} may only use {rooms}", rooms=listed(wanted, last="or"))
    rooms = [room for room in problem.rooms if MEETS[part](room, wanted)]
    if part == "features":
        said = about(id, "{meeting} needs a room with {features}", features=features_named(wanted))
    else:
        said = about(id, "{meeting} needs {n} seats", n=wanted)
        if problem.rooms and not rooms:
            largest = max(room.capacity or 0 for room in problem.rooms)
            return Message("{need} (the largest room has {n})", need=said, n=largest)

    # What the need comes down to, where that is short to say.
    only = [listed((room.id for room in rooms), last="or")] if 0 < len(rooms) <= 3 else []
    sites = {room.location for room in rooms}
    if len(sites) == 1 and len({room.location for room in problem.rooms}) > 1:
        only += [Message("at {location}", location=site) for site in sites if site]
    return Message("{need} (only {rooms})", need=said, rooms=tuple(only)) if only else said


def _reservation(problem: Problem, row: Reservation) -> tuple[list[str], Message]:
    taken = [Named("room", id) for id in row.rooms]
    taken += [Named("lecturer", id) for id in row.lecturers if id in problem.lecturer]
    taken += [Named("group", id) for id in row.groups if id in problem.group]
    weeks = problem.calendar.weeks_named(row.weeks)
    key = "{name} takes {taken} on {when} {weeks}" if weeks else "{name} takes {taken} on {when}"
    name, when = row.name or Message("a reservation"), problem.calendar.describe(row.when)
    said = Message(key, name=name, taken=listed(taken), when=when, weeks=weeks)
    return [each.id for each in taken], said


def _row(
    problem: Problem, row: Reservation | Fixed | Forbidden | RuleRow
) -> tuple[list[str], Message]:
    """The ids that a row of the tables is about, and what it says."""
    if isinstance(row, Reservation):
        return _reservation(problem, row)
    if isinstance(row, Fixed):
        place = place_named(problem.calendar, Block(*astuple(row)))
        key = "{meeting} is fixed at {place}"
        if isinstance(row, Pin):
            key = "{meeting} is pinned at {place}"
        return [row.meeting, row.room], about(row.meeting, key, place=place)
    if isinstance(row, Forbidden):
        key = "{meeting} is forbidden on {when}"
        if row.rooms:
            key = "{meeting} is forbidden in {rooms} on {when}"
        when, rooms = problem.calendar.describe(row.when), listed(row.rooms)
        return [row.meeting, *row.rooms], about(row.meeting, key, rooms=rooms, when=when)
    ids: list[str] = []
    for scope in (scope for scope in problem.scopes if scope.row == row):
        ids += scope.person[1:] if scope.person else scope.everything
    if len(row.meetings) > MOST_NAMED and ids and ALL_RULES[row.name].shape == "block":
        row = replace(row, meetings=tuple(ids))  # the others have no part in this
    said = sentence(problem, row)
    return ids, Message("{rule} ({place})", rule=said, place=row.place) if row.place else said


def _limit(scope: Scope, lecturer: str) -> Message:
    return Message(
        OF_LIMITS[scope.requirement[:2]],
        who=named("lecturer", lecturer),
        n=scope.value,
        in_any=scope.window,
        slots=counted(scope.value, "slot"),
        free_slots=counted(scope.value, "free slot"),
    )


def _no_overlap(problem: Problem, role: str, id: str) -> Message:
    meetings, who = problem.meetings_of[role, id], named(role, id)
    if role == "lecturer" and any(id in meeting.candidates for meeting in meetings):
        return Message("{who} teaches one block at a time", who=who)
    shared = meetings_named(meeting.id for meeting in meetings)
    return Message("{who} has {meetings}, whose blocks cannot overlap", who=who, meetings=shared)


def _built_in(problem: Problem, rule: str, part: str, id: str) -> Message:
    if (rule, part) in OF_LIMITS:
        return _limit(limit_of(problem, Requirement(rule, part, id)), id)
    if key := OF_OTHERS.get((rule, part)):
        return Message(key, who=named("lecturer" if part == "commuter" else part, id))
    if rule == "room_fits":
        need = _need(problem, part, problem.meeting[id])
        if waived := problem.waived.rooms_of(problem.meeting[id]):
            return Message("{need}, though it may use {rooms}", need=need, rooms=listed(waived))
        return need
    if rule == "no_overlap":
        return _no_overlap(problem, part, id)
    if rule == "one_block_a_day":
        return about(id, "{meeting} may have only one block a day")
    if part == "closed":
        when = problem.calendar.describe(problem.calendar.closed, briefly=True)
        return Message("nobody is taught on {when}", when=when)
    return _unavailable(problem, part, id)


def state(problem: Problem, requirement: Requirement) -> Statement:
    rule, part, subject = requirement
    if isinstance(subject, str):
        return Statement(rule, problem.own_ids([subject]), _built_in(problem, rule, part, subject))
    ids, said = _row(problem, subject)
    return Statement(rule, problem.own_ids(ids), said)
