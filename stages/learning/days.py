"""How long people's days may be: no longer than they were, and seldom longer than usual."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise

from stages.checker.people import LIMITED_BY, TaughtDay, taught_days, usual
from stages.explain.recutting import typed_id
from stages.explain.waiving import with_a_plain_role
from stages.learning.habit import Habit
from stages.learning.past import A_DAY, A_FURTHER_DAY, Past, periods
from stages.messages import Message, counted
from stages.problem import EVERYONE, RuleRow, Waiver
from stages.support.sentences import named

LEAST_DAYS = 30  # of a role. Fewer would show only what happened to be needed
FEW = 0.05  # of a role's people
FAR = 0.2  # of the limit, and at least two slots

DID = {
    ("lecturer", "slots"): "taught more than {n} in a day",
    ("lecturer", "span"): "had a day of more than {n} from first class to last",
    ("lecturer", "run"): "taught more than {n} in a row",
    ("group", "slots"): "had more than {n} in a day",
    ("group", "span"): "had a day of more than {n} from first class to last",
    ("group", "run"): "had more than {n} in a row",
}
ONE = {"lecturer": Message("lecturer"), "group": Message("group")}


def _for(role: str, ids: tuple[str, ...], row: RuleRow) -> RuleRow:
    return replace(row, lecturers=ids) if role == "lecturer" else replace(row, groups=ids)


def _limit(worst: list[int], least: int) -> int:
    """The worst day of all, unless a few people stand far beyond the others."""
    few = max(1, int(FEW * len(worst)))
    for limit, beyond in pairwise(sorted(set(worst))):
        is_far = beyond - limit >= max(2, FAR * limit)
        if limit >= least and is_far and sum(value > limit for value in worst) <= few:
            return limit
    return max(worst)


class _Count:
    """One count, such as the span, of one role's days."""

    def __init__(self, past: Past, role: str, count: str, days: list[TaughtDay]) -> None:
        self.past, self.role, self.count, self.days = past, role, count, days
        self.rule, self.usual = LIMITED_BY[count], usual(days, count)
        self.worst: dict[str, int] = defaultdict(int)  # by the ids of the user's rows
        self.on_day: dict[tuple[str, int], int] = defaultdict(int)  # in the worst of its weeks
        for day in days:
            id, value = self._typed(day.id), getattr(day, count)
            self.worst[id] = max(self.worst[id], value)
            self.on_day[day.id, day.day] = max(self.on_day[day.id, day.day], value)
        self.limit = _limit(list(self.worst.values()), self.usual)

    def _typed(self, id: str) -> str:
        return typed_id(getattr(self.past.problem, self.role)[id])

    def _row(self, value: int, ids: tuple[str, ...] = (EVERYONE,)) -> RuleRow:
        return _for(self.role, ids, RuleRow(self.rule, value=value))

    def _did(self, value: int) -> Message:
        return Message(DID[self.role, self.count], n=periods(value))

    def _is_said(self, value: int) -> bool:
        """Whether hard rules keep everyone's days to this value already."""
        problem, kept = self.past.problem, set()
        for scope in chain(problem.scopes, *problem.limits.values()):
            if scope.rule.function != self.rule or not scope.row.hard or scope.row.when is not None:
                continue
            assert scope.person
            is_whole = len(scope.meetings) == len(problem.meetings_of.get(scope.person, ()))
            if is_whole and scope.value <= max(value, self.worst.get(scope.person[1], 0)):
                kept.add(scope.person)
        is_no_limit = value >= self.past.calendar.slots_per_day
        return is_no_limit or kept.issuperset((self.role, day.id) for day in self.days)

    def _with_rows_of_their_own(self) -> set[str]:
        """A waiver holds for all of a person's hard rows, so theirs and ours must not mix."""
        problem = self.past.problem
        scopes = (each for each in problem.scopes if each.row.name == self.rule and each.row.hard)
        return {self._typed(s.person[1]) for s in scopes if s.person and s.person[0] == self.role}

    def _for_one(self, id: str, is_waivable: bool) -> Habit:
        value, problem = self.worst[id], self.past.problem
        said = Message(
            "{who} had up to {n}, far more than the others",
            who=named(self.role, id),
            n=periods(value),
        )
        if not is_waivable:
            return Habit(self._row(value, (id,)), said)
        reason = "as in the timetable that was learned from"
        waiver = Waiver(self.rule, id, value=value, role=self.role, reason=reason)
        return Habit(with_a_plain_role(problem, waiver), said)

    def longest(self) -> Iterator[Habit]:
        if self._is_said(self.limit):
            return
        beyond = [id for id, value in self.worst.items() if value > self.limit]
        apart = self._with_rows_of_their_own().intersection(beyond)
        everyone = dict.fromkeys(map(self._typed, getattr(self.past.problem, self.role)))
        others = tuple(id for id in everyone if id not in apart)
        key = "no {role} {did}, on {days}"
        if beyond:
            key = "apart from {some}, no {role} {did}, on {days}"
        said = Message(
            key,
            some=named(self.role, *beyond),
            role=ONE[self.role],
            did=self._did(self.limit),
            days=counted(len(self.on_day), "taught day"),
        )
        yield Habit(self._row(self.limit, others if apart else (EVERYONE,)), said)
        yield from (self._for_one(id, id not in apart) for id in beyond)

    def the_usual(self) -> Iterator[Habit]:
        over = sum(value > self.usual for value in self.on_day.values())
        if over and not self._is_said(self.usual):
            said = Message(
                "on only {over:,} of {days:,} taught days a {role} {did}",
                over=over,
                days=len(self.on_day),
                role=ONE[self.role],
                did=self._did(self.usual),
            )
            yield Habit(replace(self._row(self.usual), penalty=self.past.price), said)


def _few_days(past: Past, role: str, days: list[TaughtDay]) -> Iterator[Habit]:
    """Without a price on a day, short days would be the easy way to keep the other rules."""
    coming = Counter(id for id, _ in {(day.id, day.day) for day in days})
    mean = sum(day.weeks for day in days) / past.calendar.weeks / len(coming)
    if past.has_a_price_on_days(role) or mean == len(past.calendar.days):
        return
    each_day = _for(role, (EVERYONE,), RuleRow("max_days", value=0, penalty=A_DAY))
    key = "a {role} came in on {mean:.1f} days a week, on average"
    yield Habit(each_day, Message(key, role=ONE[role], mean=mean))
    if most := int(mean):
        some = sum(count <= most for count in coming.values())
        key = "{some:,} of {everyone} came in on at most {days}"
        said = Message(
            key, some=some, everyone=counted(len(coming), role), days=counted(most, "day")
        )
        yield Habit(replace(each_day, value=most, penalty=A_FURTHER_DAY), said)


def of_days(past: Past) -> Iterator[Habit]:
    for role, days in taught_days(past.problem, past.timetable).items():
        if len({(day.id, day.day) for day in days}) < LEAST_DAYS:
            continue
        counts = [_Count(past, role, count, days) for count in LIMITED_BY]
        for count in counts:
            yield from count.longest()
        for count in counts:
            yield from count.the_usual()
        yield from _few_days(past, role, days)
