"""What a timetable's files say was chosen: its columns lecturers and weeks, and sections.csv."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from pipeline.errors import Faults, Unreadable
from pipeline.read.cells import from_text
from pipeline.read.grid import Grid
from pipeline.read.header import Headers
from pipeline.read.ids import Ids
from pipeline.read.project import Project
from pipeline.read.schema import SECTIONS
from pipeline.read.source import timetable_grid
from pipeline.read.student_ids import StudentIds
from pipeline.read.table import Row, read_table
from pipeline.read.times import Times
from pipeline.storage.students import SECTIONS_FILE, annex_of, office_folder, sections_of
from pipeline.storage.together import take_back_unfinished
from stages.messages import Message, Place, quoted
from stages.problem import Choices, Meeting


class ChosenCells:
    def __init__(self, place: Place, project: Project, faults: Faults, outdated: bool) -> None:
        self.place = place
        self.project = project
        self.faults = faults
        self.outdated = outdated
        self.times = Times(project.problem.calendar)
        # By column and meeting, each value with the first row that has it.
        self.said: dict[str, dict[str, dict[Any, int]]] = {
            column: defaultdict(dict) for column in ("lecturers", "weeks")
        }

    def add(
        self, row: Row, meeting: Meeting, lecturers: tuple[str, ...], weeks: str | None
    ) -> None:
        """`weeks` is None where the file has no such column."""
        if meeting.one_of and lecturers:
            named = set(lecturers) - set(meeting.sure_lecturers)
            if self.outdated:  # the others may have been sure lecturers then
                named &= set(meeting.candidates)
            team = next((team for team in meeting.teams() if set(team) == named), None)
            self.said["lecturers"][meeting.id].setdefault(team or tuple(sorted(named)), row.number)
        if meeting.week_choices and weeks is not None:
            try:
                self.said["weeks"][meeting.id].setdefault(self.times.weeks(weeks), row.number)
            except Unreadable as error:
                note = self.faults.add if not self.outdated else self._doubt
                note(row.place.at(column="weeks"), error.cause)

    def _doubt(self, place: Place, doubt: Message) -> None:
        self.faults.doubt("choice", place, doubt)

    def _agreed(self, column: str) -> dict[str, Any]:
        found = {}
        for id, values in self.said[column].items():
            if len(values) == 1:
                found[id] = next(iter(values))
            elif values:
                doubt = Message(
                    "all blocks of {id} need the same {column}, so none are taken",
                    id=quoted(id),
                    column=column,
                )
                self._doubt(self.place.at(*values.values(), column=column), doubt)
        return found

    def _sections(self, grid: Grid) -> dict[str, tuple[str, ...]]:
        problem, naming = self.project.problem, self.project.naming
        students = StudentIds(student.id for student in problem.students)
        subgroups = (id for own in problem.places.subgroups.values() for id in own)
        places = Ids("section", [*problem.places.whole, *subgroups], open_ended=True)
        by_id = {student.id: student for student in problem.students}
        found, unused = defaultdict(list), []
        for row in read_table(grid, SECTIONS, self.faults, naming):
            id = students.find(from_text(row.text("student", required=True)))
            place = row.read("section", lambda text: places.one(from_text(text)), "")
            if id and place and problem.places.is_for(by_id[id], place):
                found[id].append(place)
            elif place:
                unused.append(row.number)
        if unused:
            doubt = Message(
                "the tables have no such student, or not for that section, so it is left out"
            )
            self._doubt(grid.place.at(*unused), doubt)
        return {id: tuple(own) for id, own in found.items()}

    def choices(self, sections: Grid | None) -> Choices:
        given = self._sections(sections) if sections else {}
        return Choices(self._agreed("lecturers"), self._agreed("weeks"), given)


def sections_grid(timetable: Path, project: Project, out: Path | None) -> Grid | None:
    """The timetable's own, or its folder's, or else the one that was published."""
    if not project.problem.students:
        return None
    folder, own = timetable.parent, sections_of(timetable.name)
    paths = [folder / own, annex_of(folder) / own]
    paths += [folder / SECTIONS_FILE, office_folder(folder) / SECTIONS_FILE]
    if out:
        take_back_unfinished(out)
        paths.append(office_folder(out) / SECTIONS_FILE)
    if not (path := next((path for path in paths if path.is_file()), None)):
        return None
    headers = Headers(SECTIONS, project.naming)
    return timetable_grid(path, project.problem, project.encoding, headers)
