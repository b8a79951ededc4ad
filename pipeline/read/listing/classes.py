"""From rows to classes."""

import re
from datetime import date
from typing import NamedTuple

from pipeline.errors import Unreadable
from pipeline.read.listing import days, names
from pipeline.read.listing.account import NAME_NONE, Account
from pipeline.read.listing.bells import Hours
from pipeline.read.listing.lecturer_ids import Team, told_apart
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.rows import Row
from pipeline.read.listing.sheets import Source
from pipeline.read.listing.table import is_blank
from pipeline.read.listing.weeks import Weeks
from pipeline.read.listing.when import Timekeeper
from pipeline.read.values import id_key, loose_key
from stages.messages import Message, listed
from stages.week import clock

NO_COURSE = Message("it has no course")
_SEATS = re.compile(r"\((\d{1,4})\)$")
_WITH_DAYS = re.compile(r"([^()\n;]+)\(([^()\d]+)\)\s*;?")


class Class(NamedTuple):
    """A class of the file. Its `day` counts from Monday, and its `hours` are minutes of the day."""

    course: str
    type: str
    lecturers: tuple[str, ...]
    groups: tuple[str, ...]
    rooms: tuple[str, ...]
    size: int = 0
    id: str = ""  # the file's own
    sources: tuple[Source, ...] = ()
    day: int = 0
    hours: Hours = (0, 0)
    pattern: tuple[int, ...] = ()  # all the days that its row has these hours on, if several
    weeks: Weeks = Weeks()
    dates: frozenset[date] = frozenset()

    @property
    def message(self) -> Message:
        said = Message("{course}", course=self.course) if self.course else Message("A class")
        if self.hours != (0, 0):
            day, hours = days.SHORT_NAMES[self.day % 7], "-".join(map(clock, self.hours))
            said = Message("{what} on {day} {hours}", what=said, day=day, hours=hours)
        for key, own in (
            ("{what} in {names}", self.rooms),
            ("{what} by {names}", self.lecturers),
            ("{what} for {names}", self.groups),
        ):
            said = Message(key, what=said, names=listed(own, 4)) if own else said
        return said

    def __str__(self) -> str:
        return str(self.message)


def _spelling_key(text: str) -> str:
    """The same for texts that differ in case, spaces and stops."""
    return re.sub(r"[\s,:;–—-]|\.(?!\d)", "", text.casefold())


def _one_spelling(texts: list[str]) -> dict[str, str]:
    usual = names.usual_spellings(map(id_key, texts), _spelling_key)
    return {text: "" if is_blank(text) else usual[id_key(text)] for text in texts}


def _rooms_by_day(cell: str) -> dict[int, str]:
    """Like `8253 (M W) 8102 (Th)`."""
    pairs = _WITH_DAYS.findall(cell)
    if len(pairs) < 2 or _WITH_DAYS.sub("", cell).strip():
        return {}
    known = days.by_name(words for _, words in pairs).of
    if not all(words in known for _, words in pairs):
        return {}
    return {day: room.strip() for room, words in pairs for day in known[words]}


