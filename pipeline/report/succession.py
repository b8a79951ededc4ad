"""Which earlier publication a new one goes on from.

There can be two: the one beside the timetable that the user gave, and the one in the output folder.
The first says what was mended, and the second is what subscribers see.
"""

import platform
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from pathlib import Path

from pipeline.errors import Doubt
from pipeline.read.project import Project
from pipeline.record.dated import dated_changes, planned_lessons
from pipeline.record.events import digest
from pipeline.record.folder import record_in
from pipeline.record.lessons import ChangeRow, Lesson, change_rows, lessons_of
from pipeline.record.record import BY_A_RUN, Record, outline
from pipeline.solution import Solution
from stages.dated.clashes import Clash, clashes_in
from stages.dated.lessons import TermLessons
from stages.support.words import listed
from stages.timetable import as_chosen

# The names under which a folder holds its own timetable.
OWN_FILES = ("timetable", "partial", "activities")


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

    def is_known(lesson: Lesson) -> bool:
        meeting = problem.meeting.get(lesson.meeting)
        if not meeting:
            return False
        same_course = (meeting.course or meeting.id) == (lesson.course or lesson.meeting)
        return same_course or (
            (vouched or not record.project) and lesson.room in ("", *problem.room)
        )

    known = sum(map(is_known, record.lessons))
    return known > 0 if vouched else 2 * known >= len(record.lessons)


def _resembles(record: Record, lessons: Sequence[Lesson]) -> bool:
    times = {(each.meeting, each.day, each.begins) for each in record.lessons}
    return 2 * sum((each.meeting, each.day, each.begins) in times for each in lessons) >= len(
        lessons
    )


def _settled(record: Record | None) -> date:
    return record.settled or date.min if record else date.min


class Succession:
    """A timetable as the successor of what was published: the new `record`, the `changes`, and any
    `doubts`.
    """

    def __init__(
        self, project: Project, solution: Solution, out: Path | None, by_a_run: bool = False
    ) -> None:
        self.project, self.solution, self.out = project, solution, out
        self.problem = as_chosen(project.problem, solution.blocks)
        self.doubts: list[Doubt] = []
        self.file = (solution.former or solution).file
        self.there = self._record_in(out, vouched=bool(solution.since))
        self.same_folder = bool(out and self.file and out.resolve() == self.file.resolve().parent)
        if self.same_folder:
            self.beside = self.there or self._record_in(out, vouched=True)
        else:
            self.beside = self._record_in(self.file and self.file.parent, vouched=True)

        self.lessons = lessons_of(self.problem, solution.blocks, solution.names)
        self.mended = solution.former.lessons(self.problem) if solution.former else []
        earlier, self.since = self._earlier()
        self.changes = None if by_a_run else self._changes()
        made_from = BY_A_RUN if by_a_run else self._made_from()
        following = earlier.followed_by(self.problem, self.lessons, self.since, identity(project))
        self.term = TermLessons(self.problem, planned_lessons(self.problem, following.events))
        altered = tuple(lesson for lesson in self.term.lessons if lesson.state)
        self.record = replace(following, made_from=made_from, altered=altered)
        self._doubt_exceptions()
        if self.changes is not None and self.problem.term:
            self.changes += self._dated_changes(earlier)

    @cached_property
    def clashes(self) -> list[Clash]:
        return clashes_in(self.term)

    def _doubt_exceptions(self) -> None:
        if "exception" not in self.project.naming.accept:
            for row, cause in self.term.unused:
                text = f"{row.place or 'an exception'}: has no effect, since {cause}"
                self.doubts.append(Doubt("exception", (row.meeting,), text))

    def _dated_changes(self, earlier: Record) -> list[ChangeRow]:
        """Without a record, the exceptions table is taken for known."""
        known = earlier.altered if self.beside or self.there else self.record.altered
        before = (*known, *self.solution.rescheduled)
        return list(dated_changes(self.problem, before, self.term.lessons))

    def _record_in(self, folder: Path | None, vouched: bool) -> Record | None:
        record = record_in(folder, self.problem) if folder else None
        if record and not _is_of(record, self.project, vouched):
            if record.events and folder == self.out:
                self._doubt(
                    f"{folder} held the calendars of another project, so these start afresh,"
                    " with new UIDs"
                )
            return None
        return record

    def _doubt(self, text: str, *ids: str) -> None:
        self.doubts.append(Doubt("record", ids, text))

    def _earlier(self) -> tuple[Record, date | None]:
        """The record whose past and UIDs are kept, and the date from which the new lessons hold."""
        beside, there, since = self.beside, self.there, self.solution.since
        if not (beside and there):
            record = beside or there or self._without_a_record()
        elif since and not self.solution.former:
            record = there
        elif _settled(beside) > _settled(there):
            if not beside.has_the_past_of(there):
                return there, since or beside.settled
            record = beside
        elif since and _settled(beside) == _settled(there) == date.min:
            record = beside
        else:
            record = there
        if since and record.lessons and not record.events:
            record = self._assumed(record.lessons)
        return record, since or record.settled

    def _without_a_record(self) -> Record:
        since = self.solution.since
        if since and self.mended:
            return self._assumed(self.mended)
        if since:
            self._doubt(
                f"{self.out} holds no record of earlier calendars, so these begin on {since}"
            )
        return Record()

    def _assumed(self, lessons: Sequence[Lesson]) -> Record:
        self._doubt(
            "no record of published calendars was found,"
            f" so the dates before {self.solution.since} are worked out"
            " from the earlier timetable and today's tables. To settle it,"
            " give the timetable where it was published"
        )
        return Record().followed_by(self.problem, list(lessons), None, identity(self.project))

    def _last_published(self) -> Sequence[Lesson] | None:
        """The lessons that people know of."""
        beside, there = self.beside, self.there
        if not self.solution.former:
            return there.lessons if there else None
        # A second try from the same file is counted from that file again, not from the first try.
        is_own_file = self.file and self.file.stem in OWN_FILES
        records = [there, beside] if _settled(there) > _settled(beside) else [beside, there]
        for record in filter(None, records):
            if record is beside and is_own_file:
                return record.lessons
            if record.made_from != outline(self.mended):
                is_live = record is there and (self.solution.since or not record.made_from)
                if is_live or _resembles(record, self.mended):
                    return record.lessons
        described = {
            lesson.meeting: lesson for record in filter(None, records) for lesson in record.lessons
        }
        return [
            each if each.type else _described(each, described.get(each.meeting))
            for each in self.mended
        ]

    def _changes(self) -> list[ChangeRow] | None:
        if (old := self._last_published()) is None:
            return None
        if unknown := list(dict.fromkeys(lesson.meeting for lesson in old if not lesson.type)):
            text = (
                f"there is no record of who had {listed(unknown)},"
                " so changes.csv cannot say whom to tell"
            )
            self._doubt(text, *unknown)
        return change_rows(self.problem, old, self.lessons, self.since)

    def _made_from(self) -> str:
        if self.solution.former:
            return outline(self.mended)
        return self.there.made_from if self.there and not self.changes else ""


def _described(lesson: Lesson, like: Lesson | None) -> Lesson:
    """The lesson of a meeting that is gone from the tables, with the people that a record knows for
    it.
    """
    if not like:
        return lesson
    return like._replace(
        day=lesson.day, begins=lesson.begins, ends=lesson.ends, room=lesson.room, slots=lesson.slots
    )
