"""Why a partial timetable lacks the blocks that it lacks."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from stages.domains import Domains, Kind, once_a_day
from stages.explain.conflicts import Conflict
from stages.explain.diagnosis import why_no_room, why_no_start
from stages.options import Taken, held_in_place
from stages.problem import people
from stages.timetable import Timetable, missing_blocks
from stages.week import starts_touching
from stages.words import counted, listed


class Unplaced(NamedTuple):
    meeting: str
    length: int
    reason: str


def taken_by(domains: Domains, timetable: Timetable) -> Taken:
    return Taken(domains, [held_in_place(domains, kind, block) for kind, block in domains.identify(timetable)])


def _crowded_out(domains: Domains, kind: Kind, taken: Taken) -> str:
    left, causes = kind.starts, []
    own = [("meeting", kind.meeting.id)] * once_a_day(domains.problem, kind.meeting)
    for role, id in own + people(kind.meeting):
        if lost := left & starts_touching(taken.busy[role, id], kind.length):
            cause = "it has another block that day" if role == "meeting" else f"{role} {id} is busy"
            causes.append(f"{cause} at {lost.bit_count()}")
            left &= ~lost
    roomy = len({option.slot for option in taken.options(kind)})
    if left.bit_count() > roomy:
        rooms = listed(domains.room_ids(kind.rooms), 6)
        causes.append(f"none of its rooms ({rooms}) is free at {left.bit_count() - roomy}")
    if roomy:
        causes.append(f"only a rule on the day's load, part or location can be in the way at {roomy}")
    return f"of its {counted(kind.starts.bit_count(), 'possible start')}, {listed(causes, 6)}"


def explain_unplaced(domains: Domains, partial: Timetable, conflicts: Sequence[Conflict]) -> list[Unplaced]:
    problem, taken = domains.problem, taken_by(domains, partial)
    placed = Counter(kind for kind, _ in domains.identify(partial))
    number = {id: index for index, conflict in enumerate(conflicts, 1) for id in conflict.meetings}
    found = []
    for id, length in missing_blocks(problem, partial):
        kind = next(k for k in domains.kinds_of[id] if k.length == length and placed[k] < k.count)
        placed[kind] += 1
        if not domains.fitting(kind.meeting):
            reason = f"no room fits: {why_no_room(problem, kind.meeting)}"
        elif kind.starts:
            reason = _crowded_out(domains, kind, taken)
        else:
            reason = (
                "it cannot be where it is fixed"
                if kind.fixed
                else f"it has no possible start: {why_no_start(domains, kind)}"
            )
        found.append(Unplaced(id, length, reason + (f" (see conflict {number[id]})" if id in number else "")))
    return found


def hardest(domains: Domains, hardness: dict[str, int], most: int = 8) -> dict[str, list[str]]:
    """The meetings that gave most trouble, and the lecturers, groups and rooms that they compete for."""
    scores: dict[str, dict[str, float]] = {role: Counter() for role in ("meetings", "lecturers", "groups", "rooms")}  # type: ignore[misc]
    for id, trouble in hardness.items():
        meeting = domains.problem.meeting[id]
        rooms = domains.room_ids(domains.fitting(meeting))
        for role, ids in zip(scores, ([id], meeting.lecturers, meeting.groups, rooms), strict=True):
            for each in ids if trouble else ():
                scores[role][each] += trouble / (len(ids) if role == "rooms" else 1)
    return {role: sorted(score, key=score.__getitem__, reverse=True)[:most] for role, score in scores.items()}
