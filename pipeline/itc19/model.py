"""The model of an ITC-2019 instance, and its result."""

from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, cast

from pipeline.run.first_run import load_compiled
from pipeline.run.incumbent import Incumbent
from pipeline.run.jobs import Work
from pipeline.run.model import Model
from pipeline.run.result import Result
from pipeline.run.workers import Workers
from pipeline.settings import Settings
from stages.explain.conflicts import Conflict
from stages.explain.diagnosis import Finding
from stages.explain.wording import Statement
from stages.itc19 import proving
from stages.itc19.checker import check
from stages.itc19.domains import Domains
from stages.itc19.instance import Instance
from stages.messages import Message, counted
from stages.support.facts import StageName

if TYPE_CHECKING:
    from stages.itc19.search.search import InstanceSearch

PLACING, BOUNDING, PROVING_EXACTLY = 0.15, 0.25, 0.5  # shares of the time that is left
SEATS_A_SECOND = 50_000  # that are checked and written at the end
PROVEN_BY_SCIP = Message(
    "SCIP has proven that the classes' times and rooms, the limits and the required "
    "distributions cannot all hold"
)


class BestSchedule(Incumbent):
    """Its `timetable` is a schedule, and its `partial` the one that breaks the fewest rules."""

    def found(self, stage: StageName, timetable: Any) -> None:
        verdict = check(cast(Instance, self.problem), timetable)
        with self.lock:
            if verdict.valid and verdict.cost < self.cost:
                self._take(stage, timetable, verdict)
            elif verdict.broken and (len(verdict.broken), verdict.cost) < self.partial_rank:
                self.partial = timetable
                self.partial_rank = (len(verdict.broken), verdict.cost)
                self.trouble = f"{counted(len(verdict.broken), 'hard rule')} broken"

    def conclusion(self) -> Any:
        return self.problem, self.blocks or None, self.costs


@dataclass
class InstanceResult(Result):
    problem: Any = field(repr=False)  # the instance
    timetable: Any = field(repr=False)  # a schedule, as is the next
    partial: Any = field(repr=False)
    cores: int = 1

    @property
    def fingerprint(self) -> str:
        return ""

    @cached_property
    def judged(self) -> dict[str, Any]:
        broken = check(self.problem, self.partial).broken if self.partial else ()
        return {"measures": {}, "breaches": [], "broken": [each.as_json() for each in broken]}


class Competing(Model):
    incumbent_type = BestSchedule
    cools_faults_away = True
    placing_share = PLACING
    search: "InstanceSearch | None"

    def __init__(self, workers: Workers, settings: Settings, start: Any = ()) -> None:
        super().__init__(workers, settings)
        self.instance = cast(Instance, self.problem)
        self.domains = Domains(self.instance)

    @staticmethod
    def writing_seconds(problem: Instance, began: float) -> float:
        seats = sum(len(each.courses) for each in problem.students) + 10 * len(problem.classes)
        return seats / SEATS_A_SECOND

    def find_contradictions(self) -> list[Finding]:
        return list(self.domains.findings())

    def prepare(self) -> bool:
        if self.findings:
            return False
        workers, settings = self.workers, self.settings
        self.incumbent.proved("diagnosis", proving.certain_bound(self.domains))
        if not settings.search:  # there are no parts, so SCIP has the whole of it
            workers.finish(workers.solver(workers.budget, proving.solve_exactly, self.instance))
            return False
        from stages.itc19.search import annealer, search  # slow to import

        load_compiled(workers, annealer.warm_up)
        self.small = proving.is_small(self.domains)
        self.proving_share = PROVING_EXACTLY if self.small else BOUNDING
        self.search = search.InstanceSearch(self.domains, settings.seed, settings.cores, self.small)
        return True

    def prover(self) -> Work:
        return partial(
            proving.solve_exactly if self.small else proving.bound, instance=self.instance
        )

    def result(self) -> Result:
        if self.search:
            self.search.tell(self.incumbent)  # a member's last turn may outlast the run
        result = InstanceResult.of(self.incumbent, self.workers.interrupted)
        result.findings, result.cores = self.findings, self.settings.cores
        if self.incumbent.infeasible and not self.findings:
            result.findings = [Finding("complete", (), PROVEN_BY_SCIP, ("",))]
        for each in result.findings:
            statement = Statement(each.rule, each.ids, each.message)
            result.conflicts.append(Conflict((), (), (statement,), minimal=False))
        return result
