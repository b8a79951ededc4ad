"""The best sectioning, with a proof.

A pattern is one option for each of a student's requests. Only the classes' limits tie the students
together, so at the right price for a seat each may take their cheapest pattern. An LP over the
patterns finds those prices, and SCIP then chooses among the few that are nearly cheapest.
"""

import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from stages.mip.linear import Linear, total
from stages.mip.relaxation import relax
from stages.mip.scip import solve_once
from stages.sectioning.offer import Array, Offer
from stages.support.budget import Budget, OutOfTime

MOST_OF_ONE = 200_000  # patterns of one student
MOST_KEPT = 8_000_000  # of all students
MOST_FOR_SCIP = 100_000
MOST_OPTIONS = 6_000
TOLERANCE = 1e-6
KEEPING_SECONDS = 3  # for sparing the students who change a second change


class Sectioned(NamedTuple):
    picks: Array  # None if none keeps the limits
    least_clashes: float  # a bound; infinite if there is proven to be none
    proven: bool  # that no other has fewer clashes, or as few and fewer students who change


class _Kind(NamedTuple):
    """Students with the same requests, the same home and the same old options."""

    students: list[int]
    requests: range  # of the first of them


def _kinds(offer: Offer, home: Array, old: Array) -> list[_Kind]:
    found: dict[bytes, _Kind] = {}
    for student, (first, end) in enumerate(pairwise(offer.requests_at.tolist())):
        key = b"".join(each[first:end].tobytes() for each in (offer.menu, home, old))
        found.setdefault(key, _Kind([], range(first, end))).students.append(student)
    return list(found.values())


