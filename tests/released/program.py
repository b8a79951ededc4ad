"""A user's program against the first release. It must go on running as it is."""

import datetime
import inspect
import json
import sys
from dataclasses import replace
from pathlib import Path

import urnik
from loguru import logger

from stages.problem import (
    Calendar,
    Fixed,
    Forbidden,
    Group,
    Lecturer,
    Meeting,
    Preference,
    Problem,
    Requirement,
    Reservation,
    Room,
    Rules,
    Term,
    Weights,
    Window,
    people,
)
from stages.timetable import Block, in_order, missing_blocks

here, out, log = Path(__file__).parent, Path(sys.argv[1]), []
logger.remove()
logger.add(log.append)
logger.enable("pipeline")
assert (urnik.Block, urnik.Problem) == (Block, Problem) and Block._fields == (
    "meeting",
    "day",
    "start",
    "length",
    "room",
)

# Every field, by position.
problem = Problem(
    Calendar(("Mon", "Tue"), 4, 480, 60, 0b0011, 0b1100, 0),
    (Room("A", 30, "Main", frozenset(["pc"]), 1, 0), Room("B", 30, "Main", frozenset(["pc"]), 2, 0)),
    (
        Meeting(
            "M", (2, 1), "Maths", "lecture", ("L",), ("G",), 20, "Main", frozenset(["pc"]), ("A", "B"), 0, False, 0, 1
        ),
    ),
    (Lecturer("L", "Lecturer", False, 0, 4, 1),),
    (Group("G", 20, "P", False, False, 0, 4, 1, ""),),
    (Preference("lecturer", "L", 0b1, 3),),
    (Reservation(0b1000, "Seminar", ("A",), ("L",), ("G",)),),
    (Fixed("M", 0, 0, 2, ""),),
    (Forbidden("M", 0b10000, ("A",)),),
    Rules(4, 4, 4, Window(3, 4), 4, 1),
    Weights(1, 2, 4, 2, 5, 1, 1, 2, 0, 0, 0, 0),
    Term(datetime.date(2027, 2, 22), datetime.date(2027, 3, 22), "UTC", (0, 1), frozenset()),
    "mine",
    frozenset(),
)
assert problem.block_count == 2 and problem.meetings_of["group", "G"] == [problem.meeting["M"]]
assert people(problem.meeting["M"]) == [("lecturer", problem.lecturer["L"].id), ("group", problem.group["G"].id)]
assert problem.holds(*Requirement("no_overlap", "room", problem.room["A"].id)) and problem.own_ids(["G"]) == ("G",)
assert problem.without_costs() == problem.with_weights(Weights.only()) and not problem.with_meetings([]).meetings

result = urnik.solve(problem, time_limit=100, seed=1, workers=1, search=False, steps=None, clock=None)
assert (result.status, result.cost, result.bound, result.partial, result.cuts) == ("optimal", 6, 6, None, 0)
assert result.blocks == result.timetable == in_order(problem, result.timetable) and result.timetable[0].end == 2
assert not (result.conflicts or result.unplaced or result.interrupted or result.hardest or result.findings)
assert result.seconds >= result.first_valid_seconds and result.stages[0].stage and result.history[-1].bound == 6
verdict = urnik.check(problem, result.timetable)
assert (verdict.valid, verdict.broken, verdict.cost, verdict.costs) == (True, (), 6, result.costs)
assert len(verdict.costs) == 12 and sum(charge.cost for charge in verdict.charges) == 6
[broken] = urnik.check(problem, result.timetable[:1]).broken
assert (broken.rule, broken.ids) == ("complete", ("M",)) and broken.text
assert missing_blocks(problem, result.timetable[:1]) == [("M", 1)]

closed = replace(problem, rooms=(replace(problem.rooms[0], unavailable=255), problem.rooms[1]))
for changed in (
    urnik.rooms(closed, result.timetable, time_limit=100, free=False, clock=None),
    urnik.repair(closed, result.timetable, time_limit=100, clock=None),
):
    assert (changed.moved, changed.fewest_moves_proven, changed.changes[0].what) == (2, True, "room")
    assert changed.changes[0].old.room == changed.change_rows()[0]["from_room"] == "A"

large = replace(problem, meetings=(replace(problem.meetings[0], size=99),))
finding = urnik.diagnose(large)[0]
assert (finding.rule, finding.ids, finding.fatal) == ("room_fits", ("M",), True) and finding.text
summary = urnik.solve(large, search=False).summary()
assert {"rule", "ids", "text", "way_out", "conflict", "minimal"} <= summary["conflict"][0].keys()
assert {"meeting", "length", "reason"} <= summary["unplaced"][0].keys()
assert {"rule", "ids", "text", "fatal"} <= summary["findings"][0].keys()

assert "timetable.csv" in urnik.save(project=problem, result=changed, out=out, publish=True, students=False)
saved, then = (json.loads((each / "summary.json").read_bytes()) for each in (out, here / "csv" / "repaired"))
assert then.keys() <= saved.keys() and saved["format"] == 1
assert all(then[key][0].keys() <= saved[key][0].keys() for key in ("stages", "history", "changes"))
for name in ("timetable.csv", "changes.csv"):
    assert (out / name).read_text().startswith((here / "csv" / "repaired" / name).read_text().splitlines()[0])
names = urnik.report(project=problem, timetable=result.timetable, out=out, summary=result.summary(), students=True)
assert {"timetable.html", "timetable.xlsx", "calendars/rooms/A.ics", "calendars/groups/G.ics"} <= set(names)

project = urnik.load(path=here / "csv" / "config.yaml")
assert isinstance(project, urnik.Project) and (project.settings.time_limit, project.itc) == (60, False)
assert urnik.Project(project.problem, project.settings, project.inputs, project.encoding, False).problem.meetings
assert urnik.load_timetable(project=project, path=here / "csv" / "written" / "timetable.csv", outdated=True)
assert set(inspect.signature(urnik.check).parameters) >= {"project", "timetable"} and log
try:
    urnik.load(here / "nowhere.yaml")
except urnik.InputError as error:
    print(len(error.faults), "fault")
