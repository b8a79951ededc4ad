"""A user's program against the third release. It must go on running as it is."""

import csv
import datetime
import json
import sys
from dataclasses import replace
from pathlib import Path

import urnik
from loguru import logger

work, log = Path(sys.argv[1]), []
logger.remove()
logger.add(log.append)
logger.enable("pipeline")

CONFIG = """
calendar: {days: [Mon, Tue, Wed], slots_per_day: 4, weeks: 2}
solver: {search: false, workers: 1}
term: {first_day: 2037-03-02, last_day: 2037-04-29, timezone: Europe/Ljubljana}
"""
TABLES = {
    "rooms": "id,capacity\nA,30\nB,30\n",
    "lecturers": "id,name\nL1,First lecturer\nL2,Second lecturer\nL3,Third lecturer\n",
    "meetings": "id,blocks,lecturers,groups,size\nALG,1,L1,G1,10\nBIO,2,L2,G1,10\n",
    "fixed": "meeting,day,start,end,room\nALG,Mon,08:00,09:00,A\n",
    "preferences": "lecturer,when,penalty\nL1,Mon,3\n",
}
APRIL = datetime.date(2037, 4, 6)


def project_of(name, config=CONFIG, **tables):
    (folder := work / name).mkdir()
    (folder / "config.yaml").write_text(config)
    for table, text in (TABLES | tables).items():
        (folder / f"{table}.csv").write_text(text)
    return urnik.load(path=folder / "config.yaml")


