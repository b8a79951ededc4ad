"""One state of the draft, as the page shows it."""

import time
from functools import cached_property
from typing import Any

from pipeline.edit.draft import Draft
from pipeline.edition import Edition
from pipeline.read.project import Project
from pipeline.report.page import for_the_timetabler, page_data
from pipeline.report.weeks import weeks_of
from pipeline.run.board import Board
from pipeline.run.result import Result, change_rows
from stages.bound.prove import certain_bound
from stages.checker import check, without_faults
from stages.domains import Domains
from stages.explain.unplaced import explain_unplaced
from stages.support.budget import Budget
from stages.support.changes import changes
from stages.timetable import Timetable, in_order, missing_blocks

MOST_EXPLAINED = 100


class Sheet:
    def __init__(self, project: Project, domains: Domains, draft: Draft) -> None:
        self.project, self.problem, self.domains, self.draft = project, project.problem, domains, draft
        self.timetable = in_order(self.problem, draft.blocks)
        self.verdict = check(self.problem, self.timetable)
        self.faults = {broken.text for broken in self.verdict.broken if not broken.by_absence}

    def changes(self, old: Timetable, new: Timetable) -> list[dict[str, str]]:
        return change_rows(self.problem, changes(self.problem, old, new))

    def _tray(self) -> list[dict[str, Any]]:
        waiting, reasons = missing_blocks(self.problem, self.timetable), {}
        if 0 < len(waiting) <= MOST_EXPLAINED:
            sound = without_faults(self.problem, self.timetable)
            reasons = {each[:2]: each.reason for each in explain_unplaced(self.domains, sound, (), Budget.of(0.5))}
        return [
            {
                "block": [id, -1, 0, length, ""],
                "course": meeting.course or id,
                "groups": meeting.groups,
                "lecturers": meeting.lecturers,
                "reason": reasons.get((id, length), ""),
            }
            for id, length in waiting
            for meeting in [self.problem.meeting[id]]
        ]

    @cached_property
    def data(self) -> dict[str, Any]:
        problem, draft, weeks = self.problem, self.draft, weeks_of(self.problem, self.timetable, students=False)
        office = for_the_timetabler(
            problem, Edition(self.timetable, warnings=self.project.warnings), weeks, self.verdict, {}
        )
        editing = {
            "pins": draft.pins,
            "tray": self._tray(),
            "faults": [broken for broken in office["broken"] if broken["text"] in self.faults],
            "changes": self.changes(draft.opened, self.timetable) if draft.opened else [],
            "undo": draft.done[-1].label if draft.done else "",
            "redo": draft.undone[-1].label if draft.undone else "",
            "unsaved": sorted(draft.saved) != sorted(draft.blocks),
        }
        return page_data(problem, self.timetable, weeks, office, "") | {"editing": editing}

    def result(self, former: Edition) -> Result:
        """The timetable, which must be valid, as `repair` would give it."""
        board = Board(self.problem, time.monotonic())
        board.found("times", self.timetable)
        board.proved("bound", certain_bound(self.domains))
        result = Result.of(board, False)
        result.timetable, result.changes = (
            former.succeeded_by(self.timetable),
            changes(self.problem, former, self.timetable),
        )
        result.stages, result.warnings = [], list(self.project.warnings)
        return result
