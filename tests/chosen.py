"""Seeded tiny problems with choices, and exhaustive search over all of them.

The search makes each plain problem by hand and counts the rules on choices itself, so it shares no
code with the way that Urnik fills choices in.
"""

import random
from collections import Counter
from dataclasses import replace
from itertools import product

from stages.problem import Lecturer, Picks, Reluctance, Rule, Student
from stages.problem.catalogue import CATALOGUE
from tests.terms import ruled_problem
from tests.tiny import optimum, random_problem

ON_CHOICES = ("max_load", "min_load", "same_lecturer")


def _opened(problem, meeting, chance):
    people = list(problem.lecturer)
    if chance.random() < 0.7:
        sure = meeting.lecturers[:1] if chance.random() < 0.2 else ()
        meeting = replace(meeting, lecturers=sure, one_of=(tuple(chance.sample(people, 2)),))
    if problem.calendar.weeks > 1 and chance.random() < 0.4:
        options = tuple(chance.sample(range(2**problem.calendar.weeks - 1), 2))
        meeting = replace(meeting, weeks=options[0], week_choices=options)
    return meeting


def _choice_rules(problem, chance):
    weeks = problem.calendar.weeks
    for name in ON_CHOICES:
        penalty = chance.choice([None, 1, 4])
        if name == "same_lecturer" and chance.random() < 0.3:
            yield Rule(name, meetings=tuple(problem.meeting), penalty=penalty)
        elif name != "same_lecturer" and chance.random() < 0.35:
            value = chance.randint(1, (4 if name == "max_load" else 2) * weeks)
            who = chance.choice(list(problem.lecturer))
            yield Rule(name, lecturers=(who,), value=value, penalty=penalty)


def staffed_problem(seed, **size):
    """Seeds go round the rules, each soft and then hard."""
    chance, problem = random.Random(seed), ruled_problem(seed, **{"blocks": 3} | size)
    if chance.random() < 0.5 and problem.calendar.weeks == 1:
        problem = replace(problem, calendar=replace(problem.calendar, weeks=2))
    problem = replace(problem, lecturers=(*problem.lecturers, Lecturer("LX")))
    opened = chance.sample(problem.meetings, min(len(problem.meetings), size.get("blocks", 2)))
    meetings = [
        _opened(problem, each, chance) if each in opened else each for each in problem.meetings
    ]
    disliked = (
        Reluctance(each.one_of[0][0], each.id, chance.randint(1, 3))
        for each in meetings
        if each.one_of and chance.random() < 0.4
    )
    rows = (*problem.rule_rows, *_choice_rules(problem, chance))
    return replace(problem, meetings=tuple(meetings), reluctances=tuple(disliked), rule_rows=rows)


def sectioned_problem(seed):
    """A meeting in two sections beside two others, and a few students."""
    chance = random.Random(seed)
    problem = random_problem(seed, blocks=3, rooms=2, slots=3, open_days=1, strict=0.2)
    one, *others = (replace(m, blocks=m.blocks[:1], size=5) for m in problem.meetings)
    limit = chance.choice([1, 2, 2])
    sections = [
        replace(
            one,
            id=f"LAB/{n}",
            section_of="LAB",
            groups=(),
            limit=limit,
            blocks=(chance.choice([1, 2]),),
        )
        for n in (1, 2)
    ]
    students = tuple(
        Student(
            f"S{n}",
            (
                chance.choice(["LAB", "LAB", "LAB", "LAB/1"]),
                *(m.id for m in others if chance.random() < 0.6),
            ),
            chance.choice(["", "G0"]),
        )
        for n in range(chance.randint(2, 4))
    )
    return replace(
        problem, meetings=(*sections, *others), fixed=(), forbidden=(), students=students
    )


def _ways(meeting):
    teams = [
        team
        for team in product(*meeting.one_of)
        if len({*team, *meeting.lecturers}) == len(team) + len(meeting.lecturers)
    ]
    return list(product(teams, meeting.week_choices or [meeting.weeks]))


def _enrolments(problem):
    """Each way to section the students that keeps the limit."""
    limit = problem.meetings[0].limit
    menus = [
        ["LAB/1", "LAB/2"] if each.picks[0] == "LAB" else [each.picks[0]]
        for each in problem.students
    ]
    found = set()
    for given in product(*menus):
        if max(Counter(given).values()) <= limit:
            picks = Counter(
                tuple(
                    sorted(
                        {
                            own,
                            *each.picks[1:],
                            *(m.id for m in problem.meetings if each.group in m.groups),
                        }
                    )
                )
                for own, each in zip(given, problem.students, strict=True)
            )
            found.add(tuple(Picks(*entry) for entry in sorted(picks.items())))
    return sorted(found)


def _cost_of_choices(problem, meetings, teams):
    """None if they break a hard rule."""

    def slots(meeting):
        return sum(meeting.blocks) * (meeting.weeks.bit_count() or problem.calendar.weeks)

    cost = sum(
        problem.weights.preference * row.penalty * slots(meeting)
        for row, meeting in product(problem.reluctances, meetings)
        if row.meeting == meeting.id and row.lecturer in meeting.lecturers
    )
    for row in (row for row in problem.rule_rows if row.name in ON_CHOICES):
        if row.name == "same_lecturer":
            breaches = len({id for team in teams for id in team}) - row.value
        else:
            load = sum(slots(each) for each in meetings if row.lecturers[0] in each.lecturers)
            breaches = load - row.value if row.name == "max_load" else row.value - load
        if breaches > 0 and row.hard:
            return None
        cost += problem.weights.rules * (row.penalty or 0) * max(0, breaches)
    return cost


def plain_problems(problem):
    """Each plain problem that valid choices make, what those cost, and each meeting's way."""
    rows = tuple(row for row in problem.rule_rows if row.name in CATALOGUE)
    for ways in product(*map(_ways, problem.meetings)):
        meetings = tuple(
            replace(
                each,
                lecturers=each.lecturers + team,
                chosen=team,
                weeks=weeks,
                one_of=(),
                week_choices=(),
            )
            for each, (team, weeks) in zip(problem.meetings, ways, strict=True)
        )
        extra = _cost_of_choices(problem, meetings, [team for team, _ in ways])
        if extra is None:
            continue
        for enrolments in _enrolments(problem) if problem.students else [problem.enrolments]:
            cells = {"students": (), "reluctances": (), "enrolments": enrolments}
            yield replace(problem, meetings=meetings, rule_rows=rows, **cells), extra, ways


def optimum_over_choices(problem):
    costs = ((optimum(plain), extra) for plain, extra, _ in plain_problems(problem))
    return min((cost + extra for cost, extra in costs if cost is not None), default=None)
