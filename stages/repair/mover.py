"""The fewest blocks left out, then the fewest moves, then the lowest cost.

Only troubled meetings are free to move. The others stay, or vanish for slightly less than any move
would cost. That is a relaxation, so once nothing vanishes, every best answer moves free meetings
only. What vanishes is freed next.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product

from stages.checker import price
from stages.domains import Domains, Kind, Option
from stages.domains.options import Taken, pieces, room_by_room
from stages.feedback.loop import Loop, Outcome
from stages.mip.linear import total
from stages.problem import Problem, Weights, people, weeks_meet
from stages.repair.first_try import first_try
from stages.repair.perturbation import Crowding, Perturbation
from stages.support.budget import Budget
from stages.support.facts import Fact
from stages.support.listener import Listener, Timing
from stages.times.model import TimeModel
from stages.timetable import Blocks, missing_blocks
from stages.week import bits

ON_ROOMS = ("room_cost", "preference", "missing_seats", "room_changes", "rules")
MOST_SINGLE_ROOMS = 12_000  # beyond so many options, rooms are counted and left to the rooms stage


@dataclass(frozen=True)
class Moved(Fact):
    timetable: Blocks
    fewest_unplaced: bool = False  # each of these: proven
    fewest_moves: bool = False
    cost_gap: float = math.inf  # by how much as few moves might cost less


class _Holders:
    """The pinned blocks, by the people and rooms that they hold in each slot."""

    def __init__(self, domains: Domains, held: Iterable[Option]) -> None:
        self.at: dict[tuple[object, int], list[Option]] = defaultdict(list)
        for option in held:
            holds = [*bits(domains.footprint(option.rooms)), *people(option.kind.meeting)]
            for key in product(holds, option.slots):
                self.at[key].append(option)

    def in_the_way(self, kind: Kind, start: int, wanted: Iterable[object]) -> set[Option]:
        keys = product(wanted, range(start, start + kind.length))
        found = (held for key in keys for held in self.at.get(key, ()))
        return {held for held in found if weeks_meet(held.kind.meeting.weeks, kind.meeting.weeks)}


class Mover:
    def __init__(
        self, problem: Problem, old: Blocks, keep_times: bool, listener: Listener, seed: int = 0
    ) -> None:
        self.problem, self.listener, self.seed = problem, Timing(listener), seed
        self.perturbation = Perturbation(Domains(problem.without_costs()), old, keep_times)
        self.domains = self.perturbation.domains
        self.pinned = self.perturbation.untroubled()
        self.floor = sum(map(self.perturbation.least, self.domains.kinds))
        with listener.timing("rooms"):
            self.best = first_try(problem, self.perturbation, self.pinned)
        self.value = self.perturbation.total(self.best)
        self.bound: float = self.floor  # no answer pays less for moves
        self.finished = False

    @property
    def result(self) -> Moved:
        ours = self.perturbation.rank(self.value)
        least = self.perturbation.rank(self.bound)
        return Moved(self.best, ours.left_out == least.left_out, ours == least)

    def offer(self, timetable: Blocks) -> None:
        """Keep the timetable if it is the best so far.

        The meetings that it moves are pinned no longer.
        """
        value = self.perturbation.total(timetable)
        if value >= self.value:
            return
        self.best, self.value = timetable, value
        kept = set(timetable)
        for id, options in list(self.pinned.items()):
            if any(self.domains.held_block(option) not in kept for option in options):
                del self.pinned[id]

    def start_from(self, timetable: Blocks) -> None:
        """Take it for the best so far, whatever it moves."""
        self.best, self.value, self.pinned = timetable, self.perturbation.total(timetable), {}

    def _held(self) -> list[Option]:
        return [option for options in self.pinned.values() for option in options]

    def _free_kinds(self, domains: Domains) -> list[Kind]:
        return [kind for kind in domains.kinds if kind.meeting.id not in self.pinned]

    def _split(self, option: Option, own: Kind) -> Iterator[Option]:
        """The option's old room apart from the others, so that each piece has one penalty."""
        home = self.perturbation.homes[own].get(option.slot, 0)
        parts = option.rooms & home, option.rooms & ~home
        return (option._replace(rooms=rooms) for rooms in parts if rooms)

    def _options(self, most: float) -> tuple[list[Option], bool]:
        """The free blocks' options that push out at most so many pinned blocks, and whether that is
        all of them.
        """
        domains = self.domains
        holders = _Holders(domains, self._held())
        in_free_rooms: list[Option] = []
        in_held_rooms: list[Option] = []
        is_all = True
        for kind in self._free_kinds(domains):
            for slot in bits(self.perturbation.starts(kind)):
                by_people = holders.in_the_way(kind, slot, people(kind.meeting))
                if len(by_people) > most:
                    is_all = False
                    continue
                free_rooms = domains.rooms_at(kind, slot)
                for room in bits(free_rooms):
                    by_room = holders.in_the_way(kind, slot, bits(domains.takes[room]))
                    if not by_room:
                        continue
                    free_rooms ^= 1 << room
                    if len(by_people | by_room) <= most:
                        in_held_rooms.append(Option(kind, slot, 1 << room))
                    else:
                        is_all = False
                for piece in pieces(domains, kind, slot, free_rooms):
                    in_free_rooms += self._split(piece, kind)
        return _room_by_room_if_few(in_free_rooms, len(in_held_rooms)) + in_held_rooms, is_all

    @property
    def _vanishing(self) -> int:
        """What a pinned block pays to vanish: slightly less than any move."""
        return self.perturbation.move - 1

    def _deepest_useful(self) -> int:
        """A block that pushes out more blocks than this pays more than the best answer so far."""
        return (self.value - self.floor) // self._vanishing

    def _relaxation(self, options: list[Option], may_vanish: bool) -> TimeModel:
        perturbation = self.perturbation
        prices = dict.fromkeys(self._free_kinds(self.domains), perturbation.leave_out)
        if may_vanish:
            prices |= {option.kind: self._vanishing for option in self._held()}
        held = frozenset(() if may_vanish else self.pinned)
        options = options + self._held()
        model = TimeModel(self.domains, options, prices, perturbation.penalty, held)
        crowding = perturbation.crowding(model, options)
        for column in crowding.moved:
            model.linear.cost[column] = perturbation.move
        for column in crowding.retimed:
            model.linear.cost[column] = perturbation.retime - perturbation.move
        return model

    def _take(self, timetable: Blocks) -> bool:
        """Take an answer of the relaxation.

        True if pinned meetings vanished in it, which are free from now on.
        """
        vanished = {id for id, _ in missing_blocks(self.problem, timetable)} & self.pinned.keys()
        self.offer(timetable)
        for id in vanished:
            self.pinned.pop(id, None)
        return bool(vanished)

    def fewest(self, budget: Budget, deepest: float = math.inf) -> None:
        """Let a block push out ever more others, up to `deepest`."""
        depth = 0
        while not budget.spent and not self.finished:
            if self.value == self.floor:
                self.finished = True
                return
            depth = min(depth, self._deepest_useful())
            options, is_all = self._options(depth)
            model = self._relaxation(options, may_vanish=depth > 0)
            outcome = Loop(model, self.listener).run(budget.share(0.7), self.best, self.seed)
            if outcome.timetable is None:
                return
            if self._take(outcome.timetable):
                continue
            useful = self._deepest_useful()
            # Only a model that left out no useful option proves anything.
            if depth >= useful or not self.pinned or (is_all and depth > 0):
                self.bound = max(self.bound, min(self.value, outcome.bound))
                self.finished = outcome.finished
            depth = max(depth + 1, useful if self.perturbation.keep_times else 2 * depth)
            if depth > deepest or not outcome.finished:
                return

    def cheapest(self, budget: Budget, any_moves: bool = False) -> Moved:
        """The lowest cost with no more moves than the best so far.

        With `any_moves`, moves only break ties.
        """
        result = self.result
        if any_moves:
            self.pinned = {}
        can_prove = self.bound >= self.value or any_moves
        all_pinned = len(self.pinned) == len(self.problem.meetings)
        if all_pinned or not self._cost(self.best):
            return replace(result, cost_gap=0 if can_prove else math.inf)
        # When moves break ties, one unit of cost must outweigh all of them together.
        scale = len(self.best) + 1 if any_moves else 1
        model, plain = self._cost_model(Domains(self._with_weights(scale)))
        crowding = self.perturbation.crowding(model, plain)
        penalties = dict(zip(model.columns, map(self.perturbation.penalty, plain), strict=True))
        if any_moves:
            for column in filter(penalties.get, penalties):
                model.linear.cost[column] += 1
        else:
            self._hold_the_moves(model, penalties, crowding)
        outcome = self._solve(model, budget)
        if outcome.timetable is None or not self._is_no_worse(outcome.timetable, any_moves):
            return result
        gap = outcome.value // scale - outcome.bound // scale if can_prove else math.inf
        return replace(result, timetable=outcome.timetable, cost_gap=max(0, gap))

    def _solve(self, model: TimeModel, budget: Budget) -> Outcome:
        """Solve from the best so far, and put back the meetings that the model does not hold."""
        present = {option.kind.meeting.id for option in model.options}
        start = tuple(block for block in self.best if block.meeting in present)
        others = tuple(block for block in self.best if block.meeting not in present)
        outcome = Loop(model, self.listener).run(budget, start, self.seed)
        if outcome.timetable is None:
            return outcome
        return replace(outcome, timetable=others + outcome.timetable)

    def _cost(self, timetable: Blocks) -> int:
        by_term, _ = price(self.problem, timetable)
        return sum(by_term.values())

    def _is_no_worse(self, timetable: Blocks, any_moves: bool) -> bool:
        dearer = self._cost(timetable) > self._cost(self.best)
        if len(timetable) == len(self.best) and dearer:
            return False
        return any_moves or self.perturbation.total(timetable) <= self.value

    @property
    def _left_out(self) -> int:
        return self.problem.block_count - len(self.best)

    def _with_weights(self, scale: int) -> Problem:
        """The problem with its weights scaled, and without the costs that cannot change."""
        weights = {term: weight * scale for term, weight in vars(self.problem.weights).items()}
        if self.perturbation.keep_times and not self._left_out:
            weights = {term: weights[term] for term in ON_ROOMS}
        return replace(self.problem, weights=Weights.only(**weights))

    def _hold_the_moves(
        self, model: TimeModel, penalties: dict[int, int], crowding: Crowding
    ) -> None:
        """Allow no more moves than the best so far has, and no more changes of time among them."""
        perturbation = self.perturbation
        paid = perturbation.paid(self.best)
        for least, crowded in (
            (perturbation.move, crowding.moved),
            (perturbation.retime, crowding.retimed),
        ):
            moving = [column for column, penalty in penalties.items() if penalty >= least]
            so_far = sum(penalty >= least for penalty in paid)
            model.linear.at_most("moves", total(moving + crowded), so_far)

    def _cost_model(self, domains: Domains) -> tuple[TimeModel, list[Option]]:
        """The free meetings among their pinned neighbours, and the same options with the kinds that
        have no costs.
        """
        plain = self.domains.kinds
        free = self._free_kinds(domains)
        held = [option._replace(kind=domains.kinds[option.kind.index]) for option in self._held()]
        taken = Taken(domains, held)
        options: list[Option] = []
        for kind in free:
            for option in taken.options(kind, self.perturbation.starts(plain[kind.index])):
                options += self._split(option, plain[kind.index])
        options = _room_by_room_if_few(options)
        near = domains.problem.neighbours(kind.meeting.id for kind in free)
        options += [option for option in held if option.kind.meeting.id in near]
        may_be_left_out = free if self._left_out else []
        model = TimeModel(
            domains, options, dict.fromkeys(may_be_left_out, 0), held=frozenset(self.pinned)
        )
        if self._left_out:
            model.linear.at_most("left_out", total(model.left_out.values()), self._left_out)
        return model, [option._replace(kind=plain[option.kind.index]) for option in options]


def _room_by_room_if_few(options: list[Option], others: int = 0) -> list[Option]:
    few = others + sum(option.rooms.bit_count() for option in options) <= MOST_SINGLE_ROOMS
    return room_by_room(options) if few else options
