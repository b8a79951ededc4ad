"""The rules on people, one function each. Each yields (breaches, the blocks at fault)."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from stages.checker.on_meetings import Breaches, Case
from stages.checker.view import View, taught
from stages.timetable import Block


def _days(case: Case) -> list[tuple[int, set[int]]]:
    """The taught days, with their taught slots."""
    return [(day, slots) for day in case.days if (slots := case.taught(day))]


def _daily(case: Case, count: Callable[[int, set[int]], int]) -> Breaches:
    return ((count(day, slots), case.on(day)) for day, slots in _days(case))


def _runs(slots: set[int]) -> Iterator[int]:
    for first in (slot for slot in slots if slot - 1 not in slots):
        yield next(length for length in range(len(slots) + 1) if first + length not in slots)


def _span(slots: set[int]) -> int:
    return max(slots) - min(slots) + 1


def idle_slots(view: View, role: str, id: str, day: int, slots: set[int]) -> int:
    return len(set(range(min(slots), max(slots))) & view.usable(role, id, day) - taught(view.days[role][id, day]))


def _idle(case: Case, day: int, slots: set[int]) -> int:
    assert case.person
    return idle_slots(case.view, *case.person, day, slots)


def _late(case: Case, day: int, slots: set[int]) -> int:
    assert case.person
    free = case.view.usable(*case.person, day) - taught(case.view.days[case.person[0]][case.person[1], day])
    return sum(slot < min(slots) for slot in free)


def _rest(case: Case, day: int, following: int) -> Breaches:
    if day != following and (evening := case.taught(day)) and (morning := case.taught(following)):
        rest = case.view.calendar.slots_per_day - 1 - max(evening) + min(morning)
        yield case.rule.value - rest, case.on(day) + case.on(following)


def _changes(case: Case, day: int) -> list[tuple[Block, Block]]:
    """The changes of room or location, as the rule's name says, from one block that has one to the next."""
    where = (lambda room: room or None) if "room" in case.rule.name else case.view.problem.location_of
    placed = [block for block in case.on(day) if where(block.room) is not None]
    return [(one, other) for one, other in pairwise(placed) if where(one.room) != where(other.room)]


def max_days(case: Case) -> Breaches:
    yield len(_days(case)) - case.rule.value, case.blocks


def min_days(case: Case) -> Breaches:
    yield case.rule.value - len(_days(case)), case.blocks


def max_slots(case: Case) -> Breaches:
    return _daily(case, lambda _, slots: len(slots) - case.rule.value)


def min_slots(case: Case) -> Breaches:
    return _daily(case, lambda _, slots: case.rule.value - len(slots))


def max_in_a_row(case: Case) -> Breaches:
    return _daily(case, lambda _, slots: sum(max(0, run - case.rule.value) for run in _runs(slots)))


def max_span(case: Case) -> Breaches:
    return _daily(case, lambda _, slots: _span(slots) - case.rule.value)


def max_daily_gaps(case: Case) -> Breaches:
    return _daily(case, lambda day, slots: _idle(case, day, slots) - case.rule.value)


def max_weekly_gaps(case: Case) -> Breaches:
    idle = {day: count for day, slots in _days(case) if (count := _idle(case, day, slots))}
    yield sum(idle.values()) - case.rule.value, [block for block in case.blocks if block.day in idle]


def min_rest(case: Case) -> Breaches:
    return (found for day in case.days if day for found in _rest(case, day - 1, day))


def max_room_changes(case: Case) -> Breaches:
    return ((len(_changes(case, day)) - case.rule.value, case.on(day)) for day in case.days)


def min_travel(case: Case) -> Breaches:
    return ((b.start - a.end < case.rule.value, [a, b]) for day in case.days for a, b in _changes(case, day))


def no_long_days(case: Case) -> Breaches:
    return _daily(case, lambda _, slots: len(slots) > case.rule.value)


def no_long_runs(case: Case) -> Breaches:
    return _daily(case, lambda _, slots: sum(run > case.rule.value for run in _runs(slots)))


def one_long_span(case: Case) -> Breaches:
    yield sum(_span(slots) > case.rule.value for _, slots in _days(case)) - 1, case.blocks


def min_weekend_rest(case: Case) -> Breaches:
    return _rest(case, len(case.view.calendar.days) - 1, 0)


def max_late_slots(case: Case) -> Breaches:
    return _daily(case, lambda day, slots: _late(case, day, slots) - case.rule.value)


def max_late_days(case: Case) -> Breaches:
    yield sum(_late(case, day, slots) > 0 for day, slots in _days(case)) - case.rule.value, case.blocks


def max_weekly_room_changes(case: Case) -> Breaches:
    yield sum(len(_changes(case, day)) for day in case.days) - case.rule.value, case.blocks


max_location_changes, max_weekly_location_changes = max_room_changes, max_weekly_room_changes
min_room_travel = min_travel
