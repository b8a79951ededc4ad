"""The Adjust screen: the timetable in use, and all that can be done to it by hand."""

from datetime import date
from typing import Annotated, Any

from pydantic import Field

from pipeline.app import Routes, allowing, students
from pipeline.app.waivers import rooms_by_waiver, set_loose, waivers_of
from pipeline.edit import moving, saving
from pipeline.edit.choices import Way, entries_of
from pipeline.edit.commands import (
    Command,
    carry_out,
    keep_draft,
    note_saved,
    rearranging,
    refuse_if_changed,
)
from pipeline.edit.folder import Files
from pipeline.edit.options import label_of, ways_for, ways_to_offer, with_way
from pipeline.edit.results import BY_HAND
from pipeline.edit.stored import Stored, likeness
from pipeline.edit.working import Working
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from pipeline.read.schema import FIXED
from pipeline.record.lessons import ChangeRow
from pipeline.report.comparison import differences
from pipeline.report.page import for_the_timetabler, page_data
from pipeline.report.section_changes import moves_of_students
from pipeline.report.weeks import weeks_of
from pipeline.write.files import csv_bytes, for_excel, timetable_rows
from pipeline.write.output import Output
from stages.checker import check, without_faults
from stages.explain.unplaced import explain_unplaced
from stages.explain.waiving import is_waivable
from stages.messages import NOTHING, Message, Named, counted, listed
from stages.problem import Problem
from stages.repair.preview import Preview
from stages.support.budget import Budget
from stages.timetable import Block, Blocks, Timetable, in_order, missing_blocks

MOST_ROOMS = 60  # that are offered for a block
MOST_EXPLAINED = 100  # blocks in the tray
EXPLAINING_SECONDS = 0.5
NO_OFFER = Message("That offer no longer stands.")
MISFITS = {"room_fits": Message("does not fit"), "availability": Message("unavailable then")}
BREAKS_A_RULE = Message("breaks a rule")
Index = Annotated[int, Field(ge=0, lt=1000)]
Number = Annotated[int, Field(ge=0)]
Answer = dict[str, Any]


def _changes(problem: Problem, old: Timetable, new: Timetable) -> list[ChangeRow]:
    differing = {block.meeting for block in set(old) ^ set(new)}
    ways = set(entries_of(old.choices)) ^ set(entries_of(new.choices))
    differing |= {way.meeting for way in ways if isinstance(way, Way)}
    sides = (side.with_blocks(b for b in side if b.meeting in differing) for side in (old, new))
    return differences(problem, *sides)


def _counted_from(workspace: Workspace, working: Working) -> tuple[Stored, Message]:
    """The timetable against which changes are listed, and the words for that."""
    draft = working.draft
    if workspace.publishes:
        return draft.saved, Message("since it was last saved")
    if draft.last_job.get("isInUse") and draft.last_job["about"] == working.about:
        steps = (step for step in reversed(draft.done) if step.come.entries)
        # A move by hand may have led back to the solver's timetable.
        step = next(steps, None)
        if step and step.gone.entries and step.label == draft.last_job.get("label"):
            return draft.timetable.less(step.come).plus(step.gone), Message("by the solver")
    # Undo may have led anywhere, so the nearest says more than the newest.
    known = [
        (each.stored, Message("since version {n}, “{name}”", n=each.number, name=each.name))
        for each in reversed(workspace.versions.all())
    ]
    known.append((draft.opened, Message("since it was opened")))
    own = set(draft.timetable.entries)
    return min(known, key=lambda each: len(own.symmetric_difference(each[0].entries)))


def _tray(working: Working) -> list[dict[str, Any]]:
    problem, reasons = working.problem, {}
    waiting = missing_blocks(problem, working.timetable)
    if 0 < len(waiting) <= MOST_EXPLAINED:
        sound = without_faults(problem, working.timetable)
        for each in explain_unplaced(working.domains(), sound, (), Budget.of(EXPLAINING_SECONDS)):
            reasons[each.meeting, each.length] = each.message
    return [
        {
            "block": [id, -1, 0, length, ""],
            "course": problem.meeting[id].course or id,
            "groups": problem.meeting[id].groups,
            "lecturers": problem.meeting[id].lecturers,
            "reason": reasons.get((id, length), NOTHING),
        }
        for id, length in waiting
    ]


