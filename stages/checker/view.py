"""A timetable sorted by whom it concerns."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import Any

from stages.checker.broken import Broken
from stages.messages import Message
from stages.problem import Problem, Requirement, Reservation, people, weeks_meet
from stages.support.sentences import block_named
from stages.timetable import Block, Blocks, as_chosen
from stages.week import span

Days = dict[tuple[str, int], list[Block]]


@lru_cache(maxsize=4096)
def _slots(day_mask: int) -> frozenset[int]:
    return frozenset(slot for slot in range(day_mask.bit_length()) if day_mask >> slot & 1)


class View:
    """A timetable as the rules read it: by meeting, and by the day of each room, lecturer and
    group.
    """

    def __init__(self, problem: Problem, timetable: Blocks, weeks: int = 0) -> None:
        """It shows some `weeks` that are alike, or with 0 all blocks whatever their weeks."""
        self.problem, self.calendar, self.weeks = problem, problem.calendar, weeks
        self.meetings = [each for each in problem.meetings if weeks_meet(each.weeks, weeks)]
        self.reservations = [row for row in problem.reservations if weeks_meet(row.weeks, weeks)]
        if len(self.meetings) < len(problem.meetings):
            absent = problem.meeting.keys() - {meeting.id for meeting in self.meetings}
            timetable = tuple(block for block in timetable if block.meeting not in absent)
        self.all_blocks = timetable
        self._names: dict[Block, Message] = {}
        self.counted: dict[int, list[tuple[int, list[Block]]]] = {}  # the breaches of each scope
        self.blocks = [
            block for block in timetable if block.meeting in problem.meeting and self.inside(block)
        ]
        self.roomed = [block for block in self.blocks if block.room in problem.room]
        self.of_meeting: dict[str, list[Block]] = defaultdict(list)
        self.days: dict[str, Days] = {
            role: defaultdict(list) for role in ("room", "lecturer", "group")
        }
        for block in sorted(self.blocks, key=lambda block: (block.day, block.start)):
            self.of_meeting[block.meeting].append(block)
            for role, id in self.takers(block):
                for taken in problem.room[id].parts if role == "room" else (id,):
                    self.days[role][taken, block.day].append(block)

    @cached_property
    def reserved(self) -> dict[tuple[str, str], list[Reservation]]:
        """The reservations that take each person, and each plain room."""
        found = defaultdict(list)
        for row in self.reservations:
            rooms = [("room", id) for name in row.rooms for id in self.problem.room[name].parts]
            for who in [*rooms, *people(row)]:
                found[who].append(row)
        return found

    def open_slots(self, day: int) -> frozenset[int]:
        return self.part(~self.calendar.of_day(self.calendar.closed, day))

    def free(self, role: str, id: str, day: int) -> frozenset[int]:
        """The open slots of a day in which a person is not unavailable, reserved or taught."""
        person = getattr(self.problem, role)[id]
        away = self.calendar.closed | person.unavailable
        for row in self.reserved.get((role, id), ()):
            away |= row.when
        slots = self.part(~self.calendar.of_day(away, day))
        if role == "lecturer" and person.commuter:
            slots -= {0, self.calendar.slots_per_day - 1}
        return slots - taught(self.days[role][id, day])

    def inside(self, block: Block) -> bool:
        return (
            0 <= block.day < len(self.calendar.days)
            and 0 <= block.start < block.end <= self.calendar.slots_per_day
        )

    def takers(self, block: Block) -> list[tuple[str, str]]:
        """The room, lecturers and groups that a block takes up."""
        room = [("room", block.room)] if block.room in self.problem.room else []
        return room + people(self.problem.meeting[block.meeting])

    def part(self, day_mask: int) -> frozenset[int]:
        """The slots of a day mask, as a set."""
        return _slots(day_mask & self.calendar.whole_day)

    def slots_in(self, block: Block, week_mask: int) -> int:
        """How many of the block's slots lie in a week mask."""
        first = block.day * self.calendar.slots_per_day + block.start
        return (week_mask & span(first, block.length)).bit_count() if week_mask else 0

    def name(self, block: Block) -> Message:
        if block not in self._names:
            self._names[block] = block_named(self.calendar, block)
        return self._names[block]

    def broken(
        self,
        requirement: tuple[str, str, Any],
        ids: list[str],
        blocks: list[Block],
        said: Message,
        excess: int = 1,
    ) -> Broken:
        """It names these ids, and then the blocks' meetings."""
        own_ids = self.problem.own_ids(ids + [block.meeting for block in blocks])
        why = Requirement(*requirement)
        return Broken(why.rule, own_ids, said, why, tuple(blocks), excess=excess)


def views_of(problem: Problem, timetable: Blocks) -> tuple[list[View], View]:
    """A view of each distinct week, and one of all blocks whatever their weeks."""
    problem = as_chosen(problem, timetable)
    views = [View(problem, timetable, weeks) for weeks in problem.distinct_weeks]
    full = (view for view in views if len(view.meetings) == len(problem.meetings))
    return views, next(full, None) or View(problem, timetable)


def taught(blocks: Iterable[Block]) -> set[int]:
    return {slot for block in blocks for slot in range(block.start, block.end)}