def rows(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def summary_in(folder):
    return json.loads((folder / "summary.json").read_bytes())


def lessons(folder, meeting):
    return {row["date"]: row for row in rows(folder / "lessons.csv") if row["meeting"] == meeting}


# commands.md: solve, check and save.
project, out = project_of("plain"), work / "out"
assert isinstance(project, urnik.Project) and isinstance(project.problem, urnik.Problem)
assert not any(finding.fatal for finding in urnik.diagnose(project=project))
result = urnik.solve(project, time_limit=100, seed=1, workers=1, search=False, steps=None)
assert (result.status, result.cost, result.bound, result.partial) == ("optimal", 6, 6, None)
assert result.costs["preference"] == 6 and result.summary()["cost"] == 6
assert not (result.conflicts or result.unplaced or result.warnings)
algebra = urnik.Block(meeting="ALG", day=0, start=0, length=1, room="A")
assert isinstance(result.timetable, tuple) and algebra in result.timetable
verdict = urnik.check(project=project.problem, timetable=result.timetable)
assert (verdict.valid, verdict.cost, verdict.costs) == (True, 6, result.costs)
assert not (verdict.broken or verdict.clashes)
assert [each.rule for each in urnik.check(project, (algebra,)).broken] == ["complete"]
names = urnik.save(project=project, result=result, out=out, publish=True, students=False)
assert {"timetable.csv", "summary.json", "timetable.html", "lessons.csv"} <= set(names)
assert all((out / name).exists() for name in names) and summary_in(out)["format"] == 1
first = urnik.load_timetable(project=project, path=out / "timetable.csv")
assert sorted(first) == sorted(result.timetable) and len(lessons(out, "ALG")) == 9

# commands.md: a changed copy of the problem, which has no timetable.
large = tuple(replace(meeting, size=99) if meeting.id == "ALG" else meeting for meeting in project.problem.meetings)
crowded = replace(project.problem, meetings=large)
finding = urnik.diagnose(crowded)[0]
assert (finding.rule, tuple(finding.ids), finding.fatal) == ("room_fits", ("ALG",), True) and finding.text
failed = urnik.solve(crowded, search=False, workers=1)
assert (failed.status, failed.timetable, failed.cost, failed.bound) == ("infeasible", None, None, None)
assert [block.meeting for block in failed.partial] == ["BIO"] and failed.conflicts and len(failed.unplaced) == 1

# advice.md
advice = urnik.advise(project, first, time_limit=100, pins=(), out=work / "advised")
[best] = advice.advice
assert (best.rule, best.saving, best.cost) == ("fixed", 6, 0) and "ALG" in best.ids and best.text
assert algebra not in best.timetable and len(best.timetable) == 2 and best.changes
assert (advice.given_cost, advice.without.saving, advice.without.cost) == (6, 0, 6)
assert advice.candidates >= advice.tried >= 1 and isinstance(advice.seconds, float) and not advice.warnings
[written] = json.loads((work / "advised" / "advice.json").read_bytes())["advice"]
assert sorted(urnik.load_timetable(project, work / "advised" / written["timetable"])) == sorted(best.timetable)
assert not urnik.advise(project, first, time_limit=100, pins=(algebra,)).advice

# term.md: comparing, and next year.
compared = urnik.compare(project=project, first=first, second=best.timetable, out=work / "compared")
assert (compared["first"]["valid"], compared["first"]["cost"], compared["second"]["valid"]) == (True, 6, False)
assert compared["first"]["costs"] == result.costs and compared["first"]["measures"]
assert "ALG" in [row["meeting"] for row in compared["changes"]] and compared["better"] and not compared["worse"]
assert (work / "compared" / "compare.html").is_file()
UNFIXED = {"fixed": "meeting,day,start,end,room\n"}
next_year = project_of("next", CONFIG + "like: ../out/timetable.csv\nweights: {moves: 50}\n", **UNFIXED)
assert urnik.check(next_year, best.timetable).costs["moves"] >= 100
assert [block[:3] for block in urnik.solve(next_year).timetable if block.meeting == "ALG"] == [algebra[:3]]

# changes.md: a room is gone from April on.
closed = project_of("closed", rooms="id,capacity\nB,30\n", **UNFIXED)
old = urnik.load_timetable(closed, out / "timetable.csv", outdated=True)
for changed in (
    urnik.rooms(closed, old, time_limit=100, free=False, since=APRIL),
    urnik.repair(closed, old, time_limit=100, since=APRIL),
):
    assert changed.moved == len(changed.changes) == sum(block.room == "A" for block in first)
    assert changed.fewest_moves_proven and algebra._replace(room="B") in changed.timetable
assert "changes.csv" in urnik.save(closed, changed, out)
[change] = [row for row in rows(out / "changes.csv") if row["meeting"] == "ALG"]
assert (change["change"], change["from_date"], change["lecturers"]) == ("room", "2037-04-06", "L1")
assert [lessons(out, "ALG")[date]["room"] for date in ("2037-03-30", "2037-04-06")] == ["A", "B"]
assert (out / "previous" / "001" / "timetable.csv").is_file()

# term.md: a booking clashes with one lesson, and another lesson is cancelled.
booked = project_of(
    "booked",
    bookings="name,dates,time,rooms\nPrivate hearing,2037-04-13,08:00-09:00,A\n",
    exceptions="meeting,date,cancelled\nALG,2037-03-09,yes\n",
)
dated = work / "dated"
urnik.save(project, result, dated)
weekly = urnik.load_timetable(booked, dated / "timetable.csv")
[clash] = urnik.check(booked, weekly).clashes
assert (clash.rule, str(clash.date)) == ("booking", "2037-04-13") and "ALG" in clash.ids and clash.text
mended = urnik.reschedule(booked, weekly, time_limit=100, since=APRIL, out=dated)
assert len(mended.exceptions) == 2 and not mended.clashes and sorted(mended.timetable) == sorted(first)
assert "exceptions.csv" in urnik.save(booked, mended, dated) and summary_in(dated)["rescheduled"]["proven"]
assert [row["date"] for row in rows(dated / "exceptions.csv")] == ["2037-03-09", "2037-04-13"]
taught = lessons(dated, "ALG")
assert (taught["2037-04-13"]["state"], taught["2037-04-13"]["room"]) == ("changed", "B")

# commands.md: the students' copy has no booking's name.
public = work / "public"
names = urnik.report(project=booked, timetable=weekly, out=public, summary=result.summary(), students=True, since=None)
assert {"timetable.html", "timetable.xlsx", "lessons.csv", "calendars/rooms/A.ics"} <= set(names)
assert lessons(public, "ALG")["2037-03-09"]["state"] == "cancelled"
assert "Private hearing" in (dated / "calendars" / "rooms" / "A.ics").read_text("utf-8")
assert "Private hearing" not in (public / "calendars" / "rooms" / "A.ics").read_text("utf-8")

# choices.md: lecturers, weeks and sections, and then a late enrolment.
CHOICES = {
    "meetings": "id,blocks,lecturers,groups,weeks,sections,limit\nALG,1,L1|L2,G1,odd|even,,\nLAB,1,L3,,,2,2\n",
    "enrolments": "student,meeting\nS1,LAB\nS2,LAB\nS3,LAB/2\n",
}
choosing, chosen = project_of("choosing", **CHOICES), work / "chosen"
result = urnik.solve(choosing)
choices = result.timetable.choices
assert (result.cost, tuple(choices.lecturers["ALG"])) == (0, ("L2",)) and "ALG" in choices.weeks
assert set(choices.sections) >= {"S1", "S2"}
assert {"sections.csv", "class-lists.csv"} <= set(urnik.save(choosing, result, chosen, publish=False))
assert {row["student"]: row["section"] for row in rows(chosen / "sections.csv")}["S3"] == "LAB/2"
late = project_of("late", **CHOICES | {"enrolments": CHOICES["enrolments"] + "S4,LAB\n"})
before = urnik.load_timetable(late, chosen / "timetable.csv")
assert [each.rule for each in urnik.check(late, before).broken] == ["sections"]
sectioned = urnik.section(late, before, time_limit=100)
assert sectioned.students_changed == sectioned.summary()["students_changed"] == 0
assert sorted(sectioned.timetable) == sorted(before) and len(sectioned.timetable.choices.sections["S4"]) == 1

# import.md
(listed := work / "list.csv").write_text(
    "Course,Lecturer,Group,Day,Start,Room\nAlgebra,L1,G1,Mon,09:00,A\nBiology,L2,G1,Tue,10:00,B\n"
)
[question] = [each for each in urnik.read_file(listed, {}).questions if each.key == "length"]
assert question.options
reading = urnik.read_file(path=listed, answers={"length": "60"})
assert not reading.refusal and len(reading.classes) == 2 and all(each.sources for each in reading.classes)
assert urnik.check(reading.problem, reading.timetable).valid and not reading.warnings
urnik.import_file(path=listed, folder=work / "imported", answers={"length": "60"})
imported = urnik.load(work / "imported")
assert sorted(urnik.load_timetable(imported, work / "imported" / "published.csv")) == sorted(reading.timetable)
assert (work / "imported" / "answers.yaml").is_file() and log

try:
    urnik.load(work / "nowhere.yaml")
except urnik.InputError as error:
    print(len(error.faults), "fault")
