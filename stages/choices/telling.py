"""Passing on timetables together with their choices."""

from dataclasses import replace

from stages.checker import check, without_faults
from stages.checker.choices import fill_of
from stages.problem import Choices, Problem
from stages.support.facts import StageName
from stages.support.listener import Listener, Timing
from stages.timetable import Blocks, Timetable


def tell_checked(
    listener: Listener, stage: StageName, problem: Problem, timetable: Timetable
) -> Timetable | None:
    """For a stage that knows only some of the rules, so that the checker has the last word.

    Returns what was told.
    """
    verdict = check(problem, timetable)
    if not verdict.valid_as_partial:
        timetable = without_faults(problem, timetable)
        verdict = check(problem, timetable)
    if not verdict.valid_as_partial:
        return None
    listener.found(stage, timetable)
    return timetable


class AtTheseChoices(Timing):
    """Hears of timetables of the plain problem that some choices make."""

    def __init__(self, listener: Listener, settled: Problem) -> None:
        super().__init__(listener)
        self.settled = settled
        self.last = Timetable((), settled.choices or Choices())

    def found(self, stage: StageName, timetable: Blocks) -> None:
        told = tell_checked(self.listener, stage, self.settled, self.last.with_blocks(timetable))
        self.last = told or self.last


def within_limits(problem: Problem, choices: Choices) -> Choices:
    """The choices, less the sections of those students who came too late for a seat."""
    places = problem.places
    fill = fill_of(problem.with_choices(replace(choices, sections={})))
    sections = {}
    for student in problem.students:
        kept, pinned = [], places.had(student, ())
        for id in choices.sections.get(student.id, ()):
            if id not in pinned and not places.is_full(id, fill):
                fill[places.key_of(id)] += 1
                kept.append(id)
        sections[student.id] = tuple(kept)
    return replace(choices, sections=sections)
