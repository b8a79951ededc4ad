"""Building the search's state from a problem."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from stages.domains import Domains, Kind, once_a_day
from stages.problem import Problem, weeks_meet
from stages.search.quick_limits import quick_limits, searched_tallies
from stages.search.state import (
    BLOCK,
    DAY,
    LONGEST_CHAIN,
    MEETING,
    NO_LIMIT,
    NONE,
    PERSON,
    RUN,
    START_BITS,
    Array,
    Shape,
    State,
)
from stages.search.tally_tables import tally_tables
from stages.search.variant_tables import variant_tables
from stages.week import bits

ANY_SEATS = 10**9  # in a room without a capacity
LOADS = ("max_day", "max_lecture", "max_tutorial", "at_most")  # a lecturer's limits


def _limits_and_weights(
    problem: Problem, role: str, id: str, quick: dict[str, dict[str, int]]
) -> tuple[dict[str, int], dict[str, int]]:
    """A person's limits, and the weights of their day costs.

    A cost that cannot arise gets no weight.
    """
    weights, calendar = problem.weights, problem.calendar
    if role == "lecturer":
        can_split = calendar.morning and calendar.afternoon
        split_day = weights.split_day * problem.lecturer[id].priority if can_split else 0
        return quick[id], {"split_day": split_day}
    group, above = problem.group[id], problem.overload_limit(id)
    limits = {
        "overload_above": NO_LIMIT if above is None else above,
        "one_part": group.one_part_of_day,
    }
    return limits, {
        "isolated": weights.isolated,
        "gaps": weights.gaps * group.priority,
        "lunch": weights.lunch * group.priority if calendar.lunch else 0,
        "overload": 0 if above is None else weights.overload * group.priority,
    }


class _Person(NamedTuple):
    role: str
    meetings: tuple[str, ...]
    fields: dict[str, int]
    id: str  # of the first of those that it stands for


def _persons(domains: Domains) -> list[_Person]:
    """People whose weeks are alike become one, with their weights added up."""
    problem, quick = domains.problem, quick_limits(domains)
    merged: dict[tuple, _Person] = {}
    for role, id, meetings, times, _ in domains.paced(problem.attendances):
        limits, weights = _limits_and_weights(problem, role, id, quick)
        only_overlaps = not (limits or any(weights.values()))
        if only_overlaps and set.intersection(*(set(meeting.groups) for meeting in meetings)):
            continue  # a group that has all these meetings keeps them apart already
        ids = tuple(meeting.id for meeting in meetings)
        person = merged.setdefault(
            (role, ids, *sorted(limits.items())), _Person(role, ids, defaultdict(int, limits), id)
        )
        for name, weight in weights.items():
            person.fields[name] += weight * times
    return list(merged.values())


def person_names(domains: Domains) -> list[tuple[str, str]]:
    """The role and id of each of the state's persons."""
    return [(person.role, person.id) for person in _persons(domains)]


def _is_shared(domains: Domains) -> bool:
    return bool(domains.joined) or any(
        kind.meeting.weeks or kind.rooms & domains.nowhere for kind in domains.kinds
    )


def _patterns(problem: Problem) -> dict[int, int]:
    distinct = dict.fromkeys(meeting.weeks for meeting in problem.meetings)
    return {weeks: number for number, weeks in enumerate(distinct)}


def _space_tables(domains: Domains) -> dict[str, Array]:
    """Each plain room is a space in each layer of weeks.

    A week whose meetings all meet in another needs no layer.
    """
    patterns = _patterns(domains.problem)
    taught = {
        frozenset(each for each in patterns if weeks_meet(each, weeks))
        for weeks in domains.problem.distinct_weeks
    }
    layers = sorted(sorted(own) for own in taught if not any(own < other for other in taught))
    takes = np.zeros((len(patterns), len(domains.rooms) + 1), np.int32)
    spaces: list[int] = []
    for row, pattern in enumerate(domains.paced(patterns)):
        own = [number for number, layer in enumerate(layers) if pattern in layer]
        for room, parts in enumerate([*domains.takes, 0]):
            takes[row, room] = len(spaces)
            spaces += [part * len(layers) + layer for part in bits(parts) for layer in own]
    count, days = len(domains.rooms) * len(layers), len(domains.calendar.days)
    return {
        "room_at": np.full((count, days, domains.calendar.slots_per_day), NONE, np.int32),
        "room_busy": np.zeros((count, days), np.int64),
        "takes": takes,
        "spaces": np.array(spaces, np.int32),
    }


def _shape(domains: Domains, persons: Array) -> Shape:
    problem, calendar = domains.problem, domains.calendar
    limited = any((persons[name] < NO_LIMIT).any() for name in LOADS)
    return Shape(
        days=len(calendar.days),
        slots=calendar.slots_per_day,
        morning=calendar.morning,
        afternoon=calendar.afternoon,
        lunch=calendar.lunch,
        travel=bool(persons["travel"].any()),
        nowhere=len(problem.rooms),
        few_days=bool(problem.weights.few_days),
        room_changes=bool(problem.weights.room_changes),
        one_location=problem.rules.one_location,
        shared=_is_shared(domains),
        tallies=bool(searched_tallies(domains)),
        rivals=bool(problem.shared_students),
        day_costs=any(persons[name].any() for name in ("gaps", "lunch", "overload", "split_day")),
        day_rules=bool(limited or domains.several_locations or persons["one_part"].any()),
        dislikes=any(role == "room" for role, _ in domains.penalties),
        variants=bool(domains.families),
    )


