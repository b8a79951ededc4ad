"""Which limits on a lecturer's day the search keeps by a test of bits, and not by a tally.

A bit test is much quicker, and is never broken on the way. What decides is what a limit asks,
whether the config or the rules table states it, unless other hard rows need tallies anyway.
"""

from collections import defaultdict
from itertools import chain

from stages.domains import Domains
from stages.domains.tallies import Tally
from stages.problem import Meeting, Problem
from stages.problem.scopes import Scope


def _part_counted(scope: Scope, own: list[Meeting]) -> str:
    """A record knows the slots of a lecturer's whole day, and those of two types."""
    for part in ("day", "lecture", "tutorial"):
        if set(scope.meetings) == {each.id for each in own if part in ("day", each.load_type)}:
            return part
    return ""


def _fields(problem: Problem, scope: Scope) -> dict[str, int]:
    """What a scope sets in its lecturer's record. Nothing if it takes a tally."""
    rule, (role, id) = scope.rule, scope.person or ("", "")
    if role != "lecturer" or not scope.row.hard or scope.row.when is not None:
        return {}
    # The search takes each start to suit an empty day, and only the config's limits narrow those.
    lengths = (length for each in scope.meetings for length in problem.meeting[each].blocks)
    if not rule.built_in and any(map(scope.is_too_long, lengths)):
        return {}
    part = _part_counted(scope, problem.meetings_of.get((role, id), []))
    if rule.function == "max_slots" and part:
        return {f"max_{part}": scope.value}
    if rule.function == "min_travel" and rule.place == "location" and part == "day":
        return {"travel": scope.value}
    if rule.function == "max_in_a_row" and part == "day":
        # A record holds one window. Of those that just forbid a run, the shortest implies the rest.
        has_another = any(each.in_any not in (0, each.value + 1) for each in problem.limits[id])
        if rule.built_in or not has_another:
            in_any = min(scope.window, problem.calendar.slots_per_day)
            return {"at_most": scope.value, "in_any": in_any}
    return {}


def _rows_stay_tallies(domains: Domains) -> bool:
    """Where the search must get about by breaking some hard rows, bit tests for the others
    gain nothing, and stand in its way.
    """
    hard = (tally for tally in domains.tallies if not tally.price)
    return not all(_fields(domains.problem, tally.scope) for tally in hard)


def quick_limits(domains: Domains) -> dict[str, dict[str, int]]:
    """For each lecturer, the fields of their record, each from the strictest limit."""
    found: dict[str, dict[str, int]] = defaultdict(dict)
    problem = domains.problem
    rows = () if _rows_stay_tallies(domains) else problem.scopes
    for scope in chain(*problem.limits.values(), rows):
        for name, value in _fields(problem, scope).items():
            assert scope.person
            own, stricter = found[scope.person[1]], max if name == "travel" else min
            own[name] = stricter(value, own.get(name, value))
    return found


def searched_tallies(domains: Domains) -> list[Tally]:
    """Those that are left for the search to count, in the order of its state."""
    if _rows_stay_tallies(domains):
        return domains.tallies
    return [tally for tally in domains.tallies if not _fields(domains.problem, tally.scope)]
