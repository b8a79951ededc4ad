"""The usual week is the latest timetable. This says on which dates it does not hold."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from pipeline.record.clock import today
from pipeline.record.differences import weekly_row
from pipeline.record.lessons import lessons_of
from pipeline.record.timeline import Timeline, differing
from pipeline.report.succession import Succession
from stages.timetable import Block, Timetable


class LaterChange(NamedTuple):
    since: date
    course: str
    meeting: str
    how: str


class UsualWeek(NamedTuple):
    since: Mapping[Block, date]  # the first date of each block that has changed
    until: Mapping[Block, date]  # the last date of each that is overruled
    whole_from: date | None  # also for someone who loses a block
    later: list[LaterChange]

    @classmethod
    def of(cls, succession: Succession, timetable: Timetable) -> "UsualWeek":
        since, until, arrivals = {}, {}, []
        for timeline in (each for each in succession.record.timelines if each.changes):
            own = list(_arrivals(timeline))
            arrivals += own
            if own and timeline.given.is_taught:
                since[timeline.given.place] = own[-1]
            if (changes := timeline.overruling()) and timeline.given.is_taught:
                first = min(change.since.date() for change in changes)
                until[timeline.given.place] = first - timedelta(1)
        lessons = lessons_of(succession.project.problem, timetable) if since or until else []
        places = {block: lesson.place for block, lesson in zip(timetable, lessons, strict=False)}
        return cls(
            {block: since[place] for block, place in places.items() if place in since},
            {block: until[place] for block, place in places.items() if place in until},
            max(arrivals, default=None),
            sorted(_later_changes(succession)),
        )

    @classmethod
    def ahead(cls, succession: Succession, timetable: Timetable) -> "UsualWeek":
        """A file cannot look at the clock, so it gets only the first dates that are to come."""
        week, day = cls.of(succession, timetable), today(succession.problem.term)
        return week._replace(
            since={block: since for block, since in week.since.items() if since > day},
            whole_from=week.whole_from if week.whole_from and week.whole_from > day else None,
        )


def _arrivals(timeline: Timeline) -> Iterator[date]:
    """The dates on which the block becomes, in some way, as the latest timetable has it."""
    for (_, old), (since, new) in pairwise(timeline.steps()):
        if set(differing(old, new)) - set(differing(new, timeline.given)):
            yield since.date()


def _later_changes(succession: Succession) -> Iterator[LaterChange]:
    """Those that are still to come, and those that overrule the usual week."""
    day = today(succession.problem.term)
    for timeline in (each for each in succession.record.timelines if each.changes):
        overruling = {change.since for change in timeline.overruling()}
        for (_, old), (since, new) in pairwise(timeline.steps()):
            if (since.date() > day or since in overruling) and (row := weekly_row(old, new)):
                how = ". ".join(map(str, succession.wording.lines(row)))
                yield LaterChange(since.date(), row["course"], row["meeting"], how)
