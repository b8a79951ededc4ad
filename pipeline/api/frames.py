"""Tables and timetables as Polars frames. Polars is imported only when one is asked for."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pipeline.api.given import check_meetings, project_of, timetable_of
from pipeline.read.dangling import without_idle_names
from pipeline.read.from_frames import project_from, project_with
from pipeline.read.project import Project
from pipeline.read.timetable import read_frame
from pipeline.write.files import timetable_table
from pipeline.write.students import SECTION_COLUMNS, section_rows
from pipeline.write.tables import tables_of
from stages.problem import Problem
from stages.timetable import Timetable, as_chosen

if TYPE_CHECKING:
    from polars import DataFrame


def tables(project: Project | Problem) -> dict[str, "DataFrame"]:
    """Every table of the problem as it is now, by its name."""
    from pipeline.write.frames import frames_of

    return frames_of(tables_of(without_idle_names(project_of(project).problem)))


def from_tables(config: Mapping[str, Any] | Project | Problem, /, **frames: Any) -> Project:
    """A project from frames, each under its table's name.

    `config` is a dict like the YAML file, or a project whose config and other tables are kept.
    """
    if isinstance(config, Mapping):
        return project_from(config, frames)
    project = project_of(config)
    return project_with(project, tables(project), frames)


def _settled(project: Project | Problem, timetable: Timetable) -> tuple[Problem, Timetable]:
    project = project_of(project)
    timetable = timetable_of(project, timetable)
    check_meetings(project.problem, timetable)
    return as_chosen(project.problem, timetable), timetable


def frame(project: Project | Problem, timetable: Timetable) -> "DataFrame":
    """The columns of timetable.csv, with the chosen lecturers and weeks."""
    from pipeline.write.frames import text_frame

    return text_frame(*timetable_table(*_settled(project, timetable)))


def sections_frame(project: Project | Problem, timetable: Timetable) -> "DataFrame":
    """The columns of sections.csv: which student is in which section."""
    from pipeline.write.frames import text_frame

    return text_frame(SECTION_COLUMNS, section_rows(*_settled(project, timetable), None))


def from_frame(
    project: Project | Problem, frame: Any, sections: Any = None, outdated: bool = False
) -> Timetable:
    """A timetable from its frame, and from that of its students' sections.

    An `outdated` one may name meetings and rooms that are gone.
    """
    return read_frame(frame, project_of(project), outdated, sections)
