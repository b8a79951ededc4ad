"""The edits so far, with undo and redo. Each is on disk before it is shown.

A draft names days and times as people do, and keeps every block that it ever had. So it outlasts a
change of the tables or the calendar, and a block that the tables have lost is back in its place
when they regain it.
"""

import ast
import json
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from pipeline.edit.choices import Seat, Way, entries_of
from pipeline.read.values import minutes
from pipeline.record.renaming import renamed_id
from pipeline.storage.students import office_folder
from pipeline.storage.together import change_together
from stages.problem import Problem
from stages.timetable import Block, Timetable
from stages.week import Calendar

NAME = "draft.json"
MOST_STEPS = 500


class Placement(NamedTuple):
    """A block, in terms that need no calendar."""

    meeting: str
    day: str
    minute: int
    slot: int  # the one that began at that minute
    length: int
    room: str

    @classmethod
    def of(cls, calendar: Calendar, block: Block) -> "Placement":
        day, minute = calendar.days[block.day], calendar.minute(block.start)
        return cls(block.meeting, day, minute, block.start, block.length, block.room)

    def renamed(self, field: str, new_ids: Mapping[str, str]) -> "Placement":
        if field == "room":
            return self._replace(room=new_ids.get(self.room, self.room))
        if field == "meeting":
            return self._replace(meeting=renamed_id(self.meeting, new_ids))
        return self

    def _start(self, calendar: Calendar) -> int | None:
        """The slot that begins at its minute, or else its own slot or the nearest, if the bell has
        moved a little.
        """
        starts = [calendar.minute(slot) for slot in range(calendar.slots_per_day)]
        if self.minute in starts:
            return starts.index(self.minute)
        nearest = min(range(len(starts)), key=lambda slot: abs(starts[slot] - self.minute))
        for slot in (self.slot, nearest):
            if (
                0 <= slot < len(starts)
                and abs(starts[slot] - self.minute) < calendar.end_minute(slot + 1) - starts[slot]
            ):
                return slot
        return None

    def block_in(self, problem: Problem) -> Block | None:
        """None while the tables have no such block, or the calendar no such time."""
        calendar, meeting = problem.calendar, problem.meeting.get(self.meeting)
        if not meeting or self.length not in meeting.blocks or self.day not in calendar.days:
            return None
        start = self._start(calendar)
        if start is None or start + self.length > calendar.slots_per_day:
            return None
        return Block(self.meeting, calendar.days.index(self.day), start, self.length, self.room)


Entry = Placement | Way | Seat
Placements = tuple[Entry, ...]  # a timetable's blocks, and its choices


def placements_of(problem: Problem, timetable: Timetable) -> Placements:
    blocks = (Placement.of(problem.calendar, block) for block in timetable)
    return (*blocks, *entries_of(timetable.choices))


def only_blocks(entries: Placements) -> list[Placement]:
    return [each for each in entries if isinstance(each, Placement)]


class Step(NamedTuple):
    label: str
    gone: Placements
    come: Placements
    unpinned: Placements
    pinned: Placements

    @property
    def backwards(self) -> "Step":
        return Step(self.label, self.come, self.gone, self.pinned, self.unpinned)


def less(blocks: Iterable[Entry], others: Iterable[Entry]) -> Placements:
    return tuple((Counter(blocks) - Counter(others)).elements())


@dataclass(frozen=True)
class Draft:
    opened: Placements
    saved: Placements  # the same as `opened` until the first Save
    blocks: Placements
    pins: Placements = ()
    done: tuple[Step, ...] = ()
    undone: tuple[Step, ...] = ()
    source: str = ""  # the file that holds the `saved` timetable
    seen: str | None = (
        None  # the stamp of what the output folder held when this was opened or last saved
    )

    @property
    def has_unsaved_edits(self) -> bool:
        return bool(self.done) and Counter(self.blocks) != Counter(self.saved)

    def _after(self, step: Step) -> "Draft":
        blocks = less(self.blocks, step.gone) + step.come
        pins = less(self.pins, step.unpinned) + step.pinned
        return replace(self, blocks=blocks, pins=pins)

    def changed(self, label: str, blocks: Placements, pins: Placements) -> "Draft":
        step = Step(
            label,
            gone=less(self.blocks, blocks),
            come=less(blocks, self.blocks),
            unpinned=less(self.pins, pins),
            pinned=less(pins, self.pins),
        )
        if not (step.gone or step.come or step.unpinned or step.pinned):
            return self
        return replace(self._after(step), done=(*self.done, step)[-MOST_STEPS:], undone=())

    def undo(self) -> "Draft":
        if not self.done:
            return self
        last = self.done[-1]
        return replace(
            self._after(last.backwards), done=self.done[:-1], undone=(*self.undone, last)
        )

    def redo(self) -> "Draft":
        if not self.undone:
            return self
        last = self.undone[-1]
        return replace(self._after(last), done=(*self.done, last), undone=self.undone[:-1])

    def renamed(self, field: str, new_ids: Mapping[str, str]) -> "Draft":
        """With other ids for some meetings, rooms or people, in its history too."""

        def rename(placements: Placements) -> Placements:
            return tuple(each.renamed(field, new_ids) for each in placements)

        def in_steps(steps: tuple[Step, ...]) -> tuple[Step, ...]:
            return tuple(Step(label, *map(rename, sides)) for label, *sides in steps)

        return replace(
            self,
            opened=rename(self.opened),
            saved=rename(self.saved),
            blocks=rename(self.blocks),
            pins=rename(self.pins),
            done=in_steps(self.done),
            undone=in_steps(self.undone),
        )

    def as_file(self, out: Path) -> dict[Path, bytes]:
        return {draft_file(out): json.dumps(vars(self), ensure_ascii=False).encode()}

    def keep(self, out: Path) -> None:
        change_together(out, self.as_file(out))


def draft_file(out: Path) -> Path:
    """It has the students' sections, so only an earlier release left it in a students' folder."""
    path = office_folder(out) / NAME
    return out / NAME if (out / NAME).exists() and not path.exists() else path


def _from_slots(written: dict[str, Any]) -> dict[str, Any]:
    """An earlier release counted days and starts, and kept their names under `week`."""
    days, times = ast.literal_eval(written["week"])

    def named(blocks: list[list[Any]]) -> list[Placement]:
        return [
            Placement(meeting, days[day], minutes(times[start]), start, length, room)
            for meeting, day, start, length, room in blocks
            if 0 <= start < len(times)
        ]

    draft: dict[str, Any] = {
        key: named(written[key]) for key in ("opened", "saved", "blocks", "pins")
    }
    for key in ("done", "undone"):
        draft[key] = [(label, *map(named, sides)) for label, *sides in written[key]]
    return draft


def read_draft(out: Path) -> Draft | None:
    """None if the folder has none, or a damaged one."""
    try:
        written = json.loads(draft_file(out).read_bytes())
        return TypeAdapter(Draft).validate_python(
            _from_slots(written) if "week" in written else written
        )
    except (OSError, ValueError, TypeError, LookupError, SyntaxError, RecursionError):
        return None
