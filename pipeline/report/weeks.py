"""The week of each group, programme, lecturer and room."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pipeline.language import ENGLISH, Language
from stages.messages import Message
from stages.problem import Problem, people
from stages.timetable import Block, Timetable
from stages.week import Calendar, bits, runs


class Away(NamedTuple):
    day: int
    start: int
    length: int
    reservation: str  # its name; empty for plain unavailability
    weeks: tuple[int, ...] = ()  # their numbers, unless it holds in all
    turn: str = ""  # the same in the faculty's language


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


def noted(*facts: object, between: str = " · ") -> str:
    return between.join(str(fact) for fact in facts if fact)


def _empty_weeks(problem: Problem, students: bool, language: Language) -> list[Week]:
    weeks = []
    for group in problem.groups:
        if group.part_of:
            note = noted(group.programme, language.say(Message("all its subgroups")))
            weeks.append(Week("group", group.part_of, group.part_of, note, combined=True))
        size = group.size and language.count(group.size, "{n} student", "{n} students")
        weeks.append(Week("group", group.id, group.id, noted(group.programme, size)))
    for programme in filter(None, (group.programme for group in problem.groups)):
        weeks.append(Week("programme", programme, programme, combined=True))
    for lecturer in problem.lecturers:
        note = lecturer.id if lecturer.name not in ("", lecturer.id) else ""
        weeks.append(Week("lecturer", lecturer.id, lecturer.name or lecturer.id, note))
    for room in problem.rooms:
        seats = room.capacity is not None and language.count(room.capacity, "{n} seat", "{n} seats")
        # They are the office's words for choosing rooms, and an import makes some of them up.
        features = "" if students else ", ".join(sorted(room.features))
        note = noted(seats, room.location, features, " + ".join(room.made_of))
        weeks.append(Week("room", room.id, room.id, note))
    return weeks


def _shown_in(problem: Problem, block: Block) -> list[tuple[str, str]]:
    """The roles and ids of the weeks that show the block."""
    meeting = problem.meeting[block.meeting]
    parts = problem.room[block.room].made_of if block.room in problem.room else ()
    keys = [("room", id) for id in (block.room, *parts)]
    keys += people(meeting)
    for id in meeting.groups:
        keys += [("group", problem.group[id].part_of), ("programme", problem.group[id].programme)]
    return list(dict.fromkeys(keys))


def _times(calendar: Calendar, when: int, name: str = "") -> list[Away]:
    return [
        Away(day, start, length, name)
        for day in range(len(calendar.days))
        for start, length in runs(calendar.of_day(when, day))
    ]


def _away(
    problem: Problem, role: str, students: bool, language: Language
) -> Iterator[tuple[str, list[Away]]]:
    """The times at which each room, lecturer or group is unavailable or reserved."""
    calendar = problem.calendar
    first_and_last_slots = calendar.every_day(1 | 1 << calendar.slots_per_day - 1)
    for item in getattr(problem, role + "s"):
        commuting = first_and_last_slots if getattr(item, "commuter", False) else 0
        if item.unavailable | commuting:
            yield item.id, _times(calendar, item.unavailable | commuting)
    for row in problem.reservations:
        times = _times(calendar, row.when, "Reserved" if students else row.name or "Reserved")
        turn = language.say(calendar.weeks_named(row.weeks))
        times = [away._replace(weeks=week_numbers(row.weeks), turn=turn) for away in times]
        ids = getattr(row, role + "s")
        if role == "room":
            ids = [part for id in ids for part in problem.room[id].parts]
        yield from ((id, times) for id in ids)


def _add_away(
    problem: Problem, weeks: dict[tuple[str, str], Week], students: bool, language: Language
) -> None:
    closed = _times(problem.calendar, problem.calendar.closed, "Closed")
    for week in weeks.values():
        week.away += closed
    for role in ("room",) if students else ("room", "lecturer", "group"):
        for id, times in _away(problem, role, students, language):
            weeks[role, id].away += times
    for room in problem.rooms:
        whole = weeks["room", room.id]
        for id in room.made_of:
            whole.away += [away for away in weeks["room", id].away if away not in whole.away]


def weeks_of(
    problem: Problem, timetable: Timetable, students: bool, language: Language = ENGLISH
) -> list[Week]:
    """For `students`, availability, rooms' features and the names of reservations are left out."""
    weeks = {(week.role, week.id): week for week in _empty_weeks(problem, students, language)}
    for index, block in enumerate(timetable):
        if 0 <= block.start < block.end <= problem.calendar.slots_per_day:
            for key in _shown_in(problem, block):
                if key in weeks:
                    weeks[key].blocks.append(index)
    _add_away(problem, weeks, students, language)
    return list(weeks.values())
