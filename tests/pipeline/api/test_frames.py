"""Tables and timetables as frames."""

import re
from dataclasses import replace
from datetime import date, time, timedelta

import polars as pl
import pytest
import urnik
from ruamel.yaml import YAML

from pipeline.api.frames import frame, from_frame, from_tables, sections_frame, tables
from pipeline.read.schema import TABLES
from stages.problem import Preference
from tests.helpers import ROOT, edited, seeds
from tests.terms import ruled_problem
from tests.tiny import optimum

CALENDAR = {"days": ["Mon", "Tue"], "start": time(8), "slots_per_day": 4}
CONFIG = {"calendar": CALENDAR}
YAML_CONFIG = "calendar: {days: [Mon, Tue], slots_per_day: 4, weeks: 2}\n"
ROOMS = pl.DataFrame({"id": ["A", "B"], "capacity": [30, 60], "cost": [0, 1]})
MEETINGS = pl.DataFrame({"id": ["X", "Y"], "blocks": [2, 1], "size": [20, 50]})
IN_SECTIONS = {
    "groups": "id,size\nG,60\nH,10\n",
    "meetings": "id,blocks,groups,sections\nP,1,G;H,\nT,1,G,2\nU,1,G,3\n",
    "rules": "rule,meetings,groups,value\nmax_days,,G,1\nno_clash,T,,\n",
}
WITH_CHOICES = {
    "meetings": "id,blocks,lecturers,weeks,sections\nM,1,L1|L2,odd|even,\nLAB,1,L1,,2\n",
    "preferences": "lecturer,meeting,penalty\nL1,M,5\n",
    "enrolments": "student,meeting\nS1,LAB\nS2,LAB\nS2,M\n",
}


def faults_of(*given, **frames):
    with pytest.raises(urnik.InputError) as caught:
        from_tables(*given, **frames)
    return list(caught.value.faults)


def assert_round_trip(path):
    project = urnik.load(path)
    again = from_tables(project)
    assert (again.problem, again.warnings) == (project.problem, project.warnings)
    assert again.problem.bookings == project.problem.bookings
    if path.suffix == ".yaml":
        config = YAML(typ="safe").load(path)
        assert from_tables(config, **tables(project)).problem == project.problem


@pytest.mark.parametrize("config", sorted((ROOT / "configs").glob("*.yaml")), ids=lambda p: p.stem)
def test_every_example_comes_back_the_same(config):
    assert_round_trip(config)


def test_the_reference_data_comes_back_the_same(reference):
    names = ("porto", "belgrade", "faculty-rules", "faculty-staffed")
    for path in [reference / name / "config.yaml" for name in names]:
        assert_round_trip(path)
    assert_round_trip(reference / "itc" / "comp01.ectt")


@pytest.mark.parametrize("given", [IN_SECTIONS, WITH_CHOICES], ids=["sections", "choices"])
def test_sections_and_choices_come_back_as_they_were_typed(write, given):
    assert_round_trip(path := write(YAML_CONFIG, **given))
    assert tables(urnik.load(path))["meetings"].height == given["meetings"].count("\n") - 1


def test_frames_have_the_tables_columns_and_can_be_computed_with(department):
    found = tables(edited(department, "rooms", department.rooms[0].id, capacity=7))
    assert {name: own.columns for name, own in found.items()} == {
        name: list(schema.columns) for name, schema in TABLES.items()
    }
    assert found["rooms"]["capacity"].min() == 7
    assert found["lecturers"].schema["commuter"] == pl.Boolean


def test_a_single_changed_section_gets_a_row_of_its_own(write):
    problem = edited(
        urnik.load(write(YAML_CONFIG, **IN_SECTIONS)).problem, "meetings", "T/2", size=9
    )
    again = from_tables(problem).problem
    assert [again.meeting[id].size for id in ("T/1", "T/2")] == [30, 9]
    assert [scope[1:] for scope in again.scopes] == [scope[1:] for scope in problem.scopes]


