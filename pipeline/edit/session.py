"""One sitting at the editor, and all that can be done in it.

Only one thread at a time may use it.
"""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from pipeline import api
from pipeline.edit import saving
from pipeline.edit.choices import Way, entries_of
from pipeline.edit.draft import (
    NAME,
    Draft,
    Placement,
    Placements,
    Step,
    draft_file,
    only_blocks,
    read_draft,
)
from pipeline.edit.improving import Improving
from pipeline.edit.names import InNames
from pipeline.edit.opening import blocks_of, opening, stamp_of
from pipeline.edit.view import DraftView
from pipeline.errors import InputError, Refusal
from pipeline.read.project import Project
from pipeline.read.schema import FIXED
from pipeline.read.source import OUR_OWN, TEXT
from pipeline.read.values import name_key
from pipeline.settings import DEFAULT_SECONDS
from pipeline.write.files import csv_bytes, for_excel, timetable_rows
from pipeline.write.output import RESULTS, Output, top_names
from stages.domains import Domains
from stages.explain.conflicts import Conflict
from stages.explain.wording import Statement
from stages.messages import counted, listed
from stages.problem import Choices
from stages.repair.making_room import make_room
from stages.repair.preview import Preview
from stages.support.budget import Budget
from stages.timetable import Block, Blocks, Timetable, as_chosen, in_order, missing_blocks

SUGGESTING_SECONDS = 4.0


class Offer(NamedTuple):
    """Further moves that would make room for a block.

    It stands only for the revision that it was made in.
    """

    revision: int
    label: str
    blocks: Blocks
    pins: Blocks


def stamps_of(paths: Iterable[Path]) -> list[tuple[str, int, int, int]]:
    """What tells whether any of these files, or a table in these folders, has changed."""
    found = []
    for path in paths:
        with contextlib.suppress(OSError):
            files = [path]
            if path.is_dir():
                tables = (file for file in sorted(path.iterdir()) if file.suffix.lower() in TEXT)
                files = [
                    file for file in tables if name_key(file.stem.split(".")[0]) not in OUR_OWN
                ]
            for file in files:
                facts = file.stat()
                found.append((file.name, facts.st_mtime_ns, facts.st_size, facts.st_ino))
    return found


