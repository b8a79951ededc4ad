"""Which types of class are lectures, and the order of the types within a course."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import permutations
from statistics import mean

from scipy.special import bdtrc

from stages.checker.table import breaches_of
from stages.checker.view import View
from stages.learning.chance import SURE
from stages.learning.habit import Habit, Types
from stages.learning.past import Past
from stages.messages import Message, listed, quoted
from stages.problem import Meeting, RuleRow, weeks_meet

MOST_TYPES = 12  # more are no kinds of class
MOSTLY = 0.8
# Single letters are left to the sizes: V is a lecture in German, and a tutorial in Serbian.
LECTURE = re.compile(
    r"lec|lez|lek[cs]|лекц|пред|preda|předn|predn|vorl|wyk|te[oó]r|th[eé]or|curs|cours|cm$|kuliah"
    r"|előad|hoorc|förel|forel|luent",
    re.IGNORECASE,
)


def _by_luck(wins: int, games: int) -> float:
    return float(bdtrc(wins - 1, games, 0.5)) if wins else 1.0


def _audiences(meetings: tuple[Meeting, ...]) -> list[dict[str, tuple[float, float, int]]]:
    """For each course and type: a class's students and groups, and how seldom it is repeated."""
    of_course: dict[str, dict[str, list[Meeting]]] = defaultdict(lambda: defaultdict(list))
    for meeting in (each for each in meetings if each.course):
        of_course[meeting.course][meeting.type].append(meeting)
    return [
        {
            type: (mean(m.size for m in own), mean(len(m.groups) for m in own), -len(own))
            for type, own in of_type.items()
        }
        for of_type in of_course.values()
        if len(of_type) > 1
    ]


def _roles(past: Past, types: list[str]) -> Iterator[Habit]:
    courses = _audiences(past.problem.meetings)
    larger: Counter[tuple[str, str]] = Counter()  # in how many courses one type's classes are
    for course in courses:
        larger.update(pair for pair in permutations(course, 2) if course[pair[0]] > course[pair[1]])

    def record(type: str) -> tuple[int, int]:
        wins = sum(larger[type, other] for other in types)
        return wins, wins + sum(larger[other, type] for other in types)

    lectures = [type for type in types if LECTURE.match(type)]
    said = Message("{types} by name", types=listed(map(quoted, lectures)))
    if not lectures:
        best = min(types, key=lambda type: _by_luck(*record(type)))
        wins, games = record(best)
        if _by_luck(wins, games) * len(types) >= SURE:
            return
        key = "{type}, whose classes were the larger in {wins} of {games} cases"
        lectures, said = [best], Message(key, type=quoted(best), wins=wins, games=games)
    beside = Counter(t for course in courses if course.keys() & lectures for t in course)
    tutorials = [type for type in types if type not in lectures and beside[type] > 1]
    if tutorials and not {*lectures, *tutorials} <= {"lecture", "tutorial"}:
        key = "the lectures are {lectures}; the tutorials, which go with them, are {tutorials}"
        said = Message(key, lectures=said, tutorials=listed(map(quoted, tutorials)))
        yield Habit(Types(tuple(lectures), tuple(tutorials)), said)


def _order(past: Past, view: View, first: str, second: str, sure: float) -> Iterator[Habit]:
    """One course's classes are placed together, so the evidence is counted in courses."""
    problem, row = past.problem, RuleRow("type_order", tag=f"{first};{second}")
    said = {(s.others, s.meetings) for s in problem.scopes if s.rule.function == "before"}
    kept = defaultdict(list)
    for scope in problem.bound_by(row):
        lead, led = (problem.meeting[id] for id in (*scope.others, *scope.meetings))
        if weeks_meet(lead.weeks, led.weeks) and (scope.others, scope.meetings) not in said:
            kept[led.course].append(not breaches_of(scope, view, view))
    pairs = [is_kept for own in kept.values() for is_kept in own]
    in_order = sum(map(all, kept.values()))
    if _by_luck(in_order, len(kept)) < sure and sum(pairs) >= MOSTLY * len(pairs):
        key = "{first} came before {second} in {some} of {n} courses"
        if all(pairs):
            key = "{first} came before {second} in all {n} courses that have both"
        evidence = Message(key, first=first, second=second, some=in_order, n=len(kept))
        penalty = None if all(pairs) else past.price
        yield Habit(RuleRow(row.name, tag=row.tag, penalty=penalty), evidence)


def of_types(past: Past) -> Iterator[Habit]:
    meetings = past.problem.meetings
    types = [type for type, _ in Counter(meeting.type for meeting in meetings).most_common()]
    if not 1 < len(types) <= MOST_TYPES:
        return
    if not any(meeting.counts_as for meeting in meetings):
        yield from _roles(past, types)
    view = View(past.problem, past.timetable)
    together = {pair for course in _audiences(meetings) for pair in permutations(course, 2)}
    for first, second in permutations((type for type in types if ";" not in type), 2):
        if (first, second) in together:
            yield from _order(past, view, first, second, SURE / len(together))
