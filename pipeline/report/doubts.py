"""Where a publication is not what the tables and the timetable say, in the commands' words."""

from collections.abc import Iterator

from pipeline.report.succession import Succession
from stages.dated.dates import in_words
from stages.dated.lessons import TermLessons
from stages.messages import Doubt, counted, listed


def _about_exceptions(term: TermLessons) -> Iterator[Doubt]:
    for row, cause in term.unused:
        text = f"{row.place or 'an exception'}: has no effect, since {cause}"
        yield Doubt("exception", (row.meeting,), text)
    for index in term.too_late:
        lesson, own = term.lessons[index], term.rows.get(index)
        what = f"{own.place or 'an exception'}:" if own else "taking back an exception"
        text = (
            f"{what} has no effect, since it would change the past. {lesson.meeting} stays on"
            f" {in_words(lesson.now.date)} as it was published; a --from that lies before the"
            " lesson corrects the past"
        )
        yield Doubt("exception", (lesson.meeting,), text)


def about_the_tables(succession: Succession) -> Iterator[Doubt]:
    """What they say of single dates, and is not published as they say it."""
    if "exception" not in succession.project.naming.accept:
        yield from _about_exceptions(succession.term)
    if dates := succession.holidays_in_the_past():
        text = f"term.holidays: the lessons of {listed(map(str, dates))} have been held"
        yield Doubt("record", (), f"{text}, so they stay. --from {dates[0]} corrects the past")
    if succession.record.mended and succession.solution.rescheduled is None:
        text = (
            f"the table exceptions lacks {counted(len(succession.record.mended), 'row')} that"
            " 'urnik reschedule' has published, so those lessons stay as they were published."
            " To settle it, make the exceptions.csv that it wrote your table"
        )
        yield Doubt("record", (), text)


def _about_the_timetable(succession: Succession) -> Iterator[Doubt]:
    for change, row in succession.overruled():
        since = max(change.since, succession.when.past_until).date()
        text = (
            f"from {change.since.date()}, {row['meeting']} is not as this timetable has it,"
            f" but as was published earlier ({'; '.join(succession.wording.lines(row))})."
            f" To withdraw that change, publish again with --from {since}"
        )
        yield Doubt("record", (row["meeting"],), text)


def doubts_of(succession: Succession) -> list[Doubt]:
    return [
        *succession.unknown_past,
        *about_the_tables(succession),
        *_about_the_timetable(succession),
    ]
