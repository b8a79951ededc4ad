"""From a config's tables to the problem."""

import unicodedata
from collections import Counter
from dataclasses import replace
from functools import cache, partial

from pipeline.errors import Faults, bad_value
from pipeline.read import limits
from pipeline.read.choices import EVERY_WEEK, NOBODY, read_staff, read_week_choices
from pipeline.read.config import Config
from pipeline.read.dated import DatedRows
from pipeline.read.day_headers import doubt_headers_of_other_days
from pipeline.read.ids import Ids
from pipeline.read.labels import Labels
from pipeline.read.naming import to_settle
from pipeline.read.rule_rows import MEND_OR_DELETE, RuleRows
from pipeline.read.sections import Sections, Share, shares
from pipeline.read.size import check_counts, check_load
from pipeline.read.source import Tables
from pipeline.read.students import StudentRows, members_of_groups
from pipeline.read.table import Row
from pipeline.read.times import Times
from pipeline.read.values import block_lengths, flag, items, minutes, name_key, seats, whole
from pipeline.read.waiver_rows import WaiverRows
from pipeline.spelling import near_match
from stages.messages import Message, Place, listed, quoted
from stages.problem import (
    Fixed,
    Forbidden,
    Group,
    Lecturer,
    Meeting,
    Preference,
    Problem,
    Reluctance,
    Reservation,
    Room,
)
from stages.week import span

TYPES = ("lecture", "tutorial")
NEEDS_NO_ROOM = Message("has no meaning for a meeting with no_room; clear one of them")
_price = partial(whole, most=limits.WEIGHT)
_priority = partial(whole, most=limits.PRIORITY)


def _type(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text).casefold().rstrip(".")
    return plain.removesuffix("s") if plain.removesuffix("s") in TYPES else text


def _roomless(text: str) -> str:
    return "optional" if text.casefold() == "optional" else "yes" * flag(text)


def check_parts(id: str, parts: tuple[str, ...], joined: set[str]) -> None:
    """Of a room's `made_of`. The `joined` rooms are all that have one."""
    if id in parts:
        raise bad_value("{value} cannot be made of itself", id)
    if nested := [part for part in parts if part in joined]:
        raise bad_value("{value} is made of other rooms itself; list those instead", nested[0])
    if len(parts) == 1:
        raise bad_value("{value} is one room, but two or more are needed", parts[0])


def read_hours(row: Row, times: Times, inside: bool = True) -> tuple[int, int, int] | None:
    """The day, start and length in a row of a timetable or of the fixed blocks."""

    def starting(text: str) -> int:
        return times.boundary(minutes(text), inside)

    def ending(text: str) -> int:
        return times.boundary(minutes(text) or 1440, inside, end=True)

    day = row.read("day", times.day, None, required=True)
    start = row.read("start", starting, None, required=True)
    end = row.read("end", ending, None, required=True)
    if start is not None and end is not None and end <= start:
        cause = Message(
            "{value} is not after the start, {start}",
            value=quoted(row.cells["end"]),
            start=row.cells["start"],
        )
        row.fault("end", cause)
        return None
    return None if day is None or start is None or end is None else (day, start, end - start)


