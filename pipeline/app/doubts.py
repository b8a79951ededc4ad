"""What the next publication would not do as the tables say, in the words of the app's screens."""

from pipeline.record.clock import next_minute
from pipeline.record.notices import date_in_words
from pipeline.report.doubts import about_the_students
from pipeline.report.succession import Succession
from stages.dated.clashes import Clash, against_the_tables
from stages.messages import Message


def without_effect(succession: Succession) -> list[Message]:
    return [cause for _, cause in succession.term.unused]


def double_booked(succession: Succession) -> list[Message]:
    return [doubt.message for doubt in about_the_students(succession)]


def outdated_lessons(succession: Succession) -> list[Message]:
    return list(against_the_tables(succession.term, next_minute(succession.problem.term)))


def in_the_past(succession: Succession) -> dict[str, object] | None:
    """What waits for a correction of the past, and the date from which that would be."""
    term, found = succession.term, []
    for index in term.too_late:
        lesson, row = term.lessons[index], term.rows.get(index)
        dates = [lesson.planned.date, lesson.now.date]
        if row and row.new_date:
            dates.append(row.new_date)
        on = date_in_words(lesson.now.date)
        found.append((min(dates), Message("{course} on {date}", course=lesson.course, date=on)))
    for day in succession.holidays_in_the_past():
        found.append((day, Message("The holiday on {date}", date=date_in_words(day))))
    found.sort(key=lambda each: each[0])
    return {"since": found[0][0], "texts": [text for _, text in found]} if found else None


def overruled(succession: Succession) -> list[Message]:
    return [
        Message(
            "{title} differs from the timetable in use from {date} on,"
            " as was published before: {lines}",
            title=succession.wording.title(row),
            date=date_in_words(change.since.date()),
            lines=tuple(succession.wording.lines(row)),
        )
        for change, row in succession.overruled()
    ]


def clashes_ahead(succession: Succession) -> list[Clash]:
    """Those that something can still be done about."""
    now, lessons = next_minute(succession.problem.term), succession.term.lessons

    def is_ahead(clash: Clash) -> bool:
        if not clash.lessons:
            return (clash.until or clash.date) >= now.date()
        return any(lessons[index].now.start >= now for index in clash.lessons)

    return list(filter(is_ahead, succession.clashes))
