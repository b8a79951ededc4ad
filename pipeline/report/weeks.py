"""The week of each group, programme, lecturer and room."""

from dataclasses import dataclass, field
from typing import NamedTuple

from stages.problem import Problem, people
from stages.support.words import counted
from stages.timetable import Timetable
from stages.week import runs


class Away(NamedTuple):
    day: int
    start: int
    length: int
    reservation: str  # its name; empty for plain unavailability


@dataclass
class Week:
    role: str
    id: str
    name: str
    note: str = ""
    combined: bool = False  # of several groups, so blocks may run side by side
    blocks: list[int] = field(default_factory=list)  # places in the timetable
    away: list[Away] = field(default_factory=list)


def _noted(*facts: object) -> str:
    return " · ".join(str(fact) for fact in facts if fact)


def _empty_weeks(problem: Problem) -> list[Week]:
    weeks = []
    for group in problem.groups:
        if group.part_of:
            weeks.append(
                Week("group", group.part_of, group.part_of, _noted(group.programme, "all its subgroups"), True)
            )
        weeks.append(
            Week("group", group.id, group.id, _noted(group.programme, group.size and counted(group.size, "student")))
        )
    weeks += [
        Week("programme", group.programme, group.programme, "", True) for group in problem.groups if group.programme
    ]
    weeks += [
        Week("lecturer", t.id, t.name or t.id, t.id if t.name not in ("", t.id) else "") for t in problem.lecturers
    ]
    for room in problem.rooms:
        seats = room.capacity is not None and counted(room.capacity, "seat")
        weeks.append(Week("room", room.id, room.id, _noted(seats, room.location, ", ".join(sorted(room.features)))))
    return weeks


def weeks_of(problem: Problem, timetable: Timetable, students: bool) -> list[Week]:
    """For `students`, people's availability and the names of reservations are left out."""
    calendar, weeks = problem.calendar, {(week.role, week.id): week for week in _empty_weeks(problem)}
    for index, block in enumerate(timetable):
        meeting = problem.meeting[block.meeting]
        groups = [problem.group[id] for id in meeting.groups]
        wider = [key for group in groups for key in (("group", group.part_of), ("programme", group.programme))]
        for key in dict.fromkeys([("room", block.room), *people(meeting), *wider]):
            if key in weeks and 0 <= block.start < block.end <= calendar.slots_per_day:
                weeks[key].blocks.append(index)
    ends = calendar.every_day(1 | 1 << calendar.slots_per_day - 1)
    for role in ("room",) if students else ("room", "lecturer", "group"):
        rows = [
            (item.id, item.unavailable | ends * getattr(item, "commuter", 0), "")
            for item in getattr(problem, role + "s")
        ]
        rows += [
            (id, row.when, "Reserved" if students else row.name or "Reserved")
            for row in problem.reservations
            for id in getattr(row, role + "s")
        ]
        for id, when, name in rows:
            for day in range(len(calendar.days)) if when else ():
                weeks[role, id].away += [Away(day, *run, name) for run in runs(calendar.of_day(when, day))]
    return list(weeks.values())
