"""What a conflict is made of: some of the meetings, and the requirements on them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from stages.problem import Group, Lecturer, Meeting, Problem, Requirement, RuleRow
from stages.problem.catalogue import ALL_RULES
from stages.problem.needs import needs
from stages.problem.scopes import Scope


def needs_all_its_meetings(row: RuleRow) -> bool:
    return ALL_RULES[row.name].fragile or ALL_RULES[row.name].shape == "ordered"


def part_of(problem: Problem, ids: Iterable[str]) -> Problem:
    """These meetings alone, with their choices still open.

    If they have no timetable, then nor has the whole.
    """
    if not problem.has_choices:
        return problem.with_meetings(ids)
    kept = set(ids)

    def stays(row: RuleRow) -> bool:
        if not needs_all_its_meetings(row):
            return True
        return all(kept.issuperset(scope.everything) for scope in problem.may_bind(row))

    return replace(
        problem.without_costs(),
        meetings=tuple(each for each in problem.meetings if each.id in kept),
        fixed=tuple(row for row in problem.fixed if row.meeting in kept),
        forbidden=tuple(row for row in problem.forbidden if row.meeting in kept),
        rule_rows=tuple(row for row in problem.rule_rows if row.hard and stays(row)),
        enrolments=(),
        students=(),
        reluctances=(),
    )


def needs_of(problem: Problem, meeting: Meeting) -> list[Requirement]:
    """What it asks of a room."""
    return [Requirement("room_fits", part, meeting.id) for part, _ in needs(problem, meeting)]


def limit_of(problem: Problem, requirement: Requirement) -> Scope:
    """The limit on a lecturer that the requirement stands for."""
    limits = problem.limits[str(requirement.subject)]
    return next(scope for scope in limits if scope.requirement == requirement)


def _on_meeting(problem: Problem, meeting: Meeting) -> Iterator[Requirement]:
    yield from needs_of(problem, meeting)
    if meeting.unavailable:
        yield Requirement("availability", "meeting", meeting.id)
    if len(meeting.blocks) > 1 and not meeting.same_day:
        yield Requirement("one_block_a_day", "meeting", meeting.id)


def _on_group(problem: Problem, group: Group) -> Iterator[Requirement]:
    if group.unavailable:
        yield Requirement("availability", "group", group.id)
    if problem.rules.one_location:
        yield Requirement("one_location", "group", group.id)
    if group.one_part_of_day:
        yield Requirement("one_part_of_day", "group", group.id)


def _on_lecturer(problem: Problem, lecturer: Lecturer) -> Iterator[Requirement]:
    if lecturer.unavailable:
        yield Requirement("availability", "lecturer", lecturer.id)
    if lecturer.commuter:
        yield Requirement("availability", "commuter", lecturer.id)
    yield from (scope.requirement for scope in problem.limits[lecturer.id])


def requirements(part: Problem) -> list[Requirement]:
    """Every requirement that bears on the meetings, whatever is chosen.

    A conflict sheds the last ones first.
    """
    problem = part.widest.plain
    found = [Requirement("no_overlap", role, id) for role, id in problem.meetings_of]
    found += [Requirement("fixed", "row", row) for row in problem.fixed]
    found += [scope.requirement for scope in problem.scopes if scope.row.hard]
    found += [Requirement("forbidden", "row", row) for row in problem.forbidden]
    if problem.calendar.closed:
        found.append(Requirement("availability", "closed", ""))
    for meeting in problem.meetings:
        found += _on_meeting(problem, meeting)
    for role, id in problem.meetings_of:
        if role == "group":
            found += _on_group(problem, problem.group[id])
        else:
            found += _on_lecturer(problem, problem.lecturer[id])
    found += [Requirement("availability", "reservation", row) for row in problem.reservations]
    rooms = problem.rooms
    found += [Requirement("availability", "room", room.id) for room in rooms if room.unavailable]
    found += [Requirement("no_overlap", "room", room.id) for room in rooms if not room.made_of]
    found += [scope.requirement for scope in part.widest.choice_scopes]
    return list(dict.fromkeys(found))


def under_only(part: Problem, kept: Iterable[Requirement]) -> Problem:
    return replace(part, set_aside=frozenset(requirements(part)).difference(kept))
