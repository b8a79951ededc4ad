"""The Term screen: single lessons, each change with a notice to send."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

from pydantic import BaseModel

from pipeline.app import Routes, unsent
from pipeline.app.coming import last_published, planned_publication
from pipeline.app.doubts import clashes_ahead, in_the_past, on_single_dates, without_effect
from pipeline.app.tables import ids_of
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.steps import Unsent
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from pipeline.record.clock import next_minute, today
from pipeline.record.differences import single_change
from pipeline.record.notices import date_in_words
from pipeline.report.attendance import Attendance
from pipeline.report.page import page_data
from pipeline.report.succession import Succession
from pipeline.report.term import term_data
from pipeline.report.weeks import weeks_of
from pipeline.write.files import exception_cells
from stages.dated.clashes import clashes_in
from stages.dated.dates import taught_as
from stages.dated.exemptions import against_the_rules
from stages.dated.lessons import DatedLesson, Spot, TermLessons, altered, slot_at
from stages.dated.rescheduling import reschedule
from stages.dated.vacancies import Vacancies
from stages.messages import NOWHERE, Message, Named, counted
from stages.problem import Alteration, Problem
from stages.support.budget import Budget

PROPOSING_SECONDS = 10
MOST_CLASHES = 100


class Lesson(BaseModel):
    """How the page names a lesson."""

    uid: str
    planned: dt.date


class Change(BaseModel):
    """All that a lesson is to be. What is left out is as planned."""

    lesson: Lesson
    cancelled: bool = False
    date: dt.date | None = None
    begins: int | None = None
    room: str = ""
    lecturers: tuple[str, ...] = ()
    note: str | None = None


class Diary:
    """The working timetable's lessons, with the past as it was published."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.problem = workspace, workspace.working().problem
        if not self.problem.term:
            raise Refusal(Message("First give the term's dates under Data."))
        self.taught = taught_as(self.problem.term, self.problem.calendar.weeks)
        self.publication = planned_publication(workspace)
        self.succession = self.publication.succession
        self.term = self.succession.term
        self.indices = {
            (each.uid, each.planned.date): at for at, each in enumerate(self.term.lessons)
        }
        self.earliest = next_minute(self.problem.term)  # nothing is offered that has begun

    def index_of(self, lesson: Lesson) -> int:
        if (index := self.indices.get((lesson.uid, lesson.planned))) is None:
            raise Refusal(Message("That lesson is no longer in the timetable."))
        return index

    def changed_by(self, change: Change) -> DatedLesson:
        problem, lesson = self.problem, self.term.lessons[self.index_of(change.lesson)]
        planned, taught = lesson.planned, self.taught
        is_known = (
            change.date in (None, *taught)
            and (
                change.begins in (None, planned.begins)
                or slot_at(problem.calendar, change.begins or 0) is not None
            )
            and change.room in ("", planned.room, *problem.room)
            and set(change.lecturers) <= {*planned.lecturers, *problem.lecturer}
        )
        if not is_known:
            raise Refusal(Message("The tables no longer have that date, time, room or lecturer."))
        new = change.date, change.begins, change.room, change.lecturers
        row = Alteration(lesson.meeting, planned.date, None, change.cancelled, *new)
        if change.cancelled:  # it stands as cancelled where people expect it
            return lesson._replace(cancelled=True)
        return altered(problem.calendar, lesson, row)

    def rewrites_the_past(self, index: int, changed: DatedLesson) -> bool:
        """A cancelled lesson was never taught, so it can still be made up for."""
        lesson = self.term.lessons[index]
        if (lesson.now, lesson.cancelled) == (changed.now, changed.cancelled):
            return False
        return self.term.is_past(changed) or (self.term.is_past(lesson) and not lesson.cancelled)

    def refuse_clashes(self, changed: dict[int, DatedLesson]) -> None:
        """What the page offered as free may have been taken since."""
        for clash in clashes_in(self.term.with_lessons(changed)):
            if changed.keys() & set(clash.lessons):
                raise Refusal(Message("That is not free: {clash}.", clash=clash.message))

    def cells_for(
        self, changed: dict[int, DatedLesson], notes: dict[int, str | None]
    ) -> dict[tuple[int, str], str]:
        """A lesson that is as planned again, and has no note, loses its row."""
        sheet = self.workspace.reading().sheets["exceptions"]
        cells: dict[tuple[int, str], str] = {}
        next_row = sheet.next_row
        for index, lesson in changed.items():
            earlier = self.term.rows.get(index)
            row = exception_cells(self.term.row_for(index, lesson))
            if (note := notes.get(index)) is not None:
                row["note"] = note
            place = earlier.place if earlier else NOWHERE
            # What `reschedule` has published without a row here, only a row can take back.
            if not lesson.state and not row["note"] and (place or not earlier):
                row = dict.fromkeys(row, "")
            number = place.rows[0] if place else next_row
            next_row += not place
            cells |= {(number, column): text for column, text in row.items()}
        return cells


