"""Small things that many tests need."""

import csv
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import psutil
import pytest
import urnik

from pipeline.cli import execute
from stages.domains import Domains
from stages.search.stopping import Cooling
from stages.search.weekly import WeeklySearch
from stages.support.budget import Budget
from stages.support.listener import Listener
from stages.timetable import in_order
from stages.week import Calendar, span

ROOT = Path(__file__).parent.parent
DEPARTMENT = ROOT / "configs" / "department.yaml"
FACULTY = ROOT / "configs" / "faculty.yaml"
COMMAND = [sys.executable, "-m", "pipeline"]
CONFIG = "calendar:\n  days: [Mon, Tue, Wed, Thu, Fri]\n  slots_per_day: 8\n"
TERM = "term: {first_day: 2027-02-22, last_day: 2027-06-04, timezone: Europe/Ljubljana}\n"
WEEK = Calendar(
    ("Mon", "Tue", "Wed", "Thu", "Fri"),
    8,
    morning=span(0, 3),
    afternoon=span(5, 3),
    lunch=span(3, 2),
)


def urnik_command(*words, **keywords):
    return subprocess.run(
        [*COMMAND, *map(str, words)], capture_output=True, text=True, cwd=ROOT, **keywords
    )


def seeds(few):
    """So many seeds, or as many as the environment's MANY says."""
    return range(int(os.environ.get("MANY", few)))


def command(*words):
    """The exit status of a command that runs in this process."""
    return execute(list(map(str, words)))


def at_work(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def faults(path):
    with pytest.raises(urnik.InputError) as caught:
        urnik.load(path)
    return [fault.removeprefix(str(path.parent))[1:] for fault in caught.value.faults]


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def quickly(problem, steps=40_000, seed=0):
    """A decent timetable from the search alone, always the same one."""
    search = WeeklySearch(Domains(problem), seed)
    search.place(Listener(), Budget(), 0, patience=1000)
    if steps:
        search.cool(Listener(), Budget(), Cooling(0, 0, steps), 0)
    annealer = search.annealers[0]
    return in_order(problem, annealer.best_timetable())


def edited(problem, table, key, **changes):
    rows = tuple(
        replace(row, **changes) if row.id == key else row for row in getattr(problem, table)
    )
    return replace(problem, **{table: rows})


def whole_week(problem):
    return span(0, problem.calendar.slots)


class Heard(Listener):
    def __init__(self, best=(None, float("inf"))):
        self.timetables, self.bounds, self.cuts, self.notes, self.known = [], [], 0, {}, best

    def found(self, stage, timetable):
        self.timetables.append(timetable)

    def proved(self, stage, bound):
        self.bounds.append(bound)

    def looped(self, told):
        self.cuts += len(told.cuts)

    def noted(self, fact):
        self.notes[type(fact)] = fact

    def best(self):
        return self.known
