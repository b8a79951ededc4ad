"""Trying ways out on the problem as the user would edit it, before they are shown to anyone."""

from collections.abc import Collection, Iterable
from itertools import islice
from typing import NamedTuple

from stages.explain import ways_out
from stages.explain.deciding import Decide
from stages.explain.edits import edited
from stages.explain.parts import part_of, requirements
from stages.explain.recutting import typed_id
from stages.explain.ways_out import WayOut, together
from stages.problem import Problem, Requirement
from stages.support.budget import Budget
from stages.support.shrink import shrink

A_TRY = 0.25  # of the time, at most, or so many seconds:
LEAST_SECONDS = 2.0


class Judges(NamedTuple):
    decide: Decide  # for some of the meetings
    # For the whole problem: whether counting shows a further lack of seats, or an unmet load.
    by_counting: Decide = lambda problem, budget: False


class Trials:
    def __init__(
        self, problem: Problem, among: Collection[str], judges: Judges, budget: Budget
    ) -> None:
        """`problem` is the whole one, without costs.

        After any way out, the meetings `among` must have a timetable.
        """
        self.problem, self.among, self.judges, self.budget = problem, set(among), judges, budget
        self.seconds = max(LEAST_SECONDS, A_TRY * budget.left)
        self.ran_out = False  # of time, so that some way out is neither tried nor refuted
        self.known: dict[str, bool] = {}  # a meeting's sections all have the same ways out

    def ask(self, judge: Decide, problem: Problem) -> bool | None:
        """None if the time did not tell."""
        return None if self.budget.spent else judge(problem, self.budget.at_most(self.seconds))

    def _fails(self, way: WayOut) -> bool | None:
        if self.budget.spent:
            return None
        after = edited(self.problem, way.edits)
        recut = {each.cell.key for each in way.edits if each.cell.column == "sections"}
        ids = [
            each.id for each in after.meetings if each.id in self.among or typed_id(each) in recut
        ]
        answer = self.ask(self.judges.decide, part_of(after, ids)) if ids else False
        return self.ask(self.judges.by_counting, after) if answer is False else answer

    def works(self, way: WayOut) -> bool:
        if (key := repr(way.edits)) not in self.known:
            answer = self._fails(way)
            self.ran_out |= answer is None
            self.known[key] = answer is False
        return self.known[key]

    def first_that_works(self, ways: Iterable[WayOut]) -> list[WayOut]:
        return list(islice(filter(self.works, ways), 1))

    def several_at_once(self) -> list[WayOut]:
        """Where the meetings clash in more than one way, the fewest edits that together mend them
        all.
        """
        problem, part = self.problem, part_of(self.problem, self.among)
        # A part has lost the least loads, which fewer meetings may no longer meet.
        loads = (scope.requirement for scope in problem.widest.choice_scopes if scope.row.hard)
        needed: list[Requirement] = [*requirements(part), *loads]
        milder = (each for each in needed if each.rule != "no_overlap")
        ways = [way for each in milder for way in islice(ways_out.candidates(problem, each), 1)]
        ways += map(ways_out.dropping, part.meetings)
        ways = list({repr(way.edits): way for way in ways}.values())
        kept, _ = shrink(ways, lambda rest: self.works(together(rest)), self.budget)
        self.ran_out |= self.budget.spent
        return self.first_that_works([together(kept)]) if kept and not self.budget.spent else []