def _unpublished_from(succession: Succession) -> str:
    """The date from which this screen shows weekly changes that nobody has heard of yet."""
    if not succession.has_a_past or not succession.differences.weekly:
        return ""
    return date_in_words(succession.timetable.since or today(succession.problem.term))


def show(workspace: Workspace) -> dict[str, Any]:
    problem, timetable = workspace.working().problem, workspace.working().timetable
    if not problem.term or not timetable:
        return {"lacks": "timetable" if problem.term else "term"}
    diary, weeks = Diary(workspace), weeks_of(problem, timetable, students=False)
    page = page_data(problem, timetable, weeks, None)
    page["term"] = term_data(diary.term, diary.succession.record, weeks, students=False)
    page["term"]["calendars"] = {}  # they exist only in a publication
    clashes = clashes_ahead(diary.succession)
    return {
        "page": page,
        "clashCount": len(clashes),
        "clashes": [clash.message for clash in clashes[:MOST_CLASHES]],
        "doubts": without_effect(diary.succession),
        **on_single_dates(diary.publication),
        "past": in_the_past(diary.succession),
        "unsent": unsent.show(workspace, diary.succession),
        "unpublishedFrom": _unpublished_from(diary.succession),
        "people": {
            role: ids_of(workspace.reading(), f"{role}s") for role in ("lecturer", "group", "room")
        },
    }


def _fitting_rooms(diary: Diary, vacancies: Vacancies, lesson: DatedLesson) -> list[str]:
    """Its own comes first. Any other must also seat its class list, whatever its `size` says."""
    unknown, own = diary.workspace.reading().ids_with_errors("rooms"), lesson.now.room
    are_seated = partial(diary.publication.attendance.are_seated, lesson)
    rooms = (room for room in vacancies.fitting_rooms(lesson) if room not in unknown)
    seating = (room for room in rooms if room == own or are_seated(room))
    return sorted(seating, key=lambda room: room != own)


def _substitutes(
    problem: Problem, vacancies: Vacancies, lesson: DatedLesson
) -> list[dict[str, Any]]:
    """Those who teach the course come first, and then those who are in that day anyway."""
    spot, found = lesson.now, []
    for lecturer in problem.lecturers:
        who = [("lecturer", lecturer.id)]
        if lecturer.id not in spot.lecturers and vacancies.is_free(who, spot, lesson.meeting):
            courses = (each.course or each.id for each in problem.meetings_of.get(who[0], ()))
            facts = {
                "knows": lesson.course in courses,
                "isIn": bool(vacancies.busy_minutes(spot.date, who)),
            }
            found.append({"id": lecturer.id, "name": lecturer.name or lecturer.id} | facts)
    return sorted(found, key=lambda each: (not each["knows"], not each["isIn"], each["name"]))


def _student_clashes(diary: Diary, term: TermLessons) -> Callable[[DatedLesson, Spot], int]:
    """How many of a lesson's students could not come then. Without a list, enrolments tell."""
    if not diary.problem.students:
        return Vacancies(term).student_clashes
    attendance = Attendance(diary.succession, diary.publication.links, term)
    return lambda lesson, spot: attendance.elsewhere(lesson, spot).bit_count()


