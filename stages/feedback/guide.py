"""The LP of a piece, as a guide to the few starts that are worth offering SCIP.

With a small reward for staying, the LP leaves a timetable only where that pays: where its slack
lies, and along the chains of moves that would make room.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable
from random import Random
from typing import NamedTuple

import numpy as np

from stages.checker import Charge
from stages.domains import Domains, Option
from stages.feedback.piece import Piece
from stages.mip.first_order import FirstOrder
from stages.support.budget import Budget
from stages.timetable import Blocks
from stages.week import bits

FIRST_STRIDES, ROUNDS, STRIDES = 12, 4, 2
# All in the smallest weight. The pull makes starts cheaper by as much of them as the LP takes,
# which sharpens it.
NOISE = 0.3


class Manner(NamedTuple):
    staying: float
    pull: float


OVERALL = Manner(staying=0.7, pull=0.5)
IN_A_REGION = Manner(staying=0.7, pull=2.0)
IN_A_PIECE = Manner(staying=0.3, pull=1.0)  # a small LP settles, so it may stray further
STARTS_A_BLOCK = 4  # that SCIP is then offered
FOR_AN_LP = 0.4  # of a step's time, at most


class Guide:
    def __init__(self, piece: Piece, budget: Budget, seed: int, lean: bool) -> None:
        self.free, self.random = piece.free, np.random.default_rng(seed)
        self.model = model = piece.model(piece.options(), tight=True, lean=lean)
        self.lp = FirstOrder(model.linear, model.linear.rows)
        self.unit = piece.domains.problem.least_weight
        self.upper = self.lp.upper.copy()
        self.kind = np.array([option.kind.index for option in model.options], int)
        self.lp.advance(FIRST_STRIDES, budget)
        self.expected = Counter[Hashable]()  # what the LP charges each person and meeting
        paid = self.lp.values * self.lp.program.cost
        for column, owner in model.owners().items():
            self.expected[owner] += paid[column]

    def suggest(
        self,
        timetable: Blocks,
        count: int,
        budget: Budget,
        manner: Manner,
        region: Collection[str] | None = None,
    ) -> list[Option]:
        """The likeliest starts that the timetable does not use, for the whole piece or for some of
        its meetings.
        """
        lp, kinds, starts = self.lp, self.model.domains.kinds, len(self.kind)
        present = np.array([value > 0 for _, value in self.model.starting_point(timetable)])
        free_kinds = [
            kind.meeting.id in self.free and (region is None or kind.meeting.id in region)
            for kind in kinds
        ]
        free = np.array(free_kinds)[self.kind]
        lp.upper[:starts] = np.where(present | free, self.upper[:starts], 0)

        staying = manner.staying * self.random.lognormal(0, 0.7)
        reward = staying * self.random.uniform(0, 2, len(kinds))[self.kind]
        shifts = NOISE * self.random.random(starts) - np.where(present, reward, 0)
        pull = 0.0
        for _ in range(ROUNDS):
            lp.shift_costs(self.unit * (shifts - pull * lp.values[:starts]))
            lp.advance(STRIDES, budget)
            pull = manner.pull

        # A start is promising if the LP takes it, if the LP moves its block at all, and if its
        # reduced cost is low.
        values = lp.values[:starts]
        is_stirred = np.bincount(self.kind, np.where(present, 0, values))[self.kind] > 0.05
        reduced = np.maximum(lp.reduced[:starts], 0)
        promise = values + np.where(is_stirred, 0.1, 0) - 0.2 * reduced / self.unit
        others = np.flatnonzero(~present & free)
        best = others[np.argsort(-promise[others], kind="stable")[:count]]
        return [self.model.options[index] for index in best]


def in_likely_rooms(
    domains: Domains,
    suggested: list[Option],
    timetable: Blocks,
    charges: Iterable[Charge],
    random: Random,
) -> list[Option]:
    """The starts from an LP that compares no rooms, as options of the real problem.

    Each room that a rule compares is an option by itself, so only some are offered: those that the
    rule's meetings have now, and one more. Blocks that pay for a rule get them at their present
    times too.
    """
    compared = domains.compared["room"]
    paying = {block for charge in charges if charge.term == "rules" for block in charge.blocks}
    starts = [option._replace(kind=domains.kinds[option.kind.index]) for option in suggested]
    starts += [
        Option(kind, domains.slot(block), kind.rooms)
        for kind, block in domains.identify(timetable)
        if block in paying and block.meeting in compared
    ]
    rooms_of = Counter[str]()
    for block in timetable:
        rooms_of[block.meeting] |= 1 << domains.room_index[block.room]

    def narrowed(option: Option) -> Option:
        likely = 1 << random.choice(list(bits(option.rooms)))
        for scope in domains.problem.scopes_of[option.kind.meeting.id]:
            for id in scope.everything if scope.rule.place == "room" else ():
                likely |= rooms_of[id]
        return option._replace(rooms=option.rooms & likely)

    return [narrowed(each) if each.kind.meeting.id in compared else each for each in starts]


def promising_starts(
    piece: Piece,
    lighter: Domains,
    count: int,
    charges: Iterable[Charge],
    budget: Budget,
    random: Random,
) -> list[Option]:
    """By an LP of the piece's own, in the `lighter` problem. It sees what the others leave it."""
    timetable, seed = piece.timetable, random.randrange(2**20)
    guide = Guide(Piece(lighter, timetable, piece.free), budget.share(FOR_AN_LP), seed, lean=True)
    suggested = guide.suggest(timetable, count, budget.share(FOR_AN_LP), IN_A_PIECE)
    if lighter is piece.domains:
        return suggested
    return in_likely_rooms(piece.domains, suggested, timetable, charges, random)
