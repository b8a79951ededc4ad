"""Which bookings a lesson or another booking runs into.

A set of bookings is a mask, with a bit for each row of their table.
So hundreds that all overlap are never gone through pair by pair.
"""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import accumulate
from operator import or_

from stages.dated.lessons import DatedLesson, Taker, takers
from stages.problem import Problem
from stages.week import bits, lowest


def _union(masks: Iterable[int]) -> int:
    return reduce(or_, masks, 0)


class _ByMinute:
    """The bookings in the order of their beginnings, or of their ends."""

    def __init__(self, minutes: list[int]) -> None:
        order = sorted(range(len(minutes)), key=minutes.__getitem__)
        self.minutes = sorted(minutes)
        self.earliest = list(accumulate((1 << row for row in order), or_, initial=0))

    def before(self, minute: int) -> int:
        return self.earliest[bisect_left(self.minutes, minute)]

    def until(self, minute: int) -> int:
        return self.earliest[bisect_right(self.minutes, minute)]


class Bookings:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.rows = problem, problem.bookings
        self.on: dict[dt.date, int] = defaultdict(int)
        self.taking: dict[Taker, int] = defaultdict(int)
        for row, booking in enumerate(self.rows):
            for date in booking.dates:
                self.on[date] |= 1 << row
            for taker in takers(problem, booking):
                self.taking[taker] |= 1 << row
        self.begun = _ByMinute([booking.begins for booking in self.rows])
        self.ended = _ByMinute([booking.ends for booking in self.rows])
        self.rivals = [self._rivals_of(row) for row in range(len(self.rows))]

    def _meeting(self, dates: Iterable[dt.date], begins: int, ends: int, whom: list[Taker]) -> int:
        at_that_time = self.begun.before(ends) & ~self.ended.until(begins)
        on_those_dates = _union(self.on[date] for date in dates)
        return at_that_time & on_those_dates & _union(self.taking[taker] for taker in whom)

    def _rivals_of(self, row: int) -> int:
        booking = self.rows[row]
        whom = takers(self.problem, booking)
        return self._meeting(booking.dates, booking.begins, booking.ends, whom) & ~(1 << row)

    def met_by(self, lesson: DatedLesson) -> int:
        now = lesson.now
        return self._meeting([now.date], now.begins, now.ends, takers(self.problem, lesson))

    def clusters(self) -> Iterator[int]:
        """Each set of bookings that overlap one another, directly or by way of others."""
        left = _union(self.rivals)
        while left:
            cluster, reached = 0, 1 << lowest(left)
            while reached:
                cluster |= reached
                reached = _union(self.rivals[row] for row in bits(reached)) & ~cluster
            left &= ~cluster
            yield cluster

    def contested(self, among: int) -> tuple[list[dt.date], list[Taker]]:
        """The dates on which some of these bookings overlap, and what they then both take."""
        dates: set[dt.date] = set()
        shared: list[Taker] = []
        for row in bits(among):
            booking, rivals = self.rows[row], self.rivals[row] & among
            dates.update(date for date in booking.dates if self.on[date] & rivals)
            shared += (each for each in takers(self.problem, booking) if self.taking[each] & rivals)
        return sorted(dates), list(dict.fromkeys(shared))
