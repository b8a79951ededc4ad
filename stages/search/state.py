"""The problem and a timetable as arrays for compiled code. A person's or room's day is one integer of bits."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from stages.domains import Domains, load_limits, once_a_day, overload_limit
from stages.problem import Problem
from stages.week import bits

Array = Any  # numba types these by value; mypy gains nothing from more
NONE = -1
NO_LIMIT = 1 << 20
LONGEST_CHAIN = 24


def _record(small: str, large: str = "") -> np.dtype:
    return np.dtype([(name, "i8") for name in large.split()] + [(name, "i4") for name in small.split()], align=True)


# Each `x_from`, `x_to` is a range in the flat array of that name.
BLOCK = _record(
    "day start room length kind meeting people_from groups_from people_to starts_from starts_to rooms_from rooms_to "
    "once tutorial barred old_day old_start old_room lifted best_day best_start best_room",
    "mark weight",
)
MEETING = _record("blocks_from blocks_to min_days days_used rooms_used")
PERSON = _record(
    "overload_above max_day max_lecture max_tutorial one_part blocks_from blocks_to",
    "mark isolated gaps lunch overload split_day",
)
DAY = _record("", "busy cost tutorials location")
RUN = _record("", "cost unplaced best_cost best_unplaced mark lifted random")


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
    starts: Array  # flat: each kind's usable starts, as day * 64 + start
    rooms: Array  # flat: each kind's rooms, cheapest first
    start_mask: Array  # [kind, day]
    start_cost: Array  # [kind, day, start], NONE where unusable
    rent: Array  # [kind, room], NONE where it does not fit
    dislike: Array  # [room, day, slot], running totals
    barred: Array  # [row, room, day]; row 0 serves meetings with no forbidden rooms
    location: Array  # [room]
    days: Array  # [person, day]
    person_at: Array  # [person, day, slot]
    room_at: Array  # [room, day, slot]
    room_busy: Array  # [room, day]
    on_day: Array  # [meeting, day]
    in_room: Array  # [meeting, room]
    journal: Array  # the blocks that the move under way has lifted
    chain: Array
    touched: Array


def _person(problem: Problem, role: str, id: str) -> tuple[dict[str, int], dict[str, int]]:
    """A person's limits, and the weights of their day costs."""
    weights, calendar = problem.weights, problem.calendar
    if role == "lecturer":
        limits = {f"max_{part}": limit for part, limit in load_limits(problem, id).items()}
        splits = bool(calendar.morning and calendar.afternoon)
        return limits, {"split_day": weights.split_day * problem.lecturer[id].priority * splits}
    group, above = problem.group[id], overload_limit(problem, id)
    return {"overload_above": NO_LIMIT if above is None else above, "one_part": group.one_part_of_day}, {
        "isolated": weights.isolated,
        "gaps": weights.gaps * group.priority,
        "lunch": weights.lunch * group.priority * bool(calendar.lunch),
        "overload": weights.overload * group.priority * (above is not None),
    }


def _persons(problem: Problem) -> list[tuple[str, tuple[str, ...], dict[str, int]]]:
    """Each (role, meetings, fields). People whose weeks are alike become one, and those who bind nothing go."""
    merged: dict[tuple, dict[str, int]] = {}
    for (role, id), meetings in problem.meetings_of.items():
        limits, weights = _person(problem, role, id)
        plain = not (limits or any(weights.values()) or problem.rules.lecturer_window or problem.rules.travel_slots)
        if plain and set.intersection(*(set(meeting.groups) for meeting in meetings)):
            continue
        fields = merged.setdefault((role, tuple(m.id for m in meetings), *limits.items()), defaultdict(int, limits))
        for name, weight in weights.items():
            fields[name] += weight
    return [(key[0], key[1], fields) for key, fields in merged.items()]


def _shape(domains: Domains, persons: Array) -> Shape:
    problem, calendar = domains.problem, domains.calendar
    at_most, in_any = problem.rules.lecturer_window or (NO_LIMIT, 1)
    limited = any((persons[name] < NO_LIMIT).any() for name in ("max_day", "max_lecture", "max_tutorial"))
    return Shape(
        days=len(calendar.days),
        slots=calendar.slots_per_day,
        morning=calendar.morning,
        afternoon=calendar.afternoon,
        lunch=calendar.lunch,
        at_most=at_most,
        in_any=min(in_any, calendar.slots_per_day),
        travel=problem.rules.travel_slots,
        few_days=problem.weights.few_days,
        room_changes=problem.weights.room_changes,
        day_costs=any(persons[name].any() for name in ("gaps", "lunch", "overload", "split_day")),
        day_rules=bool(limited or at_most < NO_LIMIT or len(domains.locations) > 1 or persons["one_part"].any()),
        dislikes=any(role == "room" for role, _ in domains.penalties),
    )


def _fill(record: Array, **fields: int) -> None:
    for name, value in fields.items():
        record[name] = value


def _append(flat: list[int], name: str, values: list[int]) -> dict[str, int]:
    flat += values
    return {f"{name}_from": len(flat) - len(values), f"{name}_to": len(flat)}


