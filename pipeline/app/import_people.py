"""The Import screen's card on which lecturers, groups and rooms are put right."""

from typing import Any

from pipeline.read.listing import Reading
from pipeline.read.listing.people import Change, Entry
from pipeline.read.listing.roster import IN_COURSES, NOUNS, course_in_key, key_for


def _entry(entry: Entry, answers: dict[str, str]) -> dict[str, Any]:
    key = key_for(entry.role, entry.name)
    return {
        "noun": NOUNS[entry.role],
        "name": entry.name,
        "classes": entry.classes,
        "courses": list(map(course_in_key, entry.courses)),
        "key": key,
        "answer": answers.get(key, ""),
    }


def _change(change: Change) -> dict[str, Any]:
    return {"text": change.message, "undo": change.undo}


def people_of(reading: Reading) -> dict[str, Any]:
    people, answers = reading.people, reading.answers
    return {
        "entries": [_entry(entry, answers) for entry in people.entries],
        "offers": [
            {"text": each.message, "isDouble": each.is_double, "yes": each.yes, "no": each.no}
            for each in people.offers
        ],
        "changes": list(map(_change, people.changes)),
        "respelt": list(map(_change, people.respelt)),
        "inCourses": IN_COURSES,
    }
