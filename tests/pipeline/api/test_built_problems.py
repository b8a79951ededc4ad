"""Problems, settings and timetables that a program has built or changed."""

import random
from dataclasses import fields, is_dataclass, replace
from datetime import date

import numpy as np
import pytest
import urnik

from pipeline.api.given import project_of
from pipeline.read.built import checking
from pipeline.read.built.fields import SETTINGS, problem_in
from pipeline.read.built.kinds import Record, Rows
from stages.problem import (
    Booking,
    Fixed,
    Group,
    Lecturer,
    Meeting,
    Preference,
    Problem,
    Room,
    RuleRow,
    Student,
    Term,
    Waiver,
    Weights,
)
from stages.timetable import Block, Timetable
from stages.week import Calendar
from tests.helpers import ROOT, seeds
from tests.terms import ruled_problem
from tests.tiny import optimum, random_problem

SMALL = Problem(
    Calendar(("Mon", "Tue"), 3),
    (Room("A", 30), Room("B", 30, cost=2)),
    (Meeting("X", (2,), lecturers=("L1",), groups=("G",)), Meeting("Y", (1,), groups=("G",))),
    (Lecturer("L1"),),
    (Group("G", 20),),
    (Preference("room", "A", 0b111_111, 1),),
)
TERM = Term(date(2027, 2, 22), date(2027, 6, 4), "UTC", (0, 1))


def changed(whole, path, value):
    """A copy with another value at the end of a path of fields and indexes."""
    if not path:
        return value
    step, *rest = path
    if isinstance(step, int):
        return (*whole[:step], changed(whole[step], rest, value), *whole[step + 1 :])
    own = {step: changed(getattr(whole, step), rest, value)}
    return replace(whole, **own) if is_dataclass(whole) else whole._replace(**own)


def faults_of(function, *given, **keywords):
    with pytest.raises(urnik.InputError) as caught:
        function(*given, **keywords)
    return caught.value.faults


@pytest.mark.parametrize(
    ("path", "value", "start"),
    [
        (("weights", "preference"), -1, "weights.preference: -1 is not a whole number from 0 to"),
        (("weights", "gaps"), 0.25, "weights.gaps: 0.25 is not a whole number"),
        (("weights", "gaps"), True, "weights.gaps: True is not a whole number"),
        (("weights",), {"gaps": 1}, "weights: {'gaps': 1} is not a Weights"),
        (("rooms", 0, "unavailable"), "Mon", "rooms['A'].unavailable: 'Mon' is not a mask"),
        (("rooms", 0, "unavailable"), 1 << 6, "rooms['A'].unavailable: has bit 6 set"),
        (("rooms", 1, "id"), "A", "rooms[1].id: 'A' is already the id of rooms[0]"),
        (("rooms", 1, "id"), "", "rooms[1].id: is empty"),
        (("rooms", 1, "made_of"), ("A",), "rooms['B'].made_of: 'A' is one room"),
        (("rooms",), iter(()), "rooms: <tuple"),
        (("meetings", 0, "blocks"), (2, 0), "meetings['X'].blocks: 0 is not a whole number from 1"),
        (("meetings", 0, "groups"), "G", "meetings['X'].groups: 'G' is not a tuple or a list"),
        (("meetings", 0, "groups"), ("H",), "meetings['X'].groups: names the group 'H'"),
        (("meetings", 0, "size"), None, "meetings['X'].size: None is not"),
        (("meetings", 0, "weeks"), 2, "meetings['X'].weeks: has bit 1 set"),
        (("meetings", 0, "one_of"), (("L1",),), "meetings['X'].one_of: 'L1' would have to take"),
        (("meetings", 0, "section_of"), "W", "meetings['X'].id: a section needs an id like 'W/1'"),
        (("calendar", "slots_per_day"), 63, "calendar.slots_per_day: 63 is not"),
        (("calendar", "slots_per_day"), 20, "calendar.slots_per_day: 20 slots run past midnight"),
        (("calendar", "days"), ("Mon", "mon"), "calendar.days: names a day twice"),
        (("calendar", "lunch"), 0b101, "calendar.lunch: must be one stretch"),
        (("rules", "lecturer_window"), (2, 0), "rules.lecturer_window.in_any: 0 is not"),
        (("fixed",), (Fixed("X", 0, 2, 2),), "fixed[0].length: reaches beyond"),
        (("rule_rows",), (RuleRow("max_day"),), "rule_rows[0].name: 'max_day' is not one of"),
        (("rule_rows",), (RuleRow("avoid"),), "rule_rows[0].when: is empty, but avoid needs it"),
        (("rule_rows",), (RuleRow("no_clash", value=2),), "rule_rows[0].value: no_clash has no"),
        (("waivers",), (Waiver("no_overlap", "X"),), "waivers[0].rule: 'no_overlap' cannot be"),
        (("students",), (Student("S"), Student("S")), "students[1].id: this is already the id"),
        (("term",), replace(TERM, weekdays=(0,)), "term.weekdays: needs a different"),
        (("term",), replace(TERM, timezone="Mars"), "term.timezone: 'Mars' is not a time zone"),
        (("bookings",), (Booking("Fair", (TERM.last_day,)),), "bookings: is about dates"),
    ],
)
def test_a_fault_names_its_field_and_cause(path, value, start):
    [fault] = faults_of(urnik.solve, changed(SMALL, path, value), steps=100)
    assert fault.startswith(start)


def test_every_fault_is_told_at_once():
    problem = replace(SMALL, weights=Weights(gaps=-1), rooms=(Room("A", "30"), None))
    places = [fault.partition(":")[0] for fault in faults_of(urnik.check, problem, ())]
    assert places == ["rooms['A'].capacity", "rooms[1]", "weights.gaps"]


