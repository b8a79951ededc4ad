"""The least waivers that let a timetable stand as it is."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from stages.checker import Broken, Verdict, check
from stages.checker.choices import amount_of, excess_of
from stages.checker.table import breaches_of
from stages.checker.view import views_of
from stages.explain.edits import Waive, edited
from stages.explain.recutting import typed_id
from stages.explain.waiving import easing, is_waivable, with_a_plain_role
from stages.problem import Problem, RuleRow, Waiver
from stages.problem.catalogue import ALL_RULES, ON_CHOICES
from stages.problem.scopes import Scope
from stages.problem.waivers import is_for_a_person
from stages.repair.excused import identity, is_for
from stages.timetable import Block, Blocks, Timetable


class Allowance(NamedTuple):
    waivers: tuple[Waiver, ...]
    faults: tuple[Broken, ...]  # that they excuse
    verdict: Verdict  # on the timetable with them


def _faults(verdict: Verdict) -> list[Broken]:
    return [fault for fault in verdict.broken if not fault.by_absence]


class _Finder:
    def __init__(self, problem: Problem, timetable: Timetable, in_hand: str) -> None:
        self.weeks, self.whole = views_of(problem, timetable)
        self.problem, self.in_hand = self.whole.problem, in_hand

    def _has(self, scope: Scope, fault: Broken) -> bool:
        if scope.row.name in ON_CHOICES:
            return excess_of(scope, amount_of(self.whole, scope)[0]) > 0
        breaches = (each for week in self.weeks for each in breaches_of(scope, week, self.whole))
        return any(tuple(blocks) == fault.blocks for _, blocks in breaches)

    def _of_a_person(self, row: RuleRow, fault: Broken) -> Waiver:
        problem, id = self.problem, fault.ids[0]
        rows = (each for each in problem.rule_rows if each.hard and each.name == row.name)
        scopes = (scope for each in rows for scope in problem.bound_by(each))
        namesakes = [scope for scope in scopes if scope.person and scope.person[1] == id]
        broken = next(each for each in namesakes if each.row == row and self._has(each, fault))
        assert broken.person
        role, step = broken.person[0], easing(row.name)
        # One value holds for all their rows of this rule, and must make none of them stricter.
        values = [scope.value for scope in namesakes if scope.person == broken.person]
        tried = count(max(values) if step > 0 else min(values), step)
        value = next(
            each for each in tried if not self._has(broken._replace(own_value=each), fault)
        )
        whole = typed_id(getattr(problem, role)[id])
        fresh = with_a_plain_role(problem, Waiver(row.name, whole, role=role))
        own = problem.waived.of_person(row.name, role, id, whole) or fresh
        return replace(own, value=value if value > 0 else None)

    def _of_a_meeting(self, row: RuleRow, fault: Broken) -> Waiver:
        """The one in hand, or else the one that the rule ties to the fewest others."""

        def reach(id: str) -> tuple[bool, int]:
            scopes = self.problem.scopes_of.get(id, ())
            ties = sum(scope.row.hard and scope.row.name == row.name for scope in scopes)
            return id != self.in_hand, ties

        ids = [block.meeting for block in reversed(fault.blocks)] or fault.ids
        return Waiver(row.name, typed_id(self.problem.meeting[min(ids, key=reach)]))

    def waiver_for(self, fault: Broken) -> Waiver:
        rule, role, subject = fault.requirement
        if isinstance(subject, RuleRow):
            of_whom = self._of_a_person if ALL_RULES[rule].on_people else self._of_a_meeting
            return of_whom(subject, fault)
        [block] = fault.blocks
        meeting = typed_id(self.problem.meeting[block.meeting])
        if rule == "room_fits":
            return Waiver(rule, meeting, block.room)
        other = typed_id(getattr(self.problem, role)[subject])
        return with_a_plain_role(self.problem, Waiver(rule, meeting, other, role=role))


def _merged(waivers: Iterable[Waiver]) -> tuple[Waiver, ...]:
    """Of a person's values for one rule, the one that allows most."""

    def width(waiver: Waiver) -> float:
        return float("inf") if waiver.value is None else waiver.value * easing(waiver.rule)

    found: dict[Waiver, Waiver] = {}
    for waiver in waivers:
        key = replace(waiver, value=None)
        found[key] = max(found.get(key, waiver), waiver, key=width)
    return tuple(found.values())


def _allowing(
    problem: Problem, timetable: Timetable, may_stay: Callable[[Broken], bool], in_hand: str = ""
) -> Allowance | None:
    """Leaving a meeting out of a rule may tie its neighbours together, so it checks again."""
    waivers: tuple[Waiver, ...] = ()
    excused: tuple[Broken, ...] = ()
    while True:
        waived = edited(problem, map(Waive, waivers))
        verdict = check(waived, timetable)
        if not (faults := [fault for fault in _faults(verdict) if not may_stay(fault)]):
            return Allowance(waivers, excused, verdict) if waivers else None
        if not all(is_waivable(fault.requirement) for fault in faults):
            return None
        finder = _Finder(waived, timetable, in_hand)
        wider = _merged([*waivers, *map(finder.waiver_for, faults)])
        if wider == waivers:
            return None
        waivers, excused = wider, (*excused, *faults)


def for_a_move(problem: Problem, before: Verdict, moved: Timetable, to: Block) -> Allowance | None:
    """None if it breaks a rule that nothing waives. The other blocks' faults may stay."""
    known = set(map(identity, before.broken))

    def may_stay(fault: Broken) -> bool:
        return to not in fault.blocks and identity(fault) in known

    return _allowing(problem, moved, may_stay, to.meeting)


def for_a_fault(
    problem: Problem, verdict: Verdict, timetable: Timetable, fault: Broken
) -> Allowance | None:
    others = set(map(identity, verdict.broken)) - {identity(fault)}
    return _allowing(problem, timetable, lambda each: identity(each) in others)


def to_be_pinned(
    problem: Problem, timetable: Timetable, allowance: Allowance, moved: Block | None = None
) -> Blocks:
    """A waiver says nothing of a place, so only pins keep it to this once.

    They go on the blocks at fault, and on all others of a meeting that is set free.
    """
    at_fault = {moved} if moved else set()
    for fault in allowance.faults:
        is_of_a_person = is_for_a_person(Waiver(fault.requirement[0], ""))
        if not (moved and is_of_a_person):  # the rest of their day is free to get shorter
            at_fault.update(fault.blocks)
    of_meetings = [waiver for waiver in allowance.waivers if not is_for_a_person(waiver)]
    to_be_mended = {block for fault in _faults(allowance.verdict) for block in fault.blocks}

    def is_set_free(block: Block) -> bool:
        is_named = any(is_for(problem, waiver, block.meeting) for waiver in of_meetings)
        return is_named and block not in to_be_mended

    return tuple(each for each in dict.fromkeys(timetable) if each in at_fault or is_set_free(each))


def has_new_faults(before: Verdict, after: Verdict) -> bool:
    return not set(map(identity, _faults(after))) <= set(map(identity, before.broken))
