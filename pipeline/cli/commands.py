"""The commands: each takes the parsed options and returns the exit status."""

import json
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from loguru import logger

from pipeline import api
from pipeline.cli import show
from pipeline.cli.progress import Progress
from pipeline.cli.show import say
from pipeline.cli.signals import Signals
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.read.solver_file import is_a_solvers
from pipeline.run.clock import Clock
from pipeline.run.validity import NotValid
from pipeline.shell import shell_word
from pipeline.storage.students import office_folder
from stages.checker.judgement import judgement
from stages.messages import Doubt, Message, Place
from stages.timetable import Timetable

PUBLISHING = ("run", "rooms", "repair", "section", "reschedule", "report")


def _doubts(options: Namespace, project: Project, timetable: Timetable) -> Sequence[Doubt]:
    """Those about the input, and about what it would do to the term that is published."""
    if api.is_itc19(options.problem):
        return ()
    if timetable and options.command in PUBLISHING:
        from pipeline.report.doubts import about_the_tables
        from pipeline.report.succession import Succession

        timetable = replace(timetable, since=getattr(options, "since", None))
        dated = about_the_tables(Succession(project, timetable, options.out))
        return [*api.doubts(project, timetable), *dated]
    if timetable and project.problem.exceptions:
        return api.check(project, timetable).warnings
    return api.doubts(project, timetable)


def _read(options: Namespace) -> tuple[Project, Timetable]:
    if api.is_itc19(options.problem) and options.command not in ("run", "check", "report"):
        refusal = "'urnik {command}' takes no ITC-2019 file; run, check and report do"
        raise InputError(Message(refusal, command=options.command).at(Place(str(options.problem))))
    project = api.load(options.problem)
    timetable = Timetable()
    if path := getattr(options, "timetable", None):
        if options.command == "edit" and not is_a_solvers(path, project.itc):
            from pipeline.edit.opening import load_for_editing

            timetable = load_for_editing(project, path, options.out)
        else:
            outdated = options.command in ("rooms", "repair", "edit")
            out = options.out if options.command in PUBLISHING else None
            limit = getattr(options, "time_limit", None)
            timetable = api.load_timetable(project, path, outdated, out, limit and limit / 2)
    if options.strict and (doubts := _doubts(options, project, timetable)):
        raise InputError(*(doubt.message for doubt in doubts))
    return project, timetable


def _as_json(broken: Sequence[Any], warnings: Sequence[Any], **more: object) -> str:
    def plain(rows: Sequence[Any]) -> list[dict[str, object]]:
        return [row.as_json() for row in rows]

    return json.dumps({"broken": plain(broken), "warnings": plain(warnings), **more}, indent=2)


def _check(options: Namespace) -> int:
    project, timetable = _read(options)
    if options.timetable:
        return _check_timetable(options, project, timetable)
    doubts, findings = _doubts(options, project, timetable), api.diagnose(project)
    fatal = [finding for finding in findings if finding.fatal]
    if options.json:
        worth_a_look = [finding for finding in findings if not finding.fatal]
        say(_as_json(fatal, [*doubts, *worth_a_look], cost=None, costs={}, clashes=[]))
    else:
        say(show.findings(project.problem, findings, bool(doubts)), *show.doubts(doubts))
    return 1 if fatal else 0


def _check_timetable(options: Namespace, project: Project, timetable: Timetable) -> int:
    verdict = api.check(project, timetable)
    if options.json:
        more: dict[str, Any] = {"cost": verdict.cost, "costs": verdict.costs}
        if not api.is_itc19(options.problem):
            more |= judgement(project.problem, timetable, verdict.charges)
        more["clashes"] = [clash.as_json() for clash in verdict.clashes]
        say(_as_json(verdict.broken, verdict.warnings, **more))
    else:
        say(show.verdict(project.problem, timetable, verdict), *show.clashes(verdict.clashes))
        say(*show.doubts(verdict.warnings))
    return 1 if verdict.broken or verdict.clashes else 0


def _compare(options: Namespace) -> int:
    from pipeline.cli.show_comparison import comparison

    project, _ = _read(options)
    first, second = (
        api.load_timetable(project, path, outdated=True) for path in (options.first, options.second)
    )
    doubts = list(dict.fromkeys([*api.doubts(project, first), *api.doubts(project, second)]))
    if options.strict and doubts:
        raise InputError(*(doubt.message for doubt in doubts))
    compared = api.compare(project, first, second, options.out)
    if options.json:
        say(json.dumps(compared | {"warnings": [doubt.as_json() for doubt in doubts]}, indent=2))
    else:
        say(comparison(compared), show.written(office_folder(options.out), ["compare.html"]))
        say(*show.doubts(doubts))
    return 0


def _advise(options: Namespace, began: float, signals: Signals) -> int:
    project, timetable = _read(options)
    logger.info("{}: {}", project.problem.name, show.size(project.problem))
    clock = Clock(began, observer=lambda *_: signals.safe_point())
    try:
        advice = api.advise(
            project, timetable, time_limit=options.time_limit, out=options.out, clock=clock
        )
    except NotValid as error:
        say(show.verdict(project.problem, timetable, error.verdict), show.REPAIR_FIRST)
        return 1
    say(*show.advice(advice), show.written(options.out, advice.files))
    say(*show.doubts(advice.warnings))
    return 130 if advice.interrupted else 0


def _init(options: Namespace) -> int:
    from pipeline.write.starter import write_starter

    print(show.written(options.folder, write_starter(options.folder, options.csv)))
    print(f"Next: urnik run {shell_word(options.folder / 'config.yaml')}")
    return 0


def _write_a_project(options: Namespace) -> int:
    from pipeline.cli.importing import import_file, learn

    if options.command == "learn":
        return learn(options, *_read(options))
    if options.over or options.same:
        from pipeline.cli.overlay import import_over

        return import_over(options)
    return import_file(options)


def dispatch(options: Namespace, began: float, signals: Signals) -> int:
    """A command's module is imported only when it is needed, so that `check` starts quickly."""
    with Progress(began) as progress:
        if options.command in PUBLISHING:
            from pipeline.cli import publishing

            if options.command == "report":
                return publishing.report(options, *_read(options))
            return publishing.Solving(options, progress, signals).run(lambda: _read(options))
        if options.command == "study":
            from pipeline.cli.study import study

            return study(options, _read(options)[0], began)
        if options.command == "model":
            from pipeline.cli.model import model

            return model(options, *_read(options), began, signals)
        if options.command in ("app", "edit"):
            from pipeline.cli.serving import app, edit

            return app(options) if options.command == "app" else edit(options, *_read(options))
        if options.command in ("import", "learn"):
            return _write_a_project(options)
        if options.command == "advise":
            return _advise(options, began, signals)
        return {"check": _check, "compare": _compare, "init": _init}[options.command](options)
