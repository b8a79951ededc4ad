"""What two meetings can exchange: their places, lecturers, weeks and students."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import TypeVar

from stages.problem import Choices, Problem
from stages.timetable import Timetable

Chosen = TypeVar("Chosen")


def _ways(chosen: Mapping[str, Chosen], one: str, other: str) -> Iterator[Mapping[str, Chosen]]:
    yield chosen
    if one in chosen and other in chosen and chosen[one] != chosen[other]:
        yield {**chosen, one: chosen[other], other: chosen[one]}


def trades(problem: Problem, timetable: Timetable, one: str, other: str) -> Iterator[Timetable]:
    """The timetable with any of these exchanged, or none, whatever that breaks."""
    has, partner = timetable.choices, {one: other, other: one}

    def traded(id: str) -> str:
        return partner.get(id, id)

    places, sections, whole = [timetable.blocks], [has.sections], problem.places.whole
    if sorted(problem.meeting[one].blocks) == sorted(problem.meeting[other].blocks):
        places.append(tuple(block._replace(meeting=traded(block.meeting)) for block in timetable))
    if one in whole and whole[one] == whole.get(other):
        sections.append({id: tuple(map(traded, own)) for id, own in has.sections.items()})
    lecturers, weeks = _ways(has.lecturers, one, other), _ways(has.weeks, one, other)
    for blocks, teams, turns, seats in product(places, lecturers, weeks, sections):
        yield Timetable(blocks, Choices(teams, turns, seats))
