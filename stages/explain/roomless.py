"""Why a block with a given time has no room, and when it could have one."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import reduce
from itertools import filterfalse, islice
from operator import or_

from stages.domains import Domains, Kind, Option
from stages.domains.options import Taken, held_in_place
from stages.explain.losses import Losses, losses_of
from stages.explain.obstacles import why_no_room
from stages.explain.unplaced import Unplaced, in_first_room, objector
from stages.explain.wording import Statement
from stages.messages import Message, listed
from stages.problem import Meeting, Problem, weeks_meet
from stages.rooms.sweep import crowd_in
from stages.support.phrases import about, joined, meetings_named, place_named
from stages.support.sentences import sentence
from stages.timetable import Block, Blocks

NEAREST = 3


@dataclass(frozen=True, eq=False)
class Roomless:
    kind: Kind
    block: Block  # as it was given
    when: str
    cause: Statement
    rivals: Blocks  # the given blocks that have too few rooms between them, this one first
    losses: Losses  # of rooms, that have led to this
    instead: Message

    @property
    def line(self) -> Statement:
        """In a conflict, where the losses have lines of their own."""
        key = "{meeting} has no room on {when}: {cause}"
        said = about(self.block.meeting, key, when=self.when, cause=self.cause.message)
        return self.cause._replace(message=said)

    @property
    def unplaced(self) -> Unplaced:
        causes = joined([*(loss.message for loss in self.losses), self.cause.message, self.instead])
        said = Message("{when}: {causes}", when=self.when, causes=causes)
        return Unplaced(self.block.meeting, self.block.length, said)


def _crowd(domains: Domains, wanted: Option, placed: list[Option]) -> tuple[int, list[Option]]:
    """A slot with more blocks than the rooms that they may use, and those blocks, if any."""
    for slot in wanted.slots if wanted.rooms else ():
        there = (option for option in placed if slot in option.slots)
        freed = (each._replace(rooms=domains.rooms_at(*each.start)) for each in there)
        rivals = [wanted, *freed]
        if crowded := [rivals[index] for index in crowd_in(domains, rivals)]:
            return slot, crowded
    return wanted.slot, []


def _too_many(domains: Domains, slot: int, crowded: list[Option]) -> Statement:
    calendar, ids = domains.calendar, [option.kind.meeting.id for option in crowded]
    rooms = dict.fromkeys(id for option in crowded for id in domains.room_ids(option.rooms))
    day, start = divmod(slot, calendar.slots_per_day)
    key = "one of {n} rooms ({rooms})" if len(rooms) > 1 else "the one room {rooms}"
    said = Message(
        "{n} blocks on {when} ({meetings}) need {rooms}",
        n=len(ids),
        when=f"{calendar.days[day]} {calendar.time(start)}",
        meetings=meetings_named(ids, 6),
        rooms=Message(key, n=len(rooms), rooms=listed(rooms, 6)),
    )
    return Statement("no_overlap", (*ids, *rooms), said)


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
    """Where no slot is crowded."""
    problem, meeting, id = domains.problem, wanted.kind.meeting, wanted.kind.meeting.id
    if not domains.fitting(meeting):
        said = about(id, "no room fits {meeting}: {why}", why=why_no_room(problem, meeting))
        return Statement("room_fits", (id,), said)
    if not wanted.rooms:
        rooms = domains.room_ids(wanted.kind.rooms)
        key = "every room that {meeting} may use ({rooms}) is closed or forbidden then"
        said = about(id, key, rooms=listed(rooms) or Message("none"))
        return Statement("availability", (id, *rooms), said)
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


def nearest_first(domains: Domains, kind: Kind, block: Block, taken: Taken) -> list[Block]:
    """The places that are left for a block, by their distance from its time."""

    def distance(place: Block) -> tuple[int, int]:
        return abs(place.day - block.day), abs(place.start - block.start)

    return sorted((in_first_room(domains, each) for each in taken.options(kind)), key=distance)


def _free_times(
    domains: Domains, kind: Kind, block: Block, partial: Blocks, placed: list[Option]
) -> Message:
    taken = Taken(domains, placed)
    objection = objector(domains.problem, kind.meeting, partial)

    def shown(places: list[Block]) -> Message:
        return listed(place_named(domains.calendar, place) for place in places[:NEAREST])

    places = nearest_first(domains, kind, block, taken)[:20]
    if legal := list(islice(filterfalse(objection, places), NEAREST)):
        return Message("nearest free: {places}", places=shown(legal))
    taken.busy.clear()
    places = nearest_first(domains, kind, block, taken)
    if roomy := [place for place in places if place.moment != block.moment]:
        return Message("a room is free on {places}, though its people are not", places=shown(roomy))
    return Message("no room is free for it at any other time")


def _losses_among(domains: Domains, rivals: list[tuple[Kind, Block]], rooms: int) -> Losses:
    """These blocks once had a room each, and now have too few `rooms`. So the losses that matter
    are of rooms that none of them may use.
    """
    found, usable = defaultdict(list), domains.room_ids(rooms)
    for kind, block in rivals:
        if block.room not in usable:
            for loss in losses_of(domains, kind, block):
                found[loss].append(block)
    return dict(found)


def _left_out(domains: Domains, given: Blocks, partial: Blocks) -> list[tuple[Kind, Block]]:
    """Of two blocks of a meeting at one time, the one that has kept its room is not left out."""
    moved = Counter(block.roomless for block in (Counter(partial) - Counter(given)).elements())
    kept, found = Counter(partial), []
    for kind, block in domains.identify(given):
        if kept[block] > 0:
            kept[block] -= 1
        elif moved[block.roomless] > 0:
            moved[block.roomless] -= 1
        else:
            found.append((kind, block))
    return found


def explain_roomless(domains: Domains, given: Blocks, partial: Blocks) -> list[Roomless]:
    placed = [held_in_place(domains, kind, block) for kind, block in domains.identify(partial)]
    given_at = defaultdict(list)  # by meeting and slot
    for kind, block in domains.identify(given):
        given_at[block.meeting, domains.slot(block)].append((kind, block))
    found = []
    for kind, block in _left_out(domains, given, partial):
        wanted = Option(kind, slot := domains.slot(block), domains.rooms_at(kind, slot))
        slot, crowd = _crowd(domains, wanted, placed)
        cause = _too_many(domains, slot, crowd) if crowd else _cause(domains, wanted, placed)
        others = (each for one in crowd for each in given_at[one.kind.meeting.id, one.slot])
        rivals = list(dict.fromkeys([(kind, block), *others]))
        losses = _losses_among(domains, rivals, reduce(or_, (each.rooms for each in crowd), 0))
        when, blocks = domains.calendar.when(*block.time), tuple(each for _, each in rivals)
        instead = _free_times(domains, kind, block, partial, placed)
        found.append(Roomless(kind, block, when, cause, blocks, losses, instead))
    return found
