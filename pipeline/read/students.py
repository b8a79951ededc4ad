"""The enrolments and students tables, and the columns of the meetings that are about sections.

No message quotes a student's id or name, since messages go into files that are passed around.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sized
from dataclasses import replace
from functools import cache, partial

from pipeline.errors import InputError
from pipeline.read import limits
from pipeline.read.ids import Ids
from pipeline.read.naming import to_settle
from pipeline.read.student_ids import StudentIds, student_key
from pipeline.read.table import Row
from pipeline.read.values import unpadded, whole
from stages.messages import Message, Place, quoted
from stages.problem import Meeting, Picks, Problem, Student

_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+", re.I)  # as a spreadsheet shows a long number
LIMIT_WITH_GROUPS = Message("is only for a meeting that has no groups; clear one of them")
AS_TEXT = Message("make the column text in your spreadsheet, and give those ids in full")


def members_of_groups(students: list[Row], groups: Ids) -> Counter[str]:
    """How many students are listed in each group, or in one of its subgroups."""
    members: Counter[str] = Counter()
    for cell, count in Counter(row.cells.get("group", "") for row in students).items():
        if id := groups.find(cell) or groups.find(cell.rpartition("/")[0]):
            members[id] += count
    return members


def _doubt_ids(rows: list[Row], column: str, doubt: Message) -> None:
    if rows:
        sheet = rows[0].sheet
        place = sheet.place.at(*(row.number for row in rows), column=column)
        sheet.faults.doubt("spelling", place, to_settle("spelling", doubt, AS_TEXT))


def _doubt_rounded_ids(rows: list[Row], column: str) -> None:
    rounded = [row for row in rows if _ROUNDED.fullmatch(row.cells.get(column, ""))]
    doubt = Message(
        "a spreadsheet seems to have rounded long ids, which makes several students one"
    )
    _doubt_ids(rounded, column, doubt)


def _doubt_zeros(enrolments: list[Row], listed: StudentIds) -> None:
    """Where it is plain which listed student an id without its zeros is, there is no doubt."""
    spellings = defaultdict(set)
    for cell in {row.cells.get("student", "") for row in enrolments}:
        spellings[unpadded(cell)].add(student_key(cell))
    unclear = {
        key
        for own in spellings.values()
        for key in own - listed.exact.keys()
        if len(own) > 1 or len(listed.candidates(key)) > 1
    }
    if not unclear:
        return
    doubt = Message(
        "these students' ids differ from others only in the zeros in front;"
        " each is read as the one listed student whom it fits, or else as a student of its own"
    )
    rows = [row for row in enrolments if student_key(row.cells.get("student", "")) in unclear]
    _doubt_ids(rows, "student", doubt)


class StudentRows:
    def __init__(
        self,
        ids: dict[str, Ids],
        meetings: list[tuple[Row, Meeting]],
        sectioned: Mapping[str, Sized],
    ) -> None:
        """The `meetings` are as they were typed, before they were cut into sections."""
        self.ids, self.sectioned = ids, sectioned
        self.rows = {meeting.id: row for row, meeting in meetings}
        self.typed = {meeting.id: meeting for _, meeting in meetings}
        self.students: dict[str, Student] = {}  # by key
        self.picked: dict[str, set[str]] = defaultdict(set)

    def _count(self, id: str) -> int:
        return len(self.sectioned.get(id, "1"))

    def _list(self, rows: list[Row]) -> None:
        first_row: dict[str, int] = {}
        for row in rows:
            id = row.text("id", required=True)
            if (first := first_row.setdefault(student_key(id), row.number)) != row.number:
                row.fault("id", Message("is already the id in row {row}", row=first))
            group = self.ids["group"].maybe_in(row, "group")
            self.students[student_key(id)] = Student(id, (), group, row.text("name"))
        _doubt_rounded_ids(rows, "id")

    def _enrol(self, rows: list[Row]) -> None:
        listed = StudentIds(student.id for student in self.students.values())
        _doubt_zeros(rows, listed)
        _doubt_rounded_ids(rows, "student")
        key_of = cache(lambda typed: student_key(listed.find(typed) or typed))
        for row in rows:
            typed = row.text("student", required=True)
            if (key := key_of(typed)) not in self.students:
                self.students[key] = Student(typed)
            named = self.ids["meeting"].listed_in(row, "meeting", required=True)
            for id in named:
                if id in self.sectioned and self.typed[id].groups:
                    cause = Message(
                        "{value} is given in sections to its groups; say which one,"
                        " like {first}, or clear its groups to let Urnik choose",
                        value=quoted(id),
                        first=quoted(id + "/1"),
                    )
                    row.fault("meeting", cause)
            self.picked[key].update(named)

    def _link(self, id: str, row: Row) -> list[tuple[str, str]]:
        other = self.ids["meeting"].named_in(row, "sections_with")
        if not other:
            return []
        if other == id or other not in self.typed:
            cause = Message("needs another meeting, and {value} is none", value=quoted(other))
        elif self.typed[id].groups or self.typed[other].groups:
            cause = Message("is only for meetings that have no groups")
        elif self._count(id) != self._count(other):
            cause = Message(
                "needs as many sections, but {value} has {theirs}, and this meeting {own}",
                value=quoted(other),
                theirs=self._count(other),
                own=self._count(id),
            )
        else:
            return [(id, other)]
        row.fault("sections_with", cause)
        return []

    def _limits(self, problem: Problem, links: list[tuple[str, str]]) -> dict[str, int]:
        """Of the meetings into whose sections Urnik puts students, or counts them."""
        whole_of = {each.id: each.section_of for each in problem.meetings if each.section_of}
        named = {id for own in self.picked.values() for id in own if id in self.sectioned}
        named.update(id for link in links for id in link)
        enrolled = Counter(
            id for own in self.picked.values() for id in {whole_of.get(id, id) for id in own}
        )
        found = {}
        for id, row in self.rows.items():
            limit = row.read("limit", partial(whole, most=limits.SIZE), None)
            if limit is not None and self.typed[id].groups:
                row.fault("limit", LIMIT_WITH_GROUPS)
            elif limit is not None:
                found[id] = limit
            elif id in named:
                students = self.typed[id].size or enrolled[id]
                found[id] = -(-students // self._count(id))
        return found

    def _seated(self, problem: Problem) -> Problem:
        """A meeting with neither a size nor groups needs a seat for each enrolled student."""
        enrolled = Counter(id for own in self.picked.values() for id in own)

        def seated(meeting: Meeting) -> Meeting:
            row = self.rows[meeting.section_of or meeting.id]
            if meeting.groups or row.cells.get("size") or not enrolled[meeting.id]:
                return meeting
            return replace(meeting, size=enrolled[meeting.id])

        return replace(problem, meetings=tuple(map(seated, problem.meetings)))

    def _check_size(self, place: Place) -> None:
        alike = {frozenset(own) for own in self.picked.values()}
        if sum(len(ids) ** 2 // 2 for ids in alike) > limits.SHARED_PICKS:
            cause = Message(
                "students pick more than the limit of {n:,} pairs of meetings",
                n=limits.SHARED_PICKS,
            )
            raise InputError(cause.at(place))

    def read(self, problem: Problem, enrolments: list[Row], students: list[Row]) -> Problem:
        """Students' ids are kept only where Urnik has something to tell each of them."""
        self._list(students)
        self._enrol(enrolments)
        if enrolments:
            self._check_size(enrolments[0].sheet.place)
            problem = self._seated(problem)
        links = [link for id, row in self.rows.items() for link in self._link(id, row)]
        most = self._limits(problem, links)
        if not (most or students):
            alike = Counter(tuple(sorted(ids)) for ids in self.picked.values() if ids)
            enrolled = tuple(Picks(*entry) for entry in sorted(alike.items()))
            return replace(problem, enrolments=enrolled)

        def limited(meeting: Meeting) -> Meeting:
            limit = most.get(meeting.section_of or meeting.id)
            return meeting if limit is None else replace(meeting, limit=limit, size=limit)

        problem = replace(
            problem,
            meetings=tuple(map(limited, problem.meetings)),
            sections_with=tuple(links),
            students=tuple(
                student._replace(picks=tuple(sorted(self.picked[key])))
                for key, student in self.students.items()
            ),
        )
        return replace(problem, enrolments=problem.places.enrolments(problem.students, {}))
