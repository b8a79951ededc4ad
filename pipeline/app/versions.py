"""Every result that a project has had, each as a timetable that the commands read."""

import contextlib
import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from pipeline.app.folder import ProjectFolder, now, read_json, write_json
from pipeline.edit.draft import Placement, Placements, only_blocks, placements_of
from pipeline.edit.opening import blocks_of
from pipeline.edit.session import Refusal
from pipeline.read.cells import as_text
from pipeline.run.fingerprint import fingerprint
from pipeline.write.files import csv_bytes, for_excel, student_files, timetable_table
from pipeline.write.output import replace_whole, scratch_folder
from stages.checker import check
from stages.problem import Problem
from stages.timetable import Timetable, as_chosen, in_order

TIMETABLE, FACTS = "timetable.csv", "version.json"


@dataclass
class Version:
    number: int
    name: str
    made: str
    cost: int  # under the tables as they were then
    valid: bool
    placements: Placements
    bound: int | None = None
    fingerprint: str = ""  # of the tables and blocks that the bound was proven for

    def blocks(self, problem: Problem) -> Timetable:
        """Those that today's tables still have."""
        return in_order(problem, blocks_of(problem, self.placements))


class Versions:
    def __init__(self, folder: ProjectFolder) -> None:
        self.folder = folder

    def path_of(self, number: int, name: str = TIMETABLE) -> Path:
        return self.folder.place("versions", f"{number:03d}", name)

    def _numbers(self) -> list[int]:
        names = (path.name for path in self.folder.place("versions").glob("*"))
        return sorted(int(name) for name in names if name.isascii() and name.isdecimal())

    def _read(self, number: int) -> Version | None:
        version: Version | None = read_json(self.path_of(number, FACTS), Version, None)
        return version and replace(version, number=number)

    def all(self) -> list[Version]:
        return [version for version in map(self._read, self._numbers()) if version]

    def get(self, number: int) -> Version:
        if not (version := self._read(number)):
            raise Refusal("There is no such version.")
        return version

    def having(self, problem: Problem, blocks: Timetable) -> Version | None:
        """The latest that is this very timetable."""
        wanted = Counter(placements_of(problem, blocks))
        alike = (each for each in reversed(self.all()) if Counter(each.placements) == wanted)
        return next(alike, None)

    def add(self, name: str, problem: Problem, blocks: Timetable) -> Version:
        blocks, verdict = in_order(problem, blocks), check(problem, blocks)
        version = Version(
            number=max(self._numbers(), default=0) + 1,
            name=name,
            made=now(),
            cost=verdict.cost,
            valid=verdict.valid,
            placements=placements_of(problem, blocks),
        )
        target = self.path_of(version.number).parent
        target.parent.mkdir(parents=True, exist_ok=True)
        with scratch_folder(target.parent) as scratch:
            write_json(scratch / "new" / FACTS, vars(version))
            content = for_excel(csv_bytes(*timetable_table(problem, blocks)))
            replace_whole(scratch / "new" / TIMETABLE, content)
            for file, rows in student_files(as_chosen(problem, blocks), blocks).items():
                replace_whole(scratch / "new" / file, rows)
            os.replace(scratch / "new", target)
        return version

    def update(self, version: Version) -> None:
        write_json(self.path_of(version.number, FACTS), vars(version))

    def _rename_in_file(self, version: Version, renamed: list[Placement]) -> None:
        """Its rows are the version's placements, in their order."""
        path = self.path_of(version.number)
        with contextlib.suppress(OSError, ValueError, pl.exceptions.PolarsError):
            rows = pl.read_csv(path.read_bytes(), infer_schema=False).with_columns(
                meeting=pl.Series([as_text(each.meeting) for each in renamed]),
                room=pl.Series([as_text(each.room) or None for each in renamed], dtype=pl.String),
            )
            replace_whole(path, for_excel(rows.write_csv().encode()))

    def follow_renaming(self, field: str, new_ids: Mapping[str, str]) -> None:
        for version in self.all():
            renamed = tuple(each.renamed(field, new_ids) for each in version.placements)
            if renamed != version.placements:
                self.update(replace(version, placements=renamed))
                self._rename_in_file(version, only_blocks(renamed))


def proven_bound(version: Version, problem: Problem) -> int | None:
    """A bound says nothing once the tables have changed."""
    is_current = version.fingerprint == fingerprint(problem, version.blocks(problem))
    return version.bound if is_current else None
