"""What the next publication would not do as the tables say, in the words of the app's screens."""

from pipeline.read.parted import rules_switched_off
from pipeline.read.project import Project
from pipeline.record.clock import next_minute
from pipeline.record.notices import date_in_words
from pipeline.report.succession import Succession
from stages.dated.clashes import Clash
from stages.timetable import Timetable


def without_effect(succession: Succession) -> list[str]:
    return [cause for _, cause in succession.term.unused]


def idle_rules(project: Project, timetable: Timetable) -> list[str]:
    return [each.text for each in rules_switched_off(project.problem, project.naming, timetable)]


def in_the_past(succession: Succession) -> dict[str, object] | None:
    """What waits for a correction of the past, and the date from which that would be."""
    term, found = succession.term, []
    for index in term.too_late:
        lesson, row = term.lessons[index], term.rows.get(index)
        dates = [lesson.planned.date, lesson.now.date]
        if row and row.new_date:
            dates.append(row.new_date)
        found.append((min(dates), f"{lesson.course} on {date_in_words(lesson.now.date)}"))
    for day in succession.holidays_in_the_past():
        found.append((day, f"The holiday on {date_in_words(day)}"))
    return {"since": min(found)[0], "texts": [text for _, text in sorted(found)]} if found else None


def overruled(succession: Succession) -> list[str]:
    found, wording = [], succession.wording
    for change, row in succession.overruled():
        found.append(
            f"{wording.title(row)} leaves the timetable in use on"
            f" {date_in_words(change.since.date())}, as was published before:"
            f" {'. '.join(wording.lines(row))}"
        )
    return found


def clashes_ahead(succession: Succession) -> list[Clash]:
    """Those that something can still be done about."""
    now, lessons = next_minute(succession.problem.term), succession.term.lessons

    def is_ahead(clash: Clash) -> bool:
        if not clash.lessons:
            return (clash.until or clash.date) >= now.date()
        return any(lessons[index].now.start >= now for index in clash.lessons)

    return list(filter(is_ahead, succession.clashes))
