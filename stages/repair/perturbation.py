"""How far a timetable is from an old one, as a single number that a model can minimise.

A block that stays pays nothing. One that changes room pays `move`, and one that changes time pays
one more. A block that is left out pays more than all moves together. So the sum ranks timetables in
that order of importance.
"""

from collections import Counter, defaultdict
from itertools import product
from typing import NamedTuple

from stages.checker import check
from stages.domains import Domains, Kind, Option, never_overlaps_itself
from stages.mip.linear import total
from stages.support.changes import by_meeting, changes, may_become
from stages.times.model import TimeModel
from stages.timetable import Block, Blocks
from stages.week import only

ANY_ROOM = -1  # a mask with every bit set
MOVE_IF_TIMES_STAY = 16


class Rank(NamedTuple):
    left_out: float
    moves: float


class Crowding(NamedTuple):
    """Variables for the blocks that claim an old place beyond those that had it, and so have moved
    after all.
    """

    moved: list[int]
    retimed: list[int]


class Perturbation:
    def __init__(self, domains: Domains, old: Blocks, keep_times: bool) -> None:
        self.domains, self.old, self.keep_times = domains, old, keep_times
        blocks = domains.problem.block_count
        # One move must outweigh the extra unit of every change of time together.
        self.move = MOVE_IF_TIMES_STAY if keep_times else blocks + 2
        self.retime = self.move + 1
        self.leave_out = self.retime * (blocks + 1)
        # By old start, the rooms that are no move there.
        self.homes: dict[Kind, dict[int, int]] = defaultdict(dict)
        # By meeting, length and start, the old blocks there.
        self.places: Counter[tuple[str, int, int]] = Counter()
        for id, had in by_meeting(old).items():
            kinds = domains.kinds_of.get(id, [])
            for length, block in product({kind.length for kind in kinds}, had):
                inside = 0 <= block.start < domains.calendar.slots_per_day
                if inside and may_become(block, length, had, kinds[0].meeting.blocks):
                    self._add_home(block, length, kinds)

    def _add_home(self, block: Block, length: int, kinds: list[Kind]) -> None:
        domains, slot = self.domains, self.domains.slot(block)
        own = {block.room} & domains.room_index.keys()
        rooms = domains.room_set(own) if block.room else ANY_ROOM
        self.places[block.meeting, length, slot] += 1
        for kind in kinds:
            if kind.length == length:
                self.homes[kind][slot] = self.homes[kind].get(slot, 0) | rooms

    def rank(self, value: float) -> Rank:
        left_out, rest = divmod(value, self.leave_out)
        return Rank(left_out, rest // self.move)

    def crowding(self, model: TimeModel, options: list[Option]) -> Crowding:
        """Blocks that may run side by side could all claim one old place.

        This adds the rows that count them.
        """
        claims: dict[tuple[str, int, int], list[tuple[int, int]]] = defaultdict(list)
        for option, column in zip(options, model.columns, strict=True):
            kind = option.kind
            is_home = option.slot in self.homes[kind]
            if is_home and not never_overlaps_itself(self.domains.problem, kind.meeting):
                place = kind.meeting.id, kind.length, option.slot
                claims[place].append((column, self.penalty(option)))
        found = Crowding([], [])
        for place, those in claims.items():
            for variables, most in ((found.moved, 0), (found.retimed, self.move)):
                excess = model.linear.amount("crowding", upper=0 if self.keep_times else len(those))
                claiming = total(column for column, penalty in those if penalty <= most)
                model.linear.at_most("crowding", [*claiming, (excess, -1)], self.places[place])
                variables.append(excess)
        return found

    def starts(self, kind: Kind) -> int:
        """The starts that the kind's blocks may have."""
        if self.keep_times:
            return kind.starts & sum(1 << slot for slot in self.homes[kind])
        return kind.starts

    def penalty(self, option: Option) -> int:
        home = self.homes[option.kind].get(option.slot)
        if home is None:
            return self.retime
        return 0 if option.rooms & home else self.move

    def stays(self, kind: Kind) -> list[Option]:
        """The old places that are still open to the kind, taken by itself."""
        found = []
        for slot, home in self.homes[kind].items():
            if kind.starts >> slot & 1 and (rooms := home & self.domains.rooms_at(kind, slot)):
                found.append(Option(kind, slot, rooms))
        return found

    def least(self, kind: Kind) -> int:
        """What the kind's blocks pay even with the week to themselves."""
        starts, staying = self.starts(kind), {option.slot for option in self.stays(kind)}
        at_old_times = sorted(
            0 if slot in staying else self.move for slot in self.homes[kind] if starts >> slot & 1
        )
        elsewhere = self.leave_out if self.keep_times or not starts else self.retime
        return sum(at_old_times[: kind.count]) + elsewhere * max(0, kind.count - len(at_old_times))

    def paid(self, timetable: Blocks) -> list[int]:
        """The penalty of each block that has moved or is new."""
        penalties = {"room": self.move, "time": self.retime, "added": self.retime}
        found = changes(self.domains.problem, self.old, timetable)
        return [penalties[change.what] for change in found if change.what in penalties]

    def total(self, timetable: Blocks) -> int:
        left_out = self.domains.problem.block_count - len(timetable)
        return sum(self.paid(timetable)) + self.leave_out * left_out

    def untroubled(self) -> dict[str, list[Option]]:
        """The meetings whose blocks all have one old place, and can keep it together."""
        domains, found = self.domains, {}
        for id, kinds in domains.kinds_of.items():
            own = [self._sure_places(kind) for kind in kinds]
            if all(own):
                found[id] = [option for options in own for option in options]
        blocks = tuple(
            domains.held_block(option) for options in found.values() for option in options
        )
        for broken in check(domains.problem.with_meetings(found).without_costs(), blocks).broken:
            for id in broken.ids:
                found.pop(id, None)
        return found

    def _sure_places(self, kind: Kind) -> list[Option]:
        """A place for each of the kind's blocks, if there is no doubt about which; and else
        none.
        """
        siblings = self.domains.kinds_of[kind.meeting.id]
        others = [other for other in siblings if other is not kind and other.length == kind.length]
        if others and not never_overlaps_itself(self.domains.problem, kind.meeting):
            # Each of these blocks is a kind of its own, and together they share their old places.
            if any(each.fixed for each in [kind, *others]):
                return []
            stays, count = self.stays(kind), 1 + len(others)
            first = sum(other.index < kind.index for other in others)
        else:
            taken = () if kind.fixed else {only(other.starts) for other in others if other.fixed}
            stays = [option for option in self.stays(kind) if option.slot not in taken]
            count, first = kind.count, 0
        is_sure = len(stays) == count and all(option.rooms.bit_count() == 1 for option in stays)
        return stays[first : first + kind.count] if is_sure else []
