"""The peer: one compact OR-Tools CP-SAT model of times and rooms, with every rule and cost.

It gets the same pruned starts and rooms as Urnik. Blocks of one slot take a Boolean for each slot
and room; longer ones take an optional interval for each room. Eight workers share the cores, since
fewer would switch off CP-SAT's neighbourhood search.
"""

import argparse
import time
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from pipeline import api
from pipeline.write.files import TIMETABLE_COLUMNS, csv_bytes, json_bytes, timetable_rows
from pipeline.write.output import Output
from stages.domains import Domains, Kind, Option, load_limits, once_a_day
from stages.problem import Problem
from stages.timetable import Timetable
from stages.week import bits


class Start(NamedTuple):
    option: Option
    taken: Any
    rooms: dict[int, Any]  # if it is taken, the one that is true is its room


class Peer:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.calendar, self.domains = problem, problem.calendar, Domains(problem)
        self.model = cp_model.CpModel()
        self.costs: list[Any] = []
        self.starts: dict[tuple[str, int], list[Start]] = defaultdict(list)  # by meeting and day
        self.in_room: dict[Any, list[Any]] = defaultdict(list)
        self.used: dict[str, dict[int, list[Any]]] = defaultdict(lambda: defaultdict(list))
        self.days = range(len(self.calendar.days))
        unit = all(kind.length == 1 for kind in self.domains.kinds)
        for kind in self.domains.kinds:
            (self._unit_blocks if unit else self._long_blocks)(kind)
        for users in self.in_room.values():
            (self.model.add_at_most_one if unit else self.model.add_no_overlap)(users)
        self._meetings()
        for (role, id), meetings in problem.meetings_of.items():
            for day in self.days:
                starts = [start for meeting in meetings for start in self.starts[meeting.id, day]]
                (self._group if role == "group" else self._lecturer)(id, starts, self._busy(starts))
        self.model.minimize(sum(self.costs))

    def flag(self, cost: int = 0) -> Any:
        flag = self.model.new_bool_var("")
        self.costs += [cost * flag] * bool(cost)
        return flag

    def any_of(self, literals: list[Any], cost: int = 0) -> Any:
        self.model.add_max_equality(flag := self.flag(cost), literals or [0])
        return flag

    def _start(self, kind: Kind, slot: int, rooms: dict[int, Any]) -> Start:
        start = Start(
            Option(kind, slot, self.domains.rooms_at(kind, slot)),
            self.flag(self.domains.start_cost(kind, slot)),
            rooms,
        )
        self.starts[kind.meeting.id, slot // self.calendar.slots_per_day].append(start)
        return start

    def _unit_blocks(self, kind: Kind) -> None:
        starts = [self._start(kind, slot, {}) for slot in bits(kind.starts)]
        self.model.add(sum(start.taken for start in starts) == kind.count)
        for option, taken, rooms in starts:
            for room in bits(option.rooms):
                rooms[room] = self.flag(self.domains.room_cost(option, room))
                self.in_room[room, option.slot].append(rooms[room])
                self.used[kind.meeting.id][room].append(rooms[room])
            self.model.add_exactly_one([~taken, *rooms.values()])

    def _long_blocks(self, kind: Kind) -> None:
        model, domains, earlier = self.model, self.domains, None
        for _ in range(kind.count):
            prices = {
                room: kind.length * domains.slot_price(kind.meeting, self.problem.rooms[room])
                for room in bits(kind.rooms)
            }
            rooms = {room: self.flag(price) for room, price in prices.items()}
            starts = [self._start(kind, slot, rooms) for slot in bits(kind.starts)]
            at = model.new_int_var(0, self.calendar.slots, "")
            model.add(at == sum(start.option.slot * start.taken for start in starts))
            model.add_exactly_one(start.taken for start in starts)
            model.add_exactly_one(rooms.values())
            model.add(True if earlier is None else earlier < at)
            earlier = at
            for room, there in rooms.items():
                self.in_room[room].append(
                    model.new_optional_fixed_size_interval_var(at, kind.length, there, "")
                )
                self.used[kind.meeting.id][room].append(there)
                for option, taken, _ in starts:
                    if not option.rooms >> room & 1:
                        model.add_bool_or([~taken, ~there])
                    elif disliked := domains.room_cost(option, room) - prices[room]:
                        model.add_bool_or([~taken, ~there, self.flag(disliked)])

    def _meetings(self) -> None:
        weights = self.problem.weights
        for meeting in self.problem.meetings:
            days = [[start.taken for start in self.starts[meeting.id, day]] for day in self.days]
            for day in days if once_a_day(self.problem, meeting) else ():
                self.model.add_at_most_one(day)
            if weights.few_days and meeting.min_days:
                short = self.model.new_int_var(0, meeting.min_days, "")
                self.model.add(short + sum(map(self.any_of, days)) >= meeting.min_days)
                self.costs.append(weights.few_days * short)
            if weights.room_changes:
                changes = self.model.new_int_var(0, len(meeting.blocks), "")
                self.model.add(changes + 1 == sum(map(self.any_of, self.used[meeting.id].values())))
                self.costs.append(weights.room_changes * changes)

    def _busy(self, starts: list[Start]) -> list[Any]:
        covering = defaultdict(list)
        for start in starts:
            for slot in start.option.slots:
                covering[slot % self.calendar.slots_per_day].append(start.taken)
        busy = [self.flag() for _ in range(self.calendar.slots_per_day)]
        for slot, flag in enumerate(busy):
            self.model.add_exactly_one([~flag, *covering[slot]])
        return busy

    def _sites(self, starts: list[Start], flags: dict[str, Any]) -> None:
        """A start that is taken raises the flag of its room's location."""
        for option, taken, rooms in starts:
            sites = [name for name, there in self.domains.locations.items() if there & option.rooms]
            for room, there in rooms.items() if len(sites) > 1 else ():
                self.model.add_bool_or([~taken, ~there, flags[self.problem.rooms[room].location]])
            if len(sites) == 1:
                self.model.add_implication(taken, flags[sites[0]])

    def _one_site(self, starts: list[Start]) -> None:
        if len(self.domains.locations) > 1:
            self._sites(starts, flags := {name: self.flag() for name in self.domains.locations})
            self.model.add_at_most_one(flags.values())

    def _lecturer(self, id: str, starts: list[Start], busy: list[Any]) -> None:
        rules, calendar, model = self.problem.rules, self.calendar, self.model
        for part, limit in load_limits(self.problem, id).items():
            model.add(
                sum(
                    s.option.kind.length * s.taken
                    for s in starts
                    if part in ("day", s.option.kind.meeting.type)
                )
                <= limit
            )
        if window := rules.lecturer_window:
            for first in range(max(1, len(busy) - window.in_any + 1)):
                model.add(sum(busy[first : first + window.in_any]) <= window.at_most)
        for slot in {start.option.slot for start in starts if rules.travel_slots}:
            self._one_site(
                [
                    s
                    for s in starts
                    if s.option.slot <= slot < s.option.slots.stop + rules.travel_slots
                ]
            )
        if weight := self.problem.weights.split_day * self.problem.lecturer[id].priority:
            parts = [
                self.any_of([busy[slot] for slot in bits(part)])
                for part in (calendar.morning, calendar.afternoon)
            ]
            model.add_bool_or([~parts[0], ~parts[1], self.flag(weight)])

    def _group(self, id: str, starts: list[Start], busy: list[Any]) -> None:
        group, weights, calendar, model = (
            self.problem.group[id],
            self.problem.weights,
            self.calendar,
            self.model,
        )
        self._one_site(starts)
        if group.one_part_of_day:
            early = self.flag()
            for part, side in ((calendar.morning, early), (calendar.afternoon, ~early)):
                model.add_bool_and(
                    [~busy[slot] for slot in bits(calendar.whole_day & ~part)]
                ).only_enforce_if(side)
        if weights.overload and (limit := self.problem.overload_limit(id)) is not None:
            model.add(sum(busy) <= limit).only_enforce_if(
                ~self.flag(weights.overload * group.priority)
            )
        if weights.lunch and calendar.lunch:
            model.add_bool_or(
                [
                    *(~busy[slot] for slot in bits(calendar.lunch)),
                    self.flag(weights.lunch * group.priority),
                ]
            )
        for slot in range(len(busy)) if weights.isolated else ():
            model.add_bool_or(
                [
                    ~busy[slot],
                    *busy[max(0, slot - 1) : slot],
                    *busy[slot + 1 : slot + 2],
                    self.flag(weights.isolated),
                ]
            )
        excuses = {slot: self.flag() for slot in bits(calendar.lunch) if weights.gaps}
        model.add_at_most_one(excuses.values())
        for slot in range(1, len(busy) - 1) if weights.gaps else ():
            inside = [~self.any_of(busy[:slot]), ~self.any_of(busy[slot + 1 :])]
            model.add_bool_or(
                [
                    *inside,
                    busy[slot],
                    excuses.get(slot, False),
                    self.flag(weights.gaps * group.priority),
                ]
            )

    def timetable(self, solver: Any) -> Timetable:
        starts = (
            start for own in self.starts.values() for start in own if solver.value(start.taken)
        )
        return tuple(
            self.domains.block(s.option, room)
            for s in starts
            for room, there in s.rooms.items()
            if solver.value(there)
        )


def main() -> None:
    began, parser = time.monotonic(), argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem")
    for flag, kind in (("--out", Path), ("--time-limit", float), ("--seed", int)):
        parser.add_argument(flag, type=kind, required=True)
    options = parser.parse_args()
    problem = api.load(options.problem).problem
    peer, solver = Peer(problem), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0.1, began + options.time_limit - time.monotonic())
    solver.parameters.num_workers, solver.parameters.random_seed = 8, options.seed
    if solver.solve(peer.model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        summary = {
            "cost": solver.objective_value,
            "bound": solver.best_objective_bound,
            "first_valid_seconds": None,
        }
        rows = timetable_rows(problem, peer.timetable(solver))
        Output(options.out).write(
            {
                "timetable.csv": csv_bytes(TIMETABLE_COLUMNS, rows),
                "summary.json": json_bytes(summary),
            }
        )


if __name__ == "__main__":
    main()
