"""A conflict as the user reads it: only the lines that are needed, and only ways out that have been
seen to work.

The search for conflicts leaves meetings out as a relaxation, which excuses the fragile rules on
them. A user who deletes a meeting is excused from nothing. So every claim here is tried on the
problem as the user would edit it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from stages.domains import Domains
from stages.explain import ways_out
from stages.explain.deciding import exactly, impossible
from stages.explain.edits import edited, without_meetings
from stages.explain.ways_out import WayOut
from stages.explain.wording import Statement, must_be_taught, requirements, rests_on, state
from stages.messages import listed
from stages.problem import Problem, Requirement, RuleRow
from stages.problem.scopes import Scope
from stages.support.budget import Budget
from stages.support.shrink import shrink

SECONDS_A_TRY = 2.0
MOST_LENGTHS = 8  # that are tried for one meeting

Line = tuple[Statement, list[WayOut]]


class Adviser:
    def __init__(
        self, problem: Problem, meetings: list[str], needed: list[Requirement], budget: Budget
    ) -> None:
        """`problem` is the whole one, without costs.

        The `meetings` have no timetable under what is `needed`.
        """
        self.problem, self.meetings, self.needed, self.budget = problem, meetings, needed, budget
        self.part = problem.with_meetings(meetings)
        self.set_aside = frozenset(requirements(self.part)).difference(needed)
        self.in_force = [
            scope for scope in replace(self.part, set_aside=self.set_aside).scopes if scope.row.hard
        ]
        self.decided = True  # no try has run out of time

    def _impossible(self, problem: Problem) -> bool | None:
        return (
            None if self.budget.spent else impossible(problem, self.budget.at_most(SECONDS_A_TRY))
        )

    def _holds_in(self, problem: Problem) -> bool:
        """Whether the conflict's own requirements still have no timetable in an edited problem."""
        part = problem.with_meetings(id for id in self.meetings if id in problem.meeting)
        answer = self._impossible(
            replace(part, set_aside=frozenset(requirements(part)).difference(self.needed))
        )
        self.decided &= answer is not None
        return bool(answer)

    def _bystanders(self) -> list[str]:
        """Meetings that are in the conflict only because a fragile rule names them.

        Deleting them mends nothing.
        """
        named = {id for scope in self.in_force if scope.rule.fragile for id in scope.everything}
        found: list[str] = []
        while True:
            left = (id for id in reversed(self.meetings) if id in named and id not in found)
            another = next(
                (id for id in left if self._holds_in(without_meetings(self.problem, [*found, id]))),
                None,
            )
            if another is None:
                return found
            found.append(another)

    def _is_needed(self, requirement: Requirement, problem: Problem) -> bool:
        """Opening a slot makes it one that can be idle, so with a fragile rule it may not help
        after all.
        """
        if requirement.rule != "availability" or not any(
            scope.rule.fragile for scope in self.in_force
        ):
            return True
        return not self._holds_in(
            edited(problem, next(ways_out.candidates(self.part, requirement)).edits)
        )

    def _works(self, way: WayOut, among: list[str]) -> bool:
        """Whether these meetings then have a timetable, under all their requirements."""
        problem = edited(self.problem, way.edits)
        return (
            self._impossible(problem.with_meetings(id for id in among if id in problem.meeting))
            is False
        )

    def _first_that_works(self, ways: Iterable[WayOut], among: list[str]) -> list[WayOut]:
        return list(islice((way for way in ways if self._works(way, among)), 1))

    def _meeting_line(self, id: str, among: list[str]) -> Line:
        meeting = self.problem.meeting[id]
        ways = self._first_that_works(islice(ways_out.shortenings(meeting), MOST_LENGTHS), among)
        return must_be_taught(meeting), ways + self._first_that_works(
            [ways_out.dropping(meeting)], among
        )

    def _more_teaching(self, ids: Iterable[str], among: list[str]) -> list[WayOut]:
        meetings = (self.problem.meeting[id] for id in islice(ids, ways_out.MOST_TRIED))
        ways = (way for meeting in meetings for way in ways_out.lengthenings(self.problem, meeting))
        return self._first_that_works(ways, among)

    def _less_availability(self, scope: Scope, among: list[str]) -> list[WayOut]:
        """A timetable without the person's rules on idle slots shows when they would have to be
        away.
        """
        if not scope.rule.idle or not scope.person or self.budget.spent:
            return []
        part = self.problem.with_meetings(among)
        scopes = tuple(
            each for each in part.scopes if each.person != scope.person or not each.rule.idle
        )
        timetable = exactly(
            Domains(replace(part, narrowed=scopes)), self.budget.at_most(SECONDS_A_TRY)
        ).timetable
        way = (
            ways_out.less_availability(self.problem, *scope.person, timetable)
            if timetable
            else None
        )
        return self._first_that_works([way] if way else [], among)

    def _requirement_line(self, requirement: Requirement, shown: Problem, among: list[str]) -> Line:
        statement = state(
            shown if isinstance(requirement.subject, RuleRow) else self.part, requirement
        )
        ways = self._first_that_works(ways_out.candidates(self.part, requirement), among)
        for scope in (scope for scope in self.in_force if scope.row == requirement.subject):
            if scope.person:
                ways += self._first_that_works(
                    ways_out.candidates(self.part, Requirement("no_overlap", *scope.person)), among
                )
            elif scope.rule.fragile:
                ways += self._more_teaching(scope.everything, among)
        return statement, ways

    def _lines(self, among: list[str]) -> Iterator[Line]:
        bystanders = self._bystanders()
        without = without_meetings(self.problem, bystanders)
        shown = without.with_meetings(id for id in self.meetings if id not in bystanders)
        shown = replace(
            shown,
            narrowed=tuple(
                each for each in shown.scopes if not each.person or self._minds(each.person)
            ),
        )
        for id in shown.meeting:
            yield self._meeting_line(id, among)
        # A rule on a person takes for granted that their blocks do not overlap, so that is no line
        # of its own.
        granted = {
            Requirement("no_overlap", *scope.person) for scope in self.in_force if scope.person
        }
        for requirement in self.needed:
            if requirement not in granted and self._is_needed(requirement, self.problem):
                yield self._requirement_line(requirement, shown, among)
        for scope in {
            scope.person: scope for scope in self.in_force if scope.person and scope.rule.fragile
        }.values():
            ways = self._more_teaching(scope.everything, among) + self._less_availability(
                scope, among
            )
            yield rests_on(self.problem, scope), ways

    def _minds(self, person: tuple[str, str]) -> bool:
        return Requirement("no_overlap", *person) in self.needed

    def _several_at_once(self, among: list[str]) -> WayOut | None:
        """Where the meetings clash in more than one way, the fewest edits that together mend them
        all.
        """
        part = self.problem.with_meetings(among)
        milder = (each for each in requirements(part) if each.rule != "no_overlap")
        ways = [way for each in milder for way in islice(ways_out.candidates(part, each), 1)]
        ways += [ways_out.dropping(meeting) for meeting in part.meetings]

        def together(some: list[WayOut]) -> WayOut:
            edits = tuple(edit for way in some for edit in way.edits)
            return WayOut(f"all at once, {listed((way.text for way in some), len(some))}", edits)

        kept, _ = shrink(ways, lambda rest: self._works(together(rest), among), self.budget)
        if self.budget.spent or not kept:
            return None
        return kept[0] if len(kept) == 1 else together(kept)

    def advise(self, among: list[str]) -> tuple[list[Statement], list[WayOut]]:
        """The lines, each with its ways out.

        After any of those, the meetings `among` have a timetable.
        """
        lines = list(self._lines(among))
        if not any(ways for _, ways in lines) and (way := self._several_at_once(among)):
            lines[-1][1].append(way)
        statements = [
            statement._replace(remedy=", or ".join(dict.fromkeys(way.text for way in ways)))
            for statement, ways in lines
        ]
        return statements, [way for _, ways in lines for way in ways]
