"""Habits are learned, accidents are not, and the timetable that shows them stays valid."""

import random
from dataclasses import replace

import pytest
import urnik

from benchmarks.planted import CALENDAR, HABITS, faculty, name_of, scored
from stages.checker import check
from stages.checker.people import taught_days
from stages.learning.habit import Types, with_habits
from stages.learning.rooms import kinds_of_room
from stages.learning.topics import habits_of
from stages.problem import Choices, Lecturer, Meeting, Problem, Room, RuleRow, Rules, Waiver
from stages.timetable import Block, Timetable
from tests.helpers import edited, quickly, seeds
from tests.terms import random_rule, term_problem


def additions(problem, timetable, name):
    rows = (habit.addition for habit in habits_of(problem, timetable))
    return [row for row in rows if name in (getattr(row, "name", ""), getattr(row, "rule", ""))]


@pytest.mark.parametrize("habit", HABITS)
def test_a_planted_habit_is_learned(habit):
    found = [scored(habits_of(*faculty(seed, [habit])), [habit])[0] for seed in range(4)]
    is_slight = habit in ("free day", "guest")  # so few classes show it that chance might too
    assert found.count({habit}) >= (2 if is_slight else 4)


def test_random_timetables_show_next_to_no_habits():
    false = [habit for seed in range(15) for habit in scored(habits_of(*faculty(seed)), ())[1]]
    assert len(false) <= 4


def test_a_small_timetable_shows_nothing():
    problem, timetable = faculty(0, programmes=4)
    few = problem.with_meetings(list(problem.meeting)[:10])
    assert habits_of(few, tuple(block for block in timetable if block.meeting in few.meeting)) == []


def with_rows_of_its_own(problem, timetable, chance):
    """Hard rows and waivers that the timetable keeps, and limits that no type has woken yet."""
    names = ["max_slots", "max_span", "max_in_a_row", "avoid", "starts_in", "in_rooms", "before"]
    for name in chance.sample(names, 4):
        row = random_rule(problem, chance, name, hard=True)
        row = replace(row, lecturers=("*",), groups=()) if name.startswith("max") else row
        worst = {
            each.ids[0] for each in check(replace(problem, rule_rows=(row,)), timetable).broken
        }
        waivers = tuple(
            Waiver(name, id, value=chance.choice([None, 3, 12])) for id in sorted(worst)
        )
        tried = replace(
            problem, rule_rows=(*problem.rule_rows, row), waivers=problem.waivers + waivers
        )
        problem = tried if check(tried, timetable).valid else problem
    return replace(problem, rules=Rules(lecturer_max_tutorial_slots=chance.choice([None, 2, 12])))


@pytest.mark.parametrize("seed", seeds(20))
def test_a_valid_timetable_stays_valid_under_what_it_teaches(seed):
    chance = random.Random(seed)
    problem, timetable = faculty(seed, chance.sample(HABITS, chance.randint(0, 4)), programmes=6)
    problem = with_rows_of_its_own(problem, timetable, chance)
    habits = habits_of(problem, timetable)
    learned = with_habits(problem, habits)
    assert habits and check(problem, timetable).valid and check(learned, timetable).valid
    # Nothing that the user's own rows ask is loosened.
    assert set(problem.scopes) <= set(learned.scopes)


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(10))
def test_that_holds_with_weeks_joined_rooms_and_blocks_that_are_left_out(seed):
    problem = term_problem(seed, blocks=70, rooms=7, slots=9, people=14, open_days=5)
    timetable = quickly(problem, 5000, seed)
    habits = habits_of(problem, timetable)
    before, after = (check(each, timetable) for each in (problem, with_habits(problem, habits)))
    assert habits and after.broken == before.broken


def test_that_holds_with_choices():
    problem, blocks = faculty(4, ["guest", "lunch"])
    chosen = {each.id: each.lecturers for each in problem.meetings if each.type == "V"}
    meetings = tuple(
        replace(each, lecturers=(), one_of=((*each.lecturers, "L0"),))
        if each.id in chosen
        else each
        for each in problem.meetings
    )
    staffed, timetable = replace(problem, meetings=meetings), Timetable(blocks, Choices(chosen))
    habits = habits_of(staffed, timetable)
    assert habits == habits_of(problem, blocks)
    assert check(with_habits(staffed, habits), timetable).valid


def test_learning_again_adds_nothing():
    problem, timetable = faculty(1, ["lunch", "labs by name", "lectures first", "starts"])
    learned = with_habits(problem, habits_of(problem, timetable))
    assert habits_of(learned, timetable) == []


def days_of(lengths):
    """A lecturer for each, with one block of that length."""
    ids = [f"L{number}" for number in range(len(lengths))]
    meetings = tuple(
        Meeting(id, (n,), lecturers=(id,), no_room=True) for id, n in zip(ids, lengths, strict=True)
    )
    timetable = tuple(
        Block(each.id, at % 5, at % 3, *each.blocks) for at, each in enumerate(meetings)
    )
    return Problem(CALENDAR, (), meetings, tuple(map(Lecturer, ids))), timetable


def test_the_longest_day_is_hard_and_the_usual_one_costs_more_than_a_day():
    problem, timetable = days_of([9, 5, 5, 5, *[4] * 36])
    a_day = RuleRow("max_days", lecturers=("*",), value=0, penalty=7)
    assert additions(replace(problem, rule_rows=(a_day,)), timetable, "max_slots") == [
        RuleRow("max_slots", lecturers=("*",), value=5),
        Waiver("max_slots", "L0", value=9),
        RuleRow("max_slots", lecturers=("*",), value=4, penalty=8),
    ]