def show(workspace: Workspace) -> Answer:
    working = workspace.working()
    problem = working.problem
    timetable = working.timetable
    broken = working.verdict.broken
    weeks = weeks_of(problem, timetable, students=False)
    stored, counted_from = _counted_from(workspace, working)
    saved = stored.under(working.project.problem)
    office = for_the_timetabler(problem, timetable, weeks, working.verdict, {})
    office["warnings"] = [doubt.message for doubt in working.project.warnings]
    for shown, fault in zip(office["broken"], broken, strict=True):
        shown["text"] = fault.message
        shown["mayBeAllowed"] = is_waivable(fault.requirement) and allowing.may_allow(workspace)
    faults = zip(office["broken"], broken, strict=True)
    editing = {
        "stamp": working.stamp,
        "pins": timetable.pins,
        "tray": _tray(working),
        "faults": [shown for shown, fault in faults if not fault.by_absence],
        "changes": _changes(problem, saved, timetable) if saved else [],
        "studentMoves": moves_of_students(problem, saved, timetable) if saved else [],
        "countedFrom": counted_from,
        "crowded": students.crowded(working),
        "notYetPlaced": students.not_yet_placed(working) if timetable else None,
        "unsaved": likeness(saved) != likeness(timetable),
        "term": problem.term and [problem.term.first_day, problem.term.last_day],
        "since": workspace.since,
        "hasOtherDraft": bool(workspace.opened().unsaved),
    }
    return page_data(problem, timetable, weeks, office) | {"editing": editing}


def _as_seen(workspace: Workspace, seen: str) -> Working:
    """`seen` is the stamp of the timetable that the page showed when it asked."""
    refuse_if_changed(workspace, {"timetable": seen})
    return workspace.working()


def _done(workspace: Workspace, command: Command) -> Answer:
    carry_out(workspace, command)
    return {"message": Message("{done}.", done=command.label)}


def _unpinning(workspace: Workspace, working: Working, command: Command, blocks: Blocks) -> Answer:
    answer = _done(workspace, command)
    if loose := set_loose(working, blocks):
        return {"message": Message("{done} {loose}", done=answer["message"], loose=loose)}
    return answer


def _misfits(preview: Preview, fitting: set[str]) -> list[tuple[str, int | None, Message]]:
    """The other rooms that a waiver would open to the block, with their seats and what is amiss."""
    block, rooms = preview.block, preview.problem.room
    others = [room for room in preview.empty_rooms(block) if room not in fitting][:MOST_ROOMS]
    misfits = []
    for place, faults in preview.waivable(block._replace(room=room) for room in others).items():
        amiss = dict.fromkeys(MISFITS.get(each.requirement[0], BREAKS_A_RULE) for each in faults)
        misfits.append((place.room, rooms[place.room].capacity, listed(amiss)))
    return misfits


def starts(workspace: Workspace, seen: str, block: Block) -> Answer:
    """What each start, room and way would do to a block that has been picked up."""
    working = _as_seen(workspace, seen)
    preview = moving.preview(working, block)
    rooms = working.domains().room_ids(preview.free_rooms(block)) if block.day >= 0 else []
    options = (preview.at(block._replace(room=room)) for room in rooms[:MOST_ROOMS])
    changes = {cell.block.room: cell.change for cell in options if not cell.reasons}
    misfits = []
    if block.day >= 0 and allowing.may_allow(workspace):
        misfits = _misfits(preview, {block.room, *changes, *rooms[MOST_ROOMS:]})
    return {
        "cells": preview.cells(),
        "rooms": list(changes.items()),
        "waivedRooms": rooms_by_waiver(working, block, changes),
        "misfits": misfits,
        "waivers": waivers_of(working, block),
        "ways": ways_for(working.problem, working.timetable, working.verdict, block.meeting),
    }


