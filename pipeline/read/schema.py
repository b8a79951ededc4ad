"""The tables and their columns, each with the help that `urnik init` puts on it."""

from typing import NamedTuple

from pipeline.read import limits


class Schema(NamedTuple):
    name: str
    required: tuple[str, ...]
    columns: dict[str, str]
    informing: tuple[str, ...] = ()  # columns that Urnik writes for people, and does not read back
    most_rows: int = limits.ROWS


NOTE, LEARNED = "note", "Learned: "  # the column with a learned row's evidence, and how that begins
_WHEN = "like Mon 10:00-12:00; Fri (a bare day is all of it)"
_UNAVAILABLE = f"Times when it cannot be used, {_WHEN}."
_AVAILABLE = "The only times when it can be used. Empty is always."
_WEEKS = (
    "odd, even, or a list like 1-7; 9. Empty is every week. Needs calendar.weeks in the config."
)
_WHOSE = "Whose preference it is. Fill just one of lecturer, group and room."
_PRIORITY = "Multiplies the costs that fall on it. Empty is 1."

ROOMS = Schema(
    "rooms",
    ("id",),
    {
        "id": "The room's unique name.",
        "capacity": "Seats, or any.",
        "location": "Campus or town. A group stays at one location all day.",
        "features": "What it has, like computers;projector.",
        "cost": "Price of each taught slot. Empty is 0.",
        "unavailable": _UNAVAILABLE,
        "available": _AVAILABLE,
        "made_of": "Two or more rooms that are joined to make this one, like A;B.",
    },
    informing=(NOTE,),
)
LECTURERS = Schema(
    "lecturers",
    ("id",),
    {
        "id": "The lecturer's unique short name.",
        "name": "Full name, shown in the published timetable.",
        "commuter": "yes: never teaches in a day's first or last slot.",
        "unavailable": _UNAVAILABLE,
        "available": _AVAILABLE,
        "max_slots": "Most slots a day, in place of the config's lecturer_max_slots.",
        "priority": _PRIORITY,
    },
)
GROUPS = Schema(
    "groups",
    ("id",),
    {
        "id": "The unique name of a group of students who attend the same meetings.",
        "size": "Number of students.",
        "programme": "The study programme it belongs to.",
        "afternoon": "yes: its blocks should start in the afternoon.",
        "one_part_of_day": "yes: each day is all in the morning or all in the afternoon.",
        "unavailable": _UNAVAILABLE,
        "available": _AVAILABLE,
        "max_slots": (
            "Slots a day above which it is overloaded, in place of the config's group_max_slots."
        ),
        "priority": _PRIORITY,
    },
)
MEETINGS = Schema(
    "meetings",
    ("id", "blocks"),
    {
        "id": "The meeting's unique name.",
        "blocks": "Lengths of its weekly blocks in slots, like 2+3.",
        "course": "The course's name, shown in the published timetable.",
        "type": "lecture, tutorial, or any other word. Empty is lecture.",
        "lecturers": "Lecturers' ids, like L1;L2. For one of several, chosen by Urnik, A|B|C.",
        "groups": "Groups' ids, like G1;G2.",
        "size": "Number of students. Empty is the sum over its groups.",
        "location": "The location it must be at. Empty is any.",
        "features": "What its room must have, like computers;projector."
        " For either of two, lab|studio.",
        "rooms": "The only rooms it may use. Empty is any.",
        "unavailable": _UNAVAILABLE,
        "available": _AVAILABLE,
        "sections": "Give it this many times, each to an equal share of its students.",
        "same_day": "yes: several of its blocks may be on one day.",
        "min_days": "Days it should be spread over; see the weight few_days.",
        "priority": _PRIORITY,
        "weeks": f"{_WEEKS} To let Urnik choose, odd|even.",
        "no_room": "yes: taught online or elsewhere. optional: it may go without a room.",
        "tags": "Words for rules to choose it by. Its type and course are tags too.",
        "limit": "Without groups: the most enrolled students in one section, and its seats.",
        "sections_with": "A meeting in which its students get the section of the same number.",
    },
)
PREFERENCES = Schema(
    "preferences",
    ("penalty",),
    {
        "lecturer": _WHOSE,
        "group": _WHOSE,
        "room": _WHOSE,
        "when": f"The times to avoid, {_WHEN}.",
        "penalty": "Cost of each slot taught then. Rows add up.",
        "meeting": "In place of when: a meeting that the lecturer would rather not be chosen for.",
    },
)
RESERVATIONS = Schema(
    "reservations",
    ("when",),
    {
        "name": "What it is, like a seminar.",
        "when": f"The times it takes, {_WHEN}.",
        "room": "The room it takes.",
        "lecturers": "The lecturers it takes.",
        "groups": "The groups it takes.",
        "weeks": _WEEKS,
    },
)
FIXED = Schema(
    "fixed",
    ("meeting", "day", "start", "end"),
    {
        "meeting": "The meeting that has a block at exactly this time.",
        "day": "The day.",
        "start": "The start, like 10:00.",
        "end": "The end, like 12:00.",
        "room": "The room. Empty is any.",
    },
)
FORBIDDEN = Schema(
    "forbidden",
    ("meeting", "when"),
    {
        "meeting": "The meeting that may not be held then.",
        "when": f"The forbidden times, {_WHEN}.",
        "room": "The rooms that this is about. Empty is every room.",
    },
)
RULES = Schema(
    "rules",
    ("rule",),
    {
        "rule": "The rule's name, like max_days. Each takes only some of the other cells.",
        "meetings": "The meetings it is about, in order where that matters.",
        "lecturers": "The lecturers it is about, or whose meetings it is about. * is all of them.",
        "groups": "The groups it is about, or whose meetings it is about. * is all of them.",
        "tag": "Only meetings with this tag, type or course. For type_order, several, like P;V.",
        "value": "The rule's number of slots, days or the like. Empty is 1.",
        "when": f"The times it is about, {_WHEN}.",
        "rooms": "For in_rooms, the rooms.",
        "penalty": "Cost of each breach. Empty makes the rule hard.",
    },
    informing=(NOTE,),
)
WAIVERS = Schema(
    "waivers",
    ("rule", "id", "reason"),
    {
        "rule": "A rule of the rules table, or room_fits, or availability.",
        "id": "The lecturer or group, for a rule on people. Otherwise the meeting.",
        "other": "For room_fits, the room that it may use."
        " For availability, the lecturer, group or room whose unavailable times it may use.",
        "value": "For a rule on people, their own number. Empty frees them from the rule.",
        "reason": "Why the exception is made. It is never published.",
        "role": "lecturer, group or room. It is needed only where two of those share the id.",
    },
    informing=(NOTE,),
)
ENROLMENTS = Schema("enrolments", ("student", "meeting"), {
    "student": "Any id of a student. It is never published.",
    "meeting": "A meeting that the student has picked. If it has sections, Urnik gives them one.",
}, most_rows=limits.ENROLMENT_ROWS)  # fmt: skip
STUDENTS = Schema(
    "students",
    ("id",),
    {
        "id": "The student's id, as in the enrolments. It is never published.",
        "name": "For the class lists. It is never published.",
        "group": "The group whose meetings the student attends too.",
    },
)
BOOKINGS = Schema(
    "bookings",
    ("name", "dates"),
    {
        "name": "What it is: an event, a closure or an absence.",
        "dates": "Like 2027-03-09; 2027-04-12 to 2027-04-16.",
        "time": "Like 10:00-12:30. Empty is all day.",
        "rooms": "The rooms it takes.",
        "lecturers": "The lecturers it takes.",
        "groups": "The groups it takes.",
        "public": "yes: students see its name. Otherwise they never do.",
    },
)
EXCEPTIONS = Schema(
    "exceptions",
    ("meeting", "date"),
    {
        "meeting": "The meeting of which one lesson changes.",
        "date": "The date that the lesson was planned for, like 2027-03-09.",
        "start": "Its planned start, if the meeting has several lessons on that date.",
        "cancelled": "yes: it is not taught.",
        "new_date": "The date that it moves to. Empty keeps it.",
        "new_start": "The start that it moves to, like 14:00. Empty keeps it.",
        "new_room": "The room that it moves to. Empty keeps it.",
        "new_lecturers": "Who teaches it instead. Empty keeps them.",
        "note": "For the office. Students never see it.",
    },
)
_ALL = (
    ROOMS,
    LECTURERS,
    GROUPS,
    MEETINGS,
    PREFERENCES,
    RESERVATIONS,
    FIXED,
    FORBIDDEN,
    RULES,
    WAIVERS,
    ENROLMENTS,
    BOOKINGS,
    EXCEPTIONS,
    STUDENTS,
)
TABLES = {schema.name: schema for schema in _ALL}
TIMETABLE = Schema(
    "timetable",
    ("meeting", "day", "start", "end"),
    dict.fromkeys([*FIXED.columns, "event"], ""),
    ("course", "type", "lecturers", "groups", "weeks"),
)
SECTIONS = Schema(
    "sections",
    ("student", "section"),
    {"student": "", "section": ""},
    ("name", "link", "clashes"),
    limits.ENROLMENT_ROWS,
)
OF_STUDENTS = ("enrolments", "students", "sections")  # no message may quote their cells

