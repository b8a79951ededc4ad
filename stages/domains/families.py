"""Variants of a meeting, of which a timetable has one, and the limits on which those may be."""

from typing import NamedTuple

from stages.problem.scopes import Scope


class Load(NamedTuple):
    """A rule on loads or on chosen lecturers, as a sum over the variants that are taken."""

    scope: Scope
    amounts: dict[str, int]  # what each variant adds
    teams: dict[str, list[str]]  # a lecturer adds 1 if any of these variants is taken
    price: int  # of a breach; 0 is hard

    @property
    def sign(self) -> int:
        return -1 if self.scope.rule.at_least else 1


class Families(NamedTuple):
    """The variants of one family stand side by side among the problem's meetings."""

    variants: dict[str, list[str]]  # by the meeting's own id
    prices: dict[str, int]  # what taking a variant costs, wherever it is put
    loads: list[Load]
