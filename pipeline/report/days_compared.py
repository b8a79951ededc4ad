"""The days of lecturers and groups in two timetables: totals, worst cases, and whose get harder."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import Any

from pipeline.record.events import names_of
from pipeline.report.days_as_told import cycle_of, days_as_told
from pipeline.report.days_in_words import (
    LESSER,
    SIDES,
    Unit,
    harder_in_words,
    more_days_in_words,
    other_hours_in_words,
)
from pipeline.report.days_of_a_week import (
    days_a_week,
    hours_by_person,
    in_a_mean_week,
    is_far_outside,
    widest,
)
from stages.checker.people import ROLES, TaughtDay, usual
from stages.dated.subgroups import whole_of
from stages.problem import Problem
from stages.told import Lesson
from stages.week import clock

# For each measure of a day's length, what a `TaughtDay` calls it.
COUNTS = {"day": "slots", "span": "span", "run": "run"}
Days = list[TaughtDay]


def plural(role: str) -> str:
    return f"{role}s"


def person_named(problem: Problem, role: str, id: str) -> dict[str, Any]:
    name = names_of(problem, [id])[0] if role == "lecturer" else id
    return {"role": role, "id": id, "name": name}


def _longest(days: Days, count: str) -> int:
    return max(map(attrgetter(count), days), default=0)


def _spread(days: Days, count: str) -> list[int]:
    """How many days have one slot, two slots, and so on."""
    found = Counter(map(attrgetter(count), days))
    return [found[slots] for slots in range(1, _longest(days, count) + 1)]


def _by_person(days: Days) -> dict[str, Days]:
    found = defaultdict(list)
    for day in sorted(days):
        found[day.id].append(day)
    return found


def _excess(person: dict[str, Any]) -> int:
    return max(each["to"] - each["usual"] for each in person["longer"].values())


def _growth(person: dict[str, Any]) -> int:
    return max(each["to"] - each["from"] for each in person["longer"].values())


class DaysCompared:
    """What is `usual` for each role comes from the first timetable. All lengths are in slots."""

    def __init__(self, problem: Problem, first: Sequence[Lesson], second: Sequence[Lesson]) -> None:
        self.problem, self.unit = problem, Unit.of(problem.calendar)
        self.lessons = dict(zip(SIDES, (first, second), strict=True))
        self.days = {side: days_as_told(problem, own) for side, own in self.lessons.items()}
        self.cycles = {side: cycle_of(problem, own) for side, own in self.lessons.items()}
        self.usual = {
            role: {measure: usual(days, count) for measure, count in COUNTS.items()}
            for role, days in self.days["first"].items()
        }

    def _totals(self, role: str, days: Days) -> dict[str, int]:
        return {
            "days": len(days),
            "idle": sum(day.idle for day in days),
            **{f"longest_{measure}": _longest(days, count) for measure, count in COUNTS.items()},
            "long_days": sum(day.slots > self.usual[role]["day"] for day in days),
        }

    def _mean_week(self, side: str, role: str) -> dict[str, float]:
        days, usual = self.days[side][role], self.usual[role]["day"]
        totals = {
            "days": sum(day.weeks for day in days),
            "idle": sum(day.weeks * day.idle for day in days),
            "long_days": sum(day.weeks for day in days if day.slots > usual),
        }
        return {key: in_a_mean_week(total, self.cycles[side]) for key, total in totals.items()}

    def _who_has_the_longest(self, role: str, days: Days) -> dict[str, list[str]]:
        found = {}
        for measure, count in COUNTS.items():
            longest = _longest(days, count)
            ids = sorted({day.id for day in days if getattr(day, count) == longest})
            found[measure] = [person_named(self.problem, role, id)["name"] for id in ids]
        return found

    def figures(self, side: str) -> dict[str, Any]:
        found: dict[str, Any] = {"people": {}, "mean_week": {}, "worst_off": {}, "spread": {}}
        for role, days in self.days[side].items():
            key = plural(role)
            found["people"][key] = self._totals(role, days)
            found["mean_week"][key] = self._mean_week(side, role)
            found["worst_off"][key] = self._who_has_the_longest(role, days)
            found["spread"][key] = {each: _spread(days, COUNTS[each]) for each in ("day", "span")}
        return found

    def _under_another_cut(self, group: str, had: dict[str, Days]) -> Days:
        """The earlier days of a group's students, if it has been cut otherwise since."""
        whole = whole_of(self.problem, group) or group
        gone = had.keys() - self.problem.group.keys()
        return [day for id in gone if whole in (id, whole_of(self.problem, id)) for day in had[id]]

    def _everybody(self) -> Iterator[tuple[dict[str, Any], Days, Days]]:
        """Those who are taught in the second timetable, with their days in both."""
        for role in ROLES:
            had, has = (_by_person(self.days[side][role]) for side in SIDES)
            for id, days in has.items():
                earlier = had.get(id, [])
                if role == "group" and not earlier:
                    earlier = self._under_another_cut(id, had)
                yield person_named(self.problem, role, id), earlier, days

    def _longer(
        self, person: dict[str, Any], had: Days, has: Days, beyond_the_usual: bool
    ) -> dict[str, Any] | None:
        found = {}
        for measure, count in COUNTS.items():
            worst, usual = max(has, key=attrgetter(count)), self.usual[person["role"]][measure]
            was, now = _longest(had, count), getattr(worst, count)
            if now > was and (now > usual) == beyond_the_usual:
                day = self.problem.calendar.days[worst.day]
                found[measure] = {"from": was, "to": now, "usual": usual, "on": day}
        if not found:
            return None
        person = person | {"longer": found}
        return person | {"text": str(harder_in_words(person, self.unit))}

    def harder(self) -> list[dict[str, Any]]:
        """Whose longest day, span or run is longer than before, and than usual. The worst first."""
        found = (self._longer(*each, beyond_the_usual=True) for each in self._everybody())
        return sorted(filter(None, found), key=_excess, reverse=True)

    def _longer_days(self) -> list[dict[str, Any]]:
        found = (
            self._longer(person, had, has, beyond_the_usual=False)
            for person, had, has in self._everybody()
            if had and not self._longer(person, had, has, beyond_the_usual=True)
        )
        return sorted(filter(None, found), key=_growth, reverse=True)

    def _more_days(self) -> list[dict[str, Any]]:
        found = []
        for person, had, has in self._everybody():
            was, now = map(days_a_week, (had, has), self.cycles.values())
            if now > was:
                text = str(more_days_in_words(person, was, now))
                found.append(person | {"from": was, "to": now, "text": text})
        return sorted(found, key=lambda person: person["from"] - person["to"])

    def _other_hours(self) -> Iterator[dict[str, Any]]:
        first, second = map(hours_by_person, self.lessons.values())
        for person, had, _ in self._everybody():
            if not had:
                continue
            was = widest(first[person["role"], day.id] for day in had)
            now = second[person["role"], person["id"]]
            if is_far_outside(was, now):
                hours = {"from": [*map(clock, was)], "to": [*map(clock, now)]}
                yield person | hours | {"text": str(other_hours_in_words(person | hours))}

    def lesser_changes(self) -> dict[str, list[dict[str, Any]]]:
        """What people notice too, although it does not make their days `harder`."""
        found = self._longer_days(), self._more_days(), list(self._other_hours())
        return dict(zip(LESSER, found, strict=True))
