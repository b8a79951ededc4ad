"""Rooms for blocks with settled times and locations: the sweep first, then an exact model for what
it leaves open.
"""

import math
from collections import Counter, defaultdict
from itertools import product
from typing import NamedTuple

from networkx.utils import UnionFind

from stages.domains import Domains, Option
from stages.domains.options import held_in_time, room_by_room
from stages.mip.linear import Linear, total
from stages.mip.scip import solve_once, whole_bound
from stages.problem import weeks_meet
from stages.rooms.sweep import NO_ROOM, crowd_in, sweep, weeks_taught
from stages.support.budget import Budget
from stages.times.room_counts import room_changes
from stages.timetable import Block, Blocks
from stages.week import bits

CHOICES_A_SECOND = 10_000  # about what can be built and loaded into SCIP


class Plan(NamedTuple):
    """Rooms for some blocks. A `bound` of infinity proves that there are none."""

    rooms: list[int] | None
    cost: float
    bound: float
    exhausted: bool = False

    @property
    def finished(self) -> bool:
        return self.exhausted or self.bound >= self.cost


def independent_parts(domains: Domains, blocks: list[Option]) -> list[list[int]]:
    """The blocks' indices, split so that no part's rooms bear on another's."""
    parts = UnionFind(range(len(blocks)))
    running: list[int] = []
    plain = [domains.footprint(block.rooms) for block in blocks]
    first_of: dict[str, int] = {}
    for index in sorted(range(len(blocks)), key=lambda index: blocks[index].slot):
        block = blocks[index]
        running = [other for other in running if block.slot in blocks[other].slots]
        weeks = block.kind.meeting.weeks
        for other in running:
            if plain[other] & plain[index] and weeks_meet(blocks[other].kind.meeting.weeks, weeks):
                parts.union(index, other)
        running.append(index)
        if domains.problem.weights.room_changes:
            parts.union(index, first_of.setdefault(block.kind.meeting.id, index))
    return sorted(sorted(part) for part in parts.to_sets())


def cost_of(domains: Domains, blocks: list[Option], rooms: list[int]) -> int:
    problem, changes = domains.problem, 0
    pairs = {
        (block.kind.meeting.id, room)
        for block, room in zip(blocks, rooms, strict=True)
        if domains.rooms[room].id
    }
    for id, count in Counter(id for id, _ in pairs).items():
        changes += (count - 1) * problem.times_taught(problem.meeting[id])
    return sum(map(domains.room_cost, blocks, rooms)) + changes * problem.weights.room_changes


def _room_costs(domains: Domains, block: Option) -> dict[int, int]:
    return {room: domains.room_cost(block, room) for room in bits(block.rooms)}


def _crowded(domains: Domains, blocks: list[Option]) -> bool:
    slots = {block.slot for block in blocks}
    return any(
        crowd_in(domains, [block for block in blocks if slot in block.slots]) for slot in slots
    )


def _add_overlap_rows(
    domains: Domains, linear: Linear, blocks: list[Option], columns: list[dict[int, int]]
) -> None:
    """Two blocks that overlap do so where one of them starts, so other slots need no rows."""
    starts = {block.slot for block in blocks}
    sharing = defaultdict(list)
    for block, own in zip(blocks, columns, strict=True):
        weeks = weeks_taught(domains, block)
        for slot, week, room in product(starts.intersection(block.slots), weeks, own):
            for part in bits(domains.takes[room]):
                sharing[slot, week, part].append(own[room])
    for rivals in dict.fromkeys(map(tuple, sharing.values())):
        if len(rivals) > 1:
            linear.at_most("no_overlap", total(rivals), 1)


def _exact(domains: Domains, blocks: list[Option], known: Plan, budget: Budget) -> Plan:
    """A variable for each block and room."""
    linear = Linear()
    columns = []
    for block in blocks:
        costs = _room_costs(domains, block)
        columns.append({room: linear.variable("room", cost) for room, cost in costs.items()})
        linear.equal("one_room", total(columns[-1].values()), 1)
    _add_overlap_rows(domains, linear, blocks, columns)
    singles = room_by_room(blocks)
    for column, weight in room_changes(domains, linear, singles, list(range(len(singles)))):
        linear.cost[column] = weight

    known_rooms = zip(columns, known.rooms or (), strict=False)
    start = [(column, room == taken) for own, taken in known_rooms for room, column in own.items()]
    answer = solve_once(linear, budget, start)
    bound = max(known.bound, whole_bound(answer.bound))
    if answer.values is not None:
        rooms = [
            next(room for room, column in own.items() if answer.values[column] > 0.5)
            for own in columns
        ]
        if (cost := cost_of(domains, blocks, rooms)) <= known.cost:
            return Plan(rooms, cost, bound, answer.proven)
    return known._replace(bound=bound, exhausted=answer.proven)


