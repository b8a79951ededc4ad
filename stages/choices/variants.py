"""A meeting with a choice, as one plain meeting for each way to make it.

A timetable of those meetings that places one variant of each is a timetable with its choices.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, partial
from itertools import product
from typing import Any

from stages.domains import Domains
from stages.domains.families import Families, Load
from stages.problem import Choices, Meeting, Picks, Problem, Requirement, RuleRow, Waiver
from stages.problem.catalogue import ALL_RULES, CATALOGUE, ON_CHOICES
from stages.problem.scopes import Scope, if_any_of
from stages.problem.waivers import ON_ONE_MEETING
from stages.support.budget import Budget
from stages.support.phrases import VARIANT_MARK
from stages.timetable import Blocks, Timetable

Way = tuple[tuple[str, ...], int]  # the chosen lecturers, and the weeks


def ways_of(meeting: Meeting) -> list[Way]:
    return list(product(meeting.teams(), meeting.week_choices or [meeting.weeks]))


def way_in(choices: Choices, meeting: Meeting) -> Way | None:
    """The one that these choices have made, if it is one of the meeting's."""
    team = set(choices.lecturers.get(meeting.id, ()) if meeting.one_of else ())
    weeks = choices.weeks.get(meeting.id) if meeting.week_choices else meeting.weeks
    return next((way for way in ways_of(meeting) if (set(way[0]), way[1]) == (team, weeks)), None)


def with_ways(problem: Problem, choices: Choices, ways: Mapping[str, Way]) -> Choices:
    lecturers = {id: team for id, (team, _) in ways.items() if problem.meeting[id].one_of}
    weeks = {id: own for id, (_, own) in ways.items() if problem.meeting[id].week_choices}
    return Choices({**choices.lecturers, **lecturers}, {**choices.weeks, **weeks}, choices.sections)


