"""The Python API, which the command line uses too.

Solvers are imported only when they are called.
"""

from dataclasses import replace
from datetime import date, datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from loguru import logger

from pipeline.errors import InputError
from pipeline.read.crowded import crowded_rooms
from pipeline.read.dangling import without_dangling_ids
from pipeline.read.parted import rules_switched_off
from pipeline.read.project import Project, open_project
from pipeline.read.timetable import read_timetable
from pipeline.record.lessons import successor
from pipeline.record.mending import mendings
from pipeline.report.doubts import doubts_of
from pipeline.report.publish import Publication
from pipeline.report.succession import Succession
from pipeline.run.clock import Clock
from pipeline.run.validity import cost_of_valid
from pipeline.settings import Settings
from pipeline.storage.students import LEDGER
from pipeline.write.output import Output, publishing_into
from stages import checker
from stages.dated.dates import moment
from stages.domains import Domains
from stages.explain import diagnosis
from stages.itc19.instance import Instance
from stages.messages import Doubt, HowTo, Message, Place
from stages.problem import Choices, Problem
from stages.support.budget import Budget
from stages.timetable import Blocks, Timetable

if TYPE_CHECKING:
    from pipeline.run.advising import Advice
    from pipeline.run.model import Model
    from pipeline.run.result import Result
    from stages.dated.clashes import Clash

Where = str | PathLike[str]
NO_TERM = HowTo(Message("the config has no 'term'"), Message("the term has no dates yet"))
DIAGNOSING_SECONDS = 10  # for loads, which counting alone cannot judge


def is_itc19(path: Where) -> bool:
    return Path(path).suffix.lower() == ".xml"


def _competition(given: Any) -> Any:
    """An ITC-2019 instance has files of its own formats. None for any other problem."""
    if not isinstance(getattr(given, "problem", given), Instance):
        return None
    from pipeline.itc19.competition import Competition

    return given if isinstance(given, Competition) else Competition(given)


def _project(given: Project | Problem, to_solve: bool = False) -> Project:
    """A caller may have changed the problem, so that its rows name ids that it no longer has."""
    if _competition(given):
        raise InputError(
            Message("an ITC-2019 instance can only be solved, checked, saved and reported")
        )
    project = given if isinstance(given, Project) else Project(given, Settings(), ())
    problem = without_dangling_ids(project.problem, to_solve)
    return project if problem is project.problem else replace(project, problem=problem)


def _solve(problem: Any, settings: Settings, clock: Clock, start: Blocks = ()) -> "Result":
    """Every kind of problem takes the same run, over its own model."""
    from pipeline.run import solving

    kind: type[Model]
    if isinstance(problem, Instance):
        from pipeline.itc19.model import Competing as kind
    elif problem.has_choices:
        from pipeline.run.following import Following as kind
    else:
        from pipeline.run.weekly import Weekly as kind
    return solving.solve(kind, problem, settings, clock, start)


def doubts(
    project: Project | Problem, timetable: Blocks = (), new: Blocks = ()
) -> tuple[Doubt, ...]:
    """What was read by a guess or not at all, in the project's files and in the timetable's.

    Also the rules that its weeks switch off and the rooms that its students overfill, or those of a
    `new` one that takes its place.
    """
    project, latest = _project(project), Timetable.of(new or timetable)
    parted = [each.doubt for each in rules_switched_off(project.problem, project.naming, latest)]
    crowded = crowded_rooms(project.problem, project.naming, latest)
    return (*project.warnings, *Timetable.of(timetable).warnings, *parted, *crowded)


def as_successor(
    result: "Result", project: Project | Problem, old: Timetable, since: date | None
) -> "Result":
    """The result of mending an old timetable, with its changes and the doubts about its input."""
    result.warnings, result.since = list(doubts(project, old, result.blocks)), since
    result.given = old.file
    if not result.blocks:
        return result
    new = successor(old, replace(result.blocks, pins=old.with_blocks(result.blocks).pins), since)
    if result.timetable is None:
        result.partial = new
    else:
        result.timetable = new
    succession = Succession(_project(project), new, None)
    result.notices = succession.changes or []
    result.warnings += doubts_of(succession)
    result.clashes = succession.clashes
    return result


