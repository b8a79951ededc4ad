"""Meetings whose own size an edit leaves behind. An import gives one to every meeting."""

import contextlib
from typing import NamedTuple

from pipeline.edit.cells import Typed, before_and_after
from pipeline.edit.sheets import Sheet, Sheets
from pipeline.errors import InputError, Unreadable
from pipeline.read.values import items, loose_key, whole


class Outgrown(NamedTuple):
    row: int
    id: str
    size: int
    students: int  # of its groups


def _number(text: str) -> int | None:
    with contextlib.suppress(Unreadable):
        return whole(text) if text else None
    return None


def _sizes(groups: Sheet, typed: Typed) -> dict[str, int]:
    _, ids = before_and_after(groups, typed, "id")
    _, sizes = before_and_after(groups, typed, "size")
    return {loose_key(id): _number(sizes.get(number, "")) or 0 for number, id in ids.items()}


def _students(groups: str, sizes: dict[str, int]) -> int:
    return sum(sizes.get(loose_key(id), 0) for id in items(groups, ";,\n"))


def outgrown_by(sheets: Sheets, table: str, typed: Typed) -> list[Outgrown]:
    """A size that was below its groups' before is meant, and so is one that the edit itself has."""
    if not any((table, key) in (("groups", "size"), ("meetings", "groups")) for _, key in typed):
        return []
    try:
        groups, meetings = sheets["groups"], sheets["meetings"]
    except InputError:  # that table says so itself
        return []
    in_groups, in_meetings = (typed, {}) if table == "groups" else ({}, typed)
    before, after = _sizes(groups, {}), _sizes(groups, in_groups)
    found = []
    for number in meetings.rows:
        size = _number(meetings.value(number, "size"))
        if size is None or (number, "size") in in_meetings:
            continue
        attending = meetings.value(number, "groups")
        students = _students(in_meetings.get((number, "groups"), attending), after)
        if _students(attending, before) <= size < students:
            found.append(Outgrown(number, meetings.value(number, "id"), size, students))
    return found
