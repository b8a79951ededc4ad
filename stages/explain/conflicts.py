"""Minimal conflicts: meetings and requirements that cannot all hold, and from which none can be dropped."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from stages.domains import Domains
from stages.domains.options import all_options
from stages.explain.diagnosis import diagnose
from stages.explain.wording import Statement, must_be_taught, requirements, state
from stages.feedback.loop import Loop
from stages.problem import Problem, Requirement, people
from stages.support.budget import Budget
from stages.support.facts import Fact, Suspects
from stages.support.listener import Listener
from stages.support.shrink import shrink
from stages.times.model import TimeModel

# A heuristic's try at a problem: None if it placed every block, or else how much trouble each meeting gave it.
Probe = Callable[[Problem, Budget], dict[str, int] | None]
SMALL = 12  # blocks that SCIP settles faster than any heuristic


@dataclass(frozen=True)
class Conflict(Fact):
    meetings: tuple[str, ...]
    requirements: tuple[Requirement, ...]
    statements: tuple[Statement, ...]
    minimal: bool


def _conflict(problem: Problem, meetings: list[str], needed: list[Requirement] | None, minimal: bool) -> Conflict:
    part = problem.with_meetings(meetings)
    needed = requirements(part) if needed is None else needed
    statements = [must_be_taught(meeting) for meeting in part.meetings] + [state(part, each) for each in needed]
    return Conflict(tuple(part.meeting), tuple(needed), tuple(statements), minimal)


def whole_conflict(problem: Problem, meetings: list[str]) -> Conflict:
    """Meetings that are proven to have no timetable, not narrowed down."""
    return _conflict(problem, meetings, None, False)


def impossible(problem: Problem, budget: Budget, probe: Probe | None = None) -> bool | None:
    """Whether the problem has no timetable; None if time ran out first. True is always a proof."""
    domains = Domains(problem)
    if any(finding.fatal for finding in diagnose(domains)):
        return True
    if probe and problem.block_count > SMALL and probe(problem, budget.share(0.3)) is None:
        return False
    outcome = Loop(TimeModel(domains, all_options(domains))).run(budget)
    return outcome.infeasible if outcome.proven else None


def minimise(problem: Problem, meetings: list[str], budget: Budget, probe: Probe) -> Conflict:
    """Shrink meetings that are proven to have no timetable, and then the requirements on them."""

    def without_meetings(rest: list[str]) -> bool | None:
        return impossible(problem.with_meetings(rest), budget.share(0.25), probe)

    meetings, few_meetings = shrink(meetings, without_meetings, budget.share(0.7))
    part = problem.with_meetings(meetings)
    every = requirements(part)

    def without_requirements(rest: list[Requirement]) -> bool | None:
        return impossible(replace(part, waived=frozenset(every).difference(rest)), budget.share(0.25))

    needed, few_requirements = shrink(every, without_requirements, budget)
    return _conflict(problem, meetings, needed, few_meetings and few_requirements)


def _suspects(problem: Problem, hardness: dict[str, int]) -> list[str]:
    """All meetings: the troublesome ones first, then those that compete with them for people and rooms."""
    domains, worst = Domains(problem), max(hardness.values())
    hard = sorted((id for id in hardness if 20 * hardness[id] >= worst), key=lambda id: -hardness[id])
    persons = {person for id in hard[:8] for person in people(problem.meeting[id])}
    room_sets = [domains.fitting(problem.meeting[id]) for id in hard[:8]]

    def rivalry(id: str) -> float:
        rooms = domains.fitting(problem.meeting[id])
        shared = max((rooms & other).bit_count() / ((rooms | other).bit_count() or 1) for other in room_sets)
        return shared + bool(persons.intersection(people(problem.meeting[id]))) + (hardness.get(id, 0) > 0)

    # A fragile rule is in force only with all its meetings.
    scopes = {id: [s for s in problem.scopes_of.get(id, ()) if s.entry.fragile] for id in hard}
    hard = [each for id in hard for each in [id, *(other for scope in scopes[id] for other in scope.everything)]]
    return list(dict.fromkeys([*hard, *sorted(problem.meeting, key=rivalry, reverse=True)]))


def _troubled_parts(problem: Problem, budget: Budget, probe: Probe) -> Iterator[list[str]]:
    """Sets of meetings that are each proven to have no timetable."""
    findings = [list(finding.meetings) for finding in diagnose(Domains(problem)) if finding.fatal]
    yield from sorted(findings, key=len)
    if findings or not problem.meetings:
        return
    hardness = probe(problem, budget.share(0.3)) if problem.block_count > SMALL else dict.fromkeys(problem.meeting, 1)
    suspects, size = _suspects(problem, hardness) if hardness else [], 2
    while suspects and not budget.spent:
        size *= 2
        whole = size >= len(suspects)
        if impossible(problem.with_meetings(suspects[:size]), budget.share(1 if whole else 0.4), probe):
            yield suspects[:size]
            return
        if whole:
            return


def find_conflicts(listener: Listener, budget: Budget, problem: Problem, probe: Probe) -> None:
    """Note each independent conflict as soon as it is found. They share no meeting."""
    rest = problem.without_costs()
    with listener.timing("conflicts"):
        while not budget.spent:
            blamed: set[str] = set()
            for meetings in _troubled_parts(rest, budget, probe):
                if blamed.isdisjoint(meetings):
                    listener.noted(Suspects(tuple(meetings)))
                    listener.proved("conflicts", float("inf"))
                    conflict = minimise(rest, meetings, budget.share(0.8), probe)
                    listener.noted(conflict)
                    blamed.update(conflict.meetings)
            if not blamed:
                return
            rest = rest.with_meetings(rest.meeting.keys() - blamed)
