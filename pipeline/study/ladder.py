"""The ladder: growing parts of the data, on whose lower rungs every formulation can be seen to
finish.
"""

from typing import Any

from stages.problem import Problem
from stages.times.size import programmes

Attempt = dict[str, Any]
FIRST_RUNG = 12  # meetings at most


def rungs(problem: Problem) -> list[Problem]:
    """The smallest programme, then twice as many meetings each time, short of all.

    Each has all the rooms.
    """
    position = {group.id: index for index, group in enumerate(problem.groups)}
    order, ends = list[str](), []
    for ids in sorted(programmes(problem), key=lambda ids: (len(ids) == 1, len(ids))):
        order += sorted(
            ids, key=lambda id: min((position[g] for g in problem.meeting[id].groups), default=0)
        )
        ends.append(len(order))
    found, size = [], min(ends[0], FIRST_RUNG, len(order) // 2) if ends else 0
    while 0 < size < len(order):
        found.append(problem.with_meetings(order[:size]))
        # A programme is cut in two only where none ends near.
        size = min(
            (end for end in ends if 1.5 * size <= end <= 2.5 * size),
            key=lambda end: abs(end - 2 * size),
            default=2 * size,
        )
    return found


def disagreements(attempts: list[Attempt]) -> list[int]:
    """The rungs, by their meetings, on which one formulation's bound contradicts another's
    timetable.
    """
    found = []
    for size in sorted({attempt["meetings"] for attempt in attempts}):
        those = [attempt for attempt in attempts if attempt["meetings"] == size]
        costs = [attempt["cost"] for attempt in those if attempt["cost"] is not None]
        if costs and any(
            attempt["bound"] is None or attempt["bound"] > min(costs) for attempt in those
        ):
            found.append(size)
    return found


def largest_solved(attempts: list[Attempt], name: str) -> int | None:
    solved = (
        each["meetings"]
        for each in attempts
        if each["name"] == name and each["proof_seconds"] is not None
    )
    return max(solved, default=None)


def gains(attempts: list[Attempt], names: list[str]) -> list[str]:
    """What each step of the reduction bought, on the largest rung that it and the step before both
    prove.
    """
    proofs = {
        (each["name"], each["meetings"]): each["proof_seconds"]
        for each in attempts
        if each["proof_seconds"]
    }
    sentences = []
    for before, after in zip(names, names[1:], strict=False):
        reach = [largest_solved(attempts, name) or "no" for name in (after, before)]
        text = f"{after} proves {reach[0]} meetings, and {before} {reach[1]}"
        if size := max(
            (size for name, size in proofs if name == before and (after, size) in proofs), default=0
        ):
            text += (
                f"; {size} take them {proofs[after, size]:.1f} s and {proofs[before, size]:.1f} s"
            )
        sentences.append(text + ".")
    return sentences
