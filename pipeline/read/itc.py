"""ITC-2007 track 3 files (.ctt, .ectt, .sol), in formulation UD2."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from loguru import logger

from pipeline.errors import Faults, InputError, Unreadable
from pipeline.read import limits
from pipeline.read.encoding import decode
from pipeline.read.ids import Ids
from pipeline.read.values import tidy, whole
from stages.messages import Message, Place, quoted
from stages.problem import Group, Lecturer, Meeting, Problem, Room, Weights
from stages.timetable import Block, Blocks
from stages.week import Calendar

SUFFIXES = (".ctt", ".ectt")
WEIGHTS = Weights.only(missing_seats=1, few_days=5, isolated=2, room_changes=1)
_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
# Each section, and the header keys that may state its number of lines.
_SECTIONS = {
    "COURSES": ("Courses",),
    "ROOMS": ("Rooms",),
    "CURRICULA": ("Curricula",),
    "UNAVAILABILITY_CONSTRAINTS": ("Constraints", "UnavailabilityConstraints"),
    "ROOM_CONSTRAINTS": ("RoomConstraints",),
}
Line = tuple[int, list[str]]


def _lines(path: Path) -> list[Line]:
    text, _, doubt = decode(limits.read_bytes(path), path)
    if doubt:
        logger.warning("{}", doubt)
    lines = (tidy(line).split() for line in text.split("\n"))
    return [(number, words) for number, words in enumerate(lines, 1) if words]


def _shape(words: list[str], form: str, optional: int = 0) -> None:
    if not len(form.split()) <= len(words) <= len(form.split()) + optional:
        line = quoted(" ".join(words))
        raise Unreadable(Message("{line} should be: {form}", line=line, form=form))


def _slot(calendar: Calendar, day: str, period: str) -> tuple[int, int]:
    return whole(day, len(calendar.days) - 1), whole(period, calendar.slots_per_day - 1)


class _Instance:
    def __init__(self, path: Path) -> None:
        self.path, self.file, self.faults = path, Place(str(path)), Faults()
        self.header: dict[str, Line] = {}
        self.sections: dict[str, list[Line]] = defaultdict(list)
        self.courses: dict[str, Meeting] = {}
        self.rooms: dict[str, Room] = {}
        self.curricula: dict[str, Group] = {}
        self.course_ids, self.room_ids = Ids("course"), Ids("room")
        self.attending: dict[str, list[str]] = defaultdict(list)
        self.away: dict[str, int] = defaultdict(int)
        self.blocks = 0
        self._split()
        days = self._stated("Days", limits.DAYS, 1)
        periods = self._stated("Periods_per_day", limits.SLOTS_PER_DAY, 1)
        self.faults.raise_any()
        names = _DAYS[:days] if days <= len(_DAYS) else tuple(f"Day{n + 1}" for n in range(days))
        minutes = next(each for each in (60, 30, 15) if each * periods <= 16 * 60)
        self.calendar = Calendar(names, periods, slot_minutes=minutes)

    def _fault(self, line: int, cause: Message) -> None:
        self.faults.add(replace(self.file, line=line), cause)

    def _split(self) -> None:
        section, number = "", 1
        for number, words in _lines(self.path):
            if section == "END":
                return self._fault(number, Message("there is more after END."))
            if words == ["END."] or len(words) == 1 and words[0].removesuffix(":") in _SECTIONS:
                section = words[0].rstrip(".:")
            elif section:
                self.sections[section].append((number, words))
            elif (key := words[0].partition(":"))[1] and key[0] not in self.header:
                self.header[key[0]] = (number, [*filter(None, key[2:]), *words[1:]])
            else:
                line = quoted(" ".join(words))
                cause = Message("{line} is no new header, like 'Days: 5'", line=line)
                raise InputError(cause.at(replace(self.file, line=number)))
        if section != "END":
            self._fault(number, Message("the file stops here without END.; it may be cut short"))
        return None

    def _stated(self, key: str, most: int = 10**9, least: int = 0) -> int:
        number, words = self.header.get(key, (1, []))
        try:
            if key not in self.header:
                raise Unreadable(Message("the header lacks this line"))
            return whole(" ".join(words), most, least)
        except Unreadable as error:
            self._fault(number, Message("{key}: {cause}", key=key, cause=error.cause))
            return -1

    def _new(self, id: str, known: dict) -> str:
        if id in known:
            raise Unreadable(Message("{id} is defined twice", id=quoted(id)))
        return id

    def _course(self, words: list[str]) -> None:
        self.course_ids.admit(words[:1])
        _shape(words, "course teacher lectures min_days students", optional=1)
        id = self._new(words[0], self.courses)
        lectures = whole(words[2], self.calendar.slots)
        self.blocks += lectures
        if self.blocks > limits.BLOCKS:
            cause = Message("has more than the limit of {n:,} lectures", n=limits.BLOCKS)
            raise InputError(cause.at(self.file))
        blocks, teachers = (1,) * lectures, (words[1],)
        min_days, size = whole(words[3], limits.DAYS), whole(words[4])
        self.courses[id] = Meeting(
            id, blocks, id, lecturers=teachers, size=size, same_day=True, min_days=min_days
        )

    def _room(self, words: list[str]) -> None:
        self.room_ids.admit(words[:1])
        _shape(words, "room capacity", optional=1)
        if len(self.rooms) >= limits.ROOMS:
            cause = Message("has more than the limit of {n:,} rooms", n=limits.ROOMS)
            raise InputError(cause.at(self.file))
        self.rooms[words[0]] = Room(self._new(words[0], self.rooms), whole(words[1]))

    def _curriculum(self, words: list[str]) -> None:
        _shape(words, "curriculum number_of_courses", optional=len(words))
        if whole(words[1]) != len(words) - 2:
            cause = Message(
                "curriculum {id} announces {stated} courses but lists {n}",
                id=quoted(words[0]),
                stated=words[1],
                n=len(words) - 2,
            )
            raise Unreadable(cause)
        self.curricula[words[0]] = Group(self._new(words[0], self.curricula))
        for course in dict.fromkeys(words[2:]):
            self.attending[self.course_ids.one(course)].append(words[0])

    def _unavailable(self, words: list[str]) -> None:
        _shape(words, "course day period")
        day, period = _slot(self.calendar, words[1], words[2])
        self.away[self.course_ids.one(words[0])] |= self.calendar.on(day, 1 << period)

    def _room_constraint(self, words: list[str]) -> None:
        """Checked, but no part of UD2."""
        _shape(words, "course room")
        self.course_ids.one(words[0])
        self.room_ids.one(words[1])

    def _section(self, name: str, read: Callable[[list[str]], None]) -> None:
        lines, keys = self.sections[name], _SECTIONS[name]
        key = next((key for key in keys if key in self.header), keys[0])
        is_needed = name != "ROOM_CONSTRAINTS" or lines or key in self.header
        if is_needed and (stated := self._stated(key)) not in (-1, len(lines)):
            cause = Message(
                "{key} is {n}, but {name} has {has} lines",
                key=key,
                n=stated,
                name=name,
                has=len(lines),
            )
            self._fault(self.header[key][0], cause)
        for number, words in lines:
            try:
                read(words)
            except Unreadable as error:
                self._fault(number, error.cause)

    def problem(self) -> Problem:
        self._section("COURSES", self._course)
        self._section("ROOMS", self._room)
        self._section("CURRICULA", self._curriculum)
        self._section("UNAVAILABILITY_CONSTRAINTS", self._unavailable)
        self._section("ROOM_CONSTRAINTS", self._room_constraint)
        attendances = sum(len(m.blocks) * len(self.attending[id]) for id, m in self.courses.items())
        if len(self.curricula) > limits.PEOPLE or attendances > limits.ATTENDANCES:
            cause = Message(
                "has more than the limit of {n:,} curricula, or {attendances:,} lectures times"
                " their curricula",
                n=limits.PEOPLE,
                attendances=limits.ATTENDANCES,
            )
            self.faults.add(self.file, cause)
        self.faults.raise_any()
        meetings = [
            replace(m, groups=tuple(self.attending[id]), unavailable=self.away[id])
            for id, m in self.courses.items()
        ]
        return Problem(
            self.calendar,
            tuple(self.rooms.values()),
            tuple(meetings),
            tuple(map(Lecturer, dict.fromkeys(meeting.lecturers[0] for meeting in meetings))),
            tuple(self.curricula.values()),
            weights=WEIGHTS,
            name=" ".join(self.header.get("Name", (0, [self.path.stem]))[1]),
        )


def read_itc(path: Path) -> Problem:
    return _Instance(path).problem()


def read_solution(path: Path, calendar: Calendar, meetings: Ids, rooms: Ids) -> Blocks:
    faults, blocks = Faults(), []
    for number, words in _lines(path):
        try:
            _shape(words, "course room day period")
            course, (day, period) = meetings.one(words[0]), _slot(calendar, words[2], words[3])
            blocks.append(Block(course, day, period, 1, rooms.one(words[1])))
        except Unreadable as error:
            faults.add(Place(str(path), line=number), error.cause)
    faults.raise_any()
    if not blocks:
        cause = Message("is empty; a solution has a line 'course room day period' for each lecture")
        raise InputError(cause.at(Place(str(path))))
    return tuple(blocks)
