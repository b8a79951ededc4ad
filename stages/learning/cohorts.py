"""Sets of groups that may share a habit."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import combinations

import networkx as nx

from stages.explain.recutting import typed_id
from stages.problem import Group, Problem

Cohort = tuple[str, ...]  # the ids of the user's rows
TOGETHER = 0.3  # of the meetings of the group that has more


def _by(groups: list[Group], key: Callable[[Group], str]) -> list[Cohort]:
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for group in filter(key, groups):
        found[key(group)][typed_id(group)] = None
    return [tuple(ids) for ids in found.values()]


def _stem(group: Group) -> str:
    """`EV` of `EV2a`, and the year `3` of `307`."""
    stem = re.match(r"\d|[^\W\d_]+", typed_id(group))
    return stem[0].casefold() if stem else ""


def _taught_together(problem: Problem, groups: list[Group]) -> list[Cohort]:
    shared = Counter(pair for m in problem.meetings for pair in combinations(sorted(m.groups), 2))
    sizes = {group.id: len(problem.meetings_of["group", group.id]) for group in groups}
    graph = nx.Graph(
        pair
        for pair, count in shared.items()
        if count >= TOGETHER * max(map(sizes.__getitem__, pair))
    )
    first = {id: min(ids) for ids in nx.connected_components(graph) for id in ids}
    return _by(groups, lambda group: first.get(group.id, ""))


def cohorts(problem: Problem) -> list[Cohort]:
    """Programmes, groups that are named alike or taught together, and each group by itself.

    The largest come first, so that a habit is said once for all who have it.
    """
    groups = [group for group in problem.groups if ("group", group.id) in problem.meetings_of]
    found = [
        *_by(groups, lambda group: group.programme),
        *_by(groups, _stem),
        *_taught_together(problem, groups),
        *_by(groups, typed_id),
    ]
    return sorted(dict.fromkeys(found), key=len, reverse=True)
