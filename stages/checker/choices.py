"""The rules and costs that only the choices bear on. No text here names a student."""

from collections import Counter
from collections.abc import Iterator

from stages.checker.costs import Charge
from stages.checker.rules import Broken
from stages.checker.view import View
from stages.messages import counted, listed
from stages.problem import Choices, Meeting, Problem, Requirement
from stages.problem.scopes import Scope
from stages.support.sentences import subject, wish
from stages.timetable import Block


def _unmade(problem: Problem, meeting: Meeting, choices: Choices) -> Iterator[str]:
    named = choices.lecturers.get(meeting.id, ())
    if meeting.one_of and set(named) not in map(set, meeting.teams()):
        wanted = listed(f"one of {listed(some, last='or')}" for some in meeting.one_of)
        yield f"{meeting.id} needs {wanted} to teach it, but has {listed(named) or 'none'}"
    if meeting.week_choices and choices.weeks.get(meeting.id) not in meeting.week_choices:
        options = (
            problem.calendar.in_weeks(weeks) or "every week" for weeks in meeting.week_choices
        )
        yield f"{meeting.id} needs to be taught in {listed(options, last='or')}"


def _complete(whole: View) -> Iterator[Broken]:
    problem = whole.problem
    for meeting in problem.meetings:
        if meeting.is_open and (blocks := whole.of_meeting[meeting.id]):
            for text in _unmade(problem, meeting, problem.choices or Choices()):
                requirement = Requirement("complete", "choice", meeting.id)
                yield Broken("complete", (meeting.id,), text, requirement, tuple(blocks))


def fill_of(problem: Problem) -> Counter[tuple[str, str]]:
    """The students in each section and subgroup, by its role and id."""
    places, given = problem.places, (problem.choices or Choices()).sections
    fill: Counter[tuple[str, str]] = Counter()
    for student in problem.students:
        own = given.get(student.id, ())
        fill.update(
            ("meeting", id) for ids in places.sections_of(student, own).values() for id in ids
        )
        fill.update(("group", id) for id in places.groups_of(student, own))
    return fill


def _misplaced(problem: Problem) -> Counter[tuple[str, tuple[str, ...]]]:
    """How many students have each fault, with the ids that it is about."""
    places, given = problem.places, (problem.choices or Choices()).sections
    found: Counter[tuple[str, tuple[str, ...]]] = Counter()
    for student in problem.students:
        own = given.get(student.id, ())
        sections = places.sections_of(student, own)
        had = [("section", id, ids) for id, ids in sections.items()]
        if student.group in places.subgroups:
            had.append(("subgroup", student.group, places.groups_of(student, own)))
        for noun, id, ids in had:
            if len(ids) != 1:
                found[f"{'more than one' if ids else 'no'} {noun}", (id,)] += 1
        numbers = {
            id: places.sections[id].index(ids[0]) for id, ids in sections.items() if len(ids) == 1
        }
        for tied in places.tied(sections):
            if len({numbers[id] for id in tied if id in numbers}) > 1:
                found["unequal sections", tuple(id for id in tied if id in numbers)] += 1
    return found


def broken_sections(problem: Problem) -> Iterator[Broken]:
    for (fault, ids), count in _misplaced(problem).items():
        text = (
            f"{counted(count, 'student')} {'has' if count == 1 else 'have'} {fault} of "
            f"{listed(ids)}"
        )
        requirement = Requirement("sections", "students", ids[0])
        yield Broken("sections", ids, text, requirement, by_absence=fault.startswith("no "))
    for (role, id), count in fill_of(problem).items():
        if count > (limit := problem.places.limits.get((role, id), count)):
            text = f"{id} has {counted(count, 'student')}, but holds {limit}"
            yield Broken("sections", problem.own_ids([id]), text, Requirement("sections", role, id))


def _slots(problem: Problem, blocks: list[Block]) -> int:
    return sum(each.length * problem.times_taught(problem.meeting[each.meeting]) for each in blocks)


def amount_of(whole: View, scope: Scope) -> tuple[int, list[Block]]:
    """A person's load, or the number of lecturers that were chosen; and the blocks that count."""
    problem = whole.problem
    blocks = [block for id in scope.meetings for block in whole.of_meeting[id]]
    if scope.row.name != "same_lecturer":
        return _slots(problem, blocks), blocks
    blocks = [block for block in blocks if problem.meeting[block.meeting].chosen]
    return len({id for block in blocks for id in problem.meeting[block.meeting].chosen}), blocks


def _breached(whole: View) -> Iterator[tuple[Scope, int, int, list[Block]]]:
    for scope in whole.problem.choice_scopes:
        amount, blocks = amount_of(whole, scope)
        breaches = scope.value - amount if scope.row.name == "min_load" else amount - scope.value
        if breaches > 0:
            yield scope, breaches, amount, blocks


def broken_choices(whole: View) -> Iterator[Broken]:
    problem = whole.problem
    yield from _complete(whole)
    yield from broken_sections(problem)
    for scope, _, amount, blocks in _breached(whole):
        if (row := scope.row).hard:
            text = (
                f"{' '.join(scope.person) if scope.person else subject(row)} {wish(problem, row)}"
            )
            text += f" ({row.place}); there are {amount}" if row.place else f"; there are {amount}"
            ids = [*(scope.person[1:] if scope.person else ()), *(each.meeting for each in blocks)]
            by_absence = scope.rule.fragile and len(whole.blocks) < problem.block_count
            requirement = Requirement(row.name, "row", row)
            yield Broken(
                row.name, problem.own_ids(ids), text, requirement, tuple(blocks), by_absence
            )


def charges_for_choices(whole: View) -> Iterator[Charge]:
    """These are counted once, and not in each week."""
    problem, weights = whole.problem, whole.problem.weights
    for scope, breaches, _, blocks in _breached(whole):
        if cost := weights.rules * (scope.row.penalty or 0) * breaches:
            role, id = scope.person or ("meeting", blocks[-1].meeting)
            yield Charge("rules", cost, role, id, tuple(blocks), scope.row, breaches)
    for row in problem.reluctances:
        for meeting in problem.meetings_of.get(("lecturer", row.lecturer), ()):
            blocks = whole.of_meeting[meeting.id]
            cost = weights.preference * row.penalty * _slots(problem, blocks)
            if cost and row.meeting in (meeting.id, meeting.section_of):
                yield Charge("preference", cost, "lecturer", row.lecturer, tuple(blocks))
