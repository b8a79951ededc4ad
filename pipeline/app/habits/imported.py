"""The timetable that the habits come from, judged under today's tables."""

from collections import Counter, defaultdict
from functools import cached_property

from pipeline.edit.workspace import Workspace
from pipeline.importing import PUBLISHED
from stages.checker import Broken, Verdict, check
from stages.checker.view import taught, views_of
from stages.messages import NOTHING, Message, counted, listed
from stages.problem import RuleRow
from stages.problem.catalogue import ALL_RULES
from stages.support.sentences import block_named, named
from stages.week import span

MOST_CASES = 3


class Imported:
    def __init__(self, workspace: Workspace) -> None:
        """That is the first version, which follows renamings as the imported file does not.

        Any other project goes by its timetable in use.
        """
        self.problem = workspace.reading().project.problem
        versions = workspace.versions.all()
        if versions and workspace.path.with_name(PUBLISHED).exists():
            self.timetable = versions[0].under(self.problem)
            self.name = Message("the timetable “{name}”", name=versions[0].name)
        else:
            self.timetable = workspace.working().timetable
            self.name = Message("the timetable in use")

    @cached_property
    def _verdict(self) -> Verdict:
        return check(self.problem, self.timetable)

    @cached_property
    def _faults(self) -> dict[object, list[Broken]]:
        """By the row that is broken."""
        found: dict[object, list[Broken]] = defaultdict(list)
        for broken in self._verdict.broken:
            if not broken.by_absence:
                found[broken.requirement.subject].append(broken)
        return found

    @cached_property
    def _misses(self) -> Counter[RuleRow | None]:
        return Counter(charge.rule for charge in self._verdict.charges)

    def _breaking(self, cases: list[Message]) -> Message:
        if not cases:
            return NOTHING
        return Message(
            "{name} breaks this {times}: {cases}",
            name=self.name,
            times=counted(len(cases), "time"),
            cases=listed(dict.fromkeys(cases), MOST_CASES),
        )

    def _case(self, row: RuleRow, fault: Broken) -> Message:
        """Whose day it is, or else which block."""
        calendar, id = self.problem.calendar, fault.ids[0]
        if not ALL_RULES[row.name].on_people:
            return block_named(calendar, fault.blocks[-1]) if fault.blocks else named("meeting", id)
        who = named("lecturer" if row.lecturers and id in self.problem.lecturer else "group", id)
        days = {block.day for block in fault.blocks}
        if len(days) != 1:
            return who
        return Message("{who} on {day}", who=who, day=calendar.days[days.pop()])

    def breaking(self, row: RuleRow) -> Message:
        """Nothing if it keeps the rule."""
        return self._breaking([self._case(row, fault) for fault in self._faults.get(row, [])])

    def breaking_in(self, room: str, closed: int) -> Message:
        calendar = self.problem.calendar
        cases = [
            block_named(calendar, block)
            for block in self.timetable
            if block.room == room
            and calendar.of_day(closed, block.day) & span(block.start, block.length)
        ]
        return self._breaking(cases)

    def missing(self, wish: RuleRow) -> Message:
        if not (count := self._misses[wish]):
            return NOTHING
        return Message("{name} misses it {times}", name=self.name, times=counted(count, "time"))

    def days_without_a_break(self, role: str, slots: set[int]) -> Message:
        """How many taught days have all these slots taught, in any week."""
        views, whole = views_of(self.problem, self.timetable)
        is_full: dict[tuple[str, int], bool] = defaultdict(bool)
        for view in views:
            for (id, day), blocks in view.days[role].items():
                person = whole.problem.own_ids([id])[-1] if role == "group" else id
                is_full[person, day] |= slots <= taught(blocks)
        if not is_full:
            return NOTHING
        return Message(
            "in {name}, {lacking:,} of their {days} had none",
            name=self.name,
            lacking=sum(is_full.values()),
            days=counted(len(is_full), "day"),
        )
