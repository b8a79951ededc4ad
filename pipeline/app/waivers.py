"""Waivers as the office's screens show them, with their reasons. Nothing here is published."""

from collections.abc import Collection, Iterable
from typing import Any

from pipeline.edit.waivers import replaced_by, row_of
from pipeline.edit.working import Working
from pipeline.edit.workspace import Workspace
from pipeline.read.schema import LEARNED, NOTE
from stages.checker.waived import needed
from stages.messages import Message
from stages.problem import Problem, Requirement, Waiver
from stages.problem.waivers import is_for_a_person
from stages.support.phrases import joined
from stages.support.waiver_words import allowance_of_rows, reach, rows_waived, side_effect
from stages.timetable import Block, Blocks

MOST_TOLD = 3  # waivers, when pins go


def in_full(problem: Problem, waiver: Waiver) -> Message:
    return allowance_of_rows(problem, waiver, rows_waived(problem, waiver))


def _shown(problem: Problem, waiver: Waiver) -> dict[str, Any]:
    return {
        "row": row_of(waiver),
        "text": in_full(problem, waiver),
        "reach": reach(problem, waiver),
        "reason": waiver.reason,
    }


def listed_waivers(workspace: Workspace) -> list[dict[str, Any]]:
    """`isNeeded` is None while there is no timetable."""
    if not workspace.reading().project.problem.waivers:
        return []
    working = workspace.working()
    problem, sheet = working.project.problem, working.reading.sheets["waivers"]
    in_use = needed(working.problem, working.timetable)
    return [
        _shown(problem, waiver)
        | {
            "isNeeded": waiver in in_use if working.timetable else None,
            "isLearned": sheet.value(row_of(waiver), NOTE).startswith(LEARNED),
        }
        for waiver in problem.waivers
    ]


def beyond_the_pin(problem: Problem, waiver: Waiver) -> Message:
    """A person's other classes are not pinned, so no pin holds their waiver in."""
    key = "pinned or not, {reach}" if is_for_a_person(waiver) else "without a pin, {reach}"
    return Message(key, reach=reach(problem, waiver))


def waivers_of(working: Working, block: Block) -> list[dict[str, Any]]:
    """Those on which it rests come first."""
    problem = working.project.problem
    shown = (
        _shown(problem, waiver)
        | {"reach": beyond_the_pin(problem, waiver), "isNeeded": block in working.resting[waiver]}
        for waiver in working.waivers_on(block)
    )
    return sorted(shown, key=lambda each: not each["isNeeded"])


def rooms_by_waiver(working: Working, block: Block, rooms: Collection[str]) -> list[str]:
    """Those of these rooms that only a waiver opens to the block."""
    opened = set()
    for waiver in working.waivers_on(block):
        if waiver.rule == "room_fits":
            opened.add(waiver.other)
        elif waiver.rule == "in_rooms":
            for row in rows_waived(working.project.problem, waiver):
                opened |= set(rooms) - set(row.rooms)
    return [room for room in rooms if room in opened]


def set_loose(working: Working, blocks: Blocks) -> Message:
    """What the waivers allow once these blocks have lost their pins."""
    waivers = dict.fromkeys(
        waiver
        for pin in working.timetable.pins
        if pin in blocks
        for waiver in working.waivers_on(pin)
        if not is_for_a_person(waiver) or pin in working.resting[waiver]
    )
    said = [reach(working.project.problem, waiver) for waiver in waivers]
    if len(said) > MOST_TOLD:
        said[MOST_TOLD:] = [Message("{n} more are under Data, Waivers", n=len(said) - MOST_TOLD)]
    key = "The waiver stays: {reach}." if len(said) == 1 else "The waivers stay: {reach}."
    return joined(said) and Message(key, reach=joined(said))


def to_be_allowed(
    problem: Problem, waivers: Iterable[Waiver], broken: Iterable[Requirement]
) -> dict[str, list[Message]]:
    """What a decision allows of what is `broken`, and apart from that, all else that it changes."""
    asked_for = {subject for _, _, subject in broken}
    sentences, warnings = [], []
    for waiver in waivers:
        rows = rows_waived(problem, waiver)
        meant = [row for row in rows if row in asked_for] or rows
        others = (row for row in rows if row not in meant and row.value != waiver.value)
        warnings += [side_effect(problem, waiver, row) for row in others]
        sentence = allowance_of_rows(problem, waiver, meant)
        if earlier := replaced_by(problem, waiver):
            key = "{waiver}; this changes the waiver that was given for “{reason}”"
            sentence = Message(key, waiver=sentence, reason=earlier.reason)
        sentences.append(sentence)
    return {"sentences": sentences, "warnings": list(dict.fromkeys(warnings))}
