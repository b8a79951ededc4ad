"""Rows and columns of labels: days, dates, times and periods, and the captions of fields."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import groupby, pairwise, takewhile

from pipeline.read.dates import dates_in
from pipeline.read.listing.clock import is_time_label, read_schedule, time_kind
from pipeline.read.listing.dates import without_dates
from pipeline.read.listing.days import days_among, possible_days
from pipeline.read.listing.grids.board import Cell
from pipeline.read.listing.words import PERIOD_WORDS, hints_of, words_of

DAYS, DATES, TIMES, PERIODS = "days", "dates", "times", "periods"
WHEN = (DAYS, DATES, TIMES, PERIODS)
LONGEST_LABEL = 60
SAMPLE = 300
_ORDINAL = "[ivx]+|st|nd|rd|th|[яйеºª]"
FIELDS = ("type", "lecturers", "room", "weeks", "groups", "size", "other", "code", "course")


def period_number(text: str) -> int | None:
    """Of a label like 3, III, 3-4 or `Period 3`."""
    spans = read_schedule(text).spans if len(text) < 16 else []
    if not spans or not spans[0].start.is_bare:
        return None
    words = [word for word in words_of(text) if not re.fullmatch(_ORDINAL, word)]
    return spans[0].start.hour if PERIOD_WORDS.issuperset(words) else None


@lru_cache(maxsize=100_000)
def kind_of(text: str) -> str:
    """What a label could say of when a class is."""
    if not text or len(text) > LONGEST_LABEL:
        return ""
    if is_time_label(text):
        return PERIODS if re.match(r"[0-5]\.\d\d$", text) else TIMES  # 1.05 may well be a room
    if possible_days(text):
        return DAYS
    if dates_in(text) and len(words_of(without_dates(text))) < 3:
        return DATES
    return PERIODS if period_number(text) is not None else ""


def _are_days(texts: list[str], named: Sequence[str]) -> bool:
    days = days_among(texts, named)
    order = [day for day, _ in groupby(days.values())]
    in_order = sum((later - day) % 7 in (1, 2, 6) for day, later in pairwise(order))
    are_long = all(len(texts[at]) > 4 for at in days)
    return len(set(order)) >= (2 if are_long else 3) and 2 * in_order >= len(order)


def _are_counted(texts: list[str], fewest: int) -> bool:
    numbers = [number for number in map(period_number, texts) if number is not None]
    numbers = [number for number, _ in groupby(numbers)]
    steps = [later - number for number, later in pairwise(numbers) if later > number]
    is_counting = sum(step < 3 for step in steps) >= 0.7 * len(steps) >= 0.35 * len(numbers)
    return len(numbers) >= fewest and is_counting


def _is_clearly(kind: str, text: str) -> bool:
    return kind_of(text) == kind and (kind != DAYS or len(text) > 2)


def _have_a_run(texts: list[str], kind: str, fewest: int) -> bool:
    """Of different labels one after the other, whatever else stands before and after them."""
    runs = groupby(texts, partial(_is_clearly, kind))
    return any(is_kind and len(set(run)) >= fewest for is_kind, run in runs)


def _are_times(texts: list[str]) -> bool:
    times = [text for text in texts if is_time_label(text)]
    starts = {span.start[:2] for text in times for span in read_schedule(text).spans[:1]}
    are_ranges = all(time_kind(text) == "range" for text in times)
    if _have_a_run(texts, TIMES, 5) and are_ranges and len(starts) > 4:
        return True  # further columns may follow the day's hours
    return len(starts) >= (2 if are_ranges else 3) and _are_most(times, texts)


def _are_most(labels: list[str], texts: list[str]) -> bool:
    """Beside a header's labels stand only a few captions."""
    return len(set(texts) - set(labels)) <= 3 + len(labels) // 4


def kind_across(cells: list[Cell], named: Sequence[str]) -> str:
    """What a row's cells say, if they are labels of when."""
    texts = [cell.text for cell in cells]
    if len(texts) < 2:
        return ""
    kinds = Counter(map(kind_of, texts))
    if (kinds[DAYS] > 1 or named) and _are_days(texts, named):
        is_row_of_list = kinds[DAYS] < 4 and any(map(time_kind, texts))
        return "" if is_row_of_list else DAYS
    dates = [text for text in texts if kind_of(text) == DATES]
    if len(set(dates)) > 2 and _are_most(dates, texts):
        return DATES
    if kinds[TIMES] > 1 and _are_times(texts):
        return TIMES
    periods = [text for text in texts if kind_of(text) == PERIODS]
    return PERIODS if _are_most(periods, texts) and _are_counted(periods, 4) else ""


def _is_a_caption(text: str) -> bool:
    is_a_word = len(text.split()) < 3 and not re.search(r"\d", text)
    return is_a_word and not kind_of(text) and bool(hints_of(text))


def kind_down(cells: list[Cell], named: Sequence[str] = ()) -> str:
    """What a column's cells say, if they are labels of when."""
    texts = [cell.text for cell in cells[:SAMPLE] if not _is_a_caption(cell.text)]
    kinds = Counter(map(kind_of, texts))
    if kinds[TIMES] and 2 * (kinds[TIMES] + min(kinds[PERIODS], 2 * kinds[TIMES])) > len(texts):
        return TIMES
    for kind in (TIMES, DAYS):  # legends may stand between the grids
        if 6 * kinds[kind] > len(texts) and _have_a_run(texts, kind, 5):
            return kind
        if len(set(takewhile(partial(_is_clearly, kind), texts))) > 2:
            return kind
    days = days_among(texts, named) if kinds[DAYS] or named else {}
    are_days = len(set(days.values())) > 2 or all(len(texts[at]) > 3 for at in days)
    if 2 * (len(days) * are_days + kinds[DATES]) > len(texts):
        return DAYS if len(days) >= kinds[DATES] else DATES
    return PERIODS if 2 * kinds[PERIODS] > len(texts) and _are_counted(texts, 3) else ""


def field_captioned(text: str) -> str:
    """The field that a caption like `Room` names. `Room 12` is a name, and no caption."""
    if re.search(r"\d", text) or len(words_of(text)) > 5:
        return ""
    own = hints_of(text)
    return next((field for field in FIELDS if field in own), "")


def are_captions(texts: list[str]) -> bool:
    """Like Course and Room, and unlike Group A and Group B."""
    fields = [field for field in map(field_captioned, texts) if field]
    return 2 * len(fields) >= len(texts) and (len(set(fields)) > 1 or "course" in fields)
