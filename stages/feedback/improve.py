"""The two phases as an improver: each step frees a part of the timetable, which SCIP and the rooms
stage settle.
"""

import itertools
import math
import time
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace

from stages.checker import Charge, check
from stages.domains import Domains, Option
from stages.domains.options import held_in_place
from stages.feedback.guide import (
    FOR_AN_LP,
    IN_A_REGION,
    OVERALL,
    STARTS_A_BLOCK,
    Guide,
    in_likely_rooms,
    promising_starts,
)
from stages.feedback.parts import Parts
from stages.feedback.piece import Piece, Solved
from stages.problem import Problem
from stages.rooms.assign import rematch, rematch_some
from stages.rooms.homes import gather
from stages.support.budget import Budget
from stages.support.facts import StageName
from stages.support.listener import Listener
from stages.times.lighter import without_room_comparisons
from stages.times.size import LARGE, model_size
from stages.timetable import Blocks
from stages.week import bits

AIM = 0.6  # seconds for a step at first; steps grow while they gain nothing
OVERRUN = 3.5  # times that, a step is cut off
REGION, LARGEST_LOCAL = 50, 70  # blocks

FUTILE_STEPS = 3  # in a row, after which a large problem goes on to another piece
SHORTEST_VISIT = 3.5  # seconds in a piece; or longer, if all pieces can have as long
KEPT = 4  # timetables to merge
SMALLEST_STEP = 3.0
FOR_TIMES = 0.85  # of the time, where `room_changes` is left to the end


@dataclass
class Step:
    """A kind of step, with a size that follows the time that it takes."""

    take: Callable[[int, Budget], Solved]
    stage: StageName
    size: float
    most: float = math.inf

    def resize(self, finished: bool, overrun: float) -> None:
        """`overrun` is the time that it took, over the time that it was meant to take."""
        if not finished or overrun > 2:
            growth = 0.8
        elif overrun > 1:
            growth = 1.1
        else:
            growth = 1.25
        self.size = min(max(SMALLEST_STEP, self.size * growth), self.most)


@dataclass(frozen=True)
class Standing:
    timetable: Blocks
    rank: tuple[float, float]  # blocks missing, cost
    charges: tuple[Charge, ...]


