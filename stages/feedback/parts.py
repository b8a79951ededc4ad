"""Which meetings to free together."""

import itertools
import random
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from stages.domains import Domains
from stages.problem import people
from stages.times.size import PIECE, programmes, size_of
from stages.timetable import Block, Blocks
from stages.week import span, starts_touching

FEW_MEETINGS = 6  # that a rule binds closely enough to be freed together


class Parts:
    def __init__(self, domains: Domains, seed: int) -> None:
        self.domains = domains
        self.problem = domains.problem
        self.random = random.Random(seed)

    def _up_to(self, ids: list[str], blocks: int) -> list[str]:
        """The first of these meetings that have at most so many blocks between them, and at least
        one.
        """
        ids = list(dict.fromkeys(ids))
        sizes = itertools.accumulate(len(self.problem.meeting[id].blocks) for id in ids)
        return [id for id, size in zip(ids, sizes, strict=True) if size <= blocks] or ids[:1]

    def _shuffled(self, items: list) -> list:
        return self.random.sample(items, len(items))

    def programme(self, id: str, blocks: int, among: set[str] | None = None) -> list[str]:
        """Whole groups' meetings, spreading out from one meeting through the groups and lecturers
        that they share.
        """
        found, allowed = [id], self.problem.meeting if among is None else among

        def are_new(ids: Iterable[str]) -> list[str]:
            return [id for id in ids if id not in found and id in allowed]

        for each in found:
            if len(found) > blocks:
                break
            for scope in self.problem.scopes_of.get(each, ()):
                if scope.binds and not scope.person and len(scope.everything) < FEW_MEETINGS:
                    found += are_new(scope.everything)
            persons = self._shuffled(people(self.problem.meeting[each]))
            for person in sorted(persons, key=lambda person: person[0] != "group"):
                own = [m.id for m in self.problem.meetings_of[person] if m.id in allowed]
                found += are_new(self._shuffled(own))
        return self._up_to(found, blocks)

    def rivals(self, id: str, blocks: int, timetable: Blocks) -> list[str]:
        """A meeting with its nearest neighbours, and the meetings that sit in its rooms when it
        could use them.
        """
        domains, kinds = self.domains, self.domains.kinds_of[id]

        def in_the_way(block: Block) -> bool:
            slots = span(domains.slot(block), block.length)
            room = domains.room_index[block.room]
            return any(
                kind.rooms >> room & 1 and kind.starts & starts_touching(slots, kind.length)
                for kind in kinds
            )

        sitting = [block.meeting for block in timetable if in_the_way(block)]
        return self._up_to(self.programme(id, blocks // 2) + self._shuffled(sitting), blocks)

    def blockers(self, id: str, blocks: int, timetable: Blocks) -> list[str]:
        """A meeting, those that keep its people busy on the days that it could use, and so on for
        them.
        """
        domains, found, days = self.domains, [id], Counter[str]()
        for block in timetable:
            days[block.meeting] |= domains.calendar.on(block.day, domains.calendar.whole_day)
        for each in found:
            if len(found) <= blocks:
                near = self._shuffled(sorted(self.problem.neighbours([each]).difference(found)))
                found += [
                    other
                    for other in near
                    if any(kind.starts & days[other] for kind in domains.kinds_of[each])
                ]
        return self._up_to(found, blocks)

    def day(self, id: str, blocks: int, timetable: Blocks) -> list[str]:
        """A meeting with its nearest neighbours, and what else is taught at its location on one of
        its days.
        """

        def where(block: Block) -> tuple[int, str | None]:
            return block.day, self.problem.location_of(block.room)

        chosen = self._shuffled([where(block) for block in timetable if block.meeting == id])[:1]
        near = self.programme(id, blocks // 2)
        there = [block.meeting for block in timetable if where(block) in chosen]
        return self._up_to(near + self._shuffled(there), blocks)

    def around(self, id: str, blocks: int, timetable: Blocks) -> list[str]:
        """One of the three kinds of part, at random."""
        pick = self.random.random()
        if pick < 0.6:
            return self.programme(id, blocks)
        return self.rivals(id, blocks, timetable) if pick < 0.8 else self.day(id, blocks, timetable)

    @cached_property
    def _sizes(self) -> dict[str, int]:
        return {meeting.id: size_of(self.domains, meeting) for meeting in self.problem.meetings}

    @cached_property
    def _programme_of(self) -> dict[str, list[str]]:
        return {id: ids for ids in programmes(self.problem) for id in ids}

    def piece(self, seeds: Iterable[str], among: set[str] | None = None) -> list[str]:
        """The programmes of as many seeds as one LP can take quickly, or else the meetings near the
        first.
        """
        found: dict[str, int] = {}
        for seed in seeds:
            if seed not in found:
                ids = (id for id in self._programme_of[seed] if among is None or id in among)
                own = {id: self._sizes[id] for id in ids}
                if not found and (size := sum(own.values())) > 1.5 * PIECE:
                    blocks = sum(len(self.problem.meeting[id].blocks) for id in own)
                    return self.programme(seed, blocks * PIECE // size, among)
                if found and sum(found.values()) + sum(own.values()) > PIECE:
                    break
                found |= own
        return list(found)
