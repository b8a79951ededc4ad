"""The rules and enrolments tables as rows. The rules on single blocks are in the starts and their costs already."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable

from stages.domains import Domains
from stages.domains.tallies import Tally
from stages.problem import Rule
from stages.problem.catalogue import CATALOGUE
from stages.problem.scopes import Scope
from stages.times.frame import Choice, Frame
from stages.times.table import days, sets
from stages.times.table.count import Count
from stages.times.table.floors import floors
from stages.times.table.pairs import PAIRINGS, pairs, two_meetings

ROWS: dict[str, Callable[[Count], None]] = {
    name: pairs if name in PAIRINGS else getattr(sets, name, None) or getattr(days, name)
    for name, entry in CATALOGUE.items()
    if entry.shape != "block"
}
LARGEST_FLOOR = 10**6  # beyond it, a row in units of cost would strain the tolerances


def _student_clashes(frame: Frame) -> None:
    problem, linear = frame.problem, frame.linear
    for id, shared in problem.shared_students.items():
        if id in frame.held:
            continue
        meeting, linear.owner = problem.meeting[id], ("meeting", id)
        certain: dict[int, list[tuple[Choice, int]]] = defaultdict(list)
        for other, students in ((problem.meeting[name], students) for name, students in shared.items()):
            price = problem.weights.student_clashes * students * problem.times_together(meeting, other)
            if other.id in frame.held:
                for choice in (choice for day in frame.days for choice in frame.of_meeting.get((other.id, day), ())):
                    certain[choice.day].append((choice, price))
            elif price and (other.id > id or (other is meeting and len(meeting.blocks) > 1)):
                tally = Tally(Scope(Rule("no_clash"), ()), (meeting, other), (), 0, 0, price)
                two_meetings(Count(frame, tally, [], {}), PAIRINGS["no_clash"], meeting, other, False)
        for day, those in certain.items():
            for choice in frame.of_meeting[id, day]:
                linear.cost[choice.column] += sum(p for c, p in those if c.start < choice.end and choice.start < c.end)


def _add_floors(frame: Frame, domains: Domains, counts: dict[Tally, Count]) -> None:
    for floor in floors(domains, list(counts)):
        first = counts[floor.tallies[0]]
        frame.linear.owner = first.tally.scope.person
        if floor.days > 1:
            frame.linear.row("floor", [term for day in frame.days for term in first.used(day)], floor.days, math.inf)
        if floor.cost == math.inf:
            frame.linear.row("floor", [], 1, math.inf)
        elif floor.cost and max(tally.price for tally in floor.tallies) + floor.cost < LARGEST_FLOOR:
            frame.linear.row(
                "floor", [term for tally in floor.tallies for term in counts[tally].paid], floor.cost, math.inf
            )


def add_table(frame: Frame, domains: Domains, absent: dict[str, list[int] | None]) -> None:
    """`absent` has the meetings that may lack blocks, with the variables that count those, or None if some are gone."""
    shared: dict[Hashable, int] = {}
    whole: dict[Tally, Count] = {}
    for tally in domains.tallies:
        if all(meeting.id in frame.held for meeting in tally.meetings + tally.others) and not tally.entry.fragile:
            continue
        lacking = [absent[id] for id in tally.scope.everything if id in absent]
        fragile = tally.entry.fragile and not tally.price
        if frame.held.issuperset(tally.scope.everything) or (fragile and None in lacking):
            continue
        excuses = [column for columns in lacking for column in columns or ()] * fragile
        frame.linear.owner = tally.scope.person or ("meeting", tally.meetings[0].id)
        ROWS[tally.scope.rule.name](count := Count(frame, tally, excuses, shared))
        if not lacking:
            whole[tally] = count
    _add_floors(frame, domains, whole)
    _student_clashes(frame)
    frame.linear.owner = None
