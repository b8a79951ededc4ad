"""Rooms slot by slot, by matching and flow. Quick, but it can miss an assignment that exists.

Nodes are integers, so that results do not depend on Python's string hashing: block i is i, room r is ~r.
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
Price = Callable[[int, int], int]  # of giving the block at this index this room


def crowd(room_sets: list[int]) -> list[int]:
    """The indices of some blocks that between them have fewer rooms than blocks, or none if all can be matched."""
    graph = nx.Graph()
    graph.add_nodes_from(range(len(room_sets)))
    graph.add_edges_from((index, ~room) for index, rooms in enumerate(room_sets) for room in bits(rooms))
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
    graph = nx.Graph()
    graph.add_weighted_edges_from((b, ~room, price) for b, rooms in prices.items() for room, price in rooms.items())
    blocks = [block for block in prices if prices[block]]
    if len(bipartite.hopcroft_karp_matching(graph, top_nodes=blocks)) == 2 * len(blocks):
        matching = bipartite.minimum_weight_full_matching(graph, top_nodes=blocks) if blocks else {}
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
    return {block: ~node for block in blocks for node, amount in flow[block].items() if amount and node != outside}


def sweep(
    domains: Domains, blocks: list[Option], surcharge: Price | None = None, budget: Budget | None = None
) -> list[int]:
    """A room index, or NO_ROOM, for each block. Running blocks are held in their rooms."""
    starting = defaultdict(list)
    wanted: dict[tuple[int, int], int] = defaultdict(int)  # how badly blocks that start in a slot need a room
    for index, block in enumerate(blocks):
        starting[block.slot].append(index)
        for room in bits(block.rooms):
            wanted[block.slot, room] += 64 // block.rooms.bit_count()
    rooms = [NO_ROOM] * len(blocks)
    free_from: dict[tuple[int, int], int] = defaultdict(int)  # by plain room and distinct week
    weeks_of = [[w for w in domains.problem.distinct_weeks if weeks_meet(b.kind.meeting.weeks, w)] for b in blocks]
    used: dict[str, set[int]] = defaultdict(set)

    def price(index: int, room: int) -> int:
        block = blocks[index]
        earlier = used[block.kind.meeting.id]
        cost = domains.room_cost(block, room) + (surcharge(index, room) if surcharge else 0)
        cost += domains.problem.weights.room_changes * bool(earlier and room not in earlier)
        # Between rooms of equal cost, spare those that later blocks will need.
        return 1 + 256 * cost + min(255, sum(wanted[slot, room] for slot in block.slots[1:]))

    def needs(index: int, room: int) -> list[tuple[int, int]]:
        return [(part, weeks) for part in bits(domains.takes[room]) for weeks in weeks_of[index]]

    def seat(some: list[int], slot: int) -> None:
        prices = {
            i: {r: price(i, r) for r in bits(blocks[i].rooms) if all(free_from[need] <= slot for need in needs(i, r))}
            for i in some
        }
        for index, room in _cheapest(prices).items():
            rooms[index] = room
            free_from.update(dict.fromkeys(needs(index, room), slot + blocks[index].kind.length))
            used[blocks[index].kind.meeting.id].add(room)

    for slot in sorted(starting):
        if budget and budget.spent:
            break
        # A matching gives each block one room, and each room one block. Those that are not like that go first.
        apart = [index for index in starting[slot] if blocks[index].rooms & (domains.joined | domains.shareable)]
        for index in apart:
            seat([index], slot)
        waiting = set(starting[slot]).difference(apart)
        for weeks in domains.problem.distinct_weeks:
            seat(some := [index for index in sorted(waiting) if weeks in weeks_of[index]], slot)
            waiting.difference_update(some)
    return rooms
