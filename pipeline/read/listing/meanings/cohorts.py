"""Group A of one programme is not group A of another, and a group may come in parts."""

from collections import defaultdict

from pipeline.read.listing.grids.records import PART
from pipeline.read.listing.labels import IGNORE
from pipeline.read.listing.meanings.settled import NAMES_ACROSS, Settled
from pipeline.read.listing.table import Field
from pipeline.read.listing.temporal import WHEN, hints, mostly

MOST_COHORTS = 150  # different values of one field
FEWEST_CLASHES = 0.05  # of a file's groups and times, before anything else is looked for


def _clashing(keys: list[tuple[str, ...]], courses: list[str]) -> float:
    """The share of a group's times at which it has several courses."""
    held = defaultdict(set)
    for key, course in zip(keys, courses, strict=True):
        if course and key[0]:
            held[key].add(course)
    return sum(len(own) - 1 for own in held.values()) / max(1, sum(map(len, held.values())))


def _may_be_a_cohort(own: Field, courses: list[str]) -> bool:
    """It has several courses for each of its values."""
    if own.origin == "title" and sum(map(bool, own.cells)) < 0.9 * len(own.cells):
        return False  # a title over some of a group's grids would make two groups of it
    is_named_so = own.origin in ("title", "axis") or bool(hints(own) & {"context", "term"})
    is_coarse = 1 < len(own.distinct) <= min(MOST_COHORTS, len(set(courses)) // 2)
    return is_named_so and is_coarse


def _cohorts_among(free: list[Field], settled: Settled) -> list[Field]:
    """The fields without which the groups have several classes at once, like a programme and a
    year.
    """
    groups, courses = settled.fields("groups"), settled.fields("course")
    if not groups or not courses:
        return []
    known = [groups[0], *settled.fields("subgroup", "weeks", *WHEN)]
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


def _margins_within_groups(settled: Settled) -> list[Field]:
    """Like A and B beside each group."""
    margins = [each for each in settled.fields("groups") if each.origin == "axis"]
    columns = [each.column + 1 for each in margins if each.column is not None]
    return [
        each
        for each in settled.free()
        if each.origin == "axis" and each.column in columns
        if 1 < len(each.distinct) < 7 and mostly(each, lambda cell: len(cell) < 3)
    ]


def by_groups(settled: Settled) -> None:
    """The fields that make a group's name finer, or wider."""
    table = settled.table
    cuts = [each for each in settled.free() if each.hint == "subgroup"]
    if table.named(NAMES_ACROSS) in settled.fields("groups"):
        settled.add("subgroup", cuts, is_guess=True)
    else:
        table.fields = [each for each in table.fields if each not in cuts or each.name != PART]
    settled.give("subgroup", _margins_within_groups(settled)[:1], is_guess=True)
    # Numbered terms that run at the same time are years of study.
    years = [f for f in settled.fields("term") if not f.shown and mostly(f, lambda c: len(c) < 4)]
    if not settled.has("programme", "year"):
        for field in _cohorts_among([*settled.free(), *years], settled):
            settled.found[field], settled.guessed[field] = "programme", [IGNORE]