def _room_tables(domains: Domains) -> dict[str, Array]:
    problem, calendar = domains.problem, domains.calendar
    week = (len(calendar.days), calendar.slots_per_day)
    dislike = np.zeros((len(problem.rooms), week[0], week[1] + 1), np.int64)
    for index, room in enumerate(problem.rooms):
        if penalties := domains.penalties.get(("room", room.id)):
            dislike[index, :, 1:] = np.reshape(penalties, week).cumsum(axis=1)
    barred = np.zeros((1 + len(domains.barred), len(problem.rooms), week[0]), np.int64)
    for row, shut in enumerate([dict(enumerate(domains.closed)), *domains.barred.values()]):
        for slot, rooms in shut.items():
            barred[row, list(bits(rooms)), slot // week[1]] |= 1 << slot % week[1]
    places = list(domains.locations)
    location = np.array([places.index(room.location) for room in problem.rooms], np.int32)
    return {"dislike": dislike, "barred": barred | barred[0], "location": location}


def _kind_tables(domains: Domains) -> tuple[dict[str, Array], list[dict[str, int]]]:
    """The tables by kind, and each kind's ranges in them."""
    problem, calendar, count = domains.problem, domains.calendar, len(domains.kinds)
    start_mask = np.zeros((count, len(calendar.days)), np.int64)
    start_cost = np.full((count, len(calendar.days), calendar.slots_per_day), NONE, np.int64)
    rent = np.full((count, len(problem.rooms)), NONE, np.int64)
    # Among rooms of equal rent, the plainest and smallest comes first.
    plainness = [(len(room.features), NO_LIMIT if room.capacity is None else room.capacity) for room in problem.rooms]
    starts: list[int] = []
    rooms: list[int] = []
    ranges = []
    for kind in domains.kinds:
        places = [divmod(slot, calendar.slots_per_day) for slot in bits(kind.starts)]
        start_mask[kind.index] = [calendar.of_day(kind.starts, day) for day in range(len(calendar.days))]
        start_cost[kind.index].flat[list(bits(kind.starts))] = [domains.start_cost(kind, s) for s in bits(kind.starts)]
        fitting = sorted((domains.rent(kind.meeting, problem.rooms[r]), plainness[r], r) for r in bits(kind.rooms))
        order = [room for _, _, room in fitting]
        rent[kind.index, order] = [price * kind.length for price, _, _ in fitting]
        ranges.append(
            _append(starts, "starts", [day * 64 + start for day, start in places]) | _append(rooms, "rooms", order)
        )
    flat = {"starts": np.array(starts, np.int32), "rooms": np.array(rooms, np.int32)}
    return {"start_mask": start_mask, "start_cost": start_cost, "rent": rent} | flat, ranges


def _cast(domains: Domains, ranges: list[dict[str, int]]) -> dict[str, Array]:
    """The records of blocks, meetings and persons, and who attends what."""
    problem, cast = domains.problem, _persons(domains.problem)
    attending: dict[tuple[str, str], list[int]] = defaultdict(list)
    for index, (role, ids, _) in enumerate(cast):
        for id in ids:
            attending[role, id].append(index)
    blocks, meetings = np.zeros(sum(k.count for k in domains.kinds), BLOCK), np.zeros(len(problem.meetings), MEETING)
    bans = {id: row for row, id in enumerate(domains.barred, 1)}
    people: list[int] = []
    own: dict[str, range] = {}
    end = 0
    for number, meeting in enumerate(problem.meetings):
        lecturers, first = attending["lecturer", meeting.id], end
        fields = {"groups_from": len(people) + len(lecturers), "meeting": number, "barred": bans.get(meeting.id, 0)}
        fields |= _append(people, "people", lecturers + attending["group", meeting.id])
        fields |= {"once": once_a_day(problem, meeting), "tutorial": meeting.type == "tutorial"}
        for kind in domains.kinds_of[meeting.id]:
            _fill(blocks[end : end + kind.count], kind=kind.index, length=kind.length, **fields, **ranges[kind.index])
            end += kind.count
        own[meeting.id] = range(first, end)
        _fill(meetings[number], blocks_from=first, blocks_to=end, min_days=meeting.min_days)
    _fill(blocks, day=NONE, best_day=NONE, weight=1)
    persons = np.zeros(len(cast), PERSON)
    _fill(persons, max_day=NO_LIMIT, max_lecture=NO_LIMIT, max_tutorial=NO_LIMIT, overload_above=NO_LIMIT)
    taught: list[int] = []
    for person, (_, ids, values) in zip(persons, cast, strict=True):
        _fill(person, **values, **_append(taught, "blocks", [block for id in ids for block in own[id]]))
    flat = {"people": np.array(people, np.int32), "person_blocks": np.array(taught, np.int32)}
    return {"blocks": blocks, "meetings": meetings, "persons": persons} | flat


def empty_state(domains: Domains) -> State:
    """The state with no block placed."""
    tables, ranges = _kind_tables(domains)
    cast = _cast(domains, ranges)
    shape = _shape(domains, cast["persons"])
    blocks, meetings, persons, rooms = (
        *map(len, (cast["blocks"], cast["meetings"], cast["persons"])),
        len(tables["rent"].T),
    )
    run = np.zeros(1, RUN)
    cost = shape.few_days * int(cast["meetings"]["min_days"].sum())
    _fill(run, cost=cost, best_cost=cost, unplaced=blocks, best_unplaced=blocks, random=1)
    return State(
        shape=shape,
        run=run,
        days=np.zeros((persons, shape.days), DAY),
        person_at=np.full((persons, shape.days, shape.slots), NONE, np.int32),
        room_at=np.full((rooms, shape.days, shape.slots), NONE, np.int32),
        room_busy=np.zeros((rooms, shape.days), np.int64),
        on_day=np.zeros((meetings, shape.days), np.int32),
        in_room=np.zeros((meetings, rooms), np.int32),
        journal=np.zeros(blocks, np.int32),
        chain=np.zeros(LONGEST_CHAIN, np.int32),
        touched=np.zeros(persons, np.int32),
        **tables,
        **cast,
        **_room_tables(domains),
    )
