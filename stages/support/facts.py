"""What stages tell besides timetables and bounds.

A later fact replaces an earlier one of its class.
"""

from dataclasses import dataclass
from typing import Literal

StageName = Literal[
    "diagnosis", "construction", "search", "times", "rooms", "cuts", "bound", "conflicts"
]


class Fact:
    pass


class Relaxed(Fact):
    """The LP of the whole problem is solved."""


@dataclass(frozen=True)
class Expectation(Fact):
    """What that LP says of a best timetable."""

    paid: dict[tuple[str, str], float]  # by each person and meeting, but for the starts' own costs
    reduced: dict[tuple[int, int], float]  # by kind and slot: the least slack that a start adds
    premiums: dict[tuple[int, int], float]  # likewise: its cost above the kind's cheapest start
    premiums_paid: dict[int, float]  # by each kind


class Exhausted(Fact):
    """SCIP has nothing left to try on the whole problem, though at large costs the bound falls a
    little short.
    """


@dataclass(frozen=True)
class Presolved(Fact):
    variables: int
    rows: int


@dataclass(frozen=True)
class Hardness(Fact):
    trouble: dict[str, int]  # how often each meeting was left looking for a place


@dataclass(frozen=True)
class Suspects(Fact):
    meetings: tuple[str, ...]  # proven to have no timetable, and not narrowed down yet


@dataclass(frozen=True)
class FewestUnplaced(Fact):
    blocks: int  # no partial timetable lacks fewer


@dataclass(frozen=True)
class Searched(Fact):
    """Work of the search on one core. Unlike other facts, these add up."""

    steps: int
    seconds: float
