"""The search over all variants, taking turns with the sectioning where there are students."""

import math
import time
from dataclasses import replace
from itertools import product

import numpy as np

from stages.choices.requests import Requests
from stages.choices.telling import tell_checked
from stages.choices.variants import Variants, way_in
from stages.problem import Choices, Picks, Problem
from stages.search.annealer import Annealer
from stages.search.member import QUIET
from stages.search.state import NONE, Array
from stages.search.stopping import Cooling
from stages.search.team import Team
from stages.sectioning.annealing import Sectioner
from stages.support.budget import Budget
from stages.support.facts import Fact, Hardness, StageName
from stages.support.listener import Listener, Timing
from stages.timetable import Timetable

# A clash that another section might avoid counts for this share at the start of a cooling, and in
# full at its end. Or else the sections would hold every lecture where it is.
FIRST_SHARE = 0.3
LAST_SHARE = 1.0
HOT, COLD = 0.6, 0.1  # in clashes
STEPS_A_REQUEST = 10  # of the sectioning, in each turn


class Translating(Timing):
    """Hears of timetables of the variants, and tells of them with their choices."""

    def __init__(self, listener: Listener, variants: Variants) -> None:
        super().__init__(listener)
        self.variants = variants

    def tell(self, stage: StageName, timetable: Timetable) -> None:
        tell_checked(self.listener, stage, self.variants.open, timetable)

    def found(self, stage: StageName, timetable: Timetable) -> None:
        self.tell(stage, self.variants.as_chosen(timetable))

    def noted(self, fact: Fact) -> None:
        if not isinstance(fact, Hardness):
            self.listener.noted(fact)


def _possible_pairs(requests: Requests) -> tuple[Picks, ...]:
    """For each two meetings that a student could get, an entry that makes them rivals."""
    ids = [id if role == "meeting" else "" for role, id in requests.number]
    pairs = [
        (ids[one], ids[other])
        for one, other in requests.offer.possible_pairs().tolist()
        if one < other
    ]
    alone = (Picks((id,), 1) for id in ids if id)  # its own blocks may overlap
    return (*alone, *(Picks(pair, 1) for pair in pairs if all(pair)))


class _Rivals:
    """The search's table of rivals, in the terms of the sectioning stage."""

    def __init__(self, variants: Variants, requests: Requests, annealer: Annealer) -> None:
        state, problem = annealer.state, variants.problem
        meetings = state.meetings
        classes = np.array(
            [requests.number.get(("meeting", variants.family[id]), 0) for id in problem.meeting]
        )
        own = np.zeros(len(state.rivals), np.int64)
        for index, (first, end) in enumerate(meetings[["rivals_from", "rivals_to"]].tolist()):
            own[first:end] = index
        other = state.rivals[:, 0]
        pairs = list(zip(own.tolist(), other.tolist(), strict=True))
        listed = problem.meetings
        self.weeks = np.array(
            [problem.times_together(listed[a], listed[b]) for a, b in pairs], np.int64
        )
        self.one, self.other = classes[own], classes[other]
        is_open = np.zeros(len(requests.number), bool)
        for menu in (menu for menu in requests.menus if len(menu) > 1):
            is_open[[requests.number[key] for option in menu for key in option]] = True
        self.is_avoidable = is_open[self.one] | is_open[self.other]
        blocks = list(map(range, meetings["blocks_from"].tolist(), meetings["blocks_to"].tolist()))
        # For each two blocks that may clash, their entry in the table of rivals.
        self.blocks = np.array(
            [
                (at, first, second)
                for at, (a, b) in enumerate(pairs)
                for first, second in product(blocks[a], blocks[b])
                if a != b or first < second
            ],
            np.int64,
        ).reshape(-1, 3)
        self.is_one_meeting = own == other

    def overlaps(self, annealer: Annealer) -> Array:
        """For each entry, the pairs of blocks that share a slot, times their weeks."""
        day, start, length = (annealer.state.blocks[name] for name in ("day", "start", "length"))
        at, one, other = self.blocks.T
        same_day = np.flatnonzero((day[one] == day[other]) & (day[one] != NONE))
        at, one, other = at[same_day], one[same_day], other[same_day]
        share_a_slot = (start[one] < start[other] + length[other]) & (
            start[other] < start[one] + length[one]
        )
        return np.bincount(at[share_a_slot], minlength=len(self.weeks)) * self.weeks

    def total(self, each: Array) -> int:
        """The table has two meetings once from each side."""
        return int(each.sum() + each[self.is_one_meeting].sum()) // 2


