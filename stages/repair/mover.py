"""The fewest blocks left out, then the fewest moves, then the lowest cost.

Only troubled meetings are free to move. The others stay, or vanish for slightly less than any move would cost. That is
a relaxation, so once nothing vanishes, every best answer moves free meetings only. What vanishes is freed next.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product

from stages.checker import check
from stages.domains import Domains, Kind, Option
from stages.domains.options import Taken, pieces, room_by_room
from stages.feedback.loop import Loop
from stages.mip.linear import total
from stages.problem import Problem, Weights, people, weeks_meet
from stages.repair.first_try import first_try
from stages.repair.tolls import Tolls
from stages.support.budget import Budget
from stages.support.facts import Fact
from stages.support.listener import Listener, Timing
from stages.times.model import TimeModel
from stages.timetable import Timetable, missing_blocks
from stages.week import bits

ON_ROOMS = ("room_cost", "preference", "missing_seats", "room_changes", "rules")
MOST_SINGLE_ROOMS = 12_000  # beyond so many options, rooms are counted and left to the rooms stage


@dataclass(frozen=True)
class Moved(Fact):
    timetable: Timetable
    fewest_unplaced: bool = False  # each of these: proven
    fewest_moves: bool = False
    cost_gap: float = math.inf  # by how much as few moves might cost less


class Mover:
    def __init__(self, problem: Problem, old: Timetable, keep_times: bool, listener: Listener, seed: int = 0) -> None:
        self.problem, self.old, self.listener, self.seed = problem, old, Timing(listener), seed
        self.tolls = Tolls(Domains(problem.without_costs()), old, keep_times)
        self.domains = self.tolls.domains
        self.pinned = self.tolls.untroubled()
        self.floor = sum(map(self.tolls.least, self.domains.kinds))
        with listener.timing("rooms"):
            self.best = first_try(problem, self.tolls, self.pinned)
        self.value = self.tolls.total(self.best)
        self.bound: float = self.floor  # no answer pays less in tolls
        self.finished = False

    @property
    def result(self) -> Moved:
        ours, least = self.tolls.rank(self.value), self.tolls.rank(self.bound)
        return Moved(self.best, ours[0] == least[0], ours == least)

    @property
    def proven(self) -> bool:
        return self.bound >= self.value

    def offer(self, timetable: Timetable) -> None:
        if (value := self.tolls.total(timetable)) < self.value:
            self.best, self.value = timetable, value
            kept = set(timetable)
            for id, options in list(self.pinned.items()):
                if any(self.domains.block(option, option.rooms.bit_length() - 1) not in kept for option in options):
                    del self.pinned[id]

    def _free_kinds(self, domains: Domains) -> list[Kind]:
        return [kind for kind in domains.kinds if kind.meeting.id not in self.pinned]

    def _split(self, option: Option, own: Kind) -> Iterator[Option]:
        """The option's old room apart from the others, so that each piece has one toll."""
        home = self.tolls.homes[own].get(option.slot, 0)
        return (option._replace(rooms=rooms) for rooms in (option.rooms & home, option.rooms & ~home) if rooms)

    def _options(self, most: float) -> tuple[list[Option], bool]:
        """The free blocks' options that push out at most so many pinned blocks, and whether that is all of them."""
        domains, holders = self.domains, defaultdict[object, list[Option]](list)
        for held in (option for options in self.pinned.values() for option in options):
            for who, slot in product([*bits(domains.footprint(held.rooms)), *people(held.kind.meeting)], held.slots):
                holders[who, slot].append(held)

        def in_the_way(kind: Kind, slot: int, wanted: Iterable[object]) -> set[Option]:
            found = (held for key in product(wanted, range(slot, slot + kind.length)) for held in holders.get(key, ()))
            return {held for held in found if weeks_meet(held.kind.meeting.weeks, kind.meeting.weeks)}

        clear, pushing, whole = [], [], True
        for kind in self._free_kinds(domains):
            for slot in bits(self.tolls.starts(kind)):
                rooms, met = domains.rooms_at(kind, slot), in_the_way(kind, slot, people(kind.meeting))
                for room in bits(rooms) if len(met) <= most else ():
                    if there := in_the_way(kind, slot, bits(domains.takes[room])):
                        rooms ^= 1 << room
                        pushing += [Option(kind, slot, 1 << room)] * (len(met | there) <= most)
                        whole &= len(met | there) <= most
                if len(met) <= most:
                    clear += [o for here in pieces(domains, kind, slot, rooms) for o in self._split(here, kind)]
                whole &= len(met) <= most
        return _room_by_room_if_few(clear, len(pushing)) + pushing, whole

    def fewest(self, budget: Budget, deepest: float = math.inf) -> None:
        """Let a block push out ever more others, up to `deepest`."""
        tolls, depth = self.tolls, 0
        while not budget.spent and not self.finished:
            needed = (self.value - self.floor) // (tolls.move - 1)
            if self.value == self.floor:
                self.finished = True
                break
            depth = min(depth, needed)
            options, whole = self._options(depth)
            prices = dict.fromkeys(self._free_kinds(self.domains), tolls.leave_out)
            prices |= {o.kind: tolls.move - 1 for own in self.pinned.values() for o in own if depth}
            options += [option for own in self.pinned.values() for option in own]
            model = TimeModel(self.domains, options, prices, tolls.toll, frozenset(() if depth else self.pinned))
            for columns, price in zip(tolls.crowding(model, options), (tolls.move, 1), strict=True):
                for column in columns:
                    model.linear.cost[column] = price
            outcome = Loop(model, self.listener).run(budget.share(0.7), self.best, self.seed)
            if outcome.timetable is None:
                break
            vanished = {id for id, _ in missing_blocks(self.problem, outcome.timetable)} & self.pinned.keys()
            self.offer(outcome.timetable)
            for id in vanished:
                self.pinned.pop(id, None)
            if not vanished:
                needed = (self.value - self.floor) // (tolls.move - 1)
                if depth >= needed or not self.pinned or (whole and depth > 0):
                    self.bound, self.finished = max(self.bound, min(self.value, outcome.bound)), outcome.finished
                depth = max(depth + 1, needed if tolls.keep_times else 2 * depth)
                if depth > deepest or not outcome.finished:
                    break

    def cheapest(self, budget: Budget, any_moves: bool = False) -> Moved:
        """The lowest cost with no more moves than the best so far. With `any_moves`, moves only break ties."""
        result, tolls, lacking = self.result, self.tolls, self.problem.block_count - len(self.best)
        if any_moves:
            self.pinned = {}
        if len(self.pinned) == len(self.problem.meetings) or not check(self.problem, self.best).cost:
            return replace(result, cost_gap=0 if self.proven or any_moves else math.inf)
        scale = len(self.best) + 1 if any_moves else 1
        weights = {term: weight * scale for term, weight in vars(self.problem.weights).items()}
        if tolls.keep_times and not lacking:
            weights = {term: weights[term] for term in ON_ROOMS}
        model, plain = self._cost_model(Domains(replace(self.problem, weights=Weights.only(**weights))), lacking)
        paid, crowding = [tolls.toll(option) for option in plain], tolls.crowding(model, plain)
        for toll, more in () if any_moves else zip((tolls.move, tolls.move + 1), crowding, strict=True):
            moves = total([*(column for column, each in zip(model.columns, paid, strict=True) if each >= toll), *more])
            model.linear.at_most("moves", moves, sum(each >= toll for each in tolls.paid(self.best)))
        for column, toll in zip(model.columns, paid, strict=True) if any_moves else ():
            model.linear.cost[column] += bool(toll)
        present = {option.kind.meeting.id for option in model.options}
        start = tuple(block for block in self.best if block.meeting in present)
        outcome = Loop(model, self.listener).run(budget, start, self.seed)
        if outcome.timetable is None:
            return result
        timetable = tuple(block for block in self.best if block.meeting not in present) + outcome.timetable
        dearer = check(self.problem, timetable).cost > check(self.problem, self.best).cost
        if (len(timetable) == len(self.best) and dearer) or (not any_moves and tolls.total(timetable) > self.value):
            return result
        gap = outcome.value // scale - outcome.bound // scale if self.proven or any_moves else math.inf
        return replace(result, timetable=timetable, cost_gap=max(0, gap))

    def _cost_model(self, domains: Domains, lacking: int) -> tuple[TimeModel, list[Option]]:
        """The free meetings among their pinned neighbours, and the model's options as the tolls know them."""
        plain, kinds = self.domains.kinds, self._free_kinds(domains)
        held = [o._replace(kind=domains.kinds[o.kind.index]) for own in self.pinned.values() for o in own]
        taken, near = Taken(domains, held), domains.problem.neighbours(kind.meeting.id for kind in kinds)
        whole = (option for kind in kinds for option in taken.options(kind, self.tolls.starts(plain[kind.index])))
        options = _room_by_room_if_few([piece for o in whole for piece in self._split(o, plain[o.kind.index])])
        options += [option for option in held if option.kind.meeting.id in near]
        model = TimeModel(domains, options, dict.fromkeys(kinds if lacking else (), 0), held=frozenset(self.pinned))
        if lacking:
            model.linear.at_most("left_out", total(model.left_out.values()), lacking)
        return model, [option._replace(kind=plain[option.kind.index]) for option in options]


def _room_by_room_if_few(options: list[Option], others: int = 0) -> list[Option]:
    few = others + sum(option.rooms.bit_count() for option in options) <= MOST_SINGLE_ROOMS
    return room_by_room(options) if few else options
