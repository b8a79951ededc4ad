"""Groups that were cut otherwise earlier in the term.

A lesson keeps the groups that it was published with, while the tables know only today's cut.
"""

from collections.abc import Iterable

from stages.problem import Problem


def _is_in_the_tables(problem: Problem, id: str) -> bool:
    return id in problem.group or id in problem.places.subgroups


def whole_of(problem: Problem, id: str) -> str:
    """The user's group of which this is a subgroup, or was one. Empty for any other."""
    if id in problem.group:
        return problem.group[id].part_of
    whole, _, number = id.rpartition("/")
    return whole if number.isdecimal() and _is_in_the_tables(problem, whole) else ""


def of_another_cut(problem: Problem, groups: Iterable[str]) -> tuple[str, ...]:
    """The subgroups that are no more, and the groups that have been cut since."""
    gone = sorted(set(groups) - problem.group.keys())
    return tuple(id for id in gone if id in problem.places.subgroups or whole_of(problem, id))


def under_every_cut(problem: Problem, groups: tuple[str, ...]) -> tuple[str, ...]:
    """These groups, and all the subgroups that they have or had."""
    if not problem.former_groups:
        return groups
    today = (part for id in groups for part in problem.places.subgroups.get(id, ()))
    former = (id for id in problem.former_groups if whole_of(problem, id) in groups)
    return tuple(dict.fromkeys([*groups, *today, *former]))


def with_their_wholes(problem: Problem, groups: tuple[str, ...]) -> tuple[str, ...]:
    """These groups, and each group of which all the subgroups are among them."""
    subgroups = problem.places.subgroups
    return (*groups, *(id for id, parts in subgroups.items() if set(parts) <= set(groups)))


def taken_today(problem: Problem, groups: tuple[str, ...]) -> tuple[str, ...]:
    """For groups as the tables name them. All of a group's subgroups are that group."""
    if not problem.former_groups:
        return groups
    return under_every_cut(problem, with_their_wholes(problem, groups))
