"""One block through the term: each change of it, with its own first date."""

from collections.abc import Iterable
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from pipeline.record.clock import ALWAYS, When
from stages.told import Lesson

# What changes by itself. A new lecturer from next week leaves alone a move that is still ahead.
FACETS = {
    "place": ("day", "begins", "ends", "room", "slots"),
    "lecturers": ("lecturers",),
    "groups": ("groups",),
    "weeks": ("weeks", "cycle"),
    "course": ("course",),
    "type": ("type",),
    "taught": ("is_taught",),
}
Steps = list[tuple[datetime, Lesson]]  # what a block is from each moment on


def facet_of(lesson: Lesson, facet: str) -> object:
    if facet in ("lecturers", "groups"):
        return frozenset(getattr(lesson, facet))
    return tuple(getattr(lesson, name) for name in FACETS[facet])


def differing(one: Lesson, other: Lesson) -> tuple[str, ...]:
    if one == other:
        return ()
    return tuple(facet for facet in FACETS if facet_of(one, facet) != facet_of(other, facet))


def with_facets(lesson: Lesson, other: Lesson, facets: Iterable[str]) -> Lesson:
    return lesson._replace(**{name: getattr(other, name) for f in facets for name in FACETS[f]})


def at(steps: Steps, moment: datetime) -> Lesson:
    return next(lesson for since, lesson in reversed(steps) if since <= moment)


class Change(NamedTuple):
    since: datetime
    lesson: Lesson
    facets: tuple[str, ...]  # those of the lesson that it sets
    made: float = 0.0  # when it was published, which tells it from the block's other changes
    is_withdrawn: bool = False  # it is still known, so that no older folder brings it back


class Timeline(NamedTuple):
    given: Lesson  # as the latest timetable has it, which a change further ahead may overrule
    first: Lesson  # when the term begins
    changes: tuple[Change, ...] = ()  # by their dates, and then as they were made

    @classmethod
    def of(cls, lesson: Lesson) -> "Timeline":
        return cls(lesson, lesson)

    @property
    def key(self) -> str:
        return self.given.key

    @property
    def in_force(self) -> list[Change]:
        return [change for change in self.changes if not change.is_withdrawn]

    def steps(self) -> Steps:
        lesson = with_facets(self.given, self.first, differing(self.given, self.first))
        steps = [(ALWAYS, lesson)]
        for since, changes in groupby(self.in_force, key=lambda change: change.since):
            for change in changes:
                lesson = with_facets(lesson, change.lesson, change.facets)
            if lesson != steps[-1][1]:
                steps.append((since, lesson))
        return steps

    @property
    def final(self) -> Lesson:
        return self.steps()[-1][1]

    def overruling(self) -> list[Change]:
        """The changes by which the block ends up other than the latest timetable has it."""
        if not self.changes:
            return []
        latest = {facet: change for change in self.in_force for facet in change.facets}
        facets = differing(self.given, self.final)
        return list(dict.fromkeys(latest[facet] for facet in facets if facet in latest))

    def _gives_way(self, old: Change, new: Change) -> bool:
        """Two changes of one day are one, unless a lesson may have begun between them."""
        if old.since.date() != new.since.date() or not set(old.facets) <= set(new.facets):
            return False
        early, late = sorted(60 * each.since.hour + each.since.minute for each in (old, new))
        lessons = (self.first, new.lesson, *(change.lesson for change in self.changes))
        return not any(early <= lesson.begins < late for lesson in lessons)

    def with_change(self, new: Change, past_until: datetime) -> "Timeline":
        given = with_facets(self.given, new.lesson, new.facets)
        if new.since == ALWAYS:
            return self._replace(given=given, first=with_facets(self.first, given, new.facets))
        changes = []
        for old in self.changes:
            is_over = old.is_withdrawn or self._gives_way(old, new)
            if not is_over or old.since > past_until:
                changes.append(old._replace(is_withdrawn=is_over))
        changes = sorted([*changes, new], key=lambda change: change.since)
        return Timeline(given, self.first, tuple(changes))

    def becoming(self, lesson: Lesson, when: When, made: float) -> "Timeline":
        """What the latest timetable had already is no change, unless the very date is asked for
        from which another change overrules it.
        """
        facets = set(differing(self.given, lesson))
        for change in self.overruling():
            if when.asked == max(change.since, when.past_until).date():
                facets.update(change.facets)
        timeline = self
        if facets:
            change = Change(when.since, lesson, tuple(sorted(facets)), made)
            timeline = self.with_change(change, when.past_until)
        given = timeline.given._replace(students=lesson.students, name=lesson.name)
        return timeline._replace(given=given)

    def without(self, change: Change, when: When, made: float) -> "Timeline":
        """The change is withdrawn. If it has begun to hold, that is from now on."""
        marked = (
            each._replace(is_withdrawn=True) if each == change else each for each in self.changes
        )
        rest = self._replace(changes=tuple(marked))
        own = set(change.facets) - set(differing(self.given, change.lesson))
        given = with_facets(self.given, rest.final, own)
        if change.since >= when.past_until:
            return rest._replace(given=given)
        return self.with_change(Change(when.past_until, given, change.facets, made), ALWAYS)

    def with_changes_of(self, other: "Timeline", past_until: datetime) -> "Timeline":
        """With what another folder has published, or withdrawn, for dates that are still ahead."""
        timeline = self
        for change in sorted(other.changes, key=lambda change: change.made):
            if change.since <= past_until:
                continue
            known = [each for each in timeline.in_force if each.made == change.made]
            if known and change.is_withdrawn:
                timeline = timeline.without(known[0], When(past_until=past_until), change.made)
            elif not change.is_withdrawn and all(c.made != change.made for c in timeline.changes):
                timeline = timeline.with_change(change, past_until)
        return timeline