def _append(flat: list[int], name: str, values: list[int]) -> dict[str, int]:
    """Add values to a flat array, and return the two fields that say where they are."""
    flat += values
    return {f"{name}_from": len(flat) - len(values), f"{name}_to": len(flat)}


def _room_tables(domains: Domains) -> dict[str, Array]:
    problem, rooms = domains.problem, len(domains.rooms)
    days, slots = len(domains.calendar.days), domains.calendar.slots_per_day
    dislike = np.zeros((rooms, days, slots + 1), np.int64)
    for index, room in enumerate(problem.rooms):
        if penalties := domains.penalties.get(("room", room.id)):
            dislike[index, :, 1:] = np.reshape(penalties, (days, slots)).cumsum(axis=1)

    barred = np.zeros((len(domains.shut_masks), rooms, days), np.int64)
    for row, shut in enumerate(domains.paced(domains.shut_masks)):
        for slot, those in enumerate(shut):
            if those:
                day, start = divmod(slot, slots)
                barred[row, _flags(those, rooms), day] |= 1 << start

    location = np.zeros(rooms, np.int32)
    if domains.several_locations:
        number_of = {
            name: NONE if name is None else number for number, name in enumerate(domains.locations)
        }
        location[:] = [number_of[problem.location_of(room.id)] for room in domains.rooms]
    return {"dislike": dislike, "barred": barred, "location": location}


