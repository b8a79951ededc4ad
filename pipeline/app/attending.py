"""How many of a lesson's students would be elsewhere at another time."""

import datetime as dt
from collections import Counter, defaultdict
from functools import cached_property

from pipeline.report.links import Links
from pipeline.report.succession import Succession
from pipeline.write.students import Link, Tick
from stages.dated.lessons import DatedLesson, Spot


class Whereabouts:
    """It goes by the students' links, which know who changes section on a later date."""

    def __init__(self, succession: Succession) -> None:
        self.succession, self.settled = succession, succession.problem
        assert succession.ledger
        links = Links(succession, succession.ledger.folder).today
        self.students = {Link.read(text): n for text, n in Counter(links.values()).items()}

    @cached_property
    def _lessons(self) -> dict[dt.date, list[DatedLesson]]:
        by_date = defaultdict(list)
        for _, lesson in self.succession.term.held():
            by_date[lesson.now.date].append(lesson)
        return by_date

    def _is_among(self, tick: Tick, groups: tuple[str, ...]) -> bool:
        parts = self.settled.places.subgroups.get(tick.id, [tick.id])
        return tick.role == "group" and set(parts) <= set(groups)

    def _attends(self, link: Link, lesson: DatedLesson) -> bool:
        ticks = (tick for tick in link.ticks if tick.holds_on(str(lesson.planned.date)))
        return any(
            tick[:2] == ("meeting", lesson.meeting) or self._is_among(tick, lesson.groups)
            for tick in ticks
        )

    def of(self, lesson: DatedLesson) -> dict[Link, int]:
        return {link: n for link, n in self.students.items() if self._attends(link, lesson)}

    def elsewhere(self, students: dict[Link, int], lesson: DatedLesson, spot: Spot) -> int:
        """Those who have another lesson then, or a booking of their group."""
        others = [
            other
            for other in self._lessons.get(spot.date, ())
            if other != lesson and other.now.begins < spot.ends and spot.begins < other.now.ends
        ]
        booked = tuple(
            group
            for each in self.settled.bookings
            if each.begins < spot.ends and spot.begins < each.ends and spot.date in each.dates
            for group in each.groups
        )

        def is_taken(link: Link) -> bool:
            ticks = (tick for tick in link.ticks if tick.holds_on(str(spot.date)))
            if booked and any(self._is_among(tick, booked) for tick in ticks):
                return True
            return any(self._attends(link, other) for other in others)

        return sum(n for link, n in students.items() if is_taken(link))