def check_since(project: Project | Problem, since: date | None) -> None:
    term, flag = _project(project).problem.term, HowTo(Message("--from: "))
    if since and not term:
        raise InputError(
            Message("{flag}{cause}, so there are no dates to change from", flag=flag, cause=NO_TERM)
        )
    if since and term and not term.first_day <= since <= term.last_day:
        outside = "{flag}{date} is outside the term, {first} to {last}"
        raise InputError(
            Message(outside, flag=flag, date=since, first=term.first_day, last=term.last_day)
        )


def _timed(project: Project | Problem, time_limit: float | None) -> Settings:
    """For the commands that go by the clock alone."""
    return replace(settings_of(project, time_limit=time_limit), steps=None)


def settings_of(project: Project | Problem, **given: Any) -> Settings:
    """The config's `solver` section, overridden by what is given.

    Steps replace the config's time limit.
    """
    given = {name: value for name, value in given.items() if value is not None}
    if "steps" in given:
        given.setdefault("time_limit", None)
    return replace((_competition(project) or _project(project)).settings, **given)


def load(path: Where) -> Project:
    """Read a config with its tables, or a FET or ITC file.

    Raises `InputError` with every fault found.
    """
    if is_itc19(path):
        from pipeline.itc19.competition import Competition

        return cast(Project, Competition.read(Path(path)))
    return open_project(Path(path))


def load_timetable(
    project: Project | Problem, path: Where, outdated: bool = False, out: Where | None = None
) -> Timetable:
    """Read a timetable.

    An `outdated` one, for `rooms` and `repair`, may name meetings and rooms that are gone. One that
    has no sections beside it gets those that were published in the folder `out`.
    """
    if competition := _competition(project):
        return competition.read_solution(Path(path))
    project = _project(project)
    if Path(path).suffix.lower() == ".xml":
        if not project.fet:
            raise InputError(
                Message(
                    "a timetable of FET's goes with its .fet file; for tables, give a CSV file"
                ).at(Place(str(path)))
            )
        return Timetable(project.fet.read_activities(Path(path), outdated), file=Path(path))
    return read_timetable(Path(path), project, outdated, out=Path(out) if out else None)


def _on_dates(project: Project, timetable: Timetable) -> tuple[list["Clash"], list[Doubt]]:
    """The clashes on single dates, and the doubts about exceptions."""
    problem = project.problem
    has_a_ledger = timetable.file and timetable.file.with_name(LEDGER).is_dir()
    if not problem.term or not (problem.bookings or problem.exceptions or has_a_ledger):
        return [], []
    succession = Succession(project, timetable, None)
    return succession.clashes, [each for each in doubts_of(succession) if each.rule == "exception"]


def check(project: Project | Problem, timetable: Timetable) -> checker.Verdict:
    """The rules that a timetable breaks, its cost by term, and its clashes on single dates."""
    if competition := _competition(project):
        return competition.check(timetable)
    project, timetable = _project(project), Timetable.of(timetable)
    verdict = checker.check(project.problem, timetable)
    clashes, unused = _on_dates(project, timetable)
    return replace(verdict, warnings=(*doubts(project, timetable), *unused), clashes=tuple(clashes))


def compare(
    project: Project | Problem, first: Timetable, second: Timetable, out: Where | None = None
) -> dict[str, Any]:
    """Both timetables' costs and measures, the blocks that differ, and whose week is better or
    worse in the second. With `out`, it is also written there as compare.html.
    """
    from pipeline.report.comparison import comparison, comparison_page

    project, first, second = _project(project), Timetable.of(first), Timetable.of(second)
    names = str(first.file or "first"), str(second.file or "second")
    compared = comparison(project.problem, (first, second), names)
    if out is not None:
        page = comparison_page(project.problem.name, compared)
        Output(Path(out), ["compare.html"], project.inputs).write({"compare.html": page})
    return compared


def diagnose(project: Project | Problem) -> list[diagnosis.Finding]:
    """Contradictions that plain counting proves, which are `fatal`, and warnings."""
    if competition := _competition(project):
        return competition.diagnose()
    problem = _project(project, to_solve=True).problem
    if problem.has_choices:
        from stages.choices.diagnosis import diagnose_choices
        from stages.choices.variants import Variants

        return diagnose_choices(Variants(problem, Choices()), Budget.of(DIAGNOSING_SECONDS))
    return [*diagnosis.diagnose(Domains(problem)), *diagnosis.oddities(problem)]


