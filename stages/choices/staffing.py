"""Which variant of each meeting is taken, as variables and rows of an integer program."""

import random
from collections.abc import Callable, Collection

from stages.choices.variants import Variants
from stages.domains.families import Load
from stages.mip.linear import Linear, Terms, total
from stages.mip.scip import Solver, Values, Watch
from stages.problem import Choices
from stages.problem.scopes import Excuse
from stages.support.budget import Budget


class Staffing:
    def __init__(
        self, linear: Linear, variants: Variants, absence: int = 0, gone: Collection[str] = ()
    ) -> None:
        """If `absence` is a price, a meeting may be left out at that for each block, and a load
        may fall short. Those that are `gone` are left out anyway.
        """
        self.linear, self.variants, self.absence = linear, variants, absence
        families = variants.families
        self.taken: dict[str, int] = {}
        self.absent: dict[str, int] = {}
        for id, own in families.variants.items():
            if id in gone:
                continue
            self.taken |= {
                each: linear.variable("variant", families.prices.get(each, 0)) for each in own
            }
            columns = [self.taken[each] for each in own]
            if absence:
                blocks = len(variants.open.meeting[id].blocks)
                self.absent[id] = linear.variable("absent", absence * blocks)
                columns.append(self.absent[id])
            linear.equal("variant", total(columns), 1)
        self.loads: dict[int, Load] = {}  # by the index of its row
        for load in families.loads:
            self._add(load)

    def _add(self, load: Load) -> None:
        linear, taken = self.linear, self.taken
        terms: Terms = [(taken[id], amount) for id, amount in load.amounts.items() if id in taken]
        for ids in load.teams.values():
            terms.append((teaches := linear.amount("teaches"), 1))
            for id in taken.keys() & ids:
                linear.at_most("teaches", [(taken[id], 1), (teaches, -1)], 0)
        terms = [(column, load.sign * amount) for column, amount in terms]
        if price := load.price or (self.absence if load.sign < 0 else 0):
            most = load.scope.value + sum(load.amounts.values()) + len(load.teams)
            terms.append((linear.amount("breach", price, most), -1))
        self.loads[len(linear.rows)] = load
        linear.at_most(load.scope.row.name, terms, load.sign * load.scope.value)

    def left_out_as(self, id: str) -> list[int]:
        """The variable, if any, that says that this variant is chosen but not placed. A meeting
        that is left out has its first.
        """
        family = self.variants.family[id]
        is_first = self.variants.of[family][0].id == id
        return [self.absent[family]] if is_first and family in self.absent else []

    def holding(self, excuse: Excuse) -> int:
        """A variable that is 0 unless the excuse holds."""
        holds = self.linear.amount("excuse")
        for ids in excuse:
            chosen = [column for id in ids for column in (self.taken[id], *self.left_out_as(id))]
            self.linear.at_most("excuse", [(holds, 1), *total(chosen, -1)], 0)
        return holds

    def chosen(self, values: Values) -> list[str]:
        return [id for id, column in self.taken.items() if values[column] > 0.5]


def staffing_alone(variants: Variants) -> Staffing:
    """Without times and rooms, but with no variant that has nowhere to go."""
    staffing = Staffing(Linear(), variants)
    for own in variants.families.variants.values():
        if len(own) > 1 and any(map(variants.is_usable, own)):
            for id in (id for id in own if not variants.is_usable(id)):
                staffing.linear.upper[staffing.taken[id]] = 0
    return staffing


def some_staffing(
    variants: Variants,
    budget: Budget,
    surcharge: Callable[[str], float] | None = None,
    seed: int = 0,
) -> Choices:
    """Choices that keep the loads if any do, and else each meeting's first usable one.

    Without a `surcharge` on variants, equally good ones are drawn at random.
    """
    staffing, chance = staffing_alone(variants), random.Random(seed)
    for id, column in staffing.taken.items():
        staffing.linear.cost[column] += surcharge(id) if surcharge else chance.randrange(3)
    with Solver(staffing.linear, seed, "quick") as solver:
        # Any will do, unless the surcharge asks for the best.
        found: list[Values] = []
        watch = Watch(
            lambda values, _: found.append(values), enough=lambda: bool(found) and not surcharge
        )
        answer = solver.solve(budget, watch=watch)
    if answer.values is not None:
        return variants.choices_with(staffing.chosen(answer.values))
    families = variants.families.variants.values()
    return variants.choices_with(
        [next(filter(variants.is_usable, own), own[0]) for own in families]
    )
