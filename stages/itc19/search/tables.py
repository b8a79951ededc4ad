"""From an instance to the search's arrays."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from stages.itc19.domains import Domains
from stages.itc19.instance import ON_GROUPS, Distribution, Instance
from stages.itc19.search import state as kinds
from stages.itc19.search.state import CLASS, DAY_BITS, GROUP, LINK, RUN, Array, State
from stages.week import bits

KINDS = {
    "SameAttendees": kinds.ATTENDABLE,
    "NotOverlap": kinds.APART,
    "MinGap": kinds.APART,
    "SameStart": kinds.SAME_START,
    "SameTime": kinds.SAME_TIME,
    "DifferentTime": kinds.DIFFERENT_TIME,
    "SameDays": kinds.SAME_DAYS,
    "DifferentDays": kinds.DIFFERENT_DAYS,
    "SameWeeks": kinds.SAME_WEEKS,
    "DifferentWeeks": kinds.DIFFERENT_WEEKS,
    "Overlap": kinds.OVERLAP,
    "Precedence": kinds.BEFORE,
    "WorkDay": kinds.WORK_DAY,
    "SameRoom": kinds.SAME_ROOM,
    "DifferentRoom": kinds.DIFFERENT_ROOM,
    "MaxDays": kinds.MAX_DAYS,
    "MaxDayLoad": kinds.MAX_DAY_LOAD,
    "MaxBreaks": kinds.MAX_BREAKS,
    "MaxBlock": kinds.MAX_BLOCK,
}
TYPICAL_LENGTH = 12  # slots of excess load that weigh as much as one broken pair


def _stretches(classes: Array, name: str, counts: list[int] | Array) -> None:
    ends = np.cumsum(counts, dtype=np.int64)
    classes[f"{name}_from"], classes[f"{name}_to"] = ends - counts, ends


def _pair_weights(instance: Instance) -> dict[tuple[int, int, int, int, bool], float]:
    """By the two classes, the kind, its slots and whether it is hard."""
    weights: dict[tuple[int, int, int, int, bool], float] = defaultdict(float)
    for rule in (rule for rule in instance.distributions if rule.kind not in ON_GROUPS):
        kind = KINDS[rule.kind]
        slots = sum(rule.parameters)
        is_hard = rule.penalty is None
        price = instance.weights["distribution"] * (rule.penalty or 0)
        for one, other in combinations(rule.classes if is_hard or price else (), 2):
            pair = (one, other) if one < other or kind == kinds.BEFORE else (other, one)
            key = (*pair, kind, slots, is_hard)
            weights[key] = 1 if is_hard else weights[key] + price
    return weights


def _links(instance: Instance, classes: Array) -> Array:
    weights = _pair_weights(instance)

    def is_implied(one: int, other: int, kind: int, slots: int, is_hard: bool) -> bool:
        is_weaker = (
            kind <= kinds.APART and not slots and (kind, is_hard) != (kinds.ATTENDABLE, True)
        )
        return is_weaker and (one, other, kinds.ATTENDABLE, 0, True) in weights

    rows = [
        (*key, weight)
        for key, weight in weights.items()
        if key[0] != key[1] and not is_implied(*key)
    ]
    one, other, kind, slots, hard, weight = np.array(rows, float).reshape(-1, 6).T
    links, own = np.zeros(2 * len(rows), LINK), np.r_[one, other].astype(np.int64)
    links["other"] = np.r_[other, one]
    links["kind"] = np.r_[kind, np.where(kind == kinds.BEFORE, kinds.AFTER, kind)]
    links["slots"], links["hard"], links["weight"] = np.tile([slots, hard, weight], 2)
    order = np.lexsort((links["other"], links["kind"], own))
    links["twin"] = np.roll(np.argsort(order), len(rows))
    _stretches(classes, "links", np.bincount(own, minlength=len(classes)))
    on_rooms = np.bincount(own[links["kind"] >= kinds.SAME_ROOM], minlength=len(classes))
    classes["room_links_from"] = classes["links_to"] - on_rooms
    return links[order]


def _distinct_weeks(domains: Domains, rule: Distribution) -> list[tuple[int, int]]:
    """A bit for each set of weeks that no time of the rule's classes tells apart, and its size."""
    masks = sorted({time.weeks for each in rule.classes for time in domains.times[each]})
    alike = defaultdict(list)
    for week in range(domains.instance.weeks):
        alike[tuple(mask >> week & 1 for mask in masks)].append(week)
    return [(1 << DAY_BITS + own[0], len(own)) for key, own in alike.items() if any(key)]


