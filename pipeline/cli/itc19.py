"""`run`, `check` and `report` on an ITC-2019 instance."""

import contextlib
import json
import time
from argparse import Namespace
from typing import TYPE_CHECKING, Any

from loguru import logger

from pipeline import api
from pipeline.cli import show
from pipeline.cli.progress import Progress
from pipeline.cli.signals import Signals
from pipeline.errors import InputError
from pipeline.itc19.competition import RESULTS, Competition
from pipeline.itc19.solution_file import solution_xml
from pipeline.run.clock import Clock
from pipeline.storage.whole import replace_whole
from pipeline.write.output import Output
from stages.checker import Verdict
from stages.itc19.instance import Instance
from stages.messages import Message, Place, counted
from stages.support.budget import Budget

if TYPE_CHECKING:
    from pipeline.run.incumbent import Incumbent

BEST_SO_FAR = "best-so-far.xml"
SHARE_OF_TIME = 0.01  # for keeping it
MOST_FAULTS = 50


def _size(instance: Instance) -> str:
    counts = len(instance.classes), len(instance.rooms), len(instance.students)
    return "{:,} classes, {:,} rooms, {:,} students".format(*counts)


def _verdict(found: Verdict) -> str:
    faults = [f"  {each.rule}: {each.text}" for each in found.broken[:MOST_FAULTS]]
    heading = f"The solution is not valid: {counted(len(found.broken), 'fault')}."
    return "\n".join(
        [
            heading if faults else "The solution is valid.",
            *faults,
            "Its cost:",
            show.costs(found.costs),
        ]
    )


def _check(options: Namespace, project: Any) -> int:
    broken: Any
    if options.timetable:
        verdict = api.check(project, api.load_timetable(project, options.timetable))
        broken, text = verdict.broken, _verdict(verdict)
        costs = {"cost": verdict.cost, "costs": verdict.costs}
    else:
        broken = api.diagnose(project)
        text, costs = show.findings(_size(project.problem), broken), {"cost": None, "costs": {}}
    faults = [each.as_json() for each in broken]
    as_json = {"broken": faults, "warnings": [], **costs, "clashes": []}
    print(json.dumps(as_json, indent=2) if options.json else text)
    return int(bool(broken))


def _report(options: Namespace, project: Any) -> int:
    schedule = api.load_timetable(project, options.timetable)
    files, verdict = api.report(project, schedule, options.out), api.check(project, schedule)
    print(_verdict(verdict), show.written(options.out, files), sep="\n")
    return int(not verdict.valid)


class _Watch:
    """Shows the progress, and keeps the best solution on disk."""

    def __init__(
        self, options: Namespace, instance: Instance, progress: Progress, signals: Signals
    ) -> None:
        self.instance, self.progress, self.signals = instance, progress, signals
        self.path, self.due = options.out / BEST_SO_FAR, 0.0
        self.saved: Any = None

    def __call__(self, incumbent: "Incumbent", budget: Budget) -> None:
        self.signals.safe_point()
        self.progress.observe(incumbent, budget)
        if incumbent.timetable is not self.saved and (began := time.monotonic()) > self.due:
            self.saved = incumbent.timetable
            with contextlib.suppress(OSError):
                replace_whole(
                    self.path, solution_xml(self.instance, self.saved, incumbent.seconds, 1)
                )
            self.due = began + (time.monotonic() - began) / SHARE_OF_TIME


def _run(options: Namespace, project: Any, began: float, watch: _Watch) -> int:
    Output(options.out, (*RESULTS, BEST_SO_FAR), project.inputs).write({}, retire=[BEST_SO_FAR])
    logger.info("{}: {}", project.problem.name, _size(project.problem))
    flags = {name: getattr(options, name) for name in ("time_limit", "seed", "workers", "steps")}
    result = api.solve(
        project, clock=Clock(began, observer=watch), search=not options.no_search, **flags
    )
    watch.signals.deferred = True
    watch.progress.clear()
    files = api.save(project, result, options.out, publish=not options.no_report)
    with contextlib.suppress(OSError):
        (options.out / BEST_SO_FAR).unlink()
    lines = [
        f"{result.status}: No valid solution "
        f"{'exists' if result.findings else 'was found in the time'}."
    ]
    lines += [f"  {each.rule}: {each.text}" for each in result.findings[:MOST_FAULTS]]
    if result.timetable:
        proof = "proven least" if result.status == "optimal" else f"bound {result.bound:,}"
        found = f"a valid solution of cost {result.cost:,} ({proof}), in {result.seconds:.1f} s."
        lines = [f"{result.status}: {found}", show.costs(result.costs)]
    with contextlib.suppress(OSError):  # the terminal may have been closed
        print(*lines, show.written(options.out, files), sep="\n", flush=True)
    return 130 if result.interrupted else int(result.timetable is None)


def dispatch(options: Namespace, began: float, progress: Progress, signals: Signals) -> int:
    if options.command not in ("run", "check", "report"):
        refusal = "'urnik {command}' takes no ITC-2019 file; run, check and report do"
        raise InputError(Message(refusal, command=options.command).at(Place(str(options.problem))))
    project = Competition.read(options.problem)
    if options.command == "run":
        watch = _Watch(options, project.problem, progress, signals)
        return _run(options, project, began, watch)
    return (_check if options.command == "check" else _report)(options, project)
