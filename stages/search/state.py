"""The problem and a timetable as arrays for compiled code. A person's or room's day is one integer of bits."""

from typing import Any, NamedTuple

import numpy as np

Array = Any  # numba types these by value; mypy gains nothing from more
NONE = -1
NO_LIMIT = 1 << 20
LONGEST_CHAIN = 24


def _record(small: str, large: str = "") -> np.dtype:
    return np.dtype([(name, "i8") for name in large.split()] + [(name, "i4") for name in small.split()], align=True)


# Each `x_from`, `x_to` is a range in the flat array of that name.
BLOCK = _record(
    "day start room length kind meeting people_from groups_from people_to starts_from starts_to rooms_from rooms_to "
    "once tutorial barred timing taste siblings changed "
    "old_day old_start old_room lifted best_day best_start best_room",
    "mark weight",
)
MEETING = _record("blocks_from blocks_to min_days days_used rooms_used")
PERSON = _record(
    "overload_above max_day max_lecture max_tutorial one_part blocks_from blocks_to",
    "mark isolated gaps lunch overload split_day",
)
DAY = _record("", "busy cost tutorials location")
RUN = _record("", "cost unplaced best_cost best_unplaced mark lifted changed random")


class Shape(NamedTuple):
    """What the problem contains. The search skips the work for all that it does not."""

    days: int
    slots: int
    morning: int
    afternoon: int
    lunch: int
    at_most: int
    in_any: int
    travel: int
    few_days: int
    room_changes: int
    day_costs: bool  # any besides `isolated`
    day_rules: bool  # any besides `no_overlap`
    dislikes: bool  # preferences on rooms


class State(NamedTuple):
    shape: Shape
    run: Array
    blocks: Array
    meetings: Array
    persons: Array
    people: Array  # flat: each block's persons, lecturers first
    person_blocks: Array  # flat
    starts: Array  # flat: each timing's usable starts, as day * 64 + start
    rooms: Array  # flat: each taste's rooms, cheapest first. Blocks of one taste fit and pay alike
    start_mask: Array  # [timing, day]
    start_cost: Array  # [timing, day, start], NONE where unusable
    rent: Array  # [taste, room], NONE where it does not fit
    dislike: Array  # [room, day, slot], running totals
    barred: Array  # [row, room, day]; row 0 serves meetings with no forbidden rooms
    location: Array  # [room]
    days: Array  # [person, day]
    person_at: Array  # [person, day, slot]
    room_at: Array  # [room, day, slot]
    room_busy: Array  # [room, day]
    on_day: Array  # [meeting, day]
    in_room: Array  # [siblings, room]; row 0, for meetings of one block, stays empty
    journal: Array  # the blocks that the move under way has lifted
    changed: Array  # the blocks that have moved since the best timetable
    chain: Array
    touched: Array
