"""A row of the rules table as a sentence."""

import re

from stages.messages import counted, listed
from stages.problem import EVERYONE, Problem, RuleRow
from stages.problem.catalogue import ALL_RULES


def _named(role: str, ids: tuple[str, ...]) -> str:
    if EVERYONE in ids:
        return f"every {role}"
    return f"{role if len(ids) == 1 else role + 's'} {listed(ids, 6)}"


def subject(row: RuleRow) -> str:
    """Whom or what the row is about."""
    persons = listed(
        _named(role, ids)
        for role, ids in (("lecturer", row.lecturers), ("group", row.groups))
        if ids
    )
    if ALL_RULES[row.name].on_people:
        return str(persons)
    if row.meetings and EVERYONE not in row.meetings:
        text = str(listed(row.meetings, 8))
    else:
        text = "the meetings" if persons or row.tag else "all meetings"
    if persons:
        text += f" of {persons}"
    if row.tag:
        text += f" tagged {row.tag}"
    return text


def wish(problem: Problem, row: RuleRow) -> str:
    """What the row asks of its subject."""
    rule = ALL_RULES[row.name]
    when = problem.calendar.describe(row.when or 0, briefly=True) or "no time"
    amounts = {
        f"{noun}s": counted(row.value, noun)
        for noun in ("slot", "day", "block", "time", "lecturer")
    }
    rooms = listed(row.rooms, last="or")
    text = rule.wish.format(
        when=when, rooms=rooms, room_count=counted(row.value, "room"), **amounts
    )
    only = []
    if rule.on_people and row.tag:
        only.append(row.tag)
    if row.when is not None and not rule.needs("when"):
        only.append(when)
    return f"{text}, counting only {' in '.join(only)}" if only else text


def sentence(problem: Problem, row: RuleRow) -> str:
    text = f"{subject(row)} {wish(problem, row)}"
    if row.hard:
        return text
    text = re.sub(" (must|may) ", " should ", text, count=1)
    return re.sub(r"at most 0 (\w+)", r"as few \1 as possible", text)
