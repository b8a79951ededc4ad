"""The competition's rules and cost, in plain Python. It shares no counting with the search."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from stages.checker import Broken, Verdict
from stages.itc19.instance import (
    NO_ROOM,
    ON_GROUPS,
    Distribution,
    Instance,
    Placement,
    Room,
    Schedule,
    Time,
)
from stages.messages import Message, counted, listed
from stages.problem import Requirement
from stages.week import bits

NOT_ASKED_FOR = "student {id} has not asked for course {course}"
NOT_WHOLE = (
    "student {id} needs one class of each subpart of one config, with their parents, in course"
    " {course}"
)


def keep_apart(one: Time, other: Time, gap: int = 0) -> bool:
    """They never meet on one date, or leave so many slots between them."""
    if not (one.days & other.days and one.weeks & other.weeks):
        return True
    return one.end + gap <= other.start or other.end + gap <= one.start


def can_attend(instance: Instance, one: Placement, other: Placement) -> bool:
    return keep_apart(one.time, other.time, instance.travel.get((one.room, other.room), 0))


def _nested(one: int, other: int) -> bool:
    return one & other in (one, other)


def _first_date(time: Time) -> tuple[int, int]:
    return next(bits(time.weeks)), next(bits(time.days))


def _within_a_work_day(a: Time, b: Time, slots: int) -> bool:
    share_a_date = a.days & b.days and a.weeks & b.weeks
    return not share_a_date or max(a.end, b.end) - min(a.start, b.start) <= slots


ON_TIMES: dict[str, Callable[..., bool]] = {
    "SameStart": lambda a, b: a.start == b.start,
    "SameTime": lambda a, b: (a.start - b.start) * (a.end - b.end) <= 0,
    "DifferentTime": lambda a, b: a.end <= b.start or b.end <= a.start,
    "SameDays": lambda a, b: _nested(a.days, b.days),
    "DifferentDays": lambda a, b: not a.days & b.days,
    "SameWeeks": lambda a, b: _nested(a.weeks, b.weeks),
    "DifferentWeeks": lambda a, b: not a.weeks & b.weeks,
    "Overlap": lambda a, b: not keep_apart(a, b),
    "NotOverlap": keep_apart,
    "Precedence": lambda a, b: (*_first_date(a), a.end) <= (*_first_date(b), b.start),
    "WorkDay": _within_a_work_day,
    "MinGap": keep_apart,
}


def holds(instance: Instance, rule: Distribution, one: Placement, other: Placement) -> bool:
    """`one` is of the class that is listed first."""
    if rule.kind == "SameAttendees":
        return can_attend(instance, one, other)
    if rule.kind in ("SameRoom", "DifferentRoom"):
        return (one.room == other.room) == (rule.kind == "SameRoom")
    return ON_TIMES[rule.kind](one.time, other.time, *rule.parameters)


def _stretches(times: list[Time], gap: int) -> list[list[Time]]:
    """One date's classes, joined wherever no more than `gap` slots lie between them."""
    found: list[list[Time]] = []
    for time in sorted(times, key=lambda time: time.start):
        if not found or time.start > max(each.end for each in found[-1]) + gap:
            found.append([])
        found[-1].append(time)
    return found


def _excess_on_a_date(rule: Distribution, times: list[Time]) -> int:
    most, *gap = rule.parameters
    if rule.kind == "MaxDayLoad":
        return max(0, sum(time.end - time.start for time in times) - most)
    stretches = _stretches(times, *gap)
    if rule.kind == "MaxBreaks":
        return max(0, len(stretches) - 1 - most)
    # Classes that all start together count as one, as in the organisers' solver.
    several = (own for own in stretches if own[0].start != own[-1].start)
    return sum(max(each.end for each in own) - own[0].start > most for own in several)


def group_excess(rule: Distribution, times: Sequence[Time]) -> int:
    if rule.kind == "MaxDays":
        return max(0, len({day for time in times for day in bits(time.days)}) - rule.parameters[0])
    on_date = defaultdict(list)
    for time in times:
        for week in bits(time.weeks):
            for day in bits(time.days):
                on_date[week, day].append(time)
    return sum(_excess_on_a_date(rule, own) for own in on_date.values())


def penalty_for(instance: Instance, rule: Distribution, excess: int) -> int:
    is_by_date = rule.kind in ON_GROUPS and rule.kind != "MaxDays"
    return (rule.penalty or 0) * excess // (instance.weeks if is_by_date else 1)


def _excess(instance: Instance, rule: Distribution, schedule: Schedule) -> int:
    placed = [own for each in rule.classes if (own := schedule.placements[each])]
    if rule.kind in ON_GROUPS:
        return group_excess(rule, [each.time for each in placed])
    return sum(not holds(instance, rule, *pair) for pair in combinations(placed, 2))


