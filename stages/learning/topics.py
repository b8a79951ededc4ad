"""All that is learned, topic by topic."""

from collections import Counter
from dataclasses import replace

from stages.checker import check
from stages.learning.days import of_days
from stages.learning.habit import Habit, Types, with_habits
from stages.learning.hours import (
    of_lecturers,
    of_lighter_days,
    of_programmes,
    of_rooms_days,
    of_the_faculty,
)
from stages.learning.past import Past
from stages.learning.rooms import of_rooms
from stages.learning.starts import of_starts
from stages.learning.types import of_types
from stages.problem import Problem, Requirement, RuleRow, Waiver
from stages.timetable import Blocks

# The wider habits come first, so that the narrower ones need not repeat them.
TOPICS = (
    of_days,
    of_the_faculty,
    of_lighter_days,
    of_starts,
    of_programmes,
    of_lecturers,
    of_rooms,
    of_rooms_days,
    of_types,
)


def _is_new(problem: Problem, habit: Habit) -> bool:
    """A rule that the office has priced, or softened, is its own decision."""
    row = habit.addition
    if isinstance(row, Waiver):
        return not problem.waived.rows.get((row.rule, row.id))
    if not isinstance(row, RuleRow):
        return True
    alike = (own for own in problem.rule_rows if own.name == row.name)
    return all(replace(own, penalty=row.penalty) != row for own in alike)


def _faults(problem: Problem, timetable: Blocks) -> Counter[Requirement]:
    return Counter(each.requirement for each in check(problem, timetable).broken)


def _kept_by(problem: Problem, timetable: Blocks, habits: list[Habit]) -> list[Habit]:
    """Less those that the user's own rows would turn against the timetable.

    A waiver of theirs holds for a learned row too, and `types` wake their limits on lectures.
    """
    hard = problem.without_costs()
    if new := _faults(with_habits(hard, habits), timetable):
        new -= _faults(hard, timetable)
    broken = {requirement.subject for requirement in new}
    has_woken_a_limit = any(requirement.rule == "lecturer_load" for requirement in new)

    def is_kept(habit: Habit) -> bool:
        if isinstance(habit.addition, Types):
            return not has_woken_a_limit
        return habit.addition not in broken

    return list(filter(is_kept, habits))


def _has_its_rule(waiver: Waiver, habits: list[Habit], problem: Problem) -> bool:
    rows = (each.addition for each in habits if isinstance(each.addition, RuleRow))
    scopes = (
        s for row in rows if row.hard and row.name == waiver.rule for s in problem.bound_by(row)
    )
    return any(s.person and waiver.id in problem.own_ids(s.person[1:]) for s in scopes)


def habits_of(problem: Problem, timetable: Blocks) -> list[Habit]:
    """The timetable breaks none of the hard ones."""
    past = Past(problem, timetable)
    if not past.held:
        return []
    habits = [habit for topic in TOPICS for habit in topic(past) if _is_new(problem, habit)]
    habits = _kept_by(problem, timetable, habits)
    return [
        habit
        for habit in habits
        if not isinstance(habit.addition, Waiver)
        or _has_its_rule(habit.addition, habits, past.problem)
    ]
