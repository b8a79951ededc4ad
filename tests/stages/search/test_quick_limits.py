"""A limit on a lecturer's day is the same to the search wherever it is written."""

import random
from dataclasses import replace

import pytest
import urnik

from stages.domains import Domains
from stages.problem import (
    Calendar,
    Lecturer,
    Meeting,
    Preference,
    Problem,
    Room,
    RuleRow,
    Rules,
    Window,
)
from stages.search.annealer import Annealer
from stages.search.quick_limits import searched_tallies

TYPES = ("lecture", "tutorial", "lab")
BUSY = Problem(
    Calendar(("Mon", "Tue", "Wed"), 8),
    (Room("A", location="North"), Room("B", location="South")),
    tuple(
        Meeting(f"M{n}", (1 + n % 2,), type=TYPES[n % 3], lecturers=("KL"[n // 8],), rooms=(room,))
        for n, room in enumerate("AABBABBA" * 2)
    ),
    (Lecturer("K"), Lecturer("L")),
    # Both would teach all that they can on Monday.
    preferences=tuple(Preference("lecturer", id, 0xFFFF00, 9) for id in "KL"),
)
PACKED = tuple(
    urnik.Block(each.id, 0, start, each.blocks[0], each.rooms[0])
    for each, start in zip(BUSY.meetings, (0, 1, 3, 4, 6), strict=False)
)


def row(name, value, **cells):
    return RuleRow(name, **{"lecturers": ("*",), "value": value} | cells)


def searched(problem, seed=0):
    annealer = Annealer(Domains(problem), seed)
    annealer.construct()
    annealer.place(50)
    annealer.anneal(2000, 1.0)
    return annealer.timetable(annealer.places())


@pytest.mark.parametrize(
    ("config", "twin"),
    [
        (Rules(lecturer_max_slots=4), row("max_slots", 4)),
        (Rules(lecturer_max_slots=4), row("no_long_days", 4)),
        (Rules(lecturer_max_lecture_slots=2), row("max_slots", 2, tag="lecture")),
        (Rules(lecturer_max_tutorial_slots=2), row("max_slots", 2, tag="tutorial")),
        (Rules(lecturer_window=Window(2, 3)), row("max_in_a_row", 2)),
        (Rules(travel_slots=2), row("min_travel", 2)),
    ],
)
def test_the_config_and_its_twin_give_the_same_timetable(config, twin):
    by_config, by_row = replace(BUSY, rules=config), replace(BUSY, rule_rows=(twin,))
    timetable = searched(by_config)
    assert urnik.check(BUSY, PACKED).valid_as_partial
    assert timetable == searched(by_row) and not searched_tallies(Domains(by_row))
    for problem in (by_config, by_row):
        assert urnik.check(problem, timetable).valid
        assert not urnik.check(problem, PACKED).valid_as_partial


@pytest.mark.parametrize(
    "other",
    [
        row("max_slots", 4, penalty=1),
        row("max_slots", 2, when=0b1111),
        row("max_slots", 2, tag="lab"),
        row("max_slots", 1),  # a block breaks it by itself
        row("max_in_a_row", 2, tag="lecture"),
        row("max_in_a_row", 2),  # beside another kind of window
        row("min_room_travel", 1),
    ],
)
def test_what_no_bit_test_can_say_is_tallied(other):
    problem = replace(BUSY, rules=Rules(lecturer_window=Window(4, 6)), rule_rows=(other,))
    assert len(searched_tallies(Domains(problem))) == 2


@pytest.mark.parametrize("seed", range(40))
def test_the_strictest_of_several_limits_holds(seed):
    chance = random.Random(seed)
    window = Window(most := chance.randint(2, 4), most + 1)
    config = Rules(chance.randint(4, 6), 3, 3, window, travel_slots=chance.randint(0, 2))
    rows = tuple(
        row(name, chance.randint(least, least + 2), lecturers=(chance.choice("KL*"),))
        for name, least in [("max_slots", 4), ("max_in_a_row", 2), ("min_travel", 0)]
    )
    problem = replace(BUSY, rules=config, rule_rows=rows)
    assert not searched_tallies(Domains(problem))
    assert urnik.check(problem, searched(problem, seed)).valid_as_partial


@pytest.mark.parametrize(
    ("penalty", "tallied"), [(1, {"max_days"}), (None, {"max_days", "max_slots"})]
)
def test_beside_another_hard_row_a_limit_stays_a_tally(penalty, tallied):
    rows = (row("max_slots", 4), row("max_days", 3, penalty=penalty))
    tallies = searched_tallies(Domains(replace(BUSY, rule_rows=rows)))
    assert {tally.rule.name for tally in tallies} == tallied


def test_each_scope_is_judged_and_tallied_by_its_own_value():
    both = tuple(Meeting(f"M{n}", (2,), lecturers=("K", "L")) for n in range(2))
    problem = replace(BUSY, meetings=both, rule_rows=(row("max_slots", 3, penalty=1),))
    of_k, of_l = problem.scopes
    problem = replace(problem, narrowed=(of_k, of_l._replace(own_value=4)))
    assert sorted(tally.value for tally in Domains(problem).tallies) == [3, 4]
    long_day = (urnik.Block("M0", 0, 0, 2, "A"), urnik.Block("M1", 0, 2, 2, "A"))
    assert [(each.id, each.cost) for each in urnik.check(problem, long_day).charges] == [("K", 1)]
