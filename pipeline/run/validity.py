"""For the commands that start from a valid timetable."""

from pipeline.errors import InputError
from stages.checker import Verdict, check
from stages.messages import Message
from stages.problem import Problem
from stages.timetable import Timetable


class NotValid(InputError):
    def __init__(self, verdict: Verdict) -> None:
        key = "the timetable is not valid, so repair it first: {fault}"
        super().__init__(Message(key, fault=verdict.broken[0].message))
        self.verdict = verdict


def cost_of_valid(problem: Problem, timetable: Timetable) -> int:
    """Raises `NotValid` for any other."""
    if not (verdict := check(problem, timetable)).valid:
        raise NotValid(verdict)
    return verdict.cost