def plan_part(
    domains: Domains, blocks: list[Option], budget: Budget, known: list[int] | None = None
) -> Plan:
    """The cheapest rooms for some blocks. `known` is an assignment to fall back on."""
    if len(blocks) == 1:
        cost, room = min((cost, room) for room, cost in _room_costs(domains, blocks[0]).items())
        return Plan([room], cost, cost)
    least = sum(min(_room_costs(domains, block).values()) for block in blocks)
    plan = Plan(None, math.inf, least)
    if known:
        plan = Plan(known, cost_of(domains, blocks, known), least)
    if plan.cost > least and not budget.spent:
        rooms = sweep(domains, blocks, budget=budget)
        if NO_ROOM not in rooms and (cost := cost_of(domains, blocks, rooms)) < plan.cost:
            plan = Plan(rooms, cost, least)
        if plan.rooms is None and _crowded(domains, blocks):
            return Plan(None, math.inf, math.inf)
    too_big = sum(block.rooms.bit_count() for block in blocks) >= CHOICES_A_SECOND * budget.left
    return plan if plan.cost == least or too_big else _exact(domains, blocks, plan, budget)


def plan_rooms(
    domains: Domains, blocks: list[Option], budget: Budget, known: list[int] | None = None
) -> list[tuple[list[int], Plan]]:
    """Each independent part's indices, with its plan."""
    parts = sorted(independent_parts(domains, blocks), key=len)
    plans = []
    for number, part in enumerate(parts):
        share = budget.share(min(1.0, 3 * len(part) / sum(map(len, parts[number:]))))
        fallback = [known[index] for index in part] if known else None
        plans.append((part, plan_part(domains, [blocks[index] for index in part], share, fallback)))
    return plans


def timetable_from(
    domains: Domains, blocks: list[Option], plans: list[tuple[list[int], Plan]]
) -> Blocks | None:
    if any(plan.rooms is None for _, plan in plans):
        return None
    pairs = (pair for part, plan in plans for pair in zip(part, plan.rooms or (), strict=True))
    return tuple(domains.block(blocks[index], room) for index, room in sorted(pairs))


def rematch_some(
    domains: Domains, timetable: Blocks, rooms: int, budget: Budget
) -> tuple[Blocks, bool]:
    """Like `rematch`, for the blocks in some of the rooms and among those rooms.

    Also says if none cheaper exists.
    """

    def is_among_them(block: Block) -> bool:
        return bool(rooms >> domains.room_index[block.room] & 1)

    known = [(kind, block) for kind, block in domains.identify(timetable) if is_among_them(block)]
    blocks = [held_in_time(domains, kind, block) for kind, block in known]
    blocks = [block._replace(rooms=block.rooms & rooms) for block in blocks]
    present = [domains.room_index[block.room] for _, block in known]
    plans = plan_rooms(domains, blocks, budget, present)
    rest = tuple(block for block in timetable if not is_among_them(block))
    is_finished = all(plan.finished for _, plan in plans)
    return rest + (timetable_from(domains, blocks, plans) or ()), is_finished


def rematch(domains: Domains, timetable: Blocks, budget: Budget) -> Blocks:
    """The timetable at the same times and locations, in rooms that cost no more."""
    if len(timetable) * len(domains.problem.rooms) > 100 * CHOICES_A_SECOND * max(1.0, budget.left):
        return timetable  # even pricing each block's rooms would take too long
    known = domains.identify(timetable)
    blocks = [held_in_time(domains, kind, block) for kind, block in known]
    rooms = [domains.room_index[block.room] for _, block in known]
    return timetable_from(domains, blocks, plan_rooms(domains, blocks, budget, rooms)) or timetable
