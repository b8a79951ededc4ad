"""The timetable that is learned from, with all else that its tables would have allowed."""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from stages.checker.people import ROLES
from stages.domains import Domains
from stages.messages import Message, counted
from stages.problem import EVERYONE, Meeting, Problem, RuleRow
from stages.timetable import Block, Blocks, as_chosen

# Where the rules do not price people's days: what each costs, and one beyond the average besides.
A_DAY, A_FURTHER_DAY = 1, 2


def periods(slots: int) -> Message:
    """The evidence is for timetablers, to whom a slot is a period."""
    return counted(slots, "period")


@dataclass(eq=False)
class Held:
    """A block, and where else it could have been."""

    block: Block
    meeting: Meeting
    # A week mask. It narrows as habits are learned, so that one habit is no evidence for another.
    starts: int
    rooms: int  # a mask of those that fit


class Past:
    def __init__(self, problem: Problem, timetable: Blocks) -> None:
        self.problem, self.timetable = as_chosen(problem, timetable), timetable
        self.calendar = problem.calendar
        self.domains = Domains(self.problem)
        self.held = [
            Held(block, kind.meeting, kind.starts | 1 << self.domains.slot(block), kind.rooms)
            for kind, block in self.domains.identify(timetable)
        ]

    @cached_property
    def _sections(self) -> Counter[str]:
        return Counter(meeting.section_of for meeting in self.problem.meetings)

    def names_for(self, ids: Collection[str]) -> tuple[str, ...]:
        """As a row lists these meetings. All the sections of one go by its own id."""
        meetings = [meeting for meeting in self.problem.meetings if meeting.id in ids]
        there = Counter(meeting.section_of for meeting in meetings)
        whole = {id for id in there if id and there[id] == self._sections[id]}
        names = (each.section_of if each.section_of in whole else each.id for each in meetings)
        return tuple(dict.fromkeys(names))

    def _soft_rows(self, name: str, role: str) -> list[RuleRow]:
        rows = (row for row in self.problem.rule_rows if row.name == name and row.penalty)
        return [row for row in rows if getattr(row, f"{role}s")]

    def has_a_price_on_days(self, role: str) -> bool:
        return any(
            EVERYONE in row.lecturers + row.groups for row in self._soft_rows("max_days", role)
        )

    def _saved_by_a_day(self, role: str) -> int:
        """The most that the rules pay for one day fewer of a lecturer or a group."""
        coming = [row.penalty or 0 for row in self._soft_rows("max_days", role)]
        short = [(row.penalty or 0) * (row.value - 1) for row in self._soft_rows("min_slots", role)]
        learned = 0 if self.has_a_price_on_days(role) else A_DAY + A_FURTHER_DAY
        return learned + max(coming, default=0) + max(short, default=0)

    @cached_property
    def price(self) -> int:
        """Of a breach of a soft habit. No lecturer's or group's saved day pays for it."""
        return 1 + max(map(self._saved_by_a_day, ROLES))

    @cached_property
    def price_of_a_slot(self) -> int:
        """The same for a rule that counts each slot of a block."""
        lengths = Counter(each.block.length for each in self.held)
        commonest = max(lengths, key=lengths.__getitem__, default=1)
        return math.ceil(self.price / commonest)
