"""The rows of the office's files about single students."""

from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import quote, unquote

from stages.checker.students import Clashes
from stages.problem import Choices, Meeting, Problem, Student
from stages.timetable import Timetable

SECTION_COLUMNS = ("student", "section", "name", "link", "clashes")
CLASS_COLUMNS = ("meeting", "course", "student", "name")
_MINE, _GROUP = "timetable.html#mine/", "group:"  # an id's own colon is quoted


class Link(NamedTuple):
    """To a student's week on the published page. It tells nothing of whose that is.

    It names groups rather than their meetings, so that it has whatever they get later.
    """

    groups: tuple[str, ...]
    meetings: tuple[str, ...]

    @classmethod
    def read(cls, text: str) -> "Link":
        items = list(filter(None, text.removeprefix(_MINE).split(",")))
        groups = (item.removeprefix(_GROUP) for item in items if item.startswith(_GROUP))
        meetings = (item for item in items if not item.startswith(_GROUP))
        return cls(tuple(map(unquote, groups)), tuple(map(unquote, meetings)))

    def __str__(self) -> str:
        groups = (_GROUP + quote(id, safe="") for id in self.groups)
        return _MINE + ",".join([*groups, *(quote(id, safe="") for id in self.meetings)])


def sections_given(settled: Problem, student: Student) -> tuple[str, ...]:
    return (settled.choices or Choices()).sections.get(student.id, ())


def link_of(settled: Problem, student: Student) -> str:
    """Until they have a subgroup, it shows all of their group's."""
    places, given = settled.places, sections_given(settled, student)
    groups = places.groups_of(student, given) or filter(None, [student.group])
    chosen = places.attended(student._replace(group=""), given)
    return str(Link(tuple(groups), chosen))


def section_rows(settled: Problem, timetable: Timetable) -> Iterator[list[str]]:
    """A student with no section has one row all the same, for the link."""
    places, clashes = settled.places, Clashes(settled, timetable)
    for student in settled.students:
        given = sections_given(settled, student)
        meetings = places.attended(student, given)
        about = [student.name, link_of(settled, student), clashes.in_words(meetings)]
        for place in places.had(student, given) or [""]:
            yield [student.id, place, *about]


def _lists_of(settled: Problem, student: Student) -> Iterator[tuple[Meeting, str]]:
    """Each list that the student is on: the meeting that it follows, and its title."""
    places, given = settled.places, sections_given(settled, student)
    sure = places.sure_to_attend(student, given)
    yield from ((settled.meeting[id], id) for id in sure)
    for role, id in places.lacking(student, given):
        if role == "group":
            own = [each for part in places.subgroups[id] for each in places.meetings_of[part]]
        else:
            own = places.sections[id]
        waiting = (settled.meeting[each] for each in own if each not in sure)
        for whole, last in {each.section_of or each.id: each for each in waiting}.items():
            yield last, f"{whole} (not yet placed)"


def class_rows(settled: Problem) -> list[list[str]]:
    order = {id: number for number, id in enumerate(settled.meeting)}
    rows = [
        ((order[meeting.id], title), [title, meeting.course, student.id, student.name])
        for student in settled.students
        for meeting, title in _lists_of(settled, student)
    ]
    return [row for _, row in sorted(rows, key=lambda each: each[0])]
