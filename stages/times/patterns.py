"""`few_days` and `isolated`, which both depend on how a meeting's blocks lie within a day.

Taken apart they are weak: half a block in each of two neighbouring slots fills a whole day, and is
not isolated either. So each day's pattern is spelt out, as the slots in which a meeting goes on
from the slot before. Going on gives company but no further day, and company from elsewhere must be
another meeting's.
"""

import math
from collections import defaultdict
from typing import NamedTuple

from stages.domains import never_overlaps_itself, once_a_day
from stages.mip.linear import Terms, total
from stages.problem import Attendance, Meeting
from stages.times.frame import Choice, Frame, by_slot, ones

FEW_MEETINGS = 6  # a group with more has too many rows of this kind for what they add to the bound


class Pattern(NamedTuple):
    """A meeting's day, by slot."""

    begins: dict[int, Terms]  # a run of its blocks begins in the slot
    ends: dict[int, Terms]  # one ends just before it
    alone: dict[int, Terms]  # at most 1 if a run is this slot and no more, else at most 0


class Patterns:
    def __init__(self, frame: Frame) -> None:
        self.frame, self.problem, self.linear = frame, frame.problem, frame.linear
        self.known: dict[tuple[str, int], Pattern] = {}

    def of(self, meeting: Meeting, day: int) -> Pattern:
        if (meeting.id, day) not in self.known:
            owner, self.linear.owner = self.linear.owner, ("meeting", meeting.id)
            self.known[meeting.id, day] = self._pattern(
                meeting, self.frame.of_meeting[meeting.id, day]
            )
            self.linear.owner = owner
        return self.known[meeting.id, day]

    def _pattern(self, meeting: Meeting, choices: list[Choice]) -> Pattern:
        begins, ends, alone = pattern = Pattern(
            defaultdict(list), defaultdict(list), defaultdict(list)
        )
        for choice in choices:
            begins[choice.start].append((choice.column, 1))
            ends[choice.end].append((choice.column, 1))
            if choice.length == 1:
                alone[choice.start].append((choice.column, 1))
        if once_a_day(self.problem, meeting):
            return pattern
        for slot in sorted(begins.keys() & ends.keys()):
            goes_on = self.linear.amount("goes_on")
            for terms in (begins[slot], ends[slot], alone[slot - 1], alone[slot]):
                terms.append((goes_on, -1))
            self.linear.row("pattern", begins[slot], 0, math.inf)
            self.linear.row("pattern", ends[slot], 0, math.inf)
        return pattern


def _few_days(frame: Frame, patterns: Patterns | None) -> None:
    problem, linear = frame.problem, frame.linear
    for meeting in problem.meetings:
        if problem.weights.few_days and meeting.min_days and meeting.id not in frame.held:
            linear.owner = ("meeting", meeting.id)
            price = problem.weights.few_days * problem.times_taught(meeting)
            days: Terms = [(linear.amount("few_days", price, meeting.min_days), 1)]
            for day in frame.days:
                runs = ones(frame.of_meeting[meeting.id, day])
                if once_a_day(problem, meeting):
                    days += runs
                elif runs:
                    if patterns and never_overlaps_itself(problem, meeting):
                        runs = [
                            term
                            for terms in patterns.of(meeting, day).begins.values()
                            for term in terms
                        ]
                    days.append((used := linear.amount("day_used"), 1))
                    linear.row("few_days", [*runs, (used, -1)], 0, math.inf)
            linear.row("few_days", days, meeting.min_days, math.inf)
    linear.owner = None


def _company(
    frame: Frame, patterns: Patterns, who: Attendance, day: int, slot: int, isolated: int
) -> None:
    """A run of one slot is isolated unless another meeting's run touches it."""
    linear, own = frame.linear, [patterns.of(meeting, day) for meeting in who.meetings]
    touching = [pattern.ends.get(slot, []) + pattern.begins.get(slot + 1, []) for pattern in own]
    shares = []
    for at, (meeting, pattern) in enumerate(zip(who.meetings, own, strict=True)):
        if (
            any(factor > 0 for _, factor in pattern.alone.get(slot, ()))
            and meeting.id not in frame.held
        ):
            shares.append(linear.amount("isolated"))
            others = [
                (column, -factor)
                for terms in touching[:at] + touching[at + 1 :]
                for column, factor in terms
            ]
            linear.at_most("isolated", [*pattern.alone[slot], *others, (shares[-1], -1)], 0)
    linear.at_most("isolated", [*total(shares), (isolated, -1)], 0)


def _isolated(frame: Frame, patterns: Patterns | None) -> None:
    problem, linear = frame.problem, frame.linear
    written: dict[tuple, int] = {}
    for who, day, choices in frame.days_of("group"):
        ids, price = (
            tuple(meeting.id for meeting in who.meetings),
            problem.weights.isolated * who.times,
        )
        for slot, there in by_slot(choice for choice in choices if choice.length == 1).items():
            if (ids, day, slot) in written:  # by a group with the same meetings
                linear.cost[written[ids, day, slot]] += price
                continue
            neighbours = [
                choice for choice in choices if choice.end == slot or choice.start == slot + 1
            ]
            written[ids, day, slot] = isolated = linear.amount("isolated", price)
            linear.at_most("isolated", [*ones(there), *ones(neighbours, -1), (isolated, -1)], 0)
            if (
                patterns
                and len(ids) <= FEW_MEETINGS
                and problem.holds("no_overlap", "group", who.id)
            ):
                _company(frame, patterns, who, day, slot, isolated)


def few_days_and_isolated(frame: Frame) -> None:
    patterns = Patterns(frame) if frame.problem.weights.isolated and frame.tight else None
    _few_days(frame, patterns)
    if frame.problem.weights.isolated:
        _isolated(frame, patterns)
