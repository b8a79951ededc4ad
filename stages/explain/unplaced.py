"""Why a partial timetable lacks the blocks that it lacks."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from stages.checker import check
from stages.domains import Domains, Kind, Option, once_a_day
from stages.domains.options import Taken, held_in_place
from stages.explain.conflicts import Conflict
from stages.explain.obstacles import why_no_room, why_no_start
from stages.messages import Message, Named, counted, listed
from stages.problem import Meeting, Problem, people
from stages.problem.pins import Pin
from stages.support.budget import Budget
from stages.support.sentences import named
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


def _crowded_out(domains: Domains, kind: Kind, partial: Blocks, taken: Taken) -> Message:
    left, causes = kind.starts, []
    own = [("meeting", kind.meeting.id)] if once_a_day(domains.problem, kind.meeting) else []
    for who in own + people(kind.meeting):
        if lost := left & starts_touching(taken.slots_of(who, kind.meeting), kind.length):
            key = "it has another block that day at {n}" if who in own else "{who} is busy at {n}"
            causes.append(Message(key, who=named(*who), n=lost.bit_count()))
            left &= ~lost
    roomy = {option.slot: option for option in taken.options(kind)}
    if (full := left.bit_count() - len(roomy)) > 0:
        rooms = listed(domains.room_ids(kind.rooms), 6)
        causes.append(Message("none of its rooms ({rooms}) is free at {n}", rooms=rooms, n=full))
    if roomy and len(partial) + MOST_TRIED < domains.problem.block_count:
        causes.append(Message("people and rooms are free at {n}", n=len(roomy)))
    elif roomy:
        objection = objector(domains.problem, kind.meeting, partial)
        rules = Counter(objection(in_first_room(domains, option)) for option in roomy.values())
        for rule, n in rules.items():
            key = "it would break {rule} at {n}" if rule else "nothing is in the way at {n}"
            causes.append(Message(key, rule=Named("setting", rule), n=n))
    starts = counted(kind.starts.bit_count(), "possible start")
    return Message("of its {starts}, {causes}", starts=starts, causes=listed(causes, 6))


def out_of_time(problem: Problem, partial: Blocks) -> list[Unplaced]:
    said = Message("the time ran out before it was placed")
    return [Unplaced(*block, said) for block in missing_blocks(problem, partial)]


def explain_unplaced(
    domains: Domains, partial: Blocks, conflicts: Sequence[Conflict], budget: Budget
) -> list[Unplaced]:
    held = [held_in_place(domains, kind, block) for kind, block in domains.identify(partial)]
    placed, taken = Counter(option.kind for option in held), Taken(domains, held)
    number = {id: index for index, conflict in enumerate(conflicts, 1) for id in conflict.meetings}
    found: list[Unplaced] = []
    for id, length in missing_blocks(domains.problem, partial):
        kind = next(k for k in domains.kinds_of[id] if k.length == length and placed[k] < k.count)
        placed[kind] += 1
        if budget.spent and len(found) > MOST_TRIED:
            said = Message("the time ran out before its reason was found")
        elif not domains.fitting(kind.meeting):
            said = Message("no room fits: {why}", why=why_no_room(domains.problem, kind.meeting))
        elif kind.starts:
            said = _crowded_out(domains, kind, partial, taken)
        elif isinstance(kind.fixed, Pin):
            said = Message("it cannot be where it is pinned")
        elif kind.fixed:
            said = Message("it cannot be where it is fixed")
        else:
            said = Message("it has no possible start: {why}", why=why_no_start(domains, kind))
        if id in number:
            said = Message("{reason} (see conflict {n})", reason=said, n=number[id])
        found.append(Unplaced(id, length, said))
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
