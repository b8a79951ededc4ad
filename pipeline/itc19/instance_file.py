"""Reading an instance."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from pipeline.errors import Unreadable
from pipeline.itc19.elements import PARTS, Elements, id_in, mask, number, wrong
from pipeline.read import limits
from pipeline.read.xml import Attributes
from pipeline.spelling import did_you_mean
from stages.itc19.instance import (
    CRITERIA,
    NO_ROOM,
    ON_GROUPS,
    ON_PAIRS,
    Class,
    Course,
    Distribution,
    Instance,
    Room,
    Student,
    Time,
)
from stages.messages import Message, quoted

KINDS = ON_PAIRS | ON_GROUPS
MOST = {"room": limits.ROOMS, "class": limits.ITC19_CLASSES, "student": limits.ITC19_STUDENTS}
Named = tuple[int, int]  # an id, and the line that names it
Penalties = list[tuple[Named, int]]


def _flag(attributes: Attributes, name: str, default: str) -> bool:
    if (text := attributes.get(name, default)) not in ("true", "false"):
        raise wrong(name, Message("{text} is neither true nor false", text=quoted(text)))
    return text == "true"


class _Reader(Elements):
    """Ids may be named before they are defined, so they are looked up at the end."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.numbers: dict[str, dict[int, int]] = defaultdict(dict)  # by tag, and then by id
        self.known_times: dict[tuple[str | None, ...], Time] = {}
        self.weights: dict[str, int] = {}
        self.travel: list[tuple[int, Named, int]] = []
        # Rows that grow while their elements are open.
        self.rooms: list[Any] = []
        self.courses: list[Any] = []
        self.classes: list[Any] = []
        self.distributions: list[Any] = []
        self.students: list[Any] = []

    def define(self, kind: str, attributes: Attributes) -> int:
        id, known = id_in(attributes), self.numbers[kind]
        if id in known:
            raise wrong("id", Message("there is another {tag} {id}", tag=kind, id=id))
        if len(known) >= MOST.get(kind, limits.SIZE):
            raise Unreadable(Message("is beyond the limit of {n:,} of its kind", n=len(known)))
        known[id] = len(known)
        return id

    def named(self, attributes: Attributes, name: str = "id") -> Named:
        return id_in(attributes, name), self.line

    def _find(self, kind: str, named: Named) -> int:
        if named[0] not in self.numbers[kind]:
            raise self.refuse(Message("there is no {tag} {id}", tag=kind, id=named[0]), named[1])
        return self.numbers[kind][named[0]]

    def _all(self, kind: str, named: list[Named]) -> tuple[int, ...]:
        return tuple(self._find(kind, each) for each in named)

    def time_in(self, attributes: Attributes) -> Time:
        key = tuple(map(attributes.get, ("days", "weeks", "start", "length")))
        if key not in self.known_times:
            start = number(attributes, "start", most=self.slots_per_day)
            end = start + number(attributes, "length", most=self.slots_per_day)
            days = mask(attributes, "days", self.days)
            weeks = mask(attributes, "weeks", self.weeks)
            self.known_times[key] = Time(days, weeks, start, end)
        return self.known_times[key]

    def on_problem(self, attributes: Attributes) -> None:
        self.name = attributes.get("name", "")
        self.days = number(attributes, "nrDays", 1, 7)
        self.weeks = number(attributes, "nrWeeks", 1, limits.ITC19_WEEKS)
        self.slots_per_day = number(attributes, "slotsPerDay", 1, 1440)

    def on_optimization(self, attributes: Attributes) -> None:
        self.weights = {name: number(attributes, name, most=limits.WEIGHT) for name in CRITERIA}

    def on_room(self, attributes: Attributes) -> None:
        id = self.define("room", attributes)
        self.rooms.append((id, number(attributes, "capacity", default="0"), []))

    def on_travel(self, attributes: Attributes) -> None:
        slots = number(attributes, "value", most=10_000)
        self.travel.append((len(self.rooms) - 1, self.named(attributes, "room"), slots))

    def on_course(self, attributes: Attributes) -> None:
        self.courses.append((self.define("course", attributes), []))

    def on_student(self, attributes: Attributes) -> None:
        self.students.append((self.define("student", attributes), []))

    def on_class(self, attributes: Attributes) -> None:
        self.courses[-1][1][-1][-1].append(len(self.classes))
        limit = number(attributes, "limit", default=str(limits.ITC19_STUDENTS))
        own = Class(self.define("class", attributes), limit, {}, {})
        parent = self.named(attributes, "parent") if "parent" in attributes else None
        self.classes.append((own, [], parent, _flag(attributes, "room", "true"), self.line))

    def on_class_room(self, attributes: Attributes) -> None:
        penalty = number(attributes, "penalty", most=limits.WEIGHT, default="0")
        self.classes[-1][1].append((self.named(attributes), penalty))

    def on_class_time(self, attributes: Attributes) -> None:
        time = self.time_in(attributes)
        if not (time.days and time.weeks and time.start < time.end):
            raise Unreadable(Message("has no day, no week or no length"))
        penalty = number(attributes, "penalty", most=limits.WEIGHT, default="0")
        # A solution names a time without its length, and then means the first such.
        self.classes[-1][0].times.setdefault(time, penalty)

    def on_distribution(self, attributes: Attributes) -> None:
        text = attributes.get("type", "")
        parts = re.fullmatch(r"(\w+)(?:\((\d{1,6}(?:, ?\d{1,6})*)\))?", text, re.A)
        if not parts or parts[1] not in KINDS:
            hint = did_you_mean(text, KINDS)
            raise wrong("type", Message("{text} is unknown{hint}", text=quoted(text), hint=hint))
        parameters = tuple(map(int, parts[2].split(","))) if parts[2] else ()
        kind, given = parts[1], len(parameters)
        if given != KINDS[kind]:
            cause = Message(
                "{kind} takes {n} parameters, not {given}", kind=kind, n=KINDS[kind], given=given
            )
            raise wrong("type", cause)
        is_required = _flag(attributes, "required", "false")
        penalty = None if is_required else number(attributes, "penalty", most=limits.WEIGHT)
        self.distributions.append((Distribution(kind, (), parameters, penalty, self.line), []))

    def _class(
        self, own: Class, rooms: Penalties, parent: Named | None, needs_room: bool, line: int
    ) -> Class:
        if not own.times or (needs_room and not rooms):
            key = "class {id} has no room" if own.times else "class {id} has no time"
            raise self.refuse(Message(key, id=own.id), line)
        penalties = {self._find("room", named): penalty for named, penalty in rooms if needs_room}
        firsts = {time[:3]: time for time in reversed(list(own.times))}
        times = {time: penalty for time, penalty in own.times.items() if firsts[time[:3]] == time}
        return own._replace(
            times=times,
            rooms=penalties or {NO_ROOM: 0},
            parent=parent and self._find("class", parent),
        )

    def _check_parents(self, instance: Instance) -> None:
        for config in (config for course in instance.courses for config in course.configs):
            subpart_of = {each: at for at, subpart in enumerate(config) for each in subpart}
            for each in subpart_of:
                seen, parent = {subpart_of[each]}, instance.classes[each].parent
                while parent is not None:
                    if parent not in subpart_of or subpart_of[parent] in seen:
                        cause = Message(
                            "the parents of class {id} need other subparts of its config",
                            id=instance.classes[each].id,
                        )
                        raise self.refuse(cause, self.classes[each][-1])
                    seen.add(subpart_of[parent])
                    parent = instance.classes[parent].parent

    def instance(self) -> Instance:
        if not self.weights or not self.classes:
            lacking = "class" if self.weights else "optimization"
            raise self.refuse(Message("the problem has no <{tag}>", tag=lacking), 1)
        travel = {}
        for one, named, slots in self.travel:
            if (other := self._find("room", named)) != one:
                travel[one, other] = travel[other, one] = slots
        rules = tuple(
            rule._replace(classes=self._all("class", own)) for rule, own in self.distributions
        )
        if sum(len(rule.classes) ** 2 // 2 for rule in rules) > limits.ITC19_PAIRS:
            cause = Message(
                "its distributions have more than the limit of {n:,} pairs", n=limits.ITC19_PAIRS
            )
            raise self.refuse(cause, 1)
        instance = Instance(
            name=self.name,
            days=self.days,
            weeks=self.weeks,
            slots_per_day=self.slots_per_day,
            weights=self.weights,
            rooms=tuple(Room(id, capacity, tuple(closed)) for id, capacity, closed in self.rooms),
            travel=travel,
            classes=tuple(self._class(*each) for each in self.classes),
            courses=tuple(
                Course(id, tuple(tuple(map(tuple, each)) for each in configs))
                for id, configs in self.courses
            ),
            distributions=rules,
            students=tuple(
                Student(id, tuple(dict.fromkeys(self._all("course", own))))
                for id, own in self.students
            ),
        )
        self._check_parents(instance)
        return instance


def read_instance(path: Path) -> Instance:
    own = _Reader(path)
    own.read(
        {
            ("", "problem"): own.on_problem,
            **{("problem", name): None for name in PARTS},
            ("problem", "optimization"): own.on_optimization,
            ("rooms", "room"): own.on_room,
            ("room", "travel"): own.on_travel,
            ("room", "unavailable"): lambda cells: own.rooms[-1][2].append(own.time_in(cells)),
            ("courses", "course"): own.on_course,
            ("course", "config"): lambda _: own.courses[-1][1].append([]),
            ("config", "subpart"): lambda _: own.courses[-1][1][-1].append([]),
            ("subpart", "class"): own.on_class,
            ("class", "room"): own.on_class_room,
            ("class", "time"): own.on_class_time,
            ("distributions", "distribution"): own.on_distribution,
            ("distribution", "class"): lambda cells: own.distributions[-1][1].append(
                own.named(cells)
            ),
            ("students", "student"): own.on_student,
            ("student", "course"): lambda cells: own.students[-1][1].append(own.named(cells)),
        },
        passed_by={("problem", "solution")},
    )
    return own.instance()
