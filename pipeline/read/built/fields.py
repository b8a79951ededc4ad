"""The kind of every field of a problem, a timetable and the settings."""

from dataclasses import fields
from typing import Any

from pipeline.errors import Unreadable
from pipeline.read import limits
from pipeline.read.built.kinds import (
    Kind,
    Record,
    Rows,
    among,
    by_name,
    day,
    distinct,
    flag,
    in_any_order,
    instance_of,
    mask,
    name,
    optional,
    pair,
    seconds,
    set_of,
    several,
    text,
    whole,
)
from pipeline.read.config_schema import timezone
from pipeline.read.load_types import KINDS
from pipeline.read.rule_rows import rule_name
from pipeline.read.waiver_rows import waivable
from pipeline.settings import Settings
from stages.dated.lessons import DAY_MINUTES
from stages.messages import Message, Place
from stages.problem import (
    Alteration,
    Booking,
    Choices,
    Fixed,
    Forbidden,
    Group,
    Lecturer,
    Meeting,
    Picks,
    Preference,
    Problem,
    Reluctance,
    Requirement,
    Reservation,
    Room,
    RuleRow,
    Rules,
    Student,
    Term,
    Waiver,
    Weights,
    Window,
)
from stages.problem.scopes import Scope
from stages.timetable import Block, Timetable
from stages.week import WEEKDAYS, Calendar, span

ROLES = ("lecturer", "group", "room")
_ids, _size, _slots = in_any_order(name), whole(limits.SIZE), whole(limits.RULE_VALUE)
_price, _priority = whole(limits.WEIGHT), whole(limits.PRIORITY)
_minute, _place = whole(DAY_MINUTES), instance_of(Place)
_any_weeks = mask(limits.WEEKS, Message("weeks"))


def _read_by(parse: Kind) -> Kind:
    """A text that the readers' own function must accept."""

    def checked(value: Any) -> str:
        parsed = parse(text(value))
        return value if type(value) is str and parsed == value else parsed

    return checked


def _weeks_of(calendar: Calendar) -> Kind:
    """Every week is 0, however it is given."""
    some, every = mask(calendar.weeks, Message("weeks")), span(0, calendar.weeks)
    return lambda value: 0 if some(value) == every else some(value)


def _unquoted(kind: Kind) -> Kind:
    """No message quotes a student's id or name."""

    def checked(value: Any) -> Any:
        try:
            return kind(value)
        except Unreadable:
            raise Unreadable(Message("needs a text as a table's cell would hold it")) from None

    return checked


SETTINGS = Record(
    Settings,
    {
        "time_limit": optional(seconds),
        "seed": whole(limits.SEED),
        "workers": optional(whole(limits.WORKERS, 1)),
        "search": flag,
        "steps": optional(whole(limits.STEPS, 1)),
    },
)
# The masks of all other fields can be judged only if these are sound.
EXTENT = Record(
    Calendar,
    {
        "days": several(name),
        "slots_per_day": whole(limits.SLOTS_PER_DAY, 1),
        "weeks": whole(limits.WEEKS, 1),
    },
)
_WINDOW = Record(
    Window, {"at_most": _slots, "in_any": whole(limits.RULE_VALUE, 1)}, may_be_none=True
)
_RULES = Record(
    Rules,
    {
        "lecturer_max_slots": optional(_slots),
        "lecturer_max_lecture_slots": optional(_slots),
        "lecturer_max_tutorial_slots": optional(_slots),
        "lecturer_window": _WINDOW,
        "group_max_slots": optional(_slots),
        "travel_slots": _slots,
        "one_location": flag,
        "blank_is_a_location": flag,
    },
)
_CHOICES = {"lecturers": by_name(_ids), "weeks": by_name(_any_weeks), "sections": by_name(_ids)}
_STUDENT = {"id": _unquoted(name), "picks": _ids, "group": text, "name": _unquoted(text)}
_WAIVER = {
    "rule": _read_by(waivable),
    "id": name,
    "other": text,
    "value": optional(_slots),
    "role": among("", *ROLES),
    "reason": text,
    "place": _place,
}
_BOOKING = {
    "name": text,
    "dates": in_any_order(day),
    "begins": _minute,
    "ends": _minute,
    "rooms": _ids,
    "lecturers": _ids,
    "groups": _ids,
    "public": flag,
}
_ALTERATION = {
    "meeting": name,
    "date": day,
    "start": optional(_minute),
    "cancelled": flag,
    "new_date": optional(day),
    "new_start": optional(_minute),
    "new_room": text,
    "new_lecturers": _ids,
    "note": text,
    "place": _place,
    "others": several(pair(text, text)),
}


