"""Urnik, a university timetabler. Its log is silent until `loguru.logger.enable("pipeline")`."""

from loguru import logger

from . import _names  # noqa: F401 (it must come before the imports that it guards)

# isort: split
from pipeline.api import check, diagnose, load, load_timetable, repair, report, rooms, save, solve
from pipeline.errors import InputError
from pipeline.read.project import Project
from stages.problem import Problem
from stages.timetable import Block

__all__ = [
    "Block",
    "InputError",
    "Problem",
    "Project",
    "check",
    "diagnose",
    "load",
    "load_timetable",
    "repair",
    "report",
    "rooms",
    "save",
    "solve",
]

logger.disable("pipeline")
