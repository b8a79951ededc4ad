"""Minimal conflicts: meetings and requirements that cannot all hold, and from which none can be
dropped.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from stages.domains import Domains
from stages.explain.advice import Adviser
from stages.explain.deciding import SMALL, Probe, impossible
from stages.explain.diagnosis import diagnose
from stages.explain.ways_out import WayOut
from stages.explain.wording import Statement, must_be_taught, requirements, state
from stages.problem import Problem, Requirement, people
from stages.support.budget import Budget
from stages.support.facts import Fact, Suspects
from stages.support.listener import Listener
from stages.support.shrink import shrink

# With no more, a way out is tried on the whole problem, and not on the conflict's meetings alone.
FEW_BLOCKS = 40
TROUBLESOME = 0.05  # a meeting is, with this share of the trouble that the worst one gave
HARDEST = 8  # meetings, whose rivals are suspected next


class _Core(NamedTuple):
    """Meetings that have no timetable under these requirements."""

    meetings: list[str]
    needed: list[Requirement]
    minimal: bool


@dataclass(frozen=True)
class Conflict(Fact):
    meetings: tuple[str, ...]
    requirements: tuple[Requirement, ...]
    statements: tuple[Statement, ...]
    minimal: bool
    ways_out: tuple[WayOut, ...] = ()  # those that the statements name, as edits


def whole_conflict(problem: Problem, meetings: list[str]) -> Conflict:
    """Meetings that are proven to have no timetable, with no time to narrow them down or to try
    ways out.
    """
    part = problem.with_meetings(meetings)
    needed = requirements(part)
    statements = [*map(must_be_taught, part.meetings), *(state(part, each) for each in needed)]
    return Conflict(tuple(part.meeting), tuple(needed), tuple(statements), minimal=False)


def _advised(problem: Problem, core: _Core, among: list[str], budget: Budget) -> Conflict:
    adviser = Adviser(problem, core.meetings, core.needed, budget)
    statements, ways = adviser.advise(among)
    minimal = core.minimal and adviser.decided
    return Conflict(
        tuple(core.meetings), tuple(core.needed), tuple(statements), minimal, tuple(ways)
    )


def _minimised(problem: Problem, meetings: list[str], budget: Budget, probe: Probe) -> _Core:
    """Shrink meetings that are proven to have no timetable, and then the requirements on them."""

    def without_meetings(rest: list[str]) -> bool | None:
        return impossible(problem.with_meetings(rest), budget.share(0.25), probe)

    meetings, few_meetings = shrink(meetings, without_meetings, budget.share(0.7))
    part = problem.with_meetings(meetings)
    every = requirements(part)

    def without_requirements(rest: list[Requirement]) -> bool | None:
        return impossible(
            replace(part, set_aside=frozenset(every).difference(rest)), budget.share(0.25)
        )

    # Nobody can be in two places, so those lines go last: no line stays that only hides one of
    # them.
    overlaps = [each for each in every if each.rule == "no_overlap" and each.part != "room"]
    others = [each for each in every if each not in overlaps]
    others, few_others = shrink(others, lambda rest: without_requirements(overlaps + rest), budget)
    overlaps, few_overlaps = shrink(
        overlaps, lambda rest: without_requirements(rest + others), budget
    )
    return _Core(
        list(part.meeting), overlaps + others, few_meetings and few_others and few_overlaps
    )


def _suspects(problem: Problem, hardness: dict[str, int]) -> list[str]:
    """All meetings: the troublesome ones first, then those that compete with them for people and
    rooms.
    """
    domains = Domains(problem)
    enough = TROUBLESOME * max(hardness.values())
    hard = sorted((id for id in hardness if hardness[id] >= enough), key=lambda id: -hardness[id])
    hardest = [problem.meeting[id] for id in hard[:HARDEST]]
    persons = {person for meeting in hardest for person in people(meeting)}
    room_sets = [domains.fitting(meeting) for meeting in hardest]

    def rivalry(id: str) -> float:
        rooms = domains.fitting(problem.meeting[id])
        score = max(
            (rooms & other).bit_count() / ((rooms | other).bit_count() or 1) for other in room_sets
        )
        if persons.intersection(people(problem.meeting[id])):
            score += 1
        if hardness.get(id):
            score += 1
        return score

    first = []
    for id in hard:
        first.append(id)
        # A fragile rule is in force only with all its meetings.
        first += [
            other
            for scope in problem.scopes_of.get(id, ())
            if scope.rule.fragile
            for other in scope.everything
        ]
    return list(dict.fromkeys([*first, *sorted(problem.meeting, key=rivalry, reverse=True)]))


def _troubled_parts(problem: Problem, budget: Budget, probe: Probe) -> Iterator[list[str]]:
    """Sets of meetings that are each proven to have no timetable."""
    findings = [list(finding.meetings) for finding in diagnose(Domains(problem)) if finding.fatal]
    yield from sorted(findings, key=len)
    if findings or not problem.meetings:
        return
    hardness = (
        probe(problem, budget.share(0.3))
        if problem.block_count > SMALL
        else dict.fromkeys(problem.meeting, 1)
    )
    suspects, size = _suspects(problem, hardness) if hardness else [], 2
    while suspects and not budget.spent:
        size *= 2
        whole = size >= len(suspects)
        if impossible(
            problem.with_meetings(suspects[:size]), budget.share(1 if whole else 0.4), probe
        ):
            yield suspects[:size]
            return
        if whole:
            return


def _cores(listener: Listener, budget: Budget, problem: Problem, probe: Probe) -> Iterator[_Core]:
    """They share no meeting."""
    while not budget.spent:
        blamed: set[str] = set()
        for meetings in _troubled_parts(problem, budget, probe):
            if blamed.isdisjoint(meetings):
                listener.noted(Suspects(tuple(meetings)))
                listener.proved("conflicts", math.inf)
                core = _minimised(problem, meetings, budget.share(0.8), probe)
                blamed.update(core.meetings)
                yield core
        if not blamed:
            return
        problem = problem.with_meetings(problem.meeting.keys() - blamed)


def find_conflicts(listener: Listener, budget: Budget, problem: Problem, probe: Probe) -> None:
    """Note each independent conflict. In a large problem, that is as soon as it is found."""
    problem = problem.without_costs()
    with listener.timing("conflicts"):
        if problem.block_count > FEW_BLOCKS:
            for core in _cores(listener, budget, problem, probe):
                listener.noted(_advised(problem, core, core.meetings, budget.share(0.3)))
            return
        cores = list(_cores(listener, budget.share(0.7), problem, probe))
        blamed = {id for core in cores for id in core.meetings}
        for number, core in enumerate(cores):
            among = [id for id in problem.meeting if id in core.meetings or id not in blamed]
            listener.noted(
                _advised(problem, core, among, budget.share(0.9 / (len(cores) - number)))
            )
