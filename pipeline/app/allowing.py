"""“Allow this once” in Adjust: for a move that breaks a rule, or for a fault that is there."""

from dataclasses import replace
from typing import Any, NamedTuple

from pipeline.app.waivers import beyond_the_pin, in_full, to_be_allowed
from pipeline.edit import moving
from pipeline.edit.commands import Command, rearranging
from pipeline.edit.waivers import CANNOT_BE_WRITTEN, tried_out
from pipeline.edit.working import Working
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from stages.checker import Verdict, check
from stages.messages import Message, listed
from stages.repair.allowing import Allowance, for_a_fault, for_a_move, has_new_faults, to_be_pinned
from stages.support.sentences import block_named
from stages.timetable import Block, Blocks, Timetable

MOST_NAMED = 6  # pins


class Proposal(NamedTuple):
    label: Message
    timetable: Timetable
    allowance: Allowance
    pins: Blocks


def may_allow(workspace: Workspace) -> bool:
    """An editor in a folder apart from the project only reads the tables."""
    return workspace.reading().has_tables and not workspace.folder.apart


def of_a_move(working: Working, old: Block, new: Block) -> Proposal | None:
    moved = moving.with_block(working.timetable, old, new)
    found = for_a_move(working.problem, working.verdict, moved, new)
    label = Message("{move}, with a waiver", move=moving.label_of(working, new))
    return found and Proposal(label, moved, found, to_be_pinned(working.problem, moved, found, new))


def of_a_fault(working: Working, number: int) -> Proposal | None:
    if number >= len(faults := working.faults):
        return None
    if not (
        found := for_a_fault(working.problem, working.verdict, working.timetable, faults[number])
    ):
        return None
    allowed = listed((in_full(working.project.problem, each) for each in found.waivers), 2)
    pins = to_be_pinned(working.problem, working.timetable, found)
    return Proposal(Message("Allowed: {waivers}", waivers=allowed), working.timetable, found, pins)


def change_in_cost(before: Verdict, after: Verdict) -> dict[str, Any]:
    """The total, and the terms that it is made of, the largest first."""
    terms = [
        (term, after.costs.get(term, 0) - before.costs.get(term, 0))
        for term in before.costs | after.costs
    ]
    changed = sorted((each for each in terms if each[1]), key=lambda each: -abs(each[1]))
    return {"change": after.cost - before.cost, "terms": changed}


def _pins_named(working: Working, proposal: Proposal) -> Message:
    return listed((block_named(working.problem.calendar, pin) for pin in proposal.pins), MOST_NAMED)


def shown(working: Working, proposal: Proposal, order: dict[str, Any]) -> dict[str, Any]:
    """The page sends the `order` back with a reason, so the app need remember nothing."""
    problem, (waivers, faults, verdict) = working.project.problem, proposal.allowance
    return {
        **to_be_allowed(problem, waivers, (fault.requirement for fault in faults)),
        **change_in_cost(working.verdict, verdict),
        "pins": _pins_named(working, proposal),
        "reach": [beyond_the_pin(problem, waiver) for waiver in waivers],
        "order": order,
    }


def done(working: Working, proposal: Proposal) -> Message:
    pins = _pins_named(working, proposal)
    key = "{done}. Pinned {pins}. {where}" if pins else "{done}. {where}"
    where = Message("Waivers are listed under Data, Waivers.")
    return Message(key, done=proposal.label, pins=pins, where=where)


def command_for(working: Working, proposal: Proposal, reason: str) -> Command:
    """The move, its waivers and its pins are one step, checked as the tables would then be read."""
    cells, project = tried_out(working.reading, proposal.allowance.waivers, reason)
    if has_new_faults(working.verdict, check(project.problem, proposal.timetable)):
        raise Refusal(CANNOT_BE_WRITTEN)
    pins = tuple(dict.fromkeys([*proposal.timetable.pins, *proposal.pins]))
    pinned = replace(proposal.timetable, pins=pins)
    return replace(rearranging(proposal.label, working, pinned), cells=cells)