class Faculty:
    def __init__(self, config: Config, tables: Tables, faults: Faults) -> None:
        self.config, self.tables, self.faults = config, tables, faults
        self.times = Times(config.calendar)
        self.days_in_header = cache(self.times.days_in_header)
        self.locations = Labels("location", Message("location"), Message("locations"))
        self.features = Labels("features", Message("feature"), Message("features"))
        self.ids = {
            role: Ids(role, open_ended=self._undefined(role))
            for role in ("room", "lecturer", "group", "meeting")
        }
        self.types: set[str] = set()
        self.sectioned: dict[str, list[list[Share]]] = {}
        self.counted: set[str] = set()  # the groups whose size is that of their listed students
        for role in (role for role in ("lecturer", "group") if self.ids[role].open_ended):
            naming = self.rows("meetings") + self.rows("reservations")
            cells = (row.cells.get(role + "s", "") for row in naming)
            self.ids[role].foresee(
                cell.replace("|", ";") if role == "lecturer" else cell for cell in cells
            )

    def _lacks_ids(self, role: str) -> bool:
        return any("id" not in row.cells for row in self.rows(role + "s")[:1])

    def _undefined(self, role: str) -> bool:
        rows = self.tables.get(role + "s")
        return rows is None or self._lacks_ids(role) or (not rows and role != "room")

    def rows(self, table: str) -> list[Row]:
        return self.tables.get(table) or []

    def when(self, row: Row, column: str = "when", wholly: bool = False) -> int:
        def in_all_its_cells(_: str) -> int:
            mask = 0
            for header, cell in row.by_header(column):
                if (days := self.days_in_header(header)) is None:
                    mask |= self.times.when(cell, wholly)
                else:
                    mask |= self.times.on_days(days, cell, wholly)
            return mask

        mask = row.read(column, in_all_its_cells, 0, required=column == "when")
        while self.times.doubts:
            self.faults.doubt("time", row.place.at(column=column), self.times.doubts.pop())
        return mask

    def away(self, row: Row) -> int:
        """All that `unavailable` names, and all that `available` does not."""
        away = self.when(row, "unavailable") if row.cells.get("unavailable") else 0
        if row.cells.get("available"):
            away |= span(0, self.config.calendar.slots) & ~self.when(row, "available", wholly=True)
        return away

    def listed(self, row: Row, column: str, role: str) -> tuple[str, ...]:
        return self.ids[role].listed_in(row, column)

    def room(self, row: Row) -> Room:
        return Room(
            id=self.ids["room"].define(row),
            capacity=row.read("capacity", seats, None),
            location=row.read("location", partial(self.locations.define, row=row), ""),
            features=frozenset(
                self.features.define(item, row) for item in items(row.text("features"), ";,\n")
            ),
            cost=row.read("cost", _price, 0),
            unavailable=self.away(row),
        )

    def joined(self, row: Row, room: Room, joined: set[str]) -> Room:
        def checked(text: str) -> tuple[str, ...]:
            parts = self.ids["room"].at_cell(row, "made_of").many(text)
            check_parts(room.id, parts, joined)
            return parts

        return replace(room, made_of=row.read("made_of", checked, ()))

    def needs(self, text: str) -> frozenset[str]:
        def either(item: str) -> str:
            if self.features.has(item) or "|" not in item:
                return self.features.need(item)
            return "|".join(map(self.features.need, items(item, "|")))

        return frozenset(map(either, items(text, ";,\n")))

    def _check_meeting(self, row: Row, meeting: Meeting) -> None:
        for column in ("rooms", "features", "location"):
            if meeting.no_room and row.cells.get(column):
                row.fault(column, NEEDS_NO_ROOM)
        is_known = meeting.type in TYPES or name_key(meeting.type) in self.config.types
        if not is_known and meeting.type not in self.types:
            self.types.add(meeting.type)
            if len(self.types) < 100 and (meant := near_match(meeting.type, TYPES, 0.85)):
                doubt = Message(
                    "{value} counts as a type of its own, not as {meant}",
                    value=quoted(meeting.type),
                    meant=quoted(meant),
                )
                row.doubt("spelling", "type", doubt, Message("retype it"), meeting.id)

    def lecturer(self, row: Row) -> Lecturer:
        return Lecturer(
            id=self.ids["lecturer"].define(row),
            name=row.text("name"),
            commuter=row.read("commuter", flag, False),
            unavailable=self.away(row),
            max_slots=row.read("max_slots", whole, None),
            priority=row.read("priority", _priority, 1),
        )

    def group(self, row: Row) -> Group:
        return Group(
            id=self.ids["group"].define(row),
            size=row.read("size", whole, 0),
            programme=row.text("programme"),
            afternoon=row.read("afternoon", flag, False),
            one_part_of_day=row.read("one_part_of_day", flag, False),
            unavailable=self.away(row),
            max_slots=row.read("max_slots", whole, None),
            priority=row.read("priority", _priority, 1),
        )

    def meeting(self, row: Row, groups: dict[str, Group]) -> Meeting:
        attending = self.listed(row, "groups", "group")
        for id in attending:
            if id not in groups:
                groups[id] = Group(id)
        roomless = row.read("no_room", _roomless, "")
        staff = partial(read_staff, ids=self.ids["lecturer"].at_cell(row, "lecturers"))
        lecturers, one_of = row.read("lecturers", staff, NOBODY)
        weeks = row.read("weeks", partial(read_week_choices, times=self.times), EVERY_WEEK)
        meeting = Meeting(
            id=self.ids["meeting"].define(row),
            blocks=row.read("blocks", block_lengths, (), required=True),
            course=row.text("course"),
            type=row.read("type", _type, "lecture"),
            lecturers=lecturers,
            one_of=one_of,
            groups=attending,
            location=row.read("location", self.locations.need, ""),
            features=row.read("features", self.needs, frozenset[str]()),
            rooms=self.listed(row, "rooms", "room"),
            unavailable=self.away(row),
            same_day=row.read("same_day", flag, False),
            min_days=row.read("min_days", partial(whole, most=limits.DAYS), 0),
            priority=row.read("priority", _priority, 1),
            weeks=weeks[0],
            week_choices=weeks if len(weeks) > 1 else (),
            tags=row.read("tags", lambda text: tuple(items(text, ";,\n")), ()),
            no_room=roomless == "yes",
            room_optional=roomless == "optional",
        )
        self._check_meeting(row, meeting)
        return meeting

    def _size_groups(self, groups: dict[str, Group]) -> None:
        """A group with no size has that of its listed students."""
        typed = {row.cells.get("id") for row in self.rows("groups") if row.cells.get("size")}
        for id, count in members_of_groups(self.rows("students"), self.ids["group"]).items():
            if id in groups and id not in typed:
                groups[id] = replace(groups[id], size=count)
                self.counted.add(id)

    def sized(self, row: Row, meeting: Meeting, groups: dict[str, Group]) -> Meeting:
        """Also notes which share of its groups each of its sections takes."""
        size = row.read("size", whole, sum(groups[id].size for id in meeting.groups))
        meeting = replace(meeting, size=size)
        sections = row.read("sections", partial(whole, most=limits.SECTIONS, least=1), 1)
        if sections > 1:
            taken = row.read(
                "sections", lambda _: shares(meeting, sections, groups, self.counted), None
            )
            if taken and meeting.id:
                self.sectioned[meeting.id] = taken
        return meeting

    def preferences(self, row: Row, sections: Sections) -> list[Preference]:
        if "when" not in row.cells:
            row.fault(
                "when", Message("the table needs this column, unless each row names a meeting")
            )
        when, penalty = self.when(row), row.read("penalty", _price, 0, required=True)
        roles = [role for role in ("lecturer", "group", "room") if row.cells.get(role)]
        if len(roles) != 1:
            cause = Message("fill exactly one of lecturer, group and room")
            row.fault(roles[0] if roles else "lecturer", cause)
            return []
        ids = self.listed(row, roles[0], roles[0])
        return [
            Preference(roles[0], id, when, penalty)
            for id in (sections.subgroups(ids) if "group" in roles else ids)
        ]

    def reluctances(self, row: Row, meetings: list[Meeting]) -> list[Reluctance]:
        others = [column for column in ("when", "group", "room") if row.cells.get(column)]
        if others or not row.cells.get("lecturer"):
            row.fault(
                "meeting",
                Message("goes with a lecturer and a penalty alone; clear the other cells"),
            )
        penalty = row.read("penalty", _price, 0, required=True)
        found = [
            Reluctance(lecturer, id, penalty)
            for id in self.listed(row, "meeting", "meeting")
            for lecturer in self.listed(row, "lecturer", "lecturer")
        ]
        for lecturer, id in ((each.lecturer, each.meeting) for each in found):
            own = (each for each in meetings if id in (each.id, each.section_of))
            if not any(lecturer in (*each.lecturers, *each.candidates) for each in own):
                doubt = Message(
                    "has no effect, since {who} cannot teach {what}", who=lecturer, what=id
                )
                row.doubt("choice", "lecturer", doubt, MEND_OR_DELETE, lecturer, id)
        return found

    def reservation(self, row: Row, sections: Sections) -> Reservation:
        return Reservation(
            when=self.when(row),
            name=row.text("name"),
            rooms=self.listed(row, "room", "room"),
            lecturers=self.listed(row, "lecturers", "lecturer"),
            groups=sections.subgroups(self.listed(row, "groups", "group")),
            weeks=row.read("weeks", self.times.weeks, 0),
        )

    def fixed(self, row: Row) -> list[Fixed]:
        id = self.ids["meeting"].named_in(row, "meeting", required=True)
        if id in self.sectioned:
            cause = Message(
                "{value} is given in sections; say which one is fixed, like {first}",
                value=quoted(id),
                first=quoted(id + "/1"),
            )
            row.fault("meeting", cause)
        hours, room = read_hours(row, self.times), self.ids["room"].maybe_in(row, "room")
        return [Fixed(id, *hours, room)] if hours else []

    def forbidden(self, row: Row) -> list[Forbidden]:
        id = self.ids["meeting"].named_in(row, "meeting", required=True)
        ids = [f"{id}/{number + 1}" for number in range(len(self.sectioned.get(id, ())))] or [id]
        when, rooms = self.when(row), self.listed(row, "room", "room")
        return [Forbidden(id, when, rooms) for id in ids]

    def _doubt_capacities(self, rooms: list[tuple[Row, Room]]) -> None:
        """Among rooms that have a capacity, an empty one is more likely forgotten than
        boundless.
        """
        blank = {row.number: room.id for row, room in rooms if not row.cells.get("capacity")}
        if blank and any(room.capacity is not None for _, room in rooms):
            place = self.rows("rooms")[0].sheet.place.at(*blank, column="capacity")
            ids = listed(map(quoted, blank.values()))
            doubt = Message("with no capacity, {rooms} will seat anyone", rooms=ids)
            doubt = to_settle("capacity", doubt, Message("give the seats"), Message("write 'any'"))
            self.faults.doubt("capacity", place, doubt, *blank.values())

    def _check_roomless(self, problem: Problem) -> None:
        roomless = [meeting for meeting in problem.meetings if meeting.no_room]
        online = {name for meeting in roomless for name in (meeting.id, meeting.section_of)}
        for row in self.rows("fixed") + self.rows("forbidden"):
            if row.cells.get("room") and row.cells.get("meeting") in online - {""}:
                row.fault(
                    "room", Message("{value} takes no room", value=quoted(row.cells["meeting"]))
                )

    def _admit(self, role: str, ids: list[str]) -> None:
        """Let later tables name the sections and subgroups, and no one else."""
        for id, count in Counter(ids).items():
            if count > 1 and id.rpartition("/")[0] in self.ids[role].known:
                cause = Message(
                    "sections need the id {id}; rename that {role}",
                    id=quoted(id),
                    role=self.ids[role].noun,
                )
                own = (row for row in self.rows(role + "s") if row.cells.get("id") == id)
                places = (row.place.at(column="id") for row in own)
                self.faults.add(next(places, Place(f"{self.config.data}, {role}s")), cause)
        self.ids[role].admit(ids)
        self.ids[role].open_ended = self.tables.get(role + "s", []) is None or self._lacks_ids(role)

    def _admit_substitutes(self) -> None:
        """Without a table of lecturers, naming one who stands in creates them too."""
        if self.ids["lecturer"].open_ended:
            for row in self.rows("exceptions"):
                self.listed(row, "new_lecturers", "lecturer")

    def problem(self, name: str) -> Problem:
        apart = [(row, self.room(row)) for row in self.rows("rooms")]
        joined = {room.id for row, room in apart if row.cells.get("made_of")}
        rooms = [self.joined(row, room, joined) for row, room in apart]
        lecturers = {
            lecturer.id: lecturer for lecturer in map(self.lecturer, self.rows("lecturers"))
        }
        groups = {group.id: group for group in map(self.group, self.rows("groups"))}
        unsized = [(row, self.meeting(row, groups)) for row in self.rows("meetings")]
        self._size_groups(groups)
        meetings = [self.sized(row, meeting, groups) for row, meeting in unsized]
        self._doubt_capacities(apart)
        for table in self.tables:
            doubt_headers_of_other_days(self.rows(table), self.times)
        blocks = sum(
            len(meeting.blocks) * len(self.sectioned.get(meeting.id, "1")) for meeting in meetings
        )
        check_counts(blocks, len(rooms), data := Place(str(self.config.data)))
        sections = Sections(groups, self.sectioned)
        typed = list(zip(self.rows("meetings"), meetings, strict=True))
        meetings = [section for meeting in meetings for section in sections.meetings(meeting)]
        people = len(self.ids["lecturer"].known) + len(sections.groups())
        check_load(meetings, people, self.config.calendar.slots, data)
        self._admit("meeting", [meeting.id for meeting in meetings])
        self._admit("group", [group.id for group in sections.groups()])
        reservations = [self.reservation(row, sections) for row in self.rows("reservations")]
        self._admit_substitutes()
        self._admit("lecturer", [])
        on_times = [row for row in self.rows("preferences") if not row.cells.get("meeting")]
        on_meetings = [row for row in self.rows("preferences") if row.cells.get("meeting")]
        problem = Problem(
            calendar=self.config.calendar,
            rooms=tuple(rooms),
            meetings=tuple(meetings),
            lecturers=tuple(
                lecturers.get(id) or Lecturer(id) for id in self.ids["lecturer"].known.values()
            ),
            groups=tuple(sections.groups()),
            preferences=tuple(each for row in on_times for each in self.preferences(row, sections)),
            reluctances=tuple(
                each for row in on_meetings for each in self.reluctances(row, meetings)
            ),
            reservations=tuple(reservations),
            fixed=tuple(each for row in self.rows("fixed") for each in self.fixed(row)),
            forbidden=tuple(each for row in self.rows("forbidden") for each in self.forbidden(row)),
            rules=self.config.rules,
            weights=self.config.weights,
            term=self.config.term,
            name=name,
        )
        students = StudentRows(self.ids, typed, self.sectioned)
        problem = students.read(problem, self.rows("enrolments"), self.rows("students"))
        self._check_roomless(problem)
        problem = RuleRows(problem, self.ids, self.when).read(self.rows("rules"))
        problem = WaiverRows(problem, self.ids).read(self.rows("waivers"))
        dated = DatedRows(problem, self.ids, sections, self.faults)
        problem = dated.read(self.rows("bookings"), self.rows("exceptions"))
        for ids in self.ids.values():
            ids.report_guesses(self.faults)
        return problem
