"""Where a publication is not what the tables and the timetable say."""

from collections.abc import Iterator
from functools import reduce

from pipeline.report.attendance import Attendance
from pipeline.report.links import Links
from pipeline.report.student_doubts import DOUBLE_BOOKED, student_doubts
from pipeline.report.succession import Succession
from stages.dated.dates import in_words
from stages.dated.lessons import TermLessons
from stages.messages import Doubt, HowTo, Message, Named, Place, counted, listed
from stages.problem import Alteration

_OF_A_ROW = "has no effect, since {cause}"
_OF_AN_EXCEPTION = "an exception: has no effect, since {cause}"
_OF_TAKING_BACK = "taking back an exception has no effect, since {cause}"


def is_about_the_record(doubt: Doubt) -> bool:
    """Whether it depends on which folder the timetable is published into."""
    of_lessons = (_OF_A_ROW, _OF_AN_EXCEPTION, _OF_TAKING_BACK, DOUBLE_BOOKED)
    return doubt.rule in ("record", "students") or doubt.message.key in of_lessons


def _without_effect(row: Alteration | None, cause: Message) -> Message:
    if not row:
        return Message(_OF_TAKING_BACK, cause=cause)
    return Message(_OF_A_ROW if row.place else _OF_AN_EXCEPTION, cause=cause).at(row.place)


def _about_exceptions(term: TermLessons) -> Iterator[Doubt]:
    for row, cause in term.unused:
        yield Doubt("exception", (row.meeting,), _without_effect(row, cause))
    for index in term.too_late:
        lesson = term.lessons[index]
        cause = Message(
            "it would change the past. {meeting} stays on {date} as it was published{way_out}",
            meeting=Named("meeting", lesson.meeting),
            date=in_words(lesson.now.date),
            way_out=HowTo(Message("; a --from that lies before the lesson corrects the past")),
        )
        yield Doubt("exception", (lesson.meeting,), _without_effect(term.rows.get(index), cause))


def about_the_tables(succession: Succession) -> Iterator[Doubt]:
    """What they say of single dates, and is not published as they say it."""
    if "exception" not in succession.project.naming.accept:
        yield from _about_exceptions(succession.term)
    if dates := succession.holidays_in_the_past():
        message = Message(
            "the lessons of {dates} have been held, so they stay{way_out}",
            dates=listed(dates),
            way_out=HowTo(Message(". --from {date} corrects the past", date=dates[0])),
        )
        yield Doubt("record", (), message.at(Place(key="term.holidays")))
    if succession.record.mended and succession.timetable.rescheduled is None:
        message = Message(
            "the table exceptions lacks {rows} that 'urnik reschedule' has published,"
            " so those lessons stay as they were published."
            " To settle it, make the exceptions.csv that it wrote your table",
            rows=counted(len(succession.record.mended), "row"),
        )
        yield Doubt("record", (), message)


def _one_after_the_other(first: Message, second: Message) -> Message:
    return Message("{first}; {second}", first=first, second=second)


def _about_the_timetable(succession: Succession) -> Iterator[Doubt]:
    for change, row in succession.overruled():
        since = max(change.since, succession.when.past_until).date()
        again = Message(". To withdraw that change, publish again with --from {date}", date=since)
        message = Message(
            "from {date}, {meeting} is not as this timetable has it,"
            " but as was published earlier ({how}){way_out}",
            date=change.since.date(),
            meeting=Named("meeting", row["meeting"]),
            how=reduce(_one_after_the_other, succession.wording.lines(row)),
            way_out=HowTo(again),
        )
        yield Doubt("record", (row["meeting"],), message)


def _about_the_students(succession: Succession, attendance: Attendance | None) -> list[Doubt]:
    """The input is sound, and the office may mean it so. Hence `--strict` passes these by."""
    if not succession.problem.students or not succession.problem.term:
        return []
    found = student_doubts(attendance or Attendance(succession, Links(succession, None)))
    return [doubt for doubt in found if doubt.rule not in succession.project.naming.accept]


def doubts_of(succession: Succession, attendance: Attendance | None = None) -> list[Doubt]:
    """Only a folder knows the `attendance`. Without it, students are where the tables say."""
    return [
        *succession.unknown_past,
        *about_the_tables(succession),
        *_about_the_timetable(succession),
        *_about_the_students(succession, attendance),
    ]