def _groups(domains: Domains, classes: Array) -> dict[str, Array]:
    instance = domains.instance
    rules = [
        rule for rule in instance.distributions if rule.kind in ON_GROUPS and rule.penalty != 0
    ]
    groups, of_class = np.zeros(len(rules), GROUP), defaultdict(list)
    weeks = [_distinct_weeks(domains, rule) for rule in rules]
    _stretches(groups, "members", [len(rule.classes) for rule in rules])
    _stretches(groups, "weeks", list(map(len, weeks)))
    for number, (group, rule) in enumerate(zip(groups, rules, strict=True)):
        group["kind"], group["hard"] = KINDS[rule.kind], rule.penalty is None
        group["most"], group["gap"] = (*rule.parameters, 0)[:2]
        weight: float = instance.weights["distribution"] * (rule.penalty or 0)
        if rule.penalty is None:
            weight = 1 / TYPICAL_LENGTH if rule.kind == "MaxDayLoad" else 1
        group["weight"] = weight if rule.kind == "MaxDays" else weight / instance.weeks
        for each in rule.classes:
            of_class[each].append(number)
    _stretches(classes, "groups", [len(of_class[each]) for each in range(len(classes))])
    return {
        "groups": groups,
        "groups_of": np.array(
            [n for each in range(len(classes)) for n in of_class[each]], np.int32
        ),
        "members": np.array([each for rule in rules for each in rule.classes], np.int32),
        "group_weeks": np.array([pair for own in weeks for pair in own], np.int64).reshape(-1, 2),
        "sorted_times": np.zeros(max((len(rule.classes) for rule in rules), default=0), np.int64),
    }


def _times(domains: Domains, classes: Array) -> dict[str, Array]:
    instance = domains.instance
    _stretches(classes, "times", list(map(len, domains.times)))
    pattern = np.array([domains.number[time] for own in domains.times for time in own], np.int64)
    days, weeks, start, end = np.array(list(domains.number), np.int64).reshape(-1, 4)[pattern].T
    firsts = [next(bits(time.weeks)) * DAY_BITS + next(bits(time.days)) for time in domains.number]
    penalties = [
        each.times[time]
        for each, own in zip(instance.classes, domains.times, strict=True)
        for time in own
    ]
    return {
        "start": start.copy(),
        "end": end.copy(),
        "dates": days | weeks << DAY_BITS,
        "first_date": np.array(firsts, np.int64)[pattern],
        "pattern": pattern,
        "time_cost": instance.weights["time"] * np.array(penalties, float),
        **{name: np.zeros(len(pattern)) for name in ("soft", "hard", "by_time")},
    }


def _rooms(domains: Domains, classes: Array) -> dict[str, Array]:
    instance, count = domains.instance, len(domains.instance.rooms) + 1
    choices = [sorted(each.rooms.items(), key=lambda pair: pair[1]) for each in instance.classes]
    _stretches(classes, "rooms", list(map(len, choices)))
    rooms, penalties = (
        np.array([pair for own in choices for pair in own], np.int32).reshape(-1, 2).T
    )
    travel = np.zeros((count, count), np.int16)
    for pair, slots in instance.travel.items():
        travel[pair] = slots
    return {
        "rooms": rooms % count,
        "room_cost": instance.weights["room"] * penalties.astype(float),
        "is_open": domains.is_open,
        "travel": travel,
        "occupied": np.zeros(count, np.int32),
        "occupants": np.zeros((count, np.bincount(rooms % count, minlength=1).max()), np.int32),
    }


def first_state(domains: Domains, most_rivals: int) -> State:
    """Each class is at its first time, in the first room that is open then."""
    classes = np.zeros(len(domains.times), CLASS)
    state = State(
        run=np.zeros(1, RUN),
        classes=classes,
        links=_links(domains.instance, classes),
        rivals=np.zeros(most_rivals, np.int32),
        rival_cost=np.zeros(most_rivals),
        chain=np.zeros(kinds.LONGEST_CHAIN, np.int32),
        blamed=np.zeros(kinds.MOST_BLAMED, np.int32),
        blame=np.zeros(kinds.MOST_BLAMED),
        suspects=np.zeros(len(classes), np.int32),
        **_times(domains, classes),
        **_rooms(domains, classes),
        **_groups(domains, classes),
    )
    classes["time"], classes["crowding"] = classes["times_from"], 0.5
    for own in classes:
        rooms = state.rooms[own["rooms_from"] : own["rooms_to"]]
        own["room"] = own["rooms_from"] + state.is_open[state.pattern[own["time"]], rooms].argmax()
    return state