def _flags(mask: int, size: int) -> Array:
    """A mask as an array of booleans."""
    packed = np.frombuffer(mask.to_bytes(size // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, count=size, bitorder="little") > 0


def _start_tables(domains: Domains) -> tuple[dict[str, Array], list[dict[str, int]]]:
    """The tables of starts, and each kind's fields that point into them."""
    calendar = domains.calendar
    days, slots = len(calendar.days), calendar.slots_per_day
    profiles: dict[tuple[int, int], dict[str, int]] = {}
    starts: list[int] = []
    masks: list[list[int]] = []
    costs, fields = [], []
    for kind in domains.paced(domains.kinds):
        own_costs = domains.start_costs(kind)
        key = (kind.starts, id(own_costs))
        if key not in profiles:
            usable = np.flatnonzero(_flags(kind.starts, calendar.slots))
            places = ((usable // slots) << START_BITS) + usable % slots
            profiles[key] = _append(starts, "starts", places.tolist())
            profiles[key]["time_profile"] = len(masks)
            masks.append([calendar.of_day(kind.starts, day) for day in range(days)])
            costs.append(np.full(calendar.slots, NONE, np.int64))
            costs[-1][usable] = np.array(own_costs, np.int64)[usable]
        fields.append(profiles[key])
    tables = {
        "starts": np.array(starts, np.int32),
        "start_mask": np.array(masks, np.int64).reshape(-1, days),
        "start_cost": np.array(costs, np.int64).reshape(-1, days, slots),
    }
    return tables, fields


class _RoomProfile(NamedTuple):
    """All that decides which rooms a block may have, and what it pays in each."""

    rooms: int
    slots: int  # over all its weeks
    size: int
    wishes: tuple[tuple[int, int], ...]

    @classmethod
    def of(cls, domains: Domains, kind: Kind) -> "_RoomProfile":
        problem, meeting = domains.problem, kind.meeting
        size = meeting.size if problem.weights.missing_seats else 0
        slots = kind.length * problem.times_taught(meeting)
        return cls(kind.rooms, slots, size, tuple(domains.wishes(meeting)))


def _price_tables(domains: Domains) -> tuple[dict[str, Array], list[dict[str, int]]]:
    """The tables of rooms, and each kind's fields that point into them."""
    rooms, weights = domains.rooms, domains.problem.weights
    capacities = [ANY_SEATS if room.capacity is None else room.capacity for room in rooms]
    seats = np.array(capacities, np.int64)
    slot_prices = np.array([weights.room_cost * room.cost for room in rooms], np.int64)
    features = np.array([len(room.features) for room in rooms], np.int64)
    of_kind = [_RoomProfile.of(domains, kind) for kind in domains.kinds]
    profiles = list(dict.fromkeys(of_kind))

    prices = np.full((len(profiles), len(rooms)), NONE, np.int64)
    orders, fields, end = [np.zeros(0, np.int32)], {}, 0
    for row, profile in enumerate(domains.paced(profiles)):
        own = np.flatnonzero(_flags(profile.rooms, len(rooms)))
        missing_seats = np.maximum(0, profile.size - seats[own])
        slot_price = slot_prices[own] + weights.missing_seats * missing_seats
        prices[row, own] = slot_price * profile.slots
        for wished, price in profile.wishes:
            prices[row, own[~_flags(wished, len(rooms))[own]]] += price
        # Among rooms of equal price, the plainest and smallest comes first.
        order = np.lexsort((seats[own], features[own], prices[row, own]))
        orders.append(own[order].astype(np.int32))
        fields[profile] = {"room_profile": row, "rooms_from": end, "rooms_to": end + len(own)}
        end += len(own)
    tables = {"room_prices": prices, "rooms": np.concatenate(orders)}
    return tables, [fields[profile] for profile in of_kind]


def _records(layout: np.dtype, rows: list[dict[str, int]], **defaults: int) -> Array:
    found = np.zeros(len(rows), layout)
    for name in set(defaults).union(*rows):
        default = defaults.get(name, 0)
        found[name] = [row.get(name, default) for row in rows]
    return found


def _main_tables(domains: Domains, of_kind: list[dict[str, int]]) -> dict[str, Array]:
    """The records of blocks, meetings and persons, and who attends what.

    `of_kind` are further fields of blocks.
    """
    problem, persons = domains.problem, _persons(domains)
    attending: dict[tuple[str, str], list[int]] = defaultdict(list)
    for index, person in enumerate(persons):
        for name in person.meetings:
            attending[person.role, name].append(index)
    patterns = _patterns(problem)
    with_siblings = [meeting.id for meeting in problem.meetings if len(meeting.blocks) > 1]
    sibling_rows = {name: row for row, name in enumerate(with_siblings, 1)}

    blocks: list[dict[str, int]] = []
    meetings: list[dict[str, int]] = []
    people: list[int] = []
    blocks_of = {}
    for number, meeting in enumerate(domains.paced(problem.meetings)):
        lecturers = attending["lecturer", meeting.id]
        weeks = problem.times_taught(meeting)
        fields = {
            "meeting": number,
            "groups_from": len(people) + len(lecturers),
            "times": weeks,
            "barred": domains.mask_number(meeting),
            "pattern": patterns[meeting.weeks],
            "once": once_a_day(problem, meeting),
            "tutorial": meeting.load_type == "tutorial",
            "lecture": meeting.load_type == "lecture",
            "siblings": sibling_rows.get(meeting.id, 0),
        }
        fields |= _append(people, "people", lecturers + attending["group", meeting.id])
        first = len(blocks)
        for kind in domains.kinds_of[meeting.id]:
            block = {"kind": kind.index, "length": kind.length} | fields | of_kind[kind.index]
            blocks += [block] * kind.count
        blocks_of[meeting.id] = range(first, len(blocks))
        meetings.append(
            {
                "blocks_from": first,
                "blocks_to": len(blocks),
                "min_days": meeting.min_days,
                "few_days": problem.weights.few_days * weeks,
                "room_changes": problem.weights.room_changes * weeks,
            }
        )

    person_blocks: list[int] = []
    for person in persons:
        own = [block for name in person.meetings for block in blocks_of[name]]
        person.fields.update(_append(person_blocks, "blocks", own))
    no_limits = dict.fromkeys((*LOADS, "overload_above"), NO_LIMIT)
    return {
        "blocks": _records(BLOCK, blocks, day=NONE, best_day=NONE, weight=1),
        "meetings": _records(MEETING, meetings),
        "persons": _records(PERSON, [person.fields for person in persons], **no_limits),
        "people": np.array(people, np.int32),
        "person_blocks": np.array(person_blocks, np.int32),
    }


def empty_state(domains: Domains) -> State:
    """The state with no block placed."""
    start_tables, start_fields = _start_tables(domains)
    price_tables, price_fields = _price_tables(domains)
    of_kind = [one | other for one, other in zip(start_fields, price_fields, strict=True)]
    main = _main_tables(domains, of_kind)
    blocks, meetings, persons = main["blocks"], main["meetings"], main["persons"]
    blocks["number"] = np.arange(len(blocks))
    shape = _shape(domains, persons)

    run = np.zeros(1, RUN)
    tallies = tally_tables(domains, blocks, meetings, run)
    run["cost"] += (meetings["few_days"] * meetings["min_days"]).sum()
    run["unplaced"] = len(blocks)
    variants = variant_tables(domains, blocks, meetings, run)
    run["best_cost"] = run["cost"]
    run["best_faults"] = run["unplaced"] + run["broken"]
    run["random"] = run["hard_scale"] = 1
    return State(
        shape=shape,
        run=run,
        days=np.zeros((len(persons), shape.days), DAY),
        person_at=np.full((len(persons), shape.days, shape.slots), NONE, np.int32),
        on_day=np.zeros((len(meetings), shape.days), np.int32),
        in_room=np.zeros((1 + blocks["siblings"].max(initial=0), len(domains.rooms)), np.int16),
        changed=np.zeros(len(blocks), np.int32),
        journal=np.zeros(len(blocks), np.int32),
        pressed=np.zeros(len(blocks), np.int32),
        chain=np.zeros(LONGEST_CHAIN, np.int32),
        touched=np.zeros(len(persons), np.int32),
        **start_tables,
        **price_tables,
        **main,
        **tallies,
        **variants,
        **_space_tables(domains),
        **_room_tables(domains),
    )
