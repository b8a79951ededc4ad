"""Stage one over all variants, and in a small problem over the students' sections too."""

from collections import defaultdict
from collections.abc import Callable, Collection
from itertools import combinations

import numpy as np

from stages.choices.requests import Key, Requests
from stages.choices.staffing import Staffing
from stages.choices.variants import Variants
from stages.domains import Option, never_overlaps_itself
from stages.mip.linear import Terms, total
from stages.mip.scip import Values
from stages.problem import weeks_meet
from stages.problem.scopes import Excuse
from stages.sectioning.offer import NO_LIMIT, Array
from stages.times.model import TimeModel


class ChoiceModel(TimeModel):
    def __init__(
        self,
        variants: Variants,
        options: list[Option],
        absence: int = 0,
        held: frozenset[str] = frozenset(),
        gone: Collection[str] = (),
        surcharge: Callable[[Option], int] | None = None,
    ) -> None:
        """`held` meetings keep their options, or are `gone`. For `absence`, see `Staffing`."""
        domains, self.variants = variants.domains, variants
        self.absence, self.gone = absence, gone

        def may_be_absent(id: str) -> bool:
            return id not in held and bool(absence or len(variants.of[variants.family[id]]) > 1)

        optional = [kind for kind in domains.kinds if may_be_absent(kind.meeting.id)]
        super().__init__(domains, options, dict.fromkeys(optional, 0), surcharge, held)
        self.seats: list[dict[int, int]] = []  # for each request, the variable of each option
        self.overlaps: dict[tuple[str, str], Terms] = {}

    def _complete(self) -> None:
        """A variant has all its blocks if it is taken, and else none."""
        super()._complete()
        self.staffing = Staffing(self.linear, self.variants, self.absence, self.gone)
        for kind, column in self.left_out.items():
            taken = self.staffing.taken[kind.meeting.id]
            self.linear.equal("variant", [(column, 1), (taken, kind.count)], kind.count)
        for id in self.held & self.staffing.absent.keys():
            self.linear.upper[self.staffing.absent[id]] = 0

    def _absent(self) -> dict[str, list[int] | None]:
        """A variant lacks no block by not being taken, but only if its meeting is left out."""
        return {
            id: None if columns is None else self.staffing.left_out_as(id)
            for id, columns in super()._absent().items()
        }

    def _excuses(self) -> dict[Excuse, int]:
        excuses = (each for tally in self.domains.tallies for each in tally.scope.unless)
        return {each: self.staffing.holding(each) for each in dict.fromkeys(excuses)}

    def _overlap(self, one: str, other: str) -> Terms:
        """Terms for the days of each week on which two meetings overlap."""
        if (one, other) in self.overlaps:
            return self.overlaps[one, other]
        problem, terms = self.domains.problem, self.overlaps.setdefault((one, other), [])
        ids = self.variants.ids([one, other])
        kinds = [kind for id in ids for kind in self.domains.kinds_of[id]]
        for weeks in problem.distinct_weeks:
            covering: dict[int, list[int]] = defaultdict(list)
            taught = (kind for kind in kinds if weeks_meet(kind.meeting.weeks, weeks))
            for index in (index for kind in taught for index in self.of_kind[kind]):
                for slot in self.options[index].slots:
                    covering[slot].append(self.columns[index])
            days = [self.linear.amount("overlap") for _ in problem.calendar.days]
            terms += total(days, weeks.bit_count())
            for slot, columns in covering.items():
                day = days[slot // problem.calendar.slots_per_day]
                self.linear.at_most("overlap", [*total(columns), (day, -1)], 1)
        return terms

    def _add_clashes(self, attends: dict[str, list[int]], sure: set[str]) -> None:
        """Of one student. Those between two sure meetings are among the enrolments already."""
        problem, linear = self.domains.problem, self.linear
        most = problem.calendar.weeks * len(problem.calendar.days)
        orderly = (
            id
            for id in sorted(attends)
            if all(
                len(each.blocks) == 1 or never_overlaps_itself(problem, each)
                for each in self.variants.of[id]
            )
        )
        for one, other in combinations(orderly, 2):
            if not {one, other} <= sure:
                clashes = linear.amount("clash", problem.weights.student_clashes, most)
                both = total(attends[one] + attends[other], most)
                linear.at_most(
                    "clash", [*self._overlap(one, other), *both, (clashes, -1)], 2 * most
                )

    def _add_student(self, requests: Requests, menus: list[int]) -> dict[Key, list[int]]:
        """Returns the variables that put the student into each class."""
        at, seated = requests.offer.options_at, defaultdict(list)
        for menu in menus:
            options = range(at[menu], at[menu + 1])
            self.seats.append({each: self.linear.variable("seat") for each in options})
            self.linear.equal("seat", total(self.seats[-1].values()), 1)
            for option, column in self.seats[-1].items():
                for key in requests.options[option]:
                    seated[key].append(column)
        if self.domains.problem.weights.student_clashes:
            attends = {id: columns for (role, id), columns in seated.items() if role == "meeting"}
            self._add_clashes(attends, requests.sure_meetings(menus))
        return seated

    def add_students(self, requests: Requests) -> None:
        linear = self.linear
        in_class: dict[Key, list[int]] = defaultdict(list)
        for menus in requests.of_student:
            for key, columns in self._add_student(requests, menus).items():
                in_class[key] += columns
        for key, columns in in_class.items():
            if (limit := requests.places.limits.get(key, NO_LIMIT)) < len(columns):
                linear.at_most("limit", total(columns), limit)

    def picks(self, values: Values) -> Array:
        return np.array(
            [max(own, key=lambda option: values[own[option]]) for own in self.seats], np.int32
        )

    def exclude(self, values: Values, with_seats: bool) -> None:
        """A no-good cut: some choice must be another one."""
        columns = [*self.staffing.taken.values()]
        if with_seats:
            columns += [column for own in self.seats for column in own.values()]
        made = [column for column in columns if values[column] > 0.5]
        self.linear.at_most("tried", total(made), len(made) - 1)
