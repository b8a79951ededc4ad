"""From a list's rows to its classes: each once, with the weeks or dates on which it is held."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from pipeline.errors import Faults, InputError, Unreadable, rows_named
from pipeline.read import limits
from pipeline.read.grid import Struck, Suspect
from pipeline.read.ids import is_placeholder
from pipeline.read.listing.columns import Listing
from pipeline.read.listing.days import read_dates, read_days, split_date
from pipeline.read.listing.words import ONLINE, plain
from pipeline.read.times import Times, time_range
from pipeline.read.values import id_key, items, loose_key, minutes, whole
from stages.week import Calendar


class Class(NamedTuple):
    course: str
    type: str
    lecturers: tuple[str, ...]
    groups: tuple[str, ...]
    day: int
    hours: tuple[int, int]
    rooms: tuple[str, ...]
    weeks: str  # as typed
    pattern: tuple[int, ...]  # the days of its row, if that has several
    size: int = 0
    dates: frozenset[date] = frozenset()


class Spellings:
    """The first spelling of a name stands for all that differ from it only in case and spacing."""

    def __init__(self, cells: Iterable[str], separators: str, surnames: bool = False) -> None:
        self.known, self.separators, self.surnames = dict[str, str](), separators, surnames
        self.alone = {loose_key(item) for cell in set(cells) for item in items(cell, separators)}
        self.read = cache(self._read)

    def _read(self, cell: str) -> tuple[str, ...]:
        found: list[str] = []
        for item in items(cell, self.separators):
            parts = [part for part in re.split(r"\s*[,/&+]\s*", item) if part]
            apart = all(loose_key(part) in self.alone for part in parts)
            if not apart and "," in self.separators + "," * self.surnames:
                # A comma may follow a surname.
                parts = (
                    items(item, ",")
                    if all(" " in p or any(map(str.isdigit, p)) for p in items(item, ","))
                    else [item]
                )
            found += parts if apart or self.surnames else [item]
        names = (id_key(name).lstrip("=+-@'") for name in found if not is_placeholder(name))
        return tuple(
            dict.fromkeys(
                self.known.setdefault(loose_key(name), name)
                for name in names
                if name and name != "*"
            )
        )


@cache
def _hours(time: str, start: str, end: str) -> tuple[int, int]:
    if not (start and end):
        return time_range(time or start or "?")
    first, last = (
        minutes(re.sub(r"^(\d\d?)(\d\d)$", r"\1:\2", split_date(cell)[1])) for cell in (start, end)
    )
    if (last or 1440) <= first:
        raise Unreadable("it does not end after it starts")
    return first, last or 1440


class Reader:
    def __init__(self, listing: Listing, named_days: Sequence[str], faults: Faults) -> None:
        self.listing, self.faults = listing, faults
        self.days = read_days(self.column("day"), named_days)
        dated = [
            (row.get("date") or split_date(row.get("start", ""))[0], row.get("day", ""))
            for _, row in listing.rows
        ]
        try:
            self.dates = read_dates(
                (cell for cell, _ in dated),
                {cell: self.days[day][0] for cell, day in dated if day in self.days},
            )
        except Unreadable as error:
            raise InputError(f"{listing.place}: {error}") from None
        unread = list(
            dict.fromkeys(
                cell
                for cell in self.column("day")
                if cell and cell not in self.days and not is_placeholder(cell)
            )
        )
        if not self.dates and len(unread) >= max(1, len(self.days)):
            names = " ".join(f'"{name}"' if " " in name else name for name in sorted(unread)[:7])
            raise InputError(
                f"{listing.place}: the days were not recognised; add them in their order,"
                f" like --days {names}"
            )
        self.lecturers = Spellings(self.column("lecturers"), ";\n", surnames=True)
        self.groups, self.rooms = (
            Spellings(self.column("groups"), ";,\n"),
            Spellings(self.column("room"), ";\n"),
        )
        self.weeks = Times(Calendar(("",), 1, weeks=limits.WEEKS)).weeks

    def column(self, name: str) -> list[str]:
        return [row.get(name, "") for _, row in self.listing.rows]

    def _classes(self, row: dict[str, str]) -> list[Class]:
        if isinstance(row["course"], Struck) and not row["course"]:
            raise Unreadable("it is struck out")
        if suspect := next(
            (
                cell
                for name, cell in row.items()
                if isinstance(cell, Suspect) and name not in ("date", "start", "end")
            ),
            None,
        ):
            raise Unreadable(suspect)
        when = self.dates.get(row.get("date") or split_date(row.get("start", ""))[0])
        days = (
            (when.weekday(),)
            if when
            else ()
            if self.dates
            else self.days.get(row.get("day", ""), ())
        )
        if not days:
            raise Unreadable("its date cannot be read" if self.dates else "its day cannot be read")
        hours = _hours(row.get("time", ""), row.get("start", ""), row.get("end", ""))
        rooms = tuple(
            room
            for room in self.rooms.read(row.get("room", ""))
            if not plain(room).startswith(ONLINE)
        )
        weeks = "" if when or not self.weeks(row.get("weeks", "")) else row["weeks"]
        lecturers, groups = (
            self.lecturers.read(row.get("lecturers", "")),
            self.groups.read(row.get("groups", "")),
        )
        course, kind, size = (
            id_key(row["course"]),
            id_key(row.get("type", "")),
            whole(row.get("size") or "0"),
        )
        first = Class(
            course,
            kind,
            lecturers,
            groups,
            days[0],
            hours,
            rooms,
            weeks,
            days * (len(days) > 1),
            size,
        )
        return [first._replace(day=day, dates=frozenset([when] if when else ())) for day in days]

    def classes(self) -> list[Class]:
        found, skipped = list[Class](), defaultdict[str, list[int]](list)
        for number, row in self.listing.rows:
            try:
                found += self._classes(row)
            except Unreadable as error:
                skipped[re.sub("^'.*?' ", "a cell ", str(error))].append(number)
        for cause, numbers in skipped.items():
            report = (
                self.faults.add
                if not found
                else lambda place, text: self.faults.doubt("note_row", place, text)
            )
            report(f"{self.listing.place}, {rows_named(numbers)}", f"left out, since {cause}")
        self.faults.raise_any()
        return _weekly(_united(found))


def _united(rows: list[Class]) -> list[Class]:
    """Rows in one room at one time are one class.

    Without a room, they must share their course and lecturers.
    """
    alike = defaultdict(list)
    for row in rows:
        alike[
            row.day,
            row.hours,
            row.weeks,
            row.dates,
            row.rooms or (row.course, row.type, row.lecturers),
        ].append(row)
    found = []
    for first, *others in alike.values():
        if others:
            own = [first, *others]
            lecturers, groups = (
                tuple(sorted({id for row in own for id in getattr(row, side)}))
                for side in ("lecturers", "groups")
            )
            course = " / ".join(sorted({row.course for row in own} - {""}))
            size = sum({(row.course, row.groups): row.size for row in own}.values())
            first = first._replace(course=course, lecturers=lecturers, groups=groups, size=size)
        found.append(first)
    return found


def _weekly(classes: list[Class]) -> list[Class]:
    alike = defaultdict(list)
    for each in classes:
        alike[each[:2], frozenset(each.lecturers), frozenset(each.groups), each[4:9]].append(each)
    return [
        own[0]._replace(
            size=max(each.size for each in own),
            dates=frozenset(day for each in own for day in each.dates),
        )
        for own in alike.values()
    ]
