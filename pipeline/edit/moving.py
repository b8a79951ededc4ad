"""Moving, lifting and pinning blocks by hand, and the further moves that would make room."""

from dataclasses import replace

from pipeline.edit.commands import Command, rearranging
from pipeline.edit.working import Working
from pipeline.errors import Refusal
from stages.messages import Message, Named, listed
from stages.repair.making_room import make_room
from stages.repair.mover import Moved
from stages.repair.preview import Cell, Preview
from stages.support.budget import Budget
from stages.timetable import Block, Blocks, Timetable, missing_blocks

SUGGESTING_SECONDS = 4.0
NO_SUCH_BLOCK = Message("There is no such block.")


def refuse_unknown(working: Working, block: Block) -> None:
    """One in the tray has the day -1."""
    waiting = missing_blocks(working.problem, working.timetable) if block.day < 0 else []
    if block not in working.timetable and (block.meeting, block.length) not in waiting:
        raise Refusal(NO_SUCH_BLOCK)


def preview(working: Working, block: Block) -> Preview:
    refuse_unknown(working, block)
    known = {broken.message for broken in working.faults}
    return Preview(working.domains(), working.timetable, block, known)


def cell_at(working: Working, block: Block, day: int, start: int, room: str | None) -> Cell:
    """Without a room, in its own if that is free, and else in the best that is."""
    calendar, tried = working.problem.calendar, preview(working, block)
    in_the_week = day < len(calendar.days) and start + block.length <= calendar.slots_per_day
    if not in_the_week or room not in (None, *working.domains().room_index):
        raise Refusal(Message("There is no such place."))
    if room is None:
        return tried.cell(day, start)
    return tried.at(block._replace(day=day, start=start, room=room))


def with_block(timetable: Timetable, old: Block, new: Block | None) -> Timetable:
    """A pin goes with its block."""
    blocks, pins = list(timetable), [pin for pin in timetable.pins if pin != old]
    if old in blocks:
        blocks.remove(old)
    if new:
        blocks.append(new)
        if old in timetable.pins:
            pins.append(new)
    return Timetable(tuple(blocks), timetable.choices, tuple(pins))


def label_of(working: Working, new: Block) -> Message:
    name = Named("meeting", new.meeting)
    when = working.problem.calendar.when(new.day, new.start, new.length)
    if new.room:
        return Message("{block} to {when} in {room}", block=name, when=when, room=new.room)
    return Message("{block} to {when}", block=name, when=when)


def moving(working: Working, old: Block, new: Block) -> Command:
    return rearranging(label_of(working, new), working, with_block(working.timetable, old, new))


def lifting(working: Working, block: Block) -> Command:
    refuse_unknown(working, block)
    label = Message("{block} to the tray", block=Named("meeting", block.meeting))
    return rearranging(label, working, with_block(working.timetable, block, None))


def pinning(working: Working, blocks: Blocks, pinned: bool) -> Command:
    if not set(blocks) <= set(working.timetable):
        raise Refusal(NO_SUCH_BLOCK)
    pins = tuple(pin for pin in working.timetable.pins if pin not in blocks)
    names = listed(dict.fromkeys(Named("meeting", block.meeting) for block in blocks), 3)
    label = Message("Unpinned {blocks}", blocks=names)
    if pinned:
        pins = (*pins, *dict.fromkeys(blocks))
        label = Message("Pinned {blocks}", blocks=names)
    return rearranging(label, working, replace(working.timetable, pins=pins))


def making_room(working: Working, old: Block, new: Block) -> Moved:
    """The fewest further moves that a few seconds find. If none will do, blocks are lacking."""
    domains, rest = working.domains(), with_block(working.timetable, old, None)
    starts = domains.open_starts(working.problem.meeting[new.meeting], new.length)
    if not starts >> domains.slot(new) & 1:
        return Moved((), fewest_unplaced=True)
    budget = Budget.of(SUGGESTING_SECONDS)
    return make_room(working.problem.plain, (*rest, new), new, rest.pins, budget)
