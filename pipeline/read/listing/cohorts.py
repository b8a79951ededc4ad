"""Group A of one programme is not group A of another."""

from collections import defaultdict

from pipeline.read.listing.table import Field
from pipeline.read.listing.temporal import WHEN, Meanings, hints

MOST_COHORTS = 150  # different values of one field
FEWEST_CLASHES = 0.15  # of a file's groups and times, before anything else is looked for


def _clashing(keys: list[tuple[str, ...]], courses: list[str]) -> float:
    """The share of a group's times at which it has several courses."""
    held = defaultdict(set)
    for key, course in zip(keys, courses, strict=True):
        if course and key[0]:
            held[key].add(course)
    return sum(len(own) - 1 for own in held.values()) / max(1, sum(map(len, held.values())))


def _may_be_a_cohort(own: Field, courses: list[str]) -> bool:
    """It has several courses for each of its values."""
    is_named_so = own.origin in ("title", "axis") or bool(hints(own) & {"context", "term"})
    is_coarse = 1 < len(own.distinct) <= min(MOST_COHORTS, len(set(courses)) // 2)
    return is_named_so and is_coarse


def cohorts_among(free: list[Field], meanings: Meanings) -> list[Field]:
    """The fields without which the groups have several classes at once, like a programme and a
    year.
    """

    def meaning(*wanted: str) -> list[Field]:
        return [each for each, own in meanings.items() if own in wanted]

    groups, courses = meaning("groups"), meaning("course")
    if not groups or not courses:
        return []
    known = [groups[0], *meaning("subgroup", "weeks", *WHEN)]
    names = courses[-1].cells

    def clashing(more: list[Field]) -> float:
        return _clashing(list(zip(*(each.cells for each in (*known, *more)), strict=True)), names)

    before = clashing([])
    found: list[Field] = []
    left = (
        [each for each in free if _may_be_a_cohort(each, names)] if before > FEWEST_CLASHES else []
    )
    now = before
    while left:
        best = min(left, key=lambda each: clashing([*found, each]))
        if (then := clashing([*found, best])) > 0.75 * now:
            break
        found, now = [*found, best], then
        left.remove(best)
    return found if now < before / 3 else []
