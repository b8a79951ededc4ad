"""advice.json, and a timetable for each piece of advice."""

from typing import TYPE_CHECKING, Any

from pipeline.record.lessons import successor
from pipeline.storage.students import SECTIONS_FILE
from pipeline.write.files import csv_bytes, for_excel, json_bytes, timetable_table
from stages.problem import Problem
from stages.support.changes import move_in_words
from stages.timetable import Timetable

if TYPE_CHECKING:
    from pipeline.run.advising import Advice, Suggestion

SUMMARY, FOLDER = "advice.json", "advice"


def _sections(problem: Problem, timetable: Timetable) -> bytes:
    """What `--timetable` reads beside each of them. Links and clashes would fit only one."""
    rows = (
        (student.id, place)
        for student in problem.students
        for place in problem.places.had(student, timetable.choices.sections.get(student.id, ()))
    )
    return for_excel(csv_bytes(("student", "section"), rows))


def advice_files(problem: Problem, given: Timetable, advice: "Advice") -> dict[str, bytes]:
    """The summary comes last, so that it never names a file that is not there yet."""
    files = {}

    def entry(suggestion: "Suggestion", name: str) -> dict[str, Any]:
        table = timetable_table(problem, successor(given, suggestion.timetable))
        files[path := f"{FOLDER}/{name}.csv"] = for_excel(csv_bytes(*table))
        said = {key: getattr(suggestion, key) for key in ("rule", "ids", "text", "saving", "cost")}
        moves = [str(move_in_words(problem, change)) for change in suggestion.changes]
        return said | {"timetable": path, "moves": moves}

    summary = {
        "advice": [entry(each, str(number)) for number, each in enumerate(advice.advice, 1)],
        "without": entry(advice.without, "without"),
        **{key: getattr(advice, key) for key in ("given_cost", "tried", "candidates", "seconds")},
        "warnings": [doubt.as_json() for doubt in advice.warnings],
    }
    if problem.students:
        files[f"{FOLDER}/{SECTIONS_FILE}"] = _sections(problem, given)
    return files | {SUMMARY: json_bytes(summary)}
