"""People, blocks and the rows of the rules table, as messages name them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from stages.messages import Message, Named, counted, listed
from stages.problem import EVERYONE, Problem, RuleRow
from stages.problem.catalogue import ALL_RULES
from stages.problem.scopes import Scope
from stages.timetable import Block
from stages.week import Calendar

# The app knows these keys, and says such things by their names alone.
BLOCK = "{meeting} ({when})"
ONE = {
    "meeting": "meeting {id}",
    "room": "room {id}",
    "lecturer": "lecturer {id}",
    "group": "group {id}",
}
SEVERAL = {"lecturer": "lecturers {ids}", "group": "groups {ids}"}

MOST_NAMED = 8  # meetings of a row
EVERY = {"lecturer": Message("every lecturer"), "group": Message("every group")}
FEWEST = {
    "slot": Message("as few slots as possible"),
    "day": Message("as few days as possible"),
    "block": Message("as few blocks as possible"),
    "time": Message("as few times as possible"),
    "room": Message("as few rooms as possible"),
    "lecturer": Message("as few lecturers as possible"),
}


@lru_cache(maxsize=4096)  # the checker names the same people again and again
def named(role: str, *ids: str) -> Message:
    """Like `lecturer L1`, or `groups G1 and G2`."""
    if len(ids) == 1:
        return Message(ONE[role], id=Named(role, ids[0]))
    return Message(SEVERAL[role], ids=listed((Named(role, id) for id in ids), 6))


def block_named(calendar: Calendar, block: Block) -> Message:
    return Message(BLOCK, meeting=Named("meeting", block.meeting), when=calendar.when(*block.time))


def subject(row: RuleRow) -> Message:
    """Whom or what the row is about."""
    persons = listed(
        EVERY[role] if EVERYONE in ids else named(role, *ids)
        for role, ids in (("lecturer", row.lecturers), ("group", row.groups))
        if ids
    )
    if ALL_RULES[row.name].on_people:
        return persons
    if row.meetings and EVERYONE not in row.meetings:
        meetings = listed((Named("meeting", id) for id in row.meetings), MOST_NAMED)
    else:
        meetings = Message("the meetings") if persons or row.tag else Message("all meetings")
    if persons:
        meetings = Message("{meetings} of {persons}", meetings=meetings, persons=persons)
    if row.tag and not ALL_RULES[row.name].takes_more_tags:
        meetings = Message("{meetings} tagged {tag}", meetings=meetings, tag=row.tag)
    return meetings


def _in_order(row: RuleRow) -> Message:
    *earlier, last = (tag.strip() for tag in row.tag.split(";"))
    order = Message("{tag}", tag=last)
    for tag in reversed(earlier):
        order = Message("{tag} before {later}", tag=tag, later=order)
    return order


def wish(problem: Problem, row: RuleRow, value: int | None = None) -> Message:
    """What the row asks of its subject, with its own value unless another is given."""
    rule, value = ALL_RULES[row.name], row.value if value is None else value
    when = problem.calendar.describe(row.when or 0, briefly=True) or Message("no time")
    what = Message(
        rule.wish.what, when=when, rooms=listed(row.rooms, last="or"), tags=_in_order(row)
    )
    if unit := rule.wish.unit:
        amount = counted(value, unit)
        at_most = Message("at most {amount}", amount=amount) if value or row.hard else FEWEST[unit]
        what = Message(rule.wish.what, amount=amount, at_most=at_most)
    asked = Message(rule.wish.when_hard if row.hard else "should {what}", what=what)

    only: Message | str = row.tag if rule.on_people else ""
    if row.when is not None and not rule.needs("when"):
        only = Message("{tag} in {when}", tag=only, when=when) if only else when
    return Message("{wish}, counting only {only}", wish=asked, only=only) if only else asked


def sentence(problem: Problem, row: RuleRow) -> Message:
    return Message("{subject} {wish}", subject=subject(row), wish=wish(problem, row))


def asked_of(problem: Problem, scope: Scope, at_fault: Sequence[Block] = ()) -> Message:
    """The sentence for just this scope's person, if it has one, and where the row is written."""
    row = scope.row
    if not scope.binds and len(row.meetings) > MOST_NAMED and at_fault:
        row = replace(row, meetings=(at_fault[0].meeting,))  # the others are beside the point
    whom = named(*scope.person) if scope.person else subject(row)
    asked = Message("{subject} {wish}", subject=whom, wish=wish(problem, row, scope.value))
    return Message("{rule} ({place})", rule=asked, place=row.place) if row.place else asked