def options(workspace: Workspace, lesson: Lesson) -> dict[str, Any]:
    """The rooms and lecturers that are free for it, and the times at which it could be held."""
    diary = Diary(workspace)
    index = diary.index_of(lesson)
    own, vacancies = diary.term.lessons[index], Vacancies(diary.term, {index})
    fitting = _fitting_rooms(diary, vacancies, own)
    unknown = workspace.reading().ids_with_errors("lecturers")
    substitutes = _substitutes(diary.problem, vacancies, own)

    def free_rooms(spot: Spot) -> list[str]:
        return [room for room in fitting if vacancies.has_room(room, spot, own.meeting)]

    clashes = partial(_student_clashes(diary, diary.term), own)
    has_begun = own.now.start < diary.earliest and not own.cancelled
    # One that has begun may have been held at any other time.
    earliest, times = dt.datetime.min if has_begun else diary.earliest, []
    for date in (date for date in vacancies.taught if date >= earliest.date()):
        for spot in (each for each in vacancies.times_on(own, date) if each.start >= earliest):
            times += [(date, spot.begins, room, clashes(spot)) for room in free_rooms(spot)[:1]]
    return {
        "rooms": [room for room in free_rooms(own.now) if room not in ("", own.now.room)],
        "substitutes": [each for each in substitutes if each["id"] not in unknown],
        "times": times,
        "isHeld": has_begun and diary.succession.has_a_past,
    }


def change(workspace: Workspace, changes: list[Change]) -> None:
    workspace.reading(afresh=True)
    diary = Diary(workspace)
    changed = {diary.index_of(each.lesson): diary.changed_by(each) for each in changes}
    notes = {diary.index_of(each.lesson): each.note for each in changes}
    diary.refuse_clashes(changed)
    # A correction of the past is told of when it is confirmed.
    told = (
        single_change(diary.term.lessons[index], lesson)
        for index, lesson in changed.items()
        if not diary.rewrites_the_past(index, lesson)
    )
    notice = diary.succession.wording.notice((), list(filter(None, told)))
    label = Message("changing {lessons}", lessons=counted(len(changed), "lesson"))
    cells = {"exceptions": diary.cells_for(changed, notes)}
    lessons = tuple(map(unsent.as_told, changed.values()))
    to_send = Unsent(notice.title, notice.paragraphs, last_published(workspace), lessons)
    carry_out(workspace, Command(label, cells=cells, notice=to_send))


def _called(problem: Problem, lesson: DatedLesson) -> Named | str:
    return Named("meeting", lesson.meeting) if lesson.meeting in problem.meeting else lesson.course


def propose(workspace: Workspace) -> dict[str, Any]:
    diary = Diary(workspace)
    mended = reschedule(diary.term, diary.earliest, Budget.of(PROPOSING_SECONDS))
    proposals, after = [], diary.term.with_lessons(mended.changed)
    clashes = _student_clashes(diary, after)
    broken = defaultdict(list)
    for index, message in against_the_rules(after, mended.changed):
        broken[index].append(message)
    for index, lesson in sorted(mended.changed.items(), key=lambda pair: pair[1].planned[:2]):
        spot = lesson.now._asdict()
        del spot["ends"]
        named = {"uid": lesson.uid, "planned": lesson.planned.date}
        proposals.append(
            {
                "course": _called(diary.problem, lesson),
                "was": diary.term.lessons[index].now._asdict(),
                "now": None if lesson.cancelled else lesson.now._asdict(),
                "clashes": 0 if lesson.cancelled else clashes(lesson, lesson.now),
                "broken": broken[index],
                "change": {"lesson": named, "cancelled": lesson.cancelled} | spot,
            }
        )
    return {"proposals": proposals, "proven": mended.proven, "leftBroken": mended.left_broken}


ROUTES: Routes = {
    "term": show,
    "term/options": options,
    "term/change": change,
    "term/propose": propose,
}
