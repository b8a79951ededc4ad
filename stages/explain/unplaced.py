"""Why a partial timetable lacks the blocks that it lacks."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from stages.checker import check
from stages.domains import Domains, Kind, Option, once_a_day
from stages.domains.options import Taken, held_in_place
from stages.explain.conflicts import Conflict
from stages.explain.diagnosis import why_no_room, why_no_start
from stages.messages import Message, counted, listed
from stages.problem import Meeting, Problem, people
from stages.support.budget import Budget
from stages.timetable import Block, Blocks, missing_blocks
from stages.week import bits, starts_touching

MOST_TRIED = 50  # with more blocks left out, trying each start of each would take too long


class Unplaced(NamedTuple):
    meeting: str
    length: int
    message: Message

    @property
    def reason(self) -> str:
        return str(self.message)

    def as_json(self) -> dict[str, object]:
        return {"meeting": self.meeting, "length": self.length, "reason": self.reason}


def in_first_room(domains: Domains, option: Option) -> Block:
    return domains.block(option, next(bits(option.rooms)))


def objector(problem: Problem, meeting: Meeting, partial: Blocks) -> Callable[[Block], str]:
    """A function that names the rule which one more block of the meeting would break, if any."""
    near = problem.without_costs().neighbours([meeting.id])
    part = problem.with_meetings(near).without_costs()
    others = [block for block in partial if block.meeting in near]

    def objection(block: Block) -> str:
        faults = (each for each in check(part, (*others, block)).broken if not each.by_absence)
        return next((each.rule for each in faults), "")

    return objection


def _crowded_out(domains: Domains, kind: Kind, partial: Blocks, taken: Taken) -> str:
    left, causes = kind.starts, []
    own = [("meeting", kind.meeting.id)] if once_a_day(domains.problem, kind.meeting) else []
    for role, id in own + people(kind.meeting):
        if lost := left & starts_touching(taken.slots_of((role, id), kind.meeting), kind.length):
            cause = "it has another block that day" if role == "meeting" else f"{role} {id} is busy"
            causes.append(f"{cause} at {lost.bit_count()}")
            left &= ~lost
    roomy = {option.slot: option for option in taken.options(kind)}
    if left.bit_count() > len(roomy):
        rooms = listed(domains.room_ids(kind.rooms), 6)
        causes.append(f"none of its rooms ({rooms}) is free at {left.bit_count() - len(roomy)}")
    if roomy and len(partial) + MOST_TRIED < domains.problem.block_count:
        causes.append(f"people and rooms are free at {len(roomy)}")
    elif roomy:
        objection = objector(domains.problem, kind.meeting, partial)
        rules = Counter(objection(in_first_room(domains, option)) for option in roomy.values())
        causes += [
            f"it would break {rule} at {n}" if rule else f"nothing is in the way at {n}"
            for rule, n in rules.items()
        ]
    return f"of its {counted(kind.starts.bit_count(), 'possible start')}, {listed(causes, 6)}"


def out_of_time(problem: Problem, partial: Blocks) -> list[Unplaced]:
    return [
        Unplaced(*block, "the time ran out before it was placed")
        for block in missing_blocks(problem, partial)
    ]


def explain_unplaced(
    domains: Domains, partial: Blocks, conflicts: Sequence[Conflict], budget: Budget
) -> list[Unplaced]:
    problem, held = (
        domains.problem,
        [held_in_place(domains, kind, block) for kind, block in domains.identify(partial)],
    )
    placed, taken = Counter(option.kind for option in held), Taken(domains, held)
    number = {id: index for index, conflict in enumerate(conflicts, 1) for id in conflict.meetings}
    found: list[Unplaced] = []
    for id, length in missing_blocks(problem, partial):
        kind = next(k for k in domains.kinds_of[id] if k.length == length and placed[k] < k.count)
        placed[kind] += 1
        if budget.spent and len(found) > MOST_TRIED:
            reason = "the time ran out before its reason was found"
        elif not domains.fitting(kind.meeting):
            reason = f"no room fits: {why_no_room(problem, kind.meeting)}"
        elif kind.starts:
            reason = _crowded_out(domains, kind, partial, taken)
        else:
            reason = (
                "it cannot be where it is fixed"
                if kind.fixed
                else f"it has no possible start: {why_no_start(domains, kind)}"
            )
        found.append(
            Unplaced(id, length, reason + (f" (see conflict {number[id]})" if id in number else ""))
        )
    return found


def hardest(domains: Domains, hardness: dict[str, int], most: int = 8) -> dict[str, list[str]]:
    """The meetings that gave most trouble, and the lecturers, groups and rooms that they compete
    for.
    """
    scores: dict[str, dict[str, float]] = {
        role: defaultdict(float) for role in ("meetings", "lecturers", "groups", "rooms")
    }
    for id, trouble in (+Counter(hardness)).most_common(10 * MOST_TRIED):
        meeting = domains.problem.meeting[id]
        scores["meetings"][id] += trouble
        for role, person in people(meeting):
            scores[f"{role}s"][person] += trouble
        rooms = domains.room_ids(domains.fitting(meeting))
        for room in rooms:
            scores["rooms"][room] += trouble / len(rooms)
    return {
        role: sorted(score, key=score.__getitem__, reverse=True)[:most]
        for role, score in scores.items()
    }
