"""The problem and a timetable as arrays for compiled code. A person's or room's day is one integer of bits."""

from typing import Any, NamedTuple

import numpy as np

Array = Any  # numba types these by value; mypy gains nothing from more
NONE = -1
NO_LIMIT = 1 << 20
LEAST_FINE = 8  # the price of a hard tally that gives no trouble
LONGEST_CHAIN = 24


def _record(small: str, large: str = "") -> np.dtype:
    return np.dtype([(name, "i8") for name in large.split()] + [(name, "i4") for name in small.split()], align=True)


# Each `x_from`, `x_to` is a range in the flat array of that name.
BLOCK = _record(
    "day start room length kind meeting people_from groups_from people_to starts_from starts_to rooms_from rooms_to "
    "once tutorial barred timing taste siblings changed number lecture pattern times "
    "links_from places_from links_to "
    "old_day old_start old_room lifted best_day best_start best_room",
    "mark weight",
)
MEETING = _record("blocks_from blocks_to min_days days_used rooms_used rivals_from rivals_to", "few_days room_changes")
PERSON = _record(
    "overload_above max_day max_lecture max_tutorial one_part blocks_from blocks_to",
    "mark isolated gaps lunch overload split_day",
)
DAY = _record("", "busy cost tutorials lectures sited location")  # `sited` are the slots that are at a location
# A tally is broken sign * (total - allowed) times. A hard one's price is in fines, and changes as the search goes.
TALLY = _record(
    "code value allowed sign hard ties members_from others_from members_to row broken_at", "price total breaches"
)
TALLY_DAY = _record("", "taught busy when usable measure")
LINK = _record("tally leads")  # `leads` is 1 for a block among the tally's others
RUN = _record("", "cost unplaced best_cost best_faults mark lifted changed random broken fines fine troubled")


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
    nowhere: int  # the room of blocks that have none
    few_days: bool
    room_changes: bool
    one_location: bool
    shared: bool  # a room is not simply one space: there are weeks, joined rooms, or blocks without a room
    tallies: bool
    rivals: bool  # meetings that share enrolled students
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
    location: Array  # [room], NONE where rules on locations pass it by
    takes: Array  # [pattern of weeks, room], where its range in `spaces` begins
    spaces: Array  # flat. A space is a plain room in some weeks
    tallies: Array
    tally_days: Array  # [tally, day]
    loads: Array  # [row, day, slot], for max_at_once
    links: Array  # flat: each block's tallies, last those that compare places
    members: Array  # flat: each tally's blocks, last its others
    troubled: Array  # the hard tallies that are broken
    rivals: Array  # flat: [at, 0] is a meeting, and [at, 1] the price of a clash with it
    clashes: Array  # [day, start], scratch
    by_start: Array  # [slot], scratch
    days: Array  # [person, day]
    person_at: Array  # [person, day, slot]
    room_at: Array  # [space, day, slot]
    room_busy: Array  # [space, day]
    on_day: Array  # [meeting, day]
    in_room: Array  # [siblings, room]; row 0, for meetings of one block, stays empty
    journal: Array  # the blocks that the move under way has lifted
    changed: Array  # the blocks that have moved since the best timetable
    chain: Array
    touched: Array
