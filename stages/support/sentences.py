"""A row of the rules table as a sentence."""

import re

from stages.problem import EVERYONE, Problem, Rule
from stages.problem.catalogue import CATALOGUE
from stages.support.words import counted, listed


def subject(rule: Rule) -> str:
    """Whom or what the row is about."""
    persons = [
        f"every {role}" if EVERYONE in ids else f"{role}{'s' * (len(ids) > 1)} {listed(ids, 6)}"
        for role, ids in (("lecturer", rule.lecturers), ("group", rule.groups))
        if ids
    ]
    if CATALOGUE[rule.name].on_people:
        return listed(persons)
    named = rule.meetings and EVERYONE not in rule.meetings
    which = listed(rule.meetings, 8) if named else "the meetings" if persons or rule.tag else "all meetings"
    return which + f" of {listed(persons)}" * bool(persons) + f" tagged {rule.tag}" * bool(rule.tag)


def wish(problem: Problem, rule: Rule) -> str:
    entry, when = CATALOGUE[rule.name], problem.calendar.describe(rule.when or 0, briefly=True) or "no time"
    amounts = {f"{noun}s": counted(rule.value, noun) for noun in ("slot", "day", "block", "time")}
    text = entry.wish.format(
        when=when, rooms=listed(rule.rooms, last="or"), room_count=counted(rule.value, "room"), **amounts
    )
    counting = [rule.tag] * bool(entry.on_people and rule.tag) + [when] * (
        rule.when is not None and not entry.needs("when")
    )
    return text + f", counting only {' in '.join(counting)}" * bool(counting)


def sentence(problem: Problem, rule: Rule) -> str:
    text = f"{subject(rule)} {wish(problem, rule)}"
    if not rule.hard:
        text = re.sub(r"at most 0 (\w+)", r"as few \1 as possible", re.sub(" (must|may) ", " should ", text, count=1))
    return text
