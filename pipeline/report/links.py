"""The links that students were given, and whose no longer shows their week.

It is for the office alone.
"""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from pipeline.report.section_changes import SectionChange, read_columns
from pipeline.report.succession import Succession
from pipeline.report.ticks import Held, Ticks
from pipeline.storage.students import SECTIONS_FILE, office_folder
from pipeline.write.files import csv_bytes, for_excel
from pipeline.write.output import STUDENT_LINKS
from pipeline.write.students import Link, Tick, link_of, sections_given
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


def _given_out(office: Path) -> dict[str, list[str]]:
    """By student, the latest first. A folder without the list has them with its sections."""
    rows = read_columns(office / STUDENT_LINKS, ("student", "link", "earlier_links"))
    links: dict[str, list[str]] = defaultdict(list)
    for id, *cells in rows or read_columns(office / SECTIONS_FILE, ("student", "link")):
        links[id] += " ".join(cells).split()
    return {id: list(dict.fromkeys(own)) for id, own in links.items() if own}


def kept_apart(office: Path) -> dict[Path, bytes]:
    """The list of links, for when those in sections.csv are about to get new ids."""
    given = read_columns(office / SECTIONS_FILE, COLUMNS[:-1])
    if not given or (office / STUDENT_LINKS).exists():
        return {}
    rows = dict.fromkeys((*row, "") for row in given)
    return {office / STUDENT_LINKS: for_excel(csv_bytes(COLUMNS, rows))}


class Links:
    """A link that is still right stays on the list, since a student may have any of them."""

    def __init__(self, succession: Succession, out: Path | None) -> None:
        office = office_folder(out) if out else None
        self.settled, self.ticks = succession.problem, Ticks(succession)
        self.renamed = renamed_in(self.settled, succession.record.new_ids)
        self.has_a_list = bool(office and (office / STUDENT_LINKS).exists())
        self.given_out = _given_out(office) if office else {}
        self.today = {each.id: str(self._link_of(each)) for each in self.settled.students}

    def _under_todays_ids(self, text: str) -> Link:
        return Link.read(text).renamed(lambda role, id: self.renamed.get(f"{role}/{id}", id))

    def _link_of(self, student: Student) -> Link:
        link, given = link_of(self.settled, student), self.given_out.get(student.id)
        return self.ticks.following(self._under_todays_ids(given[0]), link) if given else link

    def _shown_by(self, text: str) -> tuple[set[Held], set[int]]:
        return self.ticks.shown_by(self._under_todays_ids(text))

    def _earlier(self, student: str, right: bool) -> list[str]:
        today = self.today[student]
        links = sorted({*self.given_out.get(student, ())} - {today})
        return [link for link in links if (self._shown_by(link) == self._shown_by(today)) == right]

    def are_right(self, student: str) -> bool:
        """Whether they were given a link, and any that they have still shows their lessons."""
        return student in self.given_out and not self._earlier(student, right=False)

    def _difference(self, old: str, new: str) -> tuple[str, str]:
        """The meetings that lose and gain lessons, or else the groups."""
        was, now = self._shown_by(old)[0], self._shown_by(new)[0]
        if was == now:
            ticks = (self._under_todays_ids(link).ticks for link in (old, new))
            was, now = ({(each.id, "") for each in own if each.role == "group"} for own in ticks)
        lost, gained = (";".join(sorted({id for id, _ in own})) for own in (was - now, now - was))
        return lost, gained

    def regrouped(self, student: str) -> tuple[set[str], set[str]]:
        """The group that they leave and the one that they join. Getting a subgroup is neither."""
        if student not in self.given_out:
            return set(), set()
        links = self._under_todays_ids(self.given_out[student][0]), Link.read(self.today[student])
        was, now = (link.final_groups for link in links)
        parts = {part for id in was for part in self.settled.places.subgroups.get(id, ())}
        return (set(), set()) if now and now <= parts else (was - now, now - was)

    def left_sooner(self, student: str) -> set[str]:
        """Where they still are, and were told to stay for longer than they now do."""
        if student not in self.given_out:
            return set()
        told = self._under_todays_ids(self.given_out[student][0]).ticks
        now = Link.read(self.today[student]).ticks

        def is_cut_short(old: Tick) -> bool:
            """So is one that the new link lacks."""
            ends = (new.before for new in now if new.id == old.id)
            return all(end and end < old.before for end in ends)

        leaving = (each for each in told if each.before and each.holds_on(self.ticks.today))
        return {each.id for each in leaving if is_cut_short(each)}

    def _news_for(self, student: str) -> tuple[str, str] | None:
        """What they lose and gain, if they have no link that is right."""
        link = self.today[student]
        if self.given_out and student not in self.given_out:  # a newcomer
            return "", ";".join(each.id for each in Link.read(link).ticks)
        wrong = self._earlier(student, right=False)
        return self._difference(wrong[0], link) if wrong else None

    def outdated(self, timetable: Timetable) -> list[SectionChange]:
        """The students who need a new link, or their first."""
        settled, found = self.settled, []
        clashes = Clashes(settled, timetable)
        for student in settled.students:
            if news := self._news_for(student.id):
                meetings = settled.places.attended(student, sections_given(settled, student))
                about = *news, self.today[student.id], clashes.in_words(meetings)
                found.append(SectionChange(student.id, student.name, *about))
        return found

    def files(self) -> dict[str, bytes]:
        """Until a link changes, sections.csv has them all."""
        has_changed = any(self.given_out.get(id, [now]) != [now] for id, now in self.today.items())
        if not has_changed and not self.has_a_list:
            return {}
        rows = (
            [each.id, each.name, self.today[each.id], " ".join(self._earlier(each.id, right=True))]
            for each in self.settled.students
        )
        return {STUDENT_LINKS: for_excel(csv_bytes(COLUMNS, rows))}
