"""FET's constraints on times, on lists of activities and on people, as our rules."""

import re
from itertools import permutations
from typing import Any

from pipeline.errors import Unreadable
from pipeline.read.fet.draft import Draft
from pipeline.read.fet.nodes import Node
from stages.messages import Message
from stages.problem import EVERYONE, Fixed
from stages.week import span

# Each type's rule, and the tag of its value.
ON_ACTIVITIES = {
    "MinDaysBetweenActivities": ("min_days_apart", "mindays"),
    "MaxDaysBetweenActivities": ("max_days_apart", "maxdays"),
    "MinGapsBetweenActivities": ("min_gap_slots", "mingaps"),
    "ActivitiesSameStartingTime": ("same_start", ""),
    "ActivitiesSameStartingDay": ("same_day", ""),
    "ActivitiesSameStartingHour": ("same_hour", ""),
    "ActivitiesMaxHourlySpan": ("max_hourly_span", "maxhourlyspan"),
    "ActivitiesNotOverlapping": ("no_shared_slots", ""),
    "ActivitiesSameRoomIfConsecutive": ("same_room_if_adjacent", ""),
    "ActivitiesOccupyMaxDifferentRooms": ("same_room", "max_number_of_different_rooms"),
    "ActivitiesOccupyMaxTimeSlotsFromSelection": (
        "max_slots_used",
        "max_number_of_occupied_time_slots",
    ),
    "ActivitiesMaxSimultaneousInSelectedTimeSlots": (
        "max_at_once",
        "max_number_of_simultaneous_activities",
    ),
    "ActivityEndsStudentsDay": ("ends_day", ""),
}
IN_ORDER = {
    "TwoActivitiesConsecutive": "consecutive",
    "TwoActivitiesGrouped": "grouped",
    "ThreeActivitiesGrouped": "grouped",
    "TwoActivitiesOrdered": "before",
    "TwoActivitiesOrderedIfSameDay": "before_if_same_day",
}
_PREFERRED = re.compile(
    "(Activity|Activities|Subactivities)Preferred(StartingTimes|TimeSlots)"
    "|ActivityPreferred(StartingTime|Day)|ActivitiesEndStudentsDay"
)
ON_PEOPLE = {
    "MaxHoursDaily": ("max_slots", "maximum_hours_daily"),
    "MaxHoursDailyInInterval": ("max_slots", "maximum_hours_daily"),
    "MaxHoursContinuously": ("max_in_a_row", "maximum_hours_continuously"),
    "ActivityTagMaxHoursDaily": ("max_slots", "maximum_hours_daily"),
    "ActivityTagMaxHoursContinuously": ("max_in_a_row", "maximum_hours_continuously"),
    "MinHoursDaily": ("min_slots", "minimum_hours_daily"),
    "MaxDaysPerWeek": ("max_days", "max_days_per_week"),
    "MinDaysPerWeek": ("min_days", "minimum_days_per_week"),
    "IntervalMaxDaysPerWeek": ("max_days", "max_days_per_week"),
    "MaxGapsPerDay": ("max_daily_gaps", "max_gaps"),
    "MaxGapsPerWeek": ("max_weekly_gaps", "max_gaps"),
    "MaxSpanPerDay": ("max_span", "max_span"),
    "MinRestingHours": ("min_rest", "minimum_resting_hours"),
    "EarlyMaxBeginningsAtSecondHour": ("max_late_days", "max_beginnings_at_second_hour"),
    "MaxBuildingChangesPerDay": ("max_location_changes", "max_building_changes_per_day"),
    "MaxBuildingChangesPerWeek": ("max_weekly_location_changes", "max_building_changes_per_week"),
    "MinGapsBetweenBuildingChanges": ("min_travel", "min_gaps_between_building_changes"),
    "MaxRoomChangesPerDay": ("max_room_changes", "max_room_changes_per_day"),
    "MaxRoomChangesPerWeek": ("max_weekly_room_changes", "max_room_changes_per_week"),
    "MaxRoomChangesPerDayInInterval": ("max_room_changes", "max_room_changes_per_day"),
    "MaxBuildingChangesPerDayInInterval": ("max_location_changes", "max_building_changes_per_day"),
    "MinGapsBetweenActivityTag": ("min_gap_after", "mingaps"),
    "MinGapsBetweenRoomChanges": ("min_room_travel", "min_gaps_between_room_changes"),
    "MinGapsBetweenOrderedPairOfActivityTags": ("min_gap_after", "mingaps"),
}
# FET counts these once, however far over.
WHEN_SOFT = {"max_slots": "no_long_days", "max_in_a_row": "no_long_runs"}
MOST = 10_000


