"""Rules that bind nothing, because their meetings are taught in different weeks.

A rule holds week by week, so it says nothing of two meetings that share no week.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import reduce
from itertools import product
from operator import or_
from typing import NamedTuple

from pipeline.read.naming import Naming, to_settle
from stages.messages import Doubt, Message, Named, Place, listed
from stages.problem import Meeting, Problem, RuleRow
from stages.problem.scopes import Scope
from stages.timetable import Timetable, as_chosen
from stages.week import bits, span

WeeksOf = Callable[[Meeting], int]


class SwitchedOff(NamedTuple):
    """A row of the rules that binds nothing between these meetings."""

    row: RuleRow
    meetings: tuple[str, ...]
    message: Message

    @property
    def doubt(self) -> Doubt:
        doubt = to_settle("rule", self.message, Message("give them weeks in common"))
        return Doubt("rule", self.meetings, doubt.at(self.row.place or Place("rules")))


def _weeks(problem: Problem, chosen: Mapping[str, int]) -> WeeksOf:
    """The weeks that were chosen for a meeting, or else all in which it may be taught."""
    every = span(0, problem.calendar.weeks)

    def weeks_of(meeting: Meeting) -> int:
        own = [chosen[meeting.id]] if meeting.week_choices and meeting.id in chosen else []
        masks = own or meeting.week_choices or [meeting.weeks]
        return reduce(or_, (each or every for each in masks))

    return weeks_of


def _binds(problem: Problem, scope: Scope, weeks_of: WeeksOf) -> bool:
    """Whether some week has the blocks that a breach would take."""
    rule, meetings = scope.rule, [problem.meeting[id] for id in scope.meetings]
    if rule.timeless or rule.shape not in ("pair", "set", "ordered"):
        return True
    if rule.shape == "ordered":
        return any(
            weeks_of(lead) & weeks_of(led) and (lead is not led or len(led.blocks) > 1)
            for lead, led in product((problem.meeting[id] for id in scope.others), meetings)
        )
    in_week: Counter[int] = Counter()
    for meeting in meetings:
        amount = sum(meeting.blocks) if rule.name == "max_slots_used" else len(meeting.blocks)
        in_week.update(dict.fromkeys(bits(weeks_of(meeting)), amount))
    is_a_limit = rule.name in ("max_at_once", "max_blocks_a_day", "max_slots_used")
    return max(in_week.values(), default=0) > (scope.value if is_a_limit else 1)


def _are_parted(problem: Problem, scopes: list[Scope], wide: WeeksOf, narrow: WeeksOf) -> bool:
    """Whether they bind something in the wide weeks, and nothing in the narrow ones."""
    binds_still = any(_binds(problem, scope, narrow) for scope in scopes)
    return not binds_still and any(_binds(problem, scope, wide) for scope in scopes)


def are_always_parted(problem: Problem, scopes: list[Scope]) -> bool:
    """Whether the weeks in the tables leave these nothing to bind, whatever is chosen."""
    return _are_parted(problem, scopes, lambda _: 1, _weeks(problem, {}))


def _links(problem: Problem, scopes: Iterable[Scope]) -> Iterable[list[Scope]]:
    """A row's scopes by the link of its chain, since one link can fail while the others hold.

    It is enough that a meeting is bound to one section of the meeting ahead of it.
    """
    links = defaultdict(list)
    for scope in scopes:
        key: tuple[str, ...] = ()
        if scope.rule.needs("meetings"):
            lead = problem.meeting[scope.others[0]]
            key = (lead.section_of or lead.id, *scope.meetings)
        links[key].append(scope)
    return links.values()


def _switched_off(settled: Problem, row: RuleRow, scopes: list[Scope]) -> SwitchedOff:
    ids = tuple(dict.fromkeys(id for scope in scopes for id in scope.everything))
    taught = (
        Message(
            "{meeting} ({weeks})",
            meeting=Named("meeting", id),
            weeks=settled.calendar.weeks_named(settled.meeting[id].weeks) or Message("every week"),
        )
        for id in ids
    )
    message = Message(
        "with the weeks that were chosen, the rule '{rule}' binds nothing between {meetings}",
        rule=row.name,
        meetings=listed(taught, 6),
    )
    return SwitchedOff(row, ids, message)


def rules_switched_off(
    problem: Problem, naming: Naming, timetable: Timetable
) -> Iterator[SwitchedOff]:
    """By a timetable's choice of weeks, unless the config accepts that."""
    chosen = timetable.choices.weeks
    if not chosen or "rule" in naming.accept:
        return
    settled = as_chosen(problem, timetable)
    possible, taken = _weeks(settled, {}), _weeks(settled, chosen)
    of_row = defaultdict(list)
    for scope in settled.scopes:
        of_row[scope.row].append(scope)
    for row, scopes in of_row.items():
        links = _links(settled, scopes)
        idle = (own for own in links if _are_parted(settled, own, possible, taken))
        if parted := [scope for own in idle for scope in own]:
            yield _switched_off(settled, row, parted)
