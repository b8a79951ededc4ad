"""Building the search's state from a problem."""

from collections import defaultdict

import numpy as np

from stages.domains import Domains, Kind, load_limits, once_a_day, overload_limit
from stages.problem import Problem, weeks_meet
from stages.search.state import BLOCK, DAY, LONGEST_CHAIN, MEETING, NO_LIMIT, NONE, PERSON, RUN, Array, Shape, State
from stages.search.tally_tables import tally_tables
from stages.week import bits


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


def _persons(domains: Domains) -> list[tuple[str, tuple[str, ...], dict[str, int]]]:
    """Each (role, meetings, fields). People whose weeks are alike become one, and those who bind nothing go."""
    problem, merged = domains.problem, dict[tuple, dict[str, int]]()
    for role, id, meetings, times, _ in domains.paced(problem.attendances):
        limits, weights = _person(problem, role, id)
        plain = not (limits or any(weights.values()) or problem.rules.lecturer_window or problem.rules.travel_slots)
        if plain and set.intersection(*(set(meeting.groups) for meeting in meetings)):
            continue
        fields = merged.setdefault((role, tuple(m.id for m in meetings), *limits.items()), defaultdict(int, limits))
        for name, weight in weights.items():
            fields[name] += weight * times
    return [(key[0], key[1], fields) for key, fields in merged.items()]


def _is_shared(domains: Domains) -> bool:
    return bool(domains.joined) or any(kind.meeting.weeks or kind.rooms & domains.nowhere for kind in domains.kinds)


def _patterns(problem: Problem) -> dict[int, int]:
    return {weeks: number for number, weeks in enumerate(dict.fromkeys(meeting.weeks for meeting in problem.meetings))}


def _space_tables(domains: Domains) -> dict[str, Array]:
    """A week whose meetings all meet in another week too needs no spaces of its own."""
    patterns, week = _patterns(domains.problem), (len(domains.calendar.days), domains.calendar.slots_per_day)
    taught = {frozenset(p for p in patterns if weeks_meet(p, weeks)) for weeks in domains.problem.distinct_weeks}
    layers = sorted(sorted(own) for own in taught if not any(own < other for other in taught))
    takes, spaces = np.zeros((len(patterns), len(domains.rooms) + 1), np.int32), list[int]()
    for row, pattern in enumerate(domains.paced(patterns)):
        own = [number for number, layer in enumerate(layers) if pattern in layer]
        for room, parts in enumerate([*domains.takes, 0]):
            takes[row, room] = len(spaces)
            spaces += [part * len(layers) + layer for part in bits(parts) for layer in own]
    count = len(domains.rooms) * len(layers)
    tables = {"room_at": np.full((count, *week), NONE, np.int32), "room_busy": np.zeros((count, week[0]), np.int64)}
    return tables | {"takes": takes, "spaces": np.array(spaces, np.int32)}


