"""Waivers as the office's screens show them, with their reasons. Nothing here is published."""

from collections.abc import Iterable
from typing import Any

from pipeline.edit.waivers import replaced_by, row_of
from pipeline.edit.working import Working
from pipeline.edit.workspace import Workspace
from pipeline.read.schema import LEARNED, NOTE
from stages.checker.waived import needed
from stages.messages import Message
from stages.problem import Problem, Waiver, people
from stages.problem.waivers import is_for_a_person
from stages.support.waiver_words import allowance


def _shown(problem: Problem, waiver: Waiver) -> dict[str, Any]:
    return {"row": row_of(waiver), "text": allowance(problem, waiver), "reason": waiver.reason}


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


def waivers_of(working: Working, id: str) -> list[dict[str, Any]]:
    """Those of a meeting, and of its lecturers and groups."""
    problem, meeting = working.problem, working.problem.meeting[id]

    def concerns_it(waiver: Waiver) -> bool:
        if not is_for_a_person(waiver):
            return waiver.id in (meeting.id, meeting.section_of)
        ids = (id for role, id in people(meeting) if waiver.role in ("", role))
        return waiver.id in problem.own_ids(ids)

    return [_shown(working.project.problem, each) for each in filter(concerns_it, problem.waivers)]


def to_be_allowed(problem: Problem, waivers: Iterable[Waiver]) -> list[Message]:
    """What a decision would allow, and which earlier ones it would change."""
    said = []
    for waiver in waivers:
        sentence = allowance(problem, waiver)
        if earlier := replaced_by(problem, waiver):
            key = "{waiver}; this changes the waiver that was given for “{reason}”"
            sentence = Message(key, waiver=sentence, reason=earlier.reason)
        said.append(sentence)
    return said
