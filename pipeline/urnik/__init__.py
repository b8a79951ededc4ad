"""Urnik, a university timetabler. Its log is silent until `loguru.logger.enable("pipeline")`."""

from loguru import logger

from . import _names  # noqa: F401 (it must come before the imports that it guards)

# isort: split
from pipeline.api import (
    Phases,
    advise,
    check,
    compare,
    diagnose,
    frame,
    from_frame,
    from_tables,
    load,
    load_timetable,
    repair,
    report,
    reschedule,
    rooms,
    save,
    section,
    sections_frame,
    solve,
    study,
    tables,
    write_model,
)
from pipeline.edit.learning import learn
from pipeline.edit.overlay.copying import lay_over
from pipeline.errors import InputError
from pipeline.importing import import_file, read_file
from pipeline.read.project import Project
from stages.problem import Problem
from stages.timetable import Block

__all__ = [
    "Block",
    "InputError",
    "Phases",
    "Problem",
    "Project",
    "advise",
    "check",
    "compare",
    "diagnose",
    "frame",
    "from_frame",
    "from_tables",
    "import_file",
    "lay_over",
    "learn",
    "load",
    "load_timetable",
    "read_file",
    "repair",
    "report",
    "reschedule",
    "rooms",
    "save",
    "section",
    "sections_frame",
    "solve",
    "study",
    "tables",
    "write_model",
]

logger.disable("pipeline")
