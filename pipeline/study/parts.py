"""Smaller problems of a problem: with fewer meetings, rooms, days or hours."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from stages.problem import Problem, Reservation, RuleRow
from stages.problem.catalogue import ALL_RULES
from stages.problem.rows import EVERYONE


def _of_anything(rows: Iterable[Reservation]) -> tuple[Reservation, ...]:
    return tuple(row for row in rows if row.rooms or row.lecturers or row.groups)


def with_meetings(problem: Problem, ids: list[str]) -> Problem:
    """Unlike `Problem.with_meetings`, its rules follow from its own tables, so it can be saved."""
    part, selector = problem.with_meetings(ids), problem.selector

    def left_of(role: str, names: tuple[str, ...]) -> tuple[str, ...]:
        if EVERYONE in names:
            return (EVERYONE,)
        meant = selector.having if role == "meeting" else selector.persons
        ids = (id for name in names for id in meant.get((role, name), ()))
        return tuple(id for id in dict.fromkeys(ids) if id in getattr(part, role))

    def narrowed(row: RuleRow) -> RuleRow | None:
        """A hard rule that a missing meeting could break is left out."""
        left = {
            f"{role}s": left_of(role, getattr(row, f"{role}s"))
            for role in ("meeting", "lecturer", "group")
        }
        lost = [column for column in left if getattr(row, column) and not left[column]]
        rule = ALL_RULES[row.name]
        is_gone = not (left["lecturers"] or left["groups"]) if rule.on_people else bool(lost)
        return None if is_gone or (row.hard and rule.fragile) else replace(row, **left)  # type: ignore[arg-type]

    rows = tuple(filter(None, map(narrowed, problem.rule_rows)))
    known = {*part.meeting, *part.lecturer, *part.group}
    part = replace(
        part,
        # Sections and subgroups stand for themselves, since some of them may be missing.
        meetings=tuple(replace(each, section_of="", earlier_starts=None) for each in part.meetings),
        groups=tuple(replace(each, part_of="") for each in part.groups),
        sections_with=(),
        bookings=(),
        exceptions=(),
        narrowed=None,
        rule_rows=rows,
        waivers=tuple(each for each in part.waivers if each.id in known),
        reservations=_of_anything(
            replace(
                row,
                lecturers=tuple(id for id in row.lecturers if id in part.lecturer),
                groups=tuple(id for id in row.groups if id in part.group),
            )
            for row in part.reservations
        ),
    )
    return replace(part, rule_rows=tuple(row for row in rows if part.bound_by(row)))


def with_end_of_week(problem: Problem, days: int, late: int = 0) -> Problem:
    """The last days, where the thesis's term on Fridays lies, without each one's first slots.

    Those slots are gone rather than closed, or pruning would get the credit for them.
    """
    old = problem.calendar
    first = len(old.days) - days
    calendar = replace(
        old,
        days=old.days[first:],
        slots_per_day=old.slots_per_day - late,
        start_minute=old.minute(late),
        periods=old.periods[late:],
        morning=old.morning >> late,
        afternoon=old.afternoon >> late,
        lunch=old.lunch >> late,
    )

    def shifted(row: Any, name: str = "unavailable") -> Any:
        if not (mask := getattr(row, name)):
            return row
        left = (calendar.on(day, old.of_day(mask, first + day) >> late) for day in range(days))
        return replace(row, **{name: sum(left)})

    def timed(rows: tuple) -> tuple:
        return tuple(row for each in rows if (row := shifted(each, "when")).when != 0)

    return replace(
        problem,
        calendar=shifted(calendar, "closed"),
        term=None,
        rooms=tuple(map(shifted, problem.rooms)),
        lecturers=tuple(map(shifted, problem.lecturers)),
        groups=tuple(map(shifted, problem.groups)),
        meetings=tuple(map(shifted, problem.meetings)),
        preferences=timed(problem.preferences),
        reservations=timed(problem.reservations),
        forbidden=timed(problem.forbidden),
        fixed=tuple(
            replace(row, day=row.day - first, start=row.start - late)
            for row in problem.fixed
            if row.day >= first and row.start >= late
        ),
        rule_rows=timed(problem.rule_rows),
    )


def with_rooms(problem: Problem, ids: set[str]) -> Problem:
    """These rooms and their parts. Every meeting must still have one that fits."""
    ids = ids.union(*(problem.room[id].made_of for id in ids))

    def among(row: Any) -> Any:
        return replace(row, rooms=tuple(id for id in row.rooms if id in ids))

    return replace(
        problem,
        rooms=tuple(room for room in problem.rooms if room.id in ids),
        meetings=tuple(map(among, problem.meetings)),
        preferences=tuple(
            row for row in problem.preferences if row.role != "room" or row.id in ids
        ),
        reservations=_of_anything(map(among, problem.reservations)),
        forbidden=tuple(
            among(row) for row in problem.forbidden if not row.rooms or among(row).rooms
        ),
        rule_rows=tuple(
            among(row) for row in problem.rule_rows if not row.rooms or among(row).rooms
        ),
        waivers=tuple(w for w in problem.waivers if w.rule != "room_fits" or w.other in ids),
    )
