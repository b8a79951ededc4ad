"""The LP of a piece, as a guide to the few starts that are worth offering SCIP.

With a small reward for staying, the LP leaves a timetable only where that pays: where its slack
lies, and along the chains of moves that would make room.
"""

from collections import Counter
from collections.abc import Collection, Hashable

import numpy as np

from stages.domains import Option
from stages.feedback.piece import Piece
from stages.mip.first_order import FirstOrder
from stages.support.budget import Budget
from stages.timetable import Timetable

FIRST_STRIDES, ROUNDS, STRIDES = 15, 4, 2
# All in the smallest weight. The pull makes starts cheaper by as much of them as the LP takes,
# which sharpens it.
STAYING, NOISE, PULL, PULL_IN_A_REGION = 0.7, 0.3, 0.5, 2.0


class Guide:
    def __init__(self, piece: Piece, budget: Budget, seed: int, lean: bool) -> None:
        self.free, self.random = piece.free, np.random.default_rng(seed)
        self.model = model = piece.model(piece.options(), tight=True, lean=lean)
        self.lp, self.unit = (
            FirstOrder(model.linear, model.linear.rows),
            piece.domains.problem.least_weight,
        )
        self.upper = self.lp.upper.copy()
        self.kind = np.array([option.kind.index for option in model.options], int)
        self.lp.advance(FIRST_STRIDES, budget)
        self.expected = Counter[Hashable]()  # what the LP charges each person and meeting
        paid = self.lp.values * self.lp.program.cost
        for column, owner in model.owners().items():
            self.expected[owner] += paid[column]

    def suggest(
        self,
        timetable: Timetable,
        count: int,
        budget: Budget,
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

        reward = (
            STAYING
            * self.random.lognormal(0, 0.7)
            * self.random.uniform(0, 2, len(kinds))[self.kind]
        )
        shifts = NOISE * self.random.random(starts) - np.where(present, reward, 0)
        pull = 0.0
        for _ in range(ROUNDS):
            lp.shift_costs(self.unit * (shifts - pull * lp.values[:starts]))
            lp.advance(STRIDES, budget)
            pull = PULL if region is None else PULL_IN_A_REGION

        # A start is promising if the LP takes it, if the LP moves its block at all, and if its
        # reduced cost is low.
        values = lp.values[:starts]
        is_stirred = np.bincount(self.kind, np.where(present, 0, values))[self.kind] > 0.05
        promise = (
            values
            + np.where(is_stirred, 0.1, 0)
            - 0.2 * np.maximum(lp.reduced[:starts], 0) / self.unit
        )
        others = np.flatnonzero(~present & free)
        best = others[np.argsort(-promise[others], kind="stable")[:count]]
        return [self.model.options[index] for index in best]
