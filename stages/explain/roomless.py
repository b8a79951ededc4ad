"""Why a block with a given time has no room, and when it could have one."""

from collections import Counter

from stages.domains import Domains, Kind, Option
from stages.domains.options import Taken, held_in_place
from stages.explain.diagnosis import why_no_room
from stages.explain.unplaced import Unplaced, in_first_room, objector
from stages.explain.wording import Statement
from stages.messages import listed
from stages.problem import Meeting, Problem, weeks_meet
from stages.rooms.sweep import crowd_in
from stages.support.sentences import sentence
from stages.timetable import Block, Blocks

NEAREST = 3


def _crowd(domains: Domains, wanted: Option, placed: list[Option]) -> Statement | None:
    """More blocks in one slot than the rooms that they may use."""
    calendar = domains.calendar
    for slot in wanted.slots:
        there = (option for option in placed if slot in option.slots)
        rivals = [
            wanted,
            *(each._replace(rooms=domains.rooms_at(each.kind, each.slot)) for each in there),
        ]
        if crowded := [rivals[index] for index in crowd_in(domains, rivals)]:
            ids = [option.kind.meeting.id for option in crowded]
            rooms = list(
                dict.fromkeys(id for option in crowded for id in domains.room_ids(option.rooms))
            )
            day, start = divmod(slot, calendar.slots_per_day)
            choice = (
                f"one of {len(rooms)} rooms ({listed(rooms)})"
                if len(rooms) > 1
                else f"the one room {rooms[0]}"
            )
            text = (
                f"{len(ids)} blocks on {calendar.days[day]} {calendar.time(start)}"
                f" ({listed(ids)}) need {choice}"
            )
            return Statement("no_overlap", (*ids, *rooms), text)
    return None


def _why_not_there(problem: Problem, meeting: Meeting, free: list[str]) -> Statement:
    """Some rooms are free, so a rule on places must keep the block out of them."""
    ids, opening = (meeting.id, *free), f"only {listed(free, 6)} would be free for {meeting.id}"
    for scope in problem.scopes_of.get(meeting.id, ()):
        if scope.row.hard and scope.rule.place:
            return Statement(scope.row.name, ids, f"{opening}, but {sentence(problem, scope.row)}")
    rule = "one_location" if meeting.groups else "travel"
    return Statement(rule, ids, f"{opening}, and its people are at another location that day")


def _cause(domains: Domains, wanted: Option, placed: list[Option]) -> Statement:
    problem, meeting = domains.problem, wanted.kind.meeting
    if not domains.fitting(meeting):
        return Statement(
            "room_fits",
            (meeting.id,),
            f"no room fits {meeting.id}: {why_no_room(problem, meeting)}",
        )
    if not wanted.rooms:
        rooms = domains.room_ids(wanted.kind.rooms)
        text = (
            f"every room that {meeting.id} may use ({listed(rooms) or 'none'}) is closed"
            " or forbidden then"
        )
        return Statement("availability", (meeting.id, *rooms), text)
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
    uses = [
        f"{domains.room_ids(option.rooms)[0]} has {option.kind.meeting.id}" for option in holders
    ]
    ids = [
        meeting.id,
        *(option.kind.meeting.id for option in holders),
        *domains.room_ids(wanted.rooms),
    ]
    return Statement(
        "no_overlap",
        tuple(ids),
        f"no one room is free for all of {meeting.id}'s hours: {listed(uses)}",
    )


def _free_times(
    domains: Domains, kind: Kind, block: Block, partial: Blocks, placed: list[Option]
) -> str:
    calendar, taken = domains.calendar, Taken(domains, placed)
    objection = objector(domains.problem, kind.meeting, partial)

    def nearest_first() -> list[Block]:
        places = [in_first_room(domains, option) for option in taken.options(kind)]
        return sorted(
            places, key=lambda place: (abs(place.day - block.day), abs(place.start - block.start))
        )

    def shown(places: list[Block]) -> str:
        return listed(
            calendar.when(*place.time) + (f" in {place.room}" if place.room else "")
            for place in places
        )

    if legal := [place for place in nearest_first()[:20] if not objection(place)]:
        return f"nearest free: {shown(legal[:NEAREST])}"
    taken.busy.clear()
    if roomy := [place for place in nearest_first() if place.moment != block.moment]:
        return f"a room is free on {shown(roomy[:NEAREST])}, though its people are not"
    return "no room is free for it at any other time"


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
            when, instead = (
                domains.calendar.when(*block.time),
                _free_times(domains, kind, block, partial, placed),
            )
            found.append(
                (Unplaced(block.meeting, block.length, f"{when}: {cause.text}; {instead}"), cause)
            )
    return found
