"""The hard rules on people and days, as rows.

`availability`, `room_fits`, `fixed` and `forbidden` need none: a start that breaks them has no
variable.
"""

from collections import defaultdict
from collections.abc import Iterator

from stages.domains import once_a_day
from stages.mip.linear import total
from stages.problem import Problem
from stages.times.frame import Choice, Frame, by_location, by_slot, ones, slots_within


def one_block_a_day(frame: Frame) -> None:
    """The thesis's C3."""
    for meeting in frame.problem.meetings:
        if len(meeting.blocks) > 1 and once_a_day(frame.problem, meeting):
            frame.linear.owner = ("meeting", meeting.id)
            for day in frame.days:
                if len(choices := frame.of_meeting[meeting.id, day]) > 1:
                    frame.linear.at_most("one_block_a_day", ones(choices), 1)
    frame.linear.owner = None


def _cliques(problem: Problem, grow: bool) -> Iterator[tuple[tuple[str, str], frozenset[str]]]:
    """Each person's meetings, grown into a largest set of meetings of which no two may overlap."""
    attendances = [
        each for each in problem.attendances if problem.holds("no_overlap", each.role, each.id)
    ]
    clashes: dict[str, set[str]] = defaultdict(set)
    seen = set()
    for who in attendances:
        ids = frozenset(meeting.id for meeting in who.meetings)
        for id in ids:
            clashes[id].update(ids)
        # A group's path through its day, in the `gaps` term, already keeps its blocks apart.
        if who.role == "group" and problem.weights.gaps and problem.group[who.id].priority:
            seen.add(ids)
    for who in attendances:
        if len(who.meetings) == 1 and once_a_day(problem, who.meetings[0]):
            continue
        clique = {meeting.id for meeting in who.meetings}
        candidates = set.intersection(*(clashes[id] for id in clique)) - clique
        while grow and candidates:
            longest = max(candidates, key=lambda id: (sum(problem.meeting[id].blocks), id))
            clique.add(longest)
            candidates = (candidates & clashes[longest]) - {longest}
        if frozenset(clique) not in seen:
            seen.add(frozenset(clique))
            yield (who.role, who.id), frozenset(clique)


def no_overlap(frame: Frame) -> None:
    """B1 and B2, as clique rows. Rooms (B3) are in `room_counts`."""
    for who, clique in _cliques(frame.problem, frame.cliques):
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
    """The thesis's E1."""
    for who, _, choices in frame.days_of("lecturer"):
        for scope in (scope for scope in frame.problem.limits[who.id] if scope.limits_slots):
            counted = [choice for choice in choices if choice.meeting.id in scope.meetings]
            for window in frame.windows(scope, counted):
                if terms := slots_within(counted, window):
                    frame.linear.at_most("lecturer_load", terms, scope.value)


def _one_side(frame: Frame, family: str, sides: list[list[Choice]]) -> None:
    """The choices taken all come from one of the sides."""
    sides = [side for side in sides if side]
    if len(sides) > 1:
        flags = [frame.linear.variable(family) for _ in sides]
        frame.linear.at_most(family, total(flags), 1)
        for side, flag in zip(sides, flags, strict=True):
            frame.implies(family, side, flag)


def one_part_of_day(frame: Frame) -> None:
    """The thesis's F1. A start that lies in neither part has no variable."""
    problem, calendar = frame.problem, frame.problem.calendar
    for who, _, choices in frame.days_of("group"):
        applies = problem.group[who.id].one_part_of_day
        if applies and problem.holds("one_part_of_day", "group", who.id):
            late = [choice for choice in choices if choice.mask & ~calendar.morning]
            early = [choice for choice in choices if choice.mask & ~calendar.afternoon]
            _one_side(frame, "one_part_of_day", [late, early])


def one_location(frame: Frame) -> None:
    """The thesis's F2."""
    if not frame.problem.rules.one_location:
        return
    for who, day, choices in frame.days_of("group"):
        holds = frame.problem.holds("one_location", "group", who.id)
        if holds and len(places := by_location(choices)) > 1:
            if len(frame.sites(choices)) > 1:
                frame.present(who, day, choices)
            else:
                _one_side(frame, "one_location", list(places.values()))


def travel(frame: Frame) -> None:
    """A lecturer stays bound to a location for some slots after each block there.

    Unlike the rows of `min_travel`, these hold also where the lecturer's blocks may overlap.
    """
    limits = frame.problem.limits.items()
    needed = {id: each.value for id, scopes in limits for each in scopes if not each.limits_slots}
    for who, _, choices in frame.days_of("lecturer") if needed else ():
        if who.id in needed and not frame.at_most_one(choices):
            for slot in sorted({choice.start for choice in choices}):
                bound = [each for each in choices if each.start <= slot < each.end + needed[who.id]]
                _one_side(frame, "travel", list(by_location(bound).values()))


RULES = (one_block_a_day, no_overlap, lecturer_load, one_part_of_day, one_location, travel)