class Improver:
    def __init__(self, problem: Problem, listener: Listener, start: Blocks, seed: int = 0) -> None:
        self.problem, self.listener, self.domains = problem, listener, Domains(problem)
        self.parts = Parts(self.domains, seed)
        self.lighter = without_room_comparisons(self.domains)  # for the LP
        self.now, self.heard = self._judge(start), start
        # Good timetables that this one does not come from.
        self.others: deque[Blocks] = deque(maxlen=KEPT)
        self.whole = model_size(self.domains) <= LARGE
        self.guide: Guide | None = None
        self.expected = Counter[Hashable]()
        self.futile, self.visit = 0, Budget()

    def _judge(self, timetable: Blocks) -> Standing:
        verdict = check(self.problem, timetable)
        missing = (
            self.problem.block_count - len(timetable) if verdict.valid_as_partial else math.inf
        )
        return Standing(timetable, (missing, verdict.cost), verdict.charges)

    def _seed(self) -> int:
        return self.parts.random.randrange(2**20)

    def _slack_meetings(self, count: int = 1, term: str | None = None) -> list[str]:
        """Meetings, each drawn by how much more it and its people cost than the LP expects."""
        charges = defaultdict(list)
        for charge in self.now.charges:
            if charge.blocks and term in (None, charge.term):
                own = charge.role in ("group", "lecturer") and charge.term != "preference"
                owner = (charge.role, charge.id) if own else ("meeting", charge.blocks[0].meeting)
                charges[owner].append(charge)
        among = self.guide.free if self.guide else self.problem.meeting
        weights = dict.fromkeys(among, 0.02 * self.problem.least_weight)
        for owner, those in charges.items():
            slack = max(0, sum(charge.cost for charge in those) - self.expected[owner])
            blocks = (block for charge in those for block in charge.blocks)
            ids = [block.meeting for block in blocks if block.meeting in among]
            for id in ids:
                weights[id] += slack / len(ids)
        return self.parts.random.choices(list(weights), list(weights.values()), k=count)

    def _guided(self, size: int, budget: Budget, region: set[str] | None = None) -> Solved:
        assert self.guide
        domains, timetable = self.domains, self.now.timetable
        manner = OVERALL if region is None else IN_A_REGION
        with self.listener.timing("times"):
            offered = self.guide.suggest(timetable, size, budget.share(FOR_AN_LP), manner, region)
        if self.lighter is not domains:
            charges = self.now.charges
            offered = in_likely_rooms(domains, offered, timetable, charges, self.parts.random)
        return self._choose(offered, budget)

    def _choose(self, offered: list[Option], budget: Budget) -> Solved:
        assert self.guide
        piece = Piece(self.domains, self.now.timetable, self.guide.free)
        return piece.choose(self.listener, budget, self._seed(), offered)

    def _regional(self, size: int, budget: Budget) -> Solved:
        assert self.guide
        region = self.parts.programme(self._slack_meetings()[0], REGION, set(self.guide.free))
        return self._guided(size, budget, set(region))

    def _local(self, size: int, budget: Budget) -> Solved:
        """A few programmes, with an LP of their own."""
        now, count = self.now, STARTS_A_BLOCK * size
        free = self.parts.around(self._slack_meetings()[0], size, now.timetable)
        piece = Piece(self.domains, now.timetable, free)
        with self.listener.timing("times"):
            offered = promising_starts(
                piece, self.lighter, count, now.charges, budget, self.parts.random
            )
        return piece.choose(self.listener, budget, self._seed(), offered)

    def _merge(self, size: int, budget: Budget) -> Solved:
        """The best of several timetables, block by block."""
        domains, own = self.domains, {block.roomless for block in self.now.timetable}
        known = (pair for other in reversed(self.others) for pair in domains.identify(other))
        offered = [
            held_in_place(domains, kind, block)
            for kind, block in known
            if block.roomless not in own
        ][:size]
        self.others.clear()
        return self._choose(offered, budget)

    def _exact(self, size: int, budget: Budget) -> Solved:
        free = self.parts.around(self._slack_meetings()[0], size, self.now.timetable)
        piece = Piece(self.domains, self.now.timetable, free)
        return piece.solve(self.listener, budget, self._seed(), {})

    def _all_rooms(self, _: int, budget: Budget) -> Solved:
        with self.listener.timing("rooms"):
            return rematch(self.domains, self.now.timetable, budget), True

    def _some_rooms(self, size: int, budget: Budget) -> Solved:
        """The rooms of a meeting that changes rooms, and others that it could use, mostly those
        that cost it nothing.
        """
        domains = self.domains
        meeting = self.problem.meeting[self._slack_meetings(term="room_changes")[0]]
        blocks = (block for block in self.now.timetable if block.meeting == meeting.id)
        own = {domains.room_index[block.room] for block in blocks}

        def reluctance(room: int) -> float:
            has_a_price = domains.slot_price(meeting, domains.rooms[room])
            return self.parts.random.random() + (0.7 if has_a_price else 0)

        others = sorted(set(bits(domains.kinds_of[meeting.id][0].rooms)) - own, key=reluctance)
        rooms = sum(1 << room for room in [*own, *others[: max(1, size - len(own))]])
        with self.listener.timing("rooms"):
            return rematch_some(domains, self.now.timetable, rooms, budget)

    def _next_piece(self, budget: Budget, seconds: float) -> None:
        self.guide, self.futile = None, 0
        free = self.problem.meeting if self.whole else self.parts.piece(self._slack_meetings(200))
        its_share = seconds * len(free) / len(self.problem.meetings)
        self.visit = budget.at_most(max(SHORTEST_VISIT, its_share))
        with self.listener.timing("times"):
            piece = Piece(self.lighter, self.now.timetable, free)
            self.guide = Guide(piece, budget, self._seed(), lean=not self.whole)
        for owner, paid in self.guide.expected.items():
            if owner in self.problem.meetings_of or owner[1] in self.guide.free:  # type: ignore[index]
                self.expected[owner] = paid

    def _take_in(self, stage: StageName, changed: Blocks) -> bool:
        """Go on from the best of the step's timetable, another core's, and the two in one.

        True if the step gained.
        """
        before, moved = self.now, set(changed).difference(self.now.timetable)
        own = self._judge(changed) if moved else before
        rivals, shared = [own, before], self.listener.best()[0]
        if shared is not None and shared is not self.heard and set(shared) != set(self.heard):
            self.heard, theirs = shared, self._judge(shared)
            if theirs.rank < before.rank and own.rank < before.rank:
                ids = {block.meeting for block in moved}
                both = (
                    *(b for b in shared if b.meeting not in ids),
                    *(b for b in changed if b.meeting in ids),
                )
                rivals.append(self._judge(both))
            rivals.append(theirs)
            self.others.append(shared if theirs.rank >= own.rank else changed)
        self.now = min(rivals, key=lambda standing: standing.rank)
        if self.now.rank < before.rank and self.now.timetable is not shared:
            self.listener.found(stage, self.now.timetable)
            self.heard = self.now.timetable
        return own.rank < before.rank

    def _go(self, steps: Sequence[Step], budget: Budget, rounds: int, guided: bool = False) -> None:
        """Each kind of step in turn, and again while it gains, until `rounds` steps in a row gain
        nothing.
        """
        failures, turns, seconds = 0, itertools.cycle(steps), budget.left
        step = next(turns)
        while not budget.spent and failures < rounds and self.now.timetable:
            is_done_with_the_piece = self.futile >= FUTILE_STEPS or self.visit.spent
            if guided and (not self.guide or (is_done_with_the_piece and not self.whole)):
                self._next_piece(budget, seconds)
            while step.take == self._merge and not self.others:
                step = next(turns)
            began, aim = time.monotonic(), AIM * (1 + min(failures, 30) / 8)
            changed, finished = step.take(round(step.size), budget.at_most(OVERRUN * aim))
            took = time.monotonic() - began if budget.iterations is None else 0
            step.resize(finished, took / aim)
            if self._take_in(step.stage, changed):
                failures = self.futile = 0
            else:
                failures += 1
                self.futile += 1
                step = next(turns)

    def improve(self, budget: Budget, rounds: int = 10**9) -> Blocks:
        exact = Step(self._exact, "times", size=14, most=self.problem.block_count)  # in blocks
        rooms = Step(self._all_rooms, "rooms", size=1, most=SMALLEST_STEP)
        if len(self.now.timetable) < self.problem.block_count:
            # The LP knows nothing of blocks that are left out.
            self._go([*[exact] * 7, rooms], budget, rounds)
            return self.now.timetable
        # These are sized in the starts that SCIP is offered.
        guided = Step(self._guided, "times", size=120, most=10**5)
        regional = Step(self._regional, "times", size=150, most=10**5)
        merge = Step(self._merge, "times", size=300, most=10**5)
        steps = [guided, regional, merge, guided, regional, guided, regional]
        if self.whole:
            local = Step(self._local, "times", size=30, most=LARGEST_LOCAL)  # in blocks
            steps = [guided, local, regional, local, merge, local, local, exact, local, rooms]
        self._go(steps, budget, rounds, guided=True)
        return self.now.timetable

    def settle_rooms(self, budget: Budget, rounds: int) -> None:
        self.heard = self.listener.best()[0] or ()
        with self.listener.timing("rooms"):
            gathered = gather(self.domains, self.now.timetable, budget.share(0.6), self._seed())
            self._take_in("rooms", gathered)
        self._go([Step(self._some_rooms, "rooms", 4, len(self.domains.rooms))], budget, rounds)


def improve_by_parts(
    listener: Listener, budget: Budget, problem: Problem, start: Blocks, seed: int, rounds: int
) -> None:
    """Stage one cannot see `room_changes`, so the times come first, and the rooms have the rest of
    the time.
    """
    if not problem.weights.room_changes:
        Improver(problem, listener, start, seed).improve(budget, rounds)
        return
    for_times = problem.with_weights(replace(problem.weights, room_changes=0))
    times = Improver(for_times, listener, start, seed).improve(budget.share(FOR_TIMES), rounds)
    Improver(problem, listener, times, seed).settle_rooms(budget, rounds)
