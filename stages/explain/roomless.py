"""Why a block with a given time has no room, and when it could have one."""

from collections import Counter

from stages.domains import Domains, Kind, Option
from stages.domains.options import Taken, held_in_place
from stages.explain.obstacles import why_no_room
from stages.explain.unplaced import Unplaced, in_first_room, objector
from stages.explain.wording import Statement
from stages.messages import Message, listed
from stages.problem import Meeting, Problem, weeks_meet
from stages.rooms.sweep import crowd_in
from stages.support.phrases import about, meetings_named, place_named
from stages.support.sentences import sentence
from stages.timetable import Block, Blocks

NEAREST = 3


def _crowd(domains: Domains, wanted: Option, placed: list[Option]) -> Statement | None:
    """More blocks in one slot than the rooms that they may use."""
    calendar = domains.calendar
    for slot in wanted.slots:
        there = (option for option in placed if slot in option.slots)
        freed = (each._replace(rooms=domains.rooms_at(*each.start)) for each in there)
        rivals = [wanted, *freed]
        if crowded := [rivals[index] for index in crowd_in(domains, rivals)]:
            ids = [option.kind.meeting.id for option in crowded]
            rooms = dict.fromkeys(id for option in crowded for id in domains.room_ids(option.rooms))
            day, start = divmod(slot, calendar.slots_per_day)
            key = "one of {n} rooms ({rooms})" if len(rooms) > 1 else "the one room {rooms}"
            said = Message(
                "{n} blocks on {when} ({meetings}) need {rooms}",
                n=len(ids),
                when=f"{calendar.days[day]} {calendar.time(start)}",
                meetings=meetings_named(ids),
                rooms=Message(key, n=len(rooms), rooms=listed(rooms)),
            )
            return Statement("no_overlap", (*ids, *rooms), said)
    return None


def _why_not_there(problem: Problem, meeting: Meeting, free: list[str]) -> Statement:
    """Some rooms are free, so a rule on places must keep the block out of them."""
    ids = (meeting.id, *free)
    only = about(meeting.id, "only {rooms} would be free for {meeting}", rooms=listed(free, 6))
    for scope in problem.scopes_of.get(meeting.id, ()):
        if scope.row.hard and scope.rule.place:
            said = Message("{only}, but {rule}", only=only, rule=sentence(problem, scope.row))
            return Statement(scope.row.name, ids, said)
    said = Message("{only}, and its people are at another location that day", only=only)
    return Statement("one_location" if meeting.groups else "travel", ids, said)


def _cause(domains: Domains, wanted: Option, placed: list[Option]) -> Statement:
    problem, meeting, id = domains.problem, wanted.kind.meeting, wanted.kind.meeting.id
    if not domains.fitting(meeting):
        said = about(id, "no room fits {meeting}: {why}", why=why_no_room(problem, meeting))
        return Statement("room_fits", (id,), said)
    if not wanted.rooms:
        rooms = domains.room_ids(wanted.kind.rooms)
        key = "every room that {meeting} may use ({rooms}) is closed or forbidden then"
        said = about(id, key, rooms=listed(rooms) or Message("none"))
        return Statement("availability", (id, *rooms), said)
    if crowd := _crowd(domains, wanted, placed):
        return crowd
    holders = [
        option
        for option in placed
        if set(option.slots) & set(wanted.slots)
        and weeks_meet(option.kind.meeting.weeks, meeting.weeks)
        and domains.footprint(option.rooms) & domains.footprint(wanted.rooms)
    ]
    held = domains.footprint(sum({option.rooms for option in holders}))
    if free := domains.room_ids(wanted.rooms & ~domains.touching(held)):
        return _why_not_there(problem, meeting, free)
    blocks = [domains.held_block(option) for option in holders]
    uses = listed(about(each.meeting, "{room} has {meeting}", room=each.room) for each in blocks)
    said = about(id, "no one room is free for all of {meeting}'s hours: {uses}", uses=uses)
    ids = (id, *(each.meeting for each in blocks), *domains.room_ids(wanted.rooms))
    return Statement("no_overlap", ids, said)


def _free_times(
    domains: Domains, kind: Kind, block: Block, partial: Blocks, placed: list[Option]
) -> Message:
    taken = Taken(domains, placed)
    objection = objector(domains.problem, kind.meeting, partial)

    def distance(place: Block) -> tuple[int, int]:
        return abs(place.day - block.day), abs(place.start - block.start)

    def nearest_first() -> list[Block]:
        return sorted((in_first_room(domains, each) for each in taken.options(kind)), key=distance)

    def shown(places: list[Block]) -> Message:
        return listed(place_named(domains.calendar, place) for place in places[:NEAREST])

    if legal := [place for place in nearest_first()[:20] if not objection(place)]:
        return Message("nearest free: {places}", places=shown(legal))
    taken.busy.clear()
    if roomy := [place for place in nearest_first() if place.moment != block.moment]:
        return Message("a room is free on {places}, though its people are not", places=shown(roomy))
    return Message("no room is free for it at any other time")


def explain_roomless(
    domains: Domains, given: Blocks, partial: Blocks
) -> list[tuple[Unplaced, Statement]]:
    placed = [held_in_place(domains, kind, block) for kind, block in domains.identify(partial)]
    left = Counter(block.roomless for block in partial)
    found = []
    for kind, block in domains.identify(given):
        slot = domains.slot(block)
        left[block.roomless] -= 1
        if left[block.roomless] < 0:
            cause = _cause(domains, Option(kind, slot, domains.rooms_at(kind, slot)), placed)
            said = Message(
                "{when}: {cause}; {instead}",
                when=domains.calendar.when(*block.time),
                cause=cause.message,
                instead=_free_times(domains, kind, block, partial, placed),
            )
            found.append((Unplaced(block.meeting, block.length, said), cause))
    return found
