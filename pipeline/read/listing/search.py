"""The reading of a file that is most like a timetable."""

from collections.abc import Mapping
from pathlib import Path

from pipeline.errors import InputError
from pipeline.read.listing import judge
from pipeline.read.listing.attempt import Attempt
from pipeline.read.listing.book import Guide
from pipeline.read.listing.labels import IGNORE
from pipeline.read.listing.questions import COLUMN, Interview
from pipeline.read.listing.sheets import Sheet

GOOD_ENOUGH = 0.1  # of an attempt's faults; above it, other answers are tried
RECORDS_TO_TRY = 12_000  # in all the attempts together
MOST_ATTEMPTS = 10
FAILED = 0.5  # above it, a reading is no better than a refusal
# Leaving a term out always fits better, and so do groups that are each course's own.
NOT_TRIED = ("term", "sections", "crowded", "whole-days", "midnight", "timezone")


def _other_answers(attempt: Attempt) -> list[tuple[str, str]]:
    """The next likeliest answers."""
    unasked = [each for each in attempt.interview.questions.values() if not each.given]
    has_failed = attempt.refusal or (attempt.keeper and judge.misfit(attempt.classes) > FAILED)
    doubted = [each for each in unasked if each.key == "shape" and attempt.refusal]
    doubted += [each for each in unasked if each.key == "sheets" and has_failed]
    # A field that its header names is not given to another.
    settled = {e.answer for e in unasked if e.key.startswith(COLUMN) and e.sure} - {IGNORE}
    doubted += [each for each in unasked if each.is_open and each.key not in NOT_TRIED]
    # What a grid's labels or cells say is never without a meaning, but a list's column may be.
    columns = {COLUMN + each.name for each in attempt.table.fields if each.origin == "column"}
    dropped = [(each.key, IGNORE) for each in doubted if each.key in columns]
    others = [
        (question.key, option.value)
        for rank in (1, 2)
        for question in doubted
        for option in question.options[rank : rank + 1]
        if question.key != "sheets" or option.value not in question.answer.split("; ")
        if not question.key.startswith(COLUMN) or option.value not in settled
    ]
    return others + dropped


def _is_better(other: Attempt, best: Attempt, key: str) -> bool:
    """Plainly so, since the first was the likelier. A wrong shape always gives something."""
    if best.refusal:
        return not other.refusal and (key != "shape" or other.faults < FAILED)
    return other.misfit < best.misfit - max(GOOD_ENOUGH, best.faults / 2)


def best_attempt(
    path: Path,
    sheets: list[Sheet],
    given: Mapping[str, str],
    kept: Mapping[str, str],
    zone: str,
    guide: Guide,
) -> Attempt:
    """Where the likeliest answers are refused, or give something unlike a timetable, others are
    tried.
    """
    best = Attempt(path, sheets, Interview(given, kept, {}, zone), guide)
    tried: dict[str, str] = {}
    count = min(MOST_ATTEMPTS, RECORDS_TO_TRY // max(1, len(best.table)))
    for key, value in _other_answers(best)[: max(count, 2 * bool(best.refusal))]:
        if best.faults <= GOOD_ENOUGH:
            break
        try:
            other = Attempt(path, sheets, Interview(given, kept, tried | {key: value}, zone), guide)
        except InputError:
            continue  # the user's answers are about the columns of another shape
        if _is_better(other, best, key):
            best, tried = other, tried | {key: value}
    return best
