"""A model with a variable for each room, kept small: one column stands for the sum over an option's
rooms.

Its exact size is then a sum over those columns, however large the real model would be.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from stages.domains import Domains, Option
from stages.mip.linear import Linear, Terms, total
from stages.week import bits

Cell = tuple[int, int]  # a column, and for a bundle one of its rooms or the `WHOLE` sum
WHOLE = -1
RoomRow = tuple[list[tuple[Cell, float]], float, float]


def whole(terms: Iterable[tuple[int, float]]) -> list[tuple[Cell, float]]:
    return [((column, WHOLE), factor) for column, factor in terms]


class Size(NamedTuple):
    variables: dict[str, int]
    rows: dict[str, int]
    nonzeros: int

    @classmethod
    def of(cls, linear: Linear) -> "Size":
        return cls(linear.variable_counts(), linear.row_counts(), linear.nonzeros())


class Batch(NamedTuple):
    """Rows that are counted now, and made only if the model is built."""

    family: str
    rows: int
    nonzeros: int
    make: Callable[[], Iterable[RoomRow]]
    owner: Hashable = None


class Bundled:
    def __init__(self, domains: Domains, linear: Linear, bundles: dict[int, Option]) -> None:
        self.domains, self.linear, self.bundles = domains, linear, bundles
        self.batches: list[Batch] = []

    def cells(self, column: int, rooms: int = -1) -> list[Cell]:
        return [(column, room) for room in bits(self.bundles[column].rooms & rooms)]

    def room_row(
        self, family: str, parts: list[tuple[int, int]], plain: Terms, lower: float, upper: float
    ) -> None:
        """One row over some rooms of each (bundle, rooms) in `parts`, and over ordinary columns."""

        def make() -> Iterator[RoomRow]:
            own = [(cell, 1.0) for column, rooms in parts for cell in self.cells(column, rooms)]
            yield own + whole(plain), lower, upper

        own = (self.bundles[column].rooms & rooms for column, rooms in parts)
        nonzeros = sum(map(int.bit_count, own)) + len(plain)
        if nonzeros or lower > 0:
            self.batches.append(Batch(family, 1, nonzeros, make, self.linear.owner))

    def usage(self) -> np.ndarray:
        """How many variables use each room and slot."""
        starts = Counter(
            (option.rooms, option.slot, option.kind.length) for option in self.bundles.values()
        )
        by_slot: dict[int, list[int]] = defaultdict(lambda: [0] * self.domains.calendar.slots)
        for (rooms, first, length), count in starts.items():
            for slot in range(first, first + length):
                by_slot[rooms][slot] += count
        usage = np.zeros((len(self.domains.problem.rooms), self.domains.calendar.slots), np.int64)
        for rooms, counts in by_slot.items():
            usage[list(bits(rooms))] += np.array(counts)
        return usage

    def one_block_a_room(self, family: str, fewest: int) -> None:
        """B3, for each room and slot that at least `fewest` variables use."""

        def make() -> Iterator[RoomRow]:
            sharing = defaultdict(list)
            for column, option in self.bundles.items():
                for cell in self.cells(column):
                    for slot in option.slots:
                        sharing[slot, cell[1]].append((cell, 1.0))
            return ((terms, -math.inf, 1) for terms in sharing.values() if len(terms) >= fewest)

        counts = (usage := self.usage())[usage >= fewest]
        self.batches.append(Batch(family, len(counts), int(counts.sum()), make))

    def room_changes(self) -> None:
        weight, own = self.domains.problem.weights.room_changes, defaultdict(list)
        if not weight:
            return
        for column, option in self.bundles.items():
            if len(option.kind.meeting.blocks) > 1:
                own[option.kind.meeting.id].append(column)
        for id, columns in own.items():
            self.linear.owner = ("meeting", id)
            sets = {self.bundles[column].rooms for column in columns}
            rooms = sorted({room for each in sets for room in bits(each)})
            used = {room: self.linear.variable("room_used") for room in rooms}
            changes = self.linear.amount("room_changes", weight, len(rooms))
            self.linear.at_most("room_changes", [*total(used.values()), (changes, -1)], 1)

            def make(
                columns: list[int] = columns, used: dict[int, int] = used
            ) -> Iterator[RoomRow]:
                for cell in (cell for column in columns for cell in self.cells(column)):
                    yield [(cell, 1), ((used[cell[1]], WHOLE), -1)], -math.inf, 0

            rows = sum(self.bundles[column].rooms.bit_count() for column in columns)
            self.batches.append(Batch("room_changes", rows, 2 * rows, make))
        self.linear.owner = None

    def size(self) -> Size:
        widths = [1] * len(self.linear.cost)
        variables, rows = Counter(self.linear.family), Counter(self.linear.row_counts())
        for column, option in self.bundles.items():
            widths[column] = option.rooms.bit_count()
            variables[self.linear.family[column]] += widths[column] - 1
        for batch in self.batches:
            rows[batch.family] += batch.rows
        columns = chain.from_iterable(row.terms for row in self.linear.rows)
        nonzeros = sum(map(widths.__getitem__, columns))
        nonzeros += sum(batch.nonzeros for batch in self.batches)
        return Size(dict(variables), dict(+rows), nonzeros)

    def build(self) -> tuple[Linear, dict[Cell, int]]:
        """The real model, and its column for each cell."""
        small, real = self.linear, Linear()
        at: dict[Cell, int] = {}
        members: list[list[int]] = []
        for column, family in enumerate(small.family):
            cells = self.cells(column) if column in self.bundles else [(column, WHOLE)]
            for cell in cells:
                cost = small.cost[column]
                if cell[1] != WHOLE:
                    cost += self.domains.room_cost(self.bundles[column], cell[1])
                at[cell] = real.variable(family, cost, small.upper[column], small.integer[column])
            members.append([at[cell] for cell in cells])

        def expanded(cells: Iterable[tuple[Cell, float]]) -> Terms:
            return [
                (column, factor)
                for cell, factor in cells
                for column in (members[cell[0]] if cell[1] == WHOLE else [at[cell]])
            ]

        for row in small.rows:
            real.owner = row.owner
            real.row(row.family, expanded(whole(row.terms.items())), row.lower, row.upper, row.lazy)
        for batch in self.batches:
            real.owner = batch.owner
            for own, lower, upper in batch.make():
                real.row(batch.family, expanded(own), lower, upper)
        return real, at
