"""The blocks that rest on a waiver, and those that a waiver is for."""

from collections.abc import Hashable

from stages.checker import Broken, Verdict
from stages.problem import Problem, Waiver, people
from stages.problem.waivers import is_for_a_person
from stages.timetable import Block


def identity(fault: Broken) -> Hashable:
    """Its words will not do, since they have a number that a waiver changes."""
    return fault.requirement, fault.ids, fault.blocks


def is_for(problem: Problem, waiver: Waiver, id: str) -> bool:
    """Whether it names this meeting, or one of its lecturers and groups."""
    meeting = problem.meeting[id]
    if not is_for_a_person(waiver):
        return waiver.id in (meeting.id, meeting.section_of)
    ids = (id for role, id in people(meeting) if waiver.role in ("", role))
    return waiver.id in problem.own_ids(ids)


def _excuses(problem: Problem, waiver: Waiver, fault: Broken) -> bool:
    rule, _, subject = fault.requirement
    if rule != waiver.rule:
        return False
    if is_for_a_person(waiver):
        return waiver.id in problem.own_ids(fault.ids[:1])
    own = [block for block in fault.blocks if is_for(problem, waiver, block.meeting)]
    if rule == "room_fits":
        return any(block.room == waiver.other for block in own)
    return bool(own) and (not waiver.other or waiver.other in problem.own_ids([str(subject)]))


def resting(problem: Problem, verdict: Verdict, strict: Verdict) -> dict[Waiver, set[Block]]:
    """For each waiver, the blocks whose faults it excuses. `strict` is without any waivers."""
    known = set(map(identity, verdict.broken))
    excused = [each for each in strict.broken if identity(each) not in known]
    return {
        waiver: {b for each in excused if _excuses(problem, waiver, each) for b in each.blocks}
        for waiver in problem.waivers
    }