def solve(
    project: Project | Problem,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    search: bool | None = None,
    steps: int | None = None,
    clock: Clock | None = None,
) -> "Result":
    """Build a timetable. Ctrl-C returns the best so far, marked `interrupted`."""
    clock = clock or Clock()
    settings = settings_of(
        project, time_limit=time_limit, seed=seed, workers=workers, search=search, steps=steps
    )
    if competition := _competition(project):
        return _solve(competition.problem, settings, clock)
    project = _project(project, to_solve=True)
    start = project.like  # a run with choices drops its faults itself, once it has chosen
    if start and not project.problem.has_choices:
        start = checker.without_faults(project.problem, start)
    result = _solve(project.problem, settings, clock, start)
    result.clashes, unused = _on_dates(project, result.blocks)
    result.warnings = [*doubts(project, result.blocks), *unused]
    return result


def _pinned(project: Project | Problem, timetable: Timetable) -> Problem:
    from stages.repair.making_room import with_fixed

    return with_fixed(_project(project, to_solve=True).problem, timetable.pins)


def improve(
    project: Project | Problem,
    timetable: Timetable,
    *,
    time_limit: float | None = None,
    clock: Clock | None = None,
) -> "Result":
    """Go on from a timetable, around its pins. The bound is for these pins."""
    clock, problem = clock or Clock(), _pinned(project, timetable)
    settings = _timed(project, time_limit)
    start = checker.without_faults(problem, timetable)
    return _solve(problem, settings, clock, start)


def rooms(
    project: Project | Problem,
    timetable: Timetable,
    *,
    time_limit: float | None = None,
    free: bool = False,
    clock: Clock | None = None,
    since: date | None = None,
) -> "Result":
    """Redo the rooms and keep every time.

    With `free`, rooms change wherever that lowers the cost.
    """
    check_since(project, since)
    clock = clock or Clock()
    settings = _timed(project, time_limit)
    old = Timetable.of(timetable)
    problem = _pinned(project, old)
    if problem.has_choices:
        from pipeline.run.rechoosing import redo_rooms
    else:
        from pipeline.run.mending import redo_rooms
    result = redo_rooms(problem, old, settings, clock, free)
    return as_successor(result, project, old, since)


def repair(
    project: Project | Problem,
    timetable: Timetable,
    *,
    time_limit: float | None = None,
    clock: Clock | None = None,
    since: date | None = None,
) -> "Result":
    """Make a timetable valid again with the fewest moves.

    In the calendars, the moves hold from `since` on.
    """
    check_since(project, since)
    clock = clock or Clock()
    settings = _timed(project, time_limit)
    old = Timetable.of(timetable)
    problem = _pinned(project, old)
    if problem.has_choices:
        from pipeline.run.rechoosing import repair
    else:
        from pipeline.run.mending import repair
    result = repair(problem, old, settings, clock)
    return as_successor(result, project, old, since)


def section(
    project: Project | Problem,
    timetable: Timetable,
    *,
    time_limit: float | None = None,
    clock: Clock | None = None,
) -> "Result":
    """Redo the students' sections, and keep all else: the fewest clashes, and then the fewest
    students who change. The bound is for these times.
    """
    problem, clock = _project(project, to_solve=True).problem, clock or Clock()
    if not problem.students:
        raise InputError(
            Message(
                "there are no students to section: no enrolment names a meeting that has sections,"
                " and there is no table 'students'"
            )
        )
    from pipeline.run.rechoosing import section

    old = Timetable.of(timetable)
    result = section(problem, old, _timed(project, time_limit), clock)
    return as_successor(result, project, old, None)


