"""The rules and enrolments tables as rows.

The rules on single blocks are in the starts and their costs already.
"""

import math
from collections.abc import Callable, Hashable
from itertools import product

from stages.domains import Domains
from stages.domains.tallies import Tally
from stages.problem import Meeting, RuleRow
from stages.problem.catalogue import CATALOGUE, TableRule
from stages.problem.scopes import Excuse, Scope
from stages.times.frame import Frame
from stages.times.table import days, sets
from stages.times.table.count import Count
from stages.times.table.floors import floors
from stages.times.table.pairs import PAIRINGS, pairs, two_meetings


def _function_of(rule: TableRule) -> Callable[[Count], None]:
    if rule.function in PAIRINGS:
        return pairs
    return getattr(sets, rule.function, None) or getattr(days, rule.function)


ROWS = {name: _function_of(rule) for name, rule in CATALOGUE.items() if rule.shape != "block"}
LARGEST_FLOOR = 10**6  # beyond it, a row in units of cost would strain the tolerances


def _clashes_with_held(frame: Frame, meeting: Meeting, other: Meeting, price: int) -> None:
    """The other meeting cannot move, so a clash with it is part of a start's own cost."""
    for day in frame.days:
        for held, choice in product(
            frame.of_meeting.get((other.id, day), ()), frame.of_meeting[meeting.id, day]
        ):
            if held.mask & choice.mask:
                frame.linear.cost[choice.column] += price


def _student_clashes(frame: Frame) -> None:
    problem = frame.problem
    for id, shared in problem.shared_students.items():
        if id in frame.held:
            continue
        meeting = problem.meeting[id]
        frame.linear.owner = ("meeting", id)
        for other_id, students in shared.items():
            other = problem.meeting[other_id]
            price = (
                problem.weights.student_clashes * students * problem.times_together(meeting, other)
            )
            is_new_pair = other_id > id or (other is meeting and len(meeting.blocks) > 1)
            if other_id in frame.held:
                _clashes_with_held(frame, meeting, other, price)
            elif price and is_new_pair:
                tally = Tally(
                    Scope(RuleRow("no_clash"), ()),
                    (meeting, other),
                    (),
                    when=0,
                    usable=0,
                    price=price,
                )
                two_meetings(Count(frame, tally, [], {}), meeting, other)


def _add_floors(frame: Frame, domains: Domains, counts: dict[Tally, Count]) -> None:
    for floor in floors(domains, list(counts)):
        first = counts[floor.tallies[0]]
        frame.linear.owner = first.tally.scope.person
        if floor.days > 1:
            frame.linear.row(
                "floor",
                [term for day in frame.days for term in first.used(day)],
                floor.days,
                math.inf,
            )
        if floor.cost == math.inf:
            frame.linear.row("floor", [], 1, math.inf)
        elif (
            floor.cost and max(tally.price for tally in floor.tallies) + floor.cost < LARGEST_FLOOR
        ):
            paid = [term for tally in floor.tallies for term in counts[tally].paid]
            frame.linear.row("floor", paid, floor.cost, math.inf)


def _is_settled(frame: Frame, tally: Tally) -> bool:
    """Whether nothing in the model bears on its count."""
    taught = (meeting.id for meeting in tally.meetings + tally.others)
    concerned = tally.scope.everything if tally.rule.fragile else taught
    return frame.held.issuperset(concerned) and not tally.scope.unless


def add_table(
    frame: Frame,
    domains: Domains,
    absent: dict[str, list[int] | None],
    excusing: dict[Excuse, int],
    bending: float = 0,
) -> dict[Tally, int]:
    """`absent` has the meetings that may lack blocks, with the variables that count those, or None
    if some are gone. `excusing` has a variable for each excuse that a scope has.

    Returns the variables by which the hard tallies may bend.
    """
    shared: dict[Hashable, int] = {}
    whole: dict[Tally, Count] = {}
    bends: dict[Tally, int] = {}
    for tally in domains.tallies:
        lacking = [absent[id] for id in tally.scope.everything if id in absent]
        fragile = tally.rule.fragile and not tally.price
        if _is_settled(frame, tally) or (fragile and None in lacking):
            continue
        excuses = [column for columns in lacking for column in columns or ()] if fragile else []
        excuses += [excusing[each] for each in tally.scope.unless]
        frame.linear.owner = tally.scope.person or ("meeting", tally.meetings[0].id)
        count = Count(frame, tally, excuses, shared)
        if bending and not tally.price:
            bends[tally] = count.bend = frame.linear.amount("bend", upper=bending)
        ROWS[tally.rule.name](count)
        if not lacking and tally not in bends:
            whole[tally] = count
    _add_floors(frame, domains, whole)
    _student_clashes(frame)
    frame.linear.owner = None
    return bends
