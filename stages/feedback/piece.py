"""Some meetings that may move, among the others, which keep their times and rooms."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from stages.domains import Domains, Kind, Option
from stages.domains.options import Taken, held_in_place
from stages.feedback.cuts import add_no_good
from stages.feedback.loop import Loop
from stages.mip.cutting import CutLoop
from stages.mip.linear import total
from stages.mip.scip import Answer, Values
from stages.rooms.assign import Plan, cost_of, plan_rooms, timetable_from
from stages.support.budget import Budget
from stages.support.listener import Listener, Timing
from stages.support.rounds import Cut
from stages.times.model import TimeModel
from stages.timetable import Blocks
from stages.week import only

# The whole timetable, and whether more time could not have bettered it.
Solved = tuple[Blocks, bool]
# In the smallest weight: what staying costs a block, so that equally good timetables take turns.
DRIFT = 0.002


class Piece:
    def __init__(self, domains: Domains, timetable: Blocks, free: Iterable[str]) -> None:
        self.domains, self.timetable, self.free = domains, timetable, dict.fromkeys(free)
        self.near = domains.problem.neighbours(self.free)
        self.kinds = [kind for id in self.free for kind in domains.kinds_of[id]]
        placed = [
            held_in_place(domains, kind, block) for kind, block in domains.identify(timetable)
        ]
        held = [option for option in placed if option.kind.meeting.id not in self.free]
        self.own = [option for option in placed if option.kind.meeting.id in self.free]
        self.context = [option for option in held if option.kind.meeting.id in self.near]
        self.rest = tuple(block for block in timetable if block.meeting not in self.free)
        self.start = tuple(block for block in timetable if block.meeting in self.near)
        self.taken = Taken(domains, held)

    def options(self) -> list[Option]:
        return [option for kind in self.kinds for option in self.taken.options(kind)]

    def model(
        self, options: list[Option], moving: Iterable[str] | None = None, **more: Any
    ) -> TimeModel:
        held = frozenset(self.domains.problem.meeting).difference(
            self.free if moving is None else moving
        )
        return TimeModel(self.domains, options + self.context, held=held, **more)

    def _with_absences(self, lacking: int, hardness: Mapping[str, int]) -> TimeModel:
        """As many blocks may stay out as do now.

        Each costs far more than any start, and a hard one more still.
        """
        options = self.options()
        dearest = max((self.domains.start_cost(*option.start) for option in options), default=0)
        price = 10 * (1 + dearest)
        prices = {kind: price * (2 + hardness.get(kind.meeting.id, 0)) for kind in self.kinds}
        # Costs may be left aside meanwhile, and then the others should not move for nothing.
        present = {option.start for option in self.own + self.context}
        surcharge = (lambda option: 0 if option.start in present else 1) if self.own else None
        model = self.model(options, leave_out=prices, surcharge=surcharge)
        model.linear.at_most("left_out", total(model.left_out.values()), lacking)
        return model

    def solve(
        self, listener: Listener, budget: Budget, seed: int, hardness: Mapping[str, int]
    ) -> Solved:
        """Every start is open, and the loop is exact.

        Blocks may stay out if some are now, the `hardness` aside.
        """
        lacking = sum(kind.count for kind in self.kinds) - len(self.own)
        model = self._with_absences(lacking, hardness) if lacking else self.model(self.options())
        outcome = Loop(model, Timing(listener)).run(budget, self.start, seed)
        if outcome.timetable is None:
            return self.timetable, False
        far = tuple(block for block in self.timetable if block.meeting not in self.near)
        return far + outcome.timetable, outcome.finished

    def choose(
        self, listener: Listener, budget: Budget, seed: int, offered: Iterable[Option]
    ) -> Solved:
        """Only the present starts are open, and those `offered`.

        Rooms are given once SCIP has done.
        """
        wanted: dict[Kind, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        for kind, slot, rooms in [*self.own, *offered]:
            wanted[kind][slot] |= rooms
        options = [
            option
            for kind in self.kinds
            for option in self.taken.options(kind, sum(1 << slot for slot in wanted[kind]))
            if option.rooms & wanted[kind][option.slot]
        ]
        counts = Counter(option.kind for option in options)
        unit = self.domains.problem.least_weight
        moving = {kind.meeting.id for kind in self.kinds if counts[kind] > kind.count}
        with listener.timing("times"):
            model = self.model(options, moving)
            start = model.starting_point(self.start)
            for column, value in start:
                model.linear.cost[column] += DRIFT * unit * value
        loop = _Choosing(self, model, options, start, listener)
        blocks = loop.solve(budget, seed, "part", gap=0.3 * unit).timetable
        if blocks is None:
            return self.timetable, False
        return self.rest + blocks, loop.gap <= 0.5 * unit

    def seat(
        self, blocks: list[Option], estimate: int, budget: Budget
    ) -> tuple[Blocks | None, list[tuple[list[int], Plan]]]:
        """Blocks that keep their time keep their room too, unless that makes rooms dearer than
        estimated.
        """
        domains, before = self.domains, {option.start: option for option in self.own}
        stay = [old for new in blocks if (old := before.get(new.start)) and old.rooms & new.rooms]
        stayed, taken = {option.start for option in stay}, Taken(domains, stay)
        moved = [
            new._replace(rooms=taken.open_rooms(new)) for new in blocks if new.start not in stayed
        ]
        rooms = [only(option.rooms) for option in stay]
        known = None
        if all(option.rooms for option in moved):
            plans = plan_rooms(domains, moved, budget.share(0.3))
            if (seated := timetable_from(domains, moved, plans)) is not None:
                cost = cost_of(domains, stay, rooms) + sum(plan.cost for _, plan in plans)
                if cost <= estimate:
                    return (*map(domains.block, stay, rooms), *seated), []
                rooms += [domains.room_index[block.room] for block in seated]
                room_of = {
                    option.start: room for option, room in zip(stay + moved, rooms, strict=True)
                }
                known = [room_of[option.start] for option in blocks]
        plans = plan_rooms(domains, blocks, budget, known)
        return timetable_from(domains, blocks, plans), plans


class _Choosing(CutLoop):
    """Ends with the first times that get their rooms."""

    round_share = 0.8
    most_rounds = 3

    def __init__(
        self,
        piece: Piece,
        model: TimeModel,
        options: list[Option],
        start: list[tuple[int, float]],
        listener: Listener,
    ) -> None:
        super().__init__(model.linear, Timing(listener), whole=False)
        self.piece, self.model, self.options, self.start = piece, model, options, start
        self.roomless: list[list[int]] = []  # sets of options that cannot all have a room
        self.gap = math.inf  # that SCIP has left

    def starting_point(self) -> Iterable[tuple[int, float]]:
        return self.start

    def raise_bound(self, bound: float) -> None:
        """The drift makes costs fractions, so no bound may be rounded up."""

    def complete(self, values: Values, answer: Answer) -> None:
        rooms = self.model.rooms
        chosen = [index for index in self.model.chosen(values) if index < len(self.options)]
        estimate = sum(rooms.paid[index] for index in chosen)
        estimate += round(sum(values[column] for column in rooms.extra.values()))
        with self.listener.timing("rooms"):
            options = [self.options[index] for index in chosen]
            blocks, plans = self.piece.seat(options, estimate, self.budget)
        failed = (part for part, plan in plans if plan.bound == math.inf)
        self.roomless = [[chosen[index] for index in part] for part in failed]
        if blocks is not None:
            self.offer(blocks, answer.objective)
            self.gap = answer.objective - answer.bound

    def cut(self, values: Values, answer: Answer) -> list[Cut]:
        cuts = []
        for indices in self.roomless:
            with self.listener.timing("cuts"):
                cuts.append(add_no_good(self.model, indices, self.budget.share(0.3)))
        return cuts