class Variants:
    def __init__(
        self,
        problem: Problem,
        choices: Choices,
        free: Collection[str] | None = None,
        enrolments: tuple[Picks, ...] = (),
        relaxed: bool = True,
        budget: Budget | None = None,
    ) -> None:
        """A meeting's first variant is the one in `choices`. Unless it is `free`, it has no other.

        If `relaxed`, the rules on people are left out that could blame a variant for not being
        there, so that whatever is proven here holds for all choices.
        """
        self.open, self.choices, self.relaxed = problem, choices, relaxed
        self.budget = budget
        self.of: dict[str, list[Meeting]] = {}
        for meeting in problem.meetings:
            self.of[meeting.id] = self._variants(meeting, free is None or meeting.id in free)
        self.family = {each.id: id for id, own in self.of.items() for each in own}
        meetings = tuple(each for own in self.of.values() for each in own)
        self.of_variants = replace(problem, meetings=meetings)
        self.problem = replace(
            problem.plain,
            meetings=meetings,
            fixed=self._rows("fixed"),
            forbidden=self._rows("forbidden"),
            enrolments=tuple(Picks(self.ids(ids), count) for ids, count in enrolments),
            set_aside=frozenset(self._set_aside()),
            waivers=tuple(self._waivers()),
            narrowed=tuple(self._scopes()),
        )

    def _variants(self, meeting: Meeting, is_free: bool) -> list[Meeting]:
        if not meeting.is_open:
            return [meeting]
        first = way_in(self.choices, meeting)
        ways = sorted(ways_of(meeting), key=lambda way: way != first)[: None if is_free else 1]
        return [
            replace(
                meeting,
                id=f"{meeting.id}{VARIANT_MARK}{number}" if len(ways) > 1 else meeting.id,
                lecturers=meeting.sure_lecturers + team,
                chosen=team,
                weeks=weeks,
                one_of=(),
                week_choices=(),
                min_days=0 if self.relaxed and len(ways) > 1 else meeting.min_days,
            )
            for number, (team, weeks) in enumerate(ways)
        ]

    def ids(self, meetings: Collection[str]) -> tuple[str, ...]:
        """Those of all these meetings' variants."""
        return tuple(each.id for id in meetings for each in self.of[id])

    def _rows(self, table: str) -> tuple[Any, ...]:
        rows = (row for row in getattr(self.open, table) if self.open.holds(table, "row", row))
        return tuple(replace(row, meeting=id) for row in rows for id in self.ids([row.meeting]))

    def _waivers(self) -> Iterator[Waiver]:
        """The rules' scopes have had theirs applied already."""
        for row in (row for row in self.open.waivers if row.rule in ON_ONE_MEETING):
            ids = self.ids([row.id]) if row.id in self.of else [row.id]
            yield from (replace(row, id=id) for id in ids)

    def _set_aside(self) -> Iterator[Requirement]:
        for each in self.open.set_aside:
            if each.rule == "room_fits" or each.part == "meeting":
                yield from (each._replace(subject=id) for id in self.ids([str(each.subject)]))
            else:
                yield each

    def _teams(self, meeting: Meeting) -> list[tuple[str, ...]]:
        return [each.chosen for each in self.of[meeting.id]]

    def _picked(self, row: RuleRow, meetings: Collection[str]) -> tuple[str, ...]:
        """Those of these meetings' variants whose lecturers match the row."""
        variants = (each for id in meetings for each in self.of[id])
        return tuple(each.id for each in variants if self.open.selector.picks(row, each.lecturers))

    def _for_variants(self, scope: Scope) -> Iterator[Scope]:
        """A scope on meetings, as scopes on their variants."""
        picked = partial(self._picked, scope.row)
        unless = tuple(tuple(map(picked, excuse)) for excuse in scope.unless)
        scope = scope._replace(meetings=picked(scope.meetings), unless=unless)
        if scope.rule.picks not in ("in order", "by the first", "by course"):
            yield scope._replace(others=self.ids(scope.others))
            return
        # A leader binds only if it is picked, and only in its own weeks.
        by_weeks = defaultdict(list)
        for id in picked(scope.others):
            by_weeks[0 if scope.rule.timeless else self.of_variants.meeting[id].weeks].append(id)
        for leads in by_weeks.values():
            rest = [id for id in self.ids(scope.others) if id not in leads]
            yield scope._replace(others=tuple(leads), unless=unless + if_any_of(rest))

    def _scopes_of(self, rows: Collection[str]) -> Iterator[Scope]:
        """A rule is about the variants that it would pick, or that its person would have."""
        problem = self.open
        for row in (row for row in problem.rule_rows if row.name in rows):
            if ALL_RULES[row.name].on_people:
                yield from self.of_variants.bound_by(row)
            else:
                for scope in problem.selector.possible_scopes(row, self._teams):
                    yield from self._for_variants(scope)

    def is_inexact(self, scope: Scope) -> bool:
        """Whether it may count what the chosen variants alone would not."""
        is_touchy = scope.rule.on_people and (scope.rule.fragile or scope.rule.shape == "ordered")
        return is_touchy and any(VARIANT_MARK in id for id in scope.everything)

    def _scopes(self) -> Iterator[Scope]:
        scopes = self._scopes_of(CATALOGUE)
        return (scope for scope in scopes if not (self.relaxed and self.is_inexact(scope)))

    def slots(self, id: str) -> int:
        """A variant's taught slots, over all the weeks."""
        meeting = self.problem.meeting[id]
        return sum(meeting.blocks) * self.problem.times_taught(meeting)

    def _loads(self) -> Iterator[Load]:
        for scope in self._scopes_of(ON_CHOICES):
            row = scope.row
            price = self.open.weights.rules * (row.penalty or 0)
            if not (price or (row.hard and self.open.holds(row.name, "row", row))):
                continue
            teams = defaultdict(list)
            for id in () if scope.person else scope.meetings:
                for lecturer in self.problem.meeting[id].chosen:
                    teams[lecturer].append(id)
            amounts = {id: self.slots(id) for id in scope.meetings if scope.person}
            yield Load(scope, amounts, dict(teams), price)

    @cached_property
    def families(self) -> Families:
        prices: dict[str, int] = defaultdict(int)
        for row in self.open.reluctances:
            for each in self.problem.meetings_of.get(("lecturer", row.lecturer), ()):
                if row.meeting in (self.family[each.id], each.section_of):
                    price = self.open.weights.preference * row.penalty
                    prices[each.id] += price * self.slots(each.id)
        variants = {id: [each.id for each in own] for id, own in self.of.items()}
        return Families(variants, dict(prices), list(self._loads()))

    @cached_property
    def domains(self) -> Domains:
        return Domains(self.problem, self.budget, self.families)

    def is_usable(self, id: str) -> bool:
        """Whether each block of a variant has somewhere to go."""
        return all(kind.starts for kind in self.domains.kinds_of[id])

    def choices_with(self, taken: Collection[str]) -> Choices:
        """A meeting of which no variant is taken has its first."""
        meetings = {id: own[0] for id, own in self.of.items()}
        meetings |= {self.family[id]: self.problem.meeting[id] for id in taken}
        ways = {id: (each.chosen, each.weeks) for id, each in meetings.items()}
        return with_ways(self.open, self.choices, ways)

    def as_chosen(self, timetable: Blocks) -> Timetable:
        """A timetable of the variants as one of the problem itself."""
        blocks = tuple(block._replace(meeting=self.family[block.meeting]) for block in timetable)
        return Timetable(blocks, self.choices_with({block.meeting for block in timetable}))

    def of_firsts(self, timetable: Blocks) -> Blocks:
        """The other way round, for a timetable that has the `choices` given at the start."""
        return tuple(block._replace(meeting=self.of[block.meeting][0].id) for block in timetable)
