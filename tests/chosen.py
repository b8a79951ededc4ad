"""Seeded tiny problems with choices, and exhaustive search over all of them.

The search makes each plain problem and counts the rules on choices itself, so it shares no
code with the way that Urnik fills choices in.
"""

import math
import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, product

from stages.problem import (
    Choices,
    Fixed,
    Lecturer,
    Meeting,
    Picks,
    Problem,
    Reluctance,
    Room,
    RuleRow,
    Student,
)
from stages.problem.catalogue import CATALOGUE
from stages.timetable import Timetable
from stages.week import Calendar
from tests.terms import ATTEMPTS, NAMES, Case, cases_of
from tests.tiny import optimum, random_problem

ON_CHOICES = ("max_load", "min_load", "same_lecturer")
ALL_NAMES = [*NAMES, *ON_CHOICES]


def _opened(problem, meeting, chance):
    """The first of its options are those of the breaking timetable."""
    if chance.random() < 0.7:
        *sure, own = meeting.lecturers or ["LX"]
        if meeting.lecturers and chance.random() < 0.2:
            sure, own = meeting.lecturers, "LX"
        other = chance.choice([id for id in problem.lecturer if id != own])
        meeting = replace(meeting, lecturers=tuple(sure), one_of=((own, other),))
    if problem.calendar.weeks > 1 and chance.random() < 0.4:
        others = [weeks for weeks in range(2**problem.calendar.weeks - 1) if weeks != meeting.weeks]
        meeting = replace(meeting, week_choices=(meeting.weeks, chance.choice(others)))
    return meeting


def _shuffled(meeting, chance):
    """Or else a solver that always took the first option would do well."""
    one_of = tuple(tuple(chance.sample(some, len(some))) for some in meeting.one_of)
    weeks = tuple(chance.sample(meeting.week_choices, len(meeting.week_choices)))
    first = weeks[0] if weeks else meeting.weeks
    return replace(meeting, one_of=one_of, week_choices=weeks, weeks=first)


def _choice_rule(problem, chance, name, hard):
    penalty = None if hard else chance.choice([1, 4])
    if name == "same_lecturer":
        return RuleRow(name, meetings=tuple(problem.meeting), penalty=penalty)
    value = chance.randint(1, (4 if name == "max_load" else 2) * problem.calendar.weeks)
    who = chance.choice(list(problem.lecturer))
    return RuleRow(name, lecturers=(who,), value=value, penalty=penalty)


def _staffed(case, chance, count):
    """So many of its meetings may get a choice."""
    problem = case.problem
    if chance.random() < 0.5 and problem.calendar.weeks == 1:
        problem = replace(problem, calendar=replace(problem.calendar, weeks=2))
    problem = replace(problem, lecturers=(*problem.lecturers, Lecturer("LX")))
    opened = chance.sample(problem.meetings, min(len(problem.meetings), count))
    meetings = [
        _opened(problem, each, chance) if each in opened else each for each in problem.meetings
    ]
    choices = Choices(
        {each.id: each.one_of[0][:1] for each in meetings if each.one_of},
        {each.id: each.week_choices[0] for each in meetings if each.week_choices},
    )
    meetings = tuple(_shuffled(each, chance) for each in meetings)
    disliked = tuple(
        Reluctance(each.one_of[0][0], each.id, chance.randint(1, 3))
        for each in meetings
        if each.one_of and chance.random() < 0.4
    )
    rows = problem.rule_rows + tuple(
        _choice_rule(problem, chance, name, chance.random() < 0.33)
        for name in ON_CHOICES
        if chance.random() < 0.33
    )
    problem = replace(problem, meetings=meetings, reluctances=disliked, rule_rows=rows)
    return Case(problem, Timetable(case.breaking, choices))


def _led_by(case, row):
    return case._replace(problem=replace(case.problem, rule_rows=(row, *case.problem.rule_rows)))


def _other_choices_keep_it(case):
    """In a large problem there are too many to try."""
    hard = replace(case.problem, rule_rows=(replace(case.row, penalty=None),))
    return case.problem.block_count > 4 or any(plain_problems(hard))


def staffed_case(seed, **size):
    """Seeds go round the rules, those on choices too, each soft and then hard."""
    chance, hard = random.Random(seed), bool(seed % 2)
    name = ALL_NAMES[seed // 2 % len(ALL_NAMES)]
    of_the_table = (chance.choice(NAMES), False) if name in ON_CHOICES else (name, hard)
    plains = cases_of(*of_the_table, chance, 1, {"blocks": 3} | size)
    whole = (each for each in plains if len(each.breaking) == each.problem.block_count)
    cases = (_staffed(each, chance, size.get("blocks", 2)) for each in whole for _ in range(5))
    if name in ON_CHOICES:
        cases = (_led_by(each, _choice_rule(each.problem, chance, name, hard)) for each in cases)
        cases = filter(_other_choices_keep_it, cases)
    return next(
        case for case in cases if any(m.is_open for m in case.problem.meetings) and case.binds
    )


def staffed_problem(seed, **size):
    return staffed_case(seed, **size).problem


def unstaffable_problem(seed):
    """It has a timetable but for one hard rule on choices, which no choices keep."""
    chance, name = random.Random(seed), ON_CHOICES[seed % len(ON_CHOICES)]
    cases = (staffed_case(chance.getrandbits(16) * 2) for _ in range(ATTEMPTS))
    led = (_led_by(case, _choice_rule(case.problem, chance, name, hard=True)) for case in cases)
    return next(case.problem for case in led if not any(plain_problems(case.problem)))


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


def _picks(row, meeting):
    """For the cells that the drawn rows of `same_lecturer` fill in."""
    cells = (
        (row.meetings, (meeting.id, meeting.section_of)),
        (row.lecturers, meeting.lecturers),
        (row.tag.split(), meeting.tags),
    )
    return all(not names or set(names) & set(own) for names, own in cells)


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
            picked = (team for each, team in zip(meetings, teams, strict=True) if _picks(row, each))
            breaches = len({id for team in picked for id in team}) - row.value
        else:
            load = sum(slots(each) for each in meetings if row.lecturers[0] in each.lecturers)
            breaches = load - row.value if row.name == "max_load" else row.value - load
        if breaches > 0 and row.hard:
            return None
        cost += problem.weights.rules * (row.penalty or 0) * max(0, breaches)
    return cost


def plain_problems(problem):
    """Each plain problem that valid choices make, what those cost, and each meeting's way.

    The lecturers stand in it as if they had been typed.
    """
    rows = tuple(row for row in problem.rule_rows if row.name in CATALOGUE)
    for ways in product(*map(_ways, problem.meetings)):
        meetings = tuple(
            replace(
                each,
                lecturers=each.lecturers + team,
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


@cache
def optimum_over_choices(problem):
    best = math.inf
    for plain, extra, _ in plain_problems(problem):
        if (cost := optimum(plain, below=best - extra)) is not None:
            best = cost + extra
    return None if best == math.inf else best