def _selected(draft: Draft, node: Node) -> dict[str, Any] | None:
    """The cells that choose the same activities: by people and a tag where those can say it, and
    else by id.
    """
    data = draft.data
    teacher = node.word("teacher") and data.teachers[node.word("teacher")]
    subject = node.word("subject") and data.subjects[node.word("subject")]
    tag = node.word("activity_tag") and data.tags[node.word("activity_tag")]
    students = node.word("students")
    leaves = data.leaves[students] if students else ()
    duration, component = (
        node.number(name) if node.word(name).strip() not in ("", "-1") else 0
        for name in ("duration", "component_number")
    )
    ids = data.matching(
        leaves, lecturers=teacher, subject=subject, tag=tag, duration=duration, component=component
    )
    if duration or component or (subject and tag) or not ids:
        return {"meetings": ids} if ids else None
    return {"lecturers": (teacher,) if teacher else (), "groups": leaves, "tag": subject or tag}


def _one_start(draft: Draft, node: Node, id: str) -> None:
    data, calendar = draft.data, draft.data.calendar
    days = [data.days[node.word("day")]] if node.texts("day") else range(len(data.days))
    hours = [data.hours[node.word("hour")]] if node.texts("hour") else range(len(data.hours))
    length = data.activities[id].blocks[0]
    is_fixed = draft.penalty(node) is None and len(days) == len(hours) == 1
    if is_fixed and hours[0] + length <= calendar.slots_per_day:
        draft.fixed.append(Fixed(id, days[0], hours[0], length))
    else:
        when = sum(calendar.on(day, 1 << hour) for day in days for hour in hours)
        draft.add(node, "starts_in", meetings=(id,), when=when)


def _preferred_times(draft: Draft, node: Node, kind: str) -> None:
    if kind.startswith("Activity"):
        one = draft.data.active(node.texts("activity_id"))
        cells: dict[str, Any] | None = {"meetings": one} if one else None
    else:
        cells = _selected(draft, node)
    if not cells:
        return
    if kind.endswith(("StartingTime", "PreferredDay")):
        _one_start(draft, node, one[0])
    elif kind.endswith("Day"):
        draft.add(node, "ends_day", **cells)
    elif when := draft.data.slots(node):
        draft.add(node, "within" if kind.endswith("Slots") else "starts_in", when=when, **cells)
    elif kind.endswith("Slots"):
        draft.add(node, "avoid", when=span(0, draft.data.calendar.slots), **cells)
    else:
        raise Unreadable(Message("lists no time"))


def _on_activities(draft: Draft, node: Node, kind: str) -> None:
    (rule, tag), ids = ON_ACTIVITIES[kind], draft.data.active(node.texts("activity_id"))
    cells: dict[str, Any] = {"meetings": ids} | ({"value": node.number(tag, MOST)} if tag else {})
    if "Select" in kind:
        cells["when"] = draft.data.slots(node)
    if len(ids) < (1 if "Select" in kind or rule == "ends_day" else 2) or cells.get("when") == 0:
        return
    if rule == "max_hourly_span" and draft.penalty(node) is not None:
        cause = Message(
            "Urnik takes this constraint only with the weight 100, since FET's count of its soft"
            " breaches can be negative"
        )
        raise Unreadable(cause)
    draft.add(node, rule, **cells)
    if rule == "min_days_apart" and draft.penalty(node) is not None:
        if node.flag("consecutive_if_same_day", True):
            draft.add(node, "adjacent_if_same_day", hard=True, meetings=ids)
        if len(ids) > 2:
            draft.add(node, "max_blocks_a_day", hard=True, meetings=ids, value=2)


def _in_order(draft: Draft, node: Node, kind: str) -> None:
    places = ("first", "second", "third")[: 2 + kind.startswith("Three")]
    ids = draft.data.active(node.word(f"{place}_activity_id") for place in places)
    if len(ids) == len(places):
        draft.add(node, IN_ORDER[kind], meetings=ids)


def _interval(draft: Draft, node: Node) -> int:
    data, end = draft.data, node.word("interval_end_hour")
    first = data.hours[node.word("interval_start_hour")]
    last = data.hours[end] if end else len(data.hours)
    if last <= first:
        raise Unreadable(Message("the interval does not end after it starts"))
    return data.calendar.every_day(span(first, last - first))


def _needs_days(draft: Draft, node: Node, who: dict[str, Any], days: int) -> None:
    """FET binds even those who have no activity, and so has no timetable.

    Our rule passes them by.
    """
    data, role = draft.data, next(iter(who))
    everyone = (data.teachers if role == "lecturers" else data.groups).values()
    named = everyone if who[role] == (EVERYONE,) else who[role]
    idle = [id for id in named if not data.having[role, id]]
    if days and idle:
        cause = Message("no timetable can keep this, since {who} has no activity", who=idle[0])
        raise Unreadable(cause)
    draft.add(node, "min_days", value=days, **who)


