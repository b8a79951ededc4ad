"""Trying the concessions that the LP prices highest.

A timetable that is not optimal gets cheaper under any concession, or under none. So a gain counts
only once the same meetings, shown the same places, have failed to gain without it.
"""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from stages.checker import check
from stages.concessions.candidates import Concession, way_of
from stages.concessions.nearby import Nearby
from stages.concessions.prices import Price, prices
from stages.explain.edits import edited
from stages.feedback.parts import Parts
from stages.feedback.piece import Piece
from stages.problem import Problem
from stages.support.budget import Budget
from stages.support.facts import Fact
from stages.support.listener import Listener
from stages.times.size import PIECE, model_size
from stages.timetable import Blocks

PRICING = 0.3  # of the time, at most
AS_IT_IS = 0.3  # likewise, for solving a small problem with no concession
NEW_IN_A_TURN = 2  # concessions that get a first try, for each further try
WHOLE = 2 * PIECE  # up to this size one LP prices them all
A_SOLVE = 0.06  # of the time, at most, or so many seconds:
LEAST_SECONDS = 1.0
NEAR, FURTHER = 30, (30, 45, 70)  # blocks that may move in a first try, and in later ones
SEEDS = 3  # meetings around which they lie
OWN_COST = 0.05  # the LP misses what only whole blocks gain, so what its meetings pay counts too
FAINT = 0.1  # of the smallest weight: a lower price says nothing of where to look
PATIENCE = 5  # later tries that may gain nothing, or just one if all that was priced is gained
CONTROLS = 3  # times that a try is repeated, if the same meetings gain without the concession too


@dataclass(frozen=True)
class Findings(Fact):
    best: Blocks  # without any concession
    under: dict[Concession, Blocks]  # each is cheaper, and the cheapest comes first
    tried: int
    candidates: int


@dataclass
class Trial:
    concession: Concession
    price: Price
    nearby: Nearby
    timetable: Blocks  # the best under the concession
    saving: int = 0
    failures: int = 0


def _carried_over(old: Blocks, new: Blocks, other: Blocks) -> Blocks:
    """`new`, with the changes that `other` has made to `old`."""
    moved = {block.meeting for block in set(old) ^ set(other)}
    kept = (block for block in new if block.meeting not in moved)
    return (*kept, *(block for block in other if block.meeting in moved))