class ChoosingSearch:
    def __init__(self, problem: Problem, choices: Choices, seed: int, cores: int) -> None:
        self.problem, self.requests = problem, Requests(problem)
        self.with_students = bool(len(self.requests.offer.open) and problem.weights.student_clashes)
        enrolments = problem.with_choices(choices).enrolments
        if self.with_students:
            enrolments = _possible_pairs(self.requests)
        self.variants = Variants(problem, choices, enrolments=enrolments, relaxed=False)
        self.team = Team(self.variants.domains, seed)
        self.team.member(cores - 1)
        self.sectioners = []
        if self.with_students:
            self.rivals = _Rivals(self.variants, self.requests, self.team.members[0].annealer)
            for number, member in enumerate(self.team.members):
                self.sectioners.append(sectioner := Sectioner(self.requests.offer, seed + number))
                picks = self.requests.picks(choices.sections)
                np.copyto(sectioner.seating.picks, picks, where=picks >= 0)
                member.annealer.state = member.annealer.state._replace(
                    rivals=member.annealer.state.rivals.copy()
                )
                self._reprice(member.annealer, sectioner, FIRST_SHARE)

    @property
    def is_exact(self) -> bool:
        """Whether it counts every rule as the checker does."""
        variants = self.variants
        has_few_days = any(len(own) > 1 and own[0].min_days for own in variants.of.values())
        return not (has_few_days or any(map(variants.is_inexact, variants.problem.scopes)))

    def place(self, listener: Listener, budget: Budget, patience: float) -> None:
        self.team.placer.place(Translating(listener, self.variants), budget, 0, patience)

    def load(self, timetable: Timetable, number: int) -> None:
        variants, choices = self.variants, timetable.choices
        ids = {
            id: next(
                each.id
                for each in own
                if (each.chosen, each.weeks)
                == (way_in(choices, self.problem.meeting[id]) or (own[0].chosen, own[0].weeks))
            )
            for id, own in variants.of.items()
        }
        blocks = tuple(block._replace(meeting=ids[block.meeting]) for block in timetable)
        self.team.members[number].annealer.load(blocks)
        if self.with_students:
            picks = self.requests.picks(choices.sections)
            np.copyto(self.sectioners[number].seating.picks, picks, where=picks >= 0)

    def _reprice(self, annealer: Annealer, sectioner: Sectioner, share: float) -> None:
        """Give the search the students that each two meetings now share."""
        rivals, attendance = self.rivals, self.requests.offer.attendance(sectioner.seating.picks)
        together = (attendance.T @ attendance).toarray()[rivals.one, rivals.other]
        weight = self.problem.weights.student_clashes
        prices = np.rint(weight * together * np.where(rivals.is_avoidable, share, 1.0)).astype(
            np.int64
        )
        annealer.reprice(prices * rivals.weeks)

    def _resection(self, annealer: Annealer, sectioner: Sectioner, temperature: float) -> int:
        """Returns the true cost of the timetable as it is now."""
        rivals, weight = self.rivals, self.problem.weights.student_clashes
        overlaps = rivals.overlaps(annealer)
        sectioner.clash[rivals.one, rivals.other] = 0
        hit = np.flatnonzero(overlaps)
        sectioner.clash[rivals.one[hit], rivals.other[hit]] = overlaps[hit]
        sectioner.anneal(
            100 + STEPS_A_REQUEST * len(sectioner.offer.open),
            temperature / weight,
        )
        charged = annealer.state.rivals[:, 1] * (overlaps // np.maximum(1, rivals.weeks))
        return annealer.current[1] - rivals.total(charged) + weight * sectioner.standing[1]

    def _cool_in_turns(
        self, listener: Translating, budget: Budget, cooling: Cooling, number: int
    ) -> None:
        member, sectioner = self.team.members[number], self.sectioners[number]
        annealer, weight = member.annealer, self.problem.weights.student_clashes
        hot, cold = max(self.team.heat.hot, HOT * weight), min(COLD * weight, self.team.heat.cold)
        steps, least, best, quiet_until = 0, math.inf, None, 0.0
        while not budget.spent and (progress := cooling.progress(steps)) < 1:
            temperature = hot * (cold / hot) ** progress
            self._reprice(annealer, sectioner, FIRST_SHARE + (LAST_SHARE - FIRST_SHARE) * progress)
            listener.noted(done := member.anneal(temperature, bool(cooling.steps)))
            steps += done.steps
            cost = self._resection(annealer, sectioner, temperature)
            if cost < least and not annealer.current[0] and not sectioner.standing[0]:
                least, best = cost, (annealer.places(best=False), sectioner.seating.picks.copy())
            if best and (time.monotonic() > quiet_until or not least):
                began = time.monotonic()
                self._tell(listener, annealer, *best)
                best, quiet_until = None, began + QUIET * (time.monotonic() - began)
        if best:
            self._tell(listener, annealer, *best)

    def _tell(self, listener: Translating, annealer: Annealer, places: Array, picks: Array) -> None:
        timetable = self.variants.as_chosen(annealer.timetable(places))
        choices = replace(timetable.choices, sections=self.requests.sections(picks))
        listener.tell("search", Timetable(timetable, choices))

    def cool(self, listener: Listener, budget: Budget, cooling: Cooling, number: int = 0) -> None:
        translating = Translating(listener, self.variants)
        if not self.with_students:
            self.team.cool(translating, budget, cooling, number)
            return
        with listener.timing("search"):
            self._cool_in_turns(translating, budget, cooling, number)
