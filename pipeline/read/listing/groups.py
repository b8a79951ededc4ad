"""Which students the groups of a file are."""

import re
from collections import defaultdict

from pipeline.read.listing.account import Account
from pipeline.read.listing.classes import Class
from pipeline.read.listing.judge import clashes_of
from pipeline.read.listing.names import subgroups_of
from pipeline.read.listing.questions import Interview
from stages.messages import Message, counted, listed, quoted


def with_true_groups(
    classes: list[Class], are_sections: bool, interview: Interview, account: Account
) -> list[Class]:
    """Section 1 of one course need not hold the same students as section 1 of another."""
    courses = defaultdict(set)
    for each in classes:
        for group in each.groups:
            courses[group].add(each.course)
    shared = [group for group, own in courses.items() if len(own) > 1]
    are_short = all(re.fullmatch(r"\w{0,3}\W?\d{1,3}\w?|\D{1,10}", group) for group in shared)
    clash = len(clashes_of(classes, "groups")) > max(3, 0.2 * len(classes))
    if shared and (clash or are_sections) and are_short:
        options = {
            "same": Message("the same students in every course"),
            "own": Message("each course's own section"),
        }
        options = dict(reversed(options.items())) if clash else options
        question = Message("Who is the group {group}?", group=quoted(shared[0]))
        if interview.ask("sections", question, options) == "own":
            return list(map(_with_own_sections, classes))
    if not (parts := subgroups_of(courses)):
        return classes
    whole, own = next(iter(parts.items()))
    note = Message(
        "{groups} came in parts: a class for {whole} is for {parts}.",
        groups=counted(len(parts), "group"),
        whole=whole,
        parts=listed(own),
    )
    account.notes.append(note)
    return [_in_parts(each, parts) for each in classes]


def _with_own_sections(each: Class) -> Class:
    sections = (re.sub("[,;]", "", f"{each.course} {group}") for group in each.groups)
    return each._replace(groups=tuple(sections))


def _in_parts(each: Class, parts: dict[str, tuple[str, ...]]) -> Class:
    groups = (part for group in each.groups for part in parts.get(group, (group,)))
    return each._replace(groups=tuple(dict.fromkeys(groups)))
