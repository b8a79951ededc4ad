"""Mending the lessons that have a fault, and no others.

Each lesson's choices are made one at a time, the best first. SCIP gets the first few of each, and a
stand-in for the rest that costs what the best of those does, and clashes with nothing. That is a
relaxation, so a solution without a stand-in is the best of all. Where one is used, that lesson gets
more choices.

The rules on a person's day reach SCIP as vetoes, each once the checker has found it broken.
A lesson that could mend such a day must not hide behind its stand-in.
So it is offered that time too, with a stand-in only for the room.
"""

import datetime as dt
from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from stages.dated.clashes import clashes_in
from stages.dated.days import Day, Days, left_broken
from stages.dated.lessons import DatedLesson, Spot, Taker, TermLessons, takers
from stages.dated.menus import Choice, Harm, Menu, Places
from stages.dated.vacancies import Vacancies, minutes_of
from stages.dated.vetoes import Veto, vetoes_against
from stages.messages import Message
from stages.mip.linear import Linear, Terms, total
from stages.mip.scip import solve_once
from stages.support.budget import Budget, OutOfTime
from stages.timetable import Block, Blocks

FIRST_CHOICES = 6
GROWTH = 4

# How many rules are left broken on the days that lessons have left, and then the harm.
Rank = tuple[int, Harm]


class Mended(NamedTuple):
    changed: dict[int, DatedLesson]  # by their indices
    harm: Harm
    proven: bool  # least
    left_broken: tuple[Message, ...] = ()  # the gaps and short days that could not be helped
    interrupted: bool = False


class _Offer(NamedTuple):
    """A choice as SCIP gets it. A stand-in has no lesson, or one without a room."""

    number: int  # the lesson's index
    harm: Harm
    lesson: DatedLesson | None
    stands_for: Menu | None = None  # for a stand-in, the menu whose other choices it hides


def _sum(harms: list[Harm]) -> Harm:
    return Harm(*map(sum, zip(*harms, strict=True)))


