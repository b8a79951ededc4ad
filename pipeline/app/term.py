"""The Term screen: single lessons, bookings and absences, each with a notice to send."""

import datetime as dt
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from pipeline.app.notices import date_in_words, notice
from pipeline.app.publishing import publication_of, usual_since
from pipeline.app.tables import ids_of
from pipeline.app.workspace import Workspace
from pipeline.edit.session import Refusal
from pipeline.errors import Unreadable
from pipeline.read.dated import MOST_DAYS
from pipeline.read.times import time_range
from pipeline.record.dated import dated_changes
from pipeline.record.events import names_of
from pipeline.report.page import page_data
from pipeline.report.term import term_data
from pipeline.report.weeks import weeks_of
from pipeline.write.files import exception_cells
from stages.dated.clashes import clashes_in
from stages.dated.dates import taught_as
from stages.dated.lessons import (
    DAY_MINUTES,
    DatedLesson,
    Spot,
    TermLessons,
    altered,
    row_for,
    slot_at,
)
from stages.dated.rescheduling import reschedule
from stages.dated.vacancies import Vacancies
from stages.problem import Alteration, Problem
from stages.support.budget import Budget
from stages.support.words import counted, listed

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
        self.workspace, self.session = workspace, workspace.session()
        self.problem = self.session.problem
        if not self.problem.term:
            raise Refusal("First give the term's dates under Data.")
        self.taught = taught_as(self.problem.term, self.problem.calendar.weeks)
        self.succession = publication_of(workspace, usual_since(workspace)).succession
        self.term = self.succession.term
        self.indices = {
            (each.uid, each.planned.date): at for at, each in enumerate(self.term.lessons)
        }

    @property
    def since(self) -> dt.date:
        """Nothing is proposed for a date that has passed."""
        return max(dt.date.today(), self.succession.since or dt.date.min)

    def index_of(self, lesson: Lesson) -> int:
        if (index := self.indices.get((lesson.uid, lesson.planned))) is None:
            raise Refusal("That lesson is no longer in the timetable.")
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
            raise Refusal("The tables no longer have that date, time, room or lecturer.")
        new = change.date, change.begins, change.room, change.lecturers
        row = Alteration(lesson.meeting, planned.date, None, change.cancelled, *new)
        return altered(problem.calendar, lesson, row)

    def refuse_clashes(self, changed: dict[int, DatedLesson]) -> None:
        """What the page offered as free may have been taken since."""
        problem = replace(self.problem, exceptions=self.term.rows_with(changed))
        after = TermLessons(problem, [lesson.as_planned for lesson in self.term.lessons])
        for clash in clashes_in(after):
            if changed.keys() & set(clash.lessons):
                raise Refusal(f"That is not free: {self.session.in_names(clash.text)}.")

    def cells_for(
        self, changed: dict[int, DatedLesson], notes: dict[int, str | None]
    ) -> dict[tuple[int, str], str]:
        """A lesson that is as planned again, and has no note, loses its row."""
        sheet = self.workspace.reading().sheets["exceptions"]
        cells: dict[tuple[int, str], str] = {}
        next_row = sheet.next_row
        for index, lesson in changed.items():
            earlier = self.term.rows.get(index)
            row = exception_cells(row_for(lesson, earlier))
            if (note := notes.get(index)) is not None:
                row["note"] = note
            if not lesson.state and not row["note"]:
                row = dict.fromkeys(row, "")
            number = int(earlier.place.rpartition(" ")[2]) if earlier else next_row
            next_row += not earlier
            cells |= {(number, column): text for column, text in row.items()}
        return cells


def _named(lesson: DatedLesson) -> dict[str, Any]:
    return {"uid": lesson.uid, "planned": lesson.planned.date}


def show(workspace: Workspace) -> dict[str, Any]:
    session = workspace.session()
    problem, timetable = session.problem, session.view.timetable
    if not problem.term or not timetable:
        return {"lacks": "timetable" if problem.term else "term"}
    diary, weeks = Diary(workspace), weeks_of(problem, timetable, students=False)
    page = page_data(problem, timetable, weeks, None, "")
    page["term"] = term_data(diary.term, diary.succession.record, weeks, students=False)
    page["term"]["calendars"] = {}  # they exist only in a publication
    clashes = [clash for clash in diary.succession.clashes if clash.date >= diary.since]
    return {
        "page": page,
        "clashCount": len(clashes),
        "clashes": [session.in_names(clash.text) for clash in clashes[:MOST_CLASHES]],
        "doubts": [cause for _, cause in diary.term.unused],
        "people": {
            role: ids_of(workspace.reading(), f"{role}s") for role in ("lecturer", "group", "room")
        },
    }


def _free_rooms(vacancies: Vacancies, lesson: DatedLesson, spot: Spot) -> list[str]:
    """Its own comes first."""
    rooms = sorted(vacancies.fitting_rooms(lesson), key=lambda room: room != lesson.now.room)
    return [room for room in rooms if vacancies.has_room(room, spot)]


