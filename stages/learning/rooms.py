"""Kinds of room, by their names and by who used them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise

import networkx as nx
from scipy.special import pdtrc

from stages.learning.chance import SURE, ways_to_pick
from stages.learning.features import made_up
from stages.learning.habit import Habit
from stages.learning.past import Held, Past
from stages.messages import Message, listed
from stages.problem import Meeting, Problem, RuleRow
from stages.support.phrases import joined
from stages.timetable import Blocks

LEAST_BLOCKS = 20  # of a timetable. In a smaller one, a class may just have had a free room
STAYING = 0.8  # of the classes like those in some rooms must be there too, to make those a kind
ENOUGH = 8  # classes, to show that rooms which are named alike are no kind
LIKE = "like "  # begins the name of a kind that only its use shows
Link = tuple[Held, Held]  # a block, and one that is like it
Kinds = dict[str, list[str]]  # the rooms, by the name of their kind


def _name_of_kind(room: str) -> tuple[str, bool]:
    """`(a)` of `B14 (a)`, and `Lab` of `Lab 2`. Also whether that is more than a wing's letters."""
    if marked := re.search(r"\(\s*([^\W\d_][^\d()]*)\)\s*$", room):
        return f"({marked[1].strip()})", True
    word = re.search(r"[^\W\d_]+", room)
    return (word[0], len(word[0]) > 2) if word else ("", False)


def _course(meeting: Meeting) -> list[Hashable]:
    return [(meeting.course or meeting.section_of or meeting.id, meeting.type)]


def _class(meeting: Meeting) -> Hashable:
    return meeting.course or meeting.id, meeting.type, meeting.lecturers, meeting.groups


def _lecturers(meeting: Meeting) -> list[Hashable]:
    return [(id, meeting.type) for id in meeting.lecturers]


class _Use:
    """Whether classes that are alike kept to some rooms more than chance would have them."""

    def __init__(self, past: Past) -> None:
        self.past, self.rooms = past, past.domains.room_set
        self.plain = [room.id for room in past.problem.rooms if not room.made_of]
        plain = set(self.plain)
        # The same people keep their room for convenience, so only one of their blocks is evidence.
        roomed = (each for each in past.held if each.block.room in plain)
        self.held = list({_class(each.meeting): each for each in roomed}.values())
        self.load = Counter(each.block.room for each in self.held)
        self.weight = cache(self._weight)

    def _weight(self, rooms: int) -> int:
        return sum(self.load[id] for id in self.past.domains.room_ids(rooms))

    def _links(self, keys_of: Callable[[Meeting], list[Hashable]]) -> list[Link]:
        alike = defaultdict(list)
        for each in self.held:
            for key in keys_of(each.meeting):
                alike[key].append(each)
        return [link for own in alike.values() for link in pairwise(own)]

    @cached_property
    def by_course(self) -> list[Link]:
        return self._links(_course)

    @cached_property
    def by_lecturer(self) -> list[Link]:
        return self._links(_lecturers)

    @cached_property
    def by_type(self) -> list[Link]:
        return self._links(lambda meeting: [meeting.type])

    def staying(self, ids: list[str], links: list[Link]) -> tuple[int, int, float]:
        """Of the links that start in these rooms: how many there are, how many end there too,
        and the chance of as many.
        """
        own, rooms = set(ids), self.rooms(ids)
        ends = [second for first, second in links if first.block.room in own]
        stayed = sum(each.block.room in own for each in ends)
        shares = [self.weight(h.rooms & rooms) / max(1, self.weight(h.rooms)) for h in ends]
        # Each tail is the better bound where its own count is the small one.
        left, leaving = len(ends) - stayed, len(ends) - sum(shares)
        of_as_many = pdtrc(stayed - 1, sum(shares)) if stayed else 1.0
        return len(ends), stayed, float(min(of_as_many, 1 - pdtrc(left, leaving)))

    def is_a_kind(self, ids: list[str], sure: float) -> bool:
        for links in (self.by_course, self.by_lecturer, self.by_type):
            count, stayed, chance = self.staying(ids, links)
            if stayed >= STAYING * count and chance < sure:
                return True
        return False

    def is_no_kind(self, ids: list[str]) -> bool:
        """The same courses were held in other rooms as often as chance would have it."""
        own = set(ids)
        count, stayed, chance = self.staying(ids, self.by_course)
        all_alike = sum(first.block.room in own for first, _ in self.by_lecturer)
        if count < ENOUGH <= all_alike:
            count, stayed, chance = self.staying(ids, self.by_lecturer)
        return count >= ENOUGH and stayed < STAYING * count and chance > SURE

    def by_name(self) -> Kinds:
        alike: Kinds = defaultdict(list)
        names: dict[str, tuple[str, bool]] = {}
        for id in self.plain:
            name, says_something = _name_of_kind(id)
            alike[names.setdefault(name.casefold(), (name, says_something))[0]].append(id)
        found = {}
        for name, says_something in names.values():
            # Rooms that each have a name of their own are no kinds.
            is_named = says_something and (len(alike[name]) > 1 or name != alike[name][0])
            if name and len(alike[name]) < len(self.plain):
                is_plausible = is_named and not self.is_no_kind(alike[name])
                if is_plausible or self.is_a_kind(alike[name], SURE / len(names)):
                    found[name] = alike[name]
        return found

    def by_use(self, among: list[str]) -> Iterator[list[str]]:
        graph = nx.Graph()
        graph.add_nodes_from(among)
        links = Counter(tuple(sorted(each.block.room for each in link)) for link in self.by_course)
        graph.add_weighted_edges_from(
            (*pair, count) for pair, count in links.items() if set(pair) <= graph.nodes.keys()
        )
        for rooms in nx.community.louvain_communities(graph, seed=0) if graph.edges else ():
            ids = [id for id in among if id in rooms]
            sure = SURE / len(self.plain) / ways_to_pick(len(ids), len(among))
            if len(ids) < len(among) and self.is_a_kind(ids, sure):
                yield ids


