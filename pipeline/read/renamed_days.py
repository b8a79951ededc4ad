"""Which of a week's days are an earlier week's under another name."""

from collections.abc import Sequence

from pipeline.read.weekdays import language_of, weekday_in


def by_weekday(old: Sequence[str], new: Sequence[str]) -> dict[str, str]:
    """The new name of each old one, if both are weekdays of a known language. Order is of no use
    here, so `old` may be just some days.
    """
    if set(old) <= set(new) or not (before := language_of(old)):
        return {}
    # Short names are words of many languages, so the language changes only if it must.
    is_same_language = all(weekday_in(before, day) is not None for day in new)
    if not (after := before if is_same_language else language_of(new)):
        return {}
    names = {weekday_in(after, day): day for day in new}
    found = {day: names.get(weekday_in(before, day), day) for day in old}
    return {was: now for was, now in found.items() if was != now}


def renamed_days(old: Sequence[str], new: Sequence[str]) -> dict[str, str]:
    """Where the names tell no weekday, a day is renamed if a new name has its place."""
    if language_of(old) and language_of(new):
        return by_weekday(old, new)
    if len(new) < len(old):  # then nothing tells which have gone
        return {}
    pairs = zip(old, new, strict=False)
    return {was: now for was, now in pairs if was not in new and now not in old}