def advise(
    project: Project | Problem,
    timetable: Timetable,
    *,
    time_limit: float | None = None,
    pins: Blocks = (),
    out: Where | None = None,
    clock: Clock | None = None,
) -> "Advice":
    """The single concessions that would make a valid timetable cheapest, each with a timetable.

    Blocks among the `pins` stay. With `out`, it is also written there as advice.json.
    """
    project, clock = _project(project, to_solve=True), clock or Clock()
    from pipeline.run.advising import advice_on
    from pipeline.write.advice import FOLDER, SUMMARY, advice_files

    output = None if out is None else Output(Path(out), [SUMMARY, FOLDER], project.inputs)
    settings, given = _timed(project, time_limit), Timetable.of(timetable)
    advice = advice_on(project.problem, given, settings, clock, (*given.pins, *pins))
    advice.warnings = list(doubts(project, timetable))
    if output:
        advice.files = output.write(advice_files(project.problem, given, advice))
    return advice


def reschedule(
    project: Project | Problem,
    timetable: Timetable,
    *,
    time_limit: float | None = None,
    since: date | None = None,
    out: Where | None = None,
    clock: Clock | None = None,
) -> "Result":
    """Mend the clashes on single dates. The weekly timetable, which must be valid, stays.

    The result has the `exceptions` that do it, and the `clashes` that are left. Name the folder
    `out` that it will be saved to, and the past that was published there is kept too.
    """
    project, clock = _project(project, to_solve=True), clock or Clock()
    if not project.problem.term:
        raise InputError(Message("{cause}, so there are no dates to reschedule", cause=NO_TERM))
    check_since(project, since)
    cost_of_valid(project.problem, timetable)
    from pipeline.run.result import Result
    from stages.dated import rescheduling

    timetable = Timetable.of(timetable)
    new = successor(timetable, timetable, since)
    before = Succession(project, new, None if out is None else Path(out))
    seconds = _timed(project, time_limit).seconds
    budget = Budget(clock.began + max(seconds - clock.reserve, seconds / 2))
    earliest = max(before.when.past_until, moment(since) if since else datetime.min)
    mended = rescheduling.reschedule(before.term, earliest, budget)
    rows = before.term.rows_with(mended.changed)
    new = replace(new, rescheduled=mendings(project.problem.exceptions, rows))
    project = replace(project, problem=replace(project.problem, exceptions=rows))
    after = Succession(project, new, None if out is None else Path(out))
    return replace(
        Result.of_timetable(project.problem, new, clock.began),
        timetable=new,
        since=since,
        mended=mended,
        interrupted=mended.interrupted,
        changes=[],
        fewest_moves_proven=True,
        notices=after.changes or [],
        clashes=after.clashes,
        warnings=[*doubts(project, timetable), *doubts_of(after)],
    )


def save(
    project: Project | Problem,
    result: "Result",
    out: Where,
    publish: bool = True,
    students: bool = False,
) -> list[str]:
    """Write a result's files into a folder, with the page, workbook and calendars if `publish`.

    Returns their names.
    """
    if competition := _competition(project):
        return competition.save(result, Path(out), publish)
    with publishing_into(Path(out)):
        publication = Publication.of_result(_project(project), result, Path(out), students)
        has_reports = publish and result.blocks and not publication.is_held_back
        return publication.write(publication.reports() if has_reports else {})


def publication_of(
    project: Project | Problem, timetable: Timetable, out: Path, students: bool, since: date | None
) -> Publication:
    check_since(project, since)
    timetable = Timetable.of(timetable)
    timetable = replace(timetable, since=since or timetable.since)
    project = replace(_project(project), warnings=doubts(project, timetable))
    return Publication(project, timetable, out, students)


def report(
    project: Project | Problem,
    timetable: Timetable,
    out: Where,
    summary: dict[str, Any] | None = None,
    students: bool = False,
    since: date | None = None,
) -> list[str]:
    """Write the page, workbook and calendars of any timetable.

    A `summary` is shown only if it is of this timetable. One that is not valid does not take the
    place of a publication, and then nothing is written.
    """
    if competition := _competition(project):
        return competition.report(timetable, Path(out))
    with publishing_into(Path(out)):
        publication = publication_of(project, timetable, Path(out), students, since)
        publication.summary = summary
        for doubt in publication.doubts:
            logger.warning(doubt.text)
        if publication.is_held_back:
            logger.warning("the timetable is not valid, so what is published in {} stays", out)
            return []
        return publication.write(publication.reports())
