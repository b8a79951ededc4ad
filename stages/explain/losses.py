"""Why a block can no longer have the room that it had, and what would give that room back.

Only today's tables are known, so a loss is whatever they hold against the old room.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from stages.domains import Domains, Kind
from stages.domains.spaces import weeks_of
from stages.explain import ways_out
from stages.explain.edits import Edit, NewRoom
from stages.explain.waiving import room_allowed
from stages.explain.ways_out import WayOut
from stages.explain.wording import Statement, state
from stages.messages import Message, counted, listed
from stages.problem import Meeting, Problem, Requirement, Reservation, Room, weeks_meet
from stages.problem.needs import MEETS, lacking_features, unmet_needs
from stages.support.phrases import about, features_named, meetings_named
from stages.timetable import Block
from stages.week import span


class Loss(NamedTuple):
    """Blocks that have lost one room in the same way have equal losses."""

    room: str
    rule: str
    how: str  # deleted, closed, reserved, ruled_out, or the need that the room does not meet
    subject: Any  # the room's id, the reservation, or the requirement that rules the room out
    message: Message


Losses = Mapping[Loss, Sequence[Block]]  # each with the blocks that were in its room


def hours_of(problem: Problem, blocks: Sequence[Block]) -> int:
    hours = 0
    for block in blocks:
        hours |= problem.calendar.on(block.day, span(block.start, block.length))
    return hours


def _misfits(problem: Problem, meeting: Meeting, room: Room) -> Iterator[Loss]:
    id, seats = room.id, counted(room.capacity or 0, "seat")
    lacking, location = listed(lacking_features(meeting, room)), room.location
    in_words = {
        "seats": Message("room {room} has only {seats}", room=id, seats=seats),
        "features": Message("room {room} lacks {features}", room=id, features=lacking),
        "location": Message(
            "room {room} is at {location}", room=id, location=location or Message("no location")
        ),
        "rooms": about(meeting.id, "room {room} is not on the list of {meeting}", room=id),
    }
    for need in unmet_needs(problem, meeting, room):
        yield Loss(id, "room_fits", need, id, in_words[need])


def _absences(domains: Domains, meeting: Meeting, block: Block) -> Iterator[Loss]:
    problem, hours = domains.problem, hours_of(domains.problem, [block])
    for id in dict.fromkeys((block.room, *problem.room[block.room].made_of)):
        for why, when in domains.absences_for(meeting, "room", id):
            if when & hours and weeks_meet(meeting.weeks, weeks_of(why)):
                how = "reserved" if isinstance(why.subject, Reservation) else "closed"
                yield Loss(block.room, why.rule, how, why.subject, state(problem, why).message)


def _rows_against(domains: Domains, kind: Kind, block: Block) -> Iterator[Requirement]:
    hours = hours_of(domains.problem, [block])
    for ban in domains.problem.forbidden:
        if ban.meeting == block.meeting and block.room in ban.rooms and ban.when & hours:
            yield Requirement("forbidden", "row", ban)
    for row in domains.single_rows(kind.meeting):
        if row.name == "in_rooms" and row.hard and block.room not in row.rooms:
            yield Requirement(row.name, "row", row)
    if kind.fixed and kind.fixed.room not in ("", block.room):
        yield Requirement("fixed", "row", kind.fixed)


def losses_of(domains: Domains, kind: Kind, block: Block) -> list[Loss]:
    """Empty if the block could stay where it is, taken by itself, or if it had no room."""
    problem, id = domains.problem, block.room
    if not id or kind.meeting.no_room:
        return []
    if id not in problem.room:
        said = Message("room {room} is no longer among the rooms", room=id)
        return [Loss(id, "complete", "deleted", id, said)]
    found = list(_absences(domains, kind.meeting, block))
    found += _misfits(problem, kind.meeting, problem.room[id])
    for why in _rows_against(domains, kind, block):
        found.append(Loss(id, why.rule, "ruled_out", why, state(problem, why).message))
    return found


def loss_stated(loss: Loss, blocks: Sequence[Block]) -> Statement:
    ids = list(dict.fromkeys(block.meeting for block in blocks))
    key = "{loss}, and {meetings} were in {room}"
    if len(ids) == 1:
        key = "{loss}, and {meetings} was in {room}"
    said = Message(key, loss=loss.message, meetings=meetings_named(ids, 4), room=loss.room)
    return Statement(loss.rule, (loss.room, *ids), said)


def _reopened(problem: Problem, room: Room, hours: int) -> WayOut:
    when = problem.calendar.describe(hours & room.unavailable)
    said = Message("reopen room {room} on {when}", room=room.id, when=when)
    return WayOut(said, (Edit("rooms", room.id, {"unavailable": room.unavailable & ~hours}),))


def _released(problem: Problem, row: Reservation, hours: int) -> WayOut:
    name, left = row.name or Message("that reservation"), row.when & ~hours
    when = problem.calendar.describe(hours & row.when)
    key = "take {when} out of {name}" if left else "cancel {name}"
    edit = Edit("reservations", row, {"when": left} if left else None)
    return WayOut(Message(key, when=when, name=name), (edit,))


def _features_for(meetings: Sequence[Meeting], room: Room) -> frozenset[str]:
    """Those that the room must gain. Of `lab|studio`, that is the first."""
    needed = (need for meeting in meetings for need in meeting.features)
    return frozenset(need.split("|")[0] for need in needed if not MEETS["features"](room, [need]))


def _put_back(problem: Problem, id: str, blocks: Sequence[Block]) -> Iterator[WayOut]:
    """What the room was like is not known, so it gets what its blocks need."""
    meetings = [problem.meeting[block.meeting] for block in blocks]
    seats, features = max(each.size for each in meetings), _features_for(meetings, Room(id))
    needs = [counted(seats, "seat")] if seats else []
    needs += [features_named(features)] if features else []
    hours = hours_of(problem, blocks)
    closed = span(0, problem.calendar.slots) & ~hours
    wanted = [each.location for each in meetings if each.location]
    for location in dict.fromkeys([*wanted, *(room.location for room in problem.rooms)] or [""]):
        said = Message("put room {room} back", room=id)
        if location:
            said = Message("{back} at {location}", back=said, location=location)
        if needs:
            said = Message("{back}, with {needs},", back=said, needs=listed(needs))
        said = Message("{back} for {when}", back=said, when=problem.calendar.describe(hours))
        room = Room(id, seats or None, location, features, unavailable=closed)
        yield WayOut(said, (NewRoom(room),))


def _undoings(problem: Problem, how: str, subject: Any, blocks: list[Block]) -> list[WayOut]:
    meetings = [problem.meeting[block.meeting] for block in blocks]
    match how:
        case "deleted":
            return list(_put_back(problem, subject, blocks))
        case "closed":
            return [_reopened(problem, problem.room[subject], hours_of(problem, blocks))]
        case "reserved":
            return [_released(problem, subject, hours_of(problem, blocks))]
        case "ruled_out":
            return list(ways_out.candidates(problem, subject))
        case "seats":
            return [ways_out.more_seats(subject, max(each.size for each in meetings))]
        case "features":
            room = problem.room[subject]
            gained = _features_for(meetings, room)
            said = Message("give room {room} {some}", room=subject, some=features_named(gained))
            return [WayOut(said, (Edit("rooms", subject, {"features": room.features | gained}),))]
    allowed = dict.fromkeys(room_allowed(problem, each, subject) for each in meetings)
    return [ways_out.together(list(allowed))]


def undoing(problem: Problem, losses: Losses) -> Iterator[WayOut]:
    """Candidates that give these blocks their rooms back, and change no more than that takes."""
    # By what must change, since one reservation may take several rooms.
    blocks_of: dict[tuple[str, Any], list[Block]] = defaultdict(list)
    for loss, blocks in losses.items():
        blocks_of[loss.how, loss.subject] += blocks
    choices = [_undoings(problem, *key, blocks) for key, blocks in blocks_of.items()]
    # Only a deleted room has several, one for each location.
    for number in range(max(map(len, choices), default=0)):
        yield ways_out.together([ways[number % len(ways)] for ways in choices])