def _kinds(past: Past) -> Kinds:
    """The rooms that are of no special kind are under no name."""
    use = _Use(past)
    kinds = use.by_name()
    named = {id for ids in kinds.values() for id in ids}
    for ids in list(use.by_use([id for id in use.plain if id not in named])):
        kinds[LIKE + ids[0]] = ids
        named.update(ids)
    return kinds | {"": [room.id for room in past.problem.rooms if room.id not in named]}


def kinds_of_room(problem: Problem, timetable: Blocks) -> dict[str, str]:
    """Each room's kind: its features and, unless the office has given most rooms some, what its
    name and this timetable show. The kind of an ordinary room is empty.
    """
    own = {room.id: sorted(room.features - made_up(room.features)) for room in problem.rooms}
    if 2 * sum(map(bool, own.values())) <= len(own):
        # A rule that keeps classes to their kind would explain the evidence for that kind away.
        past = Past(replace(problem, rule_rows=()), timetable)
        for kind, ids in _kinds(past).items():
            own.update((id, [kind, *own[id]]) for id in ids if kind)
    return {id: ", ".join(words) for id, words in own.items()}


def _described(kind: str, rooms: list[str]) -> Message:
    if not kind:
        return Message("rooms of no special kind")
    if kind.startswith(LIKE):
        return Message("{rooms}, which the same few courses kept to", rooms=listed(rooms, 6))
    return Message("the rooms with {name} in their names", name=kind)


def _evidence(kinds: Kinds, own: tuple[str, ...], classes: int) -> Message:
    where = joined((_described(kind, kinds[kind]) for kind in own), "{first}, or in {then}")
    key = "1 class was in {where}" if classes == 1 else "{n:,} classes were in {where}"
    return Message(key, n=classes, where=where)


def of_rooms(past: Past) -> Iterator[Habit]:
    if len(past.held) < LEAST_BLOCKS:
        return
    kinds = _kinds(past)
    kind_of = {id: kind for kind, ids in kinds.items() for id in ids}
    had: dict[str, list[Held]] = defaultdict(list)
    for each in (each for each in past.held if each.block.room in kind_of):
        had[each.meeting.id].append(each)
    needing: dict[tuple[str, ...], list[Held]] = defaultdict(list)
    for held in had.values():
        if not held[0].meeting.room_optional:
            needing[tuple(sorted({kind_of[each.block.room] for each in held}))] += held
    for own, held in sorted(needing.items()):
        rooms = [id for kind in own for id in kinds[kind]]
        outside = ~past.domains.room_set(rooms)
        if any(each.rooms & outside for each in held):  # or the tables say so already
            meetings = past.names_for({each.meeting.id for each in held})
            row = RuleRow("in_rooms", meetings, rooms=tuple(rooms))
            yield Habit(row, _evidence(kinds, own, len(held)))
