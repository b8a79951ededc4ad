"""Relaxations that make the LP much smaller, and hardly weaker."""

from dataclasses import replace

from stages.domains import Domains
from stages.times.size import size_of

MANY_ROOM_STARTS = 10_000
MANY_PAIRS = 1_500


def without_room_comparisons(domains: Domains) -> Domains:
    """Without the rules that need a variable for each room, where those would be many.

    The kinds keep their numbers.
    """
    problem = domains.problem
    compared = (problem.meeting[id] for id in domains.compared["room"])
    if sum(size_of(domains, meeting) for meeting in compared) <= MANY_ROOM_STARTS:
        return domains
    scopes = tuple(scope for scope in problem.scopes if scope.rule.place != "room")
    return Domains(replace(problem, narrowed=scopes))


def without_student_clashes(domains: Domains) -> Domains:
    """Without the enrolments, where very many pairs of meetings share students."""
    problem = domains.problem
    if sum(map(len, problem.shared_students.values())) <= MANY_PAIRS:
        return domains
    return Domains(replace(problem, enrolments=()))
