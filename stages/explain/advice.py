"""A conflict as the user reads it: only the lines that are needed, and only ways out that have been
seen to work.

The search for conflicts leaves meetings out as a relaxation, which excuses the fragile rules on
them. A user who deletes a meeting is excused from nothing. So every claim here is tried on the
problem as the user would edit it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from stages.domains import Domains
from stages.explain import ways_out
from stages.explain.deciding import exactly
from stages.explain.edits import edited, without_meetings
from stages.explain.parts import part_of, under_only
from stages.explain.trials import Trials
from stages.explain.waiving import waivers_for
from stages.explain.ways_out import WayOut
from stages.explain.wording import Statement, must_be_taught, rests_on, state
from stages.problem import Problem, Requirement, RuleRow
from stages.problem.scopes import Scope
from stages.support.phrases import joined

MOST_LENGTHS = 8  # that are tried for one meeting

Line = tuple[Statement, list[WayOut]]


class Core(NamedTuple):
    """Meetings that have no timetable under these requirements."""

    meetings: list[str]
    needed: list[Requirement]
    minimal: bool


def with_remedy(statement: Statement, ways: list[WayOut]) -> Statement:
    remedy = joined(dict.fromkeys(way.message for way in ways), "{first}, or {then}")
    return statement._replace(remedy=remedy)


class Adviser:
    def __init__(self, core: Core, trials: Trials) -> None:
        self.problem, self.meetings, self.needed = trials.problem, core.meetings, core.needed
        self.trials, self.budget = trials, trials.budget
        self.part = part_of(self.problem, core.meetings)
        scopes = under_only(self.part, core.needed).widest.scopes
        self.in_force = [scope for scope in scopes if scope.row.hard]
        self.fragile = [scope for scope in self.in_force if scope.rule.fragile]
        self.decided = True  # no try has run out of time

    def _holds_in(self, problem: Problem) -> bool:
        """Whether the conflict's own requirements still have no timetable in an edited problem."""
        part = under_only(part_of(problem, self.meetings), self.needed)
        answer = self.trials.ask(self.trials.judges.decide, part)
        self.decided &= answer is not None
        return bool(answer)

    def _bystanders(self) -> list[str]:
        """Meetings that are in the conflict only because a fragile rule names them.

        Deleting them mends nothing.
        """
        named = {id for scope in self.fragile for id in scope.everything}
        found: list[str] = []

        def is_idle(id: str) -> bool:
            return self._holds_in(without_meetings(self.problem, [*found, id]))

        while True:
            left = (id for id in reversed(self.meetings) if id in named and id not in found)
            if (another := next(filter(is_idle, left), None)) is None:
                return found
            found.append(another)

    def _is_needed(self, requirement: Requirement) -> bool:
        """Opening a slot makes it one that can be idle, so with a fragile rule it may not help
        after all.
        """
        if requirement.rule != "availability" or not self.fragile:
            return True
        opening = next(ways_out.candidates(self.problem, requirement))
        return not self._holds_in(edited(self.problem, opening.edits))

    def _meeting_line(self, id: str) -> Line:
        problem, meeting = self.problem, self.problem.meeting[id]
        kinds = (
            ways_out.other_weeks(problem, meeting),
            ways_out.further_lecturers(meeting),
            islice(ways_out.shortenings(meeting), MOST_LENGTHS),
            ways_out.fewer_sections(problem, meeting),
            [ways_out.dropping(meeting)],
        )
        ways = [way for kind in kinds for way in self.trials.first_that_works(kind)]
        return must_be_taught(problem, meeting), ways

    def _more_teaching(self, ids: Iterable[str]) -> list[WayOut]:
        meetings = (self.problem.meeting[id] for id in islice(ids, ways_out.MOST_TRIED))
        ways = (way for meeting in meetings for way in ways_out.lengthenings(self.problem, meeting))
        return self.trials.first_that_works(ways)

    def _less_availability(self, scope: Scope) -> list[WayOut]:
        """A timetable without the person's rules on idle slots shows when they would have to be
        away.
        """
        if not scope.rule.idle or not scope.person or self.budget.spent:
            return []
        part = self.problem.with_meetings(self.trials.among)
        others = (each for each in part.scopes if each.person != scope.person or not each.rule.idle)
        domains = Domains(replace(part, narrowed=tuple(others)))
        timetable = exactly(domains, self.budget.at_most(self.trials.seconds)).timetable or ()
        ways = ways_out.less_availability(self.problem, *scope.person, timetable)
        return self.trials.first_that_works(ways)

    def _giving_up(self, requirement: Requirement) -> list[WayOut]:
        ways = ways_out.candidates(self.problem, requirement, self.meetings)
        return self.trials.first_that_works(ways)

    def _requirement_line(self, requirement: Requirement, shown: Problem) -> Line:
        is_a_rule = isinstance(requirement.subject, RuleRow)
        ways = self._giving_up(requirement)
        ways += self.trials.first_that_works(waivers_for(self.problem, self.part, requirement))
        for scope in (scope for scope in self.in_force if scope.row == requirement.subject):
            if scope.person:
                ways += self._giving_up(Requirement("no_overlap", *scope.person))
            elif scope.rule.fragile:
                ways += self._more_teaching(scope.everything)
        return state(shown if is_a_rule else self.part.widest, requirement), ways

    def _minds(self, scope: Scope) -> bool:
        return not scope.person or Requirement("no_overlap", *scope.person) in self.needed

    def _lines(self) -> Iterator[Line]:
        without = without_meetings(self.problem, self._bystanders())
        shown = without.widest.with_meetings(self.meetings)
        shown = replace(shown, narrowed=tuple(filter(self._minds, shown.scopes)))
        yield from map(self._meeting_line, shown.meeting)
        # A rule on a person takes for granted that their blocks do not overlap, so that is no line
        # of its own.
        granted = {Requirement("no_overlap", *each.person) for each in self.in_force if each.person}
        for requirement in self.needed:
            if requirement not in granted and self._is_needed(requirement):
                yield self._requirement_line(requirement, shown)
        for scope in {scope.person: scope for scope in self.fragile if scope.person}.values():
            ways = self._more_teaching(scope.everything) + self._less_availability(scope)
            yield rests_on(self.problem, scope), ways

    def advise(self) -> tuple[tuple[Statement, ...], tuple[WayOut, ...]]:
        """The lines, each with its ways out."""
        lines = list(self._lines())
        if not any(ways for _, ways in lines):
            lines[-1][1].extend(self.trials.several_at_once())
        statements = tuple(with_remedy(*line) for line in lines)
        return statements, tuple(way for _, ways in lines for way in ways)
