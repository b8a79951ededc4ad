"""The Python face of the compiled search."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import config, event

from stages.checker import without_faults
from stages.domains import Domains
from stages.problem import Meeting, Problem, Room
from stages.search import kernel
from stages.search.moves.mix import Mix
from stages.search.state import LEAST_FINE, NONE, Array, State
from stages.search.tables import empty_state
from stages.support.budget import Budget
from stages.support.listener import Listener
from stages.timetable import Block, Timetable
from stages.week import Calendar

SAMPLE = 2500  # so many blocks tell what is typical, and are placed between two looks at the clock
ANNEALING_FINE, PLACING_FINE = 0.12, 100  # in typical stakes, for each unit of a hard tally's price
MENDING: dict[str, Any] = {"mending": 0.7, "adjusting": 0.02, "easing": 0.5, "wishing": 0.0, "most_ruined": 8}
# With so many hard tallies for each block, hardly a move keeps them all. Low and lasting fines then stir the
# timetable in place of heat, which would only undo what it took long to mend.
HEMMED_IN, HEMMED_FINE = 6, 0.05
HEMMED: dict[str, Any] = {"wishing": 0.3, "adjusting": 0.002, "easing": 1.0}
WISHING = 0.1
TRADES, WALKS = 3, 2  # steps of `mend`, and then of hot annealing, for each step of placing
MENDING_HEAT = 0.5  # in units of a hard tally's price
_NO_TABLE = np.zeros((0, 3), np.int32)
_CHANGING = "run blocks meetings persons days person_at room_at room_busy on_day in_room journal changed chain touched "
_CHANGING += "tallies tally_days loads troubled clashes by_start"


def choose_mix(state: State) -> Mix:
    """Blocks of one length trade places freely, so cheap exchanges do the work. Mixed lengths need rebuilding."""
    together = 0.3 if state.shape.room_changes else 0.0
    if len(set(state.blocks["length"])) == 1 and not (
        state.shape.day_rules or state.shape.tallies or state.shape.rivals
    ):
        return Mix(0.001, 0.05, 6, 2.0, 0.5, 6, 0.0, 0.6, 0.1, together)
    return Mix(0.35, 0.05, 12, 2.0, 0.3, 6, 0.1, 0.1, 0.1, together)


def typical_stake(state: State) -> float:
    """Roughly what it costs to put a block in the wrong place: the root mean square over the blocks."""
    persons, stakes = state.persons, []
    per_day = persons["isolated"] + persons["split_day"] + persons["lunch"] / 2
    fitting = [row[row != NONE] for row in state.rent[:SAMPLE]]
    spread = [np.quantile(row, 0.1) - row.min() if len(row) else 0 for row in fitting]
    firsts = np.unique(state.blocks["kind"], return_index=True)[1]
    for block in state.blocks[firsts[:: 1 + len(firsts) // SAMPLE]]:
        own = state.people[block["people_from"] : block["people_to"]]
        starts = state.start_cost[block["timing"]]
        stake = per_day[own].sum() + persons["gaps"][own].sum() * block["length"]
        if (starts != NONE).any():
            stake += starts[starts != NONE].std() + spread[block["taste"] % SAMPLE]
        tallies = state.tallies[state.links["tally"][block["links_from"] : block["links_to"]]]
        meeting = state.meetings[block["meeting"]]
        stake += tallies["price"][tallies["hard"] == 0].sum() / 2
        stake += (
            state.rivals[meeting["rivals_from"] : meeting["rivals_to"], 1].sum() * block["length"] / state.clashes.size
        )
        stakes.append(stake)
    return float(np.sqrt(np.mean(np.square(stakes or [0]))))


class Annealer:
    def __init__(self, domains: Domains, seed: int, like: "Annealer | None" = None) -> None:
        """A new search, or a copy of one that shares its tables."""
        self.domains = domains
        if like:
            self.state: State = like.state._replace(**{n: getattr(like.state, n).copy() for n in _CHANGING.split()})
        else:
            self.state = empty_state(domains)
        self.run = self.state.run[0]
        self.run["random"] = np.random.default_rng(seed).integers(2**63)
        self.mix, self.mending = choose_mix(self.state), False
        self.strict = bool((hard := self.state.tallies["hard"]).any())
        self.hemmed_in = self.strict and hard[self.state.links["tally"]].sum() >= HEMMED_IN * len(self.state.blocks)
        if self.hemmed_in:
            self.mix = self.mix._replace(**HEMMED)
        elif not hard.all():
            self.mix = self.mix._replace(wishing=WISHING)
        self.unit: float = like.unit if like else float(domains.problem.least_weight)
        self.stake: float = (
            like.stake if like else max(typical_stake(self.state), self.unit) if domains.tallies else self.unit
        )

    def _work(self, task: int, table: Array = _NO_TABLE, steps: int = 0, temperature: float = 0.0) -> None:
        # Placing cares for little but the rules. Annealing may break one where that pays, for a while.
        placing = task != kernel.ANNEAL or self.mending
        fine = PLACING_FINE if placing else HEMMED_FINE if self.hemmed_in else ANNEALING_FINE
        self.run["fine"] = max(1, round(self.stake * fine))
        if len(self.state.blocks):
            kernel.work(self.state, task, table, steps, float(temperature), self.mix)

    @property
    def current(self) -> tuple[int, int]:
        """(blocks unplaced and hard breaches, cost)."""
        return int(self.run["unplaced"] + self.run["broken"]), int(self.run["cost"])

    @property
    def standing(self) -> float:
        """By this, two searches compare."""
        return float(1e12 * self.run["unplaced"] + self.run["cost"] + 2 * self.stake * self.run["broken"])

    @property
    def best(self) -> tuple[int, int]:
        return int(self.run["best_faults"]), int(self.run["best_cost"])

    def construct(self, budget: Budget | None = None) -> None:
        """Place greedily what has no place yet, the blocks with the least choice first."""
        blocks = self.state.blocks
        rooms = np.minimum(blocks["rooms_to"] - blocks["rooms_from"], 4)
        freedom = (blocks["starts_to"] - blocks["starts_from"]) * rooms / blocks["length"]
        order = np.argsort(freedom / (1 + blocks["people_to"] - blocks["people_from"]), kind="stable")
        for first in range(0, len(order), SAMPLE):
            if not (first and budget and budget.spent):
                some = order[first : first + SAMPLE].astype(np.int32).reshape(-1, 1)
                self._work(kernel.CONSTRUCT, some, temperature=self.unit)

    def place(self, steps: int) -> None:
        """Work on the blocks that have no place, and on broken rules, with next to no regard for cost."""
        if not self.strict:
            return self._work(kernel.PLACE, steps=steps, temperature=100 * self.unit)
        mix, self.mix, self.mending = self.mix, self.mix._replace(**MENDING), True
        self._work(kernel.MEND, steps=TRADES * steps, temperature=100 * self.unit)
        if self.run["broken"] or self.run["unplaced"]:
            self.anneal(WALKS * steps, MENDING_HEAT * PLACING_FINE * self.stake)
        self.mix, self.mending = mix, False
        return None

    def anneal(self, steps: int, temperature: float) -> None:
        self._work(kernel.ANNEAL, steps=steps, temperature=temperature)

    def places(self, best: bool = True) -> Array:
        """Each block's day, start and room."""
        prefix = "best_" if best else ""
        return np.stack([self.state.blocks[prefix + name] for name in ("day", "start", "room")], axis=1)

    def move_to(self, places: Array) -> None:
        self._work(kernel.LOAD, places)

    def load(self, timetable: Timetable) -> None:
        """Go on from a timetable that breaks no rule."""
        places = np.full((len(self.state.blocks), 3), NONE, np.int32)
        following = np.searchsorted(self.state.blocks["kind"], np.arange(len(self.domains.kinds)))
        for kind, block in self.domains.identify(timetable):
            places[following[kind.index]] = block.day, block.start, self.domains.room_index[block.room]
            following[kind.index] += 1
        self.move_to(places)

    def timetable(self, places: Array) -> Timetable:
        kinds, rooms = self.domains.kinds, self.domains.rooms
        return tuple(
            Block(kinds[kind].meeting.id, day, start, kinds[kind].length, rooms[room].id)
            for kind, (day, start, room) in zip(self.state.blocks["kind"].tolist(), places.tolist(), strict=True)
            if day != NONE
        )

    def best_timetable(self) -> Timetable:
        """The best so far, less the blocks that it takes to break no rule."""
        blocks = self.timetable(self.places())
        return without_faults(self.domains.problem, blocks) if self.best[0] and self.domains.tallies else blocks

    def hardness(self) -> dict[str, int]:
        """For each meeting, how often one of its blocks was left looking for a place, or kept a rule broken."""
        found = dict.fromkeys(self.domains.problem.meeting, 0)
        for kind, weight in zip(self.state.blocks["kind"].tolist(), self.state.blocks["weight"].tolist(), strict=True):
            found[self.domains.kinds[kind].meeting.id] += weight - 1
        for tally, price in zip(self.domains.tallies, self.state.tallies["price"].tolist(), strict=True):
            for meeting in () if tally.price else tally.meetings + tally.others:
                found[meeting.id] += max(0, price - 2 * LEAST_FINE) // len(tally.meetings)
        return found


def warm_up(on_compile: Callable[[], None]) -> None:
    """Load the compiled search, calling `on_compile` first if it is not in the cache."""

    class Notice(event.Listener):
        told = False

        def on_start(self, _: object) -> None:
            if not self.told:
                self.told = True
                on_compile()

        def on_end(self, _: object) -> None:
            pass

    if kernel.work.signatures:
        return
    # The search's loops run a handful of times, so vectorising them slows both the compiler and the code.
    before, config.LOOP_VECTORIZE = config.LOOP_VECTORIZE, 0
    try:
        with event.install_listener("numba:compile", Notice()):
            Annealer(Domains(Problem(Calendar(("Mon",), 1), (Room("R"),), (Meeting("M", (1,)),))), 0).construct()
    finally:
        config.LOOP_VECTORIZE = before


class _NotCompiled(Exception):
    pass


def load_if_compiled() -> bool:
    """False if the search has yet to be compiled."""

    def refuse() -> None:
        raise _NotCompiled

    try:
        warm_up(refuse)
    except _NotCompiled:
        return False
    return True


def compile_search(listener: Listener, budget: Budget) -> None:
    """A job for another process, which leaves its work in the cache."""
    warm_up(lambda: None)
