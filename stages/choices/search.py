"""The search over all variants, taking turns with the sectioning where there are students."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from stages.choices.requests import Requests
from stages.choices.telling import tell_checked
from stages.choices.variants import Variants, way_in
from stages.problem import Choices, Picks, Problem
from stages.search.annealer import Annealer
from stages.search.member import WeeklyMember
from stages.search.state import NONE, Array
from stages.search.stopping import Cooling
from stages.search.team import Heat, Rank, Search, Team
from stages.search.weekly import WeeklySearch
from stages.sectioning.annealing import Sectioner
from stages.support.budget import Budget
from stages.support.facts import Fact, Hardness, Searched, StageName
from stages.support.listener import Listener, Timing
from stages.timetable import Blocks, Timetable

# A clash that another section might avoid counts for this share at the start of a cooling, and in
# full at its end. Or else the sections would hold every lecture where it is.
FIRST_SHARE = 0.3
HOT, COLD = 0.6, 0.1  # in clashes
STEPS_A_REQUEST = 10  # of the sectioning, in each turn


class Translating(Timing):
    """Hears of timetables of the variants, and tells of them with their choices."""

    def __init__(self, listener: Listener, variants: Variants) -> None:
        super().__init__(listener)
        self.variants = variants

    def found(self, stage: StageName, timetable: Blocks) -> None:
        chosen = self.variants.as_chosen(timetable)
        if sections := Timetable.of(timetable).choices.sections:
            chosen = replace(chosen, choices=replace(chosen.choices, sections=sections))
        tell_checked(self.listener, stage, self.variants.open, chosen)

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


class _WithStudents(WeeklyMember):
    """After each turn of moving blocks, it moves students."""

    def __init__(self, annealer: Annealer, requests: Requests, rivals: _Rivals, seed: int) -> None:
        super().__init__(annealer)
        annealer.state = annealer.state._replace(rivals=annealer.state.rivals.copy())
        self.requests, self.rivals = requests, rivals
        self.weight = annealer.domains.problem.weights.student_clashes
        self.sectioner = Sectioner(requests.offer, seed)
        self.picks = self.sectioner.seating.picks
        self.present: Rank = (math.inf, math.inf)  # at the true price of a clash
        self.least, self.kept = self.present, self.snapshot()

    def seat(self, choices: Choices) -> None:
        picks = self.requests.picks(choices.sections)
        np.copyto(self.picks, picks, where=picks >= 0)

    def reprice(self, progress: float) -> None:
        """Give the search the students that each two meetings now share."""
        rivals, attendance = self.rivals, self.requests.offer.attendance(self.picks)
        together = (attendance.T @ attendance).toarray()[rivals.one, rivals.other]
        shares = np.where(rivals.is_avoidable, FIRST_SHARE + (1 - FIRST_SHARE) * progress, 1.0)
        prices = np.rint(self.weight * together * shares).astype(np.int64)
        self.annealer.reprice(prices * rivals.weeks)

    def _resection(self, temperature: float) -> None:
        annealer, sectioner, rivals = self.annealer, self.sectioner, self.rivals
        overlaps = rivals.overlaps(annealer)
        sectioner.clash[rivals.one, rivals.other] = 0
        hit = np.flatnonzero(overlaps)
        sectioner.clash[rivals.one[hit], rivals.other[hit]] = overlaps[hit]
        steps = 100 + STEPS_A_REQUEST * len(sectioner.offer.open)
        sectioner.anneal(steps, temperature / self.weight)
        charged = annealer.state.rivals[:, 1] * (overlaps // np.maximum(1, rivals.weeks))
        (faults, cost), (overflow, clashes, _) = annealer.current, sectioner.standing
        self.present = faults + overflow, cost - rivals.total(charged) + self.weight * clashes

    def turn(self, temperature: float, progress: float, by_steps: bool) -> Searched:
        self.reprice(progress)
        done = super().turn(temperature, progress, by_steps)
        self._resection(temperature)
        if self.present < self.least and not self.present[0]:
            self.least, self.kept = self.present, self.snapshot()
        return done

    def snapshot(self) -> tuple[Array, Array]:
        return super().snapshot(), self.picks.copy()

    def follow(self, snapshot: tuple[Array, Array]) -> None:
        places, self.picks[:] = snapshot
        super().follow(places)

    def best(self) -> Rank:
        return self.least

    def best_timetable(self) -> Timetable:
        places, picks = self.kept
        sections = self.requests.sections(picks)
        return Timetable(self.annealer.timetable(places), Choices(sections=sections))


class ChoosingSearch(Search):
    def __init__(self, problem: Problem, choices: Choices, seed: int, cores: int) -> None:
        self.problem, requests = problem, Requests(problem)
        weight = problem.weights.student_clashes
        moves_students = len(requests.offer.open) and weight
        enrolments = problem.with_choices(choices).enrolments
        if moves_students:
            enrolments = _possible_pairs(requests)
        self.variants = Variants(problem, choices, enrolments=enrolments, relaxed=False)
        self.weekly = WeeklySearch(self.variants.domains, seed, cores)
        self.team, self.heat = self.weekly.team, self.weekly.heat
        self.with_students: list[_WithStudents] = []
        if moves_students:
            rivals = _Rivals(self.variants, requests, self.weekly.annealers[0])
            for number, annealer in enumerate(self.weekly.annealers):
                member = _WithStudents(annealer, requests, rivals, seed + number)
                member.seat(choices)
                member.reprice(0)
                self.with_students.append(member)
            self.team = Team(self.with_students)
            self.heat = Heat(max(self.heat.hot, HOT * weight), min(self.heat.cold, COLD * weight))

    @property
    def is_exact(self) -> bool:
        """Whether it counts every rule as the checker does."""
        variants = self.variants
        has_few_days = any(len(own) > 1 and own[0].min_days for own in variants.of.values())
        return not (has_few_days or any(map(variants.is_inexact, variants.problem.scopes)))

    def place(self, listener: Listener, budget: Budget, floor: int, patience: float) -> None:
        self.weekly.place(Translating(listener, self.variants), budget, floor, patience)

    def load(self, timetable: Timetable, cost: float, number: int) -> None:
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
        self.weekly.annealers[number].load(blocks)
        if self.with_students:
            self.with_students[number].seat(choices)

    def cool(self, listener: Listener, budget: Budget, cooling: Cooling, number: int) -> None:
        self.team.cool(Translating(listener, self.variants), budget, cooling, self.heat, number)
