"""Which students have another section than they had. It is for the office alone."""

import contextlib
import csv
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from pipeline.read.cells import from_text
from pipeline.read.student_ids import StudentIds
from pipeline.write.files import csv_bytes, for_excel
from pipeline.write.output import SECTION_CHANGES
from pipeline.write.students import Link, sections_given
from stages.checker.students import Clashes
from stages.problem import Problem
from stages.timetable import Timetable


class SectionChange(NamedTuple):
    student: str
    name: str
    from_sections: str
    to_sections: str
    link: str  # to their week as it now is
    clashes: str
    since: str = ""  # the date, unless it holds at once

    def by_date(self) -> list["SectionChange"]:
        """A row for each date from which some of it holds, since an enrolment counts at once."""
        ticks = Link.read(self.link).ticks
        left, joined = self.from_sections.split(";"), self.to_sections.split(";")
        # A meeting that the link does not name comes and goes with the group.
        new_groups = (each for each in ticks if each.role == "group" and each.id in joined)
        with_the_group = max((each.since for each in new_groups), default="")
        begins = dict.fromkeys(joined, with_the_group) | {each.id: each.since for each in ticks}
        ends = dict.fromkeys(left, with_the_group) | {each.id: each.before for each in ticks}
        dates = sorted({begins[id] for id in joined})

        def row(since: str) -> SectionChange:
            own = (id for id in joined if begins[id] == since)
            # What is left on no such date goes with the first row.
            gone = (id for id in left if since == (ends[id] if ends[id] in dates else dates[0]))
            return self._replace(
                from_sections=";".join(gone), to_sections=";".join(own), since=since
            )

        return list(map(row, dates))

    def with_more(self, left: set[str], joined: set[str]) -> "SectionChange":
        def with_them(cell: str, more: set[str]) -> str:
            return ";".join(sorted(more.union(filter(None, cell.split(";")))))

        old, new = with_them(self.from_sections, left), with_them(self.to_sections, joined)
        return self._replace(from_sections=old, to_sections=new)

    def with_clashes(self, more: list[str]) -> "SectionChange":
        return self._replace(clashes="; ".join(filter(None, [self.clashes, *more])))


class Move(NamedTuple):
    student: str
    name: str
    left: tuple[str, ...]  # none for a newcomer
    joined: tuple[str, ...]

    @property
    def is_a_change(self) -> bool:
        """A student who is placed for the first time, or no longer, has not changed section."""
        return bool(self.left and self.joined)


def moves_of_students(problem: Problem, before: Timetable, after: Timetable) -> list[Move]:
    """Who has other sections or another subgroup in the second timetable, newcomers too."""
    found = []
    for student in problem.students:
        old = problem.places.to_keep(student, before.choices.sections)
        new = problem.places.to_keep(student, after.choices.sections)
        if old != new:
            left, joined = tuple(sorted(old - new)), tuple(sorted(new - old))
            found.append(Move(student.id, student.name, left, joined))
    return found


def read_columns(path: Path, columns: tuple[str, ...]) -> list[list[str]]:
    """Of a file that Urnik wrote. One that is gone or spoilt has none."""
    spoilt = contextlib.suppress(OSError, UnicodeError, KeyError, csv.Error)
    with spoilt, path.open(encoding="utf-8-sig", newline="") as file:
        rows = csv.DictReader(file, restval="", strict=True)
        return [[from_text(row[column]) for column in columns] for row in rows]
    return []


def section_changes(
    settled: Problem, timetable: Timetable, published: Path, links: Mapping[str, str]
) -> list[SectionChange]:
    before: dict[str, set[str]] = defaultdict(set)
    ids = StudentIds(student.id for student in settled.students)
    for id, section in read_columns(published, ("student", "section")) if settled.students else ():
        before[ids.find(id) or id].update(filter(None, [section]))
    if not before:
        return []
    clashes, found = Clashes(settled, timetable), []
    for student in settled.students:
        given = sections_given(settled, student)
        old, new = before[student.id], set(settled.places.had(student, given))
        if old != new:
            lost, gained = (";".join(sorted(side)) for side in (old - new, new - old))
            meetings = settled.places.attended(student, given)
            week = links[student.id], clashes.in_words(meetings)
            found.append(SectionChange(student.id, student.name, lost, gained, *week))
    return found


def section_changes_name(entry: str) -> str:
    """The file has the number of the ledger's `entry` that it belongs to."""
    return f"{SECTION_CHANGES}/{Path(entry).stem}.csv"


def section_changes_csv(changes: list[SectionChange]) -> bytes:
    return for_excel(csv_bytes(SectionChange._fields, changes))


def read_section_changes(path: Path) -> list[SectionChange]:
    """The date is taken from the link, since earlier releases had no column for it."""
    rows = read_columns(path, SectionChange._fields[:-1])
    return [each for row in rows for each in SectionChange(*row).by_date()]
