"""A comparison of people's days, as the terminal, compare.html and the app all say it."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from stages.messages import Message, counted, listed
from stages.week import Calendar

SIDES = ("first", "second")
MOST_NAMES = 3
MOST_WISHES = 8
_TITLES = {"lecturers": Message("Lecturers' days"), "groups": Message("Groups' days")}
_LONGEST = {
    "day": Message("Most classes in a day"),
    "span": Message("Longest from first class to last"),
    "run": Message("Longest without a break"),
}
_PICTURES = {
    "day": "{days}, by {unit}s of classes",
    "span": "{days}, by {unit}s from first class to last",
}
_LENGTHS = {
    "day": "{length} of classes",
    "span": "{length} from first class to last",
    "run": "{length} without a break",
}
LESSER = {
    "longer_day": "A longer longest day, within the usual: {whom}",
    "more_days": "In on more days: {whom}",
    "other_hours": "Starting or finishing 3 hours or more outside all their earlier hours: {whom}",
}
_USUAL = Message("“Usual” is what nine days in ten keep to in the first timetable.")


class Unit(NamedTuple):
    """What a timetabler counts a day in."""

    name: str  # hour or period
    slots: float  # in one of them

    @classmethod
    def of(cls, calendar: Calendar) -> "Unit":
        """Nobody counts lessons of 45 minutes in hours."""
        minutes = calendar.slot_minutes
        if calendar.periods or (minutes > 30 and minutes % 30):
            return cls("period", 1)
        return cls("hour", 60 / minutes)

    def number(self, slots: float) -> float:
        number = round(slots / self.slots, 2)
        return int(number) if number == int(number) else number

    def said(self, slots: float) -> Message:
        return counted(self.number(slots), self.name)


def _length(measure: str, slots: int, unit: Unit) -> Message:
    return Message(_LENGTHS[measure], length=unit.said(slots))


def _who(person: dict[str, Any]) -> Message:
    return Message("Group {name}" if person["role"] == "group" else "{name}", name=person["name"])


def harder_in_words(person: dict[str, Any], unit: Unit) -> Message:
    """A day is named once, for all that gets longer on it."""
    clauses, day = [], ""
    for measure, longer in person["longer"].items():
        clause = _length(measure, longer["to"], unit)
        if longer["on"] != day:
            day = longer["on"]
            clause = Message("{length} on {day}", length=clause, day=day)
        if longer["from"]:
            clause = Message("{length} (up from {n})", length=clause, n=unit.number(longer["from"]))
        clauses.append(clause)
    had_classes = any(longer["from"] for longer in person["longer"].values())
    key = "{who} has {what}." if had_classes else "{who} had no classes, and now has {what}."
    return Message(key, who=_who(person), what=listed(clauses))


def more_days_in_words(person: dict[str, Any], was: float, now: float) -> Message:
    key = "{who} comes in on {days} a week (up from {n})."
    return Message(key, who=_who(person), days=counted(now, "day"), n=was)


def other_hours_in_words(person: dict[str, Any]) -> Message:
    now, was = ("–".join(person[key]) for key in ("to", "from"))
    key = "{who} has classes within {now} (before, within {was})."
    return Message(key, who=_who(person), now=now, was=was)


def usual_in_words(role: str, usual: dict[str, int], unit: Unit) -> Message:
    lengths = listed(_length(measure, slots, unit) for measure, slots in usual.items())
    return Message("A {role}'s usual day has up to {lengths}.", role=role, lengths=lengths)


def _names(role: str, names: list[str]) -> Message:
    """A group's id may be a bare number."""
    some = listed(names, MOST_NAMES)
    if role == "lecturers":
        return some
    return Message("groups {ids}" if len(names) > 1 else "group {ids}", ids=some)


def _rows(compared: dict[str, Any], role: str, unit: Unit) -> Iterator[dict[str, Any]]:
    """The totals of a mean week, and then the worst cases with who has them."""
    usual, people = compared["usual"][role], [compared[side]["people"][role] for side in SIDES]

    def row(label: Message, first: object, second: object) -> dict[str, Any]:
        figures = {"first": str(first), "second": str(second)}
        return {"label": str(label), "usual": "", "whose": {}} | figures

    weeks = [compared[side]["mean_week"][role] for side in SIDES]
    single = f"{role.removesuffix('s')}_single_class_days"
    singles = (f"{compared[side]['measures'][single]:,}" for side in SIDES)
    yield row(Message("Days with classes"), *(f"{own['days']:,}" for own in weeks))
    yield row(Message("Days with a single class"), *singles)
    long = Message("Days with over {usual} of classes", usual=unit.said(usual["day"]))
    yield row(long, *(f"{own['long_days']:,}" for own in weeks))
    yield row(Message("Waiting between classes"), *(unit.said(own["idle"]) for own in weeks))
    for measure, label in _LONGEST.items():
        names = {side: compared[side]["worst_off"][role][measure] for side in SIDES}
        yield row(label, *(unit.said(own[f"longest_{measure}"]) for own in people)) | {
            "usual": str(unit.said(usual[measure])),
            "whose": {side: str(_names(role, own)) for side, own in names.items() if own},
        }


