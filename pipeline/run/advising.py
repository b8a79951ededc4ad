"""`advise`: from a valid timetable to the concessions that would save most, each one checked."""

import time
from dataclasses import dataclass, field, replace
from typing import Any

from pipeline.run.clock import Clock
from pipeline.run.solving import workers_for
from pipeline.run.validity import cost_of_valid
from pipeline.run.weekly import Weekly
from pipeline.settings import Settings
from stages.checker import check
from stages.concessions.adviser import Findings, advise
from stages.concessions.candidates import Concession, concessions, way_of
from stages.explain.conflicts import MORE_TIME
from stages.explain.edits import Edit, edited
from stages.explain.wording import state
from stages.messages import NOTHING, Message, counted
from stages.problem import Fixed, Problem
from stages.repair.making_room import with_fixed
from stages.support.changes import Change, changes
from stages.timetable import Blocks, Timetable, as_chosen, in_order

NO_CONCESSION = Message("keep every rule")
NONE_SAVES = Message("no single concession was found that would save anything")
MOST = 10  # pieces of advice
CHECKS = 25  # that the end takes, with writing; their time is kept back
WRITING = 2  # checks take as long as the last one and the files


@dataclass(frozen=True)
class Suggestion:
    rule: str  # empty for the best timetable without a concession
    ids: tuple[str, ...]
    message: Message
    saving: int
    cost: int
    timetable: Timetable  # valid but for this concession
    changes: list[Change]  # from the given timetable
    edits: tuple[Edit, ...] = ()  # that make the concession

    @property
    def text(self) -> str:
        return str(self.message)


@dataclass
class Advice:
    given_cost: int
    # The best that was found with no concession. Its saving is over the given timetable.
    without: Suggestion
    advice: list[Suggestion]  # the largest saving first
    tried: int = 0
    candidates: int = 0
    seconds: float = 0.0
    interrupted: bool = False
    warnings: list[Any] = field(default_factory=list)
    files: list[str] = field(default_factory=list)  # that it was written to

    @property
    def caveat(self) -> Message:
        """Why there is no advice, or may be more."""
        if self.tried == self.candidates:
            return NOTHING if self.advice else NONE_SAVES
        key = "time ran out when {tried:,} of {all} had been tried, the most promising first{more}"
        if not self.tried:
            key = "time ran out before any of {all} had been tried{more}"
        everything = counted(self.candidates, "concession")
        return Message(key, tried=self.tried, all=everything, more=MORE_TIME)


def _suggestion(
    problem: Problem, given: Timetable, least: int, concession: Concession, found: Blocks
) -> Suggestion | None:
    """None unless the checker accepts it once the concession is made, and only then."""
    plain = problem.plain
    way = way_of(plain, concession, found)
    timetable = in_order(problem, given.with_blocks(found))
    verdict = check(edited(problem, way.edits), timetable)
    as_it_is = check(plain, timetable.blocks)
    if not verdict.valid or as_it_is.valid or verdict.cost >= least:
        return None
    rule, _, subject = concession.requirement
    return Suggestion(
        rule=rule,
        ids=(subject,) if isinstance(subject, str) else state(plain, concession.requirement).ids,
        message=way.message,
        saving=least - verdict.cost,
        cost=verdict.cost,
        timetable=timetable,
        changes=changes(problem, given, timetable),
        edits=tuple(edit for edit in way.edits if isinstance(edit, Edit)),
    )


def _without(problem: Problem, given: Timetable, cost: int, found: Blocks) -> Suggestion:
    best = in_order(problem, given.with_blocks(found))
    verdict = None if set(found) == set(given) else check(problem, best)
    if not verdict or not verdict.valid or verdict.cost >= cost:
        return Suggestion("", (), NO_CONCESSION, 0, cost, given, [])
    saving, moves = cost - verdict.cost, changes(problem, given, best)
    return Suggestion("", (), NO_CONCESSION, saving, verdict.cost, best, moves)


def _checked(
    settled: Problem, given: Timetable, least: int, found: Findings, deadline: float
) -> list[Suggestion]:
    """With thousands of students a check takes long, so the smaller savings may have to go."""
    advice: list[Suggestion] = []
    for concession, blocks in found.under.items():
        if len(advice) == MOST or (advice and time.monotonic() > deadline):
            break
        advice += filter(None, [_suggestion(settled, given, least, concession, blocks)])
    return sorted(advice, key=lambda each: (-each.saving, len(each.changes)))


def advice_on(
    problem: Problem, given: Timetable, settings: Settings, clock: Clock, pins: Blocks = ()
) -> Advice:
    """The `pins` stay, and so do the timetable's lecturers, weeks and sections."""
    began, settled = time.monotonic(), as_chosen(problem, given)
    cost = cost_of_valid(settled, given)
    a_check = time.monotonic() - began
    plain, pinned = settled.plain, {Fixed(*pin) for pin in pins}
    candidates = [each for each in concessions(plain) if each.requirement.subject not in pinned]
    kept_back = replace(clock, reserve=clock.reserve + CHECKS * a_check)
    with workers_for(Weekly, plain, settings, kept_back) as workers:
        if cost and not workers.budget.spent:
            arguments = (with_fixed(plain, pins), tuple(given), candidates, settings.seed)
            workers.finish(workers.solver(workers.budget, advise, *arguments))
    found = workers.incumbent.latest(Findings) or Findings(given, {}, 0, len(candidates))
    without = _without(settled, given, cost, found.best)
    deadline = clock.began + settings.seconds - clock.reserve - WRITING * a_check
    return Advice(
        given_cost=cost,
        without=without,
        advice=_checked(settled, given, without.cost, found, deadline),
        tried=found.tried,
        candidates=found.candidates if cost else 0,
        seconds=round(time.monotonic() - clock.began, 2),
        interrupted=workers.interrupted,
    )