def _substitutes(
    problem: Problem, vacancies: Vacancies, lesson: DatedLesson
) -> list[dict[str, Any]]:
    """Those who teach the course come first, and then those who are in that day anyway."""
    spot, found = lesson.now, []
    for lecturer in problem.lecturers:
        who = [("lecturer", lecturer.id)]
        if lecturer.id not in spot.lecturers and vacancies.is_free(who, spot):
            courses = (each.course or each.id for each in problem.meetings_of.get(who[0], ()))
            facts = {
                "knows": lesson.course in courses,
                "isIn": bool(vacancies.busy_minutes(spot.date, who)),
            }
            found.append({"id": lecturer.id, "name": lecturer.name or lecturer.id} | facts)
    return sorted(found, key=lambda each: (not each["knows"], not each["isIn"], each["name"]))


def options(workspace: Workspace, lesson: Lesson) -> dict[str, Any]:
    """The rooms and lecturers that are free for it, and the times at which it could be held."""
    diary = Diary(workspace)
    index = diary.index_of(lesson)
    own, vacancies = diary.term.lessons[index], Vacancies(diary.term, {index})
    times = []
    for date in (date for date in vacancies.taught if date >= min(diary.since, own.now.date)):
        for spot in vacancies.times_on(own, date):
            rooms = _free_rooms(vacancies, own, spot)[:1]
            clashes = vacancies.student_clashes(own.meeting, spot)
            times += [(date, spot.begins, room, clashes) for room in rooms]
    return {
        "rooms": [
            room for room in _free_rooms(vacancies, own, own.now) if room not in ("", own.now.room)
        ],
        "substitutes": _substitutes(diary.problem, vacancies, own),
        "times": times,
    }


def change(workspace: Workspace, changes: list[Change]) -> dict[str, Any]:
    workspace.reading(afresh=True)
    diary = Diary(workspace)
    changed = {diary.index_of(each.lesson): diary.changed_by(each) for each in changes}
    notes = {diary.index_of(each.lesson): each.note for each in changes}
    diary.refuse_clashes(changed)
    before = [diary.term.lessons[index] for index in changed]
    rows = list(dated_changes(diary.problem, before, changed.values()))
    label = f"changing {counted(len(changed), 'lesson')}"
    workspace.edits.apply(label, {"exceptions": diary.cells_for(changed, notes)})
    return {"notice": notice(diary.problem, rows, None)}


def propose(workspace: Workspace) -> dict[str, Any]:
    diary = Diary(workspace)
    mended = reschedule(diary.term, diary.since, Budget.of(PROPOSING_SECONDS))
    proposals = []
    for index, lesson in sorted(mended.changed.items(), key=lambda pair: pair[1].planned[:2]):
        spot = lesson.now._asdict()
        del spot["ends"]
        proposals.append(
            {
                "course": lesson.course,
                "was": diary.term.lessons[index].now._asdict(),
                "now": None if lesson.cancelled else lesson.now._asdict(),
                "change": {"lesson": _named(lesson), "cancelled": lesson.cancelled} | spot,
            }
        )
    return {"proposals": proposals, "proven": mended.proven}


def _hours(time: str) -> tuple[int, int]:
    try:
        return time_range(time) if time else (0, DAY_MINUTES)
    except Unreadable as error:
        raise Refusal(f"{error}.") from None


def free_rooms(workspace: Workspace, date: dt.date, time: str) -> dict[str, Any]:
    diary = Diary(workspace)
    vacancies, spot = Vacancies(diary.term), Spot(date, *_hours(time), "", ())
    rooms = [room for room in diary.problem.rooms if vacancies.has_room(room.id, spot)]
    return {"rooms": [(room.id, room.capacity) for room in rooms]}


def book(
    workspace: Workspace,
    name: Annotated[str, Field(min_length=1)],
    role: Literal["room", "lecturer", "group"],
    id: str,
    first: dt.date,
    last: dt.date,
    time: str = "",
) -> dict[str, Any]:
    """An event in a room, a room's closure, or somebody's absence."""
    reading = workspace.reading(afresh=True)
    _hours(time)
    if not 0 <= (last - first).days < MOST_DAYS:
        raise Refusal("The last day must not be before the first, nor years after it.")
    if id not in dict(ids_of(reading, f"{role}s")):
        raise Refusal(f"There is no {role} {id}.")
    dates = str(first) if first == last else f"{first} to {last}"
    row, number = (
        {"name": name, "dates": dates, "time": time, f"{role}s": id},
        reading.sheets["bookings"].next_row,
    )
    cells = {(number, column): text for column, text in row.items()}
    workspace.edits.apply(f"booking {role} {id}", {"bookings": cells})
    when = listed(map(date_in_words, dict.fromkeys([first, last])), last="to")
    who = (
        names_of(reading.project.problem, [id])[0]
        if role == "lecturer"
        else f"{role.capitalize()} {id}"
    )
    what = f"is booked for {name}" if role == "room" else "is away"
    return {"notice": f"{who} {what}: {when}, {time or 'all day'}."}
