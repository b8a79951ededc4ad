"""Which earlier publication a new one goes on from.

That is the last one in the output folder's ledger, or else the one beside the timetable that the
user gave. The other may still know of changes for dates ahead.
"""

import platform
from pathlib import Path

from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.record import earlier
from pipeline.record.events import digest
from pipeline.record.ledger import Known, Ledger
from pipeline.record.record import Record
from pipeline.storage.students import LEDGER
from stages.messages import Doubt, Message, Place
from stages.problem import Problem
from stages.timetable import Timetable
from stages.told import Lesson


def identity(project: Project) -> str:
    """Goes into new UIDs, so that no other project has them.

    It tells nothing of the machine or the path.
    """
    if project.inputs:
        return digest(platform.node(), str(project.inputs[0].resolve()))
    problem = project.problem
    meetings = [(each.id, each.course, each.lecturers, each.groups) for each in problem.meetings]
    return digest(problem.name, meetings, list(problem.room))


def _is_of(record: Record, project: Project, vouched: bool) -> bool:
    """A project that has been moved is known by its courses.

    Where the user points to the record, less will do.
    """
    if record.project == identity(project):
        return True
    problem = project.problem
    courses = {meeting.course for meeting in problem.meetings} - {""}

    def is_known(lesson: Lesson) -> bool:
        meeting = problem.meeting.get(lesson.meeting)
        if not meeting:
            return lesson.course in courses
        same_course = (meeting.course or meeting.id) == (lesson.course or lesson.meeting)
        less_will_do = vouched or not record.project
        return same_course or (less_will_do and lesson.room in ("", *problem.room))

    known = sum(map(is_known, record.lessons))
    return known > 0 if vouched else 2 * known >= len(record.lessons)


def published_in(ledger: Ledger, problem: Problem) -> Known | None:
    """For a folder that is to be written to. Without its ledger, its past would be rewritten."""
    known = ledger.published(problem)
    if not known and earlier.needs_a_ledger(ledger.folder):
        cause = Message(
            "is missing or empty, so what was taught is not known."
            " Put it back, or delete timetable.html there to begin afresh"
        )
        raise InputError(cause.at(Place(str(ledger.folder / LEDGER))))
    return known


class Predecessor:
    """It gives the `base` to go on from, the `others` that were found, and any `doubts`."""

    def __init__(
        self, project: Project, timetable: Timetable, ledger: Ledger | None, twin: Path | None
    ) -> None:
        """The `twin` gets the same publication as the ledger's folder, and the later of the two
        counts.
        """
        self.project, self.problem = project, project.problem
        self.doubts: list[Doubt] = []
        file = timetable.origin
        is_own = bool(ledger and file and ledger.folder.resolve() == file.resolve().parent)
        ledgers = [each for each in (twin and Ledger(twin), ledger) if each]
        found = self._written_to(ledgers, vouched=is_own or bool(timetable.since))
        if ledger and is_own:
            found += self._ours([ledger.prepared(self.problem)], vouched=True)
        elif file:
            ledgers.append(beside := Ledger(file.parent))
            theirs = [beside.published(self.problem), beside.prepared(self.problem)]
            found += self._ours(theirs, vouched=True)
        self.base: Known | None = None
        self.others: list[Known] = []
        if found and found[0].entry.kind == "published":
            self.base, *self.others = found
            for each in ledgers:
                self.base = each.with_renamings(self.base)

    def _ours(self, found: list[Known | None], vouched: bool) -> list[Known]:
        return [each for each in found if each and _is_of(each.record, self.project, vouched)]

    def _written_to(self, ledgers: list[Ledger], vouched: bool) -> list[Known]:
        """What was last published into these folders, the latest first. One ledger will do."""
        has_one, found = any(each.last for each in ledgers), []
        for ledger in ledgers:
            known = (Ledger.published if has_one else published_in)(ledger, self.problem)
            found += (ours := self._ours([known], vouched))
            if known and known.record.events and not ours:
                message = Message(
                    "{folder} held the calendars of another project,"
                    " so these start afresh, with new UIDs",
                    folder=Place(str(ledger.folder)),
                )
                self.doubts.append(Doubt("record", (), message))
        return sorted(found, key=lambda known: known.entry.made, reverse=True)
