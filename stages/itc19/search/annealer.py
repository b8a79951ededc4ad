"""One core's annealing: turns of moving classes, and of moving students."""

import math
from typing import NamedTuple

import numpy as np

from stages.itc19.domains import Domains
from stages.itc19.instance import (
    CRITERIA,
    NO_ROOM,
    Class,
    Course,
    Instance,
    Placement,
    Schedule,
    Student,
    Time,
)
from stages.itc19.search import kernel
from stages.itc19.search.state import Array, Mix, State
from stages.itc19.search.tables import first_state
from stages.sectioning.annealing import Sectioner

EASING = 0.007  # share of its extra weight that a hard rule loses in each turn
SCALING = 1.03  # by which all hard rules get heavier after a turn that ends with one broken
SOFTENING = 0.7  # likewise, after one that does not
LIGHTEST = 4.0  # temperatures, that a hard rule weighs at least
SECTIONING = 0.5  # steps, for each of the classes'
REGARDLESS = 1000.0  # a temperature of the sectioning, in clashes
_SHARED = ("start", "end", "dates", "first_date", "pattern", "is_open", "travel", "rooms")


class Snapshot(NamedTuple):
    faults: int
    cost: float
    times: Array
    rooms: Array
    picks: Array


class Tables:
    """What all cores share."""

    def __init__(self, domains: Domains) -> None:
        self.domains, self.offer = domains, domains.offer
        self.student_weight = domains.instance.weights["student"]
        self.pairs = self.offer.possible_pairs()
        self.is_avoidable = ~domains.is_sure[self.pairs].all(axis=1)
        self.state = first_state(domains, len(self.pairs))
        self.times = [time for own in domains.times for time in own]

    def schedule(self, snapshot: Snapshot) -> Schedule:
        rooms = self.state.rooms[snapshot.rooms]
        rooms[rooms == len(self.domains.instance.rooms)] = NO_ROOM
        times = (self.times[each] for each in snapshot.times.tolist())
        placements = tuple(map(Placement, times, rooms.tolist()))
        return Schedule(placements, self.domains.attended(snapshot.picks))


class Annealer:
    def __init__(self, tables: Tables, seed: int) -> None:
        self.tables, self.mix = tables, Mix()
        own = {
            name: each.copy()
            for name, each in tables.state._asdict().items()
            if name not in _SHARED
        }
        self.state: State = tables.state._replace(**own)
        self.run = self.state.run[0]
        self.run["random"] = np.random.default_rng(seed).integers(2**63)
        self.sectioner = Sectioner(tables.offer, seed)
        self.together = np.zeros(self.sectioner.clash.shape, np.int32)
        self.hard_links = np.flatnonzero(self.state.links["hard"])
        self.heaviest = 100.0 * max(
            1, *tables.domains.instance.weights.values(), self.state.time_cost.max(initial=0)
        )
        self.run["hard_scale"] = self.heaviest
        self._work(kernel.LOAD)

    def _work(self, task: int, steps: int = 0, temperature: float = 0.0) -> None:
        kernel.work(self.state, task, steps, float(temperature), self.mix)

    def snapshot(self) -> Snapshot:
        overflow, clashes, _ = self.sectioner.standing
        return Snapshot(
            faults=int(self.run["broken"]) + overflow,
            cost=float(self.run["cost"]) + self.tables.student_weight * clashes,
            times=self.state.classes["time"].copy(),
            rooms=self.state.classes["room"].copy(),
            picks=self.sectioner.seating.picks.copy(),
        )

    def load(self, snapshot: Snapshot) -> None:
        self.state.classes["time"] = snapshot.times
        self.state.classes["room"] = snapshot.rooms
        self.sectioner.seating.picks[:] = snapshot.picks
        self._work(kernel.LOAD)

    def settle(self) -> None:
        """Each class in turn takes its best place."""
        self._work(kernel.SETTLE, temperature=1.0)

    def typical_change(self) -> float:
        """In cost, from a class's best time to another that breaks no hard rule."""
        state, classes = self.state, self.state.classes
        least = np.minimum.reduceat(state.soft, classes["times_from"])
        changes = state.soft - least.repeat(classes["times_to"] - classes["times_from"])
        changes = changes[(changes > 0.5) & (state.hard < 0.5)]
        return float(np.median(changes)) if len(changes) else 1.0

    def _ease(self, temperature: float) -> None:
        links, classes = self.state.links, self.state.classes
        links["weight"][self.hard_links] -= EASING * (links["weight"][self.hard_links] - 1)
        classes["crowding"] -= EASING * (classes["crowding"] - 0.5)
        groups, first = self.state.groups, self.tables.state.groups
        groups["weight"] -= EASING * (groups["weight"] - first["weight"])
        scale = self.run["hard_scale"] * (SCALING if self.run["broken"] else SOFTENING)
        self.run["hard_scale"] = max(LIGHTEST * temperature, min(self.heaviest, scale))

    def turn(self, steps: int, temperature: float, share: float) -> None:
        """A clash that another section might avoid counts for this `share` while classes move."""
        tables, sectioner = self.tables, self.sectioner
        has_students = len(tables.offer.menu) > 0
        if has_students and tables.student_weight:
            prices = tables.student_weight * np.where(tables.is_avoidable, share, 1.0)
            picks = sectioner.seating.picks
            kernel.list_rivals(self.state, tables.offer, picks, tables.pairs, self.together, prices)
        self._ease(temperature)
        self._work(kernel.ANNEAL, steps, temperature)
        if has_students:
            kernel.mark_clashes(self.state, tables.pairs, sectioner.clash)
            heat = temperature / max(1, tables.student_weight)
            if sectioner.standing[0]:  # no clash may stand in the way of keeping the limits
                heat = REGARDLESS
            sectioner.anneal(min(math.ceil(SECTIONING * steps), 20 * len(tables.offer.open)), heat)


def warm_up() -> None:
    """Load the compiled code, or else compile it."""
    only = Class(1, 1, {Time(1, 1, 0, 1): 0}, {NO_ROOM: 0})
    course, student = Course(1, (((0,),),)), Student(1, (0,))
    weights = dict.fromkeys(CRITERIA, 1)
    instance = Instance("", 1, 1, 1, weights, (), {}, (only,), (course,), (), (student,))
    Annealer(Tables(Domains(instance)), 0).turn(1, 1, 1)