def _offer(working: Working, old: Block, new: Block) -> Answer:
    rest = moving.with_block(working.timetable, old, None)
    moved = moving.making_room(working, old, new)
    if len(moved.timetable) <= len(rest):
        none = Message("No other moves can make room.")
        if not moved.fewest_unplaced:
            none = Message("No way to make room was found in a few seconds.")
        elif rest.pins and moved.timetable:
            none = Message("No other moves can make room with these pins.")
        return {"label": moving.label_of(working, new.roomless), "none": none}
    there = next(each for each in moved.timetable if each.roomless == new.roomless)
    wanted = moving.with_block(working.timetable, old, there)
    label, made = moving.label_of(working, there), wanted.with_blocks(moved.timetable)
    working.offer = Message("{move}, with the moves that made room", move=label), made
    return {
        "label": label,
        "moves": _changes(working.problem, wanted, made),
        **allowing.change_in_cost(working.verdict, check(working.problem, made)),
        "proven": moved.fewest_moves,
    }


def _exception(working: Working, old: Block, wanted: Block, room: str | None) -> Answer | None:
    """Without a room, in the one that needs the fewest waivers."""
    new: Block | None = wanted
    if room is None:
        new = moving.preview(working, old).as_an_exception(wanted.day, wanted.start)
    if not new or not (proposal := allowing.of_a_move(working, old, new)):
        return None
    return allowing.shown(working, proposal, {"move": (old, new.day, new.start, new.room)})


def move(
    workspace: Workspace, seen: str, block: Block, day: Index, start: Index, room: str | None = None
) -> Answer:
    """Move the block if it may go there. Else offer what would make room, or an exception."""
    working = _as_seen(workspace, seen)
    cell = moving.cell_at(working, block, day, start, room)
    if not cell.reasons:
        return _done(workspace, moving.moving(working, block, cell.block))
    exception = (
        _exception(working, block, cell.block, room) if allowing.may_allow(workspace) else None
    )
    if room is None:
        offer = _offer(working, block, block._replace(day=day, start=start))
    elif exception:
        offer = {"label": moving.label_of(working, cell.block)}
    else:
        raise Refusal(Message("{reasons}.", reasons=listed(cell.reasons, 3)))
    return {"offer": offer | {"reasons": cell.reasons, "exception": exception}}


def _as_seen_with_tables(workspace: Workspace, seen: str) -> Working:
    if not allowing.may_allow(workspace):
        raise Refusal(Message("No waiver can be added here. Open the project in the app."))
    return _as_seen(workspace, seen)


def excuse(workspace: Workspace, seen: str, number: Number) -> Answer:
    """Offer an exception for one of the timetable's faults."""
    working = _as_seen_with_tables(workspace, seen)
    if not (proposal := allowing.of_a_fault(working, number)):
        raise Refusal(Message("No waiver allows that."))
    exception = allowing.shown(working, proposal, {"fault": number})
    reasons = [working.faults[number].message]
    return {"offer": {"label": Message("A fault"), "reasons": reasons, "exception": exception}}


def allow(
    workspace: Workspace,
    seen: str,
    reason: str,
    fault: Number = 0,
    move: tuple[Block, Index, Index, str] | None = None,
) -> Answer:
    """Take up the offer of an exception: for a block's `move`, or else for a `fault`."""
    working = _as_seen_with_tables(workspace, seen)
    if move:
        proposal = allowing.of_a_move(working, move[0], moving.cell_at(working, *move).block)
    else:
        proposal = allowing.of_a_fault(working, fault)
    if not proposal:
        raise Refusal(NO_OFFER)
    carry_out(workspace, allowing.command_for(working, proposal, reason))
    return {"message": allowing.done(working, proposal)}


