"""Choosing together with the times, beside choosing first; and sectioning late students.

python -m benchmarks.choices DATA, where DATA is the folder with faculty-staffed and electives.
"""

import argparse
import csv
import json
import random
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks.measure import URNIK, measure
from pipeline import api
from stages.choices.proving import cost_of_choices
from stages.choices.requests import Requests
from stages.choices.resection import resection
from stages.choices.staffing import some_staffing
from stages.choices.variants import Variants
from stages.problem import Choices
from stages.support.budget import Budget

LATE = 30  # of 900 students
TIMES_AS_MANY = (1, 10, 34)


def _told(out: Path, *keys: str) -> dict[str, object]:
    summary = json.loads((out / "summary.json").read_text())
    return {key: summary.get(key) for key in ("status", "cost", "bound", *keys)}


def _chosen_first(folder: Path, seconds: float) -> int | None:
    """Any choices that keep the loads and limits, and then the plain search."""
    problem = api.load(folder).problem
    choices = some_staffing(Variants(problem, Choices()), Budget())
    if problem.students:
        found = resection(Requests(problem), problem, (), {}, Budget(), exactly=False)
        choices = replace(choices, sections=found.nearest)
    settled = problem.with_choices(choices)
    cost = api.solve(settled.plain, time_limit=seconds).cost
    return None if cost is None else cost + cost_of_choices(settled)


def _write(path: Path, rows: list[dict[str, str]]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def _read(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def _late_students(source: Path, solved: Path, folder: Path, times: int) -> None:
    """Each student so many times, in sections so many times as large. Some have no section yet."""
    shutil.copytree(source, folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    (given := folder / "given").mkdir()
    shutil.copy(solved / "timetable.csv", given)
    meetings = _read(source / "meetings.csv")
    larger = [row | {"limit": row["limit"] and str(times * int(row["limit"]))} for row in meetings]
    _write(folder / "meetings.csv", larger)

    def copies(rows: list[dict[str, str]]) -> list[dict[str, str]]:
        return [row | {"student": f"{row['student']}-{n}"} for n in range(times) for row in rows]

    _write(folder / "enrolments.csv", enrolments := copies(_read(source / "enrolments.csv")))
    students = sorted({row["student"] for row in enrolments})
    late = set(random.Random(0).sample(students, LATE * times))
    sections = copies(_read(solved / "sections.csv"))
    _write(given / "sections.csv", [row for row in sections if row["student"] not in late])
    out = folder / "out"
    measured = measure(
        *URNIK, "section", folder, "--timetable", given / "timetable.csv", "--out", out
    )
    print("section", len(students), measured, _told(out, "students_changed"), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("faculty-staffed", "electives"):
            folder, out = options.data / name, Path(scratch) / name
            for seed in range(options.seeds):
                flags = "--time-limit", options.time_limit, "--seed", seed, "--out", out
                print(name, measure(*URNIK, "run", folder, *flags), _told(out), flush=True)
            print(name, "chosen first", _chosen_first(folder, options.time_limit), flush=True)
        for times in TIMES_AS_MANY:
            _late_students(folder, out, Path(scratch) / str(times), times)


if __name__ == "__main__":
    main()
