"""What differs between an old timetable and a new one."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

from stages.messages import Message
from stages.problem import Choices, Problem
from stages.support.phrases import about, place_named
from stages.timetable import Block, Blocks, Timetable


class Change(NamedTuple):
    what: str  # room, time, length, added, dropped, unplaced, assigned, lecturers or weeks
    old: Block | None
    new: Block | None

    @property
    def meeting(self) -> str:
        return next(block.meeting for block in (self.old, self.new) if block)

    @property
    def is_move(self) -> bool:
        return self.what in ("room", "time", "lecturers", "weeks")


def by_meeting(timetable: Blocks) -> dict[str, list[Block]]:
    found = defaultdict(list)
    for block in sorted(timetable):
        found[block.meeting].append(block)
    return found


def may_become(old: Block, length: int, had: list[Block], needs: tuple[int, ...]) -> bool:
    """A block keeps its length, unless its meeting now has too many of that length and too few of
    the other.
    """
    before, now = Counter(block.length for block in had), Counter(needs)
    return old.length == length or (
        before[old.length] > now[old.length] and before[length] < now[length]
    )


def _what(old: Block, new: Block) -> str:
    if (old.day, old.start) != (new.day, new.start):
        return "time"
    if old.room != new.room:
        return "room" if old.room else "assigned"
    return "length" if old.length != new.length else ""


_CLOSEST_FIRST: tuple[Callable[[Block, Block], bool], ...] = (
    lambda old, new: old == new,
    lambda old, new: _what(old, new) in ("length", "assigned"),
    lambda old, new: _what(old, new) == "room",
    lambda old, new: old.length == new.length,
    lambda old, new: True,
)


def pairs(had: list[Block], has: list[Block], needs: tuple[int, ...]) -> list[tuple[Block, Block]]:
    """Which of a meeting's old blocks each new one is."""
    if had == has:
        return list(zip(had, has, strict=True))
    gone, come, found = list(had), list(has), []
    for close in _CLOSEST_FIRST:
        for new in list(come):
            near = (b for b in gone if close(b, new) and may_become(b, new.length, had, needs))
            if old := next(near, None):
                gone.remove(old)
                come.remove(new)
                found.append((old, new))
    return found


def changes_of_meeting(had: list[Block], has: list[Block], needs: tuple[int, ...]) -> list[Change]:
    """What has become of each of one meeting's blocks.

    For one that is as it was, `what` is empty.
    """
    gone, come = list(had), list(has)
    found = []
    for old, new in pairs(had, has, needs):
        gone.remove(old)
        come.remove(new)
        found.append(Change(_what(old, new), old, new))
    lacking = len(needs) - len(has)
    for number, old in enumerate(gone):
        found.append(Change("unplaced" if number < lacking else "dropped", old, None))
    return found + [Change("added", None, new) for new in come]


def _rechosen(id: str, old: Choices, new: Choices) -> str:
    """Which of a meeting's choices was made before, and is now another."""
    if old.lecturers.get(id) and set(old.lecturers[id]) != set(new.lecturers.get(id, ())):
        return "lecturers"
    return "weeks" if id in old.weeks and old.weeks[id] != new.weeks.get(id) else ""


def changes(problem: Problem, old: Blocks, new: Blocks) -> list[Change]:
    had, has = by_meeting(old), by_meeting(new)
    chose, chooses = Timetable.of(old).choices, Timetable.of(new).choices
    found = []
    for id in sorted(had.keys() | problem.meeting.keys()):
        needs = problem.meeting[id].blocks if id in problem.meeting else ()
        rechosen = _rechosen(id, chose, chooses) if problem.has_choices else ""
        for change in changes_of_meeting(had[id], has[id], needs):
            if rechosen and change.old and change.new and not change.is_move:
                found.append(change._replace(what=rechosen))
            elif change.what:
                found.append(change)
    return found


def move_in_words(problem: Problem, change: Change) -> Message:
    def place(block: Block | None) -> Message:
        return place_named(problem.calendar, block) if block else Message("nowhere")

    id, old = change.meeting, place(change.old)
    if change.what == "room" and change.new:
        room = change.new.room or Message("no room")
        return about(id, "{meeting} on {old} moves to {room}", old=old, room=room)
    return about(id, "{meeting} moves from {old} to {new}", old=old, new=place(change.new))
