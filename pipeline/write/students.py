"""The rows of the office's files about single students."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote, unquote

from stages.checker.students import Clashes
from stages.problem import Choices, Meeting, Problem, Student
from stages.timetable import Timetable

SECTION_COLUMNS = ("student", "section", "name", "link", "clashes")
CLASS_COLUMNS = ("meeting", "course", "student", "name")
_MINE, _GROUP = "timetable.html#mine/", "group:"  # an id's own colon and @ are quoted
_DATE = re.compile(r"@(from|before)=([\d-]+)")


class Tick(NamedTuple):
    """A group or meeting in a link. Its dates are like 2027-01-18, and most have none."""

    role: str
    id: str
    since: str = ""
    before: str = ""

    @classmethod
    @lru_cache(maxsize=8192)  # thousands of links are made of the same few
    def read(cls, item: str) -> "Tick":
        role, dates = "group" if item.startswith(_GROUP) else "meeting", dict(_DATE.findall(item))
        id = unquote(_DATE.sub("", item).removeprefix(_GROUP))
        return cls(role, id, dates.get("from", ""), dates.get("before", ""))

    def __str__(self) -> str:
        name = (_GROUP if self.role == "group" else "") + quote(self.id, safe="")
        dates = {"from": self.since, "before": self.before}
        return name + "".join(f"@{word}={day}" for word, day in dates.items() if day)

    def holds_on(self, day: str) -> bool:
        return self.since <= day and (not self.before or day < self.before)


class Link(NamedTuple):
    """To a student's week on the published page. It tells nothing of whose that is.

    It names groups rather than their meetings, so that it has whatever they get later.
    """

    ticks: tuple[Tick, ...]

    @classmethod
    def read(cls, text: str) -> "Link":
        return cls(tuple(map(Tick.read, filter(None, text.removeprefix(_MINE).split(",")))))

    def __str__(self) -> str:
        return _MINE + ",".join(map(str, sorted(self.ticks)))

    @property
    def final_groups(self) -> set[str]:
        return {each.id for each in self.ticks if each.role == "group" and not each.before}

    def renamed(self, new_id: Callable[[str, str], str]) -> "Link":
        """`new_id` takes a role and an id."""
        return Link(tuple(each._replace(id=new_id(each.role, each.id)) for each in self.ticks))


def sections_given(settled: Problem, student: Student) -> tuple[str, ...]:
    return (settled.choices or Choices()).sections.get(student.id, ())


def link_of(settled: Problem, student: Student) -> Link:
    """By the tables alone. Until they have a subgroup, it shows all of their group's."""
    places, given = settled.places, sections_given(settled, student)
    groups = places.groups_of(student, given) or filter(None, [student.group])
    chosen = places.attended(student._replace(group=""), given)
    return Link((*(Tick("group", id) for id in groups), *(Tick("meeting", id) for id in chosen)))


def section_rows(
    settled: Problem, timetable: Timetable, links: Mapping[str, str] | None
) -> Iterator[list[str]]:
    """A student with no section has one row all the same, for the link."""
    places, clashes = settled.places, Clashes(settled, timetable)
    for student in settled.students:
        given = sections_given(settled, student)
        meetings = places.attended(student, given)
        link = links[student.id] if links else str(link_of(settled, student))
        about = [student.name, link, clashes.in_words(meetings)]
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