def test_every_field_has_a_kind():
    def lacking(kind):
        record = kind.of if isinstance(kind, Rows) else kind
        if isinstance(record, Record):
            yield from set(names_in(record.type)) ^ set(record.fields)
            yield from (name for own in record.fields.values() for name in lacking(own))

    assert [*lacking(problem_in(SMALL.calendar)), *lacking(SETTINGS)] == []


def test_what_is_unambiguous_is_accepted():
    loose = replace(
        SMALL,
        rooms=[Room(np.str_("A"), 30.0), Room("B", np.int8(30), features=[], cost=2.0)],
        meetings=[
            Meeting("X", np.array([2]), lecturers={"L1"}, groups=["G", "G"], same_day=np.False_),
            Meeting("Y", [1], groups=("G",), weeks=1),
        ],
    )
    assert repr(project_of(loose).problem) == repr(SMALL)
    result = urnik.solve(loose, steps=np.int64(1000), seed=1.0, search=False)
    assert (result.status, result.cost) == ("optimal", 3)


def test_rows_about_what_is_gone_no_longer_apply():
    without = replace(SMALL, rooms=SMALL.rooms[1:], students=(Student("S", ("X", "Z"), "H"),))
    result = urnik.solve(without, steps=1000, search=False)
    assert (result.status, result.cost) == ("optimal", 6)


@pytest.mark.parametrize("config", sorted((ROOT / "configs").glob("*.yaml")), ids=lambda p: p.stem)
def test_what_a_reader_made_passes_as_it_is(config):
    copy = replace(urnik.load(config).problem)
    assert project_of(copy).problem is copy


def test_a_problem_is_checked_once_and_a_loaded_one_never(department, monkeypatch):
    copy = project_of(replace(department)).problem
    monkeypatch.setattr(checking, "faults_between_fields", None)
    assert urnik.diagnose(copy) == urnik.diagnose(department)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("time_limit", value) for value in (0, -1, float("nan"), "5", True)),
        *(("seed", value) for value in (-1, 2**32, 0.5)),
        *(("workers", value) for value in (0, 257)),
        ("steps", 0),
        ("search", "no"),
    ],
)
def test_settings_have_the_limits_of_the_flags(name, value):
    [fault] = faults_of(urnik.solve, SMALL, **{name: value})
    assert fault.startswith(f"{name}: ")


@pytest.mark.parametrize(
    ("timetable", "start"),
    [
        ([Block("X", "Mon", 0, 2, "A")], "timetable[0].day: 'Mon' is not a whole number"),
        ([Block("X", -1, 0, 2, "A")], "timetable[0].day: -1 is not a whole number from 0 to 1"),
        ([Block("X", 0, 0.5, 2, "A")], "timetable[0].start: 0.5 is not"),
        ([Block("X", 0, 0, 0, "A")], "timetable[0].length: 0 is not"),
        ([Block("X", 0, 0, 2, None)], "timetable[0].room: None is not a text"),
        ([("X", 0)], "timetable[0]: ('X', 0) is not a Block"),
        (Timetable(pins=(3,)), "timetable.pins[0]: 3 is not a Block"),
        (None, "timetable: None is not a timetable"),
        ("timetable.csv", "timetable: is a path"),
    ],
)
def test_a_fault_in_a_timetable_names_its_block(timetable, start):
    [fault] = faults_of(urnik.check, SMALL, timetable)
    assert fault.startswith(start)


def test_a_meeting_that_is_gone_is_neither_reported_nor_pinned(tmp_path):
    gone = (Block("Z", 0, 0, 1, "A"),)
    assert faults_of(urnik.report, SMALL, gone, tmp_path) == (
        "timetable: the problem has no meeting 'Z'",
    )
    [fault] = faults_of(urnik.repair, SMALL, Timetable(gone, pins=gone))
    assert fault.startswith("timetable.pins: ")


def test_blocks_may_be_plain_tuples_of_any_numbers():
    verdict = urnik.check(SMALL, [("X", np.int8(1), 0.0, 2, "A"), ["Y", 0, 0, 1, "B"]])
    assert (verdict.valid, verdict.cost) == (True, 4)


ODD = (-1, 0, 2, 7, 100_000, 2**70, 0.25, 3.0, True, None, "", "Mon", "R0", (), (1, 1), ["L0"])


def names_in(value):
    if is_dataclass(value):
        return [field.name for field in fields(value)]
    return getattr(value, "_fields", ())


def paths_in(value):
    steps = [(name, getattr(value, name)) for name in names_in(value) if name != "place"]
    if type(value) is tuple:
        steps = [(index, row) for index, row in enumerate(value) if names_in(row)]
    for step, own in steps:
        yield (step,)
        yield from ((step, *path) for path in paths_in(own))


@pytest.mark.parametrize("seed", seeds(4))
def test_an_odd_value_is_refused_or_solved_exactly(seed):
    chance = random.Random(seed)
    problem = (ruled_problem if seed % 2 else random_problem)(seed, blocks=3, rooms=2)
    sound = []
    for path in paths_in(problem):
        for value in chance.sample(ODD, 2):
            try:
                copy = changed(problem, path, value)
                if (own := project_of(copy, to_solve=True).problem) != problem:
                    sound.append((copy, own))
            except urnik.InputError as error:
                assert error.faults
    for copy, own in chance.sample(sound, 4):
        result, best = urnik.solve(copy, search=False, workers=1), optimum(own)
        assert (result.status, result.cost) == ("infeasible" if best is None else "optimal", best)