def test_what_no_table_can_say_is_refused(write):
    problem = urnik.load(write(YAML_CONFIG, **WITH_CHOICES)).problem
    with pytest.raises(urnik.InputError, match="differ in a way that tables cannot say"):
        tables(edited(problem, "meetings", "LAB/2", priority=3))


def test_times_that_cover_no_slot_come_back(department):
    row = Preference("room", department.rooms[0].id, 0, 1)
    assert from_tables(replace(department, preferences=(row,))).problem.preferences == (row,)


@pytest.mark.parametrize("seed", seeds(2))
def test_a_built_problem_keeps_its_optimum(seed):
    problem = ruled_problem(seed, blocks=3, rooms=2)
    rooms = tuple(replace(room, features=frozenset(["lab"])) for room in problem.rooms)
    problem = replace(problem, rooms=rooms)
    assert optimum(from_tables(problem).problem) == optimum(problem)


def test_typed_columns_are_read_as_their_text_would_be():
    term = {"first_day": date(2027, 2, 22), "last_day": "2027-06-04", "timezone": "UTC"}
    problem = from_tables(
        {"calendar": CALENDAR, "term": term, "rules": {"one_location": False}},
        rooms=pl.LazyFrame({"id": [101, 102], "capacity": [30.0, 60.0], "cost": [None, 2]}),
        meetings=pl.DataFrame(
            {
                "id": pl.Series(["X", "Y"], dtype=pl.Categorical),
                "blocks": [[2, 1], [1]],
                "rooms": [[101.0, 102.0], []],
                "same_day": [True, False],
                "size": [float("nan"), 5.0],
            }
        ),
        fixed=pl.DataFrame(
            {"meeting": "Y", "day": "Tue", "start": time(9), "end": timedelta(hours=10)}
        ),
        bookings=pl.DataFrame({"name": "Fair", "dates": date(2027, 3, 9), "rooms": 101}),
    ).problem
    rooms = [(room.id, room.capacity, room.cost) for room in problem.rooms]
    assert rooms == [("101", 30, 0), ("102", 60, 2)]
    meetings = [(each.blocks, each.rooms, each.same_day, each.size) for each in problem.meetings]
    assert meetings == [((2, 1), ("101", "102"), True, 0), ((1,), (), False, 5)]
    assert (problem.fixed[0].day, problem.fixed[0].start, problem.fixed[0].length) == (1, 1, 1)
    assert problem.bookings[0].dates == (date(2027, 3, 9),)
    assert not problem.rules.one_location


def test_a_pandas_frame_is_read_with_its_index():
    pandas = pytest.importorskip("pandas")
    rooms = pandas.DataFrame({"id": [1, 2], "capacity": [30, None]}).set_index("id")
    problem = from_tables(CONFIG, rooms=rooms, meetings=MEETINGS).problem
    assert [(room.id, room.capacity) for room in problem.rooms] == [("1", 30), ("2", None)]


def test_faults_and_doubts_are_those_of_files(write, tmp_path):
    rooms = pl.DataFrame({"id": ["A", "A", "C"], "capacity": [2.5, None, 9], "floor": 1})
    meetings = MEETINGS.with_columns(rooms=pl.lit("D"))
    path = write(YAML_CONFIG, rooms=rooms.write_csv(), meetings=meetings.write_csv())
    with pytest.raises(urnik.InputError) as of_files:
        urnik.load(path)
    with pytest.raises(urnik.InputError) as of_frames:
        from_tables(CONFIG, rooms=rooms, meetings=meetings)

    def told(error):
        texts = [*error.faults, *(doubt.text for doubt in error.warnings)]
        return [re.sub(r"^.*[/\\](\w+)\.csv", r"\1", text) for text in texts]

    assert told(of_frames.value) == told(of_files.value)
    assert of_frames.value.warnings
    assert "rooms, row 2, column capacity: '2.5' is not a whole" in str(of_frames.value)


