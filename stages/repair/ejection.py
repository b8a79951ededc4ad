"""Making room by chains of moves: a block pushes out those in its way, and they look for places.

Ever longer chains are tried. Unlike a model's, the work hardly grows with the timetable. Only
overlaps are foreseen; the checker judges each chain that ends, and what it objects to is
remembered. A rule that only another block's coming would mend is beyond it, so its failure proves
nothing.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, reduce
from operator import or_
from typing import NamedTuple

from stages.checker import Broken, check
from stages.domains import Domains, Option, once_a_day
from stages.domains.options import pieces
from stages.problem import Problem, people, weeks_meet
from stages.problem.catalogue import ALL_RULES
from stages.support.budget import Budget
from stages.timetable import Block, Blocks
from stages.week import bits

LONGEST = 8  # further moves
COMPARING_SECONDS = 0.15  # after a first chain, for cheaper ones that are as short


class Chain(NamedTuple):
    waiting: tuple[Block, ...]  # pushed out, and without a new place so far
    gone: frozenset[Block]  # the old places of these, and of those that have moved
    come: tuple[Block, ...]

    def pushing(self, blocks: frozenset[Block]) -> "Chain":
        return Chain((*self.waiting, *sorted(blocks)), self.gone | blocks, self.come)


def _overlap(one: Block, other: Block) -> bool:
    return one.day == other.day and one.start < other.end and other.start < one.end


class Ejection:
    def __init__(self, problem: Problem, timetable: Blocks, block: Block, budget: Budget) -> None:
        """The block is in the timetable, and the problem fixes it at that time."""
        self.problem, self.domains, self.budget = problem, Domains(problem), budget
        self.kind = {each: kind for kind, each in self.domains.identify(timetable)}
        self.block, self.others = block, frozenset(timetable) - {block}
        self.of_meeting: dict[str, list[Block]] = defaultdict(list)
        self.of_day: dict[int, list[Block]] = defaultdict(list)
        for each in sorted(self.others):
            self.of_meeting[each.meeting].append(each)
            self.of_day[each.day].append(each)
        self.faults: dict[Block, list[frozenset[Block]]] = defaultdict(list)  # by a new place
        self.envied: set[Block] = set()  # new places whose room a later block of a chain lacked
        self.rivals, self.holders = cache(self._rivals), cache(self._holders)
        self.part = cache(self._part)

    def _meet(self, one: Block, other: Block) -> bool:
        meetings = self.problem.meeting
        return weeks_meet(meetings[one.meeting].weeks, meetings[other.meeting].weeks)

    def _clash(self, one: Block, other: Block) -> bool:
        """Whatever their rooms."""
        ours = self.problem.meeting[one.meeting]
        theirs = self.problem.meeting[other.meeting]
        if ours is theirs and once_a_day(self.problem, ours):
            return one.day == other.day
        is_shared = _overlap(one, other) and not set(people(ours)).isdisjoint(people(theirs))
        return is_shared and self._meet(one, other)

    def _rivals(self, place: Block) -> frozenset[Block]:
        meeting = self.problem.meeting[place.meeting]
        ids = {each.id for person in people(meeting) for each in self.problem.meetings_of[person]}
        near = (block for id in {meeting.id, *ids} for block in self.of_meeting[id])
        return frozenset(
            each for each in near if each.day == place.day and self._clash(place, each)
        )

    def _takes(self, block: Block) -> int:
        return self.domains.takes[self.domains.room_index[block.room]]

    def _holders(self, place: Block) -> dict[Block, int]:
        """The blocks that are then in its meeting's rooms, each with the plain rooms it takes."""
        wanted = self.domains.footprint(self.domains.fitting(self.problem.meeting[place.meeting]))
        then = (each for each in self.of_day[place.day] if _overlap(place, each))
        return {
            each: self._takes(each)
            for each in then
            if self._takes(each) & wanted and self._meet(place, each)
        }

    def _rooms(self, chain: Chain, old: Block, option: Option) -> Iterator[tuple[int, frozenset]]:
        """The option's rooms, each with the blocks that it holds.

        One free room is as good as any other room, unless a later block turns out to need it.
        """
        domains, place = self.domains, self.domains.block(option, 0).roomless
        holders = {each: own for each, own in self.holders(place).items() if each not in chain.gone}
        settled = {
            each: option.rooms & domains.touching(self._takes(each))
            for each in chain.come
            if _overlap(place, each) and self._meet(place, each)
        }
        rooms = option.rooms & ~reduce(or_, settled.values(), 0)

        def appeal(room: int) -> tuple[bool, int]:
            return domains.rooms[room].id != old.room, domains.room_cost(option, room)

        free = rooms & ~domains.touching(reduce(or_, holders.values(), 0))
        for room in sorted(bits(free), key=appeal):
            yield room, frozenset()
            if domains.block(option, room) not in self.envied:
                return
        self.envied.update(each for each, lacked in settled.items() if lacked)
        for room in bits(rooms & ~free):
            in_it = (each for each, own in holders.items() if own & domains.takes[room])
            yield room, frozenset(in_it)

    def _steps(self, chain: Chain, spare: int) -> Iterator[Chain]:
        """Each way to place the first block that waits, and push out at most `spare` more."""
        domains, old = self.domains, chain.waiting[0]
        kind, found = self.kind[old], []
        for slot in bits(kind.starts):
            place = domains.block(Option(kind, slot, 0), 0).roomless
            rivals = self.rivals(place) - chain.gone
            if len(rivals) <= spare and not any(self._clash(place, each) for each in chain.come):
                found.append((len(rivals), domains.start_cost(kind, slot), slot, rivals))
        for _, _, slot, rivals in sorted(found):
            cleared = chain._replace(waiting=chain.waiting[1:]).pushing(rivals)
            for option in pieces(domains, kind, slot, domains.rooms_at(kind, slot)):
                for room, holders in self._rooms(cleared, old, option):
                    new = domains.block(option, room)
                    if len(rivals) + len(holders) <= spare and (new != old or not chain.come):
                        yield cleared.pushing(holders)._replace(come=(*chain.come, new))

    def _known_fault(self, chain: Chain) -> frozenset[Block] | None:
        for new in chain.come:
            for fault in self.faults.get(new, ()):
                rest = fault.difference(chain.come)
                if rest <= self.others and rest.isdisjoint(chain.gone):
                    return fault
        return None

    def _part(self, ids: frozenset[str]) -> tuple[Problem, Blocks, int]:
        """All that moving these meetings bears on, with its blocks and their cost."""
        near = self.problem.neighbours(ids)
        part = self.problem.with_meetings(near)
        blocks = (self.block, *(block for id in sorted(near) for block in self.of_meeting[id]))
        return part, blocks, check(part, blocks).cost

    def _learn(self, chain: Chain, broken: Broken) -> None:
        """A fragile rule may hold again once another block joins these."""
        if not (broken.rule in ALL_RULES and ALL_RULES[broken.rule].fragile):
            for new in set(broken.blocks).intersection(chain.come):
                self.faults[new].append(frozenset(broken.blocks))

    def _judged(self, chain: Chain) -> tuple[frozenset[Block] | None, int]:
        """The blocks of a rule that the ended chain breaks, if any, and its change in cost."""
        part, blocks, cost = self.part(frozenset(block.meeting for block in chain.come))
        verdict = check(part, (*(each for each in blocks if each not in chain.gone), *chain.come))
        for broken in verdict.broken:
            self._learn(chain, broken)
        faults = (frozenset(broken.blocks) for broken in verdict.broken)
        return min(faults, key=len, default=None), verdict.cost - cost

    def _ends(self, chain: Chain, most: int) -> Iterator[tuple[int, Chain]]:
        """The valid chains that go on from this one with `most` further moves, and their costs."""
        if self.budget.spent:
            return
        spare, fault = most + 1 - len(chain.gone), self._known_fault(chain)
        if fault is None and not chain.waiting:
            fault, cost = self._judged(chain)
            if fault is None:
                yield cost, chain
                return
        if fault is None:
            following = self._steps(chain, spare)
        else:
            movable = sorted((fault & self.others) - chain.gone) if spare else []
            following = (chain.pushing(frozenset([each])) for each in movable)
        for longer in following:
            yield from self._ends(longer, most)

    @property
    def least(self) -> int:
        """So many other blocks must move, whatever else does."""
        return len(self.rivals(self.block.roomless))

    def timetable(self) -> Blocks | None:
        """After the shortest chain that is found, and the cheapest of those."""
        for most in range(self.least, LONGEST + 1):
            ends = self._ends(Chain((self.block,), frozenset([self.block]), ()), most)
            if first := next(ends, None):
                self.budget = self.budget.at_most(COMPARING_SECONDS)
                _, chain = min([first, *ends], key=lambda end: end[0])
                return (*sorted(self.others - chain.gone), *chain.come)
        return None
