"""Blocks as people were told of them, and what differs between two such timetables."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from stages.problem import Meeting, Problem
from stages.support.changes import by_meeting, changes_of_meeting, pairs
from stages.timetable import Block, Timetable, as_chosen
from stages.told import Lesson
from stages.week import clock

CHANGE_COLUMNS = (
    *("meeting", "change", "from_day", "from_start", "from_end", "from_room"),
    *("to_day", "to_start", "to_end", "to_room", "lecturers", "groups", "course"),
)
# What else can change about a lesson. Each has a `from_` and a `to_` column, filled where it has.
DETAILS = ("lecturers", "groups", "weeks", "course", "type")
DETAIL_COLUMNS = ("students", *(f"{side}_{name}" for name in DETAILS for side in ("from", "to")))

ChangeRow = dict[str, str]


def enrolled_in(problem: Problem) -> Counter[str]:
    """How many students each meeting has."""
    return Counter(id for picks, students in problem.enrolments for id in picks * students)


class Pair(NamedTuple):
    """An old lesson and the new one that it has become. Either may be missing."""

    what: str  # how its time, room or length differs, as in `Change`
    old: Lesson | None
    new: Lesson | None


def lesson_names(timetable: Timetable) -> list[str]:
    """For each block, a name that no other block of its meeting has.

    Unless settled, it follows from the block.
    """
    settled = timetable.lesson_names
    alike = Counter((block.meeting, block.length) for block in timetable)
    names = [""] * len(timetable)
    used = set()
    settled_first = sorted(enumerate(timetable), key=lambda pair: (pair[1] not in settled, pair[1]))
    for index, block in settled_first:
        name = f"n{block.length}"
        if alike[block.meeting, block.length] > 1:
            name += f"d{block.day}s{block.start}"
        name = settled.get(block, name)
        while (block.meeting, name) in used:
            name += "x"
        used.add((block.meeting, name))
        names[index] = name
    return names


def lessons_of(problem: Problem, timetable: Timetable) -> list[Lesson]:
    """The timetable as today's tables describe it, in the order of its blocks."""
    problem, calendar = as_chosen(problem, timetable), problem.calendar
    enrolled = enrolled_in(problem)
    in_weeks = cache(calendar.in_weeks)
    lessons = []
    for block, name in zip(timetable, lesson_names(timetable), strict=True):
        meeting = problem.meeting.get(block.meeting) or Meeting(block.meeting, (), type="")
        lessons.append(
            Lesson(
                meeting=meeting.id,
                day=calendar.days[block.day],
                begins=calendar.minute(block.start),
                ends=calendar.end_minute(block.end),
                room=block.room,
                slots=block.length,
                course=meeting.course,
                type=meeting.type,
                lecturers=meeting.lecturers,
                groups=meeting.groups,
                weeks=in_weeks(meeting.weeks),
                cycle=calendar.weeks,
                students=enrolled[meeting.id],
                name=name,
            )
        )
    return lessons


def lessons_by_meeting(lessons: Iterable[Lesson]) -> dict[str, list[Lesson]]:
    found = defaultdict(list)
    for lesson in lessons:
        found[lesson.meeting].append(lesson)
    return found


def _pairs_of_meeting(
    had: list[Lesson], has: list[Lesson], needs: tuple[int, ...], days: list[str]
) -> Iterator[Pair]:
    """They are paired as blocks are, but by their minutes, since the bells may have changed."""

    def by_block(lessons: list[Lesson]) -> dict[Block, list[Lesson]]:
        found = defaultdict(list)
        for each in lessons:
            block = Block(each.meeting, days.index(each.day), each.begins, each.slots, each.room)
            found[block].append(each)
        return found

    before, after = by_block(had), by_block(has)
    old_blocks, new_blocks = (
        sorted(block for block in side for _ in side[block]) for side in (before, after)
    )
    for change in changes_of_meeting(old_blocks, new_blocks, needs):
        old = before[change.old].pop(0) if change.old else None
        new = after[change.new].pop(0) if change.new else None
        yield Pair(how_it_moved(old, new) if old and new else change.what, old, new)


