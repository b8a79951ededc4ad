"""What a FET file lists before its constraints, under ids that tables could hold too."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from pipeline.errors import Faults, InputError, Unreadable
from pipeline.read import limits
from pipeline.read.fet.nodes import Node, read_tree
from pipeline.read.times import Times, time_range
from pipeline.read.values import id_key, minutes, tidy
from pipeline.spelling import did_you_mean
from stages.messages import Message, Place, quoted
from stages.week import Calendar

TYPE = "class"
UNKNOWN = {
    "teacher": "unknown teacher {name}{hint}",
    "subject": "unknown subject {name}{hint}",
    "activity tag": "unknown activity tag {name}{hint}",
    "students set": "unknown students set {name}{hint}",
    "room": "unknown room {name}{hint}",
    "day": "unknown day {name}{hint}",
    "hour": "unknown hour {name}{hint}",
}


def _unknown(noun: str, name: str, known: Iterable[str]) -> Unreadable:
    return Unreadable(Message(UNKNOWN[noun], name=quoted(name), hint=did_you_mean(name, known)))


class Names(dict[str, str]):
    """Our id for each of FET's names: without separators, and told apart even in another case."""

    def __init__(
        self, noun: str, names: Iterable[str] = (), taken: Iterable[str] = (), barred: str = ";"
    ) -> None:
        self.noun, self.taken, self.barred = noun, {"*", *(id.casefold() for id in taken)}, barred
        for name in names:
            self.add(name)

    def add(self, name: str) -> str:
        if name not in self:
            plain = id_key(tidy(re.sub(f"[{self.barred}]", " ", name)))
            stem = id = plain.lstrip("=+-@' ") or self.noun
            number = 1
            while id.casefold() in self.taken:
                id = f"{stem} ({(number := number + 1)})"
            self.taken.add(id.casefold())
            self[name] = id
        return self[name]

    def __missing__(self, name: str) -> str:
        raise _unknown(self.noun, name, self)


class Activity(NamedTuple):
    id: str
    duration: int
    subject: str
    teachers: tuple[str, ...]
    students: tuple[str, ...]  # the sets, by FET's names
    leaves: tuple[str, ...]
    tags: tuple[str, ...]
    size: int
    component: int
    position: int  # among the file's active activities


def _periods(hours: list[str]) -> tuple[tuple[int, int], ...]:
    """The bell times, if the hours' names give them."""
    found: list[tuple[int, int]] = []
    with suppress(Unreadable):
        found = [time_range(tidy(hour)) for hour in hours]
    with suppress(Unreadable):
        if not found and len(hours) > 1 and all(re.search(r"\d[:.]\d\d", hour) for hour in hours):
            starts = [minutes(tidy(hour)) for hour in hours]
            found = list(pairwise([*starts, 2 * starts[-1] - starts[-2]]))
    are_spans = all(start < end <= 1440 for start, end in found)
    in_order = all(one[1] <= other[0] for one, other in pairwise(found))
    return tuple(found) if found and are_spans and in_order and found[0][0] >= 6 * 60 else ()


def _calendar(days: list[str], hours: list[str]) -> Calendar:
    """The days keep their names if times written with them can be read back."""
    periods = _periods(hours)
    step = next(step for step in (60, 30, 15) if step * len(hours) <= 16 * 60)
    shape = (periods[0][0], periods[0][1] - periods[0][0]) if periods else (8 * 60, step)
    names = tuple(Names("day", days, barred=";,.").values())
    calendar = Calendar(names, len(hours), *shape, periods=periods)
    masks = [calendar.on(day, own) for day in range(len(days)) for own in (1, calendar.whole_day)]
    with suppress(Unreadable):
        if all(Times(calendar).when(calendar.describe(mask)) == mask for mask in masks):
            return calendar
    return replace(calendar, days=tuple(f"Day{day + 1}" for day in range(len(days))))


def _check_mode(root: Node, file: str) -> None:
    if root.tag.lower() != "fet":
        cause = Message("is not a FET file, which begins with <fet>")
        raise InputError(cause.at(Place(file, line=root.line)))
    # Before there were modes, each was a version of its own.
    version = re.search(r"-((ma\d|morocco|algeria|bp|mathmake).*)", root.get("version", ""))
    mode = version[1] if version else root.word("mode", "Official").strip()
    if mode != "Official":
        cause = Message(
            "is in FET's mode {mode}; Urnik reads only the mode Official", mode=quoted(mode)
        )
        raise InputError(cause.at(Place(file)))


