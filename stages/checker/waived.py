"""The waivers that a timetable needs: without any one of them, it would break more."""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace

from stages.checker.choices import amount_of, excess_of
from stages.checker.rules import availability, room_fits
from stages.checker.table import breaches_of
from stages.checker.view import View, views_of
from stages.problem import Problem, Waiver
from stages.problem.catalogue import ON_CHOICES
from stages.problem.scopes import Scope
from stages.problem.waivers import ON_ONE_MEETING, Waivers
from stages.support.waiver_words import allowance
from stages.timetable import Blocks


def _others(problem: Problem, waiver: Waiver) -> tuple[Waiver, ...]:
    return tuple(each for each in problem.waivers if each != waiver)


def _is_needed_by_a_block(whole: View, waiver: Waiver) -> bool:
    problem = whole.problem
    ids = problem.selector.having.get(("meeting", waiver.id), ())
    blocks = tuple(block for id in ids for block in whole.of_meeting[id])
    own = replace(problem, meetings=tuple(problem.meeting[id] for id in ids))
    rule = room_fits if waiver.rule == "room_fits" else availability
    strict = replace(own, waivers=_others(problem, waiver))
    return len(list(rule(View(strict, blocks)))) > len(list(rule(View(own, blocks))))


def _breaches(scopes: Iterable[Scope], weeks: list[View], whole: View) -> int:
    count = 0
    for scope in scopes:
        if scope.row.name in ON_CHOICES:
            count += max(0, excess_of(scope, amount_of(whole, scope)[0]))
            continue
        for view in [whole] if scope.rule.timeless else weeks:
            count += sum(breaches for breaches, _ in breaches_of(scope, view, whole))
    return count


def _is_needed_by_a_row(weeks: list[View], whole: View, waiver: Waiver) -> bool:
    problem = whole.problem
    strict = copy(problem.selector)  # its index is the same, and slow to build
    strict.waivers = Waivers(_others(problem, waiver))
    for row in (row for row in problem.rule_rows if row.hard and row.name == waiver.rule):
        without, with_it = set(strict.scopes(row)), set(problem.bound_by(row))
        if _breaches(without - with_it, weeks, whole) > _breaches(with_it - without, weeks, whole):
            return True
    return False


def needed(problem: Problem, timetable: Blocks) -> list[Waiver]:
    if not problem.waivers:
        return []
    weeks, whole = views_of(problem, timetable)

    def is_needed(waiver: Waiver) -> bool:
        if waiver.rule in ON_ONE_MEETING:
            return _is_needed_by_a_block(whole, waiver)
        return _is_needed_by_a_row(weeks, whole, waiver)

    return list(filter(is_needed, problem.waivers))


def as_json(problem: Problem, waiver: Waiver) -> dict[str, object]:
    ids = list(filter(None, [waiver.id, waiver.other]))
    return {"rule": waiver.rule, "ids": ids, "text": str(allowance(problem, waiver))}
