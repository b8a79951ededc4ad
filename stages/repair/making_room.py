"""The fewest further moves that let one block be at a given time: a repair with that block fixed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from stages.problem import Fixed, Problem
from stages.repair.mover import Moved, Mover
from stages.support.budget import Budget
from stages.support.changes import by_meeting
from stages.support.listener import Listener
from stages.timetable import Block, Timetable

PROMPT_SECONDS = 1.0  # an answer that has come by then is not kept waiting for its proof


def with_fixed(problem: Problem, blocks: Iterable[Block]) -> Problem:
    return replace(problem, fixed=tuple(dict.fromkeys([*problem.fixed, *(Fixed(*block) for block in blocks)])))


def _as_placed(problem: Problem, timetable: Timetable) -> Problem:
    """The problem of the blocks that are there, so that those which wait go on waiting."""
    own = by_meeting(timetable)
    whole = {
        m.id for m in problem.meetings if Counter(m.blocks) <= Counter(block.length for block in own.get(m.id, ()))
    }
    if len(whole) == len(problem.meetings):
        return problem
    part = problem.with_meetings(own)
    meetings = tuple(
        m if m.id in whole else replace(m, blocks=tuple(b.length for b in own[m.id])) for m in part.meetings
    )
    scopes = tuple(scope for scope in part.scopes if not scope.entry.fragile or whole.issuperset(scope.everything))
    times = {block[:4] for block in timetable}
    fixed = tuple(
        row for row in part.fixed if row.meeting in whole or (row.meeting, row.day, row.start, row.length) in times
    )
    return replace(part, meetings=meetings, narrowed=scopes, fixed=fixed)


def make_room(problem: Problem, timetable: Timetable, block: Block, pins: Iterable[Block], budget: Budget) -> Moved:
    """The block is in the timetable already, at its new time. The answer is short of blocks if no way was found."""
    part = with_fixed(_as_placed(problem, timetable), [*pins, block._replace(room="")])
    mover = Mover(part, timetable, False, Listener())
    mover.fewest(budget.at_most(PROMPT_SECONDS))
    if len(mover.best) < part.block_count:
        mover.fewest(budget.share(0.8))
    return mover.cheapest(budget.at_most(PROMPT_SECONDS / 2)) if len(mover.best) == part.block_count else mover.result
