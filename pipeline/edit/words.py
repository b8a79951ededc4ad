"""Messages in the words of the screens: names for ids, the forms' labels for the config's keys."""

from collections import Counter
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from stages.messages import HowTo, Message, Named, Place, Words
from stages.problem import Meeting, Problem
from stages.support.sentences import BLOCK, ONE

# The fields of the settings' forms. The page takes its labels from here.
LABELS = {
    "calendar.days": "Teaching days",
    "calendar.closed": "Nobody is taught",
    "calendar.weeks": "Weeks before it repeats",
    "calendar.start": "The first starts at",
    "calendar.slot_minutes": "Minutes in a slot",
    "calendar.slots_per_day": "Slots in a day",
    "calendar.periods": "Periods",
    "calendar.morning": "Morning",
    "calendar.lunch": "Lunch",
    "calendar.afternoon": "Afternoon",
    "term.first_day": "First day",
    "term.last_day": "Last day",
    "term.timezone": "Time zone",
    "term.holidays": "Holidays",
    "term.follows": "Dates that are taught as another day",
    "term.weekdays": "The days in English",
    "title": "Title",
    "language": "Language",
    "types.lecture": "Types that count as lectures",
    "types.tutorial": "Types that count as tutorials",
    "rules.lecturer_max_slots": "Taught slots a day",
    "rules.lecturer_max_lecture_slots": "Slots of lectures a day",
    "rules.lecturer_max_tutorial_slots": "Slots of tutorials a day",
    "rules.lecturer_window.at_most": "At most this many slots",
    "rules.lecturer_window.in_any": "in any this many in a row",
    "rules.group_max_slots": "A group's slots in a day",
    "rules.travel_slots": "Free slots to change location",
    "rules.one_location": "A group stays at one location all day",
}
# What is no single field: whole forms, their parts, and what only the file can say.
TITLES = {
    "calendar": "The week",
    "term": "The term",
    "rules": "Limits",
    "rules.lecturer_window": "A lecturer's break",
    "types": "Your own types of meeting",
    "weights": "Weights",
    "data": "The tables' file",
    "like": "The earlier timetable",
    "same_day": "several blocks a day",
}
# As terms.js has them, which the published pages need too.
WEIGHTS = {
    "room_cost": "Paid rooms",
    "split_day": "Lecturers' split days",
    "afternoon": "Afternoon groups taught early",
    "friday_afternoon": "Friday afternoon",
    "overload": "Overloaded days",
    "preference": "Lecturers' dislikes",
    "gaps": "Gaps",
    "lunch": "No lunch break",
    "missing_seats": "Missing seats",
    "few_days": "Too few days",
    "isolated": "Isolated slots",
    "room_changes": "Room changes",
    "rules": "Wishes in the rules table",
    "student_clashes": "Clashes for enrolled students",
    "moves": "Moves from the earlier timetable",
}


def field_of(key: str) -> str:
    """The field of a form that holds this key, which may be one of its entries."""
    return next((own for own in LABELS if key.startswith(f"{own}.")), key)


def _label_of(key: str) -> str:
    """A key may lack its section. One that no form has is spelt out, as a column's title is."""
    if key.startswith("weights."):
        return WEIGHTS.get(key.removeprefix("weights."), TITLES["weights"])
    known = LABELS | TITLES
    found = (label for own, label in known.items() if own.endswith(f".{key}"))
    return known.get(field_of(key)) or next(found, key.rpartition(".")[2].replace("_", " "))


def _titles(meeting: Meeting) -> list[str]:
    """Ways to call a meeting, the shortest first."""
    course = meeting.course or meeting.id
    groups = ", ".join(meeting.groups[:3])
    if more := len(meeting.groups[3:]):
        groups += f" and {more} more"
    titles = [course, f"{course} ({meeting.type})"]
    if groups:
        titles.append(f"{course} ({meeting.type} for {groups})")
    return titles


class ScreenWords(Words):
    def __init__(self, problem: Problem | None = None) -> None:
        """Without a problem, as while the tables have errors, ids stay as they are."""
        self.meetings = problem.meeting if problem else {}
        self.lecturers = problem.lecturer if problem else {}

    @cached_property
    def _uses(self) -> Counter[str]:
        return Counter(title for meeting in self.meetings.values() for title in _titles(meeting))

    @cached_property
    def _types(self) -> Counter[str]:
        """How many each course has."""
        return Counter(course for course, _ in {(m.course, m.type) for m in self.meetings.values()})

    def _title(self, meeting: Meeting) -> str:
        """The shortest that no other meeting has."""
        unique = (title for title in _titles(meeting) if self._uses[title] == 1)
        return next(unique, f"{meeting.course} ({meeting.id})" if meeting.course else meeting.id)

    @cached_property
    def _rows(self) -> dict[str, Meeting]:
        """The meetings as they were typed, before any was cut into sections."""
        return {each.section_of or each.id: each for each in self.meetings.values()}

    def _title_of_row(self, id: str) -> str:
        own = self._rows[id]
        namesakes = [each.type for each in self._rows.values() if each.course == own.course]
        if not own.course or len(namesakes) == 1:
            return own.course or id
        return f"{own.course} ({own.type if namesakes.count(own.type) == 1 else id})"

    def name(self, named: Named) -> str:
        if named.kind == "setting":
            return f"“{_label_of(named.id)}”"
        if named.kind == "meeting" and named.id in self.meetings:
            return self._title(self.meetings[named.id])
        if named.kind == "meeting" and named.id in self._rows:
            return self._title_of_row(named.id)
        if named.kind == "lecturer" and named.id in self.lecturers:
            return self.lecturers[named.id].name or named.id
        return named.id

    def wording(self, message: Message) -> str:
        named = message.values.get("id") or message.values.get("meeting")
        if isinstance(named, Named) and (name := self.name(named)) != named.id:
            if message.key in (ONE["lecturer"], ONE["meeting"]):  # a name needs no word before it
                return name
            if message.key == BLOCK and (meeting := self.meetings[named.id]).course:
                # Where a time follows, the course and type are enough to find the block.
                has_types = self._types[meeting.course] > 1
                brief = f"{meeting.course}, {meeting.type}" if has_types else meeting.course
                return BLOCK.format(meeting=brief, when=message.values["when"])
        return super().wording(message)

    def how_to(self, ways: HowTo) -> Message:
        return ways.on_screen

    def place(self, place: Place) -> str:
        if Path(place.file).suffix.lower() in (".yaml", ".yml") and place.key:
            return self.name(Named("setting", place.key))
        return str(replace(place, file=Path(place.file).name))

    def of(self, value: object) -> str:
        """For all that JSON has no form for. This is where messages become words."""
        text = str(self.value(value)).strip()
        return text[:-1] if text.endswith("?.") else text  # a sentence that ends in a hint
