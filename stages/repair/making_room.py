"""The fewest further moves that let one block be at a given time: a repair with that block
fixed.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import astuple, replace

from stages.checker import Broken, check
from stages.problem import Problem, Reservation
from stages.problem.pins import Pin
from stages.repair.ejection import Ejection
from stages.repair.mover import Moved, Mover
from stages.support.budget import Budget
from stages.support.changes import by_meeting, changes
from stages.support.listener import Listener
from stages.timetable import Block, Blocks
from stages.week import span

PROMPT_SECONDS = 1.0  # an answer that has come by then is not kept waiting for its proof
MANY_BLOCKS = 400  # a model of more takes seconds to build, so chains of moves are tried first
FOR_CHAINS = 0.6  # of the time


def with_fixed(problem: Problem, blocks: Iterable[Block]) -> Problem:
    fixed = {Block(*astuple(row)) for row in problem.fixed}
    pins = (Pin(*block) for block in dict.fromkeys(blocks) if block not in fixed)
    return replace(problem, fixed=(*dict.fromkeys(problem.fixed), *pins))


def as_placed(problem: Problem, timetable: Blocks) -> Problem:
    """The problem of the blocks that are there, so that those which wait go on waiting."""
    own = by_meeting(timetable)
    whole = {
        m.id
        for m in problem.meetings
        if Counter(m.blocks) <= Counter(block.length for block in own.get(m.id, ()))
    }
    if len(whole) == len(problem.meetings):
        return problem
    part = problem.with_meetings(own)
    meetings = tuple(
        m if m.id in whole else replace(m, blocks=tuple(b.length for b in own[m.id]))
        for m in part.meetings
    )
    scopes = tuple(
        scope
        for scope in part.scopes
        if not scope.rule.fragile or whole.issuperset(scope.everything)
    )
    times = {block.roomless for block in timetable}
    fixed = tuple(
        row
        for row in part.fixed
        if row.meeting in whole or Block(row.meeting, row.day, row.start, row.length) in times
    )
    return replace(part, meetings=meetings, narrowed=scopes, fixed=fixed)


def _by_a_chain(part: Problem, timetable: Blocks, block: Block, budget: Budget) -> Moved | None:
    has_twins = len(set(timetable)) != part.block_count
    lacks_rooms = any(each.room and each.room not in part.room for each in timetable)
    if part.block_count <= MANY_BLOCKS or has_twins or lacks_rooms:
        return None
    ejection = Ejection(part, timetable, block, budget)
    found = ejection.timetable()
    if found is None or _faults(part, found):
        return None
    is_least = _moves(part, timetable, found) <= ejection.least
    return Moved(found, fewest_unplaced=True, fewest_moves=is_least)


def _fewest_moves(
    problem: Problem, timetable: Blocks, block: Block, pins: list[Block], budget: Budget
) -> Moved:
    part = with_fixed(as_placed(problem, timetable), [*pins, block.roomless])
    if moved := _by_a_chain(part, timetable, block, budget.share(FOR_CHAINS)):
        return moved
    mover = Mover(part, timetable, False, Listener())
    mover.fewest(budget.at_most(PROMPT_SECONDS))
    if len(mover.best) < part.block_count:
        mover.fewest(budget.share(0.8))
    if len(mover.best) < part.block_count:
        return mover.result
    return mover.cheapest(budget.at_most(PROMPT_SECONDS / 2))


def _faults(problem: Problem, timetable: Blocks) -> list[Broken]:
    verdict = check(problem.without_costs(), timetable)
    return [broken for broken in verdict.broken if not broken.by_absence]


def _as_reservation(problem: Problem, block: Block) -> Reservation:
    meeting = problem.meeting[block.meeting]
    when = problem.calendar.on(block.day, span(block.start, block.length))
    rooms = (block.room,) if block.room in problem.room else ()
    return Reservation(when, meeting.id, rooms, meeting.lecturers, meeting.groups, meeting.weeks)


def _moves(problem: Problem, old: Blocks, new: Blocks) -> int:
    return sum(change.is_move for change in changes(problem, old, new))


def make_room(
    problem: Problem, timetable: Blocks, block: Block, pins: Iterable[Block], budget: Budget
) -> Moved:
    """The block is in the timetable already, at its new time.

    The answer is short of blocks if no way was found.

    Faults that have nothing to do with the block are left as they are. Their blocks are first taken
    out, which can only make it easier. If others then run into them, their places are reserved, and
    last they may move too.
    """
    others = tuple((Counter(timetable) - Counter([block])).elements())
    known = _faults(problem, others)
    faults = _faults(problem, (*others, block.roomless))
    its_own = (broken for broken in faults if block.roomless in broken.blocks)
    in_its_way = {each for broken in its_own for each in broken.blocks}
    at_fault = {each for broken in known for each in broken.blocks} - in_its_way
    aside = tuple(each for each in others if each in at_fault)
    rest = (*(each for each in others if each not in at_fault), block)
    fixed = [pin for pin in pins if pin not in at_fault]
    easier = _fewest_moves(problem, rest, block, fixed, budget)
    if not aside or len(easier.timetable) < len(rest):
        return easier

    def adds_no_fault(moved: Moved) -> bool:
        old = {broken.message for broken in known}
        whole = len(moved.timetable) == len(timetable)
        return whole and all(broken.message in old for broken in _faults(problem, moved.timetable))

    answer = replace(easier, timetable=easier.timetable + aside)
    if adds_no_fault(answer):
        return answer
    least = _moves(problem, rest, easier.timetable) if easier.fewest_moves else -1
    reserved = (*problem.reservations, *(_as_reservation(problem, each) for each in aside))
    around = _fewest_moves(replace(problem, reservations=reserved), rest, block, fixed, budget)
    answer = Moved(around.timetable + aside)
    if not adds_no_fault(answer):
        answer = Moved(_fewest_moves(problem, timetable, block, list(pins), budget).timetable)
    return replace(answer, fewest_moves=_moves(problem, timetable, answer.timetable) == least)