class _Patterns:
    """Each pattern's value is its clashes times `clash_value`, plus 1 if the student changes."""

    def __init__(self, offer: Offer, clash: Array, home: Array, old: Array, budget: Budget) -> None:
        self.offer, self.home, self.old, self.budget = offer, home, old, budget
        self.clash_value = len(offer.requests_at)
        self.incidence = offer.incidence()
        self.between = (self.incidence @ (self.incidence @ clash).T).T
        self.within = (self.between.diagonal() + self.incidence @ clash.diagonal()) // 2
        self.kinds = _kinds(offer, home, old)
        self.counts = np.array([len(kind.students) for kind in self.kinds])

    def _of(self, kind: _Kind) -> tuple[Array, Array]:
        """The values of all its patterns, and for each a row of options."""
        at, options = self.offer.options_at, np.zeros((1, 0), np.int32)
        clashes = np.zeros(1, np.int64)
        for request in kind.requests:
            number = self.offer.menu[request]
            menu = np.arange(at[number], at[number + 1], dtype=np.int32)
            if len(clashes) * len(menu) > MOST_OF_ONE:
                raise OutOfTime
            added = self.between[menu][:, options].sum(axis=2).T + self.within[menu]
            clashes = (clashes[:, None] + added).ravel()
            options = np.column_stack([options.repeat(len(menu), 0), np.tile(menu, len(options))])
        home = self.home[kind.requests.start : kind.requests.stop]
        changes = ((options != home) & (home >= 0)).any(axis=1)
        return clashes * self.clash_value + changes, options

    def list_them(self) -> None:
        widest = max(len(kind.requests) for kind in self.kinds)
        values, options, kept = [], [], 0
        for kind in self.budget.paced(self.kinds):
            own, rows = self._of(kind)
            if (kept := kept + len(own)) > MOST_KEPT:
                raise OutOfTime
            values.append(own)
            # The filling stands for an option with no class.
            options.append(np.pad(rows, ((0, 0), (0, widest - rows.shape[1])), constant_values=-1))
        self.values = np.concatenate(values)
        self.options = np.concatenate(options).astype(np.int16)
        self.kind = np.repeat(np.arange(len(values)), list(map(len, values)))
        self.firsts = np.searchsorted(self.kind, np.arange(len(values)))

    def taken(self, picks: Array) -> Array:
        """The pattern of each student."""
        offer, found = self.offer, np.zeros(len(self.offer.requests_at) - 1, np.int64)
        sizes = np.diff(offer.options_at)[offer.menu].tolist()
        numbers = (picks - offer.options_at[offer.menu]).tolist()
        for first, kind in zip(self.firsts.tolist(), self.kinds, strict=True):
            for student in kind.students:
                index = 0
                for request in range(offer.requests_at[student], offer.requests_at[student + 1]):
                    index = index * sizes[request] + numbers[request]
                found[student] = first + index
        return found

    def losses(self, patterns: Array) -> Array:
        """How many of a student's old options each of these patterns gives up."""
        old = np.full((len(self.kinds), self.options.shape[1]), -1)
        for row, kind in zip(old, self.kinds, strict=True):
            row[: len(kind.requests)] = self.old[kind.requests.start : kind.requests.stop]
        had = old[self.kind[patterns]]
        return ((self.options[patterns] != had) & (had >= 0)).sum(axis=1)

    def priced(self, seat_prices: Array) -> tuple[float, Array]:
        """The bound that these prices prove, and how much dearer than need be each pattern is."""
        of_option = np.append(self.incidence @ seat_prices, 0.0)
        values = self.values.astype(float)
        for column in self.options.T:
            values += of_option[column]
        least = np.minimum.reduceat(values, self.firsts)
        bound = least @ self.counts - seat_prices @ self.offer.limits
        return bound - TOLERANCE * (1 + abs(bound) * 1e-3), values - least[self.kind]

    def model(self, patterns: Array, overflow_price: float = 0) -> tuple[Linear, list[int]]:
        """Its first columns are these patterns. Also returns the classes of its last rows."""
        linear, of_kind, in_class = Linear(), defaultdict(list), defaultdict(list)
        classes = np.split(self.offer.classes, self.offer.classes_at[1:-1])
        limited = [
            [int(c) for c in own if self.offer.limits[c] < self.clash_value] for own in classes
        ]
        rows = zip(
            self.values[patterns].tolist(),
            self.kind[patterns].tolist(),
            self.options[patterns].tolist(),
            strict=True,
        )
        for value, kind, options in rows:
            column = linear.variable("pattern", value, int(self.counts[kind]))
            of_kind[kind].append(column)
            for each in (each for option in options if option >= 0 for each in limited[option]):
                in_class[each].append(column)
        for kind, columns in of_kind.items():
            linear.equal("students", total(columns), int(self.counts[kind]))
        for each, columns in in_class.items():
            terms = total(columns)
            if overflow_price:
                terms.append((linear.amount("beyond", overflow_price, self.clash_value), -1.0))
            linear.at_most("limit", terms, int(self.offer.limits[each]))
        return linear, list(in_class)

    def picks(self, patterns: Array, amounts: list[float]) -> Array:
        picks, at = np.zeros(len(self.offer.menu), np.int32), self.offer.requests_at
        waiting = [list(kind.students) for kind in self.kinds]
        for pattern, amount in zip(patterns.tolist(), amounts, strict=False):
            for _ in range(round(amount)):
                student = waiting[self.kind[pattern]].pop()
                first, end = at[student], at[student + 1]
                picks[first:end] = self.options[pattern, : end - first]
        return picks


