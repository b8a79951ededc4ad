"""The Python face of the compiled search."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from stages.checker import without_faults
from stages.compiling.loading import compile_unvectorised
from stages.domains import Domains
from stages.problem import Meeting, Problem, Room
from stages.search import kernel
from stages.search.moves.mix import Mix
from stages.search.quick_limits import searched_tallies
from stages.search.state import LEAST_WEIGHT, LONGEST_CHAIN, NONE, Array, State
from stages.search.tables import empty_state
from stages.support.budget import Budget
from stages.support.listener import Listener
from stages.timetable import Block, Blocks
from stages.week import Calendar

SAMPLE = 2500  # so many blocks tell what is typical, and are placed between two looks at the clock
# What one unit of a hard tally's weight adds to the objective, in typical deltas. Placing cares for
# little but the hard rules. Annealing may break one for a while, where that pays.
PLACING_SCALE = 100
ANNEALING_SCALE = 0.12
TIGHT_SCALE = 0.05

# With so many hard tallies for each block, hardly a move keeps them all. Low and lasting weights
# then stir the timetable in place of heat, which would only undo what it took long to mend.
TIGHTLY_CONSTRAINED = 6

# How the mix of moves changes in each situation.
WHILE_MENDING: dict[str, Any] = {
    "mending": 0.7,
    "adjusting": 0.02,
    "easing": 0.5,
    "aiming": 0.0,
    "most_ruined": 8,
}
WHILE_SETTLING: dict[str, Any] = {
    "adjusting": 0.003,
    "easing": 1.0,
    "aiming": 0.0,
    "ruin_and_recreate": 0.005,
    "most_ruined": 4,
    "longest_chain": LONGEST_CHAIN,
}
WHEN_TIGHT: dict[str, Any] = {"aiming": 0.3, "adjusting": 0.002, "easing": 1.0}
WITH_SOFT_ROWS: dict[str, Any] = {"aiming": 0.1}

# For each step of placing under hard tallies.
MENDING_STEPS = 3
HOT_STEPS = 2
MENDING_HEAT = 0.5  # in units of a hard tally's weight
SETTLING_STEPS, SETTLING_HEAT = 15, 1.5  # as those two, in the second way of placing
SQUEEZING = 0.1  # tries at a block without a place
PLACING_NOISE = 100  # in the smallest weight
ENOUGH_ROOMS = 4  # a block with more to choose from is no easier to place

# Blocks of one length trade places freely, so cheap exchanges do the work. Tuned on ITC-2007.
FOR_EQUAL_BLOCKS = Mix(
    ruin_and_recreate=0.001,
    change_room=0.05,
    most_ruined=6,
    noise=2.0,
    ejection=0.5,
    longest_chain=6,
    day_swap=0.0,
    kempe_with_rooms=0.6,
    room_swap=0.1,
    whole_meeting=0.0,
)
# Where no room is worth keeping, chains need not follow rooms, and can be long.
FOR_THE_TIMES_ALONE = FOR_EQUAL_BLOCKS._replace(
    ruin_and_recreate=0.005,
    change_room=0.01,
    most_ruined=10,
    longest_chain=LONGEST_CHAIN,
    day_swap=0.01,
    kempe_with_rooms=0.05,
)
# Mixed lengths and rules on days need rebuilding. Tuned on the synthetic faculties.
FOR_MIXED_BLOCKS = Mix(
    ruin_and_recreate=0.35,
    change_room=0.05,
    most_ruined=12,
    noise=2.0,
    ejection=0.3,
    longest_chain=6,
    day_swap=0.1,
    kempe_with_rooms=0.1,
    room_swap=0.1,
    whole_meeting=0.0,
)
WHOLE_MEETING = 0.3  # where changes of room cost something

_NO_TABLE = np.zeros((0, 3), np.int32)
# The arrays that a search writes to. The others are shared between searches.
_CHANGING = (
    "run",
    "blocks",
    "meetings",
    "persons",
    "days",
    "person_at",
    "room_at",
    "room_busy",
    "on_day",
    "in_room",
    "journal",
    "changed",
    "chain",
    "touched",
    "tallies",
    "tally_days",
    "excuses",
    "loads",
    "troubled",
    "pressed",
    "clashes",
    "by_start",
    "quotas",
    "switches",
)


def has_equal_blocks(state: State) -> bool:
    """All of one length, and under no rule that keeps two from trading places."""
    shape = state.shape
    has_rules = shape.day_rules or shape.tallies or shape.rivals
    return len(set(state.blocks["length"])) == 1 and not has_rules


def choose_mix(state: State) -> Mix:
    mix = FOR_EQUAL_BLOCKS if has_equal_blocks(state) else FOR_MIXED_BLOCKS
    return mix._replace(whole_meeting=WHOLE_MEETING) if state.shape.room_changes else mix


def _delta_of(state: State, block: Array, room_spread: float) -> float:
    """Roughly what it costs to put this block in the wrong place."""
    persons = state.persons[state.people[block["people_from"] : block["people_to"]]]
    delta = (persons["isolated"] + persons["split_day"] + persons["lunch"] / 2).sum()
    delta += persons["gaps"].sum() * block["length"]
    starts = state.start_cost[block["time_profile"]]
    if (starts != NONE).any():
        delta += starts[starts != NONE].std() + room_spread
    tallies = state.tallies[state.links["tally"][block["links_from"] : block["links_to"]]]
    delta += tallies["price"][tallies["hard"] == 0].sum() / 2
    meeting = state.meetings[block["meeting"]]
    clash_prices = state.rivals[meeting["rivals_from"] : meeting["rivals_to"], 1]
    return delta + clash_prices.sum() * block["length"] / state.clashes.size


def _deltas(state: State) -> list[float]:
    """What a misplaced block costs, over a sample of the kinds."""
    fitting = [row[row != NONE] for row in state.room_prices[:SAMPLE]]
    spreads = [np.quantile(row, 0.1) - row.min() if len(row) else 0 for row in fitting]
    _, one_of_each_kind = np.unique(state.blocks["kind"], return_index=True)
    sample = state.blocks[one_of_each_kind[:: 1 + len(one_of_each_kind) // SAMPLE]]
    return [_delta_of(state, block, spreads[block["room_profile"] % SAMPLE]) for block in sample]


def typical_delta(state: State) -> float:
    """What a misplaced block typically costs: the root mean square. Temperatures follow from it."""
    return float(np.sqrt(np.mean(np.square(_deltas(state) or [0]))))


def heaviest_delta(state: State) -> float:
    return float(max(_deltas(state), default=0))


class Annealer:
    """One search, with its own timetable and its own random numbers."""

    def __init__(self, domains: Domains, seed: int, like: "Annealer | None" = None) -> None:
        """A new search, or a copy of one that shares its tables."""
        self.domains = domains
        self.unit = float(domains.problem.least_weight)
        if like:
            copies = {name: getattr(like.state, name).copy() for name in _CHANGING}
            self.state: State = like.state._replace(**copies)
            self.typical_delta: float = like.typical_delta
        else:
            self.state = empty_state(domains)
            self.typical_delta = self.unit
            if self.state.shape.tallies or domains.families:
                self.typical_delta = max(typical_delta(self.state), self.unit)
        self.run = self.state.run[0]
        self.run["random"] = np.random.default_rng(seed).integers(2**63)

        hard = self.state.tallies["hard"]
        hard_links = hard[self.state.links["tally"]].sum()
        self.has_hard_rows = bool(hard.any())
        are_many = hard_links >= TIGHTLY_CONSTRAINED * len(self.state.blocks)
        self.tightly_constrained = self.has_hard_rows and are_many
        if like:
            self.mix: Mix = like.mix
            return
        self.mix = choose_mix(self.state)
        if self.tightly_constrained:
            self.mix = self.mix._replace(**WHEN_TIGHT)
        elif not hard.all():
            self.mix = self.mix._replace(**WITH_SOFT_ROWS)
        if domains.families:
            if len(domains.families.variants) == len(domains.problem.meetings):
                self.mix = self.mix._replace(rechoosing=0.0)
            self.load(())
            self._start_anew()

    def _start_anew(self) -> None:
        """Take the present timetable for the best so far."""
        self.run["best_faults"], self.run["best_cost"] = self.current
        for name in ("day", "start", "room"):
            self.state.blocks[f"best_{name}"] = self.state.blocks[name]

    @contextmanager
    def _emptied(self) -> Iterator[None]:
        """Prices may change meanwhile, since the running cost is then counted afresh."""
        places = self.places(best=False)
        self.move_to(np.full_like(places, NONE))
        yield
        self.move_to(places)
        self._start_anew()

    def reprice(self, prices: Array) -> None:
        """Change what the clashes between rivals cost."""
        with self._emptied():
            self.state.rivals[:, 1] = prices

    def for_the_times_alone(self, seed: int) -> "Annealer":
        """A copy to which changes of room cost nothing."""
        copy = Annealer(self.domains, seed, like=self)
        with copy._emptied():
            copy.state.meetings["room_changes"] = 0
            copy.state.blocks["siblings"] = 0
            copy.state = copy.state._replace(shape=copy.state.shape._replace(room_changes=False))
        copy.mix = FOR_THE_TIMES_ALONE
        return copy

    def _work(
        self,
        task: int,
        table: Array = _NO_TABLE,
        steps: int = 0,
        temperature: float = 0.0,
        scale: float = PLACING_SCALE,
        mix: Mix | None = None,
    ) -> None:
        self.run["hard_scale"] = max(1, round(self.typical_delta * scale))
        if len(self.state.blocks):
            kernel.work(self.state, task, table, steps, float(temperature), mix or self.mix)

    @property
    def current(self) -> tuple[int, int]:
        """(blocks unplaced and hard breaches, cost)."""
        return int(self.run["unplaced"] + self.run["broken"]), int(self.run["cost"])

    @property
    def standing(self) -> float:
        """By this, two searches compare. A missing block outweighs everything else."""
        breaches = 2 * self.typical_delta * self.run["broken"]
        return float(1e12 * self.run["unplaced"] + self.run["cost"] + breaches)

    @property
    def best(self) -> tuple[int, int]:
        return int(self.run["best_faults"]), int(self.run["best_cost"])

    def construct(self, budget: Budget | None = None) -> None:
        """Place greedily what has no place yet, the blocks with the least choice first."""
        blocks = self.state.blocks
        rooms = np.minimum(blocks["rooms_to"] - blocks["rooms_from"], ENOUGH_ROOMS)
        freedom = (blocks["starts_to"] - blocks["starts_from"]) * rooms / blocks["length"]
        people = blocks["people_to"] - blocks["people_from"]
        order = np.argsort(freedom / (1 + people), kind="stable")
        for first in range(0, len(order), SAMPLE):
            some = order[first : first + SAMPLE].astype(np.int32).reshape(-1, 1)
            self._work(kernel.CONSTRUCT, some, temperature=self.unit)
            if budget and budget.spent:
                break

    def place(self, steps: int) -> None:
        """Work on the blocks that have no place, and on broken rules, with next to no regard for
        cost.
        """
        noise = PLACING_NOISE * self.unit
        heat = MENDING_HEAT * PLACING_SCALE * self.typical_delta
        if self.domains.families:
            mix = self.mix._replace(rechoosing=0.5)
            self._work(kernel.ANNEAL, steps=steps, temperature=heat, mix=mix)
        if not self.has_hard_rows:
            self._work(kernel.PLACE, steps=steps, temperature=noise)
            return
        mix = self.mix._replace(**WHILE_MENDING)
        self._work(kernel.MEND, steps=MENDING_STEPS * steps, temperature=noise, mix=mix)
        if self.run["broken"] or self.run["unplaced"]:
            self._work(kernel.ANNEAL, steps=HOT_STEPS * steps, temperature=heat, mix=mix)

    def settle(self, steps: int) -> None:
        """The other way to a valid timetable: keep every block in, and anneal the breaches away.

        Weights rise slowly here. Where hundreds of rules are broken at once, quick ones soon all
        stand at their limit, and then say nothing.
        """
        if self.run["unplaced"]:
            tries = math.ceil(SQUEEZING * steps)
            self._work(kernel.PLACE, steps=tries, temperature=PLACING_NOISE * self.unit)
        heat = SETTLING_HEAT * PLACING_SCALE * self.typical_delta
        mix = self.mix._replace(**WHILE_SETTLING)
        self._work(kernel.ANNEAL, steps=SETTLING_STEPS * steps, temperature=heat, mix=mix)

    def anneal(self, steps: int, temperature: float) -> None:
        scale = TIGHT_SCALE if self.tightly_constrained else ANNEALING_SCALE
        self._work(kernel.ANNEAL, steps=steps, temperature=temperature, scale=scale)

    def places(self, best: bool = True) -> Array:
        """Each block's day, start and room."""
        prefix = "best_" if best else ""
        columns = [self.state.blocks[prefix + name] for name in ("day", "start", "room")]
        return np.stack(columns, axis=1)

    def move_to(self, places: Array) -> None:
        self._work(kernel.LOAD, places)

    def load(self, timetable: Blocks) -> None:
        """Go on from a timetable that breaks no rule."""
        places = np.full((len(self.state.blocks), 3), NONE, np.int32)
        following = np.searchsorted(self.state.blocks["kind"], np.arange(len(self.domains.kinds)))
        for kind, block in self.domains.identify(timetable):
            room = self.domains.room_index[block.room]
            places[following[kind.index]] = block.day, block.start, room
            following[kind.index] += 1
        self.move_to(places)

    def timetable(self, places: Array) -> Blocks:
        kinds, rooms = self.domains.kinds, self.domains.rooms
        kind_of = self.state.blocks["kind"].tolist()
        return tuple(
            Block(kinds[kind].meeting.id, day, start, kinds[kind].length, rooms[room].id)
            for kind, (day, start, room) in zip(kind_of, places.tolist(), strict=True)
            if day != NONE
        )

    def best_timetable(self) -> Blocks:
        """The best so far, less the blocks that it takes to break no rule.

        Variants keep theirs, since the checker can judge them only as choices.
        """
        blocks = self.timetable(self.places())
        if self.best[0] and self.state.shape.tallies and not self.domains.families:
            return without_faults(self.domains.problem, blocks)
        return blocks

    def hardness(self) -> dict[str, int]:
        """For each meeting, how often one of its blocks was left looking for a place, or kept a
        rule broken.
        """
        found = dict.fromkeys(self.domains.problem.meeting, 0)
        for kind, weight in self.state.blocks[["kind", "weight"]].tolist():
            found[self.domains.kinds[kind].meeting.id] += weight - 1
        prices = self.state.tallies["price"].tolist()
        for tally, price in zip(searched_tallies(self.domains), prices, strict=True):
            if not tally.price:
                for meeting in tally.meetings + tally.others:
                    found[meeting.id] += max(0, price - 2 * LEAST_WEIGHT) // len(tally.meetings)
        return found


def warm_up() -> None:
    """Load the compiled search, or else compile it."""
    if not kernel.work.signatures:
        tiny = Problem(Calendar(("Mon",), 1), (Room("R"),), (Meeting("M", (1,)),))
        compile_unvectorised(lambda: Annealer(Domains(tiny), 0).construct())


def compile_search(listener: Listener, budget: Budget) -> None:
    """A job for another process, which leaves its work in the cache."""
    warm_up()
