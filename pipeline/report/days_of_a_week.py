"""On how many days of a week someone comes in, and between which hours."""

from collections import Counter
from collections.abc import Iterable, Sequence

from stages.checker.people import TaughtDay
from stages.told import Lesson

FAR = 3 * 60  # minutes outside all of someone's earlier hours
Hours = tuple[int, int]  # the earliest start and the latest end, in minutes after midnight


def in_a_mean_week(total: int, cycle: int) -> float:
    mean = round(total / cycle, 1)
    return int(mean) if mean == int(mean) else mean


def days_a_week(days: list[TaughtDay], cycle: int) -> float:
    """Of the days of several subgroups, the most that one of them has."""
    totals: Counter[str] = Counter()
    for day in days:
        totals[day.id] += day.weeks
    return in_a_mean_week(max(totals.values(), default=0), cycle)


def widest(hours: Iterable[Hours]) -> Hours:
    starts, ends = zip(*hours, strict=True)
    return min(starts), max(ends)


def hours_by_person(lessons: Sequence[Lesson]) -> dict[tuple[str, str], Hours]:
    """By role and id."""
    found: dict[tuple[str, str], Hours] = {}
    for lesson in lessons:
        own = lesson.begins, lesson.ends
        for role, ids in (("lecturer", lesson.lecturers), ("group", lesson.groups)):
            for id in ids:
                found[role, id] = widest([own, found.get((role, id), own)])
    return found


def is_far_outside(before: Hours, now: Hours) -> bool:
    return max(before[0] - now[0], now[1] - before[1]) >= FAR
