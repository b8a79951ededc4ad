"""An integer program of an instance, for proofs.

With rooms and students it is exact, once cuts have been added for the group distributions. Without
them it has a variable for each class and time, and is a relaxation.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from stages.itc19.checker import group_excess, holds, penalty_for
from stages.itc19.domains import Domains
from stages.itc19.instance import NO_ROOM, ON_GROUPS, Distribution, Placement, Schedule, Time
from stages.messages import Message, listed
from stages.mip.linear import Linear, total
from stages.mip.scip import Values
from stages.support.rounds import Cut
from stages.week import bits

NO_OVERLAP = ("SameAttendees", "NotOverlap")
ON_ROOMS = ("SameRoom", "DifferentRoom")
FOR_STUDENTS = Distribution("SameAttendees", ())
MOST_COMPARISONS = 1_500_000  # of two placements, in a relaxation


def crowds(times: Sequence[Time]) -> Iterator[list[int]]:
    """The largest sets of these times that all hold one moment of the term, by their places."""
    days, weeks, start, end = np.array(times, np.int64).reshape(-1, 4).T
    starts, seen = np.unique(start), set()
    by_week = {
        (weeks >> week & 1).tobytes(): week
        for week in range(int(weeks.max(initial=0)).bit_length())
    }
    for week in by_week.values():
        for day in bits(int(np.bitwise_or.reduce(days))):
            own = np.flatnonzero(weeks >> week & days >> day & 1)
            running = (start[own] <= starts[:, None]) & (starts[:, None] < end[own])
            # Unless one of its times ends before the next start, the next set holds this one.
            ends = (running & ~np.r_[running[1:], np.zeros_like(running[:1])]).any(axis=1)
            for row in running[ends]:
                if (key := own[row].tobytes()) not in seen and row.sum() > 1:
                    seen.add(key)
                    yield own[row].tolist()


class Model:
    def __init__(self, domains: Domains, is_whole: bool) -> None:
        self.domains, self.instance, self.is_whole = domains, domains.instance, is_whole
        self.linear, self.comparisons = Linear(), 0
        self.columns = [self._placements(each) for each in range(len(domains.times))]
        self.seats: list[dict[int, int]] = []  # for each request, the variable of each option
        self.paid: dict[int, int] = {}  # the variable for the cost of each group distribution
        self._add_rooms()
        self._add_distributions()
        if is_whole:
            self._add_students()

    def _placements(self, each: int) -> dict[Placement, int]:
        own, weights, costs = self.instance.classes[each], self.instance.weights, {}
        for time, least in self.domains.times[each].items():
            rooms = self.domains.rooms_at(each, time)
            if self.is_whole or len(rooms) == 1:
                for room in rooms:
                    costs[Placement(time, room)] = (
                        weights["time"] * own.times[time] + weights["room"] * own.rooms[room]
                    )
            else:
                costs[Placement(time, NO_ROOM)] = least
        columns = {key: self.linear.variable("placement", cost) for key, cost in costs.items()}
        self.linear.equal("class", total(columns.values()), 1)
        return columns

    def _one_at_a_time(self, entries: list[tuple[int, Time, int]]) -> None:
        """Each entry is a class, one of its times, and a variable. A class's stand together."""
        for crowd in crowds([time for _, time, _ in entries]):
            if entries[crowd[0]][0] != entries[crowd[-1]][0]:
                self.linear.at_most("overlap", total(entries[at][2] for at in crowd), 1)

    def _entries(self, classes: Sequence[int]) -> list[tuple[int, Time, int]]:
        return [
            (each, key.time, column)
            for each in classes
            for key, column in self.columns[each].items()
        ]

    def _add_rooms(self) -> None:
        in_room = defaultdict(list)
        for each, own in enumerate(self.columns):
            for (time, room), column in own.items():
                in_room[room].append((each, time, column))
        for room, entries in in_room.items():
            if room != NO_ROOM:
                self._one_at_a_time(entries)

    def _add_pair(self, rule: Distribution, one: int, other: int, failing: int | None) -> None:
        """The pair holds, or else the variable `failing` is 1."""
        firsts, seconds = self.columns[one], self.columns[other]
        self.comparisons += len(firsts) * len(seconds)
        against = defaultdict(list)
        for first, column in firsts.items():
            bad = (
                own
                for second, own in seconds.items()
                if not holds(self.instance, rule, first, second)
            )
            against[tuple(bad)].append(column)
        more = [] if failing is None else [(failing, -1.0)]
        for rivals, columns in against.items():
            if rivals:
                self.linear.at_most("pair", total([*columns, *rivals]) + more, 1)

    def _soft_pairs(self) -> Counter[tuple[Distribution, int, int]]:
        """What each costs when it fails. A relaxation has the students who cannot avoid a pair."""
        instance, prices = self.instance, Counter[tuple[Distribution, int, int]]()
        for rule in instance.distributions:
            if rule.penalty and rule.kind not in ON_GROUPS:
                bare = Distribution(rule.kind, (), rule.parameters)
                for pair in combinations(rule.classes, 2):
                    prices[bare, *pair] += instance.weights["distribution"] * rule.penalty
        if not self.is_whole:
            sure = [
                [each for each in course.classes if self.domains.is_sure[each]]
                for course in instance.courses
            ]
            for student in instance.students:
                classes = sorted(each for course in student.courses for each in sure[course])
                for pair in combinations(classes, 2):
                    prices[FOR_STUDENTS, *pair] += instance.weights["student"]
        return +prices

    def _can_judge(self, rule: Distribution) -> bool:
        return self.is_whole or (rule.kind not in ON_ROOMS and self.comparisons < MOST_COMPARISONS)

    def _add_required(self, rule: Distribution) -> None:
        if rule.kind in NO_OVERLAP and len(rule.classes) > 1:
            self._one_at_a_time(self._entries(rule.classes))
        has_travel = rule.kind == "SameAttendees" and self.is_whole and self.instance.travel
        if rule.kind not in NO_OVERLAP or has_travel:
            for pair in combinations(rule.classes, 2) if self._can_judge(rule) else ():
                self._add_pair(rule, *pair, None)

    def _add_distributions(self) -> None:
        for rule in dict.fromkeys(rule._replace(line=0) for rule in self.instance.distributions):
            if rule.penalty is None and rule.kind not in ON_GROUPS:
                self._add_required(rule)
        prices = self._soft_pairs()
        # A relaxation cannot have them all. Those between few times say the most for their size.
        for rule, one, other in sorted(
            prices,
            key=lambda key: len(self.columns[key[1]]) * len(self.columns[key[2]]) / prices[key],
        ):
            if self._can_judge(rule):
                failing = self.linear.amount("failing", prices[rule, one, other])
                self._add_pair(rule, one, other, failing)

    def _add_conflicts(
        self, seated: dict[int, list[int]], failing: dict[tuple[int, int], int]
    ) -> None:
        """Of one student, who is in each class if one of its variables is 1."""
        for one, other in combinations(sorted(seated), 2):
            if (one, other) not in failing:
                failing[one, other] = self.linear.amount("failing")
                self._add_pair(FOR_STUDENTS, one, other, failing[one, other])
            conflict = self.linear.amount("conflict", self.instance.weights["student"])
            both = total([failing[one, other], *seated[one], *seated[other]])
            self.linear.at_most("conflict", [*both, (conflict, -1)], 2)

    def _add_students(self) -> None:
        offer, linear = self.domains.offer, self.linear
        in_class: dict[int, list[int]] = defaultdict(list)
        failing: dict[tuple[int, int], int] = {}
        for student in range(len(self.instance.students)):
            seated = defaultdict(list)
            for menu in offer.menu[offer.requests_at[student] : offer.requests_at[student + 1]]:
                options = range(offer.options_at[menu], offer.options_at[menu + 1])
                self.seats.append({option: linear.variable("seat") for option in options})
                linear.equal("seat", total(self.seats[-1].values()), 1)
                for option, column in self.seats[-1].items():
                    first, end = offer.classes_at[option : option + 2]
                    for each in offer.classes[first:end].tolist():
                        seated[each].append(column)
                        in_class[each].append(column)
            if self.instance.weights["student"]:
                self._add_conflicts(seated, failing)
        for each, columns in in_class.items():
            linear.at_most("limit", total(columns), self.instance.classes[each].limit)

    def schedule(self, values: Values) -> Schedule:
        placements = tuple(max(own, key=lambda key: values[own[key]]) for own in self.columns)
        picks = [max(own, key=lambda option: values[own[option]]) for own in self.seats]
        return Schedule(placements, self.domains.attended(np.array(picks, np.int32)))

    def cut(self, schedule: Schedule, values: Values) -> list[Cut]:
        """Add a row for each group distribution that these times break, or that costs more than was
        paid.
        """
        linear, instance, cuts = self.linear, self.instance, []
        for number, rule in enumerate(instance.distributions):
            times = [own.time for each in rule.classes if (own := schedule.placements[each])]
            excess = group_excess(rule, times) if rule.kind in ON_GROUPS else 0
            cost = instance.weights["distribution"] * penalty_for(instance, rule, excess)
            chosen = dict(zip(rule.classes, times, strict=True))
            entries = self._entries(rule.classes if excess else ())
            same = [column for each, time, column in entries if chosen[each] == time]
            paid = self.paid.get(number, len(values))
            is_paid = paid < len(values) and values[paid] > cost - 0.5
            if excess and rule.penalty is None:
                linear.at_most("group", total(same), len(times) - 1)
            elif cost and not is_paid:
                if number not in self.paid:
                    self.paid[number] = linear.amount("group", 1, 2**31)
                terms = [*total(same, cost), (self.paid[number], -1)]
                linear.at_most("group", terms, cost * (len(times) - 1))
            else:
                continue
            classes = tuple(str(instance.classes[each].id) for each in rule.classes)
            said = Message(
                "the times of classes {classes} break {rule}",
                classes=listed(classes),
                rule=rule.label,
            )
            cuts.append(Cut("distribution", classes, (), said))
        return cuts
