"""Something that was learned, and the problem with it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from stages.messages import Message
from stages.problem import Meeting, Problem, Room, RuleRow, Waiver
from stages.week import span


class RoomDays(NamedTuple):
    room: str
    available: int  # a week mask


class Types(NamedTuple):
    """The words for each, as the config's `types` has them."""

    lecture: tuple[str, ...]
    tutorial: tuple[str, ...]


class Habit(NamedTuple):
    """Something to add to the tables, and what shows it."""

    addition: RuleRow | Waiver | RoomDays | Types
    evidence: Message


def with_habits(problem: Problem, habits: Iterable[Habit]) -> Problem:
    """As its tables are read once these have been written into them."""
    additions = [habit.addition for habit in habits]
    days = {each.room: each.available for each in additions if isinstance(each, RoomDays)}
    types = next((each for each in additions if isinstance(each, Types)), Types((), ()))
    counts_as = {word: kind for kind, words in types._asdict().items() for word in words}

    def with_its_days(room: Room) -> Room:
        closed = span(0, problem.calendar.slots) & ~days.get(room.id, -1)
        return replace(room, unavailable=room.unavailable | closed)

    def counted(meeting: Meeting) -> Meeting:
        return replace(meeting, counts_as=counts_as.get(meeting.type, meeting.counts_as))

    return replace(
        problem,
        rooms=tuple(map(with_its_days, problem.rooms)),
        meetings=tuple(map(counted, problem.meetings)),
        rule_rows=(*problem.rule_rows, *(each for each in additions if isinstance(each, RuleRow))),
        waivers=(*problem.waivers, *(each for each in additions if isinstance(each, Waiver))),
    )