def accept(workspace: Workspace, seen: str) -> Answer:
    if not (working := _as_seen(workspace, seen)).offer:
        raise Refusal(NO_OFFER)
    label, timetable = working.offer
    return _done(workspace, rearranging(label, working, timetable))


def lift(workspace: Workspace, seen: str, block: Block) -> Answer:
    working = _as_seen(workspace, seen)
    return _unpinning(workspace, working, moving.lifting(working, block), (block,))


def pin(workspace: Workspace, seen: str, blocks: tuple[Block, ...], pinned: bool = True) -> Answer:
    working = _as_seen(workspace, seen)
    command = moving.pinning(working, blocks, pinned)
    return _unpinning(workspace, working, command, () if pinned else blocks)


def choose(workspace: Workspace, seen: str, block: Block, way: Index) -> Answer:
    """Other lecturers or weeks for the block's meeting."""
    working, id = _as_seen(workspace, seen), block.meeting
    moving.refuse_unknown(working, block)
    problem, timetable = working.problem, working.timetable
    if way >= len(ways := ways_to_offer(problem, timetable.choices, id)):
        raise Refusal(Message("There is no such choice."))
    chosen = label_of(problem, id, ways[way])
    label = Message("{meeting}: {way}", meeting=Named("meeting", id), way=chosen)
    changed = with_way(problem, timetable, id, ways[way])
    return _done(workspace, rearranging(label, working, changed))


def other_draft(workspace: Workspace, seen: str, wanted: bool) -> Answer:
    """Answer the offer of an earlier sitting's unsaved edits. Either way they go to previous/."""
    _as_seen(workspace, seen)
    if not (unsaved := workspace.opened().unsaved):
        raise Refusal(NO_OFFER)
    keep_draft(workspace)
    if not wanted:
        return {"message": Message("The earlier draft is put away in the folder previous.")}
    return _done(workspace, Command(Message("Brought back the earlier draft"), timetable=unsaved))


def export_pins(workspace: Workspace, seen: str) -> Answer:
    working, columns = _as_seen(workspace, seen), list(FIXED.columns)
    pins = in_order(working.problem, working.timetable.pins)
    rows = (row[: len(columns)] for row in timetable_rows(working.problem, pins))
    output = Output(workspace.out, ["pins.csv"], working.project.inputs)
    [name] = output.write({"pins.csv": for_excel(csv_bytes(columns, rows))})
    written = Message(
        "Wrote {pins} to {file}. Add its rows to your table 'fixed'.",
        pins=counted(len(pins), "pin"),
        file=str(workspace.out / name),
    )
    return {"message": written}


def keep_version(workspace: Workspace, seen: str) -> Answer:
    """In the app, where publishing is a step of its own."""
    working = _as_seen(workspace, seen)
    files: Files = {}
    if not (version := workspace.versions.keep(files, working, str(BY_HAND))):
        return {}
    note_saved(workspace, working, workspace.versions.path_of(version.number), files)
    kept = Message("Kept as version {n}. Nobody sees it until you publish.", n=version.number)
    return {"message": kept}


def save(
    workspace: Workspace, seen: str, since: date | None = None, overwrite: bool = False
) -> Answer:
    """Under `urnik edit` it publishes, but asks before it replaces a timetable unknown to it."""
    if not workspace.publishes:
        return keep_version(workspace, seen)
    _as_seen(workspace, seen)
    if not overwrite and saving.is_overtaken(workspace):
        overtaken = Message(
            "Not saved: the folder has had another timetable since this draft began."
        )
        return {"message": overtaken, "isOvertaken": True}
    return {"message": saving.save(workspace, since)}


ROUTES: Routes = {
    "adjust": show,
    "adjust/starts": starts,
    "adjust/move": move,
    "adjust/accept": accept,
    "adjust/excuse": excuse,
    "adjust/allow": allow,
    "adjust/lift": lift,
    "adjust/pin": pin,
    "adjust/choose": choose,
    "adjust/export": export_pins,
    "adjust/other-draft": other_draft,
    "adjust/save": save,
}
