"""Comparing integer programs of one problem."""

import contextlib
import math
import time
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.api.given import Where, settings_of, without_choices
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.run.clock import Clock
from pipeline.settings import Settings
from pipeline.storage.whole import scratch_folder
from pipeline.study import FORMULATIONS, OBJECTIVES
from pipeline.write.output import Output
from stages.messages import NOTHING, Message, listed
from stages.problem import Problem
from stages.support.budget import Budget

if TYPE_CHECKING:
    from pipeline.study.lab import Options
    from pipeline.study.result import Study

DEFAULT_SECONDS = 240.0
WRITING_SECONDS, WRITING_SHARE = 10.0, 0.3  # of the time limit, the less of which is kept back
SAVING_SECONDS = 1.0  # for the files, once the plots are drawn
_RANGES = {  # the least, the most, and whether it is whole
    "seeds": (1, 1000, True),
    "memory_limit": (0.01, 1e4, False),
}
_CHOICES = {"objective": OBJECTIVES, "export": (None, "lp", "mps"), "formulations": FORMULATIONS}


def _check(flags: dict[str, Any]) -> None:
    """The command line has checked these, but a program has not."""
    for name, (least, most, is_whole) in _RANGES.items():
        value = flags[name]
        is_a_number = isinstance(value, int if is_whole else int | float)
        if not (is_a_number and least <= value <= most):
            kind = Message("a whole number") if is_whole else Message("a number")
            key = "{name}: {value!r} is not {kind} from {least} to {most:,}"
            raise InputError(
                Message(key, name=name, value=str(value), kind=kind, least=least, most=most)
            )
    for name, choices in _CHOICES.items():
        for value in flags[name] if name == "formulations" else [flags[name]]:
            if value not in choices:
                known = listed(filter(None, choices), last="or")
                key = "{name}: {value!r} is not {known}"
                raise InputError(Message(key, name=name, value=str(value), known=known))


def _comparable(problem: Problem, wanted: Sequence[str]) -> tuple[tuple[str, ...], dict[str, Any]]:
    """The formulations that can state the problem, and what study.json says of the others."""
    from stages.formulations.models import beyond_the_thesis, can_state

    names = tuple(name for name in FORMULATIONS if name in wanted and can_state(name, problem))
    left_out = [name for name in FORMULATIONS if name in wanted and name not in names]
    lacking, note = beyond_the_thesis(problem), NOTHING
    if left_out:
        key = "The thesis's model cannot state {what}, so the study leaves out {names}."
        note = Message(key, what=listed(lacking), names=listed(left_out))
    if not names:
        raise InputError(Message("--formulations: nothing is left to compare. {why}", why=note))
    return names, {"cannot_state": dict.fromkeys(left_out, lacking), "note": str(note)}


def _options(settings: Settings, names: tuple[str, ...], flags: dict[str, Any]) -> "Options":
    from pipeline.run.workers import budget_for
    from pipeline.study.lab import Options

    return Options(
        names=names,
        seeds=tuple(range(settings.seed, settings.seed + flags["seeds"])),
        seconds=settings.time_limit or (math.inf if settings.steps else DEFAULT_SECONDS),
        steps=settings.steps,
        iterations=budget_for(settings, Clock(), 0).iterations,
        # Each solve has one core, so several at once repeat under a budget of steps too.
        cores=Settings(workers=settings.workers).cores,
        memory=flags["memory_limit"] * 2**30,
        hard_first=flags["hard_first"],
    )


def _heading(project: Project, options: "Options", flags: dict[str, Any]) -> dict[str, Any]:
    from pipeline.study import origin
    from pipeline.study.result import THESIS

    problem, limit = project.problem, options.seconds
    in_force = {"time_limit": limit if math.isfinite(limit) else None, "steps": options.steps}
    return {
        "problem": {
            "name": problem.name,
            "meetings": len(problem.meetings),
            "slots": problem.calendar.slots,
        },
        "objective": flags["objective"],
        "hard_first": options.hard_first,
        "measure": options.measure,
        "seeds": list(options.seeds),
        "limits": {
            "seconds": None if options.steps else options.solve_seconds,
            "work": options.iterations,
        },
        "flags": flags | in_force | {"seed": options.seeds[0], "workers": options.cores},
        "versions": origin.versions(),
        "machine": origin.machine(),
        "input": origin.input_of(project),
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
        "thesis": THESIS,
        "warnings": [doubt.as_json() for doubt in project.warnings],
    }


def study(
    project: Project | Problem,
    *,
    out: Where | None = None,
    time_limit: float | None = None,
    steps: int | None = None,
    seed: int | None = None,
    seeds: int = 1,
    workers: int | None = None,
    counts_only: bool = False,
    objective: str = "all",
    formulations: Sequence[str] = FORMULATIONS,
    hard_first: bool = True,
    memory_limit: float = 5.0,
    export: str | None = None,
    clock: Clock | None = None,
) -> "Study":
    """Count and solve the formulations, and price each reduction. With `out`, write it all there.

    Ctrl-C returns what has been measured, marked `interrupted`.
    """
    began = (clock or Clock()).began
    given = {"time_limit": time_limit, "steps": steps, "seed": seed, "workers": workers}
    flags: dict[str, Any] = given | {
        "seeds": seeds,
        "counts_only": bool(counts_only),
        "objective": objective,
        "formulations": [formulations] if isinstance(formulations, str) else list(formulations),
        "hard_first": bool(hard_first),
        "memory_limit": memory_limit,
        "export": export,
    }
    _check(flags)
    if export and out is None:
        raise InputError(Message("export: the models need a folder; give 'out' too"))
    project = without_choices(project)

    from pipeline.study import files
    from pipeline.study.experiment import Experiment
    from pipeline.study.lab import Lab
    from pipeline.study.pool import Pool
    from pipeline.study.result import Study
    from pipeline.study.verdicts import verdicts
    from stages.formulations.measure import with_objective

    problem = with_objective(project.problem, objective)
    names, left_out = _comparable(problem, flags["formulations"])
    options = _options(settings_of(project, **given), names, flags)
    output = None if out is None else Output(Path(out), files.NAMES, project.inputs)
    findings = _heading(project, options, flags) | left_out
    end = began + options.seconds
    writing = min(WRITING_SECONDS, WRITING_SHARE * options.seconds) if output else 0.2
    budget = Budget(end - writing)
    scratch = scratch_folder(output.folder) if output else contextlib.nullcontext(Path())
    with scratch as folder, Pool(options.cores, budget) as pool:
        experiment = Experiment(lab := Lab(problem, options, pool))
        experiment.run(counts_only, export, folder)
    findings |= experiment.findings()
    findings |= {"interrupted": budget.stop.is_set(), "seconds": round(time.monotonic() - began, 1)}
    findings["verdicts"] = verdicts(findings)
    written = []
    if output:
        contents = files.study_files(
            findings, list(lab.rungs.values()), Budget(end - SAVING_SECONDS)
        )
        written = output.write(contents | experiment.models)
    return Study(findings, {name: rung.problem for name, rung in lab.rungs.items()}, written)
