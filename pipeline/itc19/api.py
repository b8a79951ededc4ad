"""What the Python API's functions do when they are given an instance."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.itc19.instance_file import read_instance
from pipeline.itc19.page import page_of
from pipeline.itc19.solution_file import read_solution, solution_xml
from pipeline.run.clock import Clock
from pipeline.settings import Settings
from pipeline.write.files import json_bytes
from pipeline.write.output import Output
from stages.checker import Verdict
from stages.explain.diagnosis import Finding
from stages.itc19 import checker
from stages.itc19.domains import Domains
from stages.itc19.instance import Instance, Schedule
from stages.messages import Doubt

if TYPE_CHECKING:
    from pipeline.itc19.solving import Result

PAGE = "timetable.html"
RESULTS = ("summary.json", "solution.xml", "invalid-solution.xml", PAGE)


@dataclass(frozen=True)
class Competition:
    """An instance, where a `Project` would be."""

    problem: Instance
    inputs: tuple[Path, ...] = ()
    settings: Settings = Settings()
    warnings: tuple[Doubt, ...] = ()


Given = Competition | Instance


def _whole(given: Given) -> Competition:
    return given if isinstance(given, Competition) else Competition(given)


def load(path: Path) -> Competition:
    return Competition(read_instance(path), (path,))


def load_timetable(project: Given, path: str | Path, *_: object, **__: object) -> Schedule:
    return read_solution(Path(path), _whole(project).problem)


def check(project: Given, timetable: Schedule) -> Verdict:
    return checker.check(_whole(project).problem, timetable)


def diagnose(project: Given) -> list[Finding]:
    return list(Domains(_whole(project).problem).findings())


def solve(project: Given, *, clock: Clock | None = None, **settings: Any) -> "Result":
    clock = clock or Clock()
    from pipeline.itc19 import solving  # slow to import

    given = {name: value for name, value in settings.items() if value is not None}
    return solving.solve(_whole(project).problem, replace(_whole(project).settings, **given), clock)


def _page(project: Given, timetable: Schedule) -> bytes:
    verdict = check(project, timetable)
    caution = "" if verdict.valid else "Not valid: it breaks rules"
    return page_of(_whole(project).problem, timetable, caution)


def save(
    project: Given, result: "Result", out: str | Path, publish: bool = True, students: bool = False
) -> list[str]:
    files, schedule = {}, result.timetable or result.partial
    if schedule:
        name = "solution.xml" if result.timetable else "invalid-solution.xml"
        files[name] = solution_xml(result.problem, schedule, result.seconds, result.cores)
    files["summary.json"] = json_bytes(result.summary())
    output = Output(Path(out), RESULTS, _whole(project).inputs)
    if schedule and publish:
        files[PAGE] = _page(project, schedule)
    return output.write(files)


def report(
    project: Given, timetable: Schedule, out: str | Path, *_: object, **__: object
) -> list[str]:
    """The page is the same for everyone, and there are no calendars."""
    return Output(Path(out), [PAGE], _whole(project).inputs).write(
        {PAGE: _page(project, timetable)}
    )
