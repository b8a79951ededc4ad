"""Raising the LP bound part by part.

Given the LP's prices, any timetable costs the LP bound plus a sum of slacks, one for each row and
variable, none negative. Parts that each claim their own slacks can be solved apart as small integer
programs, and their least slacks add up. A part may obey any of the rows, since leaving rows out
only relaxes it.
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from stages.mip.linear import Linear
from stages.mip.relaxation import Relaxation, Vector, relax
from stages.mip.scip import Solver, Watch
from stages.problem import people
from stages.support.budget import Budget
from stages.times.model import TimeModel
from stages.timetable import Blocks

Person = tuple[str, str]
NEGLIGIBLE = 0.02  # a slack
A_RISE = 0.25  # of a part's bound, which is worth telling


class Part(NamedTuple):
    persons: frozenset[Person]
    meetings: frozenset[str]  # all that its persons attend
    claimed: frozenset[Hashable]  # the owners whose slacks count here and in no other part
    slack: float  # the best timetable's, and so the most that the part can add


class Slacks:
    def __init__(self, model: TimeModel, lp: Relaxation) -> None:
        self.model, self.lp, self.problem = model, lp, model.domains.problem
        self.rows_of: dict[Hashable, list[int]] = defaultdict(list)
        self.columns_of: dict[Hashable, list[int]] = defaultdict(list)
        for index, row in enumerate(lp.rows):
            self.rows_of[row.owner].append(index)
        for column, owner in model.owners().items():
            self.columns_of[owner].append(column)
        self.slack: dict[Hashable, float] = defaultdict(float)
        self.start: dict[int, float] = {}
        self.banned = np.zeros(len(lp.reduced), bool)

    def aim_at(self, timetable: Blocks, cost: float, budget: Budget) -> None:
        """See where this timetable's slack lies, and ban the starts that no cheaper timetable can
        use.
        """
        lp, columns = self.lp, self.model.columns
        self.start = dict(self.model.starting_point(timetable))
        unused = [column for column in columns if not self.start[column]]
        self.banned[:] = False
        self.banned[unused] = lp.bound + lp.reduced[unused] > cost - 1 + 1e-3 + 1e-9 * cost
        if own := relax(self.model.linear, lp.rows, budget, unused):
            by_row = lp.prices * (lp.matrix @ own.values) - lp.worth
            by_column = lp.reduced * own.values - np.minimum(lp.reduced, 0) * lp.upper
            for owner in self.rows_of.keys() - {None}:
                self.slack[owner] = (
                    by_row[self.rows_of[owner]].sum() + by_column[self.columns_of[owner]].sum()
                )

    def parts(self, size: int) -> list[Part]:
        """Parts of about `size` meetings, each grown around the largest slack that is not yet
        claimed.
        """
        free = dict(self.slack)
        found = []
        for seed in sorted(free, key=lambda owner: (-free[owner], str(owner))):
            if free.get(seed, 0) > NEGLIGIBLE:
                persons, meetings = self._grow(seed, size, free)  # type: ignore[arg-type]
                owners = [*persons, *(("meeting", id) for id in meetings)]
                claimed = frozenset(owner for owner in owners if owner in free)
                slack = math.fsum(free.pop(owner) for owner in claimed)
                found.append(Part(frozenset(persons), frozenset(meetings), claimed, slack))
        return found

    def _new_meetings(self, person: Person, meetings: set[str]) -> list[str]:
        return [each.id for each in self.problem.meetings_of[person] if each.id not in meetings]

    def _grow(
        self, seed: Person, size: int, free: dict[Hashable, float]
    ) -> tuple[list[Person], set[str]]:
        """Take in, one at a time, the person who is most tied to the part for the meetings that
        they add.
        """
        persons: list[Person] = []
        meetings: set[str] = set()
        ties: dict[Person, float] = defaultdict(float)

        def appeal(person: Person) -> float:
            tie = ties[person] * (1 + free.get(person, 0))
            return tie / (len(self._new_meetings(person, meetings)) + 1e-3) ** 0.5

        def take(id: str, closeness: float) -> None:
            meetings.add(id)
            meeting = self.problem.meeting[id]
            pull = sum(meeting.blocks) * closeness * (1 + free.get(("meeting", id), 0))
            outsiders = (person for person in people(meeting) if person not in persons)
            ties.update({person: ties[person] + pull for person in outsiders})

        role, id = seed
        if role == "meeting":
            take(id, 1)
        else:
            ties[seed] = 1
        while ties:
            person = max(ties, key=appeal)
            added = self._new_meetings(person, meetings)
            if added and persons and len(meetings) >= size:
                break
            del ties[person]
            persons.append(person)
            for id in added:
                take(id, closeness=1 / (1 + len(meetings) / 4))
        return persons, meetings

    def _program(self, part: Part) -> tuple[Linear, dict[int, int], float]:
        """The part as a program of its own, its columns by the model's, and the constant of its
        objective.
        """
        lp, whole = self.lp, self.model.linear
        owners = sorted([*part.persons, *(("meeting", id) for id in part.meetings)])
        rows = [index for owner in owners for index in self.rows_of[owner]]
        claimed = [owner for owner in owners if owner in part.claimed]
        paid = [index for owner in claimed for index in self.rows_of[owner]]
        own = [column for owner in claimed for column in self.columns_of[owner]]
        cost: Vector = lp.matrix[paid].T @ lp.prices[paid]
        cost[own] += lp.reduced[own]
        constant = -lp.worth[paid].sum() - np.minimum(lp.reduced[own], 0) @ lp.upper[own]
        linear = Linear()
        inner = {}
        for column in sorted(set(own).union(*(lp.rows[index].terms for index in rows))):
            if not self.banned[column]:
                inner[column] = linear.variable(
                    whole.family[column], cost[column], whole.upper[column], whole.integer[column]
                )
        # Other parts' blocks only add to a hard room count, so it holds without them too.
        rooms = [index for index in self.rows_of[None] if lp.rows[index].family == "room_count"]
        for row in (lp.rows[index] for index in rows + rooms):
            terms = [
                (inner[column], factor) for column, factor in row.terms.items() if column in inner
            ]
            if row.owner or len(terms) > row.upper:
                linear.row(row.family, terms, row.lower, row.upper)
        return linear, inner, constant

    def least(
        self,
        part: Part,
        budget: Budget,
        tell: Callable[[float], None] = lambda _: None,
        patience: float = math.inf,
    ) -> tuple[float, bool]:
        """A lower limit on the part's slack in any cheaper timetable, and whether more time could
        not raise it.

        The limit is told as it rises, and SCIP stops once it has not for `patience` seconds.
        """
        linear, inner, constant = self._program(part)
        shift = constant - (1e-4 + 1e-6 * abs(constant) + self.lp.noise)
        told, risen = 0.0, time.monotonic()

        def hear(bound: float) -> None:
            nonlocal told, risen
            if bound + shift > told + A_RISE:
                told, risen = bound + shift, time.monotonic()
                tell(told)

        start = [(inner[column], value) for column, value in self.start.items() if column in inner]
        watch = Watch(bound=hear, enough=lambda: time.monotonic() > risen + patience)
        with Solver(linear, style="slack") as solver:
            solver.scip.setParam("limits/absgap", NEGLIGIBLE)
            answer = solver.solve(budget, start, watch)
        is_finished = answer.proven or answer.objective - answer.bound <= 2 * NEGLIGIBLE
        return max(told, answer.bound + shift), is_finished
