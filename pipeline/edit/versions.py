"""Every result that a project has had: a timetable with a name, which the commands can read too."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from pipeline.edit.folder import Files, ProjectFolder, as_json, now, read_json, stamps_of
from pipeline.edit.stored import Entries, Stored
from pipeline.edit.working import Working
from pipeline.errors import Refusal
from pipeline.run.fingerprint import fingerprint
from pipeline.write.files import for_excel, timetable_files
from pipeline.write.output import TIMETABLE
from stages.checker import check
from stages.messages import Message
from stages.problem import Problem
from stages.timetable import Timetable, in_order

FACTS = "version.json"


@dataclass(frozen=True)
class Version:
    number: int
    name: str
    made: str
    cost: int  # under the tables as they were then
    valid: bool
    placements: Entries
    pins: Entries = ()
    bound: int | None = None
    fingerprint: str = ""  # of the tables and blocks that the bound was proven for

    @property
    def stored(self) -> Stored:
        return Stored(self.placements, self.pins)

    def under(self, problem: Problem) -> Timetable:
        return in_order(problem, replace(self.stored.under(problem), name=self.name))

    def proven_bound(self, problem: Problem) -> int | None:
        """A bound says nothing once the tables have changed."""
        is_current = self.fingerprint == fingerprint(problem, self.under(problem))
        return self.bound if is_current else None


class Versions:
    """It writes nothing. New and changed versions go among the `files` of a command."""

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
            raise Refusal(Message("There is no such version."))
        return version

    def _alike(self, problem: Problem, timetable: Timetable, *also: Stored) -> Iterator[Version]:
        """Newest first."""
        forms = {Stored.of(problem, timetable), *also}
        return (each for each in reversed(self.all()) if any(map(each.stored.is_same, forms)))

    def having(self, problem: Problem, timetable: Timetable, *also: Stored) -> Version | None:
        """The latest that is this very timetable, or one of its other stored forms."""
        return next(self._alike(problem, timetable, *also), None)

    def in_use(self, working: Working) -> Version | None:
        """It stays that version when the tables lose some of its blocks."""
        return self.having(working.problem, working.timetable, working.draft.timetable)

    def file_of(self, version: Version) -> Files:
        return {self.path_of(version.number, FACTS): as_json(vars(version))}

    def add(self, files: Files, problem: Problem, timetable: Timetable) -> Version:
        numbers = count(max(self._numbers(), default=0) + 1)
        number = next(each for each in numbers if self.path_of(each) not in files)
        timetable, verdict = in_order(problem, timetable), check(problem, timetable)
        entries, pins = Stored.of(problem, timetable)
        version = Version(number, timetable.name, now(), verdict.cost, verdict.valid, entries, pins)
        tables = timetable_files(TIMETABLE, problem, timetable)
        tables[TIMETABLE] = for_excel(tables[TIMETABLE])
        files |= {self.path_of(number, name): content for name, content in tables.items()}
        files |= self.file_of(version)
        return version

    def keep(self, files: Files, working: Working, name: str) -> Version | None:
        """The timetable in use, with its pins. It gets this name if it is no version yet."""
        if not working.timetable:
            return None
        problem, timetable = working.problem, working.timetable
        kept = []
        # Two runs may find the same timetable, and either version may be brought back.
        for version in self._alike(problem, timetable, working.draft.timetable):
            pins = version.stored.with_pins(problem, timetable.pins).pins
            pinned = replace(version, pins=pins)
            if set(pins) != set(version.pins):
                files |= self.file_of(pinned)
            kept.append(pinned)
        return kept[0] if kept else self.add(files, problem, replace(timetable, name=name))
