"""A problem's students in the terms of the sectioning stage."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import pairwise

import numpy as np

from stages.problem import Picks, Problem, Student
from stages.sectioning.offer import NO_LIMIT, Array, Offer
from stages.timetable import Block, Blocks

Key = tuple[str, str]  # a class of the sectioning stage: a meeting, or the seats of a subgroup
Option = tuple[Key, ...]
Menu = tuple[Option, ...]


class Requests:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.places = problem, problem.places
        menus: dict[Menu, int] = {}
        self.of_student = [
            [menus.setdefault(menu, len(menus)) for menu in self._menus(student)]
            for student in problem.students
        ]
        self.menus = list(menus)
        self.options = [option for menu in self.menus for option in menu]
        keys = dict.fromkeys(key for option in self.options for key in option)
        self.number = {key: number for number, key in enumerate(keys)}
        numbered = [
            [tuple(map(self.number.__getitem__, each)) for each in menu] for menu in self.menus
        ]
        limits = [self.places.limits.get(key, NO_LIMIT) for key in keys]
        self.offer = Offer.of(limits, numbered, self.of_student)

    def _section_menus(self, student: Student) -> Iterator[Menu]:
        """One for each set of meetings that keep the same number. Where a student's pins contradict
        one another, the checker says so.
        """
        places, pins = self.places, self.places.sections_of(student, ())
        for wholes in places.tied(pins):
            pinned = [places.sections[id].index(pins[id][0]) for id in wholes if pins[id]]
            numbers = pinned[:1] or range(len(places.sections[wholes[0]]))
            yield tuple(
                tuple(("meeting", places.sections[id][number]) for id in wholes)
                for number in numbers
            )

    def _menus(self, student: Student) -> Iterator[Menu]:
        """A meeting that is sure has a menu of its own, with that one option."""
        places = self.places
        sure = {id for id in student.picks if id not in places.sections and id not in places.whole}
        groups = places.subgroups.get(student.group) or places.groups_of(student, ())
        if groups:
            of_groups = [set(places.meetings_of.get(id, ())) - sure for id in groups]
            yield tuple(
                (("group", id), *(("meeting", each) for each in sorted(own)))
                for id, own in zip(groups, of_groups, strict=True)
            )
        yield from (((("meeting", id),),) for id in sorted(sure))
        yield from self._section_menus(student)

    @cached_property
    def given_by(self) -> list[tuple[str, ...]]:
        """The sections and subgroups of each option."""
        groups = self.problem.group
        return [
            tuple(
                id
                for role, id in option
                if (id in self.places.whole if role == "meeting" else groups[id].part_of)
            )
            for option in self.options
        ]

    def sections(self, picks: Array) -> dict[str, tuple[str, ...]]:
        found, options, at = {}, picks.tolist(), self.offer.requests_at.tolist()
        for number, student in enumerate(self.problem.students):
            own = options[at[number] : at[number + 1]]
            found[student.id] = tuple(id for option in own for id in self.given_by[option])
        return found

    def picks(self, sections: Mapping[str, tuple[str, ...]]) -> Array:
        """For each request, the option that has most of these sections, or -1 if none has any."""
        found, at = [], self.offer.options_at.tolist()
        for student, menus in zip(self.problem.students, self.of_student, strict=True):
            given = set(sections.get(student.id, ()))
            for menu in menus:
                options = self.given_by[at[menu] : at[menu + 1]]
                had = [len(given.intersection(ids)) for ids in options]
                found.append(at[menu] + had.index(max(had)) if max(had) else -1)
        return np.array(found, np.int32)

    def homes(self, sections: Mapping[str, tuple[str, ...]]) -> Array:
        """Like `picks`, but with no home for a student who cannot keep all these sections.

        That student changes whatever they get, so moving them can spare another.
        """
        homes = self.picks(sections)
        stretches = pairwise(self.offer.requests_at.tolist())
        for student, (first, end) in zip(self.problem.students, stretches, strict=True):
            options = (option for option in homes[first:end].tolist() if option >= 0)
            kept = {id for option in options for id in self.given_by[option]}
            if not self.places.to_keep(student, sections) <= kept:
                homes[first:end] = -1
        return homes

    def sure_meetings(self, menus: list[int]) -> set[str]:
        """Those that a student with these menus has, whatever they get."""
        common = (set.intersection(*map(set, self.menus[menu])) for menu in menus)
        return {id for keys in common for role, id in keys if role == "meeting"}

    def sure_enrolments(self) -> tuple[Picks, ...]:
        if not self.problem.students:
            return self.problem.enrolments
        alike = Counter(map(tuple, self.of_student))
        return tuple(
            Picks(tuple(sorted(self.sure_meetings(list(own)))), count)
            for own, count in alike.items()
        )

    def clashes(self, settled: Problem, timetable: Blocks) -> Array:
        """For each two classes, their pairs of blocks that share a slot, over all the weeks."""
        clash = np.zeros((len(self.number), len(self.number)), np.int16)
        running: list[Block] = []
        taken = (block for block in timetable if ("meeting", block.meeting) in self.number)
        for block in sorted(taken, key=lambda block: block.moment):
            running = [each for each in running if each.day == block.day and each.end > block.start]
            own = self.number["meeting", block.meeting]
            meeting = settled.meeting[block.meeting]
            for other in running:
                weeks = settled.times_together(meeting, settled.meeting[other.meeting])
                theirs = self.number["meeting", other.meeting]
                clash[own, theirs] += weeks
                if own != theirs:
                    clash[theirs, own] += weeks
            running.append(block)
        return clash
