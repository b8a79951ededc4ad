"""The cells that leave a choice to Urnik: `A|B` among lecturers, and `odd|even` for weeks."""

import math

from pipeline.errors import Unreadable, bad_value
from pipeline.read import limits
from pipeline.read.ids import Ids
from pipeline.read.times import Times
from pipeline.read.values import id_key, items, loose_key
from stages.messages import Message
from stages.problem import Meeting

Staff = tuple[tuple[str, ...], tuple[tuple[str, ...], ...]]  # the sure ones, and the candidates
NOBODY: Staff = ((), ())
EVERY_WEEK: tuple[int, ...] = (0,)


def _is_a_choice(item: str, ids: Ids) -> bool:
    is_listed = id_key(item) in ids.known or loose_key(item) in ids.alike
    return "|" in item and not is_listed


def _candidates(item: str, ids: Ids) -> tuple[str, ...]:
    found: list[str] = []
    for part in items(item, "|"):
        named = ids.many(part)
        if len(named) > 1:
            raise bad_value(
                "{value} mixes a list with a choice;"
                " write those who all teach with ;"
                " and those of whom one does with |, like A; B|C",
                item,
            )
        found += named
    return tuple(dict.fromkeys(found))


def check_teams(meeting: Meeting, typed: str) -> None:
    if math.prod(map(len, meeting.one_of)) > limits.WAYS:
        raise Unreadable(
            Message("leaves more than the limit of {n:,} teams to choose from", n=limits.WAYS)
        )
    if not meeting.teams():
        raise bad_value("{value} would have to take someone twice", typed)


def read_staff(text: str, ids: Ids) -> Staff:
    choices = [item for item in items(text) if _is_a_choice(item, ids)]
    if not choices:
        return ids.many(text), ()
    sure = ids.many(";".join(item for item in items(text) if item not in choices))
    one_of = tuple(filter(None, (_candidates(item, ids) for item in choices)))
    check_teams(Meeting("", (), lecturers=sure, one_of=one_of), text)
    return sure, one_of


def read_week_choices(text: str, times: Times) -> tuple[int, ...]:
    """A single one, where the cell leaves no choice."""
    return tuple(dict.fromkeys(map(times.weeks, items(text, "|")))) or (times.weeks(text),)


def count_of_ways(meeting: Meeting) -> int:
    return len(meeting.teams()) * max(1, len(meeting.week_choices))
