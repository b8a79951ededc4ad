"""The cost terms, one function each, named as their weights.

Each yields (count, role, id, blocks).
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from stages.checker.view import View, taught
from stages.problem import RuleRow
from stages.timetable import Block

Counts = Iterator[tuple[int, str, str, list[Block]]]


class Charge(NamedTuple):
    """One piece of the cost: whom it falls on, and the blocks that cause it."""

    term: str
    cost: int
    role: str
    id: str
    blocks: tuple[Block, ...]
    rule: RuleRow | None = None  # for the term `rules`, the row
    breaches: int = 0


def room_cost(view: View) -> Counts:
    """Each taught slot in a room that has a price (the thesis's S1)."""
    for block in view.roomed:
        yield view.problem.room[block.room].cost * block.length, "room", block.room, [block]


def split_day(view: View) -> Counts:
    """A lecturer's day with teaching both in the morning and in the afternoon (S2)."""
    morning = view.part(view.calendar.morning)
    afternoon = view.part(view.calendar.afternoon)
    for (id, _), blocks in view.days["lecturer"].items():
        if taught(blocks) & morning and taught(blocks) & afternoon:
            yield view.problem.lecturer[id].priority, "lecturer", id, blocks


def afternoon(view: View) -> Counts:
    """A block of an afternoon group that starts earlier (S3, term 6.4)."""
    slots = view.part(view.calendar.afternoon)
    for block in view.blocks:
        meeting = view.problem.meeting[block.meeting]
        groups = (view.problem.group[id] for id in meeting.groups)
        if block.start not in slots and any(group.afternoon for group in groups):
            yield meeting.priority, "meeting", meeting.id, [block]


def friday_afternoon(view: View) -> Counts:
    """Each slot taught on Friday afternoon (S3, term 6.5)."""
    slots = view.part(view.calendar.afternoon)
    for block in view.blocks:
        if block.day == view.problem.friday:
            meeting = view.problem.meeting[block.meeting]
            yield len(taught([block]) & slots) * meeting.priority, "meeting", meeting.id, [block]


def overload(view: View) -> Counts:
    """A group's day with more slots than its limit (S3, term 6.6)."""
    for (id, _), blocks in view.days["group"].items():
        limit = view.problem.overload_limit(id)
        if limit is not None and len(taught(blocks)) > limit:
            yield view.problem.group[id].priority, "group", id, blocks


def preference(view: View) -> Counts:
    """Each slot that a block's lecturers, groups or room would rather not have (S4 and S1)."""
    rows = defaultdict(list)
    for row in view.problem.preferences:
        rows[row.role, row.id].append(row)
    if not rows:
        return
    for block in view.blocks:
        for role, id in view.takers(block):
            penalty = sum(row.penalty * view.slots_in(block, row.when) for row in rows[role, id])
            yield penalty, role, id, [block]


def gaps(view: View) -> Counts:
    lunch_slots = view.part(view.calendar.lunch)
    for (id, _), blocks in view.days["group"].items():
        slots = taught(blocks)
        idle = set(range(min(slots), max(slots))) - slots
        lunch_break = 1 if idle & lunch_slots else 0
        yield (len(idle) - lunch_break) * view.problem.group[id].priority, "group", id, blocks


def lunch(view: View) -> Counts:
    slots = view.part(view.calendar.lunch)
    for (id, _), blocks in view.days["group"].items():
        if slots and slots <= taught(blocks):
            yield view.problem.group[id].priority, "group", id, blocks


def missing_seats(view: View) -> Counts:
    for block in view.roomed:
        capacity = view.problem.room[block.room].capacity
        if capacity is not None:
            missing = view.problem.meeting[block.meeting].size - capacity
            yield missing * block.length, "room", block.room, [block]


def few_days(view: View) -> Counts:
    for meeting in view.meetings:
        blocks = view.of_meeting[meeting.id]
        yield meeting.min_days - len({block.day for block in blocks}), "meeting", meeting.id, blocks


def isolated(view: View) -> Counts:
    for (id, _), blocks in view.days["group"].items():
        slots = taught(blocks)
        alone = {slot for slot in slots if slot - 1 not in slots and slot + 1 not in slots}
        yield len(alone), "group", id, [block for block in blocks if block.start in alone]


def room_changes(view: View) -> Counts:
    for meeting in view.meetings:
        blocks = view.of_meeting[meeting.id]
        yield len({block.room for block in blocks if block.room}) - 1, "meeting", meeting.id, blocks


def student_clashes(view: View) -> Counts:
    shared = view.problem.shared_students
    running: list[Block] = []
    attended = (block for block in view.blocks if block.meeting in shared)
    for block in sorted(attended, key=lambda block: block.moment):
        running = [other for other in running if other.day == block.day and other.end > block.start]
        for other in running:
            if students := shared[block.meeting].get(other.meeting):
                yield students, "meeting", block.meeting, [other, block]
        running.append(block)


def moves(view: View) -> Counts:
    """A block at a day and start that its meeting did not have in the timetable to be like."""
    for block in view.blocks:
        earlier = view.problem.meeting[block.meeting].earlier_starts
        if earlier is not None and not view.calendar.of_day(earlier, block.day) >> block.start & 1:
            yield 1, "meeting", block.meeting, [block]


TERMS = (
    room_cost,
    split_day,
    afternoon,
    friday_afternoon,
    overload,
    preference,
    gaps,
    lunch,
    missing_seats,
    few_days,
    isolated,
    room_changes,
)