class Data:
    def __init__(self, path: Path) -> None:
        self.path, self.faults, self.root = path, Faults(), read_tree(path)
        _check_mode(self.root, str(path))
        self.days = self._times("Days", limits.DAYS)
        self.hours = self._times("Hours", limits.SLOTS_PER_DAY)
        self.calendar = _calendar(self.days, self.hours)
        self.teachers = Names("teacher", self._listed("Teachers"))
        self.subjects = Names("subject", self._listed("Subjects"), [TYPE], "\n")
        taken = [TYPE, *self.subjects.values()]
        self.tags = Names("activity tag", self._listed("Activity_Tags"), taken, ";,")
        self.groups = Names("students set")
        self.leaves: dict[str, tuple[str, ...]] = {}
        self.sizes: dict[str, int] = {}
        self.year_of: dict[str, str] = {}
        self._read_students()
        self.activities: dict[str, Activity] = {}
        self.inactive: set[str] = set()
        for node in self.root.nodes("Activities_List/Activity"):
            with self.at(node):
                self._read_activity(node)
        attendances = sum(len(each.leaves) for each in self.activities.values())
        if len(self.activities) > limits.BLOCKS or attendances > limits.ATTENDANCES:
            cause = Message(
                "has more than the limit of {most:,} activities or {attendances:,} attendances",
                most=limits.BLOCKS,
                attendances=limits.ATTENDANCES,
            )
            raise InputError(cause.at(Place(str(path))))

    def place(self, node: Node) -> Place:
        return Place(str(self.path), line=node.line, key=node.tag)

    @contextmanager
    def at(self, node: Node) -> Iterator[None]:
        try:
            yield
        except Unreadable as error:
            self.faults.add(self.place(node), error.cause)

    def _listed(self, name: str) -> list[str]:
        nodes = self.root.nodes(f"{name}_List/*/Name") + self.root.nodes(f"{name}_List/Name")
        return [node.text or "" for node in nodes]

    def _times(self, name: str, most: int) -> list[str]:
        names = self._listed(name)
        if not 0 < len(names) <= most or len(set(names)) < len(names):
            cause = Message("needs 1 to {most} different names", most=most)
            raise InputError(cause.at(Place(str(self.path), key=f"{name}_List")))
        return names

    def _read_students(self) -> None:
        """A name that occurs twice is one set, and one without sets under it is a leaf."""
        under: dict[str, dict[str, None]] = {}
        for year in self.root.nodes("Students_List/Year"):
            for node in [year, *year.nodes("Group"), *year.nodes("Group/Subgroup")]:
                name, inside = node.word("name"), node.nodes("Group") + node.nodes("Subgroup")
                own = under.setdefault(name, {})
                own.update(dict.fromkeys(each.word("name") for each in inside))
                self.year_of.setdefault(name, id_key(tidy(year.word("name"))).lstrip("=+-@"))
                size = 0  # stands in for one that cannot be read, until the fault is told
                with self.at(node):
                    size = node.number_if_any("number_of_students") or 0
                self.sizes.setdefault(name, size)
        for name in under:
            children = under[name] or [name]
            leaves = [leaf for child in children for leaf in under.get(child) or [child]]
            self.leaves[name] = tuple(dict.fromkeys(map(self.groups.add, leaves)))

    def leaves_of(self, students: str) -> tuple[str, ...]:
        if students not in self.leaves:
            raise _unknown("students set", students, self.leaves)
        return self.leaves[students]

    def _read_activity(self, node: Node) -> None:
        number, students = node.number("id", 10**10), tuple(node.texts("students"))
        if (id := str(number)) in self.activities or id in self.inactive:
            raise Unreadable(Message("the id {id} is used twice", id=id))
        self.inactive.add(id)  # until it has been read, so that a fault in it is told once
        if not node.flag("active", True):
            return
        leaves = tuple(dict.fromkeys(leaf for name in students for leaf in self.leaves_of(name)))
        size = node.number_if_any("number_of_students")
        first = node.number_if_any("activity_group_id", 10**10)
        self.activities[id] = Activity(
            id,
            teachers=tuple(dict.fromkeys(self.teachers[name] for name in node.texts("teacher"))),
            tags=tuple(dict.fromkeys(self.tags[tag] for tag in node.texts("activity_tag") if tag)),
            duration=node.number("duration", limits.SLOTS_PER_DAY, 1),
            subject=self.subjects[node.word("subject")],
            students=students,
            leaves=leaves,
            size=sum(self.sizes[name] for name in students) if size is None else size,
            component=number - first + 1 if first else 1,
            position=len(self.activities),
        )
        self.inactive.remove(id)

    @cached_property
    def having(self) -> dict[tuple[str, str], list[Activity]]:
        """The activities of each teacher, subject, tag, students set and leaf, so that no
        constraint scans them all.
        """
        found = defaultdict(list)
        for activity in self.activities.values():
            names = {
                "teacher": activity.teachers,
                "subject": (activity.subject,),
                "tag": activity.tags,
                "students": dict.fromkeys(activity.students),
                "leaf": activity.leaves,
            }
            for kind, own in names.items():
                for name in own:
                    found[kind, name].append(activity)
        return found

    def matching(
        self, teacher: str = "", subject: str = "", tag: str = "", leaves: Iterable[str] = ()
    ) -> list[Activity]:
        """The activities that have all of what is given, and any of the leaves, in the file's
        order.
        """
        given = {"teacher": teacher, "subject": subject, "tag": tag}
        choices = [self.having[kind, name] for kind, name in given.items() if name]
        if wanted := set(leaves):
            attended = {each.id: each for leaf in wanted for each in self.having["leaf", leaf]}
            choices.append(sorted(attended.values(), key=lambda each: each.position))
        return [
            each
            for each in min(choices, key=len, default=self.activities.values())
            if teacher in ("", *each.teachers)
            and subject in ("", each.subject)
            and tag in ("", *each.tags)
            and (not wanted or not wanted.isdisjoint(each.leaves))
        ]

    def active(self, ids: Iterable[str]) -> tuple[str, ...]:
        ids = [id.strip() for id in ids]
        if unknown := [id for id in ids if id not in self.activities and id not in self.inactive]:
            raise Unreadable(Message("unknown activity {id}", id=quoted(unknown[0])))
        return tuple(dict.fromkeys(id for id in ids if id in self.activities))

    def day(self, name: str) -> int:
        if name not in self.days:
            raise _unknown("day", name, self.days)
        return self.days.index(name)

    def hour(self, name: str) -> int:
        if name not in self.hours:
            raise _unknown("hour", name, self.hours)
        return self.hours.index(name)

    def slots(self, node: Node) -> int:
        """The week mask of the times that are listed under a constraint."""
        nodes = (each for each in node.nodes() if len(each))
        times = ((self.day(each.word("day")), self.hour(each.word("hour"))) for each in nodes)
        return sum({self.calendar.on(day, 1 << hour) for day, hour in times})
