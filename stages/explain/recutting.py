"""What the reader would make of a changed row of a meeting in sections, or of a group that is cut.

The user types rows, and cannot change one section or one subgroup alone.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

from stages.problem import Meeting, Problem


def typed_id(row: Any) -> str:
    """Of the row that a section or a subgroup was cut from. Anything else has its own."""
    return getattr(row, "section_of", "") or getattr(row, "part_of", "") or row.id


def sections_of(problem: Problem, id: str) -> list[Meeting]:
    """All that one row of the meetings stands for."""
    return [each for each in problem.meetings if id in (each.id, each.section_of)]


def parts_of(problem: Problem, id: str) -> set[str]:
    """The ids of a meeting's sections, or of a group's subgroups."""
    sections = {each.id for each in problem.meetings if each.section_of == id}
    return sections | {each.id for each in problem.groups if each.part_of == id}


def students_in(problem: Problem, id: str) -> int:
    """The known students who take a row of the meetings that has a limit."""
    if problem.students:
        return sum(id in problem.places.wanted(student) for student in problem.students)
    own = {each.id for each in sections_of(problem, id)}
    return sum(count for picks, count in problem.enrolments if not own.isdisjoint(picks))


def fullest(problem: Problem, ids: Iterable[str]) -> int:
    """The most students whom the enrolments have in one of these meetings."""
    shared = problem.common_students
    return max((shared[id][id] for id in ids if id in shared), default=0)


def _ids(id: str, count: int) -> list[str]:
    return [id] if count == 1 else [f"{id}/{number + 1}" for number in range(count)]


def can_be_recut(problem: Problem, id: str, count: int) -> bool:
    """Not if another row names a section or a subgroup that would be gone.

    Groups are shared out anew by any other number than 1, and that only the reader knows.
    """
    own = sections_of(problem, id)
    groups = {group for each in own for group in each.groups}
    if groups and count > 1:
        return False
    gone = {each.id for each in own} - set(_ids(id, count))
    on_dates = {row.meeting for row in problem.exceptions}
    if gone & on_dates or any(row.meeting in gone for row in problem.fixed):
        return False
    gone = gone - {id} | {group for group in groups if problem.group[group].part_of}
    named = [name for row in problem.rule_rows for name in (*row.meetings, *row.groups)]
    named += [row.meeting for row in problem.reluctances]
    named += [name for row in problem.waivers for name in (row.id, row.other)]
    named += [name for student in problem.students for name in (*student.picks, student.group)]
    if not problem.students:
        named += [name for picks, _ in problem.enrolments for name in picks]
    return gone.isdisjoint(named)


def with_enrolments_anew(problem: Problem) -> Problem:
    if not problem.students:
        return problem
    return replace(problem, enrolments=problem.places.enrolments(problem.students, {}))


def in_sections(problem: Problem, id: str, count: int) -> Problem:
    own = sections_of(problem, id)
    if not own:
        return problem
    first, ids = own[0], _ids(id, count)
    model = replace(
        first,
        section_of=id if count > 1 else "",
        groups=tuple(dict.fromkeys(group for each in own for group in each.groups)),
        size=first.size if first.limit is not None else math.ceil(_size(own) / count),
    )
    old = {each.id for each in own}
    meetings = [each for each in problem.meetings if each.id not in old]
    at = problem.meetings.index(first)
    meetings[at:at] = (replace(model, id=each) for each in ids)
    # A ban on one section is taken to be on all, which can only make it harder.
    forbidden = (
        replace(row, meeting=each)
        for row in problem.forbidden
        for each in (ids if row.meeting in old else [row.meeting])
    )
    recut = replace(problem, meetings=tuple(meetings), forbidden=tuple(dict.fromkeys(forbidden)))
    return with_enrolments_anew(recut)


def _size(sections: list[Meeting]) -> int:
    return sum(each.size for each in sections)


def with_group_size(problem: Problem, id: str, size: int) -> Problem:
    """Its subgroups grow alike, and so do the meetings that have their groups' size."""
    parts = {each.id: each.size for each in problem.groups if typed_id(each) == id}
    old = sum(parts.values())
    ends = [end * size // old for end in accumulate(parts.values(), initial=0)]
    sizes = dict(zip(parts, (last - first for first, last in pairwise(ends)), strict=True))

    def grown(meeting: Meeting) -> Meeting:
        if meeting.size != sum(problem.group[each].size for each in meeting.groups):
            return meeting
        share = sum(parts.get(each, 0) for each in meeting.groups)
        return replace(meeting, size=meeting.size - share + math.ceil(share * size / old))

    groups = (replace(each, size=sizes.get(each.id, each.size)) for each in problem.groups)
    return replace(problem, groups=tuple(groups), meetings=tuple(map(grown, problem.meetings)))


def with_students_free(problem: Problem, id: str) -> Problem:
    """Those who named a section of this meeting, or a subgroup of this group, name the whole."""
    parts = parts_of(problem, id)

    def whole(name: str) -> str:
        return id if name in parts else name

    students = (
        each._replace(picks=tuple(dict.fromkeys(map(whole, each.picks))), group=whole(each.group))
        for each in problem.students
    )
    return with_enrolments_anew(replace(problem, students=tuple(students)))
