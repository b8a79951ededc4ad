"""A timetable's choices as they are stored: in entries of their own, beside the blocks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pipeline.read.student_ids import StudentIds
from pipeline.record.renaming import Renaming
from stages.problem import Choices, Problem


class Way(NamedTuple):
    """What was chosen for a meeting."""

    meeting: str
    lecturers: tuple[str, ...]
    weeks: int | None

    def renamed(self, renaming: Renaming) -> "Way":
        lecturers = renaming.many("lecturer", self.lecturers)
        return Way(renaming.one("meeting", self.meeting), lecturers, self.weeks)


class Seat(NamedTuple):
    student: str
    place: str  # a section or a subgroup

    def renamed(self, renaming: Renaming) -> "Seat":
        place = renaming.one("group", renaming.one("meeting", self.place))
        return Seat(renaming.one("student", self.student), place)


def entries_of(choices: Choices) -> Iterator[Way | Seat]:
    for id in dict.fromkeys([*choices.lecturers, *choices.weeks]):
        yield Way(id, tuple(choices.lecturers.get(id, ())), choices.weeks.get(id))
    for student, places in choices.sections.items():
        yield from (Seat(student, place) for place in places)


def _sections_in(problem: Problem, seats: Sequence[Seat]) -> dict[str, tuple[str, ...]]:
    students = {student.id: student for student in problem.students}
    seated = {seat.student for seat in seats}
    today: dict[str, str | None] = {id: id for id in seated & students.keys()}
    if unknown := seated - students.keys():  # a spreadsheet may have made 123 of 0123
        unseated = StudentIds(students.keys() - seated)
        today |= {id: unseated.find(id) for id in unknown}
    sections = defaultdict(list)
    for stored, place in sorted(seats):
        if (id := today[stored]) and problem.places.is_for(students[id], place):
            sections[id].append(place)
    return {id: tuple(own) for id, own in sections.items()}


def choices_in(problem: Problem, entries: Sequence[object], placed: set[str]) -> Choices:
    """Those that today's tables allow. A meeting that has none and is not `placed` at all gets its
    first way, so that it can be placed by hand.
    """
    ways = {entry.meeting: entry for entry in entries if isinstance(entry, Way)}
    lecturers, weeks = {}, {}
    for meeting in (each for each in problem.meetings if each.is_open):
        id, team, taught_in = ways.get(meeting.id, Way(meeting.id, (), None))
        teams = [each for each in meeting.teams() if set(each) == set(team)]
        options = [each for each in meeting.week_choices if each == taught_in]
        if id not in placed:
            teams, options = teams + meeting.teams(), options + list(meeting.week_choices)
        if meeting.one_of and teams:
            lecturers[id] = teams[0]
        if options:
            weeks[id] = options[0]
    seats = [entry for entry in entries if isinstance(entry, Seat)]
    return Choices(lecturers, weeks, _sections_in(problem, seats))
