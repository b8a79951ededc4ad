"""A problem as an integer program in a file, for another solver."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.api.given import Where, timed, without_choices
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.run.clock import Clock
from pipeline.storage.whole import scratch_folder
from pipeline.write.output import Output
from stages.formulations.reductions import NAMES
from stages.messages import Message, Place, listed, quoted
from stages.problem import Problem
from stages.support.budget import Budget

if TYPE_CHECKING:
    from pipeline.write.model import ModelFile

MEMORY_SHARE = 0.8  # of what is free


def _check_formulation(problem: Problem, name: str, cuts: bool) -> None:
    from stages.formulations.models import beyond_the_thesis, can_state

    if name not in NAMES:
        key = "{name} is no formulation; there are {names}"
        refusal = Message(key, name=quoted(str(name)), names=listed(NAMES, most=len(NAMES)))
    elif not can_state(name, problem):
        key = "{name} cannot state {what}; block_start and two_phase can"
        refusal = Message(key, name=name, what=listed(beyond_the_thesis(problem)))
    elif cuts and name != "two_phase":
        refusal = Message("only two_phase takes cuts; {name} is exact without them", name=name)
    else:
        return
    raise InputError(refusal)


def _check_path(project: Project, path: Path) -> None:
    from pipeline.write.model import COMMENT_MARKS

    if any(path.resolve() == each.resolve() for each in project.inputs):
        cause = Message("is an input, but the model would take its place")
    elif not {path.suffix.lower(), path.resolve().suffix.lower()} <= COMMENT_MARKS.keys():
        cause = Message("a model's file must end in .lp or .mps")
    elif path.is_dir():
        cause = Message("is a folder, but a file is needed")
    else:
        return
    raise InputError(cause.at(Place(str(path))))


def _exported(problem: Problem, budget: Budget, clock: Clock, *arguments: object) -> "ModelFile":
    """A large model gets a process, which can be stopped at any moment."""
    import psutil

    from pipeline.run.incumbent import Incumbent
    from pipeline.run.jobs import ProcessJob
    from pipeline.run.workers import FEW_BLOCKS, Workers
    from pipeline.write.model import export_model

    memory = MEMORY_SHARE * psutil.virtual_memory().available
    workers = Workers(incumbent := Incumbent(problem, clock.began), budget, clock.observer)
    order = (problem, *arguments, memory)
    with workers.nested():
        if problem.block_count <= FEW_BLOCKS:
            workers.thread(budget, export_model, *order)
        else:
            workers.jobs.append(ProcessJob(incumbent, budget, export_model, *order, memory=memory))
        written = workers.finish(job := workers.jobs[-1])
    if job.failure:
        raise job.failure
    if isinstance(written, Message) or getattr(job, "peak_memory", 0) > memory:
        why = written or Message("it outgrew the memory")
        key = "the model is not written: {why}, and {free:.1f} GB can be spared"
        raise MemoryError(Message(key, why=why, free=memory / 2**30))
    if not written and budget.left > 1:
        raise MemoryError(Message("the model is not written: its process was ended from outside"))
    if not written:
        raise TimeoutError(Message("the model is not written: it needs a higher time limit"))
    return written


def write_model(
    project: Project | Problem,
    path: Where,
    formulation: str = "two_phase",
    *,
    cuts: bool = False,
    time_limit: float | None = None,
    clock: Clock | None = None,
) -> "ModelFile":
    """Write an .lp or .mps file, in the problem's own costs.

    With `cuts`, the loop runs first, and the config's time limit holds unless one is given. Raises
    `TimeoutError` or `MemoryError` if the model is too large, and leaves the file as it was.
    """
    project, path, clock = without_choices(project), Path(path), clock or Clock()
    _check_formulation(project.problem, formulation, cuts)
    _check_path(project, path)
    output = Output(path.parent, [path.name], project.inputs)
    seconds = timed(project, time_limit).seconds if cuts or time_limit else math.inf
    with scratch_folder(path.parent) as folder:
        draft, budget = folder / f"model{path.suffix}", Budget(clock.began + seconds)
        written = _exported(project.problem, budget, clock, formulation, draft, cuts)
        output.write({path.name: draft.read_bytes()}, retire=())
    return written
