"""Putting back what a timetable has changed for no gain.

To a solver, two choices of one cost are alike. To the lecturer who had the class, they are not.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product
from typing import Literal, NamedTuple

from stages.checker import Verdict, check
from stages.choices.trading import trades
from stages.problem import Choices, Meeting, Problem
from stages.support.budget import Budget
from stages.support.changes import by_meeting, pairs
from stages.timetable import Block, Timetable

MOST_TOGETHER = 3  # changes that can only be put back at once, as when two lecturers have swapped
MOST_TRIES = 1000


class Departure(NamedTuple):
    """One thing that is not as it was in the earlier timetable."""

    what: Literal["lecturers", "weeks", "place", "sections"]
    id: str  # of the meeting, or of the student
    concerns: frozenset[str]  # the ids by which a fault or a cost would point at it
    new: Block | None = None
    old: Block | None = None


def _moves(problem: Problem, earlier: Timetable, timetable: Timetable) -> Iterator[Departure]:
    """A block that has taken another's old room may be all that keeps that one's weeks changed."""
    old_blocks = by_meeting(earlier)
    for id, blocks in by_meeting(timetable).items():
        for old, new in pairs(old_blocks[id], blocks, problem.meeting[id].blocks):
            if old != new and old.room and old.length == new.length:
                yield Departure("place", id, frozenset([id]), new, old)


def _changes(problem: Problem, earlier: Timetable, timetable: Timetable) -> Iterator[Departure]:
    """What people mind most comes first."""
    had, has = earlier.choices, timetable.choices
    for id, team in has.lecturers.items():
        if set(old := had.lecturers.get(id, team)) != set(team):
            yield Departure("lecturers", id, frozenset([id, *old, *team]))
    for id, weeks in has.weeks.items():
        if had.weeks.get(id, weeks) != weeks:
            yield Departure("weeks", id, frozenset([id]))
    yield from _moves(problem, earlier, timetable)
    for id, places in has.sections.items():
        if left := set(had.sections.get(id, ())) - set(places):
            yield Departure("sections", id, frozenset([id, *left, *places]))


def holding(problem: Problem, had: Choices, has: Choices) -> Problem:
    """The problem in which each choice that is as it was has to stay so."""

    def held(meeting: Meeting) -> Meeting:
        team, weeks = has.lecturers.get(meeting.id), has.weeks.get(meeting.id)
        if team and set(team) == set(had.lecturers.get(meeting.id, ())):
            meeting = replace(meeting, one_of=tuple((id,) for id in team))
        if weeks is not None and weeks == had.weeks.get(meeting.id):
            meeting = replace(meeting, week_choices=(weeks,), weeks=weeks)
        return meeting

    return replace(problem, meetings=tuple(map(held, problem.meetings)))


def _costs(verdict: Verdict) -> Counter[tuple[str, str, str]]:
    costs: Counter[tuple[str, str, str]] = Counter()
    for charge in verdict.charges:
        costs[charge.term, charge.role, charge.id] += charge.cost
    return costs


def _blamed(before: Verdict, after: Verdict) -> set[str]:
    """The ids in the faults, or else in the costs that have risen."""
    risen = _costs(after) - _costs(before)
    troubles = [(each.ids, each.blocks) for each in after.broken] or [
        ((each.id,), each.blocks)
        for each in after.charges
        if (each.term, each.role, each.id) in risen
    ]
    return {id for ids, blocks in troubles for id in (*ids, *(each.meeting for each in blocks))}


class Keeper:
    """Its `timetable` is always valid, and never costs more than the one that it was given."""

    def __init__(self, problem: Problem, earlier: Timetable, timetable: Timetable) -> None:
        self.problem, self.earlier = problem, earlier
        self.timetable, self.verdict = timetable, check(problem, timetable)
        self.tries = 0

    @property
    def changes(self) -> list[Departure]:
        return list(_changes(self.problem, self.earlier, self.timetable))

    @property
    def rechosen(self) -> list[Departure]:
        return [each for each in self.changes if each.what in ("lecturers", "weeks")]

    def without(self, changes: Iterable[Departure]) -> Timetable:
        """Its timetable with these put back, whatever that breaks."""
        had, has = self.earlier.choices, self.timetable.choices
        lecturers, weeks, sections = dict(has.lecturers), dict(has.weeks), dict(has.sections)
        blocks, whole = list(self.timetable), self.problem.places.whole
        for what, id, _, new, old in changes:
            if what == "lecturers":
                lecturers[id] = had.lecturers[id]
            elif what == "weeks":
                weeks[id] = had.weeks[id]
            elif new and old:
                blocks[blocks.index(new)] = old
            else:  # the sections of a course that is new to the student stay
                places = (*sections[id], *had.sections[id])
                sections[id] = tuple({whole.get(each, ""): each for each in places}.values())
        return Timetable(tuple(blocks), Choices(lecturers, weeks, sections))

    def offer(self, timetable: Timetable) -> set[str] | None:
        """It is taken if it is no worse. Else the answer says who is to blame."""
        self.tries += 1
        verdict = check(self.problem, timetable)
        if not verdict.valid or verdict.cost > self.verdict.cost:
            return _blamed(self.verdict, verdict)
        self.timetable, self.verdict = timetable, verdict
        return None

    def _distance(self, timetable: Timetable) -> tuple[int, int]:
        """From the earlier timetable: in what meetings have changed, and then in students."""
        changes = Counter(each.what for each in _changes(self.problem, self.earlier, timetable))
        students = changes.pop("sections", 0)
        return changes.total(), students

    def _trade(self, old: str, new: str, budget: Budget) -> None:
        distance = self._distance(self.timetable)
        ways = trades(self.problem, self.timetable, old, new)
        ranked = [(self._distance(way), way) for way in ways if not budget.spent]
        for nearness, way in sorted(ranked, key=lambda pair: pair[0]):
            if budget.spent or nearness[0] >= distance[0] or self.offer(way) is None:
                return

    def _has_taken(self, id: str, change: Departure) -> bool:
        """Whether a meeting has what the change has given up."""
        had, has = self.earlier.choices, self.timetable.choices
        if old := change.old:
            starts = ((each.day, each.start) for each in self.timetable if each.meeting == id)
            return (old.day, old.start) in starts
        if change.what == "lecturers":
            return set(has.lecturers.get(id, ())) == set(had.lecturers[change.id])
        return change.what == "weeks" and has.weeks.get(id) == had.weeks[change.id]

    def take_back_from_newcomers(self, budget: Budget) -> None:
        """A meeting that was there has the first right to its lecturer, weeks, room and time."""
        newcomers = sorted(self.problem.meeting.keys() - by_meeting(self.earlier).keys())
        changes = (each for each in self.changes if each.what != "sections")
        for change, new in product(changes, newcomers):
            if budget.spent:
                return
            if new != change.id and self._has_taken(new, change):
                self._trade(change.id, new, budget)

    def put_back_most(self, budget: Budget) -> None:
        """All at once, less those that are to blame. So a large problem needs few checks."""
        changes = self.changes
        while changes and not budget.spent and (blamed := self.offer(self.without(changes))):
            others = [each for each in changes if blamed.isdisjoint(each.concerns)]
            changes = others if len(others) < len(changes) else []

    def _put_back(
        self, chain: list[Departure], others: list[Departure], more: int, budget: Budget
    ) -> bool:
        """If need be, together with so many `more` of the others."""
        if budget.spent or self.tries >= MOST_TRIES:
            return False
        if (blamed := self.offer(self.without(chain))) is None:
            return True
        helpers = [each for each in others if each not in chain and blamed & each.concerns]
        return more > 0 and any(
            self._put_back([*chain, each], others, more - 1, budget) for each in helpers
        )

    def put_back_each(self, budget: Budget) -> None:
        """Alone, then in twos, then in threes. One that goes back may make way for another."""
        more = self.tries = 0
        while more < MOST_TOGETHER:
            changes = left = self.changes
            for change in changes:
                if change in left and self._put_back([change], left, more, budget):
                    left = self.changes
            more = 0 if left != changes else more + 1