def _bans(domains: Domains) -> dict[int, dict[int, int]]:
    return {id(shut): shut for shut in domains.barred.values()}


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
        nowhere=len(problem.rooms),
        few_days=bool(problem.weights.few_days),
        room_changes=bool(problem.weights.room_changes),
        one_location=problem.rules.one_location,
        shared=_is_shared(domains),
        tallies=bool(domains.tallies),
        rivals=bool(problem.shared_students),
        day_costs=any(persons[name].any() for name in ("gaps", "lunch", "overload", "split_day")),
        day_rules=bool(limited or at_most < NO_LIMIT or domains.several_locations or persons["one_part"].any()),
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
    dislike = np.zeros((len(domains.rooms), week[0], week[1] + 1), np.int64)
    for index, room in enumerate(problem.rooms):
        if penalties := domains.penalties.get(("room", room.id)):
            dislike[index, :, 1:] = np.reshape(penalties, week).cumsum(axis=1)
    barred = np.zeros((1 + len(_bans(domains)), len(domains.rooms), week[0]), np.int64)
    for row, shut in enumerate([dict(enumerate(domains.closed)), *_bans(domains).values()]):
        for slot, rooms in shut.items():
            barred[row, list(bits(rooms)), slot // week[1]] |= 1 << slot % week[1]
    places = {name: NONE if name is None else number for number, name in enumerate(domains.locations)}
    location = np.array(
        [places[problem.location_of(room.id)] * domains.several_locations for room in domains.rooms], np.int32
    )
    return {"dislike": dislike, "barred": barred | barred[0], "location": location}


def _flags(mask: int, size: int) -> Array:
    return np.unpackbits(np.frombuffer(mask.to_bytes(size // 8 + 1, "little"), np.uint8), bitorder="little")[:size] > 0


def _start_tables(domains: Domains) -> tuple[dict[str, Array], list[dict[str, int]]]:
    """The tables of starts, and each kind's row and range in them. Kinds with the same starts and costs share them."""
    calendar, week = domains.calendar, (len(domains.calendar.days), domains.calendar.slots_per_day)
    known: dict[tuple[int, int], dict[str, int]] = {}
    masks, costs, starts, fields = list[list[int]](), [], list[int](), []
    for kind in domains.paced(domains.kinds):
        if (key := (kind.starts, id(own := domains.start_costs(kind)))) not in known:
            usable = np.flatnonzero(_flags(kind.starts, calendar.slots))
            known[key] = {"timing": len(masks)} | _append(
                starts, "starts", (usable // week[1] * 64 + usable % week[1]).tolist()
            )
            masks.append([calendar.of_day(kind.starts, day) for day in range(week[0])])
            costs.append(np.full(calendar.slots, NONE, np.int64))
            costs[-1][usable] = np.array(own, np.int64)[usable]
        fields.append(known[key])
    tables = {"start_mask": np.array(masks, np.int64).reshape(-1, week[0]), "starts": np.array(starts, np.int32)}
    return tables | {"start_cost": np.array(costs, np.int64).reshape(-1, *week)}, fields


def _rent_tables(domains: Domains) -> tuple[dict[str, Array], list[dict[str, int]]]:
    """The tables of rooms, and each kind's row and range in them."""
    rooms, weights = domains.rooms, domains.problem.weights
    seats = np.array([10**9 if room.capacity is None else room.capacity for room in rooms], np.int64)
    price = np.array([weights.room_cost * room.cost for room in rooms], np.int64)
    features = np.array([len(room.features) for room in rooms], np.int64)

    def taste(kind: Kind) -> tuple:
        size, times = kind.meeting.size * bool(weights.missing_seats), domains.problem.times_taught(kind.meeting)
        return kind.rooms, kind.length * times, size, *domains.wishes(kind.meeting)

    samples = {taste(kind): kind for kind in domains.kinds}
    rent, orders, known, end = np.full((len(samples), len(rooms)), NONE, np.int64), [np.zeros(0, np.int32)], {}, 0
    for row, (key, kind) in enumerate(domains.paced(samples.items())):
        own = np.flatnonzero(_flags(kind.rooms, len(rooms)))
        rent[row, own] = (price[own] + weights.missing_seats * np.maximum(0, kind.meeting.size - seats[own])) * key[1]
        for wished, fine in key[3:]:
            rent[row, own] += fine * ~_flags(wished, len(rooms))[own]
        # Among rooms of equal rent, the plainest and smallest comes first.
        orders.append(own[np.lexsort((seats[own], features[own], rent[row, own]))].astype(np.int32))
        known[key] = {"taste": row, "rooms_from": end, "rooms_to": (end := end + len(own))}
    return {"rent": rent, "rooms": np.concatenate(orders)}, [known[taste(kind)] for kind in domains.kinds]


def _records(layout: np.dtype, rows: list[dict[str, int]], **defaults: int) -> Array:
    found = np.zeros(len(rows), layout)
    for name in {*defaults, *(name for keys in set(map(tuple, rows)) for name in keys)}:
        default = defaults.get(name, 0)
        found[name] = [row.get(name, default) for row in rows]
    return found


def _cast(domains: Domains, ranges: list[dict[str, int]]) -> dict[str, Array]:
    """The records of blocks, meetings and persons, and who attends what."""
    problem, cast = domains.problem, _persons(domains)
    attending: dict[tuple[str, str], list[int]] = defaultdict(list)
    for index, (role, ids, _) in enumerate(cast):
        for name in ids:
            attending[role, name].append(index)
    bans, patterns = {key: row for row, key in enumerate(_bans(domains), 1)}, _patterns(problem)
    blocks: list[dict[str, int]] = []
    meetings, people, own, several = [], list[int](), dict[str, range](), 0
    for number, meeting in enumerate(domains.paced(problem.meetings)):
        lecturers, first = attending["lecturer", meeting.id], len(blocks)
        several += len(meeting.blocks) > 1
        fields = {
            "groups_from": len(people) + len(lecturers),
            "meeting": number,
            "times": (times := problem.times_taught(meeting)),
        }
        fields |= {"barred": bans.get(id(domains.barred.get(meeting.id)), 0), "pattern": patterns[meeting.weeks]}
        fields |= _append(people, "people", lecturers + attending["group", meeting.id])
        fields |= {
            "once": once_a_day(problem, meeting),
            "tutorial": meeting.type == "tutorial",
            "lecture": meeting.type == "lecture",
        }
        fields["siblings"] = several * (len(meeting.blocks) > 1)
        for kind in domains.kinds_of[meeting.id]:
            blocks += [{"kind": kind.index, "length": kind.length} | fields | ranges[kind.index]] * kind.count
        own[meeting.id] = range(first, len(blocks))
        weekly = {term: getattr(problem.weights, term) * times for term in ("few_days", "room_changes")}
        meetings.append({"blocks_from": first, "blocks_to": len(blocks), "min_days": meeting.min_days} | weekly)
    taught: list[int] = []
    persons = [
        values | _append(taught, "blocks", [block for name in ids for block in own[name]]) for _, ids, values in cast
    ]
    limits = dict.fromkeys(("max_day", "max_lecture", "max_tutorial", "overload_above"), NO_LIMIT)
    flat = {"people": np.array(people, np.int32), "person_blocks": np.array(taught, np.int32)}
    return flat | {
        "blocks": _records(BLOCK, blocks, day=NONE, best_day=NONE, weight=1),
        "meetings": _records(MEETING, meetings),
        "persons": _records(PERSON, persons, **limits),
    }


def empty_state(domains: Domains) -> State:
    """The state with no block placed."""
    (starts, timings), (rents, tastes) = _start_tables(domains), _rent_tables(domains)
    cast, tables = _cast(domains, [one | other for one, other in zip(timings, tastes, strict=True)]), starts | rents
    shape = _shape(domains, cast["persons"])
    cast["blocks"]["number"] = np.arange(len(cast["blocks"]))
    blocks, meetings, persons, rooms = (
        *map(len, (cast["blocks"], cast["meetings"], cast["persons"])),
        len(tables["rent"].T),
    )
    run = np.zeros(1, RUN)
    counts = tally_tables(domains, cast["blocks"], cast["meetings"], run)
    run["cost"] += (cast["meetings"]["few_days"] * cast["meetings"]["min_days"]).sum()
    _fill(run, best_cost=run[0]["cost"], unplaced=blocks, best_faults=blocks + run[0]["broken"], random=1, fine=1)
    return State(
        shape=shape,
        run=run,
        days=np.zeros((persons, shape.days), DAY),
        person_at=np.full((persons, shape.days, shape.slots), NONE, np.int32),
        on_day=np.zeros((meetings, shape.days), np.int32),
        in_room=np.zeros((1 + cast["blocks"]["siblings"].max(initial=0), rooms), np.int16),
        changed=np.zeros(blocks, np.int32),
        journal=np.zeros(blocks, np.int32),
        chain=np.zeros(LONGEST_CHAIN, np.int32),
        touched=np.zeros(persons, np.int32),
        **tables,
        **cast,
        **counts,
        **_space_tables(domains),
        **_room_tables(domains),
    )
