"""Conflicts that no choice of lecturers, weeks and sections gets round."""

from collections.abc import Collection
from functools import partial

from stages.choices import easing
from stages.choices.diagnosis import lack_of_seats, loads_are_unmet
from stages.choices.proving import is_impossible
from stages.choices.requests import Requests
from stages.choices.resection import resection
from stages.explain.advice import with_remedy
from stages.explain.conflicts import (
    FEW_BLOCKS,
    Conflict,
    Methods,
    note_conflicts,
    proven_around,
)
from stages.explain.deciding import impossible
from stages.explain.diagnosis import ON_ITS_OWN, Finding
from stages.explain.parts import part_of
from stages.explain.trials import Judges, Trials
from stages.explain.wording import Statement
from stages.problem import Problem
from stages.support.budget import Budget
from stages.support.listener import Listener


def _decide(part: Problem, budget: Budget) -> bool | None:
    """A part that has no choices left may have narrowed rules, which the variants would not see."""
    return is_impossible(part, budget) if part.has_choices else impossible(part, budget)


def _seats_are_lacking(problem: Problem, budget: Budget, known: list[Finding]) -> bool | None:
    if lack := lack_of_seats(problem):
        return not {each.rests_on for each in lack} <= {each.rests_on for each in known}
    if known or not (problem.students and problem.sections_with):
        return False
    found = resection(Requests(problem), problem, (), {}, budget, exactly=False)
    return (found.proven or None) if found.sections is None else False


def _count(problem: Problem, budget: Budget, known: list[Finding]) -> bool | None:
    """Whether counting proves more than is `known`."""
    seats = _seats_are_lacking(problem, budget, [each for each in known if each.rule == "sections"])
    return loads_are_unmet(problem, budget) if seats is False else seats


def _counted_conflict(
    problem: Problem, finding: Finding, others: list[Finding], blamed: set[str], budget: Budget
) -> Conflict:
    """Of a finding that needs no narrowing down. The `others` are left to their own ways out."""
    problem = easing.without_rows(problem, others)
    among: Collection[str] = problem.meeting.keys() - blamed
    if problem.block_count > FEW_BLOCKS:
        among = set(finding.meetings) - blamed
        if sum(len(problem.meeting[id].blocks) for id in among) > FEW_BLOCKS:
            among = ()  # too many to place for each try, so counting alone must do
    trials = Trials(problem, among, Judges(_decide, partial(_count, known=others)), budget)
    if finding.rule == "sections":
        kinds = easing.for_seats(problem, finding)
    else:
        kinds = easing.for_loads(problem, finding, budget)
    ways = [way for kind in kinds for way in trials.first_that_works(kind)]
    ways = ways or trials.several_at_once()
    statement = with_remedy(Statement(finding.rule, finding.ids, finding.message), ways)
    return Conflict(finding.meetings, (), (statement,), False, tuple(ways), trials.ran_out)


def _troubled_parts(
    problem: Problem,
    proven: list[list[str]],
    troubled: Collection[str],
    rest: Problem,
    budget: Budget,
) -> list[list[str]]:
    if left := [meetings for meetings in proven if rest.meeting.keys() >= set(meetings)]:
        return left
    if hardness := {id: 1 for id in troubled if id in rest.meeting}:
        return proven_around(problem, rest, hardness, _decide, budget)
    # In a small problem a way out must mend all that is left, so no conflict may stay unknown.
    is_small = problem.block_count <= FEW_BLOCKS
    if is_small and _decide(part_of(problem, rest.meeting), budget.share(0.5)):
        return [list(rest.meeting)]
    return []


def find_conflicts_over_choices(
    listener: Listener,
    budget: Budget,
    problem: Problem,
    findings: list[Finding],
    troubled: Collection[str],
) -> None:
    """Without any fatal `findings`, it looks for a conflict around the `troubled` meetings."""
    fatal = [each for each in findings if each.fatal]
    counted = [each for each in fatal if each.rule in ON_ITS_OWN]
    proven = [list(each.meetings) for each in fatal if each not in counted]
    # Every block may have a place, but a load be unmet.
    troubled = [] if fatal else troubled or list(problem.meeting)
    eased = easing.without_rows(problem, counted)
    parts = partial(_troubled_parts, eased.without_costs(), proven, troubled)
    methods = Methods(parts, Judges(_decide, partial(_count, known=counted)), _decide)
    blamed = note_conflicts(listener, budget.share(0.5 if counted else 1), eased, methods)
    with listener.timing("conflicts"):
        for number, finding in enumerate(counted):
            others = [each for each in counted if each != finding]
            own = budget.share(0.9 / (len(counted) - number))
            listener.noted(_counted_conflict(problem.without_costs(), finding, others, blamed, own))
