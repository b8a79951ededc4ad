"""Bounds and proofs that hold over all choices.

The model over all variants is a relaxation. Its LP gives a bound. In a small problem, SCIP solves
it, the choices of that solution are solved exactly as a plain problem, and a cut rules them out.
That goes on until no choices are left that could be better.
"""

from dataclasses import replace
from functools import partial

from stages.checker.choices import charges_for_choices
from stages.checker.view import View
from stages.choices.model import ChoiceModel
from stages.choices.requests import Requests
from stages.choices.variants import Variants, ways_of
from stages.domains import Domains
from stages.domains.options import all_options
from stages.feedback.loop import settle
from stages.messages import Message
from stages.mip.cutting import CutLoop
from stages.mip.first_order import FirstOrder
from stages.mip.relaxation import tell_bound
from stages.mip.scip import Answer, Values
from stages.problem import Choices, Problem
from stages.support.budget import Budget
from stages.support.facts import Relaxed
from stages.support.listener import Listener, Timing
from stages.support.rounds import Cut
from stages.times.model import TimeModel
from stages.times.size import SMALL, model_size
from stages.timetable import Block, Timetable

MANY_PAIRS = 1_500  # of meetings that share students, beyond which the bound leaves clashes out
SMALL_WITH_CHOICES = 4 * SMALL
FEW_SEAT_PAIRS = 4_000  # summed over the students
HUGE = 600_000  # a model size beyond which the LP needs too much memory


def cost_of_choices(settled: Problem) -> int:
    """What the choices cost, wherever the blocks are."""
    alone = replace(settled, weights=replace(settled.weights, student_clashes=0))
    blocks = tuple(
        Block(each.id, 0, 0, length) for each in alone.meetings for length in each.blocks
    )
    return sum(charge.cost for charge in charges_for_choices(View(alone, blocks)))


class Relaxations:
    """A problem's variants under the clashes that no sectioning could avoid."""

    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        self.problem, self.requests = problem, Requests(problem)
        enrolments = self.requests.sure_enrolments() if problem.weights.student_clashes else ()
        self.variants = Variants(problem, Choices(), enrolments=enrolments, budget=budget)
        if sum(map(len, self.variants.problem.shared_students.values())) > MANY_PAIRS:
            self.variants = Variants(problem, Choices(), budget=budget)

    @property
    def is_small(self) -> bool:
        menus = self.requests.menus
        seats = (
            sum(len(option) for menu in own for option in menus[menu])
            for own in self.requests.of_student
        )
        few_students = sum(count**2 for count in seats) <= 2 * FEW_SEAT_PAIRS
        return few_students and model_size(self.variants.domains) <= SMALL_WITH_CHOICES

    def model(self, with_students: bool) -> ChoiceModel:
        model = ChoiceModel(self.variants, all_options(self.variants.domains, complete=False))
        if with_students:
            model.add_students(self.requests)
        return model

    def choices(self, model: ChoiceModel, values: Values) -> Choices:
        choices = self.variants.choices_with(model.staffing.chosen(values))
        if not model.seats:
            return choices
        return replace(choices, sections=self.requests.sections(model.picks(values)))


def bound_by_lp(listener: Listener, budget: Budget, problem: Problem) -> dict[str, float]:
    """Returns how much of each variant the LP takes."""
    with listener.timing("bound"):
        relaxations = Relaxations(problem)
        if model_size(relaxations.variants.domains) > HUGE:
            return {}
        model = relaxations.model(with_students=False)
        solver = FirstOrder(model.linear, [row for row in model.linear.rows if not row.lazy])
        solver.solve(budget, partial(tell_bound, listener))
        listener.noted(Relaxed())
        values = solver.values
        return {id: float(values[column]) for id, column in model.staffing.taken.items()}


class _OverChoices(CutLoop):
    """Its second stage is the whole plain problem that SCIP's choices make."""

    def __init__(self, problem: Problem, listener: Listener, with_students: bool) -> None:
        self.problem, self.relaxations = problem, Relaxations(problem)
        self.model = self.relaxations.model(with_students)
        super().__init__(self.model.linear, listener, whole=True)
        self.is_hopeless = False  # the last choices have no times and rooms

    def complete(self, values: Values, answer: Answer) -> None:
        choices = self.relaxations.choices(self.model, values)
        settled = self.problem.with_choices(choices)
        domains, extra = Domains(settled.plain), cost_of_choices(settled)
        build, listener = partial(TimeModel, domains), Timing(self.listener)
        plain = settle(build, all_options(domains), listener, self.budget)
        if plain.timetable is not None:
            self.offer(Timetable(plain.timetable, choices), plain.value + extra)
        self.least_cut_off = min(self.least_cut_off, plain.bound + extra)
        self.is_hopeless = plain.infeasible

    def cut(self, values: Values, answer: Answer) -> list[Cut]:
        # No sectioning can mend times and rooms that do not exist.
        self.model.exclude(values, with_seats=not self.is_hopeless)
        said = Message("these choices have been solved as a problem of their own")
        if self.is_hopeless:
            said = Message("these choices leave no times and rooms")
        meetings = tuple(each.id for each in self.problem.meetings if len(ways_of(each)) > 1)
        return [Cut("choices", meetings, (), said)]


def solve_exactly(listener: Listener, budget: Budget, problem: Problem) -> None:
    _OverChoices(problem, listener, with_students=True).solve(budget)


def is_impossible(problem: Problem, budget: Budget) -> bool | None:
    """Whether no lecturers and weeks allow a timetable. None if the time did not tell."""
    soft_rows_aside = tuple(row for row in problem.rule_rows if row.hard)
    hard = replace(problem.without_costs(), students=(), reluctances=(), rule_rows=soft_rows_aside)
    outcome = _OverChoices(hard, Listener(), with_students=False).solve(budget)
    if outcome.infeasible:
        return True
    return None if outcome.timetable is None else False
