"""The timetable on the desk, and all that can be done to it. Only one thread at a time may use it."""

import contextlib
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pipeline import api
from pipeline.edit.draft import Draft, resumed
from pipeline.edit.improving import Improving
from pipeline.edit.sheet import Sheet
from pipeline.edition import Edition
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.read.schema import FIXED
from pipeline.read.source import OUR_OWN, TEXT
from pipeline.read.values import name_key
from pipeline.write.files import csv_bytes, for_excel, timetable_rows
from pipeline.write.output import RESULTS, Output
from stages.domains import Domains
from stages.repair.making_room import make_room
from stages.repair.preview import Preview
from stages.support.budget import Budget
from stages.support.words import counted, listed
from stages.timetable import Block, Timetable, in_order, missing_blocks
from stages.week import Calendar

SUGGESTING_SECONDS = 4.0


class Refusal(Exception):
    """Something that cannot be done now. Its text is for the user."""


def _week(calendar: Calendar) -> str:
    return repr((calendar.days, [calendar.time(slot) for slot in range(calendar.slots_per_day)]))


def _stamps(project: Project) -> list[tuple[str, int, int]]:
    found = []
    for path in project.inputs:
        with contextlib.suppress(OSError):
            tables = [file for file in path.iterdir() if file.suffix.lower() in TEXT] if path.is_dir() else [path]
            own = (file for file in sorted(tables) if file == path or name_key(file.stem.split(".")[0]) not in OUR_OWN)
            found += [(file.name, file.stat().st_mtime_ns, file.stat().st_size) for file in own]
    return found