class _Prover:
    def __init__(self, patterns: _Patterns, start: Array, is_valid: bool) -> None:
        self.patterns, self.budget = patterns, patterns.budget
        taken = patterns.taken(start)
        self.best = start if is_valid else None
        self.value = float(patterns.values[taken].sum()) if is_valid else math.inf
        self.columns = np.unique(taken)
        self.bound, self.excess = patterns.priced(np.zeros(len(patterns.offer.limits)))
        self.priced_bound = self.bound  # the one that the `excess` goes with

    @property
    def is_done(self) -> bool:
        return self.bound > self.value - 1 or self.bound == math.inf

    def price_seats(self) -> None:
        """Column generation."""
        patterns, excess = self.patterns, self.excess
        overflow_price = 10.0 * (patterns.values.max() + 1)
        known = 0
        while not self.is_done and not self.budget.spent:
            cheapest = np.flatnonzero(excess <= TOLERANCE)
            cheapest = cheapest[np.unique(patterns.kind[cheapest], return_index=True)[1]]
            self.columns = np.union1d(self.columns, cheapest)
            if len(self.columns) == known:
                return
            known = len(self.columns)
            linear, classes = patterns.model(self.columns, overflow_price)
            if not (lp := relax(linear, linear.rows, self.budget)):
                return
            prices = np.zeros(len(patterns.offer.limits))
            prices[classes] = np.maximum(0, -lp.prices[len(linear.rows) - len(classes) :])
            bound, excess = patterns.priced(prices)
            if bound > self.priced_bound:
                self.bound, self.priced_bound, self.excess = bound, bound, excess
            if math.ceil(self.bound) >= lp.bound - 1e-3:
                return

    def choose(self, columns: Array, are_all: bool) -> None:
        """`are_all` says that no better sectioning has any other pattern."""
        if self.is_done or len(columns) > MOST_FOR_SCIP or self.budget.spent:
            return
        answer = solve_once(self.patterns.model(columns)[0], self.budget)
        if answer.values is not None:
            amounts = list(answer.values)
            value = float(self.patterns.values[columns] @ np.round(amounts))
            if value < self.value:
                self.value, self.best = value, self.patterns.picks(columns, amounts)
        if are_all:
            self.bound = max(self.bound, min(self.value, answer.bound - TOLERANCE))

    def keep_the_most(self) -> None:
        """Of the sectionings that are as good as the best, one that gives up the fewest options."""
        patterns = self.patterns
        if self.best is None or not (lost := patterns.losses(patterns.taken(self.best)).sum()):
            return
        columns = np.flatnonzero(self.excess <= self.value - self.priced_bound + 1e-3)
        if len(columns) > MOST_FOR_SCIP or self.budget.spent:
            return
        linear, losses = patterns.model(columns)[0], patterns.losses(columns)
        linear.at_most("as good", list(enumerate(linear.cost)), self.value + 0.5)
        linear.cost[:] = losses.tolist()
        answer = solve_once(linear, self.budget.at_most(KEEPING_SECONDS))
        if answer.values is not None:
            amounts = np.round(list(answer.values))
            value = float(patterns.values[columns] @ amounts)
            if value <= self.value and losses @ amounts < lost:
                self.value, self.best = value, patterns.picks(columns, amounts.tolist())


def best_sectioning(
    offer: Offer,
    clash: Array,
    home: Array,
    start: Array,
    is_valid: bool,
    budget: Budget,
    old: Array = None,
) -> Sectioned:
    """`start` is a good sectioning, which `is_valid` if it keeps the limits.

    `old` is like `home`, but also has the options of students who must change anyway.
    """
    unproven = Sectioned(start if is_valid else None, 0, False)
    if len(offer.classes_at) > MOST_OPTIONS or budget.spent or not len(offer.menu):
        return unproven._replace(proven=not len(offer.menu))
    patterns = _Patterns(offer, clash.astype(np.int32), home, home if old is None else old, budget)
    try:
        patterns.list_them()
    except OutOfTime:
        return unproven
    prover = _Prover(patterns, start, is_valid)
    prover.price_seats()
    prover.choose(prover.columns, are_all=False)
    room_to_gain = prover.value - 1 - prover.priced_bound + 1e-3
    prover.choose(np.flatnonzero(prover.excess <= room_to_gain), are_all=True)
    if prover.bound == math.inf:
        return Sectioned(None, math.inf, True)
    prover.keep_the_most()
    least = math.ceil(max(0, prover.bound)) // patterns.clash_value
    return Sectioned(prover.best, least, prover.is_done)
