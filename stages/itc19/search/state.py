"""The search's arrays. A class's times lie side by side, so that one loop can price them all."""

from typing import Any, NamedTuple

import numpy as np

Array = Any
NONE = -1
DAY_BITS = 7  # of a time's dates; the weeks follow
DAYS = 2**DAY_BITS - 1
LONGEST_CHAIN = 12
MOST_BLAMED = 64

# What a link between two classes asks. The first two keep a gap; the last two are about rooms.
(
    ATTENDABLE, APART, SAME_START, SAME_TIME, DIFFERENT_TIME, SAME_DAYS, DIFFERENT_DAYS, SAME_WEEKS,
    DIFFERENT_WEEKS, OVERLAP, BEFORE, AFTER, WORK_DAY, SAME_ROOM, DIFFERENT_ROOM,
) = range(15)  # fmt: skip
MAX_DAYS, MAX_DAY_LOAD, MAX_BREAKS, MAX_BLOCK = range(4)


def _record(whole: list[str], real: list[str]) -> np.dtype:
    return np.dtype(
        [*((name, "f8") for name in real), *((name, "i4") for name in whole)], align=True
    )


CLASS = _record(
    whole=[
        *("time", "room"),  # in the move under way
        *("kept_time", "kept_room"),  # before it
        "seat",  # its place among its room's occupants
        "moved",
        "suspect",  # whether it is among the suspects
        *("times_from", "times_to", "rooms_from", "rooms_to", "groups_from", "groups_to"),
        *("links_from", "room_links_from", "links_to", "rivals_from", "rivals_to"),
    ],
    real=[
        "crowding",  # its part of the weight of a clash in a room
        "unseen",  # about what it costs now beyond what the tables by time show
    ],
)
# A pair distribution, seen from one of the two classes. A hard one's weight rises while it fails.
LINK = _record(whole=["other", "kind", "slots", "hard", "twin"], real=["weight"])
GROUP = _record(
    whole=["kind", "most", "gap", "hard", "members_from", "members_to", "weeks_from", "weeks_to"],
    real=["weight"],
)
RUN = np.dtype(
    [
        *((name, "i8") for name in ("random", "broken", "moved", "blamed", "suspects", "breaches")),
        *((name, "f8") for name in ("hard_scale", "cost")),
    ]
)


class State(NamedTuple):
    run: Array
    classes: Array
    # By a class's time:
    start: Array
    end: Array
    dates: Array
    first_date: Array
    pattern: Array  # its row in `is_open`
    time_cost: Array
    soft: Array  # what it would cost there, but for rooms, travel and groups
    hard: Array  # likewise, the weight of the hard links that would fail
    # By a class's room, the cheapest first:
    rooms: Array
    room_cost: Array
    is_open: Array  # [pattern, room]
    travel: Array  # [room, room]
    links: Array
    rivals: Array  # flat: the classes that share students with a class
    rival_cost: Array
    groups: Array
    groups_of: Array  # flat
    members: Array  # flat
    group_weeks: Array  # flat: [at, 0] is a week's bit, and [at, 1] how many weeks are like it
    # By room. The last one stands for no room, and is never crowded.
    occupied: Array
    occupants: Array  # [room, seat]
    # Of the move under way:
    chain: Array
    blamed: Array  # the classes that it has newly run into
    blame: Array  # what each of those costs
    suspects: Array  # every broken hard rule has one of these classes
    by_time: Array  # scratch
    sorted_times: Array  # scratch


class Mix(NamedTuple):
    pushing: float = 0.15  # share of the steps blocked by hard rules alone that push others away
    pushing_rivals: float = 0.01  # likewise, of those that cost too much
    same_time: float = 0.1  # share of the steps that change only the room
    any_room: float = 0.2  # share of the steps that take a room whether or not it is free
    longest_chain: int = 6
    mending: float = 0.1  # share of the steps that go to a broken hard rule, while there is one
    rise: float = 0.4  # of a broken rule's weight
    patience: int = 300  # steps between two rises