def fault(rule: str, ids: Sequence[int], said: Message) -> Broken:
    return Broken(rule, tuple(map(str, ids)), said, Requirement(rule, "", ""))


def _faults_in(room: Room, classes: list[tuple[int, Time]]) -> Iterator[Broken]:
    for id, time in classes:
        if not all(keep_apart(time, closed) for closed in room.closed):
            said = Message("room {room} is unavailable for class {id}", room=room.id, id=id)
            yield fault("unavailable", [id], said)
    for (one, first), (other, second) in combinations(classes, 2):
        if not keep_apart(first, second):
            key = "room {room} has both class {one} and class {other} at one time"
            yield fault("clash", [one, other], Message(key, room=room.id, one=one, other=other))


def _room_faults(instance: Instance, schedule: Schedule) -> Iterator[Broken]:
    in_room = defaultdict(list)
    for own, placement in zip(instance.classes, schedule.placements, strict=True):
        if not placement or placement.time not in own.times:
            yield fault("time", [own.id], Message("class {id} has none of its times", id=own.id))
        elif placement.room not in own.rooms:
            key = "class {id} has none of its rooms"
            if NO_ROOM in own.rooms:
                key = "class {id} takes no room"
            yield fault("room", [own.id], Message(key, id=own.id))
        elif placement.room != NO_ROOM:
            in_room[placement.room].append((own.id, placement.time))
    for number, classes in in_room.items():
        yield from _faults_in(instance.rooms[number], classes)


def _is_whole(instance: Instance, course: int, taken: frozenset[int]) -> bool:
    """Whether these are one class of each subpart of one config, with their parents."""
    parents = (instance.classes[each].parent for each in taken)
    return all(parent is None or parent in taken for parent in parents) and any(
        len(config) == len(taken) and all(len(taken.intersection(part)) == 1 for part in config)
        for config in instance.courses[course].configs
    )


def _student_faults(instance: Instance, schedule: Schedule) -> Iterator[Broken]:
    judged: dict[tuple[int, frozenset[int]], bool] = {}
    for student, attended in zip(instance.students, schedule.attended, strict=True):
        taken: dict[int, list[int]] = {course: [] for course in student.courses}
        for each in attended:
            taken.setdefault(instance.course_of[each], []).append(each)
        for course, own in taken.items():
            if (key := (course, frozenset(own))) not in judged:
                judged[key] = _is_whole(instance, *key)
            if course not in student.courses or not judged[key]:
                wording = NOT_WHOLE if course in student.courses else NOT_ASKED_FOR
                said = Message(wording, id=student.id, course=instance.courses[course].id)
                yield fault("enrolment", [student.id], said)


def _overfull(instance: Instance, schedule: Schedule) -> Iterator[Broken]:
    for each, count in Counter(each for own in schedule.attended for each in own).items():
        if count > (own := instance.classes[each]).limit:
            key = "class {id} has {students}, but holds {limit}"
            said = Message(key, id=own.id, students=counted(count, "student"), limit=own.limit)
            yield fault("limit", [own.id], said)


def _student_conflicts(instance: Instance, schedule: Schedule) -> int:
    together = Counter(pair for own in schedule.attended for pair in combinations(own, 2))
    placed = schedule.placements
    return sum(
        students
        for (one, other), students in together.items()
        if (first := placed[one])
        and (second := placed[other])
        and not can_attend(instance, first, second)
    )


def check(instance: Instance, schedule: Schedule) -> Verdict:
    """Its `costs` are weighted."""
    broken = [fault("file", [], said) for said in schedule.misfits]
    for faults in (_room_faults, _student_faults, _overfull):
        broken += faults(instance, schedule)
    costs = dict.fromkeys(["time", "room", "distribution"], 0)
    costs["student"] = _student_conflicts(instance, schedule)
    for own, placement in zip(instance.classes, schedule.placements, strict=True):
        if placement:
            costs["time"] += own.times.get(placement.time, 0)
            costs["room"] += own.rooms.get(placement.room, 0)
    for rule in instance.distributions:
        excess = _excess(instance, rule, schedule)
        costs["distribution"] += penalty_for(instance, rule, excess)
        if excess and rule.penalty is None:
            ids = [instance.classes[each].id for each in rule.classes]
            key = "{rule} of line {line} is broken by its classes {ids}"
            said = Message(key, rule=rule.label, line=rule.line, ids=listed(ids, 8))
            broken.append(fault("distribution", ids, said))
    weighted = {name: instance.weights[name] * cost for name, cost in costs.items()}
    return Verdict(tuple(broken), weighted, ())
