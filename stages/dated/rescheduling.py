"""Mending the lessons that have a fault, and no others.

Each lesson's choices are made one at a time, the best first. SCIP gets the first few of each, and a
stand-in for the rest that costs what the best of those does, and clashes with nothing. That is a
relaxation, so a solution without a stand-in is the best of all. Where one is used, that lesson gets
more choices.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, count, islice
from typing import NamedTuple

from stages.dated.clashes import clashes_in
from stages.dated.lessons import DatedLesson, Spot, Taker, TermLessons, takers
from stages.dated.vacancies import Vacancies, minutes_of
from stages.mip.linear import Linear, Terms, total
from stages.mip.scip import solve_once
from stages.support.budget import Budget, OutOfTime

FIRST_CHOICES = 6
GROWTH = 4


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


class Mended(NamedTuple):
    changed: dict[int, DatedLesson]  # by their indices
    harm: Harm
    proven: bool  # least


def _sum(harms: list[Harm]) -> Harm:
    return Harm(*map(sum, zip(*harms, strict=True)))


def _in_rooms(
    vacancies: Vacancies, lesson: DatedLesson, places: list[tuple[Harm, Spot]]
) -> Iterator[Choice]:
    """Each place with its own room or with the others, as its harm says."""
    own, fitting = lesson.now.room, vacancies.fitting_rooms(lesson)
    rooms = {0: [own] if own in fitting else [], 1: [room for room in fitting if room != own]}
    for harm, spot in places:
        for room in rooms[harm.other_rooms]:
            if vacancies.has_room(room, spot):
                yield Choice(harm, lesson._replace(now=spot._replace(room=room)))


def _choices(vacancies: Vacancies, lesson: DatedLesson, since: dt.date) -> Iterator[Choice]:
    now = lesson.now
    clashes = vacancies.student_clashes(lesson.meeting, now)
    if now in vacancies.times_on(lesson, now.date):
        places = [(Harm(student_clashes=clashes, other_rooms=other), now) for other in (0, 1)]
        yield from _in_rooms(vacancies, lesson, places)
    places = []
    for date in (date for date in vacancies.taught if date >= since):
        for spot in vacancies.times_on(lesson, date):
            if spot[:2] != now[:2]:
                clashes = vacancies.student_clashes(lesson.meeting, spot)
                days = abs((date - now.date).days)
                places += [(Harm(0, 1, clashes, other, days), spot) for other in (0, 1)]
    # Among equals, the nearest hour; and a later date, of which people can be told in time.
    places.sort(key=lambda each: (each[0], abs(each[1].begins - now.begins), each[1] < now))
    yield from _in_rooms(vacancies, lesson, places)
    yield Choice(Harm(cancelled=1), lesson._replace(now=lesson.planned, cancelled=True))


class _Menu:
    """One lesson's choices, as far as they have been worked out."""

    def __init__(self, choices: Iterator[Choice]) -> None:
        self.rest, self.known = choices, list[Choice]()
        self.offered = FIRST_CHOICES

    def first(self, many: int) -> list[Choice]:
        self.known += islice(self.rest, max(0, many - len(self.known)))
        return self.known[:many]

    def __iter__(self) -> Iterator[Choice]:
        for at in count():
            if at == len(self.known) and len(self.first(at + 1)) == at:
                return
            yield self.known[at]


