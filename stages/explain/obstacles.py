"""Why a block has no room or no start, even with the week to itself."""

from stages.domains import Domains, Kind
from stages.explain.wording import state
from stages.messages import Message, counted, listed
from stages.problem import Meeting, Problem, Room, lacking_features
from stages.problem.needs import needs, unmet_needs
from stages.support.phrases import features_named, joined
from stages.week import span


def _nearest_miss(problem: Problem, meeting: Meeting, unmet: dict[str, list[str]]) -> Message:
    def distance(room: Room) -> tuple[int, int]:
        seats = room.capacity or 0 if "seats" in unmet[room.id] else 0
        return len(unmet[room.id]), -seats

    room = min(problem.rooms, key=distance)
    misses = {
        "seats": Message("has {n} seats", n=room.capacity),
        "features": Message("lacks {features}", features=listed(lacking_features(meeting, room))),
        "location": Message("is at {location}", location=room.location or Message("no location")),
        "rooms": Message("is not on its list"),
    }
    own = listed(misses[part] for part in unmet[room.id])
    return Message("the nearest miss is {room}, which {misses}", room=room.id, misses=own)


def why_no_room(problem: Problem, meeting: Meeting) -> Message:
    if not problem.rooms:
        return Message("there are no rooms")
    unmet = {room.id: unmet_needs(problem, meeting, room) for room in problem.rooms}
    own = problem.scopes_of.get(meeting.id, ())
    scopes = [scope for scope in own if scope.row.name == "in_rooms" and scope.row.hard]
    if scopes and not all(unmet.values()):
        rules = listed(state(problem, scope.requirement).message for scope in scopes)
        return Message("no room that suits it is allowed, as {rules}", rules=rules)
    in_words = {
        "seats": Message("{n} seats", n=meeting.size),
        "features": features_named(meeting.features),
        "location": Message("the location {location}", location=meeting.location),
        "rooms": Message("its own list of rooms"),
    }
    clauses = []
    for part, _ in needs(problem, meeting):
        if ids := [id for id in unmet if part in unmet[id]]:
            rooms = Message("every room") if len(ids) == len(unmet) else listed(ids, 4)
            clauses.append(Message("{need} rules out {rooms}", need=in_words[part], rooms=rooms))
    nearest = _nearest_miss(problem, meeting, unmet)
    return Message("needing {needs}; {nearest}", needs=joined(clauses), nearest=nearest)


def why_no_start(domains: Domains, kind: Kind) -> Message:
    calendar = domains.calendar
    if kind.length > calendar.slots_per_day:
        return Message("a day has only {slots}", slots=counted(calendar.slots_per_day, "slot"))
    left = calendar.every_day(span(0, calendar.slots_per_day - kind.length + 1))
    obstacles, causes = domains.obstacles(kind.meeting, kind.length), []
    for why, taken in sorted(obstacles, key=lambda pair: -(pair[1] & left).bit_count()):
        if taken & left:
            causes.append(state(domains.problem, why).message)
            left &= ~taken
    if left:
        key = "at every time its rooms ({rooms}) are closed or forbidden to it"
        if causes:
            key = "at all other times its rooms ({rooms}) are closed or forbidden to it"
        causes.append(Message(key, rooms=listed(domains.room_ids(kind.rooms), 6)))
    return joined(causes)