def test_what_is_no_table_or_no_frame_is_named():
    assert (
        "did you mean 'groups'" in faults_of(CONFIG, rooms=ROOMS, meetings=MEETINGS, grops=ROOMS)[0]
    )
    assert faults_of(CONFIG, rooms=ROOMS) == ["tables: the frame 'meetings' is needed"]
    assert faults_of(CONFIG, rooms="a.csv", meetings=MEETINGS)[0].startswith("rooms: is a str")
    [fault] = faults_of(CONFIG | {"weights": {"gaps": -1}}, rooms=ROOMS, meetings=MEETINGS)
    assert fault.startswith("config, weights.gaps: '-1' is not a whole number")
    [fault] = faults_of(
        CONFIG, rooms=ROOMS.with_columns(location=pl.struct("id")), meetings=MEETINGS
    )
    assert fault.startswith("rooms, rows 2 and 3, column location: is a dict")


def test_a_config_that_names_its_data_is_in_doubt():
    project = from_tables(CONFIG | {"data": "tables"}, rooms=ROOMS, meetings=MEETINGS)
    assert [doubt.text[:25] for doubt in project.warnings] == ["config, data: is not read"]


def test_a_swapped_table_is_cut_and_summed_again(write):
    project = urnik.load(write(YAML_CONFIG + "solver: {seed: 5}\n", **IN_SECTIONS))
    swapped = from_tables(
        project, groups=tables(project)["groups"].with_columns(pl.col("size") * 2)
    )
    assert [swapped.problem.meeting[id].size for id in ("P", "T/1", "U/3")] == [140, 60, 40]
    assert (swapped.settings.seed, swapped.inputs) == (5, project.inputs)
    assert from_tables(project, rules=None).problem.rule_rows == ()
    with pytest.raises(urnik.InputError, match="give one that was loaded"):
        urnik.learn(swapped, (), project.inputs[0].parent / "learned")


def test_a_project_of_frames_is_solved_saved_and_reported(tmp_path):
    project = from_tables(CONFIG, rooms=ROOMS, meetings=MEETINGS)
    result = urnik.solve(project, steps=1000, search=False)
    assert (result.status, result.cost) == ("optimal", 1)
    assert "timetable.html" in urnik.save(project, result, tmp_path / "out")
    own = frame(project, result.timetable)
    assert own.equals(pl.read_csv(tmp_path / "out" / "timetable.csv", infer_schema=False))
    assert "timetable.html" in urnik.report(project, own, tmp_path / "report")
    assert urnik.check(project, own.lazy().with_columns(room=pl.lit("B"))).costs["room_cost"] == 3
    with pytest.raises(urnik.InputError, match="timetable, rows 2 and 3, column room: unknown"):
        urnik.check(project, own.with_columns(room=pl.lit("Z")))


def test_a_timetables_frames_keep_its_choices(write):
    project = urnik.load(write(YAML_CONFIG, **WITH_CHOICES))
    timetable = urnik.solve(project, steps=1000, search=False).timetable
    own, sections = frame(project, timetable), sections_frame(project, timetable)
    assert own.filter(meeting="M")["lecturers"].item() == "L2"
    assert from_frame(project, own, sections) == timetable
    verdict = urnik.check(project, own)
    assert not verdict.valid
    assert "holds no sections" in verdict.warnings[0].text


def test_bookings_and_exceptions_come_back(write):
    term = "term: {first_day: 2027-02-22, last_day: 2027-06-04, timezone: UTC}\n"
    bookings = "name,dates,time,rooms,public\nFair,2027-03-08 to 2027-03-09,9-10:30,A,yes\n"
    exceptions = "meeting,date,cancelled,new_start\nM,2027-03-01,yes,\nM,2027-03-08,,09:00\n"
    project = urnik.load(write(YAML_CONFIG + term, bookings=bookings, exceptions=exceptions))
    old, new = project.problem, from_tables(project).problem
    assert (len(old.bookings), len(old.exceptions)) == (1, 2)
    assert (new.bookings, new.exceptions) == (old.bookings, old.exceptions)