class _Mender:
    def __init__(
        self, term: TermLessons, faulty: list[int], since: dt.date, budget: Budget
    ) -> None:
        self.problem, self.budget = term.problem, budget
        self.vacancies = Vacancies(term, set(faulty))
        self.menus = {
            index: _Menu(_choices(self.vacancies, term.lessons[index], since)) for index in faulty
        }
        self.best: dict[int, Choice] = {}

    def _students_in_both(self, one: DatedLesson, other: DatedLesson) -> int:
        at_once = one.now.date == other.now.date and minutes_of(one.now) & minutes_of(other.now)
        if not at_once or one.cancelled or other.cancelled:
            return 0
        return self.vacancies.shared[one.meeting][other.meeting]

    def harm(self, chosen: dict[int, Choice]) -> Harm:
        by_date = defaultdict(list)
        for _, lesson in chosen.values():
            if lesson.meeting in self.vacancies.shared:
                by_date[lesson.now.date].append(lesson)
        pairs = (pair for lessons in by_date.values() for pair in combinations(lessons, 2))
        among_them = Harm(student_clashes=sum(self._students_in_both(*pair) for pair in pairs))
        return _sum([among_them, *(choice.harm for choice in chosen.values())])

    def _keys(self, lesson: DatedLesson) -> list[tuple[dt.date, Taker]]:
        if lesson.cancelled:
            return []
        return [(lesson.now.date, taker) for taker in takers(self.problem, lesson)]

    def complete(self, chosen: dict[int, Choice]) -> None:
        """Give each lesson that has no choice yet its best free one."""
        busy: dict[tuple[dt.date, Taker], int] = defaultdict(int)

        def is_free(choice: Choice) -> bool:
            minutes = minutes_of(choice.lesson.now)
            return not any(busy[key] & minutes for key in self._keys(choice.lesson))

        for index in self.budget.paced(sorted(self.menus, key=lambda each: each not in chosen)):
            if index not in chosen:
                chosen[index] = next(filter(is_free, self.menus[index]))
            for key in self._keys(chosen[index].lesson):
                busy[key] |= minutes_of(chosen[index].lesson.now)

    def _keep_apart(self, linear: Linear, columns: dict[int, tuple[int, Choice]]) -> None:
        uses = defaultdict(list)
        for column, (index, choice) in columns.items():
            for key in self._keys(choice.lesson):
                uses[key].append((column, index, choice.lesson.now))
        for own in uses.values():
            for minute in {spot.begins for _, _, spot in own}:
                then = {
                    column: index
                    for column, index, spot in own
                    if spot.begins <= minute < spot.ends
                }
                if len(set(then.values())) > 1:
                    linear.at_most("overlap", total(then), 1)

    def _pairs(self, linear: Linear, columns: dict[int, tuple[int, Choice]]) -> Terms:
        """A variable for each two lessons that share students and may come to overlap."""
        by_date = defaultdict(list)
        for column, (index, choice) in columns.items():
            if choice.lesson.meeting in self.vacancies.shared:
                by_date[choice.lesson.now.date].append((column, index, choice.lesson))
        overlapping: dict[tuple[int, int, int], dict[int, list[int]]] = defaultdict(dict)
        for own in by_date.values():
            for (column, index, one), (rival, other_index, other) in self.budget.paced(
                combinations(own, 2)
            ):
                if index != other_index and (students := self._students_in_both(one, other)):
                    overlapping[index, other_index, students].setdefault(column, []).append(rival)
        terms: Terms = []
        for (_, _, students), rivals in overlapping.items():
            both = linear.variable("both")
            terms.append((both, students))
            for column, others in rivals.items():
                linear.at_most("both", [*total([column, *others]), (both, -1)], 1)
        return terms

    def relax(self) -> tuple[Harm, dict[int, Choice]]:
        """The least harm with stand-ins, and the choices of the lessons that took none."""
        linear, columns, harms, stand_ins = Linear(), {}, {}, []
        for index, menu in self.budget.paced(self.menus.items()):
            own = []
            for at, choice in enumerate(menu.first(menu.offered + 1)):
                own.append(column := linear.variable("choice"))
                harms[column] = choice.harm
                if at < menu.offered:
                    columns[column] = index, choice
                else:
                    stand_ins.append(column)
            linear.equal("one", total(own), 1)
        self._keep_apart(linear, columns)
        aims: dict[str, Terms] = {
            name: [(column, harm[at]) for column, harm in harms.items() if harm[at]]
            for at, name in enumerate(Harm._fields)
        }
        aims["student_clashes"] += self._pairs(linear, columns)
        # Last of all: few stand-ins, and early choices.
        order: Terms = [(column, at) for at, column in enumerate(harms)]
        least = [self._minimise(linear, terms)[0] for terms in (*aims.values(), total(stand_ins))]
        _, values = self._minimise(linear, order, is_proof=False)
        chosen = dict(each for column, each in columns.items() if values[column] > 0.5)
        return Harm(*least[:-1]), chosen

    def _minimise(
        self, linear: Linear, terms: Terms, is_proof: bool = True
    ) -> tuple[int, list[float]]:
        """The least that these terms can add up to. They are then held there."""
        if not terms:
            return 0, []
        linear.cost = [0] * len(linear.cost)
        for column, factor in terms:
            linear.cost[column] = factor
        answer = solve_once(linear, self.budget)
        if answer.values is None or (is_proof and not answer.proven):
            raise OutOfTime
        least = sum(int(factor) for column, factor in terms if answer.values[column] > 0.5)
        linear.at_most("held", terms, least)
        return least, list(answer.values)

    def mend(self) -> None:
        """Leaves the best in `best`. Raises `OutOfTime` unless that is proven."""
        self.complete(self.best)
        least = _sum([menu.first(1)[0].harm for menu in self.menus.values()])
        while self.harm(self.best) > least:
            least, chosen = self.relax()
            for index in self.menus.keys() - chosen.keys():
                self.menus[index].offered *= GROWTH
            self.complete(chosen)
            self.best = min(self.best, chosen, key=self.harm)


def reschedule(term: TermLessons, since: dt.date | None, budget: Budget) -> Mended:
    """Nothing before `since` changes, and nothing moves to before it.

    If the time ends before every lesson has a place, the rest are left as they are.
    """
    since = since or dt.date.min
    at_fault = {index for clash in clashes_in(term) for index in clash.lessons}
    faulty = sorted(index for index in at_fault if term.lessons[index].now.date >= since)
    if not faulty:
        return Mended({}, Harm(), True)
    mender, proven = _Mender(term, faulty, since, budget), True
    try:
        mender.mend()
    except OutOfTime:
        proven = False
    changed = {
        index: choice.lesson
        for index, choice in mender.best.items()
        if choice.lesson != term.lessons[index]
    }
    return Mended(changed, mender.harm(mender.best), proven)
