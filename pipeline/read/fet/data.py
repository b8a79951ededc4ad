"""What a FET file lists before its constraints, under ids that tables could hold too."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from pipeline.errors import Faults, InputError, Unreadable, did_you_mean
from pipeline.read import limits
from pipeline.read.fet.xml_tree import Node, read_xml
from pipeline.read.times import Times, time_range
from pipeline.read.values import id_key, minutes, tidy
from stages.messages import quoted
from stages.week import Calendar

TYPE = "class"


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
            stem = id = (
                id_key(tidy(re.sub(f"[{self.barred}]", " ", name))).lstrip("=+-@' ") or self.noun
            )
            number = 1
            while id.casefold() in self.taken:
                id = f"{stem} ({(number := number + 1)})"
            self.taken.add(id.casefold())
            self[name] = id
        return self[name]

    def __missing__(self, name: str) -> str:
        raise Unreadable(f"unknown {self.noun} {quoted(name)}{did_you_mean(name, self)}")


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
    sound = all(start < end <= 1440 for start, end in found) and all(
        a[1] <= b[0] for a, b in pairwise(found)
    )
    return tuple(found) if found and sound and found[0][0] >= 6 * 60 else ()


def _calendar(days: list[str], hours: list[str]) -> Calendar:
    """The days keep their names if times written with them can be read back."""
    periods, step = (
        _periods(hours),
        next(step for step in (60, 30, 15) if step * len(hours) <= 16 * 60),
    )
    shape = (periods[0][0], periods[0][1] - periods[0][0]) if periods else (8 * 60, step)
    calendar = Calendar(
        tuple(Names("day", days, barred=";,.").values()), len(hours), *shape, periods=periods
    )
    masks = [
        calendar.on(day, slots) for day in range(len(days)) for slots in (1, calendar.whole_day)
    ]
    with suppress(Unreadable):
        if len(calendar.days) == len(days) and all(
            Times(calendar).when(calendar.describe(mask)) == mask for mask in masks
        ):
            return calendar
    return Calendar(
        tuple(f"Day{day + 1}" for day in range(len(days))), len(hours), *shape, periods=periods
    )


class Data:
    def __init__(self, path: Path) -> None:
        self.path, self.faults, self.root = path, Faults(), (root := read_xml(path))
        mode = root.word("mode", "Official").strip()
        if root.tag.lower() != "fet":
            raise InputError(
                f"{path}, line {root.line}: is not a FET file, which begins with <fet>"
            )
        if (
            other := re.search(r"-(ma\d|morocco|algeria|bp|mathmake).*", root.get("version", ""))
            or mode != "Official"
        ):
            name = other[0][1:] if isinstance(other, re.Match) else mode
            raise InputError(
                f"{path}: is in FET's mode {quoted(name)}; Urnik reads only the mode Official"
            )
        self.days, self.hours = (
            self._times(name, most)
            for name, most in (("Days", limits.DAYS), ("Hours", limits.SLOTS_PER_DAY))
        )
        self.calendar = _calendar(self.days, self.hours)
        self.teachers = Names("teacher", self._listed("Teachers"))
        self.subjects = Names("subject", self._listed("Subjects"), [TYPE], "\n")
        self.tags = Names(
            "activity tag", self._listed("Activity_Tags"), [TYPE, *self.subjects.values()], ";,"
        )
        self.groups, self.leaves, self.sizes = (
            Names("students set"),
            dict[str, tuple[str, ...]](),
            dict[str, int](),
        )
        self.year_of: dict[str, str] = {}
        self._read_students()
        self.activities: dict[str, Activity] = {}
        self.inactive: set[str] = set()
        for node in root.nodes("Activities_List/Activity"):
            with self.at(node):
                self._read_activity(node)
        if (
            len(self.activities) > limits.BLOCKS
            or sum(len(a.leaves) for a in self.activities.values()) > limits.ATTENDANCES
        ):
            raise InputError(
                f"{path}: has more than the limit of {limits.BLOCKS:,} activities or"
                f" {limits.ATTENDANCES:,} attendances"
            )

    @contextmanager
    def at(self, node: Node) -> Iterator[None]:
        try:
            yield
        except Unreadable as error:
            self.faults.add(f"{self.path}, line {node.line}, {node.tag}", str(error))

    def _listed(self, name: str) -> list[str]:
        return [
            node.text or ""
            for node in self.root.findall(f"{name}_List/*/Name")
            + self.root.findall(f"{name}_List/Name")
        ]

    def _times(self, name: str, most: int) -> list[str]:
        names = self._listed(name)
        if not 0 < len(names) <= most or len(set(names)) < len(names):
            raise InputError(f"{self.path}, {name}_List: needs 1 to {most} different names")
        return names

    def _read_students(self) -> None:
        """A name that occurs twice is one set, and one without sets under it is a leaf."""
        under: dict[str, dict[str, None]] = {}
        for year in self.root.nodes("Students_List/Year"):
            for node in [year, *year.nodes("Group"), *year.nodes("Group/Subgroup")]:
                with self.at(node):
                    own = under.setdefault(name := node.word("name"), {})
                    own.update(
                        dict.fromkeys(
                            each.word("name")
                            for each in node.nodes("Group") + node.nodes("Subgroup")
                        )
                    )
                    self.year_of.setdefault(name, id_key(tidy(year.word("name"))).lstrip("=+-@"))
                    self.sizes.setdefault(
                        name,
                        node.number("number_of_students")
                        if node.texts("number_of_students")
                        else 0,
                    )
        for name in under:
            leaves = [
                leaf for child in under[name] or [name] for leaf in under.get(child) or [child]
            ]
            self.leaves[name] = tuple(dict.fromkeys(map(self.groups.add, leaves)))

    def leaves_of(self, students: str) -> tuple[str, ...]:
        if students not in self.leaves:
            raise Unreadable(
                f"unknown students set {quoted(students)}{did_you_mean(students, self.leaves)}"
            )
        return self.leaves[students]

    def _read_activity(self, node: Node) -> None:
        number, students = node.number("id", 10**10), tuple(node.texts("students"))
        if (id := str(number)) in self.activities or id in self.inactive:
            raise Unreadable(f"the id {id} is used twice")
        self.inactive.add(id)  # until it has been read, so that a fault in it is told once
        if node.flag("active", True):
            leaves = tuple(
                dict.fromkeys(leaf for name in students for leaf in self.leaves_of(name))
            )
            size = (
                node.number("number_of_students")
                if node.texts("number_of_students")
                else sum(self.sizes[name] for name in students)
            )
            first = (
                node.number("activity_group_id", 10**10) if node.texts("activity_group_id") else 0
            )
            teachers = tuple(dict.fromkeys(self.teachers[name] for name in node.texts("teacher")))
            tags = tuple(
                dict.fromkeys(self.tags[name] for name in node.texts("activity_tag") if name)
            )
            duration, subject = (
                node.number("duration", limits.SLOTS_PER_DAY, 1),
                self.subjects[node.word("subject")],
            )
            self.activities[id] = Activity(
                id,
                duration,
                subject,
                teachers,
                students,
                leaves,
                tags,
                size,
                number - first + 1 if first else 1,
                len(self.activities),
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
            raise Unreadable(f"unknown activity {quoted(unknown[0])}")
        return tuple(dict.fromkeys(id for id in ids if id in self.activities))

    def index(self, names: list[str], name: str) -> int:
        if name not in names:
            raise Unreadable(
                f"unknown {'day' if names is self.days else 'hour'}"
                f" {quoted(name)}{did_you_mean(name, names)}"
            )
        return names.index(name)

    def slots(self, node: Node) -> int:
        """The week mask of the times that are listed under a constraint."""
        times = (
            (self.index(self.days, t.word("day")), self.index(self.hours, t.word("hour")))
            for t in node.nodes()
            if len(t)
        )
        return sum({self.calendar.on(day, 1 << hour) for day, hour in times})