class Session:
    def __init__(
        self,
        path: Path,
        project: Project,
        given: Timetable | None,
        out: Path,
        since: date | None = None,
        solves_first: bool = True,
    ) -> None:
        Output(out, RESULTS, project.inputs)
        api.check_since(project, since)
        self.path, self.out, self.revision = path, out, 0
        self.improving: Improving | None = None
        self.offer: Offer | None = None
        self.overtaken = False  # a Save has found a newer timetable in the folder
        self.on_improved: Callable[[], object] = lambda: None
        self.draft_stamp = stamps_of([draft_file(out)])
        self._take(project, stamps_of(project.inputs))
        draft, resumed, self.other_draft = opening(project, given, out)
        self.owns_the_file = resumed
        self.since = since  # as the command was given it
        self._show(draft, "Your draft is back, with its edits." if resumed and draft.done else "")
        if solves_first and not draft.blocks and not draft.done and not self.other_draft:
            self.improve(project.settings.time_limit or DEFAULT_SECONDS)

    def _take(self, project: Project, stamps: list[tuple[str, int, int, int]]) -> None:
        self.project, self.problem, self.stamps = project, project.problem, stamps
        self.domains, self.in_names = Domains(self.problem), InNames(self.problem)
        self.conflicts: list[Conflict] = []  # that the solver has found in these tables

    def _show(self, draft: Draft, message: str = "") -> None:
        self.draft, self.message = draft, message
        self.revision += 1
        timetable = blocks_of(self.problem, draft.blocks)
        if self.problem.has_choices:
            if timetable.choices != self.problem.choices:
                self.problem = as_chosen(self.project.problem, timetable)
                self.domains = Domains(self.problem)
            timetable = Timetable(timetable, self.problem.choices or Choices())
        settled = replace(self.project, problem=self.problem)
        self.view = DraftView(settled, self.domains, draft, timetable, self.in_names)

    def _follow_the_file(self) -> None:
        """Take up what another window has done to the draft, so as not to write over it."""
        if (stamp := stamps_of([draft_file(self.out)])) != self.draft_stamp:
            self.draft_stamp = stamp
            if draft := read_draft(self.out):
                self.owns_the_file, self.other_draft = True, None
                self._show(draft)

    def use(self, project: Project) -> None:
        """Go on under tables that have been read elsewhere."""
        if project is not self.project and not self.improving:
            self._take(project, stamps_of(project.inputs))
            self._show(self.draft)
        self._follow_the_file()

    def _refuse_while_solving(self) -> None:
        if self.improving:
            raise Refusal("The solver is at work; stop it first.")

    def _commit(self, draft: Draft, message: str = "") -> None:
        self._refuse_while_solving()
        if not self.owns_the_file:  # the draft of another timetable goes to previous/
            Output(self.out, [NAME]).write({})
            self.owns_the_file = True
        try:
            draft.keep(self.out)
        except OSError as error:
            cause = f"The draft cannot be written in {self.out} ({error.strerror})"
            raise Refusal(f"{cause}, so nothing is changed.") from None
        self.draft_stamp = stamps_of([draft_file(self.out)])
        self._show(draft, message)

    def take_timetable(self, label: str, placements: Placements) -> None:
        """Put another timetable in the draft's place, as a step that can be undone."""
        pins = tuple(pin for pin in self.draft.pins if pin in placements)
        draft = self.draft.changed(label, placements, pins)
        self._commit(replace(draft, saved=placements), f"{label}.")

    def keep_draft(self) -> None:
        self._commit(self.draft)

    def mark_saved(self, file: Path, message: str) -> None:
        """Changes are counted from here on."""
        seen = stamp_of(self.out, self.problem)
        saved = replace(self.draft, saved=self.draft.blocks, source=str(file.resolve()), seen=seen)
        self._commit(saved, message)

    def mark_published(self, file: Path, message: str) -> None:
        """The publication stands, even if the draft cannot be told of it."""
        with contextlib.suppress(Refusal):
            self.mark_saved(file, message)

    def _placements(self, blocks: Blocks, before: Placements) -> Placements:
        """These blocks, and those of `before` that today's tables hide, unless a new block stands
        in for one.
        """
        earlier = only_blocks(before)
        shown = {block: each for each in earlier if (block := each.block_in(self.problem))}
        added = Counter((block.meeting, block.length) for block in blocks)
        added.subtract(
            (block.meeting, block.length) for block in blocks_of(self.problem.plain, before)
        )
        found = [shown.get(block) or Placement.of(self.problem.calendar, block) for block in blocks]
        for hidden in (each for each in earlier if not each.block_in(self.problem)):
            added[hidden.meeting, hidden.length] -= 1
            if added[hidden.meeting, hidden.length] < 0:
                found.append(hidden)
        return tuple(found)

    def _change(self, label: str, blocks: Blocks, pins: Blocks, message: str = "") -> None:
        placements = self._placements(blocks, self.draft.blocks)
        pinned = tuple(
            pin
            for pin in only_blocks(self._placements(pins, self.draft.pins))
            if pin.block_in(self.problem) or pin in placements
        )
        if (
            self.problem.has_choices
            and isinstance(blocks, Timetable)
            and blocks.choices != self.problem.choices
        ):
            placements += tuple(entries_of(blocks.choices))
        else:
            placements += tuple(
                each for each in self.draft.blocks if not isinstance(each, Placement)
            )
        placements += self._first_ways(placements)
        self._commit(self.draft.changed(label, placements, pinned), message or f"{label}.")

    def _first_ways(self, placements: Placements) -> Placements:
        """Those that meetings were given while they waited in the tray, once they are placed."""
        known = {each.meeting for each in placements if isinstance(each, Way)}
        new = {each.meeting for each in only_blocks(placements)} - known
        ways = entries_of(replace(self.problem.choices or Choices(), sections={}))
        return tuple(way for way in ways if isinstance(way, Way) and way.meeting in new)

    def rechoose(self, label: str, timetable: Timetable) -> None:
        """The same blocks with other choices."""
        self._change(label, timetable, self.view.pins)

    def _take_the_result(self, job: Improving) -> None:
        self.improving, self.conflicts = None, job.conflicts
        if job.better is None:
            self._show(self.draft, job.outcome)
        else:
            self._change("Improved", job.better, self.view.pins, job.outcome)
            self.on_improved()
        job.checkpoint.discard()

    def _worded(self, line: Statement) -> dict[str, Any]:
        words = {"text": self.in_names(line.text), "way_out": self.in_names(line.way_out)}
        return line._asdict() | words

    def status(self) -> dict[str, Any]:
        """Asked often, so it is cheap. It also takes in the solver's result."""
        self._follow_the_file()
        if self.improving and not self.improving.running:
            self._take_the_result(self.improving)
        return {
            "revision": self.revision,
            "stale": stamps_of(self.project.inputs) != self.stamps,
            "progress": self.improving and self.improving.progress,
            "overtaken": self.overtaken,
            "otherDraft": bool(self.other_draft),
            "since": self.since and str(self.since),
            "conflicts": [list(map(self._worded, each.statements)) for each in self.conflicts],
        }

    def preview(self, block: Block) -> Preview:
        blocks = self.view.timetable
        in_tray = block.day < 0 and (block.meeting, block.length) in missing_blocks(
            self.problem, blocks
        )
        if block not in blocks and not in_tray:
            raise Refusal("There is no such block.")
        return Preview(self.domains, blocks, block, self.view.faults)

    def _with(self, block: Block, new: Block | None) -> tuple[Blocks, Blocks]:
        """The blocks and pins with one block elsewhere. A pin goes with its block."""
        blocks = list(self.view.timetable)
        pins = [pin for pin in self.view.pins if pin != block]
        if block in blocks:
            blocks.remove(block)
        if new:
            blocks.append(new)
            if block in self.view.pins:
                pins.append(new)
        return tuple(blocks), tuple(pins)

    def _name(self, block: Block) -> str:
        course = self.problem.meeting[block.meeting].course
        return block.meeting if course in ("", block.meeting) else f"{course} ({block.meeting})"

    def move(self, block: Block, day: int, start: int, room: str | None) -> dict[str, Any]:
        """Move the block if it may go there, and else offer what would make room."""
        calendar, preview = self.problem.calendar, self.preview(block)
        in_the_week = day < len(calendar.days) and start + block.length <= calendar.slots_per_day
        if not in_the_week or room not in (None, *self.domains.room_index):
            raise Refusal("There is no such place.")
        there = block._replace(day=day, start=start)
        cell = preview.cell(day, start) if room is None else preview.at(there._replace(room=room))
        label = f"{self._name(block)} to {calendar.when(day, start, block.length)}"
        if not cell.reasons:
            self._change(_in_room(label, cell.block), *self._with(block, cell.block))
            return {}
        reasons = self.in_names.reasons(cell.reasons)
        if room is not None:
            raise Refusal(f"{listed(reasons, 3)}.")
        return {"offer": {"label": label, "reasons": reasons} | self._offer(label, block, there)}

    def _offer(self, label: str, block: Block, new: Block) -> dict[str, Any]:
        rest, pins = self._with(block, None)
        starts = self.domains.open_starts(self.problem.meeting[new.meeting], new.length)
        if not starts >> self.domains.slot(new) & 1:
            return {"none": "No other moves can make room."}
        moved = make_room(
            self.problem.plain, (*rest, new), new, pins, Budget.of(SUGGESTING_SECONDS)
        )
        if len(moved.timetable) <= len(rest):
            if not moved.fewest_unplaced:
                return {"none": "No way to make room was found in a few seconds."}
            return {"none": f"No other moves can make room{' with these pins' if pins else ''}."}
        there = next(each for each in moved.timetable if each._replace(room=new.room) == new)
        if block in self.view.pins:
            pins = (*pins, there)
        self.offer = Offer(self.revision, label, moved.timetable, pins)
        return {
            "label": _in_room(label, there),
            "moves": self.view.changes((*rest, there), moved.timetable),
            "change": api.check(self.problem, moved.timetable).cost - self.view.verdict.cost,
            "proven": moved.fewest_moves,
        }

    def accept(self) -> None:
        if not self.offer or self.offer.revision != self.revision:
            raise Refusal("That offer no longer stands.")
        self._change(
            f"{self.offer.label}, with the moves that made room", self.offer.blocks, self.offer.pins
        )

    def lift(self, block: Block) -> None:
        self.preview(block)
        self._change(f"{self._name(block)} to the tray", *self._with(block, None))

    def pin(self, blocks: Blocks, pinned: bool) -> None:
        if not set(blocks) <= set(self.view.timetable):
            raise Refusal("There is no such block.")
        pins = tuple(pin for pin in self.view.pins if pin not in blocks)
        if pinned:
            pins += tuple(dict.fromkeys(blocks))
        names = listed(dict.fromkeys(map(self._name, blocks)), 3)
        self._change(f"{'Pinned' if pinned else 'Unpinned'} {names}", self.view.timetable, pins)

    def _told(self, verb: str, step: Step) -> str:
        if all(each.block_in(self.problem) for each in only_blocks(step.come)):
            return f"{verb}: {step.label}."
        return (
            f"{verb}: {step.label}. The tables no longer have that block or time,"
            " so it shows only once they do."
        )

    def undo(self) -> None:
        if self.draft.done:
            self._commit(self.draft.undo(), self._told("Undone", self.draft.done[-1].backwards))

    def redo(self) -> None:
        if self.draft.undone:
            self._commit(self.draft.redo(), self._told("Redone", self.draft.undone[-1]))

    def take_other_draft(self, wanted: bool) -> None:
        """Answer the offer of an earlier sitting's unsaved edits.

        Either way they are kept in previous/ too.
        """
        if not (other := self.other_draft):
            raise Refusal("That offer no longer stands.")
        if wanted:
            label = "Brought back the earlier draft"
            self._commit(self.draft.changed(label, other.blocks, other.pins), f"{label}.")
        else:
            self._commit(self.draft, f"The earlier draft is put away in {self.out / 'previous'}.")
        self.other_draft = None

    def improve(self, seconds: float) -> None:
        if not self.improving:
            view = self.view
            self.improving = Improving(self.project, view.timetable, view.pins, seconds, self.out)

    def stop(self) -> None:
        if self.improving:
            self.improving.stop()

    def close(self) -> None:
        """Stop the solver, and keep what it has found."""
        if job := self.improving:
            job.stop()
            job.thread.join(3)
            self.status()

    def export_pins(self) -> None:
        columns = list(FIXED.columns)
        rows = timetable_rows(self.problem, in_order(self.problem, self.view.pins))
        content = for_excel(csv_bytes(columns, (row[: len(columns)] for row in rows)))
        [name] = Output(self.out, ["pins.csv"], self.project.inputs).write({"pins.csv": content})
        written = f"Wrote {counted(len(self.view.pins), 'pin')} to {self.out / name}."
        self._show(self.draft, f"{written} Add its rows to your table 'fixed'.")

    def save(self, since: date | None = None, overwrite: bool = False) -> None:
        """Publish the draft under the tables as they are on disk now."""
        self._refuse_while_solving()
        if self._load_tables():
            self._show(self.draft)
            if not self.view.verdict.valid:
                self.message = (
                    f"Not saved: the tables had changed on disk. {self._state_of_the_draft()}"
                )
                return
        if not self.view.verdict.valid:
            raise Refusal(
                "Only a complete timetable that breaks no rule is saved. Your draft is kept."
            )
        if not overwrite and stamp_of(self.out, self.problem) not in ("", self.draft.seen):
            self.overtaken = True
            self._show(
                self.draft,
                f"Not saved: {self.out} has had another timetable since this draft began.",
            )
            return
        if since and since != self.since:
            saving.refuse_the_past(self.problem, self.out, since)
        since = since or self.since
        former = saving.last_saved(self.project, self.draft)
        files = saving.publish(self.project, self.view.timetable, former, self.out, since)
        self.overtaken = False
        names = (name.removesuffix("/") for name in top_names(files))
        message = f"Saved {listed(names)} in {self.out}."
        if since:
            message += f" The calendars change from {since} on."
        self.mark_published(self.out / files[0], message)

    def _load_tables(self) -> bool:
        """Whether they have changed."""
        stamps, before = stamps_of(self.project.inputs), self.project
        try:
            project = api.load(self.path)
        except InputError as error:
            causes = "; ".join(error.faults[:5])
            raise Refusal(
                f"The tables cannot be read, so the earlier ones stay in use: {causes}"
            ) from None
        self._take(project, stamps)
        return project != before

    def _state_of_the_draft(self) -> str:
        waiting = len(missing_blocks(self.problem, self.view.timetable))
        troubles = [counted(len(self.view.faults), "fault")] if self.view.faults else []
        if waiting:
            troubles.append(f"{counted(waiting, 'block')} in the tray")
        return f"The timetable now has {listed(troubles)}." if troubles else "Nothing breaks."

    def reload(self) -> None:
        self._refuse_while_solving()
        self._load_tables()
        self._show(self.draft)
        self.message = f"The tables are loaded again. {self._state_of_the_draft()}"


def _in_room(label: str, block: Block) -> str:
    return f"{label} in {block.room}" if block.room else label