def paired(problem: Problem, old: Sequence[Lesson], new: Sequence[Lesson]) -> Iterator[Pair]:
    """Every lesson of both timetables, each in one pair."""
    had, has = lessons_by_meeting(old), lessons_by_meeting(new)
    days = list(dict.fromkeys([*problem.calendar.days, *(lesson.day for lesson in old)]))
    for id in sorted(had.keys() | has.keys()):
        needs = problem.meeting[id].blocks if id in problem.meeting else ()
        yield from _pairs_of_meeting(had[id], has[id], needs, days)


def _same_weeks(old: Lesson, new: Lesson) -> bool:
    """The same words may mean other weeks in a longer cycle: week 1 of 3 is not week 1 of 4."""
    if old.weeks != new.weeks:
        return False
    weeks = range(math.lcm(old.cycle, new.cycle)) if old.cycle != new.cycle else ()
    return all(old.is_in_week(week) == new.is_in_week(week) for week in weeks)


def _changed_details(old: Lesson, new: Lesson) -> dict[str, tuple[str, str]]:
    if not old.type:
        return {}
    found = {}
    if set(old.lecturers) != set(new.lecturers):
        found["lecturers"] = ";".join(old.lecturers), ";".join(new.lecturers)
    if set(old.groups) != set(new.groups):
        found["groups"] = ";".join(old.groups), ";".join(new.groups)
    if not _same_weeks(old, new):
        found["weeks"] = _weeks_text(old, new), _weeks_text(new, old)
    if (old.course or old.meeting) != (new.course or new.meeting):
        found["course"] = old.course, new.course
    if old.type != new.type:
        found["type"] = old.type, new.type
    return found


def _weeks_text(lesson: Lesson, other: Lesson) -> str:
    if not lesson.weeks:
        return "every week"
    return lesson.weeks if lesson.cycle == other.cycle else f"{lesson.weeks} of {lesson.cycle}"


def how_it_moved(old: Lesson, new: Lesson) -> str:
    if (old.day, old.begins) != (new.day, new.begins):
        return "time"
    if old.room != new.room:
        return "room" if old.room else "assigned"
    return "" if old.ends == new.ends else "length"


def change_row(pair: Pair) -> ChangeRow | None:
    """A row of changes.csv, with all whom it concerns. None if nobody would see a difference."""
    what, before, after = pair
    details = _changed_details(before, after) if before and after else {}
    if not what and not details:
        return None
    both = [lesson for lesson in (before, after) if lesson]
    row = dict.fromkeys((*CHANGE_COLUMNS, *DETAIL_COLUMNS), "")
    for side, lesson in (("from", before), ("to", after)):
        if lesson:
            row[f"{side}_day"], row[f"{side}_room"] = lesson.day, lesson.room
            row[f"{side}_start"] = clock(lesson.begins)
            row[f"{side}_end"] = clock(lesson.ends)
    row["meeting"] = both[0].meeting
    row["change"] = what if what not in ("", "assigned") else next(iter(details), what)
    row["lecturers"] = ";".join(dict.fromkeys(id for lesson in both for id in lesson.lecturers))
    row["groups"] = ";".join(dict.fromkeys(id for lesson in both for id in lesson.groups))
    row["course"] = both[-1].course
    row["students"] = str(max(lesson.students for lesson in both) or "")
    for name, (was, now) in details.items():
        row[f"from_{name}"], row[f"to_{name}"] = was, now
    return row


def change_rows(problem: Problem, old: Sequence[Lesson], new: Sequence[Lesson]) -> list[ChangeRow]:
    """What differs between two weekly timetables."""
    return [row for pair in paired(problem, old, new) if (row := change_row(pair))]


def lessons_as_told(problem: Problem, timetable: Timetable) -> list[Lesson]:
    """As its file describes them, or else as today's tables do."""
    return list(timetable.listed) or lessons_of(problem, timetable)


def successor(old: Timetable, new: Timetable, since: date | None = None) -> Timetable:
    """The new timetable in the place of the old, whose lessons pass their names on."""
    old_names = dict(zip(old, lesson_names(old), strict=True))
    had = by_meeting(old)
    names = {}
    for id, has in by_meeting(new).items():
        for before, after in pairs(had[id], has, tuple(block.length for block in has)):
            names[after] = old_names[before]
    return Timetable(new, new.choices, new.pins, lesson_names=names, former=old, since=since)
