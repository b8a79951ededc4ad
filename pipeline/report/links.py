"""The links that students were given, and whose no longer shows their week.

It is for the office alone.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from pipeline.report.section_changes import SectionChange, read_columns
from pipeline.storage.students import SECTIONS_FILE
from pipeline.write.files import csv_bytes, for_excel
from pipeline.write.output import STUDENT_LINKS
from pipeline.write.students import Link, link_of, sections_given
from stages.checker.students import Clashes
from stages.problem import Problem, Student
from stages.timetable import Timetable

COLUMNS = ("student", "name", "link", "earlier_links")


def renamed_in(problem: Problem, new_ids: Mapping[str, str]) -> dict[str, str]:
    """The `new_ids` that the page follows. An id that is in use again means what has it today."""
    ids = {
        "meeting": [*problem.meeting, *problem.places.sections],
        "group": [*problem.group, *problem.places.subgroups],
        "lecturer": list(problem.lecturer),
        "room": list(problem.room),
    }
    in_use = {f"{role}/{id}" for role, own in ids.items() for id in own}
    return {key: id for key, id in new_ids.items() if key not in in_use}


def _given_out(office: Path) -> dict[str, set[str]]:
    """By student. A folder without the list of links has them with its sections."""
    rows = read_columns(office / STUDENT_LINKS, ("student", "link", "earlier_links"))
    links = defaultdict(set)
    for id, *cells in rows or read_columns(office / SECTIONS_FILE, ("student", "link")):
        links[id].update(" ".join(cells).split())
    return links


def kept_apart(office: Path) -> dict[Path, bytes]:
    """The list of links, for when those in sections.csv are about to get new ids."""
    given = read_columns(office / SECTIONS_FILE, COLUMNS[:-1])
    if not given or (office / STUDENT_LINKS).exists():
        return {}
    rows = dict.fromkeys((*row, "") for row in given)
    return {office / STUDENT_LINKS: for_excel(csv_bytes(COLUMNS, rows))}


class Links:
    """A link that is still right stays on the list, since a student may have any of them."""

    def __init__(self, settled: Problem, new_ids: Mapping[str, str], office: Path) -> None:
        self.settled, self.renamed = settled, renamed_in(settled, new_ids)
        self.has_a_list = (office / STUDENT_LINKS).exists()
        self.given_out = _given_out(office)
        self.today = {student.id: link_of(settled, student) for student in settled.students}
        self.shown_by = cache(self._shown_by)

    def _under_todays_ids(self, text: str) -> Link:
        groups, meetings = Link.read(text)
        return Link(
            tuple(self.renamed.get(f"group/{id}", id) for id in groups),
            tuple(self.renamed.get(f"meeting/{id}", id) for id in meetings),
        )

    def _shown_by(self, text: str) -> tuple[set[str], set[int]]:
        """The meetings, and the numbers of the bookings."""
        link, places = self._under_todays_ids(text), self.settled.places
        groups = {part for id in link.groups for part in places.subgroups.get(id, [id])}
        meetings = set(link.meetings)
        meetings.update(id for group in groups for id in places.meetings_of.get(group, ()))
        booked = {at for at, each in enumerate(self.settled.bookings) if groups & {*each.groups}}
        return meetings & self.settled.meeting.keys(), booked

    def _earlier(self, student: Student, right: bool) -> list[str]:
        today = self.today[student.id]
        links = sorted(self.given_out.get(student.id, set()) - {today})
        return [link for link in links if (self.shown_by(link) == self.shown_by(today)) == right]

    def _difference(self, old: str, new: str) -> tuple[str, str]:
        """The meetings that are lost and gained, or else the groups."""
        was, now = self.shown_by(old)[0], self.shown_by(new)[0]
        if was == now:
            was, now = (set(self._under_todays_ids(each).groups) for each in (old, new))
        return ";".join(sorted(was - now)), ";".join(sorted(now - was))

    def outdated(self, timetable: Timetable) -> list[SectionChange]:
        """The students who need a new link."""
        settled, found = self.settled, []
        clashes = Clashes(settled, timetable)
        for student in settled.students:
            if wrong := self._earlier(student, right=False):
                link = self.today[student.id]
                meetings = settled.places.attended(student, sections_given(settled, student))
                about = *self._difference(wrong[0], link), link, clashes.in_words(meetings)
                found.append(SectionChange(student.id, student.name, *about))
        return found

    def files(self) -> dict[str, bytes]:
        """Until a link changes, sections.csv has them all."""
        has_changed = any(self.given_out.get(id, {now}) != {now} for id, now in self.today.items())
        if not has_changed and not self.has_a_list:
            return {}
        rows = (
            [each.id, each.name, self.today[each.id], " ".join(self._earlier(each, right=True))]
            for each in self.settled.students
        )
        return {STUDENT_LINKS: for_excel(csv_bytes(COLUMNS, rows))}
