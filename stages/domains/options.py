"""The options that a model chooses among: only starts that can really be used."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from stages.domains import Domains, Kind, Option, once_a_day
from stages.problem import Meeting, people, weeks_meet
from stages.timetable import Block
from stages.week import bits, lowest, only, span, starts_touching


def location_matters(domains: Domains, meeting: Meeting) -> bool:
    """Whether any rule depends on where the meeting's blocks are."""
    if not domains.several_locations:
        return False
    stays_at_one = bool(meeting.groups) and domains.problem.rules.one_location
    return stays_at_one or meeting.id in domains.compared["location"]


def pieces(domains: Domains, kind: Kind, slot: int, rooms: int) -> Iterator[Option]:
    """Options whose rooms no rule tells apart, so that the rooms stage has only overlaps and costs
    to mind.
    """
    meeting = kind.meeting
    alone = rooms
    if meeting.id not in domains.compared["room"]:
        alone &= domains.joined | domains.nowhere
    parts = list(domains.locations.values()) if location_matters(domains, meeting) else [rooms]
    for wished, _ in domains.wishes(meeting):
        parts = [half for part in parts for half in (part & wished, part & ~wished) if half]
    for part in parts:
        if here := rooms & part & ~alone:
            # A room whose overlap rule is set aside is never worse than another.
            shareable = here & domains.shareable
            yield Option(kind, slot, 1 << lowest(shareable) if shareable else here)
    yield from (Option(kind, slot, 1 << room) for room in bits(alone))


def room_by_room(options: Iterable[Option]) -> list[Option]:
    return [option.in_room(room) for option in options for room in bits(option.rooms)]


def without_room(domains: Domains, option: Option) -> Block:
    return domains.block(option, domains.room_index[""])


def held_in_time(domains: Domains, kind: Kind, block: Block) -> Option:
    """The block at its time, in any room that no rule tells from its own."""
    slot, room = domains.slot(block), 1 << domains.room_index[block.room]
    options = pieces(domains, kind, slot, domains.rooms_at(kind, slot))
    return next(option for option in options if option.rooms & room)


def held_in_place(domains: Domains, kind: Kind, block: Block) -> Option:
    return Option(kind, domains.slot(block), 1 << domains.room_index[block.room])


class Taken:
    """What the blocks that are sure to be there leave for the others."""

    def __init__(self, domains: Domains, held: Iterable[Option] = ()) -> None:
        self.domains = domains
        # Both are by the weeks of the meetings that take them.
        self.busy: dict[tuple[str, str], dict[int, int]] = defaultdict(lambda: defaultdict(int))
        self.rooms: dict[int, list[int]] = defaultdict(lambda: [0] * domains.calendar.slots)
        for option in held:
            self.add(option)

    def add(self, option: Option) -> None:
        domains = self.domains
        meeting = option.kind.meeting
        calendar = self.domains.calendar
        for person in people(meeting):
            if domains.problem.holds("no_overlap", *person):
                self.busy[person][meeting.weeks] |= span(option.slot, option.kind.length)
        if once_a_day(domains.problem, meeting):
            day = option.slot // calendar.slots_per_day
            self.busy["meeting", meeting.id][0] |= calendar.on(day, calendar.whole_day)
        if option.rooms.bit_count() == 1:
            rooms = domains.touching(domains.footprint(option.rooms))
            for slot in option.slots:
                self.rooms[meeting.weeks][slot] |= rooms

    def slots_of(self, who: tuple[str, str], meeting: Meeting) -> int:
        """When someone is busy in any of the meeting's weeks."""
        slots = 0
        for weeks, busy in self.busy.get(who, {}).items():
            if weeks_meet(weeks, meeting.weeks):
                slots |= busy
        return slots

    def open_rooms(self, option: Option) -> int:
        rooms = option.rooms
        for weeks, layer in self.rooms.items():
            if weeks_meet(weeks, option.kind.meeting.weeks):
                for slot in option.slots:
                    rooms &= ~layer[slot]
        return rooms

    def options(self, kind: Kind, starts: int = -1) -> Iterator[Option]:
        busy, meeting = 0, kind.meeting
        for who in [("meeting", meeting.id), *people(meeting)]:
            busy |= self.slots_of(who, meeting)
        for slot in bits(kind.starts & starts & ~starts_touching(busy, kind.length)):
            rooms = self.open_rooms(Option(kind, slot, self.domains.rooms_at(kind, slot)))
            yield from pieces(self.domains, kind, slot, rooms)


def all_options(domains: Domains, complete: bool = True) -> list[Option]:
    """Every usable start.

    In a complete timetable the fixed blocks are sure to be there, and rule out others.
    """
    fixed = [kind for kind in domains.kinds if kind.fixed and kind.starts and complete]
    nothing = Taken(domains)
    taken = Taken(domains, (Option(kind, only(kind.starts), kind.rooms) for kind in fixed))
    return [
        option
        for kind in domains.kinds
        for option in (nothing if kind.fixed else taken).options(kind)
    ]
