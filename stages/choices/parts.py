"""The two stages on one part of the timetable at a time, with that part's choices open."""

import random
import time
from collections import defaultdict
from dataclasses import replace

from stages.checker import check
from stages.choices.model import ChoiceModel
from stages.choices.requests import Requests
from stages.choices.resection import resection
from stages.choices.telling import AtTheseChoices
from stages.choices.variants import Variants
from stages.domains import Option
from stages.domains.options import Taken, held_in_place
from stages.feedback.construct import construct
from stages.feedback.loop import settle
from stages.problem import Problem
from stages.support.budget import Budget
from stages.support.listener import Listener, Timing
from stages.timetable import Timetable, missing_blocks

SECONDS_A_PART = 2.0
AIM = 0.4  # seconds that a part should take
FIRST_SIZE, LEAST_SIZE = 8.0, 2.0  # meetings
ABSENCE = 500  # what a block costs that is left out, in the smallest weight
BUILDING_ROUNDS = 10  # that may place no block, before other choices are tried
FEW = 12  # meetings, which are all free at once


class ByParts:
    def __init__(self, listener: Listener, problem: Problem, start: Timetable, seed: int) -> None:
        """`start` has choices for everything, though it may lack any blocks."""
        self.listener, self.problem, self.chance = listener, problem, random.Random(seed)
        self.requests, self.size = Requests(problem), FIRST_SIZE
        self.related: dict[tuple[str, str], list[str]] = defaultdict(list)
        for meeting in problem.meetings:
            for key in self._keys(meeting.id):
                self.related[key].append(meeting.id)
        self._take(start)

    def _keys(self, id: str) -> list[tuple[str, str]]:
        """What a meeting may share with others."""
        meeting = self.problem.meeting[id]
        lecturers = (*meeting.sure_lecturers, *meeting.candidates)
        keys = [
            *(("lecturer", each) for each in lecturers),
            *(("group", each) for each in meeting.groups),
        ]
        return [*keys, ("section", meeting.section_of or id)]

    def _take(self, timetable: Timetable) -> None:
        self.timetable, self.settled = timetable, self.problem.with_choices(timetable.choices)
        self.verdict = check(self.settled, timetable)
        self.missing = list(dict.fromkeys(id for id, _ in missing_blocks(self.problem, timetable)))

    @property
    def rank(self) -> tuple[int, int, int]:
        return -len(self.timetable), len(self.verdict.broken), self.verdict.cost

    def offer(self, timetable: Timetable) -> bool:
        """Take it unless it is worse, or breaks a rule that the part's model left out."""
        before, rank = self.timetable, self.rank
        self._take(timetable)
        if not self.verdict.valid_as_partial or self.rank > rank:
            self._take(before)
        elif self.rank < rank:
            self.listener.found("times", timetable)
        return self.rank < rank

    def _seeds(self) -> list[str]:
        """Meetings around which something is wrong."""
        if self.missing:
            some = self.chance.sample(self.missing, min(len(self.missing), int(self.size)))
            return some[: max(1, len(self.missing) // 4)]
        if self.verdict.broken:
            ids = self.chance.choice(self.verdict.broken).ids
            own = [each for id in ids for each in self.related.get(("lecturer", id), ())]
            return [self.chance.choice(own or list(self.problem.meeting))]
        charges = [charge for charge in self.verdict.charges if charge.blocks]
        if charges and self.chance.random() < 0.8:
            return [block.meeting for block in self.chance.choice(charges).blocks][:3]
        return [self.chance.choice(self.problem.meetings).id]

    def _part(self) -> set[str]:
        if len(self.problem.meetings) <= FEW:
            return set(self.problem.meeting)
        part = list(dict.fromkeys(self._seeds()))
        for _ in range(5 * int(self.size)):
            sharing = self.related[self.chance.choice(self._keys(self.chance.choice(part)))]
            other = self.chance.choice(
                sharing if self.chance.random() < 0.85 else list(self.problem.meeting)
            )
            if other not in part and len(part) < self.size:
                part.append(other)
        return set(part)

    def _solve(self, free: set[str], budget: Budget) -> Timetable | None:
        choices = self.timetable.choices
        shared = tuple(
            picks for picks in self.settled.enrolments if free.intersection(picks.meetings)
        )
        variants = Variants(self.problem, choices, free, shared)
        domains, gone = variants.domains, set(self.missing) - free
        kept = tuple(block for block in self.timetable if block.meeting not in free | gone)
        held = [held_in_place(domains, *pair) for pair in domains.identify(kept)]
        taken = Taken(domains, held)
        kinds = (kind for id in variants.ids(sorted(free)) for kind in domains.kinds_of[id])
        options = held + [option for kind in kinds for option in taken.options(kind)]
        absence = 0 if self.verdict.valid else ABSENCE * self.problem.least_weight

        def build(options: list[Option]) -> ChoiceModel:
            others = frozenset(self.problem.meeting) - free
            return ChoiceModel(variants, options, absence, others, gone)

        start = variants.of_firsts(self.timetable) if self.verdict.valid else None
        seed = self.chance.randrange(2**31)
        found = settle(build, options, Timing(self.listener), budget, start, seed=seed).timetable
        return None if found is None else variants.as_chosen(found)

    def _resection(self, budget: Budget) -> None:
        choices = self.timetable.choices
        found = resection(self.requests, self.settled, self.timetable, {}, budget, exactly=False)
        if found.sections is not None:
            self.offer(Timetable(self.timetable, replace(choices, sections=found.sections)))

    def step(self, budget: Budget) -> bool:
        """Whether it has gained."""
        best, cost = self.listener.best()
        if best is not None and (not self.verdict.valid or cost < self.verdict.cost):
            self._take(best)
        began = time.monotonic()
        found = self._solve(self._part(), budget.at_most(SECONDS_A_PART))
        if budget.iterations is None:
            is_quick = time.monotonic() - began < AIM
            self.size = max(LEAST_SIZE, self.size * (1.1 if is_quick else 0.85))
        has_gained = found is not None and self.offer(found)
        if has_gained and self.problem.students and not self.missing:
            self._resection(budget)
        return has_gained


def improve_by_parts(
    listener: Listener, budget: Budget, problem: Problem, start: Timetable, seed: int, rounds: int
) -> None:
    """Until the time is up, or so many parts in a row have gained nothing."""
    parts, idle = ByParts(listener, problem, start, seed), 0
    while idle < rounds and not budget.spent:
        idle = 0 if parts.step(budget) else idle + 1


def place_by_parts(
    listener: Listener, budget: Budget, problem: Problem, start: Timetable, seed: int, rounds: int
) -> None:
    """Until the timetable is valid. An empty one is first built at its own choices."""
    settled = problem.with_choices(start.choices)
    if not start:
        building = AtTheseChoices(listener, settled)
        construct(building, budget, settled.plain, (), seed, 0, min(rounds, BUILDING_ROUNDS))
        start = building.last
    parts, idle = ByParts(listener, problem, start, seed), 0
    while idle < rounds and not (budget.spent or parts.verdict.valid):
        idle = 0 if parts.step(budget) else idle + 1