class Adviser:
    def __init__(self, problem: Problem, given: Blocks, budget: Budget, seed: int) -> None:
        self.problem, self.given, self.best, self.budget = problem, given, given, budget
        self.random = Random(seed)
        self.plain = Nearby(problem, self.random)
        self.parts = Parts(self.plain.domains, seed)
        self.cost = check(problem, given).cost
        self.seconds = max(LEAST_SECONDS, A_SOLVE * budget.left)
        self.trials: list[Trial] = []  # those that have gained, or still may

    def _a_solve(self) -> Budget:
        return self.budget.at_most(self.seconds)

    def _paid(self, timetable: Blocks) -> Counter[str]:
        """Each meeting's share of the cost."""
        paid = Counter[str]()
        for charge in check(self.problem, timetable).charges:
            for block in charge.blocks:
                paid[block.meeting] += charge.cost / len(charge.blocks)  # type: ignore[assignment]
        return paid

    def _pieces(self) -> Iterator[list[str]]:
        """The dearest first."""
        if model_size(self.plain.lighter) <= WHOLE:
            yield list(self.problem.meeting)
            return
        waiting = [id for id, _ in self._paid(self.best).most_common()]
        while waiting:
            yield (free := self.parts.piece(waiting))
            waiting = [id for id in waiting[1:] if id not in free]

    def _priced(self, candidates: list[Concession]) -> dict[Concession, Price]:
        budget, priced = self.budget.share(PRICING), dict[Concession, Price]()
        for free in self._pieces():
            piece = Piece(self.plain.lighter, self.best, free)
            for concession, price in prices(piece, candidates, budget).items():
                priced[concession] = max(price, priced.get(concession, price))
            if budget.spent:
                break
        # The LP may have left out the rules that compare rooms, and time may have run out.
        for concession in candidates:
            if concession.requirement.part == "row" or budget.spent:
                priced.setdefault(concession, Price(0, concession.meetings))
        return priced

    def ranked(self, candidates: list[Concession]) -> list[tuple[Concession, Price]]:
        """The most promising first. Those that could change nothing are left out."""
        priced, paid = self._priced(candidates), self._paid(self.best)
        for concession, price in priced.items():
            if price.saving < FAINT * self.problem.least_weight:
                dearest = sorted(price.meetings, key=lambda id: -paid[id])
                priced[concession] = Price(0, tuple(dearest))

        def promise(concession: Concession) -> float:
            price = priced[concession]
            is_a_row = concession.requirement.part == "row"
            concerned = price.meetings if is_a_row else price.meetings[:1]
            return price.saving + OWN_COST * sum(paid[id] for id in concerned)

        return [(each, priced[each]) for each in sorted(priced, key=promise, reverse=True)]

    def _free(self, trial: Trial) -> list[str]:
        """At first around the meetings that the LP named; later around any that have a part."""
        if trial.nearby.is_small:
            return list(self.problem.meeting)
        seeds, blocks = list(trial.price.meetings[:SEEDS]), NEAR
        if trial.saving or trial.failures:
            moved = {block.meeting for block in set(trial.timetable) - set(self.best)}
            among = sorted({*moved, *trial.price.meetings})
            paid, keenest = self._paid(trial.timetable), {*moved, *seeds}
            unit = self.problem.least_weight
            weights = [paid[id] + unit * (1 if id in keenest else 1 / len(among)) for id in among]
            seeds = list(dict.fromkeys(self.random.choices(among, weights, k=SEEDS)))
            blocks = self.random.choice(FURTHER)
        each = blocks // len(seeds)
        near = [self.parts.around(id, each, trial.timetable) for id in seeds]
        return list(dict.fromkeys(id for ids in near for id in ids))

    def _go_on_from(self, best: Blocks) -> None:
        """A better timetable without any concession. What the others save is counted against it."""
        old, self.best = self.best, self.plain.drawn_to(self.given, best, self._a_solve())
        self.cost = check(self.problem, self.best).cost
        for trial in self.trials:
            carried = _carried_over(old, self.best, trial.timetable)
            if trial.nearby.cost(carried) is None:
                carried = trial.nearby.drawn_to(self.best, trial.timetable, self._a_solve())
            self._settle(trial, carried)

    def solve_as_it_is(self) -> None:
        budget = self.budget.share(AS_IT_IS)
        if better := self.plain.improved(self.best, self.problem.meeting, budget):
            self._go_on_from(better)

    def _settle(self, trial: Trial, timetable: Blocks) -> None:
        cost = trial.nearby.cost(timetable)
        trial.saving = 0 if cost is None else max(0, self.cost - cost)
        trial.timetable = timetable if trial.saving else self.best

    def attempt(self, trial: Trial) -> None:
        free = self._free(trial)
        trial.failures += 1
        for _ in range(CONTROLS):
            found = trial.nearby.improved(trial.timetable, free, self._a_solve())
            if found is None:
                return
            found = trial.nearby.drawn_to(self.best, found, self._a_solve())
            moved = sorted({block.meeting for block in set(found) - set(self.best)})
            if self.plain.cost(found) is not None:
                better: Blocks | None = found
            else:
                better = self.plain.improved(self.best, [*free, *moved], self._a_solve(), found)
            if self.budget.spent:  # the comparison may have been cut short
                return
            if better is None:
                self._settle(trial, found)
                trial.failures = 0
                return
            self._go_on_from(better)
            if not trial.saving:
                trial.timetable = self.best

    def begin(self, concession: Concession, price: Price) -> None:
        nearby = Nearby(edited(self.problem, way_of(self.problem, concession).edits), self.random)
        if nearby.cost(self.best) is None:  # more free time can break a rule on idle slots
            return
        self.attempt(trial := Trial(concession, price, nearby, self.best))
        is_wide = concession.requirement.part == "row" and len(price.meetings) > SEEDS
        if trial.saving or is_wide or price.saving >= self.problem.least_weight:
            self.trials.append(trial)

    def most_worth_another_try(self) -> Trial | None:
        """In a small problem the first try was exact."""

        def hope(trial: Trial) -> float:
            return max(trial.saving, trial.price.saving / 2) / (1 + trial.failures) ** 2

        def is_open(trial: Trial) -> bool:
            is_as_priced = 0 < round(trial.price.saving) == trial.saving
            return trial.failures < (1 if is_as_priced else PATIENCE) and not trial.nearby.is_small

        return max(filter(is_open, self.trials), key=hope, default=None)


def advise(
    listener: Listener,
    budget: Budget,
    problem: Problem,
    given: Blocks,
    candidates: list[Concession],
    seed: int,
) -> None:
    """New concessions and further tries take turns. Findings are noted as they grow."""
    adviser = Adviser(problem, given, budget, seed)
    if adviser.plain.is_small:
        adviser.solve_as_it_is()
        listener.noted(Findings(adviser.best, {}, 0, len(candidates)))
    waiting = deque(adviser.ranked(candidates))
    count, tried = len(waiting), 0

    def note() -> None:
        trials = sorted(adviser.trials, key=lambda each: -each.saving)
        under = {each.concession: each.timetable for each in trials if each.saving}
        listener.noted(Findings(adviser.best, under, tried, count if adviser.cost else tried))

    note()
    while adviser.cost and not budget.spent:
        again = adviser.most_worth_another_try()
        if not (waiting or again):
            break
        if again:
            adviser.attempt(again)
        for _ in range(min(NEW_IN_A_TURN, len(waiting))):
            if not budget.spent:
                adviser.begin(*waiting.popleft())
                tried += not budget.spent  # a try that was cut short has shown nothing
        note()
