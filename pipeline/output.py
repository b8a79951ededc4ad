"""The output folder. Files appear whole or not at all, and what they replace is kept under previous/."""

import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl
from loguru import logger

from pipeline.cells import as_text
from pipeline.errors import InputError
from stages.problem import Problem
from stages.timetable import Timetable

if TYPE_CHECKING:
    from pipeline.result import Result

REPORTS = ("timetable.html", "timetable.xlsx", "calendars")
RESULTS = ("summary.json", "timetable.csv", "timetable.sol", "partial.csv", "changes.csv", *REPORTS)
TIMETABLE_COLUMNS = ("meeting", "day", "start", "end", "room", "course", "type", "lecturers", "groups")
CHANGE_COLUMNS = (
    *("meeting", "change", "from_day", "from_start", "from_end", "from_room"),
    *("to_day", "to_start", "to_end", "to_room", "lecturers", "groups", "course"),
)


def csv_bytes(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    cells = [[None if cell in ("", None) else as_text(str(cell)) for cell in row] for row in rows]
    return pl.DataFrame(cells, schema=dict.fromkeys(columns, pl.String), orient="row").write_csv().encode()


def json_bytes(value: object) -> bytes:
    return (json.dumps(value, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode()


def timetable_rows(problem: Problem, timetable: Timetable) -> Iterator[list[str]]:
    calendar = problem.calendar
    for block in timetable:
        meeting = problem.meeting[block.meeting]
        place = [calendar.days[block.day], calendar.time(block.start), calendar.time(block.end), block.room]
        yield [meeting.id, *place, meeting.course, meeting.type, ";".join(meeting.lecturers), ";".join(meeting.groups)]


class Output:
    def __init__(self, folder: Path, names: Sequence[str] = RESULTS, inputs: Iterable[Path] = ()) -> None:
        """Fails now, rather than after the work, if `names` cannot be written or would displace an input."""
        self.folder, self.names = folder, names
        self.archive: Path | None = None
        with self._plain_errors():
            for path in inputs:
                if any(path.resolve().is_relative_to(folder.resolve() / name) for name in names):
                    raise InputError(f"{path}: is an input, but the output would take its place; choose another --out")
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            if (folder / "previous").is_file():
                raise InputError(
                    f"{folder / 'previous'}: is a file, but earlier results are kept in a folder of that name"
                )

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (OSError, ValueError) as error:
            place = getattr(error, "filename", None) or self.folder
            cause = "it is not a folder" if isinstance(error, FileExistsError) else getattr(error, "strerror", error)
            raise InputError(f"{place}: cannot be written: {cause}") from None

    def _keep(self, name: str, replaced: bool) -> None:
        """A file that is about to be replaced is copied, so that its name never stands empty."""
        if not self.archive:
            earlier = [int(old.name) for old in self.folder.glob("previous/*") if old.name.isdecimal()]
            self.archive = self.folder / "previous" / f"{max(earlier, default=0) + 1:03d}"
            self.archive.mkdir(parents=True)
            logger.info("earlier results are kept in {}", self.archive)
        if replaced and (self.folder / name).is_file():
            shutil.copy2(self.folder / name, self.archive / f".{name}")
            os.replace(self.archive / f".{name}", self.archive / name)
        else:
            os.replace(self.folder / name, self.archive / name)

    def write(self, files: Mapping[str, bytes], retire: Iterable[str] | None = None) -> None:
        """Write these files in order, and put away the earlier ones called `retire`: by default, all of `names`."""
        with self._plain_errors(), tempfile.TemporaryDirectory(prefix=".writing-", dir=self.folder) as temporary:
            for name, content in files.items():
                (path := Path(temporary, name)).parent.mkdir(parents=True, exist_ok=True)
                with path.open("wb") as file:
                    file.write(content)
                    if "/" not in name:
                        file.flush()
                        os.fsync(file.fileno())
            for name in self.names if retire is None else retire:
                if os.path.lexists(self.folder / name):
                    self._keep(name, name in files and name != "summary.json")
            for name in dict.fromkeys(name.split("/")[0] for name in files):
                os.replace(Path(temporary, name), self.folder / name)


def result_files(result: "Result", itc: bool = False) -> dict[str, bytes]:
    """The summary comes last, so that it never speaks of files that are not there yet."""
    files = {}
    if result.timetable is not None or result.partial is not None:
        name = "partial.csv" if result.timetable is None else "timetable.csv"
        files[name] = csv_bytes(TIMETABLE_COLUMNS, timetable_rows(result.problem, result.blocks))
        if result.changes is not None:
            files["changes.csv"] = csv_bytes(CHANGE_COLUMNS, (list(row.values()) for row in result.change_rows()))
    if itc and result.timetable is not None:
        files["timetable.sol"] = "".join(f"{b.meeting} {b.room} {b.day} {b.start}\n" for b in result.timetable).encode()
    return files | {"summary.json": json_bytes(result.summary())}
