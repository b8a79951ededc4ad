"""Where a lesson that has a fault could go, the least harmful place first."""

import datetime as dt
from collections.abc import Iterator
from functools import cache
from itertools import count, islice
from typing import NamedTuple

from stages.dated.days import Day, Days
from stages.dated.lessons import DatedLesson, Spot
from stages.dated.vacancies import Vacancies
from stages.dated.vetoes import Veto, vetoes_against
from stages.support.budget import Budget
from stages.timetable import Blocks


class Harm(NamedTuple):
    """What is minimised, in this order."""

    cancelled: int = 0
    other_times: int = 0
    student_clashes: int = 0
    other_rooms: int = 0
    days: int = 0


class Choice(NamedTuple):
    harm: Harm
    lesson: DatedLesson


class Menu:
    """Some of one lesson's choices, as far as they have been worked out."""

    def __init__(self, choices: Iterator[Choice], offered: int) -> None:
        self.rest, self.known = choices, list[Choice]()
        self.offered = offered

    def first(self, many: int) -> list[Choice]:
        self.known += islice(self.rest, max(0, many - len(self.known)))
        return self.known[:many]

    def __iter__(self) -> Iterator[Choice]:
        for at in count():
            if at == len(self.known) and len(self.first(at + 1)) == at:
                return
            yield self.known[at]


class Places:
    """The choices that the bookings and the lessons that stay leave open."""

    def __init__(
        self, vacancies: Vacancies, days: Days, since: dt.datetime, budget: Budget
    ) -> None:
        self.vacancies = vacancies
        self.days = days
        self.since = since
        self.budget = budget
        self.spots_on = cache(self._spots_on)
        self.easing = cache(self._easing)
        self.is_hopeless = cache(self._is_hopeless)

    def _spots_on(self, index: int, date: dt.date) -> list[Spot]:
        """On a date without teaching, a lesson can only stay at the time that the user gave it."""
        if date < self.since.date():
            return []
        lesson = self.days.lifted[index]
        spots = (each for each in self.vacancies.times_on(lesson, date) if each.start >= self.since)
        is_taught, now = date in self.vacancies.taught, lesson.now
        return [spot for spot in spots if spot == now or (is_taught and spot[:2] != now[:2])]

    def _easing(self, veto: Veto) -> list[tuple[int, Spot]]:
        """Each lesson and time that would lower the breaches of a veto's day."""
        day, found = veto.day, []
        may_mend = self.days.lifted_of[day.person] if veto.rule.fragile else []
        for index in self.budget.paced(may_mend):
            for spot in self.spots_on(index, day.date):
                blocks = day.blocks([self.days.lifted[index]._replace(now=spot)])
                if any(map(veto.is_eased_by, blocks)):
                    found.append((index, spot))
        return found

    def _is_hopeless(self, index: int, day: Day, blocks: Blocks) -> bool:
        """Whether a lesson breaks a rule on this day that no other lesson could mend."""
        firm = (veto for veto in vetoes_against(day, blocks) if veto.is_firm)
        return any(all(other == index for other, _ in self.easing(veto)) for veto in firm)

    def _may_go(self, index: int, moved: DatedLesson) -> bool:
        days = self.days.of(moved)
        return not any(self.is_hopeless(index, day, day.blocks([moved])) for day in days)

    def _harms(self, lesson: DatedLesson, spot: Spot) -> list[tuple[Harm, Spot]]:
        """In its own room, and in another."""
        has_moved = int(spot != lesson.now)
        clashes = self.vacancies.student_clashes(lesson, spot)
        days = abs((spot.date - lesson.now.date).days)
        return [(Harm(0, has_moved, clashes, other, days), spot) for other in (0, 1)]

    def _in_rooms(self, index: int, places: list[tuple[Harm, Spot]]) -> Iterator[Choice]:
        """Each place with its own room or with the others, as its harm says."""
        lesson = self.days.lifted[index]
        own, fitting = lesson.now.room, self.vacancies.fitting_rooms(lesson)
        rooms = {0: [own] if own in fitting else [], 1: [room for room in fitting if room != own]}
        for harm, spot in self.budget.paced(places):
            if not self._may_go(index, lesson._replace(now=spot._replace(room=""))):
                continue  # no room would help
            for room in rooms[harm.other_rooms]:
                moved = lesson._replace(now=spot._replace(room=room))
                is_free = self.vacancies.has_room(room, spot, lesson.meeting)
                if is_free and self._may_go(index, moved):
                    yield Choice(harm, moved)

    def at(self, index: int, spot: Spot) -> Iterator[Choice]:
        return self._in_rooms(index, self._harms(self.days.lifted[index], spot))

    def anywhere(self, index: int) -> Iterator[Choice]:
        lesson = self.days.lifted[index]
        now = lesson.now
        if now in self.spots_on(index, now.date):
            yield from self.at(index, now)
        spots = (spot for date in self.vacancies.taught for spot in self.spots_on(index, date))
        places = [each for spot in spots if spot != now for each in self._harms(lesson, spot)]
        # Among equals, the nearest hour; and a later date, of which people can be told in time.
        places.sort(key=lambda each: (each[0], abs(each[1].begins - now.begins), each[1] < now))
        yield from self._in_rooms(index, places)
        yield Choice(Harm(cancelled=1), lesson._replace(cancelled=True))
