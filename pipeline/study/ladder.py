"""The ladder: growing parts of the data, on whose lower rungs every formulation can be seen to
finish.
"""

from itertools import pairwise
from typing import Any

from stages.messages import counted, listed
from stages.problem import Problem
from stages.times.size import programmes

Attempt = dict[str, Any]
FIRST_RUNG = 12  # meetings at most
STEPS = {
    "pruned": "Without the variables that must be 0",
    "block_start": "With one variable for each start and room",
    "two_phase": "With the rooms left to a second stage",
}


def rungs(problem: Problem) -> list[Problem]:
    """The smallest programme, then twice as many meetings each time, short of all."""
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
        bounds = [attempt["bound"] for attempt in those]
        if costs and (None in bounds or max(bounds) > min(costs)):
            found.append(size)
    return found


def largest_solved(attempts: list[Attempt], name: str) -> int | None:
    solved = (each for each in attempts if each["proof_seconds"] is not None)
    return max((each["meetings"] for each in solved if each["name"] == name), default=None)


def _saved(before: Attempt, after: Attempt) -> str:
    """How the size changes, like `22% fewer variables and 82 times fewer rows`."""
    parts = []
    for key in ("variables", "rows"):
        old, new = sum(before[key].values()), sum(after[key].values())
        if not (old and new):
            continue
        if old >= 2.5 * new:
            parts.append(f"{old / new:.0f} times fewer {key}")
        elif round(share := 100 * (new - old) / old):
            parts.append(f"{abs(share):.0f}% {'more' if share > 0 else 'fewer'} {key}")
        else:
            parts.append(f"as many {key}")
    return f"has {listed(parts)}" if parts else ""


def _speed(attempts: list[Attempt], before: str, after: str) -> str:
    """On the largest rung that either proves."""
    proofs = {
        (each["name"], each["meetings"]): each["proof_seconds"]
        for each in attempts
        if each["proof_seconds"] is not None and each["name"] in (before, after)
    }
    if not proofs:
        return f"proves no part in the time, any more than {before} does"
    size = max(size for _, size in proofs)
    old, new = proofs.get((before, size)), proofs.get((after, size))
    part = counted(size, "meeting")
    if new is None:
        return f"has no proof in the time for {part}, which {before} proves in {old:.1f} s"
    if old is None:
        reach = largest_solved(attempts, before)
        behind = f"{reach} at most" if reach else "no part in the time"
        return f"proves {part} in {new:.1f} s, where {before} proves {behind}"
    return f"proves {part} in {new:.1f} s, where {before} takes {old:.1f} s"


def gains(attempts: list[Attempt], entries: list[Attempt]) -> list[str]:
    """A sentence on what each step of the reduction saves, in size and in time."""
    sentences = []
    for before, after in pairwise(entries):
        name = after["name"]
        facts = filter(None, [_saved(before, after), _speed(attempts, before["name"], name)])
        sentences.append(f"{STEPS[name]}, {name} {', and '.join(facts)}.")
    return sentences
