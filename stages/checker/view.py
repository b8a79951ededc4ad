"""A timetable sorted by whom it concerns."""

from collections import defaultdict
from collections.abc import Iterable

from stages.problem import Problem
from stages.timetable import Block, Timetable

Days = dict[tuple[str, int], list[Block]]


class View:
    def __init__(self, problem: Problem, timetable: Timetable) -> None:
        self.problem = problem
        self.calendar = problem.calendar
        self.all_blocks = timetable
        self.blocks = [block for block in timetable if block.meeting in problem.meeting and self.inside(block)]
        self.roomed = [block for block in self.blocks if block.room in problem.room]
        self.of_meeting: dict[str, list[Block]] = defaultdict(list)
        self.days: dict[str, Days] = {role: defaultdict(list) for role in ("room", "lecturer", "group")}
        for block in sorted(self.blocks, key=lambda block: (block.day, block.start)):
            self.of_meeting[block.meeting].append(block)
            for role, id in self.takers(block):
                self.days[role][id, block.day].append(block)

    def inside(self, block: Block) -> bool:
        return 0 <= block.day < len(self.calendar.days) and 0 <= block.start < block.end <= self.calendar.slots_per_day

    def takers(self, block: Block) -> list[tuple[str, str]]:
        """The room, lecturers and groups that a block takes up."""
        meeting = self.problem.meeting[block.meeting]
        room = [("room", block.room)] if block.room in self.problem.room else []
        return room + [("lecturer", id) for id in meeting.lecturers] + [("group", id) for id in meeting.groups]

    def part(self, day_mask: int) -> set[int]:
        return {slot for slot in range(self.calendar.slots_per_day) if day_mask >> slot & 1}

    def slots_in(self, block: Block, week_mask: int) -> int:
        """How many of the block's slots lie in a week mask."""
        first = block.day * self.calendar.slots_per_day
        return sum(week_mask >> (first + slot) & 1 for slot in range(block.start, block.end)) if week_mask else 0

    def name(self, block: Block) -> str:
        return f"{block.meeting} ({self.calendar.when(block.day, block.start, block.length)})"


def taught(blocks: Iterable[Block]) -> set[int]:
    return {slot for block in blocks for slot in range(block.start, block.end)}
