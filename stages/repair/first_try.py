"""A quick answer by matching and flow: troubled blocks keep their times, and take what rooms the others leave."""

from collections import Counter

from stages.checker import check
from stages.domains import Domains, Option
from stages.domains.options import Taken
from stages.problem import Problem, people
from stages.repair.tolls import Tolls
from stages.rooms.sweep import NO_ROOM, sweep
from stages.timetable import Block, Timetable

DEAR = 10**6


def _without_breaches(problem: Problem, kept: Timetable, added: Timetable) -> Timetable:
    """Drop added blocks until no rule is broken."""
    while True:
        dropped: set[Block] = set()
        for broken in check(problem, kept + added).broken:
            if not broken.by_absence and dropped.isdisjoint(broken.blocks):
                own = [block for block in added if block in broken.blocks]
                named = [block for block in added if block.meeting in broken.ids]
                # A rule that was excused while a block was missing may now blame only blocks that stayed.
                dropped.update(own[-1:] or named or added[-1:])
        if not dropped:
            return kept + added
        added = tuple(block for block in added if block not in dropped)


def first_try(problem: Problem, tolls: Tolls, pinned: dict[str, list[Option]]) -> Timetable:
    domains, per_day = tolls.domains, problem.calendar.slots_per_day
    held = [option for options in pinned.values() for option in options]
    kept = tuple(domains.block(option, option.rooms.bit_length() - 1) for option in held)
    if len(pinned) == len(problem.meetings):
        return kept
    sites: dict[object, int] = {}  # for each person and day, the rooms of their location

    def settle(option: Option) -> None:
        if (site := problem.location_of(domains.rooms[option.rooms.bit_length() - 1].id)) is not None:
            sites.update(
                {(person, option.slot // per_day): domains.locations[site] for person in people(option.kind.meeting)}
            )

    def appeal(option: Option) -> tuple[int, int, int]:
        there = sum(
            bool(sites.get((p, option.slot // per_day), -1) & option.rooms) for p in people(option.kind.meeting)
        )
        return there, -tolls.toll(option), option.rooms.bit_count()

    for option in held:
        settle(option)
    taken, blocks, used = Taken(domains, held), list[Option](), Counter[object]()
    for kind in sorted(domains.kinds, key=lambda kind: (not kind.fixed, kind.rooms.bit_count())):
        homes = () if kind.meeting.id in pinned else tolls.homes[kind]
        place = (kind.meeting.id, kind.length)
        vacant = (slot for slot in homes if used[*place, slot] < tolls.places[*place, slot])
        places = [list(taken.options(kind, 1 << slot)) for slot in vacant]
        for options in [options for options in places if options][: kind.count]:
            blocks.append(max(options, key=appeal))
            settle(blocks[-1])
            used[*place, blocks[-1].slot] += 1
    rooms = sweep(
        Domains(problem), blocks, lambda index, room: DEAR * tolls.toll(blocks[index]._replace(rooms=1 << room))
    )
    added = tuple(domains.block(block, room) for block, room in zip(blocks, rooms, strict=True) if room != NO_ROOM)
    return _without_breaches(domains.problem, kept, added)
