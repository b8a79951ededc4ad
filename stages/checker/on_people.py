"""The rules on people, one function each. Each yields (breaches, the blocks at fault)."""

from collections.abc import Callable
from itertools import combinations, pairwise

from stages.checker.on_meetings import Breaches, Case
from stages.checker.view import View
from stages.timetable import Block


def _days(case: Case) -> list[tuple[int, set[int]]]:
    """The taught days, with their taught slots."""
    return [(day, slots) for day in case.days if (slots := case.taught(day))]


def _daily(case: Case, count: Callable[[int, set[int]], int]) -> Breaches:
    return ((count(day, slots), case.on(day)) for day, slots in _days(case))


def _load(case: Case, day: int) -> list[int]:
    """The day's taught slots. For a limit of the config, each once for every block in it."""
    if not case.scope.rule.built_in:
        return list(case.taught(day))
    return [slot for block in case.on(day) for slot in range(block.start, block.end)]


def _span(slots: set[int]) -> int:
    return max(slots) - min(slots) + 1


def idle_slots(view: View, role: str, id: str, day: int, slots: set[int]) -> int:
    return sum(min(slots) <= slot < max(slots) for slot in view.free(role, id, day))


def _idle(case: Case, day: int, slots: set[int]) -> int:
    assert case.scope.person
    return idle_slots(case.view, *case.scope.person, day, slots)


def _late(case: Case, day: int, slots: set[int]) -> int:
    """The slots before the day's first taught one in which the person could be taught."""
    assert case.scope.person
    return sum(slot < min(slots) for slot in case.view.free(*case.scope.person, day))


def _rest(case: Case, day: int, following: int) -> Breaches:
    if day != following and (evening := case.taught(day)) and (morning := case.taught(following)):
        rest = case.view.calendar.slots_per_day - 1 - max(evening) + min(morning)
        yield case.value - rest, case.on(day) + case.on(following)


def _changes(case: Case, day: int) -> list[tuple[Block, Block]]:
    """The changes of room or of location, from one block that has one to the next."""

    def place_of(block: Block) -> str | None:
        if case.scope.rule.place == "room":
            return block.room or None
        return case.view.problem.location_of(block.room)

    counting = (block for block in case.on(day) if case.view.slots_in(block, case.when))
    placed = [block for block in counting if place_of(block) is not None]
    # Among blocks that overlap, the next one need not be the one that comes too soon.
    pairs = combinations(placed, 2) if case.scope.rule.built_in else pairwise(placed)
    return [(one, other) for one, other in pairs if place_of(one) != place_of(other)]


def max_days(case: Case) -> Breaches:
    yield len(_days(case)) - case.value, case.blocks


def min_days(case: Case) -> Breaches:
    yield case.value - len(_days(case)), case.blocks


def max_slots(case: Case) -> Breaches:
    return ((len(_load(case, day)) - case.value, case.on(day)) for day in case.days)


def min_slots(case: Case) -> Breaches:
    return _daily(case, lambda _, slots: case.value - len(slots))


def max_in_a_row(case: Case) -> Breaches:
    """A run has a full window for each slot beyond the value."""
    rule, width = case.scope.rule, case.scope.window
    for day in case.days:
        slots = _load(case, day)
        if len(slots) <= case.value:
            continue
        loads = {first: sum(first <= slot < first + width for slot in slots) for first in slots}
        full = [first for first, load in loads.items() if load > case.value]
        if rule.built_in:
            yield max(loads.values()) - case.value, case.on(day)
        elif rule.once:
            yield from ((1, case.on(day)) for first in full if first - 1 not in slots)
        else:
            yield len(full), case.on(day)


def max_span(case: Case) -> Breaches:
    return _daily(case, lambda _, slots: _span(slots) - case.value)


def max_daily_gaps(case: Case) -> Breaches:
    if not case.scope.rule.weekly:
        yield from _daily(case, lambda day, slots: _idle(case, day, slots) - case.value)
        return
    idle = {day: _idle(case, day, slots) for day, slots in _days(case)}
    yield sum(idle.values()) - case.value, [block for block in case.blocks if idle.get(block.day)]


def min_rest(case: Case) -> Breaches:
    for day in case.days:
        if day > 0:
            yield from _rest(case, day - 1, day)


def max_room_changes(case: Case) -> Breaches:
    changes = {day: len(_changes(case, day)) for day in case.days}
    if case.scope.rule.weekly:
        yield sum(changes.values()) - case.value, case.blocks
    else:
        yield from ((count - case.value, case.on(day)) for day, count in changes.items())


def min_travel(case: Case) -> Breaches:
    for day in case.days:
        for one, other in _changes(case, day):
            yield other.start - one.end < case.value, [one, other]


def one_long_span(case: Case) -> Breaches:
    yield sum(_span(slots) > case.value for _, slots in _days(case)) - 1, case.blocks


def min_weekend_rest(case: Case) -> Breaches:
    return _rest(case, len(case.view.calendar.days) - 1, 0)


def max_late_slots(case: Case) -> Breaches:
    return _daily(case, lambda day, slots: _late(case, day, slots) - case.value)


def max_late_days(case: Case) -> Breaches:
    yield sum(_late(case, day, slots) > 0 for day, slots in _days(case)) - case.value, case.blocks
