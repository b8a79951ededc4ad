"""Rows of exceptions that `reschedule` has published, and that the user's table still lacks."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from stages.dated.lessons import bare
from stages.problem import Alteration
from stages.told import Mending


def mendings(table: Sequence[Alteration], rows: Iterable[Alteration]) -> tuple[Mending, ...]:
    """How these rows differ from the table that they were made of."""
    at_place = {row.place: bare(row) for row in table if row.place}
    known = set(map(bare, table))
    return tuple(
        Mending(at_place.get(row.place), bare(row)) for row in rows if bare(row) not in known
    )


def still_lacking(table: Sequence[Alteration], mended: Iterable[Mending]) -> tuple[Mending, ...]:
    """A row gives way once the table says something new about its lesson."""
    known = set(map(bare, table))
    named = {(row.meeting, row.date, row.start) for row in table}

    def is_lacking(old: Alteration | None, new: Alteration) -> bool:
        if old:
            return old in known
        return named.isdisjoint((new.meeting, new.date, start) for start in (None, new.start))

    return tuple(dict.fromkeys(each for each in mended if is_lacking(*each)))


def with_mendings(table: Sequence[Alteration], mended: Sequence[Mending]) -> tuple[Alteration, ...]:
    new_for = {old: new for old, new in mended if old}

    def mend(row: Alteration) -> Alteration:
        if not (new := new_for.get(bare(row))):
            return row
        return replace(new, note=row.note, place=row.place, others=row.others)

    return (*map(mend, table), *(new for old, new in mended if not old))


def without_mendings(
    rows: Sequence[Alteration], mended: Sequence[Mending]
) -> tuple[Alteration, ...]:
    old_for = {new: old for old, new in mended}
    return tuple(old for row in rows if (old := old_for.get(bare(row), row)))
