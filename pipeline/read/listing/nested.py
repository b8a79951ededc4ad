"""Groups that are named as parts of another, as `L1 G2` is of `L1`."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from stages.messages import Message, listed
from stages.problem import Meeting, RuleRow, weeks_meet
from stages.timetable import Block


def _wholes_of(group: str) -> Iterator[str]:
    return (group[: mark.start()] for mark in re.finditer(r"[ /._-]+(?=\w)", group))


def rules_for_parts(meetings: Sequence[Meeting], blocks: Sequence[Block]) -> list[RuleRow]:
    """A part never has a class while its whole has one, unless the timetable shows otherwise."""
    by_id = {meeting.id: meeting for meeting in meetings}
    blocks_of = defaultdict(list)
    for block in blocks:
        for group in by_id[block.meeting].groups:
            blocks_of[group].append(block)

    def clash(one: Block, other: Block) -> bool:
        overlap = one.day == other.day and one.start < other.end and other.start < one.end
        weeks = by_id[one.meeting].weeks, by_id[other.meeting].weeks
        return overlap and one != other and weeks_meet(*weeks)

    rules = []
    for part in blocks_of:
        for whole in (each for each in _wholes_of(part) if each in blocks_of):
            if not any(clash(*pair) for pair in product(blocks_of[whole], blocks_of[part])):
                rules.append(RuleRow("no_clash", groups=(whole, part)))
    return rules


def note_on(rules: list[RuleRow]) -> Message:
    return Message(
        "By their names, some groups are parts of others: {pairs}. Rules keep their classes apart,"
        " but each has a week of its own on the page.",
        pairs=listed(
            Message("{part} of {whole}", whole=rule.groups[0], part=rule.groups[1])
            for rule in rules
        ),
    )
