"""A formulation as an LP or MPS file, for another solver."""

import math
import shutil
import textwrap
import time
from dataclasses import dataclass, replace
from pathlib import Path

from pipeline.storage.whole import scratch_folder
from stages.feedback.loop import Loop
from stages.formulations.models import formulate
from stages.messages import Message, counted
from stages.mip.linear import Linear, Names
from stages.mip.scip import Solver
from stages.problem import Problem
from stages.support.budget import Budget
from stages.support.listener import Listener

COMMENT_MARKS = {".lp": "\\", ".mps": "*"}
BYTES_A_ROW, BYTES_A_NONZERO = 600, 60  # less than any model takes to be built and loaded
LOOP_SHARE = 0.8  # of the time, so that the file can still be written
LEGEND = (
    "start(meeting,day,time,length,room) is 1 if a block of so many slots starts then and there."
    " Without a room, any room that fits will do; like(A) is any room that no rule tells from A.",
    "x(meeting,day,time,room) is 1 if the meeting is taught then and there, and"
    " y(meeting,day,time,length) if one of its blocks starts then.",
    "Rows and the other variables are named rule(who,day,time,rooms), with the parts that apply."
    " #n tells equal names apart. In an id, . stands for /, and ~ and a digest for other signs.",
    "To read a solution back: urnik model PROBLEM FILE --timetable SOLUTION.sol",
)


@dataclass(frozen=True)
class ModelFile:
    """What was written."""

    formulation: str
    variables: int
    rows: int
    exact: bool  # or else a relaxation
    # If the loop was run:
    cuts: int | None = None
    bound: float = 0  # on the optimum of the file and of the problem; infinite if there is none
    proven: bool = False  # that the file's optimum is the problem's

    @property
    def meaning(self) -> Message:
        if self.exact:
            return Message(
                "This model is exact: its solutions are the valid timetables, and its optimum is"
                " the problem's."
            )
        if self.cuts is None:
            return Message(
                "This model is a relaxation: it only counts the rooms. Its optimum is a lower"
                " bound, and a solution's times may have no rooms, or cost more with them."
                " --cuts tightens it, and --formulation block_start is exact."
            )
        if self.bound == math.inf:
            key = (
                "This model is a relaxation with {cuts}. It is proven to have no solution, and so"
                " the problem has no valid timetable."
            )
        elif self.proven:
            key = (
                "This model is a relaxation with {cuts}. Its optimum, {bound}, is proven to be the"
                " problem's. Another solution of that cost may still have no rooms, or cost more"
                " with them."
            )
        else:
            key = (
                "This model is a relaxation with {cuts}. The loop ended early, so its optimum is"
                " not proven to be the problem's: it is a lower bound, of at least {bound}."
            )
        return Message(key, cuts=counted(self.cuts, "cut"), bound=self.bound)


def _fill_empty_rows(linear: Linear) -> None:
    """Some readers refuse a row without terms, and others drop one that can never hold."""
    if empty := [row for row in linear.rows if not row.terms]:
        zero = linear.amount("zero", upper=0)
        for row in empty:
            row.terms[zero] = 1


def _head(problem: Problem, written: ModelFile, has_x: bool, mark: str) -> bytes:
    paragraphs = [
        f"Urnik's formulation {written.formulation} of the problem {problem.name!a},"
        " in the problem's own costs.",
        str(written.meaning),
        LEGEND[1 if has_x else 0],
        *LEGEND[2:],
    ]
    lines = (line for each in paragraphs for line in textwrap.wrap(each, 96))
    return "".join(f"{mark} {line}\n" for line in lines).encode()


def _write(names: Names, head: bytes, path: Path, budget: Budget) -> bool:
    with scratch_folder(path.parent) as folder:
        # SCIP takes the format from the name, and knows it only in small letters.
        body, whole = folder / f"body{path.suffix.lower()}", folder / "whole"
        with Solver(names.linear, names=names, scaled=False) as solver:
            if not solver.load(budget):
                return False
            solver.scip.writeProblem(str(body), verbose=False)
        with body.open("rb") as source, whole.open("wb") as target:
            target.write(head)
            shutil.copyfileobj(source, target)
        whole.replace(path)
    return True


def export_model(
    listener: Listener,
    budget: Budget,
    problem: Problem,
    name: str,
    path: Path,
    cuts: bool = False,
    memory: float = math.inf,
) -> ModelFile | Message | None:
    """A job. It returns None if time ran out, and a message if `memory` bytes cannot be enough."""
    began, model = time.monotonic(), formulate(name, problem)
    size = model.size()
    rows = sum(size.rows.values())
    if (needed := BYTES_A_ROW * rows + BYTES_A_NONZERO * size.nonzeros) > memory:
        return Message(
            "its {rows:,} rows and {nonzeros:,} nonzeros need over {needed:,.1f} GB of memory",
            rows=rows,
            nonzeros=size.nonzeros,
            needed=needed / 2**30,
        )
    linear, written = model.build(), ModelFile(name, 0, 0, model.exact)
    if cuts:
        writing = 4 * (time.monotonic() - began)
        loop = Loop(model.model, listener, whole=True)
        outcome = loop.run(budget.at_most(LOOP_SHARE * budget.left - writing))
        written = replace(written, cuts=loop.cuts, bound=outcome.bound, proven=outcome.proven)
    _fill_empty_rows(linear)
    written = replace(written, variables=len(linear.cost), rows=len(linear.rows))
    head = _head(problem, written, "y" in size.variables, COMMENT_MARKS[path.suffix.lower()])
    return written if _write(model.names(), head, path, budget) else None


def write_model_file(
    listener: Listener, budget: Budget, problem: Problem, name: str, path: Path
) -> bool:
    """A job, which says whether the time was enough. The path ends in .lp or .mps."""
    return isinstance(export_model(listener, budget, problem, name, path), ModelFile)