class Desk:
    def __init__(self, path: Path, project: Project, given: Timetable, out: Path) -> None:
        Output(out, RESULTS, project.inputs)
        self.path, self.out, self.given, self.revision = path, out, Edition.of(given), 0
        self.improving: Improving | None = None
        self.offer: tuple[int, str, Timetable, Timetable] | None = None  # its revision, label, blocks and pins
        self._take(project)
        calendar, blocks = project.problem.calendar, tuple(given)
        earlier = resumed(out, _week(calendar), blocks)
        self._show(self._fitted(earlier or Draft(_week(calendar), blocks, blocks, blocks), calendar))
        self.message = "Your draft is back, with its edits." if earlier and earlier.done else ""
        if not self.draft.blocks and not self.draft.done:
            self.improve(api.settings_of(project, steps=None).time_limit or 60)

    def _take(self, project: Project) -> None:
        self.project, self.problem, self.stamps = project, project.problem, _stamps(project)
        vars(self).pop("domains", None)

    @cached_property
    def domains(self) -> Domains:
        return Domains(self.problem)

    def _fitted(self, draft: Draft, before: Calendar) -> Draft:
        """Blocks whose meeting, length or time is gone leave the grid."""
        problem, calendar = self.problem, self.problem.calendar
        starts = {calendar.minute(slot): slot for slot in range(calendar.slots_per_day)}

        def now(block: Block) -> Block | None:
            meeting, start = problem.meeting.get(block.meeting), starts.get(before.minute(block.start))
            if (
                not meeting
                or block.length not in meeting.blocks
                or start is None
                or before.days[block.day] not in calendar.days
            ):
                return None
            fits = block.start >= 0 and start + block.length <= calendar.slots_per_day
            return block._replace(day=calendar.days.index(before.days[block.day]), start=start) if fits else None

        fitted = draft.translated(_week(calendar), now)
        return replace(fitted, opened=draft.opened, saved=draft.saved) if draft.week == fitted.week else fitted

    def _show(self, draft: Draft, message: str = "") -> None:
        self.draft, self.message, self.revision = draft, message, self.revision + 1
        self.sheet = Sheet(self.project, self.domains, draft)

    def _commit(self, draft: Draft, message: str = "") -> None:
        if self.improving:
            raise Refusal("The solver is at work; stop it first.")
        try:
            draft.keep(self.out)
        except OSError as error:
            raise Refusal(
                f"The draft cannot be written in {self.out} ({error.strerror}), so nothing is changed."
            ) from None
        self._show(draft, message)

    def _change(self, label: str, blocks: Timetable, pins: Timetable) -> None:
        self._commit(self.draft.changed(label, blocks, pins), f"{label}.")

    def status(self) -> dict[str, Any]:
        """Asked often, so it is cheap. It also takes in the solver's result."""
        if (job := self.improving) and not job.running:
            self.improving = None
            if job.better is None:
                self._show(self.draft, job.outcome)
            else:
                self._commit(self.draft.changed("Improved", job.better, self.draft.pins), job.outcome)
        progress = self.improving and self.improving.progress
        return {"revision": self.revision, "stale": _stamps(self.project) != self.stamps, "progress": progress}

    def preview(self, block: Block) -> Preview:
        waiting = block.day < 0 and (block.meeting, block.length) in missing_blocks(self.problem, self.draft.blocks)
        if block not in self.draft.blocks and not waiting:
            raise Refusal("There is no such block.")
        return Preview(self.domains, self.draft.blocks, block, self.sheet.faults)

    def _with(self, block: Block, new: Block | None) -> tuple[Timetable, Timetable]:
        """The blocks and pins with one block elsewhere. A pin goes with its block."""
        blocks, pins = list(self.draft.blocks), [pin for pin in self.draft.pins if pin != block]
        if block in blocks:
            blocks.remove(block)
        return (*blocks, *filter(None, [new])), (*pins, *filter(None, [new if block in self.draft.pins else None]))

    def move(self, block: Block, day: int, start: int, room: str | None) -> dict[str, Any]:
        """Move the block if it may go there, and else offer what would make room."""
        calendar, preview = self.problem.calendar, self.preview(block)
        if (
            day >= len(calendar.days)
            or start + block.length > calendar.slots_per_day
            or room not in (None, *self.domains.room_index)
        ):
            raise Refusal("There is no such place.")
        cell = preview.cell(day, start) if room is None else preview.at(block._replace(day=day, start=start, room=room))
        course = self.problem.meeting[block.meeting].course
        name = block.meeting if course in ("", block.meeting) else f"{course} ({block.meeting})"
        label = f"{name} to {calendar.when(day, start, block.length)}"
        if not cell.reasons:
            self._change(label + f" in {cell.block.room}" * bool(cell.block.room), *self._with(block, cell.block))
            return {}
        if room is not None:
            raise Refusal(f"{listed(cell.reasons, 3)}.")
        return {"offer": self._offer(label, block, block._replace(day=day, start=start)) | {"reasons": cell.reasons}}

    def _offer(self, label: str, block: Block, new: Block) -> dict[str, Any]:
        blocks, pins = self._with(block, new)[0], self._with(block, None)[1]
        possible = self.domains.open_starts(self.problem.meeting[new.meeting], new.length) >> self.domains.slot(new) & 1
        moved = make_room(self.problem, blocks, new, pins, Budget.of(SUGGESTING_SECONDS)) if possible else None
        if not moved or len(moved.timetable) < len(blocks):
            never = not moved or moved.fewest_unplaced
            return {
                "label": label,
                "none": "No other moves can make room" + " with these pins" * bool(pins and moved) + "."
                if never
                else "No way to make room was found in a few seconds.",
            }
        there = next(each for each in moved.timetable if each[:4] == new[:4])
        self.offer = self.revision, label, moved.timetable, (*pins, *[there] * (block in self.draft.pins))
        others = self.sheet.changes(
            tuple(each for each in blocks if each != new), tuple(each for each in moved.timetable if each != there)
        )
        change = api.check(self.problem, moved.timetable).cost - self.sheet.verdict.cost
        return {
            "label": label + f" in {there.room}" * bool(there.room),
            "moves": others,
            "change": change,
            "proven": moved.fewest_moves,
        }

    def accept(self) -> None:
        if not self.offer or self.offer[0] != self.revision:
            raise Refusal("That offer no longer stands.")
        self._change(f"{self.offer[1]}, with the moves that made room", *self.offer[2:])

    def lift(self, block: Block) -> None:
        self._change(f"{block.meeting} to the tray", *self._with(self.preview(block).block, None))

    def pin(self, blocks: Timetable, pinned: bool) -> None:
        if not set(blocks) <= set(self.draft.blocks):
            raise Refusal("There is no such block.")
        pins = (
            tuple(dict.fromkeys(self.draft.pins + blocks))
            if pinned
            else tuple(p for p in self.draft.pins if p not in blocks)
        )
        self._change(
            f"{'Pinned' if pinned else 'Unpinned'} {listed(dict.fromkeys(b.meeting for b in blocks), 3)}",
            self.draft.blocks,
            pins,
        )

    def undo(self) -> None:
        self._commit(self.draft.undo(), "".join(f"Undone: {step.label}." for step in self.draft.done[-1:]))

    def redo(self) -> None:
        self._commit(self.draft.redo(), "".join(f"Redone: {step.label}." for step in self.draft.undone[-1:]))

    def improve(self, seconds: float) -> None:
        if not self.improving:
            self.improving = Improving(self.project, self.draft.blocks, self.draft.pins, seconds)

    def stop(self) -> None:
        if self.improving:
            self.improving.stop()

    def export_pins(self) -> None:
        rows = (row[:5] for row in timetable_rows(self.problem, in_order(self.problem, self.draft.pins)))
        [name] = Output(self.out, ["pins.csv"], self.project.inputs).write(
            {"pins.csv": for_excel(csv_bytes(list(FIXED.columns), rows))}
        )
        self._show(
            self.draft,
            f"Wrote {counted(len(self.draft.pins), 'pin')} to {self.out / name}. Add its rows to your table 'fixed'.",
        )

    def save(self) -> None:
        if self.improving or not self.sheet.verdict.valid:
            raise Refusal(
                "The solver is at work; stop it first."
                if self.improving
                else "Only a complete timetable that breaks no rule is saved. Your draft is kept."
            )
        former = Edition(self.draft.opened, self.given.events, self.given.warnings)
        former.history = self.given.history
        files = api.save(self.project, self.sheet.result(former), self.out)
        self._commit(
            replace(self.draft, saved=self.draft.blocks),
            f"Saved {listed(dict.fromkeys(name.split('/')[0] for name in files))} in {self.out}.",
        )

    def reload(self) -> None:
        if self.improving:
            raise Refusal("The solver is at work; stop it first.")
        try:
            project, before = api.load(self.path), self.problem.calendar
        except InputError as error:
            raise Refusal(
                "The tables cannot be read, so the earlier ones stay in use: " + "; ".join(error.faults[:5])
            ) from None
        self._take(project)
        self._commit(self._fitted(self.draft, before))
        faults = len(self.sheet.verdict.broken)
        self.message = (
            f"The tables are loaded again. {counted(faults, 'fault') + ' now' if faults else 'Nothing breaks'}."
        )
