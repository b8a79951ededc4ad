"""The options that a model chooses among: only starts that can really be used."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from stages.domains import Domains, Kind, Option, once_a_day
from stages.problem import Meeting, people
from stages.timetable import Block
from stages.week import bits, span, starts_touching


def location_matters(domains: Domains, meeting: Meeting) -> bool:
    travels = bool(meeting.lecturers and domains.problem.rules.travel_slots)
    return len(domains.locations) > 1 and (bool(meeting.groups) or travels)


def by_location(domains: Domains, kind: Kind, slot: int, rooms: int) -> Iterator[Option]:
    """One option for each location, where a rule depends on it: the rooms stage then has no such rule to keep."""
    for part in domains.locations.values() if location_matters(domains, kind.meeting) else (rooms,):
        if here := rooms & part:
            # A room whose overlap rule is waived is never worse than another.
            shareable = here & domains.shareable
            yield Option(kind, slot, shareable & -shareable or here)


def room_by_room(options: Iterable[Option]) -> list[Option]:
    return [Option(option.kind, option.slot, 1 << room) for option in options for room in bits(option.rooms)]


def held_in_time(domains: Domains, kind: Kind, block: Block) -> Option:
    """The block at its time and location, in any room there."""
    slot, room = domains.slot(block), 1 << domains.room_index[block.room]
    return next(o for o in by_location(domains, kind, slot, domains.rooms_at(kind, slot)) if o.rooms & room)


def held_in_place(domains: Domains, kind: Kind, block: Block) -> Option:
    return Option(kind, domains.slot(block), 1 << domains.room_index[block.room])


class Taken:
    """What the blocks that are sure to be there leave for the others."""

    def __init__(self, domains: Domains, held: Iterable[Option] = ()) -> None:
        self.domains = domains
        self.busy: dict[tuple[str, str], int] = defaultdict(int)
        self.rooms = [0] * domains.calendar.slots
        problem, calendar = domains.problem, domains.calendar
        for option in held:
            meeting = option.kind.meeting
            for person in people(meeting):
                if problem.holds("no_overlap", *person):
                    self.busy[person] |= span(option.slot, option.kind.length)
            if once_a_day(problem, meeting):
                self.busy["meeting", meeting.id] |= calendar.on(
                    option.slot // calendar.slots_per_day, calendar.whole_day
                )
            if option.rooms.bit_count() == 1:
                for slot in option.slots:
                    self.rooms[slot] |= option.rooms & ~domains.shareable

    def options(self, kind: Kind, starts: int = -1) -> Iterator[Option]:
        busy = 0
        for who in [("meeting", kind.meeting.id), *people(kind.meeting)]:
            busy |= self.busy.get(who, 0)
        for slot in bits(kind.starts & starts & ~starts_touching(busy, kind.length)):
            rooms = self.domains.rooms_at(kind, slot)
            for each in range(slot, slot + kind.length):
                rooms &= ~self.rooms[each]
            yield from by_location(self.domains, kind, slot, rooms)


def all_options(domains: Domains, complete: bool = True) -> list[Option]:
    """Every usable start. In a complete timetable the fixed blocks are sure to be there, and rule out others."""
    fixed = [kind for kind in domains.kinds if kind.fixed and kind.starts and complete]
    nothing = Taken(domains)
    taken = Taken(domains, (Option(kind, kind.starts.bit_length() - 1, kind.rooms) for kind in fixed))
    return [option for kind in domains.kinds for option in (nothing if kind.fixed else taken).options(kind)]