TIME_COLUMNS = ("when", "available", "unavailable")  # of any table
NAMING_DAYS = ("day", *TIME_COLUMNS)

# The columns that hold lists. Numbered columns, such as `lecturer 2`, join them.
_TIMES = ("available", "unavailable")
LISTS = {
    "rooms": ("features", "made_of", *_TIMES),
    "lecturers": _TIMES,
    "groups": _TIMES,
    "meetings": ("lecturers", "groups", "features", "rooms", "tags", *_TIMES),
    "preferences": ("lecturer", "group", "room", "when"),
    "reservations": ("room", "lecturers", "groups", "when"),
    "forbidden": ("room", "when"),
    "rules": ("meetings", "lecturers", "groups", "rooms", "when"),
    "enrolments": ("meeting",),
    "bookings": ("rooms", "lecturers", "groups"),
    "exceptions": ("new_lecturers",),
}
# For each table of ids, the columns that name them.
REFERRING = {f"{role}s": (role, f"{role}s") for role in ("room", "lecturer", "group", "meeting")}
ALIASES = {
    "availability": "available",
    "unavailability": "unavailable",
    "not_available": "unavailable",
    "program": "programme",
    "canceled": "cancelled",
}
# Headers, in the singular, that probably mean one of our columns.
SYNONYMS = {
    "seat": "capacity",
    "student": "size",
    "equipment": "features",
    "campu": "location",
    **dict.fromkeys(("teacher", "instructor", "professor"), "lecturers"),
    **dict.fromkeys(("classroom", "venue"), "room"),
}
