"""`urnik model`: a model for another solver, and that solver's answer."""

import sys
from argparse import Namespace
from pathlib import Path

from pipeline import api
from pipeline.cli import show
from pipeline.cli.show import say
from pipeline.cli.signals import Signals
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.read.solution import NO_ROOMS
from pipeline.run.clock import Clock
from pipeline.run.result import Result
from pipeline.shell import shell_word
from stages.checker import check
from stages.explain.unplaced import Unplaced
from stages.messages import Message, counted
from stages.timetable import Timetable


def _write(options: Namespace, project: Project, began: float, signals: Signals) -> int:
    if options.out != Path("out"):
        raise InputError(Message("--out is for --timetable; the model goes where FILE says"))
    clock = Clock(began, observer=lambda *_: signals.safe_point())
    how = {"cuts": options.cuts, "time_limit": options.time_limit, "clock": clock}
    try:
        written = api.write_model(project, options.model, options.formulation, **how)
    except (TimeoutError, MemoryError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    size = f"{counted(written.variables, 'variable')} and {counted(written.rows, 'row')}"
    again = f"urnik model {shell_word(options.problem)} {shell_word(options.model)}"
    say(f"Wrote {options.model}: {written.formulation}, with {size}.", str(written.meaning))
    say(
        f"Next: solve it, and then {again} --timetable SOLUTION.sol", *show.doubts(project.warnings)
    )
    return 0


def _read_back(options: Namespace, project: Project, timetable: Timetable, began: float) -> int:
    """The other solver's word for the bound is not taken, and its failure proves nothing."""
    problem = project.problem
    roomless = [doubt for doubt in timetable.warnings if doubt.rule == NO_ROOMS]
    why = {doubt.message.values["block"]: doubt.message for doubt in roomless}
    lacking = [block for block in timetable if block in why]
    placed = timetable.with_blocks(block for block in timetable if block not in lacking)
    verdict = check(problem, placed)
    if not (verdict.valid_as_partial if lacking else verdict.valid):
        say(show.verdict(problem, timetable, check(problem, timetable)))
        say("Nothing is written. If the tables have changed, write and solve the model again.")
        say(*show.doubts(api.doubts(project, timetable)))
        return 1
    result = Result.of_timetable(problem, placed, began)
    result.given = timetable.file
    result.warnings = [each for each in api.doubts(project, timetable) if each not in roomless]
    result.unplaced = [Unplaced(block.meeting, block.length, why[block]) for block in lacking]
    files = api.save(project, result, options.out, not options.no_report, options.students)
    if lacking:
        say("unknown: The solution's times are left without rooms. Other times may have them.")
        say(*show.some([f"  {doubt.text}" for doubt in roomless], "summary.json"))
        say("Next: 'urnik repair' with this solution, or write the model with --cuts.")
    else:
        say(show.result(result), *show.clashes(result.clashes))
    say(show.written(options.out, files), *show.doubts(result.warnings))
    return int(bool(lacking))


def model(
    options: Namespace, project: Project, timetable: Timetable, began: float, signals: Signals
) -> int:
    if options.timetable:
        return _read_back(options, project, timetable, began)
    return _write(options, project, began, signals)
