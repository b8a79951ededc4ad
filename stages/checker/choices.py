"""The rules and costs that only the choices bear on. No text here names a student."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, product

from stages.checker.broken import Broken
from stages.checker.costs import Charge
from stages.checker.view import View
from stages.messages import Message, Named, counted, listed
from stages.problem import Choices, Meeting, Problem, Requirement, Student
from stages.problem.scopes import Scope
from stages.problem.students import Places
from stages.support.sentences import asked_of
from stages.timetable import Block

Fault = tuple[str, str, tuple[str, ...]]  # its name, and the role and ids that it is about
# For one student and for several, by what they have of a meeting or a group.
MISPLACED = {
    "no section": ("1 student has no section of {ids}", "{n:,} students have no section of {ids}"),
    "no subgroup": (
        "1 student has no subgroup of {ids}",
        "{n:,} students have no subgroup of {ids}",
    ),
    "many sections": (
        "1 student has more than one section of {ids}",
        "{n:,} students have more than one section of {ids}",
    ),
    "many subgroups": (
        "1 student has more than one subgroup of {ids}",
        "{n:,} students have more than one subgroup of {ids}",
    ),
    "unequal sections": (
        "1 student has unequal sections of {ids}",
        "{n:,} students have unequal sections of {ids}",
    ),
}


def _lecturers(ids: tuple[str, ...], last: str = "and") -> Message:
    return listed((Named("lecturer", id) for id in ids), last=last)


def _unmade(problem: Problem, meeting: Meeting, choices: Choices) -> Iterator[Message]:
    name, team = Named("meeting", meeting.id), choices.lecturers.get(meeting.id, ())
    if meeting.one_of and set(team) not in map(set, meeting.teams()):
        wanted = (Message("one of {ids}", ids=_lecturers(some, "or")) for some in meeting.one_of)
        key = "{meeting} needs {wanted} to teach it, but has {team}"
        has = _lecturers(team) or Message("none")
        yield Message(key, meeting=name, wanted=listed(wanted), team=has)
    if meeting.week_choices and choices.weeks.get(meeting.id) not in meeting.week_choices:
        options = map(problem.calendar.weeks_named, meeting.week_choices)
        weeks = listed((each or Message("every week") for each in options), last="or")
        yield Message("{meeting} needs to be taught in {weeks}", meeting=name, weeks=weeks)


def _complete(whole: View) -> Iterator[Broken]:
    problem = whole.problem
    for meeting in problem.meetings:
        if meeting.is_open and (blocks := whole.of_meeting[meeting.id]):
            for said in _unmade(problem, meeting, problem.choices or Choices()):
                yield whole.broken(("complete", "choice", meeting.id), [], blocks, said)


def fill_of(problem: Problem) -> Counter[tuple[str, str]]:
    """The students in each section and subgroup, by its role and id."""
    places, given = problem.places, (problem.choices or Choices()).sections
    sections, groups = list[str](), list[str]()
    for student in problem.students:
        own = given.get(student.id, ())
        sections += chain(*places.sections_of(student, own).values())
        groups += places.groups_of(student, own)
    return Counter([*product(["meeting"], sections), *product(["group"], groups)])


def _faults_of(places: Places, student: Student, own: tuple[str, ...]) -> Iterator[Fault]:
    sections = places.sections_of(student, own)
    for id, ids in sections.items():
        if len(ids) != 1:
            yield "many sections" if ids else "no section", "meeting", (id,)
    if student.group in places.subgroups and len(parts := places.groups_of(student, own)) != 1:
        yield "many subgroups" if parts else "no subgroup", "group", (student.group,)
    if not places.partners:
        return
    numbers = {
        id: places.sections[id].index(ids[0]) for id, ids in sections.items() if len(ids) == 1
    }
    for tied in places.tied(sections):
        if len({numbers[id] for id in tied if id in numbers}) > 1:
            yield "unequal sections", "meeting", tuple(id for id in tied if id in numbers)


def broken_sections(problem: Problem) -> Iterator[Broken]:
    places, given = problem.places, (problem.choices or Choices()).sections
    faults = Counter[Fault]()
    for student in problem.students:
        faults.update(_faults_of(places, student, given.get(student.id, ())))
    for (fault, role, ids), count in faults.items():
        one, several = MISPLACED[fault]
        names = listed(Named(role, id) for id in ids)
        said = Message(one if count == 1 else several, n=count, ids=names)
        requirement = Requirement("sections", "students", ids[0])
        lacking = fault in ("no section", "no subgroup")
        yield Broken("sections", ids, said, requirement, by_absence=lacking)
    for (role, id), count in fill_of(problem).items():
        if count > (limit := places.limits.get((role, id), count)):
            key = "{id} has {students}, but holds {limit}"
            said = Message(key, id=Named(role, id), students=counted(count, "student"), limit=limit)
            yield Broken("sections", problem.own_ids([id]), said, Requirement("sections", role, id))


def _slots(problem: Problem, blocks: list[Block]) -> int:
    return sum(each.length * problem.times_taught(problem.meeting[each.meeting]) for each in blocks)


def amount_of(whole: View, scope: Scope) -> tuple[int, list[Block]]:
    """A person's load, or the number of lecturers that were chosen; and the blocks that count."""
    problem = whole.problem
    blocks = [block for id in scope.meetings for block in whole.of_meeting[id]]
    if scope.rule.shape == "load":
        return _slots(problem, blocks), blocks
    blocks = [block for block in blocks if problem.meeting[block.meeting].chosen]
    return len({id for block in blocks for id in problem.meeting[block.meeting].chosen}), blocks


def excess_of(scope: Scope, amount: int) -> int:
    return scope.value - amount if scope.rule.at_least else amount - scope.value


def _breached(whole: View) -> Iterator[tuple[Scope, int, int, list[Block]]]:
    for scope in whole.problem.choice_scopes:
        amount, blocks = amount_of(whole, scope)
        if (breaches := excess_of(scope, amount)) > 0:
            yield scope, breaches, amount, blocks


def broken_choices(whole: View) -> Iterator[Broken]:
    problem = whole.problem
    yield from _complete(whole)
    yield from broken_sections(problem)
    for scope, _, amount, blocks in _breached(whole):
        if scope.row.hard:
            said = Message("{rule}; there are {n}", rule=asked_of(problem, scope), n=amount)
            who = [scope.person[1]] if scope.person else []
            by_absence = scope.rule.fragile and len(whole.blocks) < problem.block_count
            yield whole.broken(scope.requirement, who, blocks, said)._replace(by_absence=by_absence)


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
