"""What it costs to upset an old timetable: nothing to stay, a toll to change room, and a hair more to change time."""

from collections import Counter, defaultdict
from itertools import product

from stages.checker import check
from stages.domains import Domains, Kind, Option, never_overlaps_itself
from stages.mip.linear import total
from stages.support.changes import by_meeting, changes, may_become
from stages.times.model import TimeModel
from stages.timetable import Timetable

ANY_ROOM = -1


class Tolls:
    def __init__(self, domains: Domains, old: Timetable, keep_times: bool) -> None:
        self.domains, self.keep_times = domains, keep_times
        blocks = domains.problem.block_count
        self.move = 16 if keep_times else blocks + 2  # more than all the hairs together
        self.leave_out = (self.move + 1) * (blocks + 1)
        self.homes: dict[Kind, dict[int, int]] = defaultdict(dict)  # by old start, the rooms that are no move there
        self.old = old
        self.places: Counter[tuple[str, int, int]] = Counter()  # by meeting, length and start, the old blocks there
        for name, had in by_meeting(old).items():
            kinds = domains.kinds_of.get(name, [])
            for length, block in product({kind.length for kind in kinds}, had):
                inside = 0 <= block.start < domains.calendar.slots_per_day
                if inside and may_become(block, length, had, kinds[0].meeting.blocks):
                    rooms = domains.room_set({block.room} & domains.room_index.keys()) if block.room else ANY_ROOM
                    self.places[name, length, slot := domains.slot(block)] += 1
                    for kind in (kind for kind in kinds if kind.length == length):
                        self.homes[kind][slot] = self.homes[kind].get(slot, 0) | rooms

    def rank(self, value: float) -> tuple[float, float]:
        """The blocks left out and the moves, in a sum of tolls."""
        return value // self.leave_out, value % self.leave_out // self.move

    def crowding(self, model: TimeModel, options: list[Option]) -> tuple[list[int], list[int]]:
        """Blocks that may run side by side could all claim one old place, so those beyond its own pay after all.

        Returns variables for how many more have moved, and how many more have changed time.
        """
        claims: dict[tuple[str, int, int], list[tuple[int, int]]] = defaultdict(list)
        for option, column in zip(options, model.columns, strict=True):
            kind = option.kind
            if option.slot in self.homes[kind] and not never_overlaps_itself(self.domains.problem, kind.meeting):
                claims[kind.meeting.id, kind.length, option.slot].append((column, self.toll(option)))
        found: tuple[list[int], list[int]] = ([], [])
        for place, those in claims.items():
            for excess, most in zip(found, (0, self.move), strict=True):
                excess.append(model.linear.amount("crowding", upper=0 if self.keep_times else len(those)))
                terms = total(column for column, toll in those if toll <= most)
                model.linear.at_most("crowding", [*terms, (excess[-1], -1)], self.places[place])
        return found

    def starts(self, kind: Kind) -> int:
        return kind.starts & sum(1 << slot for slot in self.homes[kind]) if self.keep_times else kind.starts

    def toll(self, option: Option) -> int:
        home = self.homes[option.kind].get(option.slot)
        return self.move + 1 if home is None else 0 if option.rooms & home else self.move

    def stays(self, kind: Kind) -> list[Option]:
        """The old places that are still open to the kind, taken by itself."""
        homes = ((slot, rooms) for slot, rooms in self.homes[kind].items() if kind.starts >> slot & 1)
        return [
            o for slot, rooms in homes if (o := Option(kind, slot, rooms & self.domains.rooms_at(kind, slot))).rooms
        ]

    def least(self, kind: Kind) -> int:
        """What the kind's blocks pay even with the week to themselves."""
        starts, staying = self.starts(kind), {option.slot for option in self.stays(kind)}
        tolls = sorted(0 if slot in staying else self.move for slot in self.homes[kind] if starts >> slot & 1)
        elsewhere = self.leave_out if self.keep_times or not starts else self.move + 1
        return sum((tolls + [elsewhere] * kind.count)[: kind.count])

    def paid(self, timetable: Timetable) -> list[int]:
        """The tolls of the blocks that pay any."""
        tolls = {"room": self.move, "time": self.move + 1, "added": self.move + 1}
        return [
            tolls[change.what] for change in changes(self.domains.problem, self.old, timetable) if change.what in tolls
        ]

    def total(self, timetable: Timetable) -> int:
        return sum(self.paid(timetable)) + self.leave_out * (self.domains.problem.block_count - len(timetable))

    def untroubled(self) -> dict[str, list[Option]]:
        """The meetings whose blocks all have one old place, and can keep it together."""
        domains, found = self.domains, {}
        for id, kinds in domains.kinds_of.items():
            own = [self._sure_places(kind) for kind in kinds]
            if all(own):
                found[id] = [option for options in own for option in options]
        blocks = tuple(domains.block(o, o.rooms.bit_length() - 1) for options in found.values() for o in options)
        for broken in check(domains.problem.with_meetings(found).without_costs(), blocks).broken:
            for id in broken.ids:
                found.pop(id, None)
        return found

    def _sure_places(self, kind: Kind) -> list[Option]:
        others = [other for other in self.domains.kinds_of[kind.meeting.id] if other is not kind]
        others = [other for other in others if other.length == kind.length]
        if others and not never_overlaps_itself(self.domains.problem, kind.meeting):
            # Each of these blocks is a kind of its own, and together they share their old places.
            if any(each.fixed for each in [kind, *others]):
                return []
            stays, count, first = self.stays(kind), 1 + len(others), sum(other.index < kind.index for other in others)
        else:
            pinned = {other.starts.bit_length() - 1 for other in others if other.fixed}
            stays = [option for option in self.stays(kind) if kind.fixed or option.slot not in pinned]
            count, first = kind.count, 0
        sure = len(stays) == count and all(option.rooms.bit_count() == 1 for option in stays)
        return stays[first : first + kind.count] if sure else []
