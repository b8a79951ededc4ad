"""What a run returns, and its form in summary.json."""

from dataclasses import asdict, dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from pipeline.record.lessons import ChangeRow
from pipeline.run.fingerprint import fingerprint
from pipeline.run.incumbent import Incumbent, Moment, Stage
from pipeline.run.outlook import NO_MORE_MOVES, MoreMoves, NextStep
from stages.bound.prove import certain_bound
from stages.checker import price
from stages.checker.judgement import judgement
from stages.dated.clashes import Clash
from stages.dated.rescheduling import Mended
from stages.domains import Domains
from stages.explain.conflicts import Conflict
from stages.explain.diagnosis import Finding
from stages.explain.unplaced import Unplaced
from stages.messages import Doubt, Message, listed
from stages.problem import Alteration, Problem
from stages.support.changes import Change
from stages.support.rounds import Round
from stages.timetable import Timetable

FORMAT = 1


@dataclass
class Result:
    problem: Problem = field(repr=False)
    status: str  # optimal, feasible, infeasible or unknown
    timetable: Timetable | None = field(repr=False)  # only ever a valid one
    partial: Timetable | None = field(repr=False)
    cost: int | None
    costs: dict[str, int]  # of the timetable, or else of the partial one
    bound: int | None
    seconds: float
    first_valid_seconds: float | None
    stages: list[Stage] = field(repr=False)
    rounds: list[Round] = field(repr=False)
    history: list[Moment] = field(repr=False)
    interrupted: bool = False
    findings: list[Finding] = field(default_factory=list, repr=False)
    conflicts: list[Conflict] = field(default_factory=list, repr=False)
    unplaced: list[Unplaced] = field(default_factory=list, repr=False)
    hardest: dict[str, list[str]] = field(default_factory=dict, repr=False)
    changes: list[Change] | None = field(default=None, repr=False)
    fewest_moves_proven: bool = False
    warnings: list[Doubt] = field(default_factory=list, repr=False)
    since: date | None = None  # from when the changes hold
    given: Path | None = field(default=None, repr=False)  # the timetable that was to be mended
    notices: list[ChangeRow] = field(default_factory=list, repr=False)
    steps_per_second: int | None = None  # of the search, on one core
    clashes: list[Clash] = field(default_factory=list, repr=False)  # faults on single dates
    mended: "Mended | None" = field(default=None, repr=False)  # by `reschedule`
    students_changed: int | None = None  # by `section`
    # What its bound takes as given, such as the times. With nothing, it holds for all timetables.
    least_with: tuple[Message, ...] = field(default=(), repr=False)
    more_moves: MoreMoves | None = field(default=None, repr=False)  # these two by `rooms`
    next_step: NextStep | None = field(default=None, repr=False)

    @classmethod
    def of(cls, incumbent: Incumbent, interrupted: bool) -> Self:
        with incumbent.lock:
            valid = incumbent.timetable is not None
            problem, blocks, costs = incumbent.conclusion()
            searched = incumbent.searched
            incumbent.rounds.end()
            return cls(
                problem=problem,
                status=incumbent.status,
                timetable=blocks if valid else None,
                partial=None if valid else blocks,
                cost=incumbent.valid_cost,
                costs=costs,
                bound=incumbent.finite_bound,
                seconds=incumbent.seconds,
                first_valid_seconds=incumbent.first_valid,
                stages=[Stage(**asdict(stage)) for stage in incumbent.stages.values()],
                rounds=list(incumbent.rounds.over),
                history=list(incumbent.history),
                interrupted=interrupted,
                steps_per_second=round(searched.steps / searched.seconds)
                if searched.steps
                else None,
            )

    @classmethod
    def of_timetable(cls, problem: Problem, timetable: Timetable, began: float) -> "Result":
        """For a valid timetable that no solver has just made."""
        incumbent = Incumbent(problem, began)
        incumbent.found("times", timetable)
        if not problem.has_choices:
            incumbent.proved("bound", certain_bound(Domains(problem)))
        return replace(cls.of(incumbent, interrupted=False), stages=[])

    @property
    def cuts(self) -> int:
        return sum(len(each.cuts) for each in self.rounds)

    @property
    def exceptions(self) -> tuple[Alteration, ...]:
        """After `reschedule`, the user's rows and the new ones."""
        return self.problem.exceptions

    @property
    def blocks(self) -> Timetable:
        if self.timetable is not None:
            return self.timetable
        return Timetable() if self.partial is None else self.partial

    @cached_property
    def judged(self) -> dict[str, Any]:
        """The `measures` of the week, the `breaches` of soft rows, and what is `waived`."""
        needs_charges = self.problem.rule_rows or self.problem.fet_scale
        charges = price(self.problem, self.blocks)[1] if needs_charges else ()
        return judgement(self.problem, self.blocks, charges)

    @property
    def fingerprint(self) -> str:
        return fingerprint(self.problem, self.blocks)

    @property
    def moved(self) -> int | None:
        return None if self.changes is None else sum(change.is_move for change in self.changes)

    @property
    def fewest_moves_with(self) -> tuple[Message, ...]:
        """What the proof of the fewest moves takes as given."""
        return tuple(each for each in self.least_with if each != NO_MORE_MOVES)

    def change_rows(self) -> list[ChangeRow]:
        """The rows of changes.csv. Unlike `changes`, they include other people, weeks and names."""
        return self.notices

    def summary(self) -> dict[str, Any]:
        conflict = [
            statement.as_json()
            | {"conflict": number, "minimal": each.minimal, "ran_out": each.ran_out}
            for number, each in enumerate(self.conflicts, 1)
            for statement in each.statements
        ]
        summary = {
            "format": FORMAT,
            "status": self.status,
            "cost": self.cost,
            "costs": self.costs,
            "bound": self.bound,
            "least_with": str(listed(self.least_with)),
            "seconds": round(self.seconds, 2),
            "first_valid_seconds": self.first_valid_seconds and round(self.first_valid_seconds, 3),
            "stages": [
                asdict(stage) | {"seconds": round(stage.seconds, 2)} for stage in self.stages
            ],
            "steps_per_second": self.steps_per_second,
            "cuts": self.cuts,
            "rounds": [each.as_json() for each in self.rounds],
            **self.judged,
            "unplaced": [block.as_json() for block in self.unplaced],
            "conflict": conflict,
            "clashes": [clash.as_json() for clash in self.clashes],
            "hardest": self.hardest,
            "findings": [each.as_json() | {"fatal": each.fatal} for each in self.findings],
            "warnings": [doubt.as_json() for doubt in self.warnings],
            "interrupted": self.interrupted,
            "history": [moment._asdict() for moment in self.history],
            "fingerprint": self.fingerprint,
        }
        if self.changes is not None:
            summary |= {
                "moved": self.moved,
                "fewest_moves_proven": self.fewest_moves_proven,
                "fewest_moves_with": str(listed(self.fewest_moves_with)),
                "more_moves": self.more_moves and self.more_moves.as_json(),
            }
        if self.changes is not None or self.notices:
            summary["changes"] = self.change_rows()
        if self.next_step:
            summary["next_step"] = self.next_step.as_json()
        if self.students_changed is not None:
            summary["students_changed"] = self.students_changed
        if self.mended:
            summary["rescheduled"] = self.mended.harm._asdict() | {"proven": self.mended.proven}
        return summary