class Cast:
    """Reads what each row is, and who and where, after a look at all of them."""

    def __init__(self, rows: list[Row], interview: Interview, is_exact: bool = False) -> None:
        def column(meaning: str) -> list[str]:
            return [row.cells.get(meaning, "") for row in rows]

        self.by_day = {cell: own for cell in set(column("room")) if (own := _rooms_by_day(cell))}
        rooms = [cell for cell in column("room") if cell not in self.by_day]
        rooms += [room for own in self.by_day.values() for room in own.values()]
        self.rosters = interview.rosters
        self.locations: dict[str, str] = {}  # of the rooms
        self.types = _one_spelling(column("type"))
        if is_exact:
            self.courses = {text: text for text in column("course")}
            self.lecturers = names.as_written(column("lecturers"))
            self.groups, self.rooms = names.as_written(column("groups")), names.as_written(rooms)
        else:
            self.courses = _one_spelling(column("course"))
            self.lecturers = names.read_lecturers(column("lecturers"), interview)
            self.groups = names.read_groups(column("groups"), interview)
            self.rooms = names.read_rooms(rooms, interview)
        self.namesakes = told_apart(map(self._team, rows), interview)
        self.subgroups = {cell: names.parts_in(cell) for cell in column("subgroup")}
        parts = (part for cell in column("subgroup") for part in self.subgroups[cell])
        self.part_names = names.usual_spellings(parts, loose_key)
        self.corrected_wholes = self._corrected_wholes(rows)

    def _team(self, row: Row) -> Team:
        return self.lecturers[row.cells.get("lecturers", "")], row.cells.get("lecturer_id", "")

    def _written_groups(self, row: Row) -> list[str]:
        groups = self.groups[row.cells.get("groups", "")]
        cohort = [id_key(row.cells[each]) for each in ("programme", "year") if row.has(each)]
        groups = tuple(" ".join([*cohort, group]) for group in groups or [""] * bool(cohort))
        groups = tuple(re.sub("[;,]", "", group).strip() if cohort else group for group in groups)
        parts = [self.part_names[part] for part in self.subgroups[row.cells.get("subgroup", "")]]
        if not parts or any(map(names.is_everyone, parts)):
            return list(groups)
        return [name for part in parts for name in _in_full(part, groups)]

    def _corrected_wholes(self, rows: list[Row]) -> dict[str, tuple[str, ...]]:
        """A part that gets another name still has the classes of its whole."""
        roster = self.rosters["groups"]
        if not roster.corrections:
            return {}
        wholes = names.subgroups_of(name for row in rows for name in self._written_groups(row))
        return {whole: own for whole, own in wholes.items() if any(map(roster.is_answered, own))}

    def _course(self, row: Row) -> str:
        return self.courses[row.cells.get("course", "")]

    def rooms_of(self, row: Row, day: int | None = None) -> tuple[str, ...]:
        cell = row.cells.get("room", "")
        if cell in self.by_day:
            cell = self.by_day[cell].get(day or 0, "")
        rooms = self.rooms.get(cell, ())
        building = id_key(row.cells["building"]) if row.has("building") else ""
        rooms = tuple(room if room.startswith(building) else f"{building} {room}" for room in rooms)
        rooms = self.rosters["rooms"].corrected(rooms, self._course(row))
        if building:
            self.locations |= dict.fromkeys(rooms, building)
        return tuple(sorted(rooms))

    def of(self, row: Row) -> Class:
        cells, course, team = row.cells, self._course(row), self._team(row)
        written = self._written_groups(row)
        groups = (part for group in written for part in self.corrected_wholes.get(group, [group]))
        sizes = [self.rosters["groups"].sizes.get(loose_key(name), 0) for name in written]
        size = re.match(r"\d{1,6}", cells.get("size", ""))
        return Class(
            course,
            self.types[cells.get("type", "")],
            self.rosters["lecturers"].corrected(self.namesakes.get(team, team[0]), course),
            self.rosters["groups"].corrected(groups, course),
            self.rooms_of(row),
            int(size[0]) if size else sum(sizes),
            cells.get("id", ""),
            row.sources,
        )


def _in_full(part: str, groups: tuple[str, ...]) -> list[str]:
    """A subgroup's name may begin with its group's already, unless both are small numbers."""
    is_full = part.startswith(groups) and not (len(part) == 1 and part.isdecimal())
    return [part] if is_full or not groups else [f"{group}/{part}" for group in groups]


def seats_in(room: str) -> int | None:
    """A room's name may end in its seats, like `G1 (45)`."""
    match = _SEATS.search(room)
    return int(match[1]) if match and int(match[1]) > 5 else None


def _is_booked(row: Row) -> bool:
    return row.has("lecturers", "room")


def classes_of(
    rows: list[Row], cast: Cast, keeper: Timekeeper, is_grid: bool, account: Account
) -> list[Class]:
    found: list[Class] = []
    names_courses = 2 * sum(row.has("course") for row in rows) > sum(map(_is_booked, rows))
    for row in rows:
        is_empty = not row.has("course") and (is_grid or names_courses or not _is_booked(row))
        try:
            if is_empty:
                if not is_grid:
                    account.leave_out(NO_COURSE if _is_booked(row) else NAME_NONE, *row.sources)
                keeper.empty_periods.update(hours for _, hours in keeper.hours(row))
                continue
            plain = cast.of(row)
            for when in list(keeper.of(row)):
                rooms = cast.rooms_of(row, when.day) if cast.by_day else plain.rooms
                found.append(plain._replace(rooms=rooms, **when._asdict()))
        except Unreadable as error:
            if not is_empty:
                account.leave_out(error.cause, *row.sources)
    keeper.tell_doubts()
    return found
