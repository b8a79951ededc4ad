"""The hard rules on people and days, as rows.

`availability`, `room_fits`, `fixed` and `forbidden` need none: a start that breaks them has no variable.
"""

from collections import defaultdict
from collections.abc import Iterator

from stages.domains import load_limits, once_a_day
from stages.mip.linear import total
from stages.problem import Problem
from stages.times.frame import Choice, Frame, by_location, by_slot, ones
from stages.week import span


def one_block_a_day(frame: Frame) -> None:
    """C3."""
    for meeting in frame.problem.meetings:
        if len(meeting.blocks) > 1 and once_a_day(frame.problem, meeting):
            frame.linear.owner = ("meeting", meeting.id)
            for day in frame.days:
                if len(choices := frame.of_meeting[meeting.id, day]) > 1:
                    frame.linear.at_most("one_block_a_day", ones(choices), 1)
    frame.linear.owner = None


def _cliques(problem: Problem) -> Iterator[tuple[tuple[str, str], frozenset[str]]]:
    """Each person's meetings, grown into a largest set of meetings of which no two may overlap."""
    own = {(a.role, a.id, a.weeks): [m.id for m in a.meetings] for a in problem.attendances}
    own = {who: ids for who, ids in own.items() if problem.holds("no_overlap", *who[:2])}
    clashes: dict[str, set[str]] = defaultdict(set)
    for ids in own.values():
        for id in ids:
            clashes[id].update(ids)
    # A group's path through its day, in the `gaps` term, already keeps its blocks apart.
    paths = {who for who in own if who[0] == "group" and problem.weights.gaps and problem.group[who[1]].priority}
    seen = {frozenset(own[who]) for who in paths}
    for who, ids in own.items():
        if len(ids) == 1 and once_a_day(problem, problem.meeting[ids[0]]):
            continue
        clique = set(ids)
        open_to = set.intersection(*(clashes[id] for id in ids)) - clique
        while open_to:
            clique.add(best := max(open_to, key=lambda id: (sum(problem.meeting[id].blocks), id)))
            open_to = open_to & clashes[best] - {best}
        if frozenset(clique) not in seen:
            seen.add(frozenset(clique))
            yield who[:2], frozenset(clique)


def no_overlap(frame: Frame) -> None:
    """B1 and B2, as clique rows. Rooms (B3) are in `room_counts`."""
    for who, clique in _cliques(frame.problem):
        if clique <= frame.held:
            continue
        frame.linear.owner = who
        meetings = [frame.problem.meeting[id] for id in sorted(clique)]
        for day in frame.days:
            for slot, choices in by_slot(frame.of_meetings(meetings, day)).items():
                # A slot in which nothing starts repeats part of the slot before it.
                if len(choices) > 1 and any(choice.start == slot for choice in choices):
                    frame.linear.at_most("no_overlap", ones(choices), 1)
    frame.linear.owner = None


def lecturer_load(frame: Frame) -> None:
    """E1."""
    problem, window = frame.problem, frame.problem.rules.lecturer_window
    for (_, id, *_), _, choices in frame.days_of("lecturer"):
        for part, limit in load_limits(problem, id).items():
            those = [choice for choice in choices if part in ("day", choice.meeting.type)]
            if frame.most_slots(those) > limit:
                frame.linear.at_most("lecturer_load", [(choice.column, choice.length) for choice in those], limit)
        if window and frame.most_slots(choices) > window.at_most and problem.holds("lecturer_load", "window", id):
            for first in range(max(1, problem.calendar.slots_per_day - window.in_any + 1)):
                slots = span(first, window.in_any)
                terms = [(c.column, float((c.mask & slots).bit_count())) for c in choices if c.mask & slots]
                if terms:
                    frame.linear.at_most("lecturer_window", terms, window.at_most)


def _one_side(frame: Frame, family: str, sides: list[list[Choice]]) -> None:
    """The choices taken all come from one of the sides."""
    sides = [side for side in sides if side]
    if len(sides) > 1:
        flags = [frame.linear.variable(family) for _ in sides]
        frame.linear.at_most(family, total(flags), 1)
        for side, flag in zip(sides, flags, strict=True):
            frame.implies(family, side, flag)


def one_part_of_day(frame: Frame) -> None:
    """F1. A start that lies in neither part has no variable."""
    problem = frame.problem
    for (_, id, *_), _, choices in frame.days_of("group"):
        if problem.group[id].one_part_of_day and problem.holds("one_part_of_day", "group", id):
            parts = (problem.calendar.morning, problem.calendar.afternoon)
            _one_side(frame, "one_part_of_day", [[c for c in choices if c.mask & ~part] for part in parts])


def one_location(frame: Frame) -> None:
    """F2."""
    for who, day, choices in frame.days_of("group") if frame.problem.rules.one_location else ():
        if frame.problem.holds("one_location", "group", who.id) and len(places := by_location(choices)) > 1:
            if len(frame.sites(choices)) > 1:
                frame.present(who, day, choices)
            else:
                _one_side(frame, "one_location", list(places.values()))


def travel(frame: Frame) -> None:
    """A lecturer stays bound to a location for `travel_slots` after each block there."""
    extra = frame.problem.rules.travel_slots
    for (_, id, *_), _, choices in frame.days_of("lecturer") if extra else ():
        if frame.problem.holds("travel", "lecturer", id) and len(frame.exclusive(choices)) > 1:
            for slot in sorted({choice.start for choice in choices}):
                bound = [choice for choice in choices if choice.start <= slot < choice.end + extra]
                _one_side(frame, "travel", list(by_location(bound).values()))


RULES = (one_block_a_day, no_overlap, lecturer_load, one_part_of_day, one_location, travel)
