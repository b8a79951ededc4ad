"""Why some times cannot have rooms: a conflict for each set of lost rooms, with its ways out.

A way out is offered only once the checker has passed a timetable that takes it. One that undoes a
loss places all the blocks that its conflict leaves out, and any other places the block of its line.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from stages.checker import Broken, check
from stages.domains import Domains
from stages.explain import ways_out
from stages.explain.advice import Line, with_remedy
from stages.explain.conflicts import Conflict
from stages.explain.losses import Loss, Losses, loss_stated, losses_of, undoing
from stages.explain.roomless import Roomless
from stages.explain.trials import Judges, Trials
from stages.explain.ways_out import WayOut
from stages.explain.wording import Statement
from stages.problem import Problem, Requirement
from stages.repair.elsewhere import Elsewhere
from stages.repair.other_times import AtAnyTimes
from stages.repair.tasks import lacks_rooms
from stages.support.budget import Budget
from stages.support.facts import Fact
from stages.support.listener import Listener
from stages.support.shrink import shrink
from stages.timetable import Block, Blocks

FOR_HOURS = 0.5  # seconds, in which to reopen a room for fewer hours once it is known which


@dataclass(frozen=True)
class Explained(Fact):
    left_out: list[Roomless]
    conflicts: list[Conflict]


def _merged(several: Iterable[Losses]) -> Losses:
    found: dict[Loss, list[Block]] = defaultdict(list)
    for losses in several:
        for loss, blocks in losses.items():
            found[loss] += [block for block in blocks if block not in found[loss]]
    return dict(found)


def _by_cause(left_out: list[Roomless]) -> list[list[Roomless]]:
    """The largest group first. Blocks that no loss explains go by the reason that they have."""
    groups = defaultdict(list)
    for each in left_out:
        groups[frozenset(each.losses) or each.cause].append(each)
    return sorted(groups.values(), key=len, reverse=True)


def _conflict(lost: list[Roomless], lines: list[Line], ran_out: bool) -> Conflict:
    """Its last lines are those of the blocks."""
    meetings = tuple(dict.fromkeys(each.block.meeting for each in lost))
    statements = tuple(with_remedy(*line) for line in lines)
    ways = tuple(way for _, own in lines for way in own)
    return Conflict(meetings, (), statements, False, ways, ran_out, roomless=len(lost))


def _untried(lost: list[Roomless]) -> Conflict:
    losses = _merged(each.losses for each in lost)
    lines = [*map(loss_stated, losses, losses.values()), *(each.line for each in lost)]
    return _conflict(lost, [(line, []) for line in lines], ran_out=True)


def untried(left_out: list[Roomless]) -> Explained:
    """The conflicts as they stand before there has been time for any way out."""
    return Explained(left_out, [_untried(lost) for lost in _by_cause(left_out)])


class _Explainer:
    def __init__(self, domains: Domains, given: Blocks, partial: Blocks) -> None:
        self.domains, self.given, self.partial = domains, given, partial
        self.problem = domains.problem.without_costs()

    @cached_property
    def displaced(self) -> dict[Block, list[Loss]]:
        known = self.domains.identify(self.given)
        found = {block: losses_of(self.domains, kind, block) for kind, block in known}
        return {block: losses for block, losses in found.items() if losses}

    def _losses_of(self, blocks: Iterable[Block]) -> Losses:
        return _merged({loss: [block]} for block in blocks for loss in self.displaced[block])

    def _trials(self, lost: list[Roomless], budget: Budget) -> Trials:
        """A way out works if these blocks then get rooms, and no other loses its own."""
        waiting = tuple(each.block for each in lost)

        def decide(problem: Problem, budget: Budget) -> bool | None:
            return lacks_rooms(problem, self.partial, waiting, budget)

        return Trials(self.problem, self.problem.meeting, Judges(decide), budget)

    def _undone(self, losses: Losses, trials: Trials) -> list[WayOut]:
        return trials.first_that_works(undoing(self.problem, losses))

    def _needed_back(self, lost: list[Roomless], trials: Trials) -> Losses:
        """A few displaced blocks whose return to their rooms lets these have rooms too."""

        def suffice(blocks: list[Block]) -> bool:
            return bool(self._undone(self._losses_of(blocks), trials))

        days = {each.block.day for each in lost}
        # Only a rule can tie one day's rooms to another's.
        near = [block for block in self.displaced if block.day in days or self.problem.rule_rows]
        near.sort(key=lambda block: block.day not in days)
        rooms = {loss.room for each in lost for loss in each.losses}
        if suffice(in_them := [block for block in near if block.room in rooms]):
            return self._losses_of(shrink(in_them, suffice, trials.budget.at_most(FOR_HOURS))[0])
        return self._losses_of(shrink(near, suffice, trials.budget)[0]) if suffice(near) else {}

    def traced(self, lost: Roomless, budget: Budget) -> Roomless:
        """Where no count of rooms leads to a loss, trying does."""
        if lost.losses:
            return lost
        return replace(lost, losses=self._needed_back([lost], self._trials([lost], budget)))

    def _all_undone(self, lost: list[Roomless], trials: Trials) -> tuple[Losses, list[WayOut]]:
        """Where more must be undone than the counts of rooms showed. Each block is tried by itself
        first, since its day alone is soon solved.
        """
        needed = []
        for each in lost:
            alone = self._trials([each], trials.budget)
            is_enough = self._undone(each.losses, alone)
            needed.append(each.losses if is_enough else self._needed_back([each], alone))
        if ways := self._undone(losses := _merged(needed), trials):
            return losses, ways
        return (losses := self._needed_back(lost, trials)), self._undone(losses, trials)

    def _loss_lines(self, lost: list[Roomless], trials: Trials) -> list[Line]:
        """With a way out for each room that would do alone, or else with one for them all."""
        losses, ways = _merged(each.losses for each in lost), {}
        for room in dict.fromkeys(loss.room for loss in losses):
            own = {loss: blocks for loss, blocks in losses.items() if loss.room == room}
            ways[room] = self._undone(own, trials)
        if losses and not any(ways.values()):
            if not (found := self._undone(losses, trials)):
                needed, found = self._all_undone(lost, trials)
                losses = _merged([losses, needed])
            ways = {next(iter(losses)).room: found}
        return [(loss_stated(loss, losses[loss]), ways.pop(loss.room, [])) for loss in losses]

    @cached_property
    def faults(self) -> list[Broken]:
        """What the old rooms break together, as two blocks in one room do."""
        broken = check(self.problem, self.given).broken
        together = (each for each in broken if len(each.blocks) > 1)
        return [each for each in together if all(block.room for block in each.blocks)]

    def _fault_lines(self, lost: list[Roomless], trials: Trials) -> Iterator[Line]:
        involved = {block for each in lost for block in each.rivals}
        for fault in (each for each in self.faults if involved.intersection(each.blocks)):
            ids = tuple(dict.fromkeys([*(block.room for block in fault.blocks), *fault.ids]))
            ways = trials.first_that_works(ways_out.candidates(self.problem, fault.requirement))
            yield Statement(fault.rule, ids, fault.message), ways

    def _last_resorts(self, lost: Roomless) -> Iterator[WayOut]:
        for id in self.domains.room_ids(lost.kind.rooms)[: ways_out.MOST_TRIED]:
            yield from ways_out.candidates(self.problem, Requirement("no_overlap", "room", id))
        yield ways_out.dropping(lost.kind.meeting)

    def _own_ways(self, lost: Roomless, trials: Trials, is_stuck: bool) -> list[WayOut]:
        """Those that take a solver to try."""
        if (row := lost.kind.fixed) and row.room:
            unfixing = ways_out.candidates(self.problem, Requirement("fixed", "row", row))
            if ways := trials.first_that_works(unfixing):
                return ways
        return trials.first_that_works(self._last_resorts(lost)) if is_stuck else []

    def conflict(self, lost: list[Roomless], elsewhere: Elsewhere, budget: Budget) -> Conflict:
        trials = self._trials(lost, budget)
        lines = self._loss_lines(lost, trials) or list(self._fault_lines(lost, trials))
        has_a_way = any(ways for _, ways in lines)
        ran_out = trials.ran_out or elsewhere.ran_out or budget.spent
        for each in lost:
            alone, ways = self._trials([each], budget), elsewhere.ways_for(each)
            ways += self._own_ways(each, alone, is_stuck=not (ways or has_a_way))
            lines.append((each.line, ways))
            ran_out |= alone.ran_out
        return _conflict(lost, lines, ran_out)


def explain(
    listener: Listener,
    budget: Budget,
    domains: Domains,
    given: Blocks,
    partial: Blocks,
    left_out: list[Roomless],
) -> None:
    """No rooms at the given times place more blocks than `partial` has."""
    with listener.timing("conflicts"):
        explainer, tracing = _Explainer(domains, given, partial), budget.share(0.3)
        left_out = [explainer.traced(each, tracing) for each in left_out]
        listener.noted(found := untried(left_out))
        elsewhere = Elsewhere(domains, given, partial, left_out)
        elsewhere.look(budget.share(0.5))
        if elsewhere.retime_all:
            listener.noted(AtAnyTimes(exists=True))
        conflicts = list(found.conflicts)
        for number, lost in enumerate(_by_cause(left_out)):
            share = budget.share(min(0.9, 2 / (len(conflicts) - number)))
            conflicts[number] = explainer.conflict(lost, elsewhere, share)
            listener.noted(Explained(left_out, list(conflicts)))
