"""The days of lecturers and groups in two timetables: totals, worst cases, and whose get harder."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from pipeline.record.events import names_of
from pipeline.report.days_as_told import days_as_told
from pipeline.report.days_in_words import SIDES, Unit, harder_in_words
from stages.checker.people import ROLES, TaughtDay, usual
from stages.dated.subgroups import whole_of
from stages.problem import Problem
from stages.told import Lesson

# For each measure of a day's length, what a `TaughtDay` calls it.
COUNTS = {"day": "slots", "span": "span", "run": "run"}


def plural(role: str) -> str:
    return f"{role}s"


def person_named(problem: Problem, role: str, id: str) -> dict[str, Any]:
    name = names_of(problem, [id])[0] if role == "lecturer" else id
    return {"role": role, "id": id, "name": name}


def _longest(days: list[TaughtDay], count: str) -> int:
    return max(map(attrgetter(count), days), default=0)


def _spread(days: list[TaughtDay], count: str) -> list[int]:
    """How many days have one slot, two slots, and so on."""
    found = Counter(map(attrgetter(count), days))
    return [found[slots] for slots in range(1, _longest(days, count) + 1)]


def _by_person(days: list[TaughtDay]) -> dict[str, list[TaughtDay]]:
    found = defaultdict(list)
    for day in sorted(days):
        found[day.id].append(day)
    return found


def _excess(person: dict[str, Any]) -> int:
    return max(each["to"] - each["usual"] for each in person["longer"].values())


class DaysCompared:
    """What is `usual` for each role comes from the first timetable. All lengths are in slots."""

    def __init__(self, problem: Problem, first: Sequence[Lesson], second: Sequence[Lesson]) -> None:
        self.problem, self.unit = problem, Unit.of(problem.calendar)
        self.days = {
            side: days_as_told(problem, lessons)
            for side, lessons in zip(SIDES, (first, second), strict=True)
        }
        self.usual = {
            role: {measure: usual(days, count) for measure, count in COUNTS.items()}
            for role, days in self.days["first"].items()
        }

    def _totals(self, role: str, days: list[TaughtDay]) -> dict[str, int]:
        return {
            "days": len(days),
            "idle": sum(day.idle for day in days),
            **{f"longest_{measure}": _longest(days, count) for measure, count in COUNTS.items()},
            "long_days": sum(day.slots > self.usual[role]["day"] for day in days),
        }

    def _who_has_the_longest(self, role: str, days: list[TaughtDay]) -> dict[str, list[str]]:
        found = {}
        for measure, count in COUNTS.items():
            longest = _longest(days, count)
            ids = sorted({day.id for day in days if getattr(day, count) == longest})
            found[measure] = [person_named(self.problem, role, id)["name"] for id in ids]
        return found

    def figures(self, side: str) -> dict[str, Any]:
        found: dict[str, Any] = {"people": {}, "worst_off": {}, "spread": {}}
        for role, days in self.days[side].items():
            key = plural(role)
            found["people"][key] = self._totals(role, days)
            found["worst_off"][key] = self._who_has_the_longest(role, days)
            found["spread"][key] = {each: _spread(days, COUNTS[each]) for each in ("day", "span")}
        return found

    def _under_another_cut(self, group: str, had: dict[str, list[TaughtDay]]) -> list[TaughtDay]:
        """The earlier days of a group's students, if it has been cut otherwise since."""
        whole = whole_of(self.problem, group) or group
        gone = had.keys() - self.problem.group.keys()
        return [day for id in gone if whole in (id, whole_of(self.problem, id)) for day in had[id]]

    def _longer(self, role: str, had: list[TaughtDay], has: list[TaughtDay]) -> dict[str, Any]:
        found = {}
        for measure, count in COUNTS.items():
            worst = max(has, key=attrgetter(count))
            was, now, usual = _longest(had, count), getattr(worst, count), self.usual[role][measure]
            if now > max(was, usual):
                day = self.problem.calendar.days[worst.day]
                found[measure] = {"from": was, "to": now, "usual": usual, "on": day}
        return found

    def _harder_among(self, role: str) -> list[dict[str, Any]]:
        had, has = (_by_person(self.days[side][role]) for side in SIDES)
        found = []
        for id, days in has.items():
            earlier = had.get(id, [])
            if role == "group" and not earlier:
                earlier = self._under_another_cut(id, had)
            if longer := self._longer(role, earlier, days):
                person = person_named(self.problem, role, id) | {"longer": longer}
                found.append(person | {"text": str(harder_in_words(person, self.unit))})
        return found

    def harder(self) -> list[dict[str, Any]]:
        """Whose longest day, span or run is longer than before, and than usual. The worst first."""
        found = [person for role in ROLES for person in self._harder_among(role)]
        return sorted(found, key=_excess, reverse=True)
