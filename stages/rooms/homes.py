"""Gathering each meeting's blocks in one room, which the exact model is slow at where there are
hundreds.

Blocks that start and end together are matched to their rooms afresh, again and again. A room is the
cheaper for a block the more of its meeting is there already, and a noise that dies down keeps the
matchings from settling too soon.
"""

from collections import Counter, defaultdict

import numpy as np

from stages.domains import Domains, Option
from stages.domains.options import held_in_time
from stages.rooms.assign import cost_of
from stages.support.budget import Budget
from stages.timetable import Blocks
from stages.week import bits

HOT, COLD = 0.16, 0.03  # the noise, in changes of room
PASSES = 3000  # at most
PASSES_BETWEEN_LOOKS = 10  # at the true cost


class _Matcher:
    """Blocks with their rooms, as arrays that a matching can be priced from."""

    def __init__(self, domains: Domains, blocks: list[Option], rooms: list[int]) -> None:
        problem, width = domains.problem, len(domains.rooms)
        self.rooms = np.array(rooms, int)
        ids = [block.kind.meeting.id for block in blocks]
        _, self.meeting = np.unique(ids, return_inverse=True)
        self.in_room = np.zeros((len(blocks), width))  # by meeting and room, its blocks there
        np.add.at(self.in_room, (self.meeting, self.rooms), 1)
        self.taken = np.zeros((domains.calendar.slots, width), int)
        self.prices = np.full((len(blocks), width), np.inf)  # in changes of room
        # The blocks that may change rooms.
        self.by_hours: dict[range, list[int]] = defaultdict(list)

        sharing = Counter(zip((block.slot for block in blocks), rooms, strict=True))
        for index, (block, room) in enumerate(zip(blocks, rooms, strict=True)):
            self.taken[block.slot : block.slots.stop, list(bits(domains.footprint(1 << room)))] += 1
            is_alone = sharing[block.slot, room] == 1 and not block.rooms & domains.shareable
            if block.rooms.bit_count() > 1 and is_alone:
                self.by_hours[block.slots].append(index)
                one_change = problem.weights.room_changes * problem.times_taught(block.kind.meeting)
                for other in bits(block.rooms):
                    self.prices[index, other] = domains.room_cost(block, other) / one_change

    def match_all(self, noise: float, random: np.random.Generator) -> None:
        from scipy.optimize import linear_sum_assignment  # slow to import

        for hours, indices in self.by_hours.items():
            slots = slice(hours.start, hours.stop)
            meetings, old = self.meeting[indices], self.rooms[indices]
            self.in_room[meetings, old] -= 1
            self.taken[slots, old] -= 1
            company = self.in_room[meetings]
            prices = self.prices[indices] + np.sqrt(company + 1) - np.sqrt(company)
            prices += noise * random.gumbel(size=prices.shape)
            shut = np.tile(self.taken[slots].any(axis=0), (len(indices), 1))
            shut[range(len(indices)), old] = False  # it may be shared with a block of other weeks
            _, new = linear_sum_assignment(np.where(shut, np.inf, prices))
            self.rooms[indices] = new
            self.in_room[meetings, new] += 1
            self.taken[slots, new] += 1


def gather(domains: Domains, timetable: Blocks, budget: Budget, seed: int) -> Blocks:
    """The timetable at the same times and locations, in rooms that cost no more."""
    known = domains.identify(timetable)
    blocks = [held_in_time(domains, kind, block) for kind, block in known]
    best = [domains.room_index[block.room] for _, block in known]
    least = cost_of(domains, blocks, best)
    matcher, random = _Matcher(domains, blocks, best), np.random.default_rng(seed)
    seconds = budget.left
    most = PASSES if budget.iterations is None else PASSES // 10
    for number in range(most):
        if budget.spent:
            break
        progress = max(number / most, 0 if np.isinf(seconds) else 1 - budget.left / seconds)
        matcher.match_all(HOT * (COLD / HOT) ** progress, random)
        if (number + 1) % PASSES_BETWEEN_LOOKS == 0:
            rooms = matcher.rooms.tolist()
            least, best = min((least, best), (cost_of(domains, blocks, rooms), rooms))
    return tuple(map(domains.block, blocks, best))
