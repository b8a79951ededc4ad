"""`few_days` and `isolated`, which both depend on which block comes right after which.

Taken apart they are weak: half a block in each of two neighbouring slots fills a whole day, and is
not isolated either. So a tight model has a variable for each way that one meeting can follow
another, which all their groups share. A block can be followed by only one of any meetings that
clash, and a meeting that follows itself gains company but no further day.
"""

import math
from collections import defaultdict
from functools import cache
from itertools import islice, product

import networkx as nx

from stages.domains import once_a_day
from stages.mip.linear import Terms, total
from stages.problem import Attendance, Meeting
from stages.times.frame import Choice, Frame, by_slot, ones

FEW_MEETINGS = 10  # a group with more has too many pairs for what they add to the bound
MOST_CLIQUES = 24  # of a meeting's partners; a dense graph has too many to list

Boundary = tuple[str, int, int]  # a meeting, a day, and the boundary before a slot


class Sequels:
    """The variables that are 1 if one meeting begins where another ends."""

    def __init__(self, frame: Frame) -> None:
        self.frame, self.problem, self.linear = frame, frame.problem, frame.linear
        self.clashes = nx.Graph()
        self.partners: dict[str, dict[str, None]] = defaultdict(dict)
        for who in self.problem.attendances:
            ids = [meeting.id for meeting in who.meetings]
            if self.problem.holds("no_overlap", who.role, who.id):
                self.clashes.add_edges_from(product(ids, ids))
            if self.covers(who):
                for id in ids:
                    self.partners[id].update(dict.fromkeys(ids))
        # At each boundary of a meeting: the variable for each meeting that could be across it.
        self.after: dict[Boundary, dict[str, int]] = defaultdict(dict)
        self.before: dict[Boundary, dict[str, int]] = defaultdict(dict)
        self._cliques = cache(self._find_cliques)
        for day in frame.days:
            self._add_day(day)

    def covers(self, who: Attendance) -> bool:
        return (
            who.role == "group"
            and len(who.meetings) <= FEW_MEETINGS
            and self.problem.holds("no_overlap", "group", who.id)
            and not self.frame.held.issuperset(meeting.id for meeting in who.meetings)
        )

    def _add_day(self, day: int) -> None:
        ending: dict[Boundary, list[Choice]] = defaultdict(list)
        beginning: dict[Boundary, list[Choice]] = defaultdict(list)
        for id in self.partners:
            for choice in self.frame.of_meeting[id, day]:
                ending[id, day, choice.end].append(choice)
                beginning[id, day, choice.start].append(choice)
        for first, _, slot in ending:
            is_alone = once_a_day(self.problem, self.problem.meeting[first])
            for second in self.partners[first]:
                if (second, day, slot) in beginning and not (second == first and is_alone):
                    follows = self.linear.amount("follows")
                    self.after[first, day, slot][second] = follows
                    self.before[second, day, slot][first] = follows
        for there, across in ((ending, self.after), (beginning, self.before)):
            for boundary, choices in there.items():
                self._one_neighbour(boundary[0], choices, across[boundary])
        self.linear.owner = None

    def _one_neighbour(self, id: str, choices: list[Choice], across: dict[str, int]) -> None:
        """Of any meetings that clash, at most one touches this side of a block."""
        self.linear.owner = ("meeting", id)
        cut_down = dict.fromkeys(clique.intersection(across) for clique in self._cliques(id))
        for clique in cut_down:
            if clique and not any(clique < other for other in cut_down):
                touching = total(across[other] for other in sorted(clique))
                self.linear.at_most("follows", touching + ones(choices, -1), 0)

    def _find_cliques(self, id: str) -> list[frozenset[str]]:
        """Sets of a meeting's partners that clash pairwise. Each partner is in at least one."""
        # As numbers, since the order of a set of strings would differ from run to run.
        partners = list(self.partners[id])
        graph = nx.empty_graph(len(partners))
        graph.add_edges_from(
            (one, other)
            for one, other in product(graph, graph)
            if one < other and self.clashes.has_edge(partners[one], partners[other])
        )
        cliques = list(islice(nx.find_cliques(graph), MOST_CLIQUES))
        for partner in graph:
            if not any(partner in clique for clique in cliques):
                cliques.append(next(nx.find_cliques(graph, [partner])))
        return [frozenset(partners[each] for each in clique) for clique in cliques]

    def goes_on(self, meeting: Meeting, day: int) -> list[int]:
        """The variables for a meeting's following itself."""
        slots = range(self.problem.calendar.slots_per_day)
        sequels = (self.after.get((meeting.id, day, slot), {}) for slot in slots)
        return [across[meeting.id] for across in sequels if meeting.id in across]

    def company(self, who: Attendance, id: str, day: int, slot: int) -> list[int]:
        """The variables for another of the group's blocks touching this meeting's slot."""
        sides = (self.before[id, day, slot], self.after[id, day, slot + 1])
        return [side[other.id] for side in sides for other in who.meetings if other.id in side]


def _few_days(frame: Frame, sequels: Sequels | None) -> None:
    problem, linear = frame.problem, frame.linear
    for meeting in problem.meetings:
        if problem.weights.few_days and meeting.min_days and meeting.id not in frame.held:
            linear.owner = ("meeting", meeting.id)
            price = problem.weights.few_days * problem.times_taught(meeting)
            days: Terms = [(linear.amount("few_days", price, meeting.min_days), 1)]
            for day in frame.days:
                runs = ones(frame.of_meeting[meeting.id, day])
                if once_a_day(problem, meeting):
                    days += runs
                elif runs:
                    runs += total(sequels.goes_on(meeting, day) if sequels else (), -1)
                    days.append((used := linear.amount("day_used"), 1))
                    linear.row("few_days", [*runs, (used, -1)], 0, math.inf)
            linear.row("few_days", days, meeting.min_days, math.inf)
    linear.owner = None


def _lonely(
    sequels: Sequels | None, who: Attendance, choices: list[Choice], slot: int
) -> list[Terms]:
    """Terms that come to 1 if the group has a block of just this slot, and none that touches it."""
    there = [choice for choice in choices if choice.start == slot and choice.length == 1]
    if not (sequels and sequels.covers(who)):
        touching = (choice for choice in choices if choice.end == slot or choice.start == slot + 1)
        return [ones(there) + ones(touching, -1)]
    return [
        ones(choice for choice in there if choice.meeting.id == id)
        + total(sequels.company(who, id, there[0].day, slot), -1)
        for id in dict.fromkeys(choice.meeting.id for choice in there)
    ]


def _isolated(frame: Frame, sequels: Sequels | None) -> None:
    problem, linear = frame.problem, frame.linear
    written: dict[tuple, list[int]] = {}  # groups with the same meetings share their rows
    for who, day, choices in frame.days_of("group"):
        ids = tuple(meeting.id for meeting in who.meetings)
        if (ids, day) not in written:
            written[ids, day] = []
            for slot in by_slot(choice for choice in choices if choice.length == 1):
                for terms in _lonely(sequels, who, choices, slot):
                    written[ids, day].append(isolated := linear.amount("isolated"))
                    linear.at_most("isolated", [*terms, (isolated, -1)], 0)
        for isolated in written[ids, day]:
            linear.cost[isolated] += problem.weights.isolated * who.times


def few_days_and_isolated(frame: Frame) -> None:
    sequels = Sequels(frame) if frame.problem.weights.isolated and frame.tight else None
    _few_days(frame, sequels)
    if frame.problem.weights.isolated:
        _isolated(frame, sequels)
