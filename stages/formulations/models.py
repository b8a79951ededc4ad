"""The formulations behind one face: count, build, solve."""

from collections.abc import Collection
from typing import Any

from stages.domains import Domains, Option
from stages.domains.options import all_options, room_by_room
from stages.feedback.loop import Loop
from stages.formulations.bundled import WHOLE, Bundled, Cell, Size
from stages.formulations.names import block_start_names, stage_one_names, thesis_names
from stages.formulations.reductions import NAMES, OF_THE_THESIS
from stages.formulations.thesis import thesis_model
from stages.mip.linear import Linear, Names, Terms
from stages.mip.scip import Solver, Values, Watch, whole_bound
from stages.problem import Meeting, Problem
from stages.support.budget import Budget
from stages.support.facts import Presolved
from stages.support.listener import Listener
from stages.times.model import StartModel, TimeModel
from stages.timetable import Block, Blocks

STYLE = "quick"  # of SCIP's settings, the same for all so that only the models differ


class TwoPhase:
    def __init__(self, domains: Domains, options: list[Option], cliques: bool = True) -> None:
        self.model = TimeModel(domains, options, cliques=cliques)

    @property
    def exact(self) -> bool:
        """Whether the model needs no cuts, since no start leaves a choice of rooms."""
        return all(option.rooms.bit_count() == 1 for option in self.model.options)

    def size(self) -> Size:
        return Size.of(self.model.linear)

    def build(self) -> Linear:
        return self.model.linear

    def names(self) -> Names:
        return stage_one_names(self.model)

    def solve(
        self, listener: Listener, budget: Budget, start: Blocks | None, seed: int = 0
    ) -> None:
        Loop(self.model, listener, whole=True).run(budget, start, seed, style=STYLE)


class OnePhase:
    """Times and rooms in one model."""

    bundled: Bundled
    exact = True

    def size(self) -> Size:
        return self.bundled.size()

    def build(self) -> Linear:
        self.linear, self.at = self.bundled.build()
        return self.linear

    def timetable(self, values: Values) -> Blocks:
        raise NotImplementedError

    def cells_of(self, timetable: Blocks) -> set[Cell]:
        raise NotImplementedError

    def _starting_point(self, timetable: Blocks) -> Terms:
        taken = self.cells_of(timetable)
        return [
            (column, cell in taken)
            for cell, column in self.at.items()
            if cell[1] != WHOLE or cell in taken
        ]

    def solve(
        self, listener: Listener, budget: Budget, start: Blocks | None, seed: int = 0
    ) -> None:
        def proved(bound: float) -> None:
            listener.proved("times", whole_bound(bound))

        def found(values: Values, _: float) -> None:
            listener.found("times", self.timetable(values))

        with Solver(self.linear, seed, STYLE) as solver:
            watch = Watch(found, proved, presolved=lambda *size: listener.noted(Presolved(*size)))
            answer = solver.solve(budget, self._starting_point(start) if start else (), watch)
        if answer.values is not None:
            found(answer.values, answer.objective)
        proved(answer.bound)


class BlockStart(OnePhase):
    def __init__(self, domains: Domains, cliques: bool) -> None:
        self.model = model = StartModel(domains, all_options(domains), cliques=cliques)
        bundles = dict(zip(model.columns, model.options, strict=True))
        self.bundled = Bundled(domains, model.linear, bundles)
        self._one_block_a_start()
        self.bundled.one_block_a_room("room_overlap", 2)
        self.bundled.room_changes()

    def _one_block_a_start(self) -> None:
        """Stage one writes no row over a single start, which is a binary. The sum over its rooms is
        none, so two equal blocks could take it together.
        """
        linear = self.model.linear
        free = {
            column
            for column, option in self.bundled.bundles.items()
            if option.kind.count > 1 and option.rooms.bit_count() > 1
        }
        for row in linear.rows:
            if free and row.family in ("one_block_a_day", "no_overlap"):
                free.difference_update(row.terms)
        for column in sorted(free):
            linear.at_most("no_overlap", [(column, 1)], 1)

    def names(self) -> Names:
        return block_start_names(self.model, self.linear, self.at)

    def timetable(self, values: Values) -> Blocks:
        return tuple(
            self.model.domains.block(self.bundled.bundles[bundle], room)
            for (bundle, room), column in self.at.items()
            if room != WHOLE and values[column] > 0.5
        )

    def cells_of(self, timetable: Blocks) -> set[Cell]:
        model, domains = self.model, self.model.domains
        return {
            (model.columns[index], domains.room_index[block.room])
            for kind, block in domains.identify(timetable)
            for index in model.of_kind[kind]
            if model.options[index].slot == domains.slot(block)
        }