def test_someone_who_stands_out_still_pays_for_each_long_day():
    *_, usual = additions(*days_of([9, *[4] * 39]), "max_slots")
    assert (usual.value, usual.hard) == (4, False)


def test_a_lighter_day_stays_lighter():
    problem, timetable = faculty(5, programmes=24)
    friday = [each.meeting for each in timetable if each.day == 4]
    problem = problem.with_meetings(problem.meeting.keys() - friday[::2])
    timetable = tuple(each for each in timetable if each.meeting in problem.meeting)
    row = RuleRow("avoid", when=CALENDAR.on(4, CALENDAR.whole_day), penalty=1)
    assert additions(problem, timetable, "avoid")[0] == row


def test_a_day_that_is_only_a_little_longer_sets_the_limit():
    [hard, _] = additions(*days_of([6, 5, 5, 5, *[4] * 36]), "max_slots")
    assert hard == RuleRow("max_slots", lecturers=("*",), value=6)


def test_someone_with_a_hard_row_of_their_own_gets_a_row_and_no_waiver():
    problem, timetable = days_of([9, 5, 5, 5, *[4] * 36])
    evenings = RuleRow("max_slots", lecturers=("L0",), value=1, when=CALENDAR.every_day(0xC00))
    others, own, _ = additions(replace(problem, rule_rows=(evenings,)), timetable, "max_slots")
    assert (others.value, others.lecturers) == (5, tuple(problem.lecturer)[1:])
    assert own == RuleRow("max_slots", lecturers=("L0",), value=9)


def test_a_limit_that_the_config_has_is_not_repeated():
    problem, timetable = days_of([5, 5, 5, *[4] * 37])
    limited = replace(problem, rules=Rules(lecturer_max_slots=5))
    assert [row.hard for row in additions(limited, timetable, "max_slots")] == [False]


def test_a_habit_leaves_the_timetable_free_otherwise():
    problem, timetable = faculty(2, ["evening programme", "labs by name"])
    learned = with_habits(problem, habits_of(problem, timetable))
    new = quickly(learned)
    assert check(learned, new).valid
    assert len({each.roomless for each in new} & {each.roomless for each in timetable}) < 30
    assert all(each.start >= 6 for each in new if each.meeting.startswith("C0-"))
    in_labs = ({each.meeting for each in own if "Lab" in each.room} for own in (timetable, new))
    assert next(in_labs) == next(in_labs)
    old_days, new_days = (taught_days(problem, each)["lecturer"] for each in (timetable, new))
    assert max(day.span for day in new_days) <= max(day.span for day in old_days)


def test_a_later_room_or_meeting_that_is_of_no_kind_is_pointed_out():
    problem, timetable = faculty(2, ["labs by name"])
    learned = with_habits(problem, habits_of(problem, timetable))
    with_a_room = replace(learned, rooms=(*learned.rooms, Room("Lab 99")))
    with_a_meeting = replace(learned, meetings=(*learned.meetings, Meeting("new", (2,))))
    found = [urnik.diagnose(each) for each in (learned, with_a_room, with_a_meeting)]
    assert [[each.ids for each in own] for own in found] == [[], [("Lab 99",)], [("new",)]]


def test_an_order_with_a_few_exceptions_is_soft():
    problem, timetable = faculty(3, ["lectures first"])
    assert additions(problem, timetable, "type_order") == [RuleRow("type_order", tag="P;V")]
    late = tuple(
        each._replace(day=4, start=9) if each.meeting == "C0-0" else each for each in timetable
    )
    assert additions(problem, late, "type_order") == [RuleRow("type_order", tag="P;V", penalty=4)]


@pytest.mark.parametrize("lecture, tutorial", [("V", "Ü"), ("P", "V"), ("Wykład", "Ćwiczenia")])
def test_the_lectures_are_known_by_their_name_or_their_size(lecture, tutorial):
    problem, timetable = faculty(0)
    words = {"P": lecture, "V": tutorial}
    meetings = tuple(replace(each, type=words[each.type]) for each in problem.meetings)
    habits = habits_of(replace(problem, meetings=meetings), timetable)
    assert Types((lecture,), (tutorial,)) in [habit.addition for habit in habits]


def test_a_mark_in_brackets_outweighs_the_building():
    problem, timetable = faculty(0, ["labs by name"])
    names = {
        id: f"{'AB'[at % 2]}{at} ({'u' if 'Lab' in id else 'a'})"
        for at, id in enumerate(problem.room)
    }
    problem = replace(problem, rooms=tuple(map(Room, names.values())))
    kinds = kinds_of_room(
        problem, tuple(each._replace(room=names[each.room]) for each in timetable)
    )
    assert kinds == {name: name[-3:] for name in names.values()}


def test_one_rooms_feature_does_not_hide_the_kinds_of_the_others():
    problem, timetable = faculty(0, ["labs by name"])
    kinds = kinds_of_room(
        edited(problem, "rooms", "Lab 1", features=frozenset({"sink"})), timetable
    )
    assert [kinds[id] for id in ("Lab 1", "Lab 2", "100")] == ["Lab, sink", "Lab", ""]


def test_names_make_no_kind_where_the_same_courses_used_any_room():
    problem, timetable = faculty(0)
    assert set(kinds_of_room(problem, timetable).values()) == {""}
    assert "labs by name" not in map(name_of, habits_of(problem, timetable))
