"""One tally inside a model: its choices, and the means to count its breaches."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from stages.domains import never_overlaps_itself, once_a_day
from stages.domains.tallies import Tally
from stages.mip.linear import Terms, total
from stages.problem import Meeting
from stages.times.frame import Choice, Frame, by_slot, ones, slots_within
from stages.week import bits

Key = TypeVar("Key", bound=Hashable)


def times(terms: Terms, factor: float) -> Terms:
    return [(column, factor * own) for column, own in terms]


def sorted_by(choices: Iterable[Choice], key: Callable[[Choice], Key]) -> dict[Key, list[Choice]]:
    found = defaultdict(list)
    for choice in choices:
        found[key(choice)].append(choice)
    return found


class Count:
    """What a rule's function gets: one tally's start variables, and the means to limit or charge
    sums of them.
    """

    def __init__(
        self, frame: Frame, tally: Tally, excuses: list[int], shared: dict[Hashable, int]
    ) -> None:
        """A tally counts nothing where one of the `excuses` is above 0. Tallies keep variables in
        `shared`.
        """
        self.frame = frame
        self.linear = frame.linear
        self.calendar = frame.problem.calendar
        self.tally = tally
        self.value = tally.value
        self.excuses = excuses
        self.shared = shared
        self.rule, self.name = tally.rule, tally.rule.name
        self.paid: Terms = []  # what its breaches cost
        self.bend: int | None = None  # a variable by which all its limits give way
        self.blocks = sum(len(meeting.blocks) for meeting in tally.meetings)

    def on(self, day: int, meetings: Iterable[Meeting] | None = None) -> list[Choice]:
        return self.frame.of_meetings(self.tally.meetings if meetings is None else meetings, day)

    def all(self, meetings: Iterable[Meeting] | None = None) -> list[Choice]:
        meetings = None if meetings is None else list(meetings)
        return [choice for day in self.frame.days for choice in self.on(day, meetings)]

    def when(self, day: int) -> int:
        return self.calendar.of_day(self.tally.when, day)

    def usable(self, day: int) -> int:
        return self.calendar.of_day(self.tally.usable, day)

    def breach(self) -> Terms:
        """Terms to put into rows: what excuses some breaches, and unless they are hard, a variable
        that pays for them.
        """
        most = (self.calendar.slots + self.value) * (len(self.calendar.days) + self.blocks)
        if self.bend is not None:
            return [(self.bend, 1)]
        if not self.tally.price:
            return total(self.excuses, most)
        self.paid.append(
            (column := self.linear.amount(self.name, self.tally.price, most), self.tally.price)
        )
        return [(column, 1), *total(self.excuses, most)]

    def at_most(self, terms: Terms, limit: float, breach: Terms | None = None) -> None:
        """Each unit by which the terms exceed the limit is a breach."""
        if sum(factor for _, factor in terms if factor > 0) > limit:
            self.linear.at_most(
                self.name, terms + times(self.breach() if breach is None else breach, -1), limit
            )

    def flag(self, choices: Iterable[Choice]) -> int:
        """A variable that is 1 if any of these choices is taken."""
        flag = self.linear.amount(self.name)
        for own in sorted_by(choices, lambda choice: choice.day).values():
            self.frame.implies(self.name, own, flag)
        return flag

    def exactly(self, choices: list[Choice]) -> int:
        """A variable that is 1 if any of these choices is taken, and 0 if none is."""
        self.linear.at_most(self.name, [(flag := self.flag(choices), 1), *ones(choices, -1)], 0)
        return flag

    def taught(self, day: int) -> dict[int, Terms]:
        """For each slot that counts and could be taught, terms that are 1 if it is, and else 0."""
        slots = by_slot(self.on(day))
        slots = {slot: slots[slot] for slot in bits(self.when(day)) if slot in slots}
        if self.tally.scope.person:
            return {slot: ones(there) for slot, there in slots.items()}
        return {slot: [(self.exactly(there), 1)] for slot, there in slots.items()}

    def load(self, day: int) -> Terms:
        """Terms for the day's taught slots that count."""
        return slots_within(self.on(day), self.when(day))

    def used(self, day: int) -> Terms:
        """Terms that are 1 if the day is taught, and else 0."""
        if not (choices := [choice for choice in self.on(day) if choice.mask & self.when(day)]):
            return []
        if (
            key := (*(meeting.id for meeting in self.tally.meetings), day, self.when(day))
        ) not in self.shared:
            self.shared[key] = self.exactly(choices)
        return [(self.shared[key], 1)]

    def alternatives(
        self, meeting: Meeting, key: Callable[[Choice], Hashable]
    ) -> list[list[Choice]]:
        """The meeting's choices by this key, in sets of which at most one is taken."""
        problem, found = self.frame.problem, []
        for some in sorted_by(self.all([meeting]), key).values():
            if len(meeting.blocks) == 1:
                found.append(some)
            elif once_a_day(problem, meeting):
                found += sorted_by(some, lambda choice: choice.day).values()
            elif never_overlaps_itself(problem, meeting):
                found += sorted_by(some, lambda choice: choice.moment).values()
            else:
                found += [[choice] for choice in some]
        return found
