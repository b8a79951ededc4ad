"""A timetable as the successor of what was published."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pipeline.read.project import Project
from pipeline.record.clock import ALWAYS, When, next_minute, today
from pipeline.record.differences import Differences, Single, single_change, weekly_row
from pipeline.record.following import Following, weekly_steps
from pipeline.record.ledger import TICK, Entry, Ledger
from pipeline.record.lessons import ChangeRow, lessons_as_told, lessons_of
from pipeline.record.mending import still_lacking, with_mendings, without_mendings
from pipeline.record.notices import Notice, Wording
from pipeline.record.record import Record, outline
from pipeline.record.renaming import made_by_hand
from pipeline.record.timeline import Change, Timeline
from pipeline.report.predecessor import Predecessor, identity
from stages.dated.clashes import Clash, clashes_in
from stages.dated.lessons import FormerPlace
from stages.dated.subgroups import of_another_cut
from stages.messages import Doubt, HowTo, Message, Named, Place, listed
from stages.timetable import Timetable, as_chosen
from stages.told import Lesson, Mending


class Orders(NamedTuple):
    """What the app adds to a publication."""

    twin: Path | None = None  # a folder that gets the same one
    withdrawn: frozenset[tuple[str, float]] = frozenset()  # changes, by their block and their time
    corrects: date | None = None  # the past is rewritten from then, whenever the changes begin
    formerly: frozenset[FormerPlace] = frozenset()  # where blocks have stood, unpublished


def _with_changes_of(record: Record, other: Record, now: datetime) -> Record:
    timelines = {(each.given.meeting, each.given.name): each for each in record.timelines}
    for theirs in other.timelines:
        if all(change.since <= now for change in theirs.changes):
            continue
        name = theirs.given.meeting, theirs.given.name
        unknown = Timeline.of(theirs.first._replace(name=name[1], key="", is_taught=False))
        timelines[name] = timelines.get(name, unknown).with_changes_of(theirs, now)
    return replace(record, timelines=tuple(timelines.values()))


def _about_assuming(
    lessons: Sequence[Lesson], since: date | None, ledger: Ledger | None
) -> Iterator[Doubt]:
    if since and lessons:
        message = Message(
            "no record of published calendars was found, so the dates before {since} are"
            " worked out from the earlier timetable and today's tables{way_out}",
            since=since,
            way_out=HowTo(Message(". To settle it, give the timetable where it was published")),
        )
        yield Doubt("record", (), message)
    elif since and ledger:
        message = Message(
            "{folder} holds no record of earlier calendars, so these begin on {since}",
            folder=Place(str(ledger.folder)),
            since=since,
        )
        yield Doubt("record", (), message)
    if unknown := tuple(dict.fromkeys(each.meeting for each in lessons if not each.type)):
        message = Message(
            "there is no record of who had {meetings}, so changes.csv cannot say whom to tell",
            meetings=listed(Named("meeting", id) for id in unknown),
        )
        yield Doubt("record", unknown, message)


class Succession:
    """It gives the new `record`, the `term`'s lessons, and the `changes` to tell of."""

    def __init__(
        self, project: Project, timetable: Timetable, out: Path | None, orders: Orders | None = None
    ) -> None:
        self.project, self.timetable, self.orders = project, timetable, orders or Orders()
        self.problem = problem = as_chosen(project.problem, timetable)
        self.lessons = lessons_of(problem, timetable)
        self.former = lessons_as_told(problem, timetable.former) if timetable.former else []
        self.ledger = Ledger(out) if out else None
        found = Predecessor(project, timetable, self.ledger, self.orders.twin)
        self.base, self.others = found.base, found.others
        self.unknown_past = found.doubts  # and those about what is assumed in its place
        self.has_a_past = bool(self.base and self.base.record.events)
        self.made, self.when = self._time(), self._when()

        self.before = self._renamed(self.base.record) if self.base else Record()
        mendings = self._mendings()
        if not self.has_a_past:
            self.before = self._assumed(mendings)
        start = self._start(mendings)
        timelines, self.names = weekly_steps(problem, start, self.lessons, self.when, self.made)
        self._note_former_groups(start)
        self.following = Following(self.problem, start, timelines, self.when, self.orders.formerly)
        self.record, self.term = self.following.record, self.following.term

    def _time(self) -> float:
        """Later than all that it goes on from."""
        earlier = (each.renamed + TICK for each in (self.base, *self.others) if each)
        return max([self.ledger.next_time if self.ledger else time.time(), *earlier])

    def _when(self) -> When:
        """A correction that was asked for with no reports is made when they are written."""
        prepared = (each.entry.corrects for each in self.others if each.entry.kind == "prepared")
        asked = self.timetable.since or next(prepared, None)
        return When.of(self.problem.term, asked, self.has_a_past, self.orders.corrects)

    def _start(self, mendings: tuple[Mending, ...]) -> Record:
        """What was published, with the other folders' changes and without the withdrawn ones."""
        record, ours = self.before, identity(self.project)
        now = next_minute(self.problem.term)
        for other in self.others if self.has_a_past else ():
            record = _with_changes_of(record, self._renamed(other.record), now)
        kept = tuple(self.without(timeline, self.orders.withdrawn) for timeline in record.timelines)
        origin = record.origin or ours
        return replace(record, timelines=kept, project=ours, origin=origin, mended=mendings)

    def _note_former_groups(self, record: Record) -> None:
        """A booking of a group must also reach the lessons that it has under another cut."""
        groups = (id for event in record.events for id in event.look.groups)
        if former := of_another_cut(self.problem, groups):
            self.problem = replace(self.problem, former_groups=former)

    def _renamed(self, record: Record) -> Record:
        for renaming in made_by_hand(self.problem, record, self.lessons):
            if renaming.new_ids:
                record = renaming.record(record)
        return record

    def _mendings(self) -> tuple[Mending, ...]:
        """From here on the problem has the rows that `reschedule` published, copied or not."""
        if self.timetable.rescheduled is not None:
            return self.timetable.rescheduled
        table, records = self.problem.exceptions, [self.before]
        # The earlier of two twins may lack a row that the table has had and lost since.
        records += (
            each.record
            for each in self.others
            if not self.orders.twin or each.entry.kind == "prepared"
        )
        mendings = still_lacking(table, (each for record in records for each in record.mended))
        if mendings:
            self.problem = replace(self.problem, exceptions=with_mendings(table, mendings))
        return mendings

    def _assumed(self, mendings: Sequence[Mending]) -> Record:
        """Where no dates were published, the weekly timetable that people knew is taken to have
        held all term, with the table's exceptions.
        """
        lessons = self.before.lessons if self.base else self.former
        self.unknown_past += _about_assuming(lessons, self.timetable.since, self.ledger)
        table = without_mendings(self.problem.exceptions, mendings)
        problem = replace(self.problem, exceptions=table)
        held = tuple(map(Timeline.of, lessons))
        start = Record(identity(self.project), held, new_ids=self.before.new_ids)
        timelines, _ = weekly_steps(problem, start, lessons, When(), 0.0)
        return Following(problem, start, timelines, When(), self.orders.formerly).record

    def without(self, timeline: Timeline, withdrawn: frozenset[tuple[str, float]]) -> Timeline:
        for change in timeline.in_force:
            if (timeline.key, change.made) in withdrawn:
                timeline = timeline.without(change, self.when, self.made)
        return timeline

    @cached_property
    def clashes(self) -> list[Clash]:
        return clashes_in(self.term)

    @cached_property
    def differences(self) -> Differences:
        return Differences(self.problem, self.before, self.following)

    @cached_property
    def wording(self) -> Wording:
        return Wording(self.problem, self.record)

    @property
    def since(self) -> date | None:
        """The first date of the weekly changes, unless they hold for the whole term."""
        return self.when.asked or (self.when.since.date() if self.when.since > ALWAYS else None)

    @cached_property
    def changes(self) -> list[ChangeRow] | None:
        """The rows of changes.csv. None where there is nothing to compare with."""
        if not self.base and self.timetable.former is None:
            return None
        rows, former = self.differences.rows, outline(self.former)
        # A second try from the same file has made the same changes, and they are still to be told.
        is_again = self.base and self.base.entry.made_from == former != outline(self.lessons)
        return self.base.entry.changes if self.base and is_again and not rows else rows

    @cached_property
    def notice(self) -> Notice:
        if self.changes is None:
            return Notice()
        found = self.differences
        return self.wording.notice(
            found.weekly, found.single, found.holidays, bool(self.when.corrects)
        )

    @property
    def sequence(self) -> int:
        """Each publication's calendar events outrank those of the one before."""
        before = self.base.entry.sequence if self.base else 0
        return max(before + 1, int(self.made) - 1_700_000_000)

    def entry(self, is_shown: bool) -> Entry:
        return Entry(
            kind="published" if is_shown else "prepared",
            made=self.made,
            span=self.record.span,
            outline=outline(self.lessons),
            made_from=outline(self.former) if self.former else "",
            sequence=self.sequence,
            corrects=self.when.corrects,
            notice=self.notice.text,
            subjects=self.notice.subjects,
            changes=self.changes or [],
        )

    def dates_ahead(self) -> list[date]:
        """Those on which changes are still to take effect."""
        changes = (change for timeline in self.record.timelines for change in timeline.in_force)
        dates = {change.since.date() for change in changes}
        return sorted(day for day in dates if day > today(self.problem.term))

    def rewritten(self) -> list[Single]:
        """The lessons that have begun, or are said to have, and that a correction changes."""
        now, term = next_minute(self.problem.term), self.term
        gone = [(old, None) for _, old in self.following.gone]
        found = []
        for old, new in [*zip(term.published, term.lessons, strict=True), *gone]:
            if not any(each and each.now.start < now for each in (old, new)):
                continue
            if change := single_change(old, new):
                found.append(change)
            elif old and new and old.groups != new.groups:
                found.append(Single("groups", old, new))
        return sorted(found, key=lambda change: change.lesson.now.start)

    def overruled(self) -> Iterator[tuple[Change, ChangeRow]]:
        """Each change that was published earlier, and how its block departs from this timetable."""
        for timeline in self.record.timelines:
            for change in timeline.overruling():
                if row := weekly_row(timeline.given, timeline.final):
                    yield change, row

    def holidays_in_the_past(self) -> list[date]:
        term = self.problem.term
        return sorted(term.holidays & self.record.taught.keys()) if term else []
