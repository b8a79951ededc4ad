"""A problem that is too large for one LP, as pieces that share no cost, so that their bounds add
up.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from stages.domains import Domains
from stages.problem import Problem, Weights
from stages.times.size import LARGE, PIECE, programmes, size_of

Item = TypeVar("Item")
GROUP_TERMS = ("overload", "gaps", "lunch", "isolated")


def _packs(sized: Iterable[tuple[list[Item], int]]) -> Iterator[list[Item]]:
    pack: list[Item] = []
    load = 0
    for items, size in sized:
        if pack and load + size > PIECE:
            yield pack
            pack, load = [], 0
        pack, load = pack + items, load + size
    if pack:
        yield pack


def _by_meetings(problem: Problem, packs: list[list[str]]) -> Iterator[Problem]:
    """Soft rows on several blocks are left to the floors, and a lecturer's split days are charged
    in one piece.
    """
    shares: Counter[tuple[str, int]] = Counter()
    for number, pack in enumerate(packs):
        shares.update(
            (lecturer, number) for id in pack for lecturer in problem.meeting[id].lecturers
        )
    home: dict[str, int] = {}  # the piece with most of each lecturer's meetings
    for (lecturer, number), _ in shares.most_common():
        home.setdefault(lecturer, number)
    for number, pack in enumerate(packs):
        piece = problem.with_meetings(pack)
        scopes = tuple(scope for scope in piece.scopes if scope.row.hard or not scope.binds)
        lecturers = tuple(
            each if home[each.id] == number else replace(each, priority=0)
            for each in piece.lecturers
        )
        yield replace(piece, narrowed=scopes, lecturers=lecturers)


def _by_groups(domains: Domains, ids: list[str]) -> Iterator[Problem]:
    """Each group is in one piece, with all its meetings and no cost but that of its own days."""
    problem = domains.problem
    weights = Weights.only(**{term: getattr(problem.weights, term) for term in GROUP_TERMS})
    groups = dict.fromkeys(
        group for id in ids for group in problem.meeting[id].groups if weights != Weights.only()
    )
    starts = {id: sum(kind.starts.bit_count() for kind in domains.kinds_of[id]) for id in ids}
    sizes = {
        id: 3 * sum(starts[meeting.id] for meeting in problem.meetings_of["group", id])
        for id in groups
    }
    for pack in map(set, _packs(([id], size) for id, size in sizes.items() if size <= LARGE)):
        piece = problem.with_meetings(m.id for id in pack for m in problem.meetings_of["group", id])
        meetings = tuple(
            replace(m, groups=tuple(id for id in m.groups if id in pack)) for m in piece.meetings
        )
        yield replace(piece, meetings=meetings, narrowed=()).with_weights(weights)


def pieces(domains: Domains) -> Iterator[Problem]:
    """Whole programmes, or where one is too large by itself, some of its groups at a time."""
    problem = domains.problem
    sized = [
        (ids, sum(size_of(domains, problem.meeting[id]) for id in ids))
        for ids in programmes(problem)
    ]
    yield from _by_meetings(problem, list(_packs(each for each in sized if each[1] <= LARGE)))
    yield from _by_groups(domains, [id for ids, size in sized if size > LARGE for id in ids])
