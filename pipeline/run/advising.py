"""`advise`: from a valid timetable to the concessions that would save most, each one checked."""

import time
from dataclasses import dataclass, field, replace
from typing import Any

from pipeline.run.clock import Clock
from pipeline.run.solving import workers_for
from pipeline.run.weekly import Weekly
from pipeline.settings import Settings
from stages.checker import check
from stages.concessions.adviser import Findings, advise
from stages.concessions.candidates import Concession, concessions, way_of
from stages.explain.edits import Edit, edited
from stages.explain.wording import state
from stages.messages import Message
from stages.problem import Fixed, Problem
from stages.repair.making_room import with_fixed
from stages.support.changes import Change, changes
from stages.timetable import Blocks, Timetable, as_chosen, in_order

NO_CONCESSION = Message("keep every rule")
MOST = 10  # pieces of advice
CHECKS = 25  # that the end takes, with writing; their time is kept back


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


def _suggestion(
    problem: Problem, given: Timetable, least: int, concession: Concession, found: Blocks
) -> Suggestion | None:
    """None unless the checker accepts it once the concession is made, and only then."""
    plain = as_chosen(problem, given).plain
    way = way_of(plain, concession, found)
    timetable = in_order(problem, given.with_blocks(found))
    verdict = check(edited(problem, way.edits), timetable)
    as_it_is = check(problem, timetable)
    if not verdict.valid or as_it_is.valid or verdict.cost >= least:
        return None
    rule, part, subject = concession.requirement
    is_whole_group = part == "group" and subject not in plain.group
    return Suggestion(
        rule=rule,
        ids=(str(subject),) if is_whole_group else state(plain, concession.requirement).ids,
        message=way.message,
        saving=least - verdict.cost,
        cost=verdict.cost,
        timetable=timetable,
        changes=changes(problem, given, timetable),
        edits=tuple(edit for edit in way.edits if isinstance(edit, Edit)),
    )


def _without(problem: Problem, given: Timetable, cost: int, found: Blocks) -> Suggestion:
    best = in_order(problem, given.with_blocks(found))
    verdict = check(problem, best)
    if not verdict.valid or verdict.cost >= cost:
        return Suggestion("", (), NO_CONCESSION, 0, cost, given, [])
    saving, moves = cost - verdict.cost, changes(problem, given, best)
    return Suggestion("", (), NO_CONCESSION, saving, verdict.cost, best, moves)


def advice_on(
    problem: Problem, given: Timetable, settings: Settings, clock: Clock, pins: Blocks = ()
) -> Advice:
    """The `pins` stay, and so do the timetable's lecturers, weeks and sections."""
    began, cost = time.monotonic(), check(problem, given).cost
    reserve = clock.reserve + CHECKS * (time.monotonic() - began)
    plain, pinned = as_chosen(problem, given).plain, {Fixed(*pin) for pin in pins}
    candidates = [each for each in concessions(plain) if each.requirement.subject not in pinned]
    with workers_for(Weekly, plain, settings, replace(clock, reserve=reserve)) as workers:
        if cost:
            arguments = (with_fixed(plain, pins), tuple(given), candidates, settings.seed)
            workers.finish(workers.solver(workers.budget, advise, *arguments))
    found = workers.incumbent.latest(Findings) or Findings(given, {}, 0, len(candidates))
    without = _without(problem, given, cost, found.best)
    checked = (_suggestion(problem, given, without.cost, *each) for each in found.under.items())
    advice = sorted(filter(None, checked), key=lambda each: (-each.saving, len(each.changes)))
    return Advice(
        given_cost=cost,
        without=without,
        advice=advice[:MOST],
        tried=found.tried,
        candidates=found.candidates if cost else 0,
        seconds=round(time.monotonic() - clock.began, 2),
        interrupted=workers.interrupted,
    )
