"""What the next publication would not do as the tables say, in the words of the app's screens."""

from pipeline.record.clock import next_minute
from pipeline.record.notices import date_in_words
from pipeline.report.publish import Publication
from pipeline.report.student_doubts import CROWDED, DOUBLE_BOOKED, OVERFULL, OVERLAPPING
from pipeline.report.succession import Succession
from stages.dated.clashes import Clash, against_the_tables
from stages.dated.exemptions import against_the_rules, short_of_seats
from stages.messages import Message


def without_effect(succession: Succession) -> list[Message]:
    return [cause for _, cause in succession.term.unused]


def _worded(publication: Publication, *keys: str) -> list[Message]:
    return [each.message for each in publication.doubts if each.message.key in keys]


def overfull(publication: Publication) -> list[Message]:
    return _worded(publication, OVERFULL)


def on_single_dates(publication: Publication) -> dict[str, list[Message]]:
    """What is no clash, and yet may not be meant. Term and Publish both show it."""
    term = publication.succession.term
    now = next_minute(term.problem.term)
    ahead = (index for index in term.rows if term.lessons[index].now.start >= now)
    broken = (message for _, message in against_the_rules(term, ahead))
    return {
        "doubleBooked": _worded(publication, DOUBLE_BOOKED, OVERLAPPING),
        "overfull": overfull(publication),
        "shortOfSeats": [*short_of_seats(term.problem, now.date()), *_worded(publication, CROWDED)],
        "outdatedLessons": list(against_the_tables(term, now)),
        "againstTheRules": list(dict.fromkeys(broken)),
    }


def in_the_past(succession: Succession) -> dict[str, object] | None:
    """What waits for a correction of the past, and the date from which that would be."""
    term, found = succession.term, []
    for index in term.too_late:
        lesson, row = term.lessons[index], term.rows.get(index)
        dates = [lesson.planned.date, lesson.now.date]
        if row and row.new_date:
            dates.append(row.new_date)
        wanted = row.new_date if row and row.new_date else lesson.planned.date
        on = date_in_words(lesson.now.date if term.is_past(lesson) else wanted)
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
