"""Waivers that might end a conflict. Like the other ways out, they are only candidates."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from stages.explain.edits import Edit, Waive
from stages.explain.recutting import typed_id
from stages.explain.ways_out import MOST_TRIED, WayOut, row_named
from stages.messages import Message
from stages.problem import Meeting, Problem, Requirement, Room, RuleRow, Waiver, people
from stages.problem.catalogue import ALL_RULES
from stages.problem.needs import unmet_needs
from stages.problem.scopes import Scope
from stages.support.phrases import about
from stages.support.waiver_words import allowance, roles_of, rows_waived

FURTHER = (1, 2, 3, 4)  # slots or days that a person is allowed, before they are freed altogether
WITH_OWN_TIMES = ("lecturer", "group", "room")


def is_waivable(requirement: Requirement) -> bool:
    rule, role, subject = requirement
    is_an_absence = rule == "availability" and role in WITH_OWN_TIMES
    return isinstance(subject, RuleRow) or rule == "room_fits" or is_an_absence


def easing(rule: str) -> int:
    """The step by which a person's value allows more."""
    return -1 if ALL_RULES[rule].at_least or rule.startswith("min_") else 1


def misfit(problem: Problem, meeting: Meeting, room: Room) -> tuple[int, int]:
    """How many needs the room does not meet, and how many seats it lacks."""
    short = max(0, meeting.size - (room.capacity or meeting.size))
    return len(unmet_needs(problem, meeting, room)), short


def with_a_plain_role(problem: Problem, waiver: Waiver) -> Waiver:
    """Its role is left out unless the id alone could mean someone else."""
    plain = replace(waiver, role="")
    return plain if len(roles_of(problem, plain)) < 2 else waiver


def _of_a_person(problem: Problem, scope: Scope) -> Iterator[Waiver]:
    assert scope.person
    role, id = scope.person
    free = Waiver(scope.row.name, typed_id(getattr(problem, role)[id]), role=role)
    values = (scope.value + easing(scope.row.name) * more for more in FURTHER)
    yield from (replace(free, value=value) for value in values if value > 0)
    yield free


def _of_a_row(part: Problem, row: RuleRow) -> Iterator[Waiver]:
    for scope in part.bound_by(row):
        if scope.person:
            yield from _of_a_person(part, scope)
        else:
            yield from (Waiver(row.name, typed_id(part.meeting[id])) for id in scope.everything)


def _of_a_need(problem: Problem, meeting: Meeting) -> Iterator[Waiver]:
    unfit = (room for room in problem.rooms if unmet_needs(problem, meeting, room))
    for room in sorted(unfit, key=partial(misfit, problem, meeting)):
        yield Waiver("room_fits", typed_id(meeting), room.id)


def _of_an_absence(part: Problem, role: str, id: str) -> Iterator[Waiver]:
    other = typed_id(getattr(part, role)[id])
    for meeting in part.meetings:
        if (role, id) in people(meeting) or (role == "room" and not meeting.no_room):
            yield Waiver("availability", typed_id(meeting), other, role=role)


def _waivers(part: Problem, requirement: Requirement) -> Iterator[Waiver]:
    rule, role, subject = requirement
    if isinstance(subject, RuleRow):
        yield from _of_a_row(part, subject)
    elif rule == "room_fits":
        yield from _of_a_need(part, part.meeting[str(subject)])
    elif is_waivable(requirement):
        yield from _of_an_absence(part, role, str(subject))


def _off_the_list(row: RuleRow, id: str) -> Iterator[WayOut]:
    """A row without meetings would be about them all."""
    if id in row.meetings and (others := tuple(each for each in row.meetings if each != id)):
        said = about(id, "take {meeting} out of {row}", row=row_named(row))
        yield WayOut(said, (Edit("rule_rows", row, {"meetings": others}),))


def _allowed(problem: Problem, waiver: Waiver) -> WayOut:
    said = Message("allow this once: {waiver}", waiver=allowance(problem, waiver))
    return WayOut(said, (Waive(waiver),))


def room_allowed(problem: Problem, meeting: Meeting, room: str) -> WayOut:
    return _allowed(problem, Waiver("room_fits", typed_id(meeting), room))


def waivers_for(problem: Problem, part: Problem, requirement: Requirement) -> Iterator[WayOut]:
    """Exceptions to one requirement for the meetings in this part, the mildest first.

    A waiver holds for all the rows of its rule, so it is offered only where it touches no other.
    """
    row = requirement.subject
    for found in islice(dict.fromkeys(_waivers(part.widest, requirement)), MOST_TRIED):
        waiver = with_a_plain_role(problem, found)
        if not isinstance(row, RuleRow) or len(rows_waived(problem, waiver)) < 2:
            yield _allowed(problem, waiver)
        elif not ALL_RULES[row.name].on_people:
            yield from _off_the_list(row, waiver.id)
