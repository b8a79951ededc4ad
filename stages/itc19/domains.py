"""What is open to each class and each student, taken by itself."""

import random
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import numpy as np

from stages.explain.diagnosis import Finding
from stages.itc19.instance import NO_ROOM, Instance, Time
from stages.messages import Message, counted
from stages.sectioning.offer import Array, Offer, Option

MOST_OPTIONS = 20_000  # of one menu; beyond that, a sample stands for them
Subpart = tuple[int, ...]


def _options(
    instance: Instance,
    subparts: list[Subpart],
    taken: Option = (),
    chance: random.Random | None = None,
) -> Iterator[Option]:
    """One class of each subpart, with their parents. Parents' subparts come first."""
    if not subparts:
        yield taken
        return
    for each in chance.sample(subparts[0], len(subparts[0])) if chance else subparts[0]:
        own = instance.classes[each]
        if own.limit and (own.parent is None or own.parent in taken):
            yield from _options(instance, subparts[1:], (*taken, each), chance)


def _lineage(instance: Instance, each: int) -> list[int]:
    parent = instance.classes[each].parent
    return [each] if parent is None else [*_lineage(instance, parent), each]


def _parents_first(instance: Instance, config: tuple[Subpart, ...]) -> list[Subpart]:
    return sorted(
        config, key=lambda part: max((len(_lineage(instance, each)) for each in part), default=0)
    )


def _unrelated(instance: Instance, subparts: list[Subpart]) -> list[list[Subpart]]:
    """The subparts in families that no parent ties together, so that each is chosen by itself."""
    families: list[list[Subpart]] = []
    for part in subparts:
        parents = {instance.classes[each].parent for each in part}
        related = [own for own in families if any(parents.intersection(each) for each in own)]
        families = [own for own in families if own not in related]
        families.append([*(each for own in related for each in own), part])
    return families


class Domains:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.is_sampled = False  # then some ways to attend a course are left out
        times = dict.fromkeys(time for each in instance.classes for time in each.times)
        self.number = {time: number for number, time in enumerate(times)}
        self.is_open = self._open_rooms(list(times))
        self.times = [self._usable_times(each) for each in range(len(instance.classes))]

    def _open_rooms(self, times: list[Time]) -> Array:
        """By time and room. The last column is for NO_ROOM."""
        days, weeks, start, end = np.array(times, np.int64).reshape(-1, 4).T
        is_open = np.ones((len(times), len(self.instance.rooms) + 1), bool)
        for number, room in enumerate(self.instance.rooms):
            for closed in room.closed:
                on_a_date = (days & closed.days > 0) & (weeks & closed.weeks > 0)
                is_open[on_a_date & (start < closed.end) & (closed.start < end), number] = False
        return is_open

    def _usable_times(self, each: int) -> dict[Time, int]:
        """Those at which one of its rooms is open, each with the least cost of time and room."""
        own, weights = self.instance.classes[each], self.instance.weights
        is_open = self.is_open[np.ix_([self.number[time] for time in own.times], list(own.rooms))]
        least = np.where(is_open, list(own.rooms.values()), np.inf).min(axis=1, initial=np.inf)
        return {
            time: weights["time"] * penalty + weights["room"] * int(room)
            for (time, penalty), room in zip(own.times.items(), least.tolist(), strict=True)
            if room < np.inf
        }

    def rooms_at(self, each: int, time: Time) -> list[int]:
        rooms = self.instance.classes[each].rooms
        return [room for room in rooms if room == NO_ROOM or self.is_open[self.number[time], room]]

    def _menu(self, alternatives: list[list[Subpart]]) -> list[Option]:
        menu: list[Option] = []
        for subparts in alternatives:
            options = list(islice(_options(self.instance, subparts), MOST_OPTIONS))
            if len(options) == MOST_OPTIONS:
                self.is_sampled, chance = True, random.Random(0)
                drawn = (next(_options(self.instance, subparts, (), chance)) for _ in options)
                options = list(dict.fromkeys(drawn))
            menu += options
        return menu

    @cached_property
    def menus(self) -> dict[int, list[list[Option]]]:
        """For each course that someone has asked for."""
        instance, found = self.instance, {}
        for course in sorted({course for each in instance.students for course in each.courses}):
            configs = [_parents_first(instance, each) for each in instance.courses[course].configs]
            if len(configs) == 1:
                found[course] = [self._menu([own]) for own in _unrelated(instance, configs[0])]
            else:
                found[course] = [self._menu(configs)]
        return found

    @cached_property
    def offer(self) -> Offer:
        menus: list[list[Option]] = []
        numbers = {}
        for course, own in self.menus.items():
            numbers[course] = range(len(menus), len(menus) + len(own))
            menus += own
        asked = [
            [n for course in each.courses for n in numbers[course]]
            for each in self.instance.students
        ]
        return Offer.of([each.limit for each in self.instance.classes], menus, asked)

    @cached_property
    def is_sure(self) -> Array:
        """For each class, whether everyone who takes its course has it."""
        is_sure = np.zeros(len(self.instance.classes), bool)
        for menu in (menu for own in self.menus.values() for menu in own if menu):
            is_sure[list(set(menu[0]).intersection(*menu))] = True
        return is_sure

    def attended(self, picks: Array) -> tuple[tuple[int, ...], ...]:
        rows = self.offer.attendance(picks)
        classes, at = rows.indices.tolist(), rows.indptr.tolist()
        return tuple(tuple(sorted(classes[at[n] : at[n + 1]])) for n in range(len(at) - 1))

    def findings(self) -> Iterator[Finding]:
        """Contradictions that plain counting proves."""
        instance = self.instance
        for own, times in zip(instance.classes, self.times, strict=True):
            if not times:
                key = "class {id} has no time at which one of its rooms is available"
                ids = (str(own.id),)
                yield Finding("unavailable", ids, Message(key, id=own.id), ids)
        asked = Counter(course for each in instance.students for course in each.courses)
        for course, students in asked.items():
            id, configs = instance.courses[course]
            seats = 0
            for config in configs if all(self.menus[course]) else ():
                limits = (sum(instance.classes[each].limit for each in part) for part in config)
                seats += min(limits, default=students)
            if students > seats:
                counts = {"students": counted(students, "student"), "seats": counted(seats, "seat")}
                said = Message("course {id} has {students}, but {seats}", id=id, **counts)
                yield Finding("limit", (str(id),), said, (str(id),))
