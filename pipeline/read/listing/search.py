"""The reading of a file that is most like a timetable."""

from collections.abc import Mapping
from pathlib import Path

from pipeline.read.listing import judge
from pipeline.read.listing.attempt import Attempt
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.sheets import Sheet
from pipeline.read.listing.shown import Shown

GOOD_ENOUGH = 0.1  # of `judge.misfit`; above it, other answers are tried
RECORDS_TO_TRY = 12_000  # in all the attempts together
MOST_ATTEMPTS = 10


def _other_answers(attempt: Attempt) -> list[tuple[str, str]]:
    """The next likeliest answers.

    Leaving a term out always fits better, and a time zone mends no clash, so those are not tried.
    """
    doubted = [each for each in attempt.interview.questions.values() if each.is_open]
    return [
        (question.key, option.value)
        for rank in (1, 2)
        for question in doubted
        for option in question.options[rank : rank + 1]
        if question.key not in ("term", "sections", "crowded", "timezone")
    ]


def best_attempt(
    path: Path,
    sheets: list[Sheet],
    given: Mapping[str, str],
    kept: Mapping[str, str],
    zone: str,
    shown: Shown,
) -> Attempt:
    """Where the likeliest answers give something unlike a timetable, others are tried."""
    best = Attempt(path, sheets, Interview(given, kept, {}, zone))
    tried: dict[str, str] = {}
    count = min(MOST_ATTEMPTS, RECORDS_TO_TRY // max(1, len(best.table)))
    for key, value in _other_answers(best)[:count]:
        if not best.keeper or judge.misfit(best.classes) <= GOOD_ENOUGH:
            break
        other = Attempt(path, sheets, Interview(given, kept, tried | {key: value}, zone))
        if other.misfit() < best.misfit() - GOOD_ENOUGH:
            best, tried = other, tried | {key: value}
    return best
