"""Solving near a timetable, under one version of the problem."""

from collections.abc import Collection, Iterable
from random import Random

from stages.checker import check
from stages.domains import Domains, Option
from stages.domains.options import held_in_place
from stages.feedback.guide import STARTS_A_BLOCK, promising_starts
from stages.feedback.piece import Piece
from stages.mip.scip import solve_once
from stages.problem import Problem
from stages.support.budget import Budget
from stages.support.listener import Listener
from stages.times.lighter import without_room_comparisons
from stages.times.size import SMALL, model_size
from stages.timetable import Block, Blocks

FEWEST_STARTS = 60  # that SCIP is offered


class Nearby:
    def __init__(self, problem: Problem, random: Random) -> None:
        self.problem, self.random = problem, random
        self.domains = Domains(problem)
        self.lighter = without_room_comparisons(self.domains)
        self.is_small = model_size(self.domains) <= SMALL

    def cost(self, timetable: Blocks) -> int | None:
        """None if it is not valid."""
        verdict = check(self.problem, timetable)
        return verdict.cost if verdict.valid else None

    def _is_cheaper(self, new: Blocks, old: Blocks) -> bool:
        cost, before = self.cost(new), self.cost(old)
        return cost is not None and before is not None and cost < before

    def _places(self, blocks: Iterable[Block]) -> list[Option]:
        """Those that are open in this version of the problem."""
        domains = self.domains
        known = (held_in_place(domains, *pair) for pair in domains.identify(tuple(blocks)))
        return [
            place
            for place in known
            if place.kind.starts >> place.slot & 1 and place.rooms & domains.rooms_at(*place.start)
        ]

    def improved(
        self, timetable: Blocks, free: Collection[str], budget: Budget, hint: Blocks = ()
    ) -> Blocks | None:
        """A cheaper one in which only the `free` meetings have moved, if any is found.

        The places of the `hint` are among those that are tried.
        """
        piece, seed = Piece(self.domains, timetable, free), self.random.randrange(2**20)
        if self.is_small:
            found, _ = piece.solve(Listener(), budget, seed, {})
        else:
            count = max(FEWEST_STARTS, STARTS_A_BLOCK * len(piece.own))
            charges = check(self.problem, timetable).charges
            offered = promising_starts(piece, self.lighter, count, charges, budget, self.random)
            offered += self._places(block for block in hint if block.meeting in free)
            found, _ = piece.choose(Listener(), budget, seed, offered)
        return found if self._is_cheaper(found, timetable) else None

    def drawn_to(self, home: Blocks, timetable: Blocks, budget: Budget) -> Blocks:
        """The timetable with blocks put back `home`, wherever that costs no more."""
        free = {block.meeting for block in set(home) ^ set(timetable)}
        piece = Piece(self.domains, timetable, sorted(free))
        at_home = self._places(block for block in home if block.meeting in free)
        open_ = [place for place in at_home if piece.taken.open_rooms(place)]
        options = list(dict.fromkeys([*open_, *piece.own]))
        if not open_:
            return timetable
        model = piece.model(options)
        start = model.starting_point(tuple(b for b in timetable if b.meeting in piece.near))
        for column in model.columns[len(open_) : len(options)]:
            model.linear.cost[column] += 0.5 / len(options)  # all moves weigh less than any cost
        answer = solve_once(model.linear, budget, start, style="part")
        if answer.values is None:
            return timetable
        taken = (options[at] for at in model.chosen(answer.values) if at < len(options))
        mixed = (*piece.rest, *map(self.domains.held_block, taken))
        is_sound = self.cost(mixed) is not None and not self._is_cheaper(timetable, mixed)
        return mixed if is_sound else timetable
