"""Each rule broken by hand and each cost worked out by hand."""

from dataclasses import replace

import pytest
import urnik

from stages.checker.costs import TERMS
from stages.checker.rules import RULES
from stages.problem import (
    Fixed,
    Forbidden,
    Group,
    Lecturer,
    Meeting,
    Preference,
    Problem,
    Reservation,
    Room,
    Rules,
    Weights,
    Window,
)
from stages.timetable import Block
from stages.week import span
from tests.helpers import WEEK, edited

# The day is 08:00-16:00: morning to 11:00, lunch to 13:00, then afternoon.
BASE = Problem(
    WEEK,
    (Room("A", 30, "here"), Room("B", 30, "here"), Room("Far", 30, "there")),
    (
        Meeting("M", (2, 1), lecturers=("L",), groups=("G",), size=20),
        Meeting("T", (2,), type="tutorial", lecturers=("L",), groups=("G",), size=20),
    ),
    (Lecturer("L"),),
    (Group("G", 20),),
)
M2, M1, T = Block("M", 0, 0, 2, "A"), Block("M", 1, 1, 1, "A"), Block("T", 0, 2, 2, "B")
GOOD = (M2, M1, T)
BREACHES = [
    ("complete", "T", BASE, (M2, M1)),
    ("complete", "T", BASE, (*GOOD, T._replace(day=3))),
    ("complete", "T", BASE, (M2, M1, T._replace(length=3))),
    ("complete", "T", BASE, (M2, M1, T._replace(start=7))),
    ("complete", "T", BASE, (M2, M1, T._replace(room=""))),
    ("one_block_a_day", "M", BASE, (M2, M1._replace(day=0, start=6), T)),
    ("availability", "T", edited(BASE, "meetings", "T", unavailable=1 << 3), GOOD),
    ("availability", "B", edited(BASE, "rooms", "B", unavailable=1 << 3), GOOD),
    ("availability", "L", edited(BASE, "lecturers", "L", unavailable=1 << 3), GOOD),
    ("availability", "G", edited(BASE, "groups", "G", unavailable=1 << 3), GOOD),
    ("availability", "L", edited(BASE, "lecturers", "L", commuter=True), GOOD),
    ("availability", "G", replace(BASE, reservations=(Reservation(1 << 3, groups=("G",)),)), GOOD),
    ("room_fits", "B", edited(BASE, "rooms", "B", capacity=19), GOOD),
    ("room_fits", "T", edited(BASE, "meetings", "T", features=frozenset(["pc"])), GOOD),
    ("room_fits", "T", edited(BASE, "meetings", "T", location="there"), GOOD),
    ("room_fits", "T", edited(BASE, "meetings", "T", rooms=("A",)), GOOD),
    ("no_overlap", "G", edited(BASE, "meetings", "T", lecturers=()), (M2, M1, T._replace(start=1))),
    ("no_overlap", "L", edited(BASE, "meetings", "T", groups=()), (M2, M1, T._replace(start=1))),
    (
        "no_overlap",
        "A",
        edited(BASE, "meetings", "T", groups=(), lecturers=()),
        (M2, M1, T._replace(start=1, room="A")),
    ),
    ("fixed", "T", replace(BASE, fixed=(Fixed("T", 0, 3, 2),)), GOOD),
    ("fixed", "T", replace(BASE, fixed=(Fixed("T", 0, 2, 2, "A"),)), GOOD),
    ("forbidden", "T", replace(BASE, forbidden=(Forbidden("T", 1 << 3, ("B",)),)), GOOD),
    ("lecturer_load", "L", replace(BASE, rules=Rules(lecturer_max_slots=3)), GOOD),
    (
        "lecturer_load",
        "L",
        edited(replace(BASE, rules=Rules(lecturer_max_slots=8)), "lecturers", "L", max_slots=3),
        GOOD,
    ),
    ("lecturer_load", "M", replace(BASE, rules=Rules(lecturer_max_lecture_slots=1)), GOOD),
    ("lecturer_load", "T", replace(BASE, rules=Rules(lecturer_max_tutorial_slots=1)), GOOD),
    (
        "lecturer_load",
        "L",
        replace(BASE, rules=Rules(lecturer_window=Window(3, 4))),
        (M2._replace(start=4), M1, T._replace(start=6)),
    ),
    ("one_part_of_day", "G", edited(BASE, "groups", "G", one_part_of_day=True), GOOD),
    ("one_location", "G", BASE, (M2, M1, T._replace(room="Far"))),
    (
        "travel",
        "L",
        edited(replace(BASE, rules=Rules(travel_slots=2)), "meetings", "T", groups=()),
        (M2, M1, T._replace(start=3, room="Far")),
    ),
]


def test_the_base_is_valid_and_every_rule_has_a_breach():
    assert urnik.check(BASE, GOOD).valid
    assert {rule for rule, *_ in BREACHES} == {rule.__name__ for rule in RULES}


@pytest.mark.parametrize("rule, id, problem, timetable", BREACHES)
def test_a_broken_rule_is_named(rule, id, problem, timetable):
    broken = urnik.check(problem, timetable).broken
    assert {each.rule for each in broken} == {rule}
    assert id in broken[0].ids


LATE = (M2, M1, T._replace(start=6))
COSTS = {
    "room_cost": (edited(BASE, "rooms", "A", cost=2), GOOD, 6),
    "split_day": (edited(BASE, "lecturers", "L", priority=3), LATE, 3),
    "afternoon": (
        edited(edited(BASE, "groups", "G", afternoon=True), "meetings", "M", priority=2),
        LATE,
        4,
    ),
    "friday_afternoon": (BASE, (M2, M1, T._replace(day=4, start=4)), 1),
    "overload": (replace(BASE, rules=Rules(group_max_slots=3)), GOOD, 1),
    "preference": (
        replace(
            BASE,
            preferences=(
                Preference("group", "G", span(1, 2), 2),
                Preference("room", "B", span(0, 8), 1),
            ),
        ),
        GOOD,
        6,
    ),
    "gaps": (edited(BASE, "groups", "G", priority=2), LATE, 6),
    "lunch": (BASE, (M2, M1, T._replace(start=3)), 1),
    "missing_seats": (edited(BASE, "rooms", "B", capacity=15), GOOD, 10),
    "few_days": (edited(BASE, "meetings", "M", min_days=4), GOOD, 2),
    "isolated": (BASE, GOOD, 1),
    "room_changes": (BASE, (M2, M1._replace(room="B"), T), 1),
}


@pytest.mark.parametrize("term", [term.__name__ for term in TERMS])
def test_each_cost_term(term):
    problem, timetable, count = COSTS[term]
    verdict = urnik.check(replace(problem, weights=Weights.only(**{term: 7})), timetable)
    assert verdict.valid and verdict.cost == verdict.costs[term] == 7 * count


@pytest.mark.parametrize(
    "name, costs",
    {
        "faculty": (155, 30, 68, 90, 120, 245, 171, 42),
        "faculty-tight": (157, 30, 56, 100, 130, 402, 169, 44),
        "faculty-half-hours": (310, 30, 68, 180, 120, 490, 405, 42),
        "faculty-x10": (1766, 304, 728, 990, 1105, 2790, 1603, 548),
        "porto": (0, 96, 92, 92, 0, 68, 176, 30),
    }.items(),
)
def test_reference_timetables_term_by_term(reference, name, costs):
    project = urnik.load(reference / name)
    verdict = urnik.check(project, urnik.load_timetable(project, reference / name / "example.csv"))
    assert verdict.valid and tuple(verdict.costs.values()) == (*costs, 0, 0, 0, 0)
