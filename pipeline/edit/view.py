"""One state of the draft, as the page shows it."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from pipeline.edit.choices import Way, entries_of
from pipeline.edit.draft import Draft
from pipeline.edit.names import InNames
from pipeline.edit.opening import blocks_of, likeness
from pipeline.read.project import Project
from pipeline.record.lessons import ChangeRow, change_rows, lessons_of
from pipeline.report.page import for_the_timetabler, page_data
from pipeline.report.weeks import weeks_of
from stages.checker import check, without_faults
from stages.domains import Domains
from stages.explain.unplaced import explain_unplaced
from stages.support.budget import Budget
from stages.timetable import Timetable, in_order, missing_blocks
from stages.told import Lesson

MOST_EXPLAINED = 100  # blocks in the tray
EXPLAINING_SECONDS = 0.5


class DraftView:
    def __init__(
        self,
        project: Project,
        domains: Domains,
        draft: Draft,
        timetable: Timetable,
        in_names: InNames,
    ) -> None:
        """The project's problem has the choices of the draft's `timetable` filled in."""
        self.project, self.problem = project, project.problem
        self.domains, self.draft, self.in_names = domains, draft, in_names
        self.timetable = in_order(self.problem, timetable)
        self.pins = blocks_of(self.problem.plain, draft.pins)
        self.verdict = check(self.problem, self.timetable)
        self.faults = {broken.text for broken in self.verdict.broken if not broken.by_absence}

    def changes(self, old: Timetable, new: Timetable) -> list[ChangeRow]:
        differing = {block.meeting for block in set(old) ^ set(new)}
        ways = set(entries_of(old.choices)) ^ set(entries_of(new.choices))
        differing |= {way.meeting for way in ways if isinstance(way, Way)}

        def lessons(side: Timetable) -> list[Lesson]:
            blocks = (block for block in side if block.meeting in differing)
            return lessons_of(self.problem, side.with_blocks(blocks), {})

        return change_rows(self.problem, lessons(old), lessons(new))

    def _tray(self) -> list[dict[str, Any]]:
        waiting = missing_blocks(self.problem, self.timetable)
        reasons = {}
        if 0 < len(waiting) <= MOST_EXPLAINED:
            sound = without_faults(self.problem, self.timetable)
            for each in explain_unplaced(self.domains, sound, (), Budget.of(EXPLAINING_SECONDS)):
                reasons[each.meeting, each.length] = each.reason
        tray = []
        for id, length in waiting:
            meeting = self.problem.meeting[id]
            tray.append(
                {
                    "block": [id, -1, 0, length, ""],
                    "course": meeting.course or id,
                    "groups": meeting.groups,
                    "lecturers": meeting.lecturers,
                    "reason": self.in_names(reasons.get((id, length), "")),
                }
            )
        return tray

    @cached_property
    def data(self) -> dict[str, Any]:
        problem, draft = self.problem, self.draft
        weeks = weeks_of(problem, self.timetable, students=False)
        solution = replace(self.timetable, warnings=self.project.warnings)
        office = for_the_timetabler(problem, solution, weeks, self.verdict, {})
        saved = blocks_of(problem, draft.saved)
        faults = [broken for broken in office["broken"] if broken["text"] in self.faults]
        for broken in office["broken"]:
            broken["text"] = self.in_names(broken["text"])
        editing = {
            "pins": self.pins,
            "tray": self._tray(),
            "faults": faults,
            "changes": self.changes(saved, self.timetable) if saved else [],
            "undo": draft.done[-1].label if draft.done else "",
            "redo": draft.undone[-1].label if draft.undone else "",
            "unsaved": likeness(problem, draft.saved) != likeness(problem, draft.blocks),
            "term": problem.term and [str(problem.term.first_day), str(problem.term.last_day)],
        }
        return page_data(problem, self.timetable, weeks, office, "") | {"editing": editing}
