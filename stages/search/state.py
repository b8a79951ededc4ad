"""The problem and a timetable as arrays for compiled code.

A person's or a room's day is one integer of bits. Lists of different lengths lie end to end in one
flat array, and a record holds its own stretch of that as `x_from` and `x_to`.
"""

from typing import Any, NamedTuple

import numpy as np

Array = Any  # numba types these by value; mypy gains nothing from more
NONE = -1
NO_LIMIT = 1 << 20
LEAST_WEIGHT = 8  # of a hard tally that gives no trouble
LONGEST_CHAIN = 24
MOST_SWITCHES = 4  # of variants, in one move
START_BITS = 6  # a day has fewer than 64 slots


def _record(large: list[str], small: list[str]) -> np.dtype:
    """Fields of 64 bits, and then of 32. Small records keep more of the state in the processor's
    cache.
    """
    return np.dtype([(name, "i8") for name in large] + [(name, "i4") for name in small], align=True)


BLOCK = _record(
    large=[
        "mark",  # equals the run's while the move under way has seen it
        "weight",  # rises while it finds no place
    ],
    small=[
        *("day", "start", "room"),  # NONE while it has no place
        *("length", "kind", "meeting"),
        *("people_from", "groups_from", "people_to"),
        *("starts_from", "starts_to"),
        *("rooms_from", "rooms_to"),
        "once",  # its meeting has at most one block a day
        "tutorial",
        "asleep",  # it is of a variant that is not the chosen one
        "barred",  # its row in that table
        "time_profile",  # blocks with the same starts at the same costs share one
        "room_profile",  # likewise for rooms
        "siblings",  # its meeting's row in `in_room`
        "changed",  # since the best timetable
        "number",  # its own index
        "lecture",
        "pattern",  # of weeks
        "times",  # how many weeks those are
        *("links_from", "places_from", "links_to"),
        *("old_day", "old_start", "old_room", "lifted"),  # for undoing the move under way
        *("best_day", "best_start", "best_room"),
    ],
)
MEETING = _record(
    large=[
        *("few_days", "room_changes"),  # the weights, times its weeks
        "price",  # of choosing this variant
    ],
    small=[
        "blocks_from",
        "blocks_to",
        "min_days",
        "days_used",
        "rooms_used",
        "rivals_from",
        "rivals_to",
        *("variants_from", "variants_to"),  # its family, itself included
        "awake",  # the variant that is chosen; only the family's first knows
        *("shares_from", "shares_to"),
    ],
)
PERSON = _record(
    # But for the first, weights.
    large=[
        "mark",
        "isolated",
        "gaps",
        "lunch",
        "overload",
        "split_day",
    ],
    small=[
        "overload_above",
        "max_day",
        "max_lecture",
        "max_tutorial",
        *("at_most", "in_any"),  # consecutive slots
        "travel",  # the free slots that a change of location takes
        "one_part",
        "blocks_from",
        "blocks_to",
    ],
)
DAY = _record(
    large=[
        *("busy", "cost", "tutorials", "lectures"),
        "sited",  # the slots that are at a location
        "location",
    ],
    small=[],
)

TALLY = _record(
    large=[
        "price",  # of a breach. A hard tally's is a weight, which changes as the search goes
        "total",
        "breaches",  # sign * (total - allowed), or 0
    ],
    small=[
        *("method", "function"),  # how it is counted; see `counts`
        *("value", "allowed", "sign"),
        *("hard", "ties", "once", "ordered", "by_room"),
        *("members_from", "others_from", "members_to"),
        "row",  # in `loads`
        "broken_at",  # its index in `troubled`
        "excuses",  # those that hold. While any does, its `sign` is 0
    ],
)
TALLY_DAY = _record(large=["taught", "busy", "when", "usable", "measure"], small=[])
# A sum over the chosen variants. One with a `parent` adds 1 to that while it is above 0.
QUOTA = _record(
    large=["price", "total", "breaches"],
    small=["allowed", "sign", "hard", "parent", "sharers_from", "sharers_to"],
)
# It holds while so many of its members are awake, and then its tally counts no breach.
EXCUSE = _record(large=[], small=["tally", "needed", "holds", "members_from", "members_to"])
# `leads` is 1 for a block among the tally's others.
LINK = _record(large=[], small=["tally", "leads"])
RUN = _record(
    large=[
        *("cost", "unplaced", "best_cost", "best_faults"),
        "mark",
        *("lifted", "changed"),  # the lengths of `journal` and `changed`
        "random",
        "broken",  # breaches of hard tallies
        "hard_penalty",  # those breaches times their weights
        "hard_scale",  # what one unit of that adds to the objective
        *("troubled", "pressed"),  # the lengths of those lists
        "eviction",  # under pressure, what turning a block out counts for, beside a start's cost
    ],
    small=[],
)


class Shape(NamedTuple):
    """What the problem contains. The search skips the work for all that it does not."""

    days: int
    slots: int
    morning: int
    afternoon: int
    lunch: int
    travel: bool
    nowhere: int  # the room of blocks that have none
    few_days: bool
    room_changes: bool
    one_location: bool
    # A room is not simply one space: there are weeks, joined rooms, or blocks without a room.
    shared: bool
    tallies: bool
    rivals: bool  # meetings that share enrolled students
    day_costs: bool  # any besides `isolated`
    day_rules: bool  # any besides `no_overlap`
    dislikes: bool  # preferences on rooms
    variants: bool


class State(NamedTuple):
    shape: Shape
    run: Array
    blocks: Array
    meetings: Array
    persons: Array
    people: Array  # flat: each block's persons, lecturers first
    person_blocks: Array  # flat
    starts: Array  # flat: each time profile's usable starts; see `packed`
    rooms: Array  # flat: each room profile's rooms, cheapest first
    start_mask: Array  # [time profile, day]
    start_cost: Array  # [time profile, day, start], NONE where unusable
    room_prices: Array  # [room profile, room], NONE where it does not fit
    dislike: Array  # [room, day, slot], running totals
    barred: Array  # [row, room, day]; row 0 serves meetings with no forbidden rooms
    location: Array  # [room], NONE where rules on locations pass it by
    takes: Array  # [pattern of weeks, room], where its range in `spaces` begins
    spaces: Array  # flat. A space is a plain room in some weeks
    tallies: Array
    tally_days: Array  # [tally, day]
    loads: Array  # [row, day, slot], for max_at_once
    links: Array  # flat: each block's tallies, last those that compare places
    # Flat: each tally's blocks, last its others; and for each excuse, one block of each variant.
    members: Array
    excuses: Array
    troubled: Array  # the hard tallies that are broken
    pressed: Array  # under pressure, the blocks that have a part in some slack
    rivals: Array  # flat: [at, 0] is a meeting, and [at, 1] the price of a clash with it
    quotas: Array
    shares: Array  # flat: [at, 0] is a quota, and [at, 1] what a variant adds to it
    sharers: Array  # flat: each quota's variants
    switches: Array  # the variants that the move under way has put to sleep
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
