"""Meetings and groups as they were typed, before sections cut them."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from pipeline.errors import InputError, Unreadable
from pipeline.read.sections import Sections, shares
from stages.messages import Message, Place
from stages.problem import EVERYONE, Group, Meeting, Problem
from stages.problem.waivers import is_for_a_person


class Uncut(NamedTuple):
    problem: Problem
    sections: dict[str, int]  # how many, of each meeting that has them
    # The role and id of those whose size follows from other tables, so that its cell is empty.
    unsized: set[tuple[str, str]]


def _enrolled(problem: Problem) -> Counter[str]:
    if problem.students:
        return Counter(id for student in problem.students for id in student.picks)
    found: Counter[str] = Counter()
    for picks in problem.enrolments:
        found.update(dict.fromkeys(picks.meetings, picks.students))
    return found


def _whole_groups(problem: Problem) -> dict[str, Group]:
    found: dict[str, Group] = {}
    for group in problem.groups:
        id = group.part_of or group.id
        size = group.size + (found[id].size if id in found else 0)
        found[id] = replace(group, id=id, size=size, part_of="")
    return found


class _Joining:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.enrolled = problem, _enrolled(problem)
        self.groups = _whole_groups(problem)
        self.parts: dict[str, list[Meeting]] = defaultdict(list)
        for meeting in problem.meetings:
            self.parts[meeting.section_of or meeting.id].append(meeting)
        self.meetings = {id: self._joined(id, own) for id, own in self.parts.items()}
        self.sections = {id: len(own) for id, own in self.parts.items() if own[0].section_of}
        listed = Counter(self._whole(student.group) for student in problem.students)
        self.counted = {id for id, group in self.groups.items() if group.size == listed[id]}
        self.unsized = set(filter(self._has_the_usual_size, self.meetings))

    def _whole(self, group: str) -> str:
        return group in self.problem.group and self.problem.group[group].part_of or group

    def _joined(self, id: str, parts: list[Meeting]) -> Meeting:
        groups = dict.fromkeys(self._whole(group) for part in parts for group in part.groups)
        size = sum(part.size for part in parts)
        return replace(parts[0], id=id, section_of="", groups=tuple(groups), size=size)

    def _has_the_usual_size(self, id: str) -> bool:
        meeting = self.meetings[id]
        if meeting.groups:
            return meeting.size == sum(self.groups[group].size for group in meeting.groups)
        is_limited = meeting.limit is not None
        return is_limited or all(part.size == self.enrolled[part.id] for part in self.parts[id])

    def _comparable(self, meeting: Meeting) -> Meeting:
        """Without what the reader gives each section later."""
        is_sized_later = (meeting.section_of or meeting.id) in self.unsized and not meeting.groups
        return replace(meeting, size=0 if is_sized_later else meeting.size, earlier_starts=None)

    def is_cut_as_before(self) -> bool:
        """Whether the reader would make the same sections and subgroups of the joined rows."""
        try:
            taken = {
                id: shares(self.meetings[id], count, self.groups, self.counted)
                for id, count in self.sections.items()
            }
        except Unreadable:
            return False
        cut = Sections(self.groups, taken)
        again = (part for meeting in self.meetings.values() for part in cut.meetings(meeting))
        are_alike = set(map(self._comparable, again)) == set(
            map(self._comparable, self.problem.meetings)
        )
        has_a_lone_one = 1 in self.sections.values()
        return are_alike and not has_a_lone_one and set(cut.groups()) == set(self.problem.groups)

    def uncut(self) -> Uncut:
        meetings, groups = tuple(self.meetings.values()), tuple(self.groups.values())
        unsized = {("meeting", id) for id in self.unsized} | {("group", id) for id in self.counted}
        return Uncut(
            replace(self.problem, meetings=meetings, groups=groups), self.sections, unsized
        )


def _each_by_itself(problem: Problem) -> Problem:
    """Sections as plain meetings, and subgroups as plain groups, which the rows then name."""
    parts: dict[tuple[str, str], list[str]] = defaultdict(list)
    for meeting in problem.meetings:
        parts["meeting", meeting.section_of].append(meeting.id)
    for group in problem.groups:
        parts["group", group.part_of].append(group.id)

    def named(ids: Iterable[str], *roles: str) -> tuple[str, ...]:
        def of(id: str) -> list[str]:
            own = [part for role in roles for part in parts[role, id]]
            return own if own and id not in ("", EVERYONE) else [id]

        return tuple(dict.fromkeys(part for id in ids for part in of(id)))

    return replace(
        problem,
        meetings=tuple(replace(meeting, section_of="") for meeting in problem.meetings),
        groups=tuple(replace(group, part_of="") for group in problem.groups),
        rule_rows=tuple(
            replace(row, meetings=named(row.meetings, "meeting"), groups=named(row.groups, "group"))
            for row in problem.rule_rows
        ),
        reluctances=tuple(
            replace(row, meeting=id)
            for row in problem.reluctances
            for id in named([row.meeting], "meeting")
        ),
        waivers=tuple(
            replace(row, id=id, other=other)
            for row in problem.waivers
            for id in named([row.id], "group" if is_for_a_person(row) else "meeting")
            for other in named([row.other], "group")
        ),
    )


def _bound(problem: Problem) -> list[list[tuple]]:
    """What each rule binds, whatever names its row has."""
    return [[scope[1:] for scope in problem.may_bind(row)] for row in problem.rule_rows]


def uncut(problem: Problem) -> Uncut:
    """Where a program has changed a single section or subgroup, each gets a row of its own."""
    if (joining := _Joining(problem)).is_cut_as_before():
        return joining.uncut()
    plain = _each_by_itself(problem)
    if problem.students or _bound(plain) != _bound(problem):
        cause = Message(
            "its sections or subgroups differ in a way that tables cannot say, while students or"
            " a rule of order need them as one; change them all alike"
        )
        raise InputError(cause.at(Place(key="problem")))
    return _Joining(plain).uncut()