def _picture(compared: dict[str, Any], role: str, measure: str, unit: Unit) -> dict[str, Any]:
    """For each side, the number of days of up to one whole unit, of up to two, and so on."""
    spreads = [compared[side]["spread"][role][measure] for side in SIDES]
    bars = math.ceil(unit.number(max(map(len, spreads))))
    counts = {side: [0] * bars for side in SIDES}
    for side, spread in zip(SIDES, spreads, strict=True):
        for slots, days in enumerate(spread, 1):
            counts[side][math.ceil(unit.number(slots)) - 1] += days
    axis = "{unit}s" if unit.slots == 1 else "{unit}s, rounded up"
    return counts | {
        "title": str(Message(_PICTURES[measure], days=_TITLES[role], unit=unit.name)),
        "axis": str(Message(axis, unit=unit.name)),
        "unit": unit.name,
        "usual": unit.number(compared["usual"][role][measure]),
    }


def _cautions(compared: dict[str, Any]) -> Iterator[Message]:
    for side in SIDES:
        if unplaced := compared[side]["unplaced"]:
            yield Message(
                "The {side} timetable has no place for {blocks}, so its days may look lighter.",
                side=side,
                blocks=counted(unplaced, "block"),
            )
    first, second = (compared[side]["distinct_weeks"] for side in SIDES)
    if max(first, second) > 1:
        yield Message(
            "The totals of people's days are for a mean week. The bars count each kind of week"
            " once: {first} in the first timetable, and {second} in the second.",
            first=counted(first, "week"),
            second=second,
        )


def _how_many(people: list[dict[str, Any]]) -> Message:
    roles = [person["role"] for person in people]
    return listed(
        counted(roles.count(each), each) for each in ("lecturer", "group") if each in roles
    )


def whose_get_harder(harder: list[dict[str, Any]]) -> Message:
    if not harder:
        return Message("Nobody's longest day grows beyond the usual")
    return Message("The longest day grows beyond the usual for {whom}", whom=_how_many(harder))


def lesser_in_words(changes: dict[str, list[dict[str, Any]]]) -> list[dict[str, Any]]:
    return [
        {
            "title": str(Message(key, whom=_how_many(changes[name]) or Message("nobody"))),
            "lines": [person["text"] for person in changes[name]],
        }
        for name, key in LESSER.items()
    ]


def _other_rooms(blocks: int) -> Message:
    if blocks > 1:
        return Message("{n:,} classes are in another kind of room.", n=blocks)
    return Message("{n} class is in another kind of room.", n=blocks or Message("No"))


def _dearest(wishes: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The others are added up."""
    if len(wishes) <= MOST_WISHES + 1:
        return wishes
    others = wishes[MOST_WISHES:]
    costs = {side: sum(each[side] for each in others) for side in SIDES}
    return [
        *wishes[:MOST_WISHES],
        {"text": str(Message("{n:,} other wishes", n=len(others)))} | costs,
    ]


def in_words(compared: dict[str, Any]) -> dict[str, Any]:
    """`compared` is what `compare --json` prints. A role in which nobody is taught is left out."""
    unit = Unit(**compared["unit"])
    roles = [
        {
            "title": str(title),
            "rows": list(_rows(compared, role, unit)),
            "pictures": [_picture(compared, role, measure, unit) for measure in _PICTURES],
        }
        for role, title in _TITLES.items()
        if any(compared[side]["people"][role]["days"] for side in SIDES)
    ]
    return {
        "roles": roles,
        "cautions": [str(each) for each in _cautions(compared)],
        "usual": str(_USUAL),
        "harder": str(whose_get_harder(compared["harder"])),
        "lesser": lesser_in_words(compared["lesser_changes"]),
        "rooms": {
            "title": str(_other_rooms(compared["other_kind_of_room"])),
            "lines": [each["text"] for each in compared["other_rooms"]],
        },
        "wishes": _dearest(compared["wishes"]),
    }
