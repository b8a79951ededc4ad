"""The rows of the office's files about single students."""

from collections.abc import Iterator, Sequence
from urllib.parse import quote

from stages.checker.students import Clashes
from stages.problem import Choices, Problem, Student
from stages.timetable import Timetable

SECTION_COLUMNS = ("student", "section", "name", "link", "clashes")
CLASS_COLUMNS = ("meeting", "course", "student", "name")


def link_to(meetings: Sequence[str]) -> str:
    """To the week of these meetings on the published page. It tells nothing of whose that is."""
    return "timetable.html#mine/" + ",".join(quote(id, safe="") for id in meetings)


def sections_given(settled: Problem, student: Student) -> tuple[str, ...]:
    return (settled.choices or Choices()).sections.get(student.id, ())


def section_rows(settled: Problem, timetable: Timetable) -> Iterator[list[str]]:
    """A student with no section has one row all the same, for the link."""
    places, clashes = settled.places, Clashes(settled, timetable)
    for student in settled.students:
        given = sections_given(settled, student)
        meetings = places.attended(student, given)
        about = [student.name, link_to(meetings), clashes.in_words(meetings)]
        for place in places.had(student, given) or [""]:
            yield [student.id, place, *about]


def class_rows(settled: Problem) -> list[list[str]]:
    order = {id: number for number, id in enumerate(settled.meeting)}
    rows = [
        [id, settled.meeting[id].course, student.id, student.name]
        for student in settled.students
        for id in settled.places.attended(student, sections_given(settled, student))
    ]
    return sorted(rows, key=lambda row: order[row[0]])
