"""The edits so far, with undo and redo. Each is on disk before it is shown."""

import contextlib
import json
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from pydantic import TypeAdapter

from pipeline.write.output import Output, replace_whole
from stages.timetable import Block, Timetable

NAME = "draft.json"
MOST_STEPS = 500


class Step(NamedTuple):
    label: str
    gone: Timetable
    come: Timetable
    unpinned: Timetable
    pinned: Timetable

    @property
    def backwards(self) -> "Step":
        return Step(self.label, self.come, self.gone, self.pinned, self.unpinned)


def _less(blocks: Iterable[Block], others: Iterable[Block]) -> Timetable:
    return tuple((Counter(blocks) - Counter(others)).elements())


@dataclass(frozen=True)
class Draft:
    week: str  # the days and hours that its blocks count in
    opened: Timetable
    saved: Timetable
    blocks: Timetable
    pins: Timetable = ()
    done: tuple[Step, ...] = field(default=())
    undone: tuple[Step, ...] = field(default=())

    def _after(self, step: Step) -> "Draft":
        return replace(
            self, blocks=_less(self.blocks, step.gone) + step.come, pins=_less(self.pins, step.unpinned) + step.pinned
        )

    def changed(self, label: str, blocks: Timetable, pins: Timetable) -> "Draft":
        step = Step(
            label,
            _less(self.blocks, blocks),
            _less(blocks, self.blocks),
            _less(self.pins, pins),
            _less(pins, self.pins),
        )
        return replace(self._after(step), done=(*self.done, step)[-MOST_STEPS:], undone=()) if any(step[1:]) else self

    def undo(self) -> "Draft":
        return (
            replace(self._after(self.done[-1].backwards), done=self.done[:-1], undone=(*self.undone, self.done[-1]))
            if self.done
            else self
        )

    def redo(self) -> "Draft":
        return (
            replace(self._after(self.undone[-1]), done=(*self.done, self.undone[-1]), undone=self.undone[:-1])
            if self.undone
            else self
        )

    def translated(self, week: str, block: Callable[[Block], Block | None]) -> "Draft":
        """For tables that have changed: each block as it is called now, or gone."""

        def each(blocks: Timetable) -> Timetable:
            return tuple(filter(None, map(block, blocks)))

        done, undone = (
            tuple(Step(step.label, *map(each, step[1:])) for step in steps) for steps in (self.done, self.undone)
        )
        return Draft(week, each(self.opened), each(self.saved), each(self.blocks), each(self.pins), done, undone)

    def keep(self, out: Path) -> None:
        replace_whole(out / NAME, json.dumps(vars(self), ensure_ascii=False).encode())


def resumed(out: Path, week: str, timetable: Timetable) -> Draft | None:
    """The draft of this timetable, if there is one. One of another is put away, and not lost."""
    with contextlib.suppress(OSError, ValueError):
        draft = TypeAdapter(Draft).validate_json((out / NAME).read_bytes())
        if draft.week == week and sorted(timetable) in (sorted(draft.opened), sorted(draft.saved)):
            return draft
    Output(out, [NAME]).write({})
    return None
