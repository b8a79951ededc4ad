"""Seeded tiny problems with choices, and exhaustive search over all of them.

The search makes each plain problem by hand and counts the rules on choices itself, so it shares no
code with the way that Urnik fills choices in.
"""

import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, product

from stages.problem import Fixed, Lecturer, Meeting, Picks, Problem, Reluctance, Room, Rule, Student
from stages.problem.catalogue import CATALOGUE
from stages.week import Calendar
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


def tied_problem(seed):
    """Three or four meetings in two sections, some tied in pairs, and students who take a few."""
    chance = random.Random(seed)
    wholes = ["LAB", "TUT", "SEM", "GYM"][: chance.choice([3, 3, 4])]
    limits = {id: chance.choice([1, 2, 2, 3]) for id in wholes}
    meetings = tuple(
        Meeting(f"{id}/{n}", (1,), section_of=id, limit=limits[id], no_room=True)
        for id, n in product(wholes, (1, 2))
    )
    # Most start at a set time, so that the sections decide the clashes.
    fixed = [Fixed(each.id, 0, chance.randrange(2), 1) for each in meetings]
    students = tuple(
        Student(
            f"S{n}",
            tuple(
                chance.choice([id] * 8 + [f"{id}/1", f"{id}/2"])
                for id in chance.sample(wholes, chance.choice([2, 2, 3]))
            ),
        )
        for n in range(chance.randint(2, 4))
    )
    return Problem(
        Calendar(("Mon",), 2),
        (Room("A"),),
        meetings,
        fixed=tuple(chance.sample(fixed, len(fixed) - 2)),
        students=students,
        sections_with=tuple(chance.sample(list(combinations(wholes, 2)), 2)),
    )


def _ways(meeting):
    teams = [
        team
        for team in product(*meeting.one_of)
        if len({*team, *meeting.lecturers}) == len(team) + len(meeting.lecturers)
    ]
    return list(product(teams, meeting.week_choices or [meeting.weeks]))


def every_sectioning(problem):
    """Each way to give every student a section of each meeting that they take in sections."""
    sections = [each for each in problem.meetings if each.section_of]

    def ways(student):
        menus = (
            [each.id for each in sections if pick in (each.id, each.section_of)]
            for pick in student.picks
        )
        return product(*filter(None, menus))

    return product(*map(ways, problem.students))


def keeps_the_rule(problem, given):
    fill = Counter(id for own in given for id in own)
    numbers = [dict(id.split("/") for id in own) for own in given]
    return all(count <= problem.meeting[id].limit for id, count in fill.items()) and all(
        own[one] == own[other]
        for own, (one, other) in product(numbers, problem.sections_with)
        if one in own and other in own
    )


def _enrolments(problem):
    """Those of each way to section the students that keeps the rule."""

    def attended(own, student):
        sure = (
            m.id for m in problem.meetings if m.id in student.picks or student.group in m.groups
        )
        return tuple(sorted({*own, *sure}))

    found = set()
    for given in every_sectioning(problem):
        if keeps_the_rule(problem, given):
            picks = Counter(map(attended, given, problem.students))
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