def problem_in(calendar: Calendar) -> Record:
    """The fields of a problem whose calendar has these days, slots and weeks."""
    times = mask(calendar.slots, Message("slots of the week"))
    hours = mask(calendar.slots_per_day, Message("slots of a day"))
    weeks, weekday = _weeks_of(calendar), whole(len(calendar.days) - 1)
    week = {
        **EXTENT.fields,
        "start_minute": _minute,
        "slot_minutes": whole(DAY_MINUTES, 1),
        "morning": hours,
        "afternoon": hours,
        "lunch": hours,
        "periods": several(pair(_minute, _minute)),
        "closed": times,
    }
    term = {
        "first_day": day,
        "last_day": day,
        "timezone": _read_by(timezone),
        "weekdays": several(whole(len(WEEKDAYS) - 1)),
        "holidays": set_of(day),
        "follows": several(pair(day, weekday)),
    }
    room = {
        "id": name,
        "capacity": optional(_size),
        "location": text,
        "features": set_of(name),
        "cost": _price,
        "unavailable": times,
        "made_of": _ids,
    }
    person = {"id": name, "unavailable": times, "max_slots": optional(_size), "priority": _priority}
    lecturer = {**person, "name": text, "commuter": flag}
    group = {
        **person,
        "size": _size,
        "programme": text,
        "afternoon": flag,
        "one_part_of_day": flag,
        "part_of": text,
    }
    meeting = {
        "id": name,
        "blocks": several(whole(limits.SLOTS_PER_DAY, 1)),
        "course": text,
        "type": text,
        "lecturers": _ids,
        "groups": _ids,
        "size": whole(limits.SIZE * limits.PEOPLE),  # it may be the sum over its groups
        "location": text,
        "features": set_of(name),
        "rooms": _ids,
        "unavailable": times,
        "same_day": flag,
        "min_days": whole(limits.DAYS),
        "priority": _priority,
        "weeks": weeks,
        "tags": several(text),
        "no_room": flag,
        "room_optional": flag,
        "section_of": text,
        "earlier_starts": optional(times),
        "one_of": several(_ids),
        "chosen": _ids,
        "week_choices": in_any_order(weeks),
        "limit": optional(_size),
        "counts_as": among("", *KINDS),
    }
    preference = {"role": among(*ROLES), "id": name, "when": times, "penalty": _price}
    reservation = {
        "when": times,
        "name": text,
        "rooms": _ids,
        "lecturers": _ids,
        "groups": _ids,
        "weeks": weeks,
    }
    fixed = {
        "meeting": name,
        "day": weekday,
        "start": whole(calendar.slots_per_day - 1),
        "length": whole(calendar.slots_per_day, 1),
        "room": text,
    }
    rule_row = {
        "name": _read_by(rule_name),
        "meetings": distinct(name),
        "lecturers": _ids,
        "groups": _ids,
        "tag": text,
        "value": _slots,
        "when": optional(times),
        "rooms": _ids,
        "penalty": optional(_price),
        "place": _place,
    }
    reluctance = {"lecturer": name, "meeting": name, "penalty": _price}
    picks = {"meetings": _ids, "students": whole(limits.ENROLMENT_ROWS, 1)}
    return Record(
        Problem,
        {
            "calendar": Record(Calendar, week),
            "rooms": Rows(Record(Room, room), by_id=True),
            "meetings": Rows(Record(Meeting, meeting), by_id=True),
            "lecturers": Rows(Record(Lecturer, lecturer), by_id=True),
            "groups": Rows(Record(Group, group), by_id=True),
            "preferences": Rows(Record(Preference, preference)),
            "reservations": Rows(Record(Reservation, reservation)),
            "fixed": Rows(Record(Fixed, fixed)),
            "forbidden": Rows(Record(Forbidden, {"meeting": name, "when": times, "rooms": _ids})),
            "rules": _RULES,
            "weights": Record(Weights, {each.name: _price for each in fields(Weights)}),
            "term": Record(Term, term, may_be_none=True),
            "name": text,
            "set_aside": set_of(instance_of(Requirement)),
            "rule_rows": Rows(Record(RuleRow, rule_row)),
            "enrolments": Rows(Record(Picks, picks)),
            "narrowed": optional(several(instance_of(Scope))),
            "fet_scale": _size,
            "bookings": Rows(Record(Booking, _BOOKING)),
            "exceptions": Rows(Record(Alteration, _ALTERATION)),
            "former_groups": _ids,
            "students": Rows(Record(Student, _STUDENT)),
            "sections_with": several(pair(name, name)),
            "reluctances": Rows(Record(Reluctance, reluctance)),
            "choices": Record(Choices, _CHOICES, may_be_none=True),
            "waivers": Rows(Record(Waiver, _WAIVER)),
        },
    )


def blocks_in(calendar: Calendar) -> Rows:
    """As in a file, a block may lie outside the teaching day. The checker then says so."""
    block = {
        "meeting": name,
        "day": whole(len(calendar.days) - 1),
        "start": whole(DAY_MINUTES, -DAY_MINUTES),
        "length": whole(DAY_MINUTES, 1),
        "room": text,
    }
    return Rows(Record(Block, block))


def timetable_in(calendar: Calendar) -> Record:
    """But for its blocks, which are the timetable itself."""
    own: dict[str, Any] = {"pins": blocks_in(calendar), "name": text, "since": optional(day)}
    return Record(Timetable, {"choices": Record(Choices, _CHOICES), **own})
