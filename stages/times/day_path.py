"""A group's day as a path over the slot boundaries: it opens, runs through blocks and idle slots,
and closes.

Inside the lunch hours a path also remembers how it has spent them. Every fractional solution is
then a mixture of real day patterns at their real `gaps` and `lunch` costs, which is what makes the
LP bound strong.
"""

import math
from collections import defaultdict

from stages.mip.linear import Linear, Terms, total
from stages.times.frame import Choice, ones
from stages.week import lowest

HUNGRY = "taught since lunch began"
LATE = "the day opened during lunch"
FED = "has had its free slot"


class DayPath:
    def __init__(self, linear: Linear, lunch_slots: int, gap_cost: int, lunch_cost: int) -> None:
        self.linear, self.gap_cost, self.lunch_cost = linear, gap_cost, lunch_cost
        first = lowest(lunch_slots) if lunch_slots else 0
        self.lunch = range(first, lunch_slots.bit_length())
        self.within_lunch = self.lunch[1:]  # the boundaries
        # What arrives at a node, less what leaves.
        self.balance: dict[tuple[int, str], Terms] = defaultdict(list)

    def _node(self, boundary: int, state: str) -> tuple[int, str]:
        return boundary, state if boundary in self.within_lunch else HUNGRY

    def _states(self, boundary: int) -> list[str]:
        """The states in which a path can be at this boundary. Arcs are added in order of time."""
        if boundary not in self.within_lunch:
            return [HUNGRY] if (boundary, HUNGRY) in self.balance else []
        return [state for state in (HUNGRY, LATE, FED) if (boundary, state) in self.balance]

    def _flow(self, columns: list[int], node: tuple[int, str], sign: int) -> None:
        terms = self.balance[node]
        for column in columns:
            terms.append((column, sign))

    def build(self, choices: list[Choice], present: int) -> None:
        starting: dict[int, list[Choice]] = defaultdict(list)
        for choice in choices:
            starting[choice.start].append(choice)
        ends, opens = {choice.end for choice in choices}, []
        opening = LATE if self.lunch_cost else HUNGRY
        first_end, last_start = min(ends), max(starting)
        for boundary in range(min(starting), last_start + 1):
            if boundary in starting:
                opens.append(self.linear.amount("opens"))
                self.balance[self._node(boundary, opening)].append((opens[-1], 1))
                self._blocks(boundary, starting[boundary])
            if first_end <= boundary < last_start:
                self._idle(boundary)
        self.linear.equal("gaps", [*total(opens), (present, -1)], 0)
        for (boundary, _), terms in self.balance.items():
            # What arrives and does not go on has closed the day, which it may do only where a block
            # can end.
            self.linear.row("gaps", terms, 0, math.inf if boundary in ends else 0)

    def _idle(self, slot: int) -> None:
        for state in self._states(slot):
            free = slot in self.lunch and state != FED
            idle = self.linear.amount("idle", 0 if free else self.gap_cost)
            after = self._node(slot + 1, FED if slot in self.lunch else HUNGRY)
            self.balance[slot, state].append((idle, -1))
            self.balance[after].append((idle, 1))

    def _blocks(self, start: int, choices: list[Choice]) -> None:
        if start >= self.lunch.stop:  # all paths are in one state by now
            for choice in choices:
                self.balance[choice.end, HUNGRY].append((choice.column, 1))
            self.balance[start, HUNGRY] += ones(choices, -1)
            return
        states = self._states(start)
        # Blocks that outlast lunch forget the state, so they can share their variables.
        by_end: dict[int, list[Choice]] = defaultdict(list)
        over = self.lunch.stop
        for choice in choices:
            by_end[choice.end if choice.end < over else over].append(choice)
        for end, those in by_end.items():
            if end < over:
                for state, columns in self._split(those, states).items():
                    self._flow(columns, (start, state), -1)
                    self._flow(columns, self._node(end, state), 1)
            else:
                self._past_lunch(start, those, states)

    def _past_lunch(self, start: int, choices: list[Choice], states: list[str]) -> None:
        for choice in choices:
            self.balance[choice.end, HUNGRY].append((choice.column, 1))
        for state, columns in self._split(choices, states).items():
            self._flow(columns, (start, state), -1)
            if state == HUNGRY and start < self.lunch.stop:
                for column in columns:
                    self.linear.cost[column] += self.lunch_cost

    def _split(self, choices: list[Choice], states: list[str]) -> dict[str, list[int]]:
        """For each state, the variables that carry these blocks' flow in it."""
        if len(states) == 1:
            return {states[0]: [choice.column for choice in choices]}
        shares = {state: self.linear.amount("during_lunch") for state in states}
        self.linear.equal("lunch", ones(choices, -1) + total(shares.values()), 0)
        return {state: [share] for state, share in shares.items()}
