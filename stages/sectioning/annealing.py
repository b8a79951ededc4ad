"""Sectioning by simulated annealing: a student takes another option, or trades it."""

import math
from typing import NamedTuple

import numpy as np

from stages.compiling.functions import compiled
from stages.sectioning.offer import Array, Offer

CLASHES, CHANGED, OVERFLOW = range(3)  # the totals
FOR_A_PARTNER = 12  # tries
NO_HOME = -1
HOT, COLD = 0.35, 0.08  # temperatures, in clashes


class Seating(NamedTuple):
    picks: Array  # [request], its option
    home: Array  # [request], the option that it had before, or NO_HOME
    away: Array  # [student], the requests that are not at home
    fill: Array  # [class]
    totals: Array


@compiled(inline="always")
def _clashes(offer: Offer, clash: Array, picks: Array, request: int, option: int) -> int:
    """Of an option, within itself and with its student's other requests."""
    student, total = offer.student[request], 0
    for at in range(offer.classes_at[option], offer.classes_at[option + 1]):
        row = offer.classes[at]
        for earlier in range(offer.classes_at[option], at + 1):
            total += clash[row, offer.classes[earlier]]
        for other in range(offer.requests_at[student], offer.requests_at[student + 1]):
            if other != request:
                for there in range(
                    offer.classes_at[picks[other]], offer.classes_at[picks[other] + 1]
                ):
                    total += clash[row, offer.classes[there]]
    return total


@compiled(inline="always")
def _enter(offer: Offer, fill: Array, option: int, step: int) -> int:
    """Add a student to an option's classes, or take one out. Returns the change in overflow."""
    change = 0
    for at in range(offer.classes_at[option], offer.classes_at[option + 1]):
        each = offer.classes[at]
        change -= max(0, fill[each] - offer.limits[each])
        fill[each] += step
        change += max(0, fill[each] - offer.limits[each])
    return change


@compiled(nogil=True)
def _give(offer: Offer, clash: Array, seating: Seating, request: int, option: int) -> None:
    picks, totals, student = seating.picks, seating.totals, offer.student[request]
    old, home = picks[request], seating.home[request]
    totals[CLASHES] += _clashes(offer, clash, picks, request, option)
    totals[CLASHES] -= _clashes(offer, clash, picks, request, old)
    totals[OVERFLOW] += _enter(offer, seating.fill, old, -1) + _enter(
        offer, seating.fill, option, 1
    )
    if home != NO_HOME:
        totals[CHANGED] -= seating.away[student] > 0
        seating.away[student] += int(option != home) - int(old != home)
        totals[CHANGED] += seating.away[student] > 0
    picks[request] = option


@compiled(inline="always")
def _partner(offer: Offer, picks: Array, request: int, option: int) -> int:
    """Another request from the same menu that has this option, or -1."""
    menu = offer.menu[request]
    for _ in range(FOR_A_PARTNER):
        other = offer.askers[np.random.randint(offer.askers_at[menu], offer.askers_at[menu + 1])]
        if other != request and picks[other] == option:
            return other
    return -1


@compiled(nogil=True)
def _step(offer: Offer, clash: Array, seating: Seating, allowance: float, change: float) -> None:
    picks, totals = seating.picks, seating.totals
    request = offer.open[np.random.randint(0, len(offer.open))]
    menu, old = offer.menu[request], picks[request]
    option = np.random.randint(offer.options_at[menu], offer.options_at[menu + 1])
    if option == old:
        return
    overflow, limit = totals[OVERFLOW], totals[CLASHES] + change * totals[CHANGED] + allowance
    _give(offer, clash, seating, request, option)
    partner = _partner(offer, picks, request, option) if totals[OVERFLOW] > overflow else -1
    if partner >= 0:
        _give(offer, clash, seating, partner, old)
    is_too_dear = totals[CLASHES] + change * totals[CHANGED] > limit
    if totals[OVERFLOW] > overflow or (totals[OVERFLOW] == overflow and is_too_dear):
        if partner >= 0:
            _give(offer, clash, seating, partner, option)
        _give(offer, clash, seating, request, old)


@compiled(nogil=True)
def _recount(offer: Offer, clash: Array, seating: Seating) -> None:
    picks, totals = seating.picks, seating.totals
    twice = 0  # a clash between two requests is met from both sides
    seating.fill[:] = 0
    seating.away[:] = 0
    totals[:] = 0
    for request in range(len(picks)):
        option, student = picks[request], offer.student[request]
        twice += _clashes(offer, clash, picks, request, option)
        for at in range(offer.classes_at[option], offer.classes_at[option + 1]):
            for earlier in range(offer.classes_at[option], at + 1):
                twice += clash[offer.classes[at], offer.classes[earlier]]
        totals[OVERFLOW] += _enter(offer, seating.fill, option, 1)
        if seating.home[request] > NO_HOME and seating.home[request] != option:
            totals[CHANGED] += seating.away[student] == 0
            seating.away[student] += 1
    totals[CLASHES] = twice // 2


@compiled(nogil=True)
def _anneal(
    offer: Offer,
    clash: Array,
    seating: Seating,
    steps: int,
    temperature: float,
    change: float,
    seed: int,
) -> None:
    np.random.seed(seed)
    _recount(offer, clash, seating)
    for _ in range(steps if len(offer.open) else 0):
        _step(offer, clash, seating, -temperature * math.log(1 - np.random.random()), change)


class Sectioner:
    """Overflow always counts before clashes. Fill `clash` with what each two classes cost a student
    who has both; its diagonal is what one class costs by itself.
    """

    def __init__(self, offer: Offer, seed: int = 0, home: Array = None) -> None:
        self.offer, self.chance = offer, np.random.default_rng(seed)
        self.clash = np.zeros((len(offer.limits), len(offer.limits)), np.int16)
        home = np.full(len(offer.menu), NO_HOME, np.int32) if home is None else home
        # Dealing the options out in turn fills the classes evenly.
        turn = np.empty(len(offer.menu), np.int32)
        turn[offer.askers] = np.arange(len(offer.menu))
        dealt = offer.options_at[offer.menu] + turn % np.diff(offer.options_at)[offer.menu]
        self.seating = Seating(
            picks=np.where(home == NO_HOME, dealt, home).astype(np.int32),
            home=home,
            away=np.zeros(len(offer.requests_at) - 1, np.int32),
            fill=np.zeros(len(offer.limits), np.int32),
            totals=np.zeros(3, np.int64),
        )

    @property
    def standing(self) -> tuple[int, int, int]:
        """The overflow, the clashes and the students who changed, after the last annealing."""
        totals = self.seating.totals
        return int(totals[OVERFLOW]), int(totals[CLASHES]), int(totals[CHANGED])

    def anneal(self, steps: int, temperature: float, change: float = 0.0) -> None:
        """A student who leaves home costs `change` clashes."""
        seed = int(self.chance.integers(2**31))
        _anneal(
            self.offer, self.clash, self.seating, steps, float(temperature), float(change), seed
        )


def warm_up() -> None:
    """Load the compiled code, or else compile it."""
    Sectioner(Offer.of([1], [[(0,)]], [[0]])).anneal(0, 1)