def _on_people(draft: Draft, node: Node, prefix: str, kind: str) -> None:
    rule, value_tag = ON_PEOPLE[kind]
    value = node.number(value_tag, MOST)
    who = _people(draft, node, prefix)
    if draft.penalty(node) is not None and rule in WHEN_SOFT:
        rule = WHEN_SOFT[rule]
    else:
        draft.insist(node)
    if rule == "min_days":
        _needs_days(draft, node, who, value)
        return
    who |= _narrowed(draft, node, kind, rule)
    _add_companion(draft, node, rule, value, who)
    if rule == "max_span" and node.flag("allow_one_day_exception_of_plus_one", False):
        draft.add(node, "one_long_span", value=value, **who)
        value += 1
    draft.add(node, rule, value=value, **who)


def _narrowed(draft: Draft, node: Node, kind: str, rule: str) -> dict[str, Any]:
    """The tag or the hours to which a limit on people is confined."""
    tags = draft.data.tags
    if kind.startswith("ActivityTag"):
        return {"tag": tags[node.word("activity_tag")]}
    if "Interval" in kind:
        return {"when": _interval(draft, node)}
    if kind == "MinGapsBetweenActivityTag":
        tag = tags[node.word("activity_tag")]
        return {"tag": f"{tag};{tag}"}
    if rule == "min_gap_after":
        pair = (tags[node.word(f"{place}_activity_tag")] for place in ("first", "second"))
        return {"tag": ";".join(pair)}
    return {}


def _add_companion(draft: Draft, node: Node, rule: str, value: int, who: dict[str, Any]) -> None:
    """Some of FET's constraints say two things."""
    if rule == "max_late_days":
        draft.add(node, "max_late_slots", value=1, **who)
    elif rule == "min_rest" and node.flag("circular", True):
        draft.add(node, "min_weekend_rest", value=value, **who)
    elif rule == "min_slots" and "groups" in who and not node.flag("allow_empty_days", False):
        _needs_days(draft, node, who, len(draft.data.days) if value else 0)


def _no_two_days_in_a_row(draft: Draft, node: Node, who: dict[str, Any]) -> None:
    calendar = draft.data.calendar
    for day in range(1, len(calendar.days)):
        both = calendar.on(day - 1, calendar.whole_day) | calendar.on(day, calendar.whole_day)
        draft.add(node, "max_days", value=1, when=both, **who)


def _one_tag_a_day(draft: Draft, node: Node, who: dict[str, Any]) -> None:
    """No block with one of the tags may follow a block with another, however much later."""
    tags = list(dict.fromkeys(draft.data.tags[name] for name in node.texts("activity_tag")))
    most = node.number("maximum_allowed_activity_tags", MOST)
    draft.insist(node)
    if most >= len(tags):
        return
    if most != 1:
        raise Unreadable(Message("Urnik can keep this only to one tag a day; deactivate it in FET"))
    whole_day = draft.data.calendar.slots_per_day
    for first, second in permutations(tags, 2):
        draft.add(node, "min_gap_after", value=whole_day, tag=f"{first};{second}", **who)


def _not_available(draft: Draft, node: Node, prefix: str) -> None:
    draft.insist(node)
    [(role, ids)] = _people(draft, node, prefix).items()
    for id in ids:
        draft.away[role, id] |= draft.data.slots(node)


def _add_rule_on_people(draft: Draft, node: Node, prefix: str, kind: str) -> bool:
    if kind == "NotAvailableTimes" and prefix in ("Teacher", "StudentsSet"):
        _not_available(draft, node, prefix)
    elif kind in ON_PEOPLE:
        _on_people(draft, node, prefix, kind)
    elif kind == "NoTwoConsecutiveDays":
        _no_two_days_in_a_row(draft, node, _people(draft, node, prefix))
    elif kind == "MaxActivityTagsPerDayFromSet":
        _one_tag_a_day(draft, node, _people(draft, node, prefix))
    else:
        return False
    return True


def _people(draft: Draft, node: Node, prefix: str) -> dict[str, Any]:
    """The cell that says whom a constraint binds."""
    if prefix == "Teacher":
        return {"lecturers": (draft.data.teachers[node.word("teacher")],)}
    if prefix == "StudentsSet":
        return {"groups": draft.data.leaves[node.word("students")]}
    return {"lecturers" if prefix == "Teachers" else "groups": (EVERYONE,)}


def add_time_rule(draft: Draft, node: Node, kind: str) -> bool:
    """False if the type is not one of these."""
    if on_people := re.fullmatch("(Teachers?|StudentsSet|Students)(.*)", kind):
        return _add_rule_on_people(draft, node, *on_people.groups())
    if kind == "BreakTimes":
        draft.insist(node)
        draft.closed |= draft.data.slots(node)
    elif kind in ON_ACTIVITIES:
        _on_activities(draft, node, kind)
    elif kind in IN_ORDER:
        _in_order(draft, node, kind)
    elif _PREFERRED.fullmatch(kind):
        _preferred_times(draft, node, kind)
    else:
        return False
    return True
