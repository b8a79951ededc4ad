"""The week of each group, programme, lecturer and room."""

from dataclasses import dataclass, field
from typing import NamedTuple

from stages.problem import Problem, people
from stages.support.words import counted
from stages.timetable import Timetable
from stages.week import bits, runs


class Away(NamedTuple):
    day: int
    start: int
    length: int
    reservation: str  # its name; empty for plain unavailability
    weeks: tuple[int, ...] = ()  # their numbers, unless it holds in all


@dataclass
class Week:
    role: str
    id: str
    name: str
    note: str = ""
    combined: bool = False  # of several groups, so blocks may run side by side
    blocks: list[int] = field(default_factory=list)  # places in the timetable
    away: list[Away] = field(default_factory=list)


def week_numbers(weeks: int) -> tuple[int, ...]:
    return tuple(week + 1 for week in bits(weeks))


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
        note = _noted(seats, room.location, ", ".join(sorted(room.features)), " + ".join(room.made_of))
        weeks.append(Week("room", room.id, room.id, note))
    return weeks


def weeks_of(problem: Problem, timetable: Timetable, students: bool) -> list[Week]:
    """For `students`, people's availability and the names of reservations are left out."""
    calendar, weeks = problem.calendar, {(week.role, week.id): week for week in _empty_weeks(problem)}
    for index, block in enumerate(timetable):
        meeting = problem.meeting[block.meeting]
        groups = [problem.group[id] for id in meeting.groups]
        wider = [key for group in groups for key in (("group", group.part_of), ("programme", group.programme))]
        parts = problem.room[block.room].made_of if block.room in problem.room else ()
        for key in dict.fromkeys([*(("room", id) for id in (block.room, *parts)), *people(meeting), *wider]):
            if key in weeks and 0 <= block.start < block.end <= calendar.slots_per_day:
                weeks[key].blocks.append(index)
    ends = calendar.every_day(1 | 1 << calendar.slots_per_day - 1)
    rows = [(week.role, week.id, calendar.closed, "Closed", 0) for week in weeks.values() if calendar.closed]
    for role in ("room",) if students else ("room", "lecturer", "group"):
        for item in getattr(problem, role + "s"):
            rows.append((role, item.id, item.unavailable | ends * getattr(item, "commuter", 0), "", 0))
        for row in problem.reservations:
            name = _noted("Reserved" if students else row.name or "Reserved", calendar.in_weeks(row.weeks))
            ids = (
                [part for id in row.rooms for part in problem.room[id].parts]
                if role == "room"
                else getattr(row, role + "s")
            )
            rows += [(role, id, row.when, name, row.weeks) for id in ids]
    for role, id, when, name, own in rows:
        for day in range(len(calendar.days)) if when else ():
            weeks[role, id].away += [
                Away(day, *run, name, week_numbers(own)) for run in runs(calendar.of_day(when, day))
            ]
    for room in problem.rooms:
        for part in (weeks["room", id] for id in room.made_of):
            weeks["room", room.id].away += [away for away in part.away if away not in weeks["room", room.id].away]
    return list(weeks.values())
