"""What a FET file lists before its constraints, under ids that tables could hold too."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

from pipeline.errors import Faults, InputError, Unreadable
from pipeline.read import limits
from pipeline.read.fet.nodes import Node, read_tree
from pipeline.read.times import Times, time_range
from pipeline.read.values import id_key, minutes, tidy
from pipeline.spelling import did_you_mean
from stages.messages import Message, Place, quoted
from stages.problem import Meeting
from stages.week import Calendar

TYPE = "class"
T = TypeVar("T")


class Known(dict[str, T]):
    """What each of FET's names stands for. Any other name is a fault."""

    def __init__(self, noun: Message, entries: Iterable[tuple[str, T]] = ()) -> None:
        super().__init__(entries)
        self.noun = noun

    def __missing__(self, name: str) -> T:
        hint = did_you_mean(name, self)
        cause = Message("unknown {noun} {name}{hint}", noun=self.noun, name=quoted(name), hint=hint)
        raise Unreadable(cause)


class Names(Known[str]):
    """Our id for each of FET's names: without separators, and told apart even in another case."""

    def __init__(
        self, noun: Message, names: Iterable[str] = (), taken: Iterable[str] = (), barred: str = ";"
    ) -> None:
        super().__init__(noun)
        self.taken, self.barred = {"*", *(id.casefold() for id in taken)}, barred
        for name in names:
            self.add(name)

    def add(self, name: str) -> str:
        if name not in self:
            plain = id_key(tidy(re.sub(f"[{self.barred}]", " ", name)))
            stem = id = plain.lstrip("=+-@' ") or str(self.noun)
            number = 1
            while id.casefold() in self.taken:
                id = f"{stem} ({(number := number + 1)})"
            self.taken.add(id.casefold())
            self[name] = id
        return self[name]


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
    names = tuple(Names(Message("day"), days, barred=";,.").values())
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
        self.days = self._times("Days", Message("day"), limits.DAYS)
        self.hours = self._times("Hours", Message("hour"), limits.SLOTS_PER_DAY)
        self.calendar = _calendar(list(self.days), list(self.hours))
        self.teachers = Names(Message("teacher"), self._listed("Teachers"))
        self.subjects = Names(Message("subject"), self._listed("Subjects"), [TYPE], "\n")
        taken = [TYPE, *self.subjects.values()]
        self.tags = Names(Message("activity tag"), self._listed("Activity_Tags"), taken, ";,")
        self.groups = Names(Message("students set"))
        self.leaves: Known[tuple[str, ...]] = Known(self.groups.noun)
        self.sizes: dict[str, int] = {}
        self.year_of: dict[str, str] = {}
        self._read_students()
        self.activities: dict[str, Meeting] = {}  # the active ones, as yet without rooms
        self.position: dict[str, int] = {}
        # The activities with each trait, so that no constraint scans them all.
        self.having: dict[tuple[str, Hashable], set[str]] = defaultdict(set)
        self.inactive: set[str] = set()
        for node in self.root.nodes("Activities_List/Activity"):
            with self.at(node):
                self._read_activity(node)
        attendances = sum(len(each.groups) for each in self.activities.values())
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

    def _times(self, name: str, noun: Message, most: int) -> Known[int]:
        names = self._listed(name)
        if not 0 < len(names) <= most or len(set(names)) < len(names):
            cause = Message("needs 1 to {most} different names", most=most)
            raise InputError(cause.at(Place(str(self.path), key=f"{name}_List")))
        return Known(noun, ((each, number) for number, each in enumerate(names)))

    def _read_students(self) -> None:
        """A name that occurs twice is one set, and one without sets under it is a leaf."""
        under: dict[str, dict[str, None]] = {}
        for year in self.root.nodes("Students_List/Year"):
            for node in [year, *year.nodes("Group"), *year.nodes("Group/Subgroup")]:
                name = node.word("name")
                inside = node.nodes("Group") + node.nodes("Subgroup")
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

    def _read_activity(self, node: Node) -> None:
        number, students = node.number("id", 10**10), tuple(node.texts("students"))
        if (id := str(number)) in self.activities or id in self.inactive:
            raise Unreadable(Message("the id {id} is used twice", id=id))
        self.inactive.add(id)  # until it has been read, so that a fault in it is told once
        if not node.flag("active", True):
            return
        leaves = tuple(dict.fromkeys(leaf for name in students for leaf in self.leaves[name]))
        size = node.number_if_any("number_of_students")
        size = sum(self.sizes[name] for name in students) if size is None else size
        first = node.number_if_any("activity_group_id", 10**10)
        teachers = tuple(dict.fromkeys(self.teachers[name] for name in node.texts("teacher")))
        tags = tuple(dict.fromkeys(self.tags[tag] for tag in node.texts("activity_tag") if tag))
        duration = node.number("duration", limits.SLOTS_PER_DAY, 1)
        subject = self.subjects[node.word("subject")]
        traits = [
            ("subject", subject),
            ("duration", duration),
            ("component", number - first + 1 if first else 1),
            ("all teachers", teachers),
            ("all students", students),
            *(("lecturers", each) for each in teachers),
            *(("groups", each) for each in leaves),
            *(("tag", each) for each in tags),
        ]
        for trait in traits:
            self.having[trait].add(id)
        meeting = Meeting(id, (duration,), subject, TYPE, teachers, leaves, size, tags=tags)
        self.activities[id], self.position[id] = meeting, len(self.position)
        self.inactive.remove(id)

    def matching(self, leaves: tuple[str, ...] = (), **traits: str | int) -> tuple[str, ...]:
        """The activities with any of the leaves and all traits that are given, in their order."""
        choices = [self.having[kind, value] for kind, value in traits.items() if value]
        if leaves:
            choices.append({id for leaf in leaves for id in self.having["groups", leaf]})
        ids = set.intersection(*choices) if choices else self.activities
        return tuple(sorted(ids, key=self.position.__getitem__))

    def active(self, ids: Iterable[str]) -> tuple[str, ...]:
        ids = [id.strip() for id in ids]
        if unknown := [id for id in ids if id not in self.activities and id not in self.inactive]:
            raise Unreadable(Message("unknown activity {id}", id=quoted(unknown[0])))
        return tuple(dict.fromkeys(id for id in ids if id in self.activities))

    def slots(self, node: Node) -> int:
        """The week mask of the times that are listed under a constraint."""
        nodes = (each for each in node.nodes() if len(each))
        times = ((self.days[each.word("day")], self.hours[each.word("hour")]) for each in nodes)
        return sum({self.calendar.on(day, 1 << hour) for day, hour in times})
