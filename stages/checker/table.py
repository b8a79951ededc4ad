"""The rows of the rules table, each under the function of its name."""

from collections.abc import Iterator

from stages.checker import on_meetings, on_people
from stages.checker.costs import Charge
from stages.checker.rules import Broken
from stages.checker.view import View
from stages.problem import Requirement, weeks_meet
from stages.problem.catalogue import CATALOGUE
from stages.problem.scopes import Scope
from stages.support.sentences import subject, wish
from stages.support.words import listed
from stages.timetable import Block

COUNTS = {name: getattr(on_meetings, name, None) or getattr(on_people, name) for name in CATALOGUE}


def _breaches(scope: Scope, week: View, whole: View) -> list[tuple[int, list[Block]]]:
    view = whole if scope.entry.timeless else week
    for ids in (scope.meetings, scope.others) if scope.entry.shape == "ordered" else (scope.meetings,):
        if view is not whole and not any(weeks_meet(view.problem.meeting[id].weeks, view.weeks) for id in ids):
            return []
    blocks, others = (
        sorted((block for id in ids for block in view.of_meeting.get(id, ())), key=lambda block: block[1:4])
        for ids in (scope.meetings, scope.others)
    )
    found = COUNTS[scope.rule.name](on_meetings.Case(view, scope.rule, blocks, others, scope.person, scope.meetings))
    return [(int(count), blocks) for count, blocks in found if count > 0]


def hard_rows(week: View, whole: View) -> Iterator[Broken]:
    problem = week.problem
    for scope in (scope for scope in problem.scopes if scope.rule.hard):
        for _, blocks in _breaches(scope, week, whole):
            rule, lacking = (
                scope.rule,
                (len(whole.of_meeting[id]) < len(problem.meeting[id].blocks) for id in scope.everything),
            )
            who = " ".join(scope.person) if scope.person else subject(rule)
            text = f"{who} {wish(problem, rule)}" + f" ({rule.place})" * bool(rule.place)
            text += f"; see {listed(map(week.name, blocks), 4)}" * bool(blocks)
            ids = [*(scope.person or ("",))[1:], *([block.meeting for block in blocks] or scope.everything)]
            absent = scope.entry.fragile and any(lacking)
            yield Broken(
                rule.name, problem.own_ids(ids), text, Requirement(rule.name, "row", rule), tuple(blocks), absent
            )


def soft_rows(week: View, whole: View) -> Iterator[Charge]:
    for scope in (scope for scope in week.problem.scopes if scope.rule.penalty):
        for count, blocks in _breaches(scope, week, whole):
            cost = week.problem.weights.rules * (scope.rule.penalty or 0) * count
            role, id = scope.person or ("meeting", blocks[-1].meeting if blocks else scope.meetings[0])
            yield Charge("rules", cost, role, id, tuple(blocks), scope.rule, count)
