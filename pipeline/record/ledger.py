"""A folder's ledger of publications, which is only ever added to.

Each entry is a file that never changes. Its first line says what happened, and its second has the
whole record as that left it, so the last publication is all that the next one reads.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import TypeAdapter

from pipeline.errors import InputError
from pipeline.record import earlier
from pipeline.record.lessons import ChangeRow
from pipeline.record.record import Record, Span, is_in_term, outline
from pipeline.record.renaming import Renaming
from pipeline.storage.students import LEDGER
from pipeline.storage.together import take_back_unfinished
from stages.messages import Message, Place
from stages.problem import Problem

FORMAT = 1
TICK = 0.001  # seconds by which an entry is later than the last, whatever the clock says
_PLACE_AS_TEXT = b',"note":"","place":"","others":[]'  # as the first ledgers end each exception


@dataclass(frozen=True)
class Entry:
    # A timetable is only `prepared` where its page and calendars were not written.
    kind: Literal["published", "prepared", "renamed"]
    made: float  # seconds since 1970
    format: int = FORMAT
    span: Span | None = None  # of its lessons
    outline: str = ""  # of its timetable
    made_from: str = ""  # the outline of the timetable that was mended
    appearance: str = ""  # a digest of the students' page, where the app wrote one
    sequence: int = 0  # of its calendar events
    corrects: date | None = None  # from when it rewrites the past
    notice: str = ""
    subjects: tuple[str, ...] = ()  # of its notice
    changes: list[ChangeRow] = field(default_factory=list)
    renaming: Renaming | None = None


class Known(NamedTuple):
    """A record with the ids of today, and the entry that it is from."""

    entry: Entry
    record: Record
    renamed: float  # the time up to which it has all renamings


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _read(path: Path, kind: type) -> Any:
    try:
        with path.open("rb") as file:
            if kind is Record:
                file.readline()
            return _adapter(kind).validate_json(file.readline().replace(_PLACE_AS_TEXT, b""))
    except OSError as error:
        cause = Message("cannot be read: {cause}", cause=error.strerror)
    except ValueError:
        cause = Message(
            "this entry of the ledger is damaged. Put a copy of it back,"
            " or delete it to go on from the entry before"
        )
    raise InputError(cause.at(Place(str(path))))


def content_of(entry: Entry, record: Record | None = None) -> bytes:
    lines = [_adapter(Entry).dump_json(entry)]
    if record:
        # Its exceptions are bare, so this leaves out their notes and places.
        lines.append(_adapter(Record).dump_json(record, exclude_defaults=True))
    return b"\n".join([*lines, b""])


def file_name(number: int) -> str:
    return f"{LEDGER}/{number:04d}.jsonl"


class Ledger:
    def __init__(self, folder: Path) -> None:
        take_back_unfinished(folder)
        self.folder = folder
        files = (folder / LEDGER).glob("*.jsonl")
        self.files = {int(path.stem): path for path in files if path.stem.isdecimal()}
        self.next_number = max(self.files, default=0) + 1
        self._entry = cache(self._read_entry)

    def _read_entry(self, number: int) -> Entry:
        entry: Entry = _read(self.files[number], Entry)
        if entry.format > FORMAT:
            cause = Message("a later release of Urnik has written this")
            raise InputError(cause.at(Place(str(self.files[number]))))
        return entry

    def entries(self) -> Iterator[tuple[int, Entry]]:
        """Each with its number, the latest first."""
        return ((number, self._entry(number)) for number in sorted(self.files, reverse=True))

    def _of_kind(self, *kinds: str) -> Iterator[tuple[int, Entry]]:
        return (each for each in self.entries() if each[1].kind in kinds)

    @cached_property
    def last(self) -> Entry | None:
        """The last publication that has an entry."""
        return next((entry for _, entry in self._of_kind("published")), None)

    @property
    def is_published(self) -> bool:
        return self.last is not None or earlier.has_published(self.folder)

    @property
    def next_time(self) -> float:
        latest = next((entry.made for _, entry in self.entries()), 0.0)
        return max(time.time(), latest + TICK)

    def with_renamings(self, known: Known) -> Known:
        """With all that has been renamed here since."""
        later = []
        for _, entry in self.entries():
            if entry.made <= known.renamed:
                break
            later.append(entry)
        for entry in reversed(later):
            if entry.renaming:
                known = Known(known.entry, entry.renaming.record(known.record), entry.made)
        return known

    def _from_before_the_ledger(self, problem: Problem) -> Known | None:
        if not (record := earlier.record_in(self.folder, problem)):
            return None
        entry = Entry("published", 0.0, span=record.span, outline=outline(record.lessons))
        return Known(entry, record, 0.0)

    def _known(self, problem: Problem, *kinds: str) -> Known | None:
        """After a slip in the term's dates, the last entry of this term is not the last of all."""
        in_term = (each for each in self._of_kind(*kinds) if is_in_term(each[1].span, problem.term))
        if found := next(in_term, None) or next(self._of_kind(*kinds), None):
            number, entry = found
            known: Known | None = Known(entry, _read(self.files[number], Record), entry.made)
        else:
            known = self._from_before_the_ledger(problem)
        if not known:
            return None
        return self.with_renamings(known._replace(record=known.record.in_term(problem.term)))

    def published(self, problem: Problem) -> Known | None:
        """What people were last told from this folder, by any release."""
        return self._known(problem, "published")

    def prepared(self, problem: Problem) -> Known | None:
        """A timetable that has been written since, without its page."""
        latest = next((entry for _, entry in self._of_kind("published", "prepared")), None)
        return self._known(problem, "prepared") if latest and latest.kind == "prepared" else None

    def outline(self, problem: Problem) -> str:
        """Changes whenever another timetable is published, and not when something is renamed."""
        if self.last:
            return self.last.outline
        known = self._from_before_the_ledger(problem)
        return known.entry.outline if known else ""

    def noting(self, renaming: Renaming, made: float) -> dict[Path, bytes]:
        """The entry for a renaming, if there is anything that it could concern."""
        if not self.files and not self.is_published:
            return {}
        entry = Entry("renamed", made, renaming=renaming)
        return {self.folder / file_name(self.next_number): content_of(entry)}
