"""The Python API, which the command line uses too.

Solvers are imported only when they are called.
"""

from pipeline.api.frames import frame, from_frame, from_tables, sections_frame, tables
from pipeline.api.given import check_since, settings_of
from pipeline.api.judging import check, compare, diagnose, doubts
from pipeline.api.loading import is_itc19, load, load_timetable
from pipeline.api.mending import as_successor, repair, reschedule, rooms, section
from pipeline.api.models import write_model
from pipeline.api.phases import Phases
from pipeline.api.publishing import publication_of, report, save
from pipeline.api.solving import advise, improve, solve
from pipeline.api.studying import study

__all__ = [
    "Phases",
    "advise",
    "as_successor",
    "check",
    "check_since",
    "compare",
    "diagnose",
    "doubts",
    "frame",
    "from_frame",
    "from_tables",
    "improve",
    "is_itc19",
    "load",
    "load_timetable",
    "publication_of",
    "repair",
    "report",
    "reschedule",
    "rooms",
    "save",
    "section",
    "sections_frame",
    "settings_of",
    "solve",
    "study",
    "tables",
    "write_model",
]
