"""What can be said of a project and its timetables without solving."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.api.given import Where, competition_of, project_of, timetable_of
from pipeline.read.crowded import crowded_rooms
from pipeline.read.parted import rules_switched_off
from pipeline.read.project import Project
from pipeline.report.doubts import doubts_of
from pipeline.report.succession import Succession
from pipeline.storage.students import LEDGER
from pipeline.write.output import Output
from stages import checker
from stages.domains import Domains
from stages.explain import diagnosis
from stages.explain.oddities import oddities
from stages.messages import Doubt
from stages.problem import Choices, Problem
from stages.support.budget import Budget
from stages.timetable import Blocks, Timetable

if TYPE_CHECKING:
    from pipeline.run.result import Result
    from stages.dated.clashes import Clash

DIAGNOSING_SECONDS = 10  # for loads, which counting alone cannot judge


def doubts(
    project: Project | Problem, timetable: Blocks = (), new: Blocks = ()
) -> tuple[Doubt, ...]:
    """What was read by a guess or not at all, in the project's files and in the timetable's.

    Also the rules that its weeks switch off and the rooms that its students overfill, or those of a
    `new` one that takes its place.
    """
    project, latest = project_of(project), Timetable.of(new or timetable)
    parted = [each.doubt for each in rules_switched_off(project.problem, project.naming, latest)]
    crowded = crowded_rooms(project.problem, project.naming, latest)
    return (*project.warnings, *Timetable.of(timetable).warnings, *parted, *crowded)


def on_dates(project: Project, timetable: Timetable) -> tuple[list["Clash"], list[Doubt]]:
    """The clashes on single dates, and the doubts about exceptions."""
    problem = project.problem
    has_a_ledger = timetable.file and timetable.file.with_name(LEDGER).is_dir()
    if not problem.term or not (problem.bookings or problem.exceptions or has_a_ledger):
        return [], []
    succession = Succession(project, timetable, None)
    return succession.clashes, [each for each in doubts_of(succession) if each.rule == "exception"]


def with_doubts(project: Project, result: "Result") -> "Result":
    """A new timetable's result, with its clashes on single dates and all the doubts."""
    result.clashes, unused = on_dates(project, result.blocks)
    result.warnings = [*doubts(project, result.blocks), *unused]
    return result


def check(project: Project | Problem, timetable: Timetable) -> checker.Verdict:
    """The rules that a timetable breaks, its cost by term, and its clashes on single dates."""
    if competition := competition_of(project):
        return competition.check(timetable)
    project = project_of(project)
    timetable = timetable_of(project, timetable)
    verdict = checker.check(project.problem, timetable)
    clashes, unused = on_dates(project, timetable)
    return replace(verdict, warnings=(*doubts(project, timetable), *unused), clashes=tuple(clashes))


def compare(
    project: Project | Problem, first: Timetable, second: Timetable, out: Where | None = None
) -> dict[str, Any]:
    """Both timetables' costs and measures, the blocks that differ, and whose week is better or
    worse in the second. With `out`, it is also written there as compare.html.
    """
    from pipeline.report.comparison import comparison, comparison_page

    project = project_of(project)
    first = timetable_of(project, first, field="first")
    second = timetable_of(project, second, field="second")
    names = str(first.file or "first"), str(second.file or "second")
    compared = comparison(project.problem, (first, second), names)
    if out is not None:
        page = comparison_page(project.problem.name, compared)
        Output(Path(out), ["compare.html"], project.inputs).write({"compare.html": page})
    return compared


def diagnose(project: Project | Problem) -> list[diagnosis.Finding]:
    """Contradictions that plain counting proves, which are `fatal`, and warnings."""
    if competition := competition_of(project):
        return competition.diagnose()
    problem = project_of(project, to_solve=True).problem
    if problem.has_choices:
        from stages.choices.diagnosis import diagnose_choices
        from stages.choices.variants import Variants

        return diagnose_choices(Variants(problem, Choices()), Budget.of(DIAGNOSING_SECONDS))
    return [*diagnosis.diagnose(Domains(problem)), *oddities(problem)]
