"""A copy of a project, with what a timetable shows and its tables do not say."""

from os import PathLike
from pathlib import Path

from pipeline.api.given import project_of, timetable_of
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.write.learned import learned_rows, with_learned_rows, with_learned_types
from pipeline.write.starter import write_project
from pipeline.write.tables import config_of, tables_of
from stages.learning.habit import Habit
from stages.messages import Message
from stages.timetable import Timetable


def learn(
    project: Project, timetable: Timetable, folder: str | PathLike[str], csv: bool = False
) -> list[Habit]:
    """Write a copy of the project's files into a folder, with what the timetable shows.

    Returns what was learned. Each has its `addition` to the tables, and its `evidence`.
    """
    from pipeline.edit.adding import write_copy  # these are slow to import
    from stages.learning.topics import habits_of

    project, folder = project_of(project), Path(folder)
    if project.has_frames or not project.inputs:
        raise InputError(Message("learning copies a project's files, so give one that was loaded"))
    problem = project.problem
    habits = habits_of(problem, timetable_of(project, timetable))
    if not (project.fet or project.itc):
        return write_copy(project, habits, folder, csv)
    config = config_of(problem, f"Imported from {project.inputs[0].name}.").decode()
    tables = with_learned_rows(tables_of(problem), learned_rows(problem.calendar, habits))
    write_project(folder, with_learned_types(config, habits).encode(), tables, csv)
    return habits
