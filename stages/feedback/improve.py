"""The decomposition as a solver for big problems: free one part of the timetable at a time, and solve it in SCIP."""

import itertools
import random
from collections import Counter
from dataclasses import replace

from stages.checker import check
from stages.domains import Domains, Kind
from stages.domains.options import Taken, held_in_place
from stages.feedback.loop import Loop
from stages.mip.linear import total
from stages.problem import Problem, Weights, people
from stages.rooms.assign import rematch
from stages.support.budget import Budget
from stages.support.facts import Hardness, StageName
from stages.support.listener import Listener, Timing
from stages.times.model import TimeModel
from stages.timetable import Block, Timetable, missing_blocks
from stages.week import span, starts_touching

SECONDS_A_PART = 2.0
FEW_MEETINGS = 6  # that a rule binds closely enough to be freed together


class Parts:
    """Chooses what to free."""

    def __init__(self, domains: Domains, seed: int) -> None:
        self.domains, self.problem, self.random = domains, domains.problem, random.Random(seed)

    def _up_to(self, ids: list[str], blocks: int) -> list[str]:
        ids = list(dict.fromkeys(ids))
        sizes = itertools.accumulate(len(self.problem.meeting[id].blocks) for id in ids)
        return [id for id, size in zip(ids, sizes, strict=True) if size <= blocks] or ids[:1]

    def _shuffled(self, items: list) -> list:
        return self.random.sample(items, len(items))

    def programme(self, id: str, blocks: int, among: set[str] | None = None) -> list[str]:
        """Whole groups' meetings, spreading out from one meeting through the groups and lecturers that they share."""
        found = [id]
        for each in found:
            if len(found) > blocks:
                break
            for scope in self.problem.scopes_of.get(each, ()):
                if scope.binds and not scope.person and len(scope.everything) < FEW_MEETINGS:
                    found += [
                        other for other in scope.everything if other not in found and (among is None or other in among)
                    ]
            for person in sorted(self._shuffled(people(self.problem.meeting[each])), key=lambda p: p[0] != "group"):
                fresh = [m.id for m in self.problem.meetings_of[person] if among is None or m.id in among]
                found += [other for other in self._shuffled(fresh) if other not in found]
        return self._up_to(found, blocks)

    def rivals(self, id: str, blocks: int, timetable: Timetable) -> list[str]:
        """A meeting with its nearest neighbours, and the meetings that sit in its rooms when it could use them."""
        domains, kinds = self.domains, self.domains.kinds_of[id]

        def in_the_way(block: Block) -> bool:
            slots, room = span(domains.slot(block), block.length), domains.room_index[block.room]
            return any(kind.rooms >> room & 1 and kind.starts & starts_touching(slots, kind.length) for kind in kinds)

        sitting = [block.meeting for block in timetable if in_the_way(block)]
        return self._up_to(self.programme(id, blocks // 2) + self._shuffled(sitting), blocks)

    def day(self, id: str, blocks: int, timetable: Timetable) -> list[str]:
        """A meeting with its nearest neighbours, and what else is taught at its location on one of its days."""
        where = [(block.meeting, block.day, self.problem.location_of(block.room)) for block in timetable]
        own = self._shuffled([place[1:] for place in where if place[0] == id])[:1]
        return self._up_to(
            self.programme(id, blocks // 2) + self._shuffled([p[0] for p in where if p[1:] in own]), blocks
        )

    def around(self, id: str, blocks: int, timetable: Timetable) -> list[str]:
        pick = self.random.random()
        if pick < 0.6:
            return self.programme(id, blocks)
        return self.rivals(id, blocks, timetable) if pick < 0.8 else self.day(id, blocks, timetable)


class Improver:
    def __init__(self, problem: Problem, listener: Listener, seed: int = 0) -> None:
        self.problem, self.listener, self.seed = problem, listener, seed
        self.domains = Domains(problem)
        weights = problem.weights
        # While blocks are missing, only the terms that need no rows of their own steer the choice.
        plain = Weights.only(afternoon=weights.afternoon, friday_afternoon=weights.friday_afternoon)
        self.plain = Domains(problem.with_weights(replace(plain, preference=weights.preference)))
        self.parts = Parts(self.domains, seed)
        self.hardness: Counter[str] = Counter()
        self.size = 14

    def _solve_part(
        self, domains: Domains, timetable: Timetable, free: list[str], budget: Budget
    ) -> tuple[Timetable, bool]:
        """The timetable with these meetings solved afresh, and whether that was done to optimality."""
        problem, known = domains.problem, domains.identify(timetable)
        near = problem.neighbours(free)
        held = [held_in_place(domains, kind, block) for kind, block in known if block.meeting not in free]
        taken, kinds = Taken(domains, held), [kind for id in free for kind in domains.kinds_of[id]]
        options = [option for kind in kinds for option in taken.options(kind)]
        lacking = sum(kind.count for kind in kinds) - sum(block.meeting in free for block in timetable)
        price = 10 * (1 + max((domains.start_cost(o.kind, o.slot) for o in options if lacking), default=0))
        leave_out: dict[Kind, int] = {k: price * (2 + self.hardness[k.meeting.id]) for k in kinds} if lacking else {}
        options += [option for option in held if option.kind.meeting.id in near]
        model = TimeModel(domains, options, leave_out, held=frozenset(problem.meeting).difference(free))
        if lacking:
            model.linear.at_most("left_out", total(model.left_out.values()), lacking)
        start = tuple(block for block in timetable if block.meeting in near)
        outcome = Loop(model, Timing(self.listener)).run(budget.at_most(SECONDS_A_PART), start, self.seed)
        if outcome.timetable is None:
            return timetable, False
        return tuple(block for block in timetable if block.meeting not in near) + outcome.timetable, outcome.finished

    def complete(self, timetable: Timetable, budget: Budget, floor: int = 0, rounds: int = 10**9) -> Timetable:
        """Place the missing blocks, until no more than `floor` are left or `rounds` tries in a row gain nothing."""
        placeable = {kind.meeting.id for kind in self.domains.kinds if kind.starts}
        fresh = {id for id, _ in missing_blocks(self.problem, timetable)}
        order = sorted(sorted(fresh), key=lambda id: -len(self.problem.meeting[id].groups))
        failures = 0
        while not budget.spent and failures < rounds and self.problem.block_count - len(timetable) > floor:
            if waiting := [id for id in order if id in fresh]:
                free = [id for first in waiting[:12] for id in self.parts.programme(first, 24, fresh)]
                free = list(dict.fromkeys(free))[:24]
                fresh.difference_update(free)
            elif stuck := [id for id, _ in missing_blocks(self.problem, timetable) if id in placeable]:
                self.hardness[id := self.parts.random.choice(stuck)] += 1
                size, for_rooms = min(24 + 4 * failures, 120), self.parts.random.random() < 0.7
                free = self.parts.rivals(id, size, timetable) if for_rooms else self.parts.programme(id, size)
            else:
                break
            before, timetable = len(timetable), self._solve_part(self.plain, timetable, free, budget)[0]
            failures = 0 if len(timetable) > before or waiting else failures + 1
            if len(timetable) > before:
                self.listener.found("times", timetable)
        self.listener.noted(Hardness(dict(self.hardness)))
        return timetable

    def improve(self, timetable: Timetable, budget: Budget, rounds: int = 10**9) -> None:
        """Lower the cost until time is up or `rounds` parts in a row gain nothing."""

        def rank(blocks: Timetable) -> tuple[int, int]:
            return -len(blocks), check(self.problem, blocks).cost

        best, failures = rank(timetable), 0
        for number in itertools.count(1):
            shared = self.listener.best()[0]
            if shared is not None and rank(shared) < best:
                timetable, best = shared, rank(shared)
            if budget.spent or failures >= rounds or not timetable:
                return
            stage: StageName
            if number % 8:
                free = self.parts.around(self._costly_meeting(timetable), self.size, timetable)
                stage, (changed, proven) = "times", self._solve_part(self.domains, timetable, free, budget)
                self.size = min(self.size + 1, self.problem.block_count) if proven else max(4, self.size * 3 // 4)
            else:
                with self.listener.timing("rooms"):
                    stage, changed = "rooms", rematch(self.domains, timetable, budget.at_most(SECONDS_A_PART))
            failures += 1
            if rank(changed) < best:
                self.listener.found(stage, changed)
                failures = 0
            if rank(changed) <= best:
                timetable, best = changed, rank(changed)

    def _costly_meeting(self, timetable: Timetable) -> str:
        weights = dict.fromkeys(self.problem.meeting, 0.05)
        for charge in check(self.problem, timetable).charges:
            for block in charge.blocks:
                weights[block.meeting] += charge.cost / len(charge.blocks)
        return self.parts.random.choices(list(weights), list(weights.values()))[0]


def complete_by_parts(
    listener: Listener, budget: Budget, problem: Problem, start: Timetable, seed: int, floor: int, rounds: int
) -> None:
    Improver(problem, listener, seed).complete(start, budget, floor, rounds)


def improve_by_parts(
    listener: Listener, budget: Budget, problem: Problem, start: Timetable, seed: int, rounds: int
) -> None:
    Improver(problem, listener, seed).improve(start, budget, rounds)


def probe(problem: Problem, budget: Budget) -> dict[str, int] | None:
    improver = Improver(problem, Listener())
    missing = missing_blocks(problem, improver.complete((), budget, rounds=6))
    return dict(improver.hardness + Counter(id for id, _ in missing)) if missing else None
