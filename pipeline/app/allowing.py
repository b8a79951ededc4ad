"""“Allow this once” in Adjust: for a move that breaks a rule, or for a fault that is there."""

from dataclasses import replace
from typing import Any, NamedTuple

from pipeline.app.waivers import to_be_allowed
from pipeline.edit import moving
from pipeline.edit.commands import Command, rearranging
from pipeline.edit.waivers import CANNOT_BE_WRITTEN, tried_out
from pipeline.edit.working import Working
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from stages.checker import check
from stages.messages import Message, listed
from stages.repair.allowing import Allowance, for_a_fault, for_a_move, has_new_faults
from stages.support.waiver_words import allowance
from stages.timetable import Block, Timetable


class Proposal(NamedTuple):
    label: Message
    timetable: Timetable
    allowance: Allowance


def may_allow(workspace: Workspace) -> bool:
    """An editor in a folder apart from the project only reads the tables."""
    return workspace.reading().has_tables and not workspace.folder.apart


def of_a_move(working: Working, old: Block, new: Block) -> Proposal | None:
    moved = moving.with_block(working.timetable, old, new)
    found = for_a_move(working.problem, working.verdict, moved, new)
    label = Message("{move}, as an exception", move=moving.label_of(working, new))
    return found and Proposal(label, moved, found)


def of_a_fault(working: Working, number: int) -> Proposal | None:
    if number >= len(faults := working.faults):
        return None
    if not (
        found := for_a_fault(working.problem, working.verdict, working.timetable, faults[number])
    ):
        return None
    allowed = listed((allowance(working.project.problem, each) for each in found.waivers), 2)
    return Proposal(Message("Allowed: {waivers}", waivers=allowed), working.timetable, found)


def shown(working: Working, proposal: Proposal, order: dict[str, Any]) -> dict[str, Any]:
    """The page sends the `order` back with a reason, so the app need remember nothing."""
    return {
        "sentences": to_be_allowed(working.project.problem, proposal.allowance.waivers),
        "change": proposal.allowance.cost - working.verdict.cost,
        "order": order,
    }


def command_for(working: Working, proposal: Proposal, reason: str) -> Command:
    """The move and its waivers are one step. It is checked as the tables would then be read."""
    cells, project = tried_out(working.reading, proposal.allowance.waivers, reason)
    if has_new_faults(working.verdict, check(project.problem, proposal.timetable)):
        raise Refusal(CANNOT_BE_WRITTEN)
    return replace(rearranging(proposal.label, working, proposal.timetable), cells=cells)