class _Mender:
    def __init__(
        self, term: TermLessons, faulty: list[int], since: dt.datetime, budget: Budget
    ) -> None:
        self.problem, self.budget = term.problem, budget
        self.vacancies = Vacancies(term, set(faulty))
        self.days = Days(term, self.vacancies, faulty)
        self.lessons = self.days.lifted
        self.places = Places(self.vacancies, self.days, since, budget)
        self.menus = {index: Menu(self.places.anywhere(index), FIRST_CHOICES) for index in faulty}
        self.mending: dict[tuple[int, Spot], Menu] = {}  # the rooms at a time that may mend a day
        self.vetoes: dict[Veto, None] = {}  # in the order in which they were learnt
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

    def _coming(self, chosen: dict[int, Choice]) -> dict[Day, Blocks]:
        return self.days.with_lessons(choice.lesson for choice in chosen.values())

    def rank(self, chosen: dict[int, Choice]) -> Rank:
        left_broken = sum(len(day.worsened(blocks)) for day, blocks in self._coming(chosen).items())
        return left_broken, self.harm(chosen)

    def drop_offending(self, chosen: dict[int, Choice], others_stay: bool = False) -> None:
        """Drop the choices that bear on a day whose rules they break.

        The lessons without a choice count as cancelled, or else as staying where they are.
        """
        staying = {index: Choice(Harm(), lesson) for index, lesson in self.lessons.items()}
        while True:
            coming = self._coming(staying | chosen if others_stay else chosen)
            broken = {day for day, blocks in coming.items() if day.forbidding(blocks)}
            if not broken:
                return
            for index, choice in list(chosen.items()):
                left = self.days.of(self.lessons[index]) if others_stay else []
                if not broken.isdisjoint([*self.days.of(choice.lesson), *left]):
                    del chosen[index]

    def complete(self, chosen: dict[int, Choice]) -> None:
        """Give each lesson that has no choice yet its best free one that keeps the rules."""
        busy: dict[tuple[dt.date, Taker], int] = defaultdict(int)
        coming = defaultdict(tuple, self._coming(chosen))

        def with_it(lesson: DatedLesson) -> dict[Day, Blocks]:
            return {day: coming[day] + day.blocks([lesson]) for day in self.days.of(lesson)}

        def is_free(choice: Choice) -> bool:
            minutes = minutes_of(choice.lesson.now)
            if any(busy[key] & minutes for key in self._keys(choice.lesson)):
                return False
            return not any(day.forbidding(own) for day, own in with_it(choice.lesson).items())

        for index in self.budget.paced(sorted(self.menus, key=lambda each: each not in chosen)):
            if index not in chosen:
                chosen[index] = next(filter(is_free, self.budget.paced(self.menus[index])))
                coming.update(with_it(chosen[index].lesson))
            for key in self._keys(chosen[index].lesson):
                busy[key] |= minutes_of(chosen[index].lesson.now)

    def learn(self, coming: dict[Day, Blocks]) -> None:
        """Veto whatever makes one of these days worse."""
        for day, blocks in self.budget.paced(coming.items()):
            for veto in vetoes_against(day, blocks):
                self.vetoes[veto] = None
                for place in self.places.easing(veto):
                    if place not in self.mending:
                        self.mending[place] = Menu(self.places.at(*place), offered=0)

    def _learn_from_the_menus(self) -> None:
        """What a choice breaks by itself is vetoed before SCIP spends a round on it."""
        for menu in self.menus.values():
            for _, lesson in menu.first(menu.offered):
                self.learn({day: day.blocks([lesson]) for day in self.days.of(lesson)})

    def _veto(self, linear: Linear, columns: dict[int, tuple[int, Choice]]) -> Terms:
        """Returns a variable for each rule that may be left broken on a day."""
        bringing: dict[Day, dict[Block, list[int]]] = defaultdict(lambda: defaultdict(list))
        for column, (_, choice) in self.budget.paced(columns.items()):
            for day in self.days.of(choice.lesson):
                for block in day.blocks([choice.lesson]):
                    bringing[day][block].append(column)
        left_broken = {}
        for veto in self.budget.paced(self.vetoes):
            terms, limit = veto.row(bringing[veto.day])
            if not veto.is_firm:
                if (veto.day, veto.rule) not in left_broken:
                    left_broken[veto.day, veto.rule] = linear.variable("left_broken")
                terms.append((left_broken[veto.day, veto.rule], -1))
            linear.at_most("veto", terms, limit)
        return total(left_broken.values())

    def _keep_apart(self, linear: Linear, columns: dict[int, tuple[int, Choice]]) -> None:
        uses = defaultdict(list)
        for column, (index, choice) in columns.items():
            for key in self._keys(choice.lesson):
                uses[key].append((column, index, choice.lesson.now))
        for own in uses.values():
            for minute in {spot.begins for _, _, spot in own}:
                then = {column: index for column, index, at in own if at.begins <= minute < at.ends}
                if len(set(then.values())) > 1:
                    linear.at_most("overlap", total(then), 1)

    def _pairs(self, linear: Linear, columns: dict[int, tuple[int, Choice]]) -> Terms:
        """A variable for each two lessons that share students and may come to overlap."""
        by_date = defaultdict(list)
        for column, (index, choice) in columns.items():
            if choice.lesson.meeting in self.vacancies.shared:
                by_date[choice.lesson.now.date].append((column, index, choice.lesson))
        overlapping: dict[tuple[int, int, int], dict[int, list[int]]] = defaultdict(dict)
        pairs = (pair for own in by_date.values() for pair in combinations(own, 2))
        for (column, index, one), (rival, other_index, other) in self.budget.paced(pairs):
            if index != other_index and (students := self._students_in_both(one, other)):
                overlapping[index, other_index, students].setdefault(column, []).append(rival)
        terms: Terms = []
        for (_, _, students), rivals in overlapping.items():
            both = linear.variable("both")
            terms.append((both, students))
            for column, others in rivals.items():
                linear.at_most("both", [*total([column, *others]), (both, -1)], 1)
        return terms

    def _offers(self) -> list[_Offer]:
        offers = []
        menus = [(index, menu, False) for index, menu in self.menus.items()]
        menus += [(index, menu, True) for (index, _), menu in self.mending.items()]
        for index, menu, has_one_time in self.budget.paced(menus):
            choices = menu.first(menu.offered + 1)
            offers += [_Offer(index, *choice) for choice in choices[: menu.offered]]
            for harm, lesson in choices[menu.offered :]:
                roomless = lesson._replace(now=lesson.now._replace(room=""))
                offers.append(_Offer(index, harm, roomless if has_one_time else None, menu))
        return offers

    def relax(self) -> tuple[Rank, list[_Offer]]:
        """The least rank with stand-ins, and what each lesson takes for it."""
        linear, own = Linear(), defaultdict(list)
        offers = {linear.variable("choice"): offer for offer in self._offers()}
        for column, offer in offers.items():
            own[offer.number].append(column)
        for each in own.values():
            linear.equal("one", total(each), 1)
        columns = {
            column: (offer.number, Choice(offer.harm, offer.lesson))
            for column, offer in offers.items()
            if offer.lesson
        }
        self._keep_apart(linear, columns)
        aims: dict[str, Terms] = {
            name: [(column, offer.harm[at]) for column, offer in offers.items() if offer.harm[at]]
            for at, name in enumerate(Harm._fields)
        }
        aims["student_clashes"] += self._pairs(linear, columns)
        left_broken = self._minimise(linear, self._veto(linear, columns))[0]
        least = Harm(*(self._minimise(linear, terms)[0] for terms in aims.values()))
        # Last of all: few stand-ins, and early choices.
        self._minimise(linear, total(column for column in offers if offers[column].stands_for))
        order: Terms = [(column, at) for each in own.values() for at, column in enumerate(each)]
        _, values = self._minimise(linear, order, is_proof=False)
        return (left_broken, least), [offers[column] for column in offers if values[column] > 0.5]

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
        least = 0, _sum([menu.first(1)[0].harm for menu in self.menus.values()])
        self.learn(self._coming({}))
        while self.rank(self.best) > least:
            self._learn_from_the_menus()
            least, taken = self.relax()
            self.learn(self.days.with_lessons(offer.lesson for offer in taken if offer.lesson))
            chosen = {}
            for index, harm, lesson, rest in taken:
                if rest:
                    rest.offered = rest.offered * GROWTH or FIRST_CHOICES
                elif lesson:
                    chosen[index] = Choice(harm, lesson)
            self.drop_offending(chosen)
            self.complete(chosen)
            self.best = min(self.best, chosen, key=self.rank)


def reschedule(term: TermLessons, since: dt.datetime | None, budget: Budget) -> Mended:
    """Nothing before `since` changes, and nothing moves to before it.

    No person's day is made to break a hard rule. Where a lesson's leaving breaks one, that is
    mended before any harm is weighed.

    If the time ends or Ctrl-C comes before every lesson has a place, the rest are left as they are.
    """
    since = since or dt.datetime.min
    at_fault = {index for clash in clashes_in(term) for index in clash.lessons}
    faulty = sorted(index for index in at_fault if term.lessons[index].now.start >= since)
    if not faulty:
        return Mended({}, Harm(), True)
    mender = _Mender(term, faulty, since, budget)
    proven, interrupted = True, False
    try:
        mender.mend()
    except (OutOfTime, KeyboardInterrupt) as stop:
        proven, interrupted = False, isinstance(stop, KeyboardInterrupt)
        mender.drop_offending(mender.best, others_stay=True)
    changed = {
        index: choice.lesson
        for index, choice in mender.best.items()
        if choice.lesson != term.lessons[index]
    }
    broken = tuple(left_broken(term, changed))
    return Mended(changed, mender.harm(mender.best), proven, broken, interrupted)
