"""What the office wants to know of the choices: fills, loads, and each student's clashes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple

from stages.checker.choices import fill_of
from stages.problem import Problem
from stages.support.changes import by_meeting
from stages.timetable import Blocks
from stages.week import span


class Fill(NamedTuple):
    id: str  # of a section or subgroup
    course: str
    students: int
    limit: int


class Workload(NamedTuple):
    lecturer: str
    slots: int  # over all the weeks
    least: int | None
    most: int | None


def fills(settled: Problem) -> list[Fill]:
    fill, have_students = fill_of(settled), {each.group for each in settled.students}
    return [
        Fill(id, settled.meeting[id].course if role == "meeting" else "", fill[role, id], limit)
        for (role, id), limit in settled.places.limits.items()
        if role == "meeting" or not have_students.isdisjoint([id, settled.group[id].part_of])
    ]


def workloads(settled: Problem, timetable: Blocks) -> Iterator[Workload]:
    """Of the lecturers who may be chosen, or whose load has a limit."""
    blocks = by_meeting(timetable)
    concerned = {id for each in settled.meetings for id in each.candidates}
    least: dict[str, list[int]] = defaultdict(list)
    most: dict[str, list[int]] = defaultdict(list)
    for scope in settled.choice_scopes:
        if scope.person and scope.person[0] == "lecturer":
            concerned.add(scope.person[1])
            if not scope.row.tag:
                (least if scope.rule.at_least else most)[scope.person[1]].append(scope.value)
    for id in (id for id in settled.lecturer if id in concerned):
        own = settled.meetings_of.get(("lecturer", id), ())
        slots = sum(b.length * settled.times_taught(each) for each in own for b in blocks[each.id])
        yield Workload(id, slots, max(least[id], default=None), min(most[id], default=None))


class Clashes:
    def __init__(self, settled: Problem, timetable: Blocks) -> None:
        self.problem, self.blocks = settled, by_meeting(timetable)
        self.known: dict[tuple[str, str], int] = {}
        self.slots: dict[str, int] = defaultdict(int)  # each meeting's, as a mask
        self.overlapping_itself: set[str] = set()
        for block in timetable:
            start = max(block.start, 0)  # a block that breaks `complete` may begin before the day
            slots = settled.calendar.on(block.day, span(start, max(block.end - start, 0)))
            if self.slots[block.meeting] & slots:
                self.overlapping_itself.add(block.meeting)
            self.slots[block.meeting] |= slots

    def _between(self, one: str, other: str) -> int:
        if (one, other) not in self.known:
            first, second = self.blocks[one], self.blocks[other]
            pairs = combinations(first, 2) if one == other else product(first, second)
            overlaps = sum(a.day == b.day and a.start < b.end and b.start < a.end for a, b in pairs)
            meetings = self.problem.meeting[one], self.problem.meeting[other]
            self.known[one, other] = overlaps and overlaps * self.problem.times_together(*meetings)
        return self.known[one, other]

    def among(self, meetings: Sequence[str]) -> dict[tuple[str, str], int]:
        """For each two of a student's meetings that overlap, how often, over all the weeks."""
        taken = twice = 0
        for id in meetings:
            slots = self.slots[id]
            twice |= slots if id in self.overlapping_itself else slots & taken
            taken |= slots
        pairs = combinations_with_replacement((id for id in meetings if self.slots[id] & twice), 2)
        return {pair: count for pair in pairs if (count := self._between(*pair))}

    def in_words(self, meetings: Sequence[str]) -> str:
        return "; ".join(" and ".join(pair) for pair in self.among(meetings))
