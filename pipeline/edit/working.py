"""The timetable in use under today's tables, which is what every screen judges."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property, partial

from pipeline.edit.choices import entries_of
from pipeline.edit.draft import Draft
from pipeline.edit.readable import FOR_VALIDITY
from pipeline.edit.reading import Reading
from pipeline.record.events import digest
from pipeline.run.fingerprint import fingerprint
from stages.checker import Broken, Verdict, check
from stages.domains import Domains
from stages.messages import Message
from stages.problem import Problem, Requirement, Waiver
from stages.repair.excused import is_for, resting
from stages.repair.making_room import with_fixed
from stages.timetable import NO_CHOICES, Block, Blocks, Timetable, as_chosen, in_order


def _as_a_fault(error: Message) -> Broken:
    fault = Message("it cannot be checked until this is mended under Data. {error}", error=error)
    return Broken("data", (), fault, Requirement("data", "", ""))


def _without_waivers(problem: Problem) -> Problem:
    return replace(problem, waivers=()).without_costs()


class Working:
    def __init__(
        self, reading: Reading, draft: Draft, stamp: str, before: "Working | None" = None
    ) -> None:
        """Its `problem` has the timetable's choices filled in."""
        self.reading = reading
        self.project = reading.project
        self.draft = draft
        self.stamp = stamp
        timetable = draft.timetable.under(self.project.problem)
        self.chosen, self.problem = timetable.choices, self.project.problem
        self.domains: Callable[[], Domains]
        self.strict: Callable[[], Problem]  # without the waivers
        if before and before.reading is reading and before.chosen == self.chosen:
            # A move must not wait for all that is known of the problem to be worked out again.
            self.problem, self.domains, self.strict = before.problem, before.domains, before.strict
        else:
            if self.problem.has_choices:
                self.problem = as_chosen(self.problem, timetable)
            self.domains = cache(partial(Domains, self.problem))
            self.strict = cache(partial(_without_waivers, self.problem))
        choices = self.problem.choices or NO_CHOICES
        self.timetable = in_order(self.problem, replace(timetable, choices=choices))
        # The moves that would make room for a block stand as long as this timetable does.
        self.offer: tuple[Message, Timetable] | None = None

    @cached_property
    def verdict(self) -> Verdict:
        """Nothing is valid while a cell cannot be read that might say otherwise."""
        verdict = check(self.problem, self.timetable)
        unread = map(_as_a_fault, self.reading.errors_in(FOR_VALIDITY)[:1])
        return replace(verdict, broken=(*unread, *verdict.broken))

    @cached_property
    def faults(self) -> list[Broken]:
        """Those that placing the missing blocks would not mend."""
        return [broken for broken in self.verdict.broken if not broken.by_absence]

    @cached_property
    def resting(self) -> dict[Waiver, set[Block]]:
        """For each waiver, the blocks that would break a rule without it."""
        if not self.problem.waivers:
            return {}
        return resting(self.problem, self.verdict, check(self.strict(), self.timetable))

    def waivers_on(self, block: Block) -> list[Waiver]:
        """Those of its meeting and its people, and any other on which it rests."""
        return [
            waiver
            for waiver in self.problem.waivers
            if is_for(self.problem, waiver, block.meeting) or block in self.resting[waiver]
        ]

    @cached_property
    def held_pins(self) -> Blocks:
        """Those that a new timetable keeps too, since a waiver would let their blocks stray."""
        return tuple(pin for pin in self.timetable.pins if self.waivers_on(pin))

    @cached_property
    def about(self) -> str:
        """What a job's outcome is filed under, and looked for under.

        It changes with the tables, the blocks, the pins and the choices.
        """
        pinned = with_fixed(self.project.problem, sorted(self.timetable.pins))
        choices = sorted(map(repr, entries_of(self.timetable.choices)))
        return fingerprint(pinned, self.timetable) + (digest(choices) if choices else "")
