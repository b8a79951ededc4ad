"""Every result that a project has had, each as a timetable that the commands read."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from pipeline.app.folder import ProjectFolder, as_json, now, read_json, write_json
from pipeline.edit.draft import Placements, placements_of
from pipeline.edit.opening import blocks_of
from pipeline.edit.session import stamps_of
from pipeline.errors import Refusal
from pipeline.run.fingerprint import fingerprint
from pipeline.write.files import for_excel, timetable_files
from stages.checker import check
from stages.problem import Problem
from stages.timetable import Timetable, in_order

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
        self.known: dict[int, tuple[object, Version | None]] = {}  # each with its file's stamp

    def path_of(self, number: int, name: str = TIMETABLE) -> Path:
        return self.folder.place("versions", f"{number:03d}", name)

    def _numbers(self) -> list[int]:
        names = (path.name for path in self.folder.place("versions").glob("*"))
        return sorted(int(name) for name in names if name.isascii() and name.isdecimal())

    def _read(self, number: int) -> Version | None:
        """A term's end has hundreds of versions, and most requests look through all."""
        path = self.path_of(number, FACTS)
        stamp = stamps_of([path])
        if number not in self.known or self.known[number][0] != stamp:
            self.known[number] = stamp, read_json(path, Version, None)
        version = self.known[number][1]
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

    def next(
        self, name: str, problem: Problem, blocks: Timetable
    ) -> tuple[Version, dict[Path, bytes]]:
        """A new version, and the files that would keep it."""
        blocks, verdict = in_order(problem, blocks), check(problem, blocks)
        version = Version(
            number=max(self._numbers(), default=0) + 1,
            name=name,
            made=now(),
            cost=verdict.cost,
            valid=verdict.valid,
            placements=placements_of(problem, blocks),
        )
        files = timetable_files(TIMETABLE, problem, blocks)
        files |= {TIMETABLE: for_excel(files[TIMETABLE]), FACTS: as_json(vars(version))}
        return version, {self.path_of(version.number, name): each for name, each in files.items()}

    def add(self, name: str, problem: Problem, blocks: Timetable) -> Version:
        version, files = self.next(name, problem, blocks)
        self.folder.change({}, files)
        return version

    def update(self, version: Version) -> None:
        write_json(self.path_of(version.number, FACTS), vars(version))


def proven_bound(version: Version, problem: Problem) -> int | None:
    """A bound says nothing once the tables have changed."""
    is_current = version.fingerprint == fingerprint(problem, version.blocks(problem))
    return version.bound if is_current else None
