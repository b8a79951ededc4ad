"""Gathering each meeting's blocks in one room, which the exact model is slow at where there are hundreds.

Blocks that start and end together are matched to their rooms afresh, again and again. A room is the cheaper for a block
the more of its meeting is there already, and a noise that dies down keeps the matchings from settling too soon.
"""

from collections import Counter, defaultdict

import numpy as np

from stages.domains import Domains
from stages.domains.options import held_in_time
from stages.rooms.assign import cost_of
from stages.support.budget import Budget
from stages.timetable import Timetable
from stages.week import bits

HOT, COLD = 0.16, 0.03  # the noise, in changes of room
PASSES = 3000  # at most


def gather(domains: Domains, timetable: Timetable, budget: Budget, seed: int) -> Timetable:
    """The timetable at the same times and locations, in rooms that cost no more."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    known, random, width = domains.identify(timetable), np.random.default_rng(seed), len(domains.rooms)
    blocks = [held_in_time(domains, kind, block) for kind, block in known]
    rooms = np.array([domains.room_index[block.room] for _, block in known], int)
    meeting = np.unique([block.meeting for _, block in known], return_inverse=True)[1]
    there, taken = np.zeros((len(blocks), width)), np.zeros((domains.calendar.slots, width), int)
    np.add.at(there, (meeting, rooms), 1)
    rent, together = np.full((len(blocks), width), np.inf), defaultdict(list)
    sharing = Counter(zip((block.slot for block in blocks), rooms, strict=True))
    for index, (block, room) in enumerate(zip(blocks, rooms.tolist(), strict=True)):
        taken[block.slot : block.slots.stop, list(bits(domains.footprint(1 << room)))] += 1
        if block.rooms.bit_count() > 1 and sharing[block.slot, room] == 1 and not block.rooms & domains.shareable:
            together[block.slot, block.slots.stop].append(index)
            change = domains.problem.weights.room_changes * domains.problem.times_taught(block.kind.meeting)
            for other in bits(block.rooms):
                rent[index, other] = domains.room_cost(block, other) / change

    best, seconds, passes = (cost_of(domains, blocks, rooms.tolist()), rooms.tolist()), budget.left, 0
    most = PASSES if budget.iterations is None else PASSES // 10
    while (
        not budget.spent and (progress := max(passes / most, 0 if np.isinf(seconds) else 1 - budget.left / seconds)) < 1
    ):
        for (first, end), some in together.items():
            own, old = meeting[some], rooms[some]
            there[own, old] -= 1
            taken[first:end, old] -= 1
            prices = rent[some] + np.sqrt(there[own] + 1) - np.sqrt(there[own])
            prices += HOT * (COLD / HOT) ** progress * random.gumbel(size=prices.shape)
            shut = np.tile(taken[first:end].any(axis=0), (len(some), 1))
            shut[range(len(some)), old] = False  # it may be shared with a block of other weeks
            rooms[some] = new = linear_sum_assignment(np.where(shut, np.inf, prices))[1]
            there[own, new] += 1
            taken[first:end, new] += 1
        if (passes := passes + 1) % 10 == 0:
            best = min(best, (cost_of(domains, blocks, rooms.tolist()), rooms.tolist()))
    return tuple(map(domains.block, blocks, best[1]))