class Thesis(OnePhase):
    def __init__(self, domains: Domains, causes: Collection[str], compact: Collection[str]) -> None:
        self.bundled = self.grid = thesis_model(domains, causes, compact)

    def names(self) -> Names:
        return thesis_names(self.grid, self.linear, self.at)

    def timetable(self, values: Values) -> Blocks:
        grid, blocks = self.grid, []
        for unit in grid.units:
            for (slot, length), y in unit.y.items():
                if values[self.at[y, WHOLE]] > 0.5:
                    room = max(grid.cells(unit.x[slot]), key=lambda cell: values[self.at[cell]])[1]
                    day, start = divmod(slot, grid.calendar.slots_per_day)
                    id = grid.problem.rooms[room].id
                    blocks.append(Block(unit.meeting.id, day, start, length, id))
        return tuple(blocks)

    def cells_of(self, timetable: Blocks) -> set[Cell]:
        domains, cells = self.grid.domains, set()
        for kind, block in domains.identify(timetable):
            unit = next(each for each in self.grid.units_of[block.meeting] if kind in each.kinds)
            slot, room = domains.slot(block), domains.room_index[block.room]
            cells |= {(unit.x[each], room) for each in range(slot, slot + block.length)}
            cells.add((unit.y[slot, block.length], WHOLE))
        return cells


def beyond_the_thesis(problem: Problem) -> list[str]:
    """What the problem uses that the thesis's model, pruned or not, cannot state."""
    uses = {
        "weeks": problem.calendar.weeks > 1,
        "joined rooms": any(room.made_of for room in problem.rooms),
        "meetings without a room": any(
            meeting.no_room or meeting.room_optional for meeting in problem.meetings
        ),
        "the rules table": bool(problem.scopes),
        "waivers": bool(problem.waivers),
        "enrolments": bool(problem.shared_students),
        "rooms at no location": not problem.rules.blank_is_a_location,
    }
    return [feature for feature, used in uses.items() if used]


class _BlocksApart(Domains):
    """Each block is a kind of its own, even where the meeting has another of its length."""

    def _add_kind(self, meeting: Meeting, length: int, count: int, *rest: Any, **how: Any) -> None:
        for _ in range(count):
            super()._add_kind(meeting, length, 1, *rest, **how)


def can_state(name: str, problem: Problem) -> bool:
    return name not in OF_THE_THESIS or not beyond_the_thesis(problem)


def formulate(name: str, problem: Problem) -> Any:
    """`name` is one of `NAMES`, and `can_state` the problem."""
    if name not in NAMES:
        raise ValueError(f"no formulation is called {name!r}")
    domains = _BlocksApart(problem) if name == "blocks_apart" else Domains(problem)
    if name in OF_THE_THESIS:
        return Thesis(domains, *OF_THE_THESIS[name])
    if name == "two_phase":
        return TwoPhase(domains, all_options(domains))
    cliques = name != "rows_per_person"
    if beyond_the_thesis(problem):
        # Stage one with a variable for each room is `block_start`, and states all of that.
        return TwoPhase(domains, room_by_room(all_options(domains)), cliques)
    return BlockStart(domains, cliques)
