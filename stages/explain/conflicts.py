"""Minimal conflicts: meetings and requirements that cannot all hold, and from which none can be
dropped.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from stages.domains import Domains
from stages.explain.advice import Adviser, Core
from stages.explain.deciding import SMALL, Decide, Probe, impossible
from stages.explain.diagnosis import ON_ITS_OWN, Finding, diagnose
from stages.explain.parts import part_of, requirements, under_only
from stages.explain.trials import Judges, Trials
from stages.explain.ways_out import WayOut
from stages.explain.wording import Statement, must_be_taught, state
from stages.messages import NOTHING, HowTo, Message
from stages.problem import Problem, Requirement, people
from stages.support.budget import Budget
from stages.support.facts import Fact, Suspects
from stages.support.listener import Listener
from stages.support.shrink import shrink

# With no more, a way out is tried on the whole problem, and not on the conflict's meetings alone.
FEW_BLOCKS = 40
TROUBLESOME = 0.05  # a meeting is, with this share of the trouble that the worst one gave
HARDEST = 8  # meetings, whose rivals are suspected next
MORE_TIME = HowTo(Message("; a longer --time-limit may find more"))


class Methods(NamedTuple):
    """All that differs between problems with choices and without."""

    # Sets of meetings in what is left. Each is proven impossible as a part of the whole problem.
    troubled_parts: Callable[[Problem, Budget], Iterable[list[str]]]
    judges: Judges
    decide_many: Decide  # for parts that may be large, under all their requirements


@dataclass(frozen=True)
class Conflict(Fact):
    meetings: tuple[str, ...]
    requirements: tuple[Requirement, ...]
    statements: tuple[Statement, ...]
    minimal: bool
    ways_out: tuple[WayOut, ...] = ()  # those that the statements name, as edits
    ran_out: bool = False  # of time, before every way out was tried
    # Where it holds only at given times: its last so many lines are each a block without a room.
    roomless: int = 0

    @property
    def caveat(self) -> Message:
        """Why it has no ways out, or may have more."""
        if not self.ran_out:
            return NOTHING
        if self.ways_out:
            return Message("time ran out before every way out was tried{more}", more=MORE_TIME)
        return Message("time ran out before a way out was found{more}", more=MORE_TIME)


def _as_counted(finding: Finding) -> Conflict:
    """For a contradiction that says all there is to say, with no time to try ways out."""
    statement = Statement(finding.rule, finding.ids, finding.message)
    return Conflict(finding.meetings, (), (statement,), minimal=False, ran_out=True)


def whole_conflict(problem: Problem, meetings: Iterable[str]) -> Conflict:
    """Meetings that are proven to have no timetable, with no time to narrow them down or to try
    ways out.
    """
    part = part_of(problem, meetings)
    needed = requirements(part)
    statements = [must_be_taught(part, each) for each in part.meetings]
    statements += [state(part.widest, each) for each in needed]
    return Conflict(tuple(part.meeting), tuple(needed), tuple(statements), False, ran_out=True)


def all_conflicts(
    problem: Problem, narrowed: list[Conflict], findings: list[Finding], suspects: Suspects | None
) -> list[Conflict]:
    """Why a problem that is proven impossible is so, as far as the time allowed to find out."""
    found, said = list(narrowed), {each.statements[0].message for each in narrowed}
    counted = (each for each in findings if each.fatal and each.rule in ON_ITS_OWN)
    found += [_as_counted(each) for each in counted if each.message not in said]
    for meetings in [suspects.meetings if suspects else (), *(each.meetings for each in findings)]:
        if meetings and all(set(meetings).isdisjoint(each.meetings) for each in found):
            found.append(whole_conflict(problem, meetings))
    return found or [whole_conflict(problem, problem.meeting)]


def _minimised(problem: Problem, meetings: list[str], budget: Budget, methods: Methods) -> Core:
    """Shrink meetings that are proven to have no timetable, and then the requirements on them."""

    def suffice(rest: list[str]) -> bool | None:
        return bool(rest) and methods.decide_many(part_of(problem, rest), budget.share(0.25))

    meetings, few_meetings = shrink(meetings, suffice, budget.share(0.7))
    part = part_of(problem, meetings)
    every = requirements(part)

    def clash(rest: list[Requirement]) -> bool | None:
        return methods.judges.decide(under_only(part, rest), budget.share(0.25))

    # Nobody can be in two places, so those lines go last: no line stays that only hides one of
    # them.
    overlaps = [each for each in every if each.rule == "no_overlap" and each.part != "room"]
    others = [each for each in every if each not in overlaps]
    others, few_others = shrink(others, lambda rest: clash(overlaps + rest), budget)
    overlaps, few_overlaps = shrink(overlaps, lambda rest: clash(rest + others), budget)
    return Core(list(part.meeting), overlaps + others, few_meetings and few_others and few_overlaps)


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
        # A fragile rule is in force only with all its meetings.
        fragile = (scope for scope in problem.scopes_of.get(id, ()) if scope.rule.fragile)
        first += [id, *(other for scope in fragile for other in scope.everything)]
    return list(dict.fromkeys([*first, *sorted(problem.meeting, key=rivalry, reverse=True)]))


def proven_around(
    problem: Problem, rest: Problem, hardness: dict[str, int], decide: Decide, budget: Budget
) -> list[list[str]]:
    """Tries ever more suspects of the `rest`. Gives the first set that has no timetable, if any."""
    suspects, size = _suspects(rest.widest, hardness) if hardness else [], 2
    while suspects and not budget.spent:
        size *= 2
        whole = size >= len(suspects)
        if decide(part_of(problem, suspects[:size]), budget.share(1 if whole else 0.4)):
            return [suspects[:size]]
        if whole:
            break
    return []


def _cores(
    listener: Listener, budget: Budget, problem: Problem, methods: Methods
) -> Iterator[Core]:
    """They share no meeting."""
    rest = problem
    while rest.meetings and not budget.spent:
        blamed: set[str] = set()
        for meetings in sorted(methods.troubled_parts(rest, budget), key=len):
            if blamed.isdisjoint(meetings):
                listener.noted(Suspects(tuple(meetings)))
                listener.proved("conflicts", math.inf)
                core = _minimised(problem, meetings, budget.share(0.8), methods)
                blamed.update(core.meetings)
                yield core
        if not blamed:
            return
        rest = part_of(problem, rest.meeting.keys() - blamed)


def _with_whole_weeks(problem: Problem, core: Core) -> list[str]:
    """The core's meetings, and the others of anyone whose rule it has.

    Ten slots do not fit into a day of nine, but taking one away is no way out for someone who has
    twenty more.
    """
    needed = set(core.needed)
    ruled = (
        scope
        for scope in problem.scopes
        if scope.person and {scope.requirement, ("no_overlap", *scope.person)} <= needed
    )
    return list(dict.fromkeys([*core.meetings, *(id for each in ruled for id in each.meetings)]))


def note_conflicts(
    listener: Listener, budget: Budget, problem: Problem, methods: Methods
) -> set[str]:
    """Each independent conflict. In a large problem, that is as soon as it is found.

    Returns the meetings that are in any.
    """
    # The enrolments cost nothing here, but tell how many seats a section must keep.
    whole = replace(problem.without_costs(), enrolments=problem.enrolments)
    problem, blamed = problem.without_costs(), set[str]()

    def note(core: Core, among: list[str], share: float) -> None:
        trials = Trials(whole, among, methods.judges, budget.share(share))
        adviser = Adviser(core, trials)
        lines, ways = adviser.advise()
        meetings, minimal = tuple(core.meetings), core.minimal and adviser.decided
        listener.noted(Conflict(meetings, tuple(core.needed), lines, minimal, ways, trials.ran_out))

    with listener.timing("conflicts"):
        if problem.block_count > FEW_BLOCKS:
            for core in _cores(listener, budget, problem, methods):
                blamed.update(core.meetings)
                note(core, _with_whole_weeks(problem, core), 0.3)
            return blamed
        cores = list(_cores(listener, budget.share(0.7), problem, methods))
        blamed.update(id for core in cores for id in core.meetings)
        for number, core in enumerate(cores):
            among = [id for id in problem.meeting if id in core.meetings or id not in blamed]
            note(core, among, 0.9 / (len(cores) - number))
    return blamed


def find_conflicts(listener: Listener, budget: Budget, problem: Problem, probe: Probe) -> None:
    """In a problem without choices."""
    problem, probing = problem.without_costs(), partial(impossible, probe=probe)

    def troubled_parts(rest: Problem, budget: Budget) -> list[list[str]]:
        if proven := [list(each.meetings) for each in diagnose(Domains(rest)) if each.fatal]:
            return proven
        is_small = rest.block_count <= SMALL
        hardness = dict.fromkeys(rest.meeting, 1) if is_small else probe(rest, budget.share(0.3))
        return proven_around(problem, rest, hardness or {}, probing, budget)

    note_conflicts(listener, budget, problem, Methods(troubled_parts, Judges(impossible), probing))
