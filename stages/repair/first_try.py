"""A quick answer by matching and flow: troubled blocks keep their times, and take what rooms the
others leave.
"""

from collections import Counter

from stages.checker import check
from stages.domains import Domains, Option
from stages.domains.options import Taken
from stages.problem import Problem, people
from stages.repair.perturbation import ANY_ROOM, Perturbation
from stages.rooms.sweep import NO_ROOM, sweep
from stages.timetable import Block, Blocks
from stages.week import only

DEAR = 10**6  # a unit of perturbation in a room's price; it outweighs any cost


def _without_breaches(problem: Problem, kept: Blocks, added: Blocks) -> Blocks:
    """Drop added blocks until no rule is broken."""
    while True:
        dropped: set[Block] = set()
        for broken in check(problem, kept + added).broken:
            if not broken.by_absence and dropped.isdisjoint(broken.blocks):
                own = [block for block in added if block in broken.blocks]
                named = [block for block in added if block.meeting in broken.ids]
                # A rule that was excused while a block was missing may now blame only blocks that
                # stayed.
                dropped.update(own[-1:] or named or added[-1:])
        if not dropped:
            return kept + added
        added = tuple(block for block in added if block not in dropped)


class _Locations:
    """Where each person is on each day, as far as is settled."""

    def __init__(self, domains: Domains) -> None:
        self.domains = domains
        self.rooms: dict[object, int] = {}  # by person and day, those of their location

    def _keys(self, option: Option) -> list[object]:
        day = option.slot // self.domains.calendar.slots_per_day
        return [(person, day) for person in people(option.kind.meeting)]

    def settle(self, option: Option) -> None:
        location = self.domains.problem.location_of(self.domains.rooms[only(option.rooms)].id)
        if location is not None:
            self.rooms.update(dict.fromkeys(self._keys(option), self.domains.locations[location]))

    def people_in_reach(self, option: Option) -> int:
        return sum(1 for key in self._keys(option) if self.rooms.get(key, ANY_ROOM) & option.rooms)


def _at_their_old_times(
    perturbation: Perturbation, pinned: dict[str, list[Option]]
) -> list[Option]:
    """An option for each troubled block whose people are still free at its old time."""
    domains = perturbation.domains
    held = [option for options in pinned.values() for option in options]
    taken, locations = Taken(domains, held), _Locations(domains)
    for option in held:
        locations.settle(option)

    def appeal(option: Option) -> tuple[int, int, int]:
        reached = locations.people_in_reach(option)
        return reached, -perturbation.penalty(option), option.rooms.bit_count()

    found = []
    vacant = Counter(perturbation.places)
    troubled = [kind for kind in domains.kinds if kind.meeting.id not in pinned]
    for kind in sorted(troubled, key=lambda kind: (not kind.fixed, kind.rooms.bit_count())):
        id = kind.meeting.id
        slots = (slot for slot in perturbation.homes[kind] if vacant[id, kind.length, slot] > 0)
        by_start = [options for slot in slots if (options := list(taken.options(kind, 1 << slot)))]
        for options in by_start[: kind.count]:
            best = max(options, key=appeal)
            locations.settle(best)
            vacant[id, kind.length, best.slot] -= 1
            found.append(best)
    return found


def first_try(
    problem: Problem, perturbation: Perturbation, pinned: dict[str, list[Option]]
) -> Blocks:
    domains = perturbation.domains
    kept = tuple(domains.held_block(option) for options in pinned.values() for option in options)
    if len(pinned) == len(problem.meetings):
        return kept
    blocks = _at_their_old_times(perturbation, pinned)
    rooms = sweep(
        Domains(problem.with_meetings(option.kind.meeting.id for option in blocks)),
        blocks,
        lambda index, room: DEAR * perturbation.penalty(blocks[index].in_room(room)),
    )
    added = tuple(
        domains.block(block, room)
        for block, room in zip(blocks, rooms, strict=True)
        if room != NO_ROOM
    )
    return _without_breaches(domains.problem, kept, added)
