"""Rooms slot by slot, by matching and flow. Quick, but it can miss an assignment that exists.

Nodes are integers, so that results do not depend on Python's string hashing: block i is i, room r
is ~r.
"""

from collections import defaultdict
from collections.abc import Callable

import networkx as nx
from networkx.algorithms import bipartite

from stages.domains import Domains, Option
from stages.problem import weeks_meet
from stages.support.budget import Budget
from stages.week import bits

NO_ROOM = -1
ONE_BLOCK = 64  # a block's demand, which is shared out among its rooms
ONE_COST = 256  # a unit of cost in a price; demand only breaks ties below it
FEW_BLOCKS = 2  # get their rooms by flow, since the matching takes half a second to import
Price = Callable[[int, int], int]  # of giving the block at this index this room


def weeks_taught(domains: Domains, block: Option) -> list[int]:
    """The distinct weeks in which it takes a room."""
    distinct = domains.problem.distinct_weeks
    return [weeks for weeks in distinct if weeks_meet(block.kind.meeting.weeks, weeks)]


def crowd(room_sets: list[int]) -> list[int]:
    """The indices of some blocks that between them have fewer rooms than blocks, or none if all can
    be matched.
    """
    graph = nx.Graph()
    graph.add_nodes_from(range(len(room_sets)))
    graph.add_edges_from(
        (index, ~room) for index, rooms in enumerate(room_sets) for room in bits(rooms)
    )
    matching = bipartite.hopcroft_karp_matching(graph, top_nodes=range(len(room_sets)))
    found = [index for index in range(len(room_sets)) if index not in matching][:1]
    for index in found:  # grows along alternating paths
        found += [matching[room] for room in graph[index] if matching[room] not in found]
    return sorted(found)


def crowd_in(domains: Domains, blocks: list[Option]) -> list[int]:
    """The same for blocks that share a slot, in whichever week they are too many."""
    for weeks in domains.problem.distinct_weeks:
        wants = []
        for index, block in enumerate(blocks):
            if weeks_meet(block.kind.meeting.weeks, weeks) and not block.rooms & domains.shareable:
                plain = domains.footprint(block.rooms)
                sure = block.rooms & domains.joined and block.rooms.bit_count() == 1
                wants += [(index, 1 << part) for part in bits(plain)] if sure else [(index, plain)]
        if found := crowd([rooms for _, rooms in wants]):
            return sorted({wants[at][0] for at in found})
    return []


def _cheapest(prices: dict[int, dict[int, int]]) -> dict[int, int]:
    """Rooms for as many of the blocks as possible, and among such assignments a cheapest."""
    blocks = [block for block in prices if prices[block]]
    favourites = {block: min(prices[block], key=prices[block].__getitem__) for block in blocks}
    if len(set(favourites.values())) == len(blocks):
        return favourites
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        (b, ~room, price) for b, rooms in prices.items() for room, price in rooms.items()
    )
    all_fit = len(bipartite.hopcroft_karp_matching(graph, top_nodes=blocks)) == 2 * len(blocks)
    if all_fit and len(blocks) > FEW_BLOCKS:
        matching = bipartite.minimum_weight_full_matching(graph, top_nodes=blocks)
        return {block: ~matching[block] for block in blocks}
    outside = max(blocks) + 1
    penalty = 1 + sum(max(prices[block].values()) for block in blocks)
    network = nx.DiGraph()
    network.add_node(outside, demand=len(blocks))
    for block in blocks:
        network.add_node(block, demand=-1)
        network.add_edge(block, outside, weight=penalty, capacity=1)
        for room, price in prices[block].items():
            network.add_edge(block, ~room, weight=price, capacity=1)
            network.add_edge(~room, outside, weight=0, capacity=1)
    flow = nx.min_cost_flow(network)
    return {
        block: ~node
        for block in blocks
        for node, amount in flow[block].items()
        if amount and node != outside
    }


class _Sweep:
    """Goes through the week, and matches the blocks that start in each slot to the rooms that are
    free.
    """

    def __init__(self, domains: Domains, blocks: list[Option], surcharge: Price | None) -> None:
        self.domains, self.blocks, self.surcharge = domains, blocks, surcharge
        self.rooms = [NO_ROOM] * len(blocks)
        self.starting = defaultdict(list)
        # By slot and room, of the blocks that start then.
        self.demand: dict[tuple[int, int], int] = defaultdict(int)
        for index, block in enumerate(blocks):
            self.starting[block.slot].append(index)
            for room in bits(block.rooms):
                self.demand[block.slot, room] += ONE_BLOCK // block.rooms.bit_count()
        self.weeks = [weeks_taught(domains, block) for block in blocks]
        # By plain room and distinct week.
        self.free_from: dict[tuple[int, int], int] = defaultdict(int)
        self.used: dict[str, set[int]] = defaultdict(set)  # by meeting

    def _price(self, index: int, room: int) -> int:
        block = self.blocks[index]
        cost = self.domains.room_cost(block, room)
        if self.surcharge:
            cost += self.surcharge(index, room)
        used = self.used[block.kind.meeting.id]
        if used and room not in used:
            cost += self.domains.problem.weights.room_changes
        # Between rooms of equal cost, spare those that later blocks will need. A price of 0 would
        # be no edge.
        later_demand = sum(self.demand[slot, room] for slot in block.slots[1:])
        return 1 + ONE_COST * cost + min(ONE_COST - 1, later_demand)

    def _takes(self, index: int, room: int) -> list[tuple[int, int]]:
        return [
            (part, weeks) for part in bits(self.domains.takes[room]) for weeks in self.weeks[index]
        ]

    def _is_free(self, index: int, room: int) -> bool:
        slot = self.blocks[index].slot
        return all(self.free_from[each] <= slot for each in self._takes(index, room))

    def _seat(self, indices: list[int], slot: int) -> None:
        prices = {}
        for index in indices:
            free = (room for room in bits(self.blocks[index].rooms) if self._is_free(index, room))
            prices[index] = {room: self._price(index, room) for room in free}
        for index, room in _cheapest(prices).items():
            kind = self.blocks[index].kind
            self.rooms[index] = room
            self.free_from.update(dict.fromkeys(self._takes(index, room), slot + kind.length))
            self.used[kind.meeting.id].add(room)

    def seat_all_in(self, slot: int) -> None:
        # A matching gives each block one room, and each room one block. Those that are not like
        # that go first.
        unusual = self.domains.joined | self.domains.shareable
        apart = [index for index in self.starting[slot] if self.blocks[index].rooms & unusual]
        for index in apart:
            self._seat([index], slot)
        waiting = set(self.starting[slot]).difference(apart)
        for weeks in self.domains.problem.distinct_weeks:
            together = [index for index in sorted(waiting) if weeks in self.weeks[index]]
            self._seat(together, slot)
            waiting.difference_update(together)


def sweep(
    domains: Domains,
    blocks: list[Option],
    surcharge: Price | None = None,
    budget: Budget | None = None,
) -> list[int]:
    """A room index, or NO_ROOM, for each block. Running blocks are held in their rooms."""
    state = _Sweep(domains, blocks, surcharge)
    for slot in sorted(state.starting):
        if budget and budget.spent:
            break
        state.seat_all_in(slot)
    return state.rooms
