"""Conflicts in a problem with choices."""

from stages.choices.conflicts import find_conflicts_over_choices
from stages.choices.proving import is_impossible
from stages.explain.conflicts import Conflict
from stages.explain.parts import part_of, under_only
from stages.problem import Group, Lecturer, Meeting, Problem, Room, RuleRow
from stages.support.budget import Budget
from stages.support.listener import Listener
from stages.week import Calendar


class Collector(Listener):
    def __init__(self):
        self.conflicts = []

    def noted(self, fact):
        if isinstance(fact, Conflict):
            self.conflicts.append(fact)


def test_a_second_conflict_holds_in_the_whole_though_the_first_took_all_the_choices():
    meetings = (
        Meeting("X", blocks=(2, 2), groups=("G",), one_of=(("L3", "L4"),)),
        Meeting("Y", blocks=(1,), groups=("G",)),
        Meeting("A", blocks=(1,), lecturers=("L1",)),
        Meeting("B", blocks=(1, 1), lecturers=("L2",)),
    )
    problem = Problem(
        Calendar(("Mon", "Tue"), 2),
        (Room("R1"), Room("R2"), Room("R3")),
        meetings,
        lecturers=tuple(Lecturer(f"L{number}") for number in range(1, 5)),
        groups=(Group("G"),),
        rule_rows=(RuleRow("min_days", lecturers=("L1", "L2"), value=2),),
    )
    found = Collector()
    find_conflicts_over_choices(found, Budget(), problem, [], ["X", "Y", "A"])
    assert len(found.conflicts) == 2
    for conflict in found.conflicts:
        part = under_only(part_of(problem, conflict.meetings), conflict.requirements)
        assert is_impossible(part, Budget())
