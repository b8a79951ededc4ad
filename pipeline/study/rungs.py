"""A rung: a part of the data as a project of its own."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from pipeline.errors import InputError
from pipeline.read.project import open_project
from pipeline.read.yaml_tree import Value, changed
from pipeline.study.parts import with_meetings
from pipeline.study.shrinking import fitting_rooms, shrunk
from pipeline.write.files import csv_bytes, for_excel
from pipeline.write.tables import config_of, tables_of
from stages.problem import Problem
from stages.support.budget import Budget
from stages.support.listener import Listener
from stages.times.size import programmes
from stages.week import runs

FOLDER = "rungs"
FIRST_RUNG = 3  # meetings
GROWTH = 4 / 3


class Rung(NamedTuple):
    name: str
    problem: Problem
    files: dict[str, bytes]
    unsaved: str = ""  # why it has no files

    def facts(self) -> dict[str, Any]:
        problem = self.problem
        return {
            "rung": self.name,
            "meetings": len(problem.meetings),
            "blocks": problem.block_count,
            "rooms": len(problem.rooms),
            "days": len(problem.calendar.days),
            "slots_per_day": problem.calendar.slots_per_day,
            "with_a_choice": sum(len(own) > 1 for own in fitting_rooms(problem).values()),
            "folder": f"{FOLDER}/{self.name}" if self.files else None,
        }


def meetings_in_order(problem: Problem) -> list[str]:
    """The smallest programme first, and in each programme group after group."""
    position = {group.id: index for index, group in enumerate(problem.groups)}

    def first_group(id: str) -> int:
        return min((position[group] for group in problem.meeting[id].groups), default=0)

    by_size = sorted(programmes(problem), key=lambda ids: (len(ids) == 1, len(ids)))
    return [id for ids in by_size for id in sorted(ids, key=first_group)]


def rung_sizes(problem: Problem) -> list[int]:
    """In meetings, short of all."""
    sizes, size = [], min(FIRST_RUNG, len(problem.meetings) // 2)
    while 0 < size < len(problem.meetings):
        sizes.append(size)
        size = max(size + 1, round(GROWTH * size))
    return sizes


def _config(problem: Problem, remark: str) -> bytes:
    calendar, window = problem.calendar, problem.rules.lecturer_window
    settings: dict[tuple[str, ...], Value] = {("data",): "."}
    for part in ("morning", "afternoon", "lunch"):
        for start, length in runs(getattr(calendar, part)):
            settings["calendar", part] = (
                f"{calendar.time(start)}-{calendar.end_time(start + length)}"
            )
    if window:
        settings["rules", "lecturer_window"] = {key: str(n) for key, n in window._asdict().items()}
    return changed(config_of(problem, remark).decode(), settings).encode()


def project_files(problem: Problem, remark: str) -> dict[str, bytes]:
    # A type that only counts as a lecture or tutorial becomes one, and stays as a tag.
    meetings = tuple(
        replace(each, type=each.counts_as, tags=(*each.tags, each.type), counts_as="")
        if each.counts_as
        else each
        for each in problem.meetings
    )
    problem = replace(problem, meetings=meetings)
    files = {"config.yaml": _config(problem, remark)}
    for name, rows in tables_of(problem).items():
        columns = dict.fromkeys(key for row in rows for key in row)
        filled = [column for column in columns if any(row.get(column) for row in rows)]
        if rows or name == "rooms":  # a part may need no room, but a project needs the table
            cells = ([row.get(column) for column in filled] for row in rows)
            files[f"{name}.csv"] = for_excel(csv_bytes(filled or ["id"], cells))
    return files


def saved(name: str, problem: Problem) -> Rung:
    """The study solves what it reads back, so the files cannot hold another problem."""
    with TemporaryDirectory() as folder:
        try:
            files = project_files(problem, "A part of a larger problem, made by 'urnik study'.")
            for file, content in files.items():
                Path(folder, file).write_bytes(content)
            return Rung(name, replace(open_project(Path(folder)).problem, name=name), files)
        except InputError as error:
            return Rung(name, problem, {}, str(error.faults[0]).replace(folder, name))


def make_rung(listener: Listener, budget: Budget, problem: Problem, size: int) -> Rung:
    part = with_meetings(problem, meetings_in_order(problem)[:size])
    return saved(f"meetings-{size:03d}", shrunk(part))
