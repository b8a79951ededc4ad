"""Rescheduling, checking many bookings, and staying like an earlier timetable.

python -m benchmarks.term DATA, where DATA is the folder with faculty and faculty-x10.
"""

import json
import random
import shutil
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

from benchmarks.measure import URNIK, measure
from pipeline import api
from stages.problem import Preference, Problem
from stages.timetable import Timetable

FIRST_DAY = date(2027, 2, 22)
TERM = f"\nterm: {{first_day: {FIRST_DAY}, last_day: 2027-06-04, timezone: Europe/Ljubljana}}\n"
BOOKINGS, OVERLAPPING = 1000, 200
WEIGHTS = (0, 1, 2, 10)
CHANGED_LECTURERS = 20


def copy_of(source: Path, folder: Path, more_config: str) -> Path:
    shutil.copytree(source, folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    with (folder / "config.yaml").open("a") as config:
        config.write(more_config)
    return folder


def _reschedule(folder: Path, given: Path) -> None:
    problem = api.load(folder).problem
    rooms, lecturers = Counter[str](), Counter[str]()
    for block in api.load_timetable(problem, given):
        rooms[block.room] += block.length
        lecturers.update(dict.fromkeys(problem.meeting[block.meeting].lecturers, block.length))
    (folder / "bookings.csv").write_text(
        "name,dates,rooms,lecturers\n"
        f"Closed,2027-04-05 to 2027-04-16,{rooms.most_common(1)[0][0]},\n"
        f"Away,2027-04-12 to 2027-04-16,,{lecturers.most_common(1)[0][0]}\n"
    )
    out = folder / "out"
    measured = measure(*URNIK, "reschedule", folder, "--timetable", given, "--out", out)
    print("reschedule", measured, json.loads((out / "summary.json").read_text())["rescheduled"])


def _check_bookings(folder: Path) -> None:
    chance, problem = random.Random(0), api.load(folder).problem
    lines = ["name,dates,time,rooms,lecturers"]
    for number in range(BOOKINGS):
        first = FIRST_DAY + timedelta(chance.randrange(100))
        dates = f"{first} to {first + timedelta(chance.randrange(5))}"
        taken = chance.choice(
            [f"{chance.choice(problem.rooms).id},", f",{chance.choice(problem.lecturers).id}"]
        )
        lines.append(f"B{number},{dates},{chance.choice(['', '10:00-12:30'])},{taken}")
    (folder / "bookings.csv").write_text("\n".join(lines))
    given = folder / "example.csv"
    clashes = api.check(
        problem := api.load(folder).problem, api.load_timetable(problem, given)
    ).clashes
    print("check", measure(*URNIK, "check", folder, "--timetable", given), len(clashes), "clashes")


def _check_overlapping(folder: Path, given: Path) -> None:
    room = api.load(folder).problem.rooms[0].id
    rows = (f"B{number},{FIRST_DAY} to 2027-06-04,{room}\n" for number in range(OVERLAPPING))
    (folder / "bookings.csv").write_text("name,dates,rooms\n" + "".join(rows))
    print("overlapping", measure(*URNIK, "check", folder, "--timetable", given, "--json"))


def _next_year(problem: Problem, earlier: Timetable) -> Problem:
    """Some lecturers lose a day on which they taught, and as many come to dislike one."""
    chance, calendar = random.Random(0), problem.calendar
    days = {id: block.day for block in earlier for id in problem.meeting[block.meeting].lecturers}
    for id in (id for row in problem.fixed for id in problem.meeting[row.meeting].lecturers):
        days.pop(id, None)
    chosen = chance.sample(sorted(days), CHANGED_LECTURERS)
    whole = {id: calendar.on(days[id], calendar.whole_day) for id in chosen}
    away, unhappy = chosen[::2], chosen[1::2]
    lecturers = tuple(
        replace(each, unavailable=each.unavailable | whole[each.id]) if each.id in away else each
        for each in problem.lecturers
    )
    wishes = tuple(Preference("lecturer", id, whole[id], 2) for id in unhappy)
    return replace(problem, lecturers=lecturers, preferences=problem.preferences + wishes)


def _like(folder: Path) -> None:
    project = api.load(folder)
    kept = api.solve(project, time_limit=60)
    print("like:", kept.status, kept.costs, "kept:", set(kept.blocks) == set(project.like))
    changed = _next_year(project.problem, project.like)
    unit = replace(changed, weights=replace(changed.weights, moves=1))
    for weight in WEIGHTS:
        problem = replace(changed, weights=replace(changed.weights, moves=weight))
        result = api.solve(replace(project, problem=problem), time_limit=60)
        costs = api.check(unit, result.blocks).costs
        moves = costs.pop("moves")
        print(
            f"| {weight} | {moves} | {sum(costs.values())} | {result.status} | "
            f"{result.seconds:.0f} |"
        )


def main(data: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        measure(*URNIK, "run", data / "faculty", "--out", scratch / "best", "--no-report")
        best = scratch / "best" / "timetable.csv"
        _reschedule(copy_of(data / "faculty", scratch / "term", TERM), best)
        _check_overlapping(scratch / "term", best)
        _check_bookings(copy_of(data / "faculty-x10", scratch / "large", TERM))
        _like(copy_of(data / "faculty", scratch / "next", f"\nlike: {best}\n"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
