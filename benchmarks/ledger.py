"""Whether publishing slows down as the ledger grows.

python -m benchmarks.ledger DATA, where DATA is the folder with faculty.
"""

import csv
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from pathlib import Path

from loguru import logger

from benchmarks.term import copy_of
from pipeline import api
from pipeline.app import publishing
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.stored import Stored
from pipeline.edit.workspace import Workspace
from stages.checker import check
from stages.messages import Message
from stages.problem import Problem
from stages.timetable import Timetable

PUBLICATIONS, WEEKS, WEEKS_PAST = 200, 15, 3
PAIRS = 11
Publisher = Callable[[Timetable, date | None], object]


def _with_a_move(problem: Problem, timetable: Timetable, chance: random.Random) -> Timetable:
    calendar = problem.calendar
    while True:
        blocks = list(timetable)
        block = blocks.pop(chance.randrange(len(blocks)))
        day = chance.randrange(len(calendar.days))
        start = chance.randint(0, calendar.slots_per_day - block.length)
        moved = (*blocks, block._replace(day=day, start=start))
        if (day, start) != block.moment and check(problem, moved).valid:
            return moved


def _cancel_a_lesson(folder: Path, chance: random.Random) -> None:
    with (folder / "out" / "lessons.csv").open(encoding="utf-8-sig", newline="") as file:
        usual = [row for row in csv.DictReader(file) if not row["state"]]
    lesson = chance.choice([row for row in usual if row["date"] > str(date.today())])
    with (folder / "exceptions.csv").open("a") as table:
        table.write(f"{lesson['meeting']},{lesson['date']},{lesson['start']},yes\n")


def _by_the_api(folder: Path) -> Publisher:
    return lambda timetable, since: api.report(
        api.load(folder), timetable, folder / "out", since=since
    )


def _in_the_app(folder: Path) -> Publisher:
    workspace = Workspace(folder)

    def publish(timetable: Timetable, since: date | None) -> None:
        stored = Stored.of(workspace.working().problem, Timetable.of(timetable))
        carry_out(workspace, Command(Message("a move"), timetable=stored))
        publishing.publish(workspace, since)

    return publish


def _seconds(data: Path, publisher: Callable[[Path], Publisher]) -> Iterator[float]:
    """Of a new project's publications. Each moves a block for good, and cancels a lesson."""
    chance, today = random.Random(0), date.today()
    first = today - timedelta(7 * WEEKS_PAST + today.weekday())
    last = first + timedelta(7 * WEEKS - 3)
    with tempfile.TemporaryDirectory() as name:
        term = f"\nterm: {{first_day: {first}, last_day: {last}, timezone: UTC}}\n"
        folder = copy_of(data / "faculty", Path(name) / "faculty", term)
        (folder / "exceptions.csv").write_text("meeting,date,start,cancelled\n")
        problem, publish, since = api.load(folder).problem, publisher(folder), None
        timetable = api.load_timetable(problem, folder / "example.csv")[:]
        while True:
            began = time.perf_counter()
            publish(timetable, since)
            yield time.perf_counter() - began
            timetable = _with_a_move(problem, timetable, chance)
            _cancel_a_lesson(folder, chance)
            since = today + timedelta(chance.randint(0, (last - today).days))


def main(data: Path) -> None:
    logger.disable("pipeline")
    for publisher in (_by_the_api, _in_the_app):
        term = _seconds(data, publisher)
        for _ in range(PUBLICATIONS - 1):
            next(term)
        # The machine's speed drifts, so each late one is timed beside a new project's first.
        pairs = [(next(_seconds(data, publisher)), next(term)) for _ in range(PAIRS)]
        first, late = (statistics.median(times) for times in zip(*pairs, strict=True))
        print(publisher.__name__, f"first {first:.2f} s, late {late:.2f} s, {late / first:.2f}x")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
