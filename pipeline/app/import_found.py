"""What was read from a file, as the screens show it."""

from typing import Any

from pipeline.app.import_people import people_of
from pipeline.app.solving import size_of
from pipeline.importing import TAKEN_FROM
from pipeline.read.listing import Class, Question, Reading
from pipeline.read.listing.account import LEFT_OUT, NAME_NONE, STRUCK, is_harmful, sources_of
from pipeline.read.listing.days import SHORT_NAMES
from pipeline.read.listing.labels import LABELS
from pipeline.read.listing.questions import COLUMN
from pipeline.read.listing.sheets import Source
from stages.messages import Doubt, Message, counted
from stages.week import clock


def _question(question: Question) -> dict[str, Any]:
    options = dict(question.options)
    if question.key.startswith(COLUMN):
        options = LABELS | options
    shown = {"text": question.message, "options": list(options.items()), "isOpen": question.is_open}
    return vars(question) | shown


def _weeks(reading: Reading) -> list[str]:
    """Those of each class, in words. Empty for one that is held every week."""
    problem, classes = reading.problem, reading.classes
    if not problem:
        return [""] * len(classes)
    meetings = [problem.meeting[block.meeting] for block in reading.timetable] or problem.meetings
    return [problem.calendar.in_weeks(meeting.weeks) for meeting in meetings[: len(classes)]]


def _class(each: Class, weeks: str) -> dict[str, Any]:
    is_timed = each.hours != (0, 0)
    hours = "-".join(map(clock, each.hours))
    when = f"{SHORT_NAMES[each.day % 7]} {hours}" if is_timed else ""
    return {
        "cells": [
            f"{each.course} ({each.type})" if each.type else each.course,
            ", ".join(filter(None, [when, weeks])),
            *(", ".join(names) for names in (each.rooms, each.lecturers, each.groups)),
        ],
        "sources": each.sources,
    }


def _harm(doubt: Doubt) -> tuple[Message, tuple[Source, ...]]:
    """Without its place, since a button shows that."""
    message, sources = doubt.message, sources_of(doubt.message)
    if message.key != LEFT_OUT:
        return Message(message.key, **message.values), sources
    count = len(set(sources))
    key = "{places} gave no class, since {cause}"
    return Message(key, places=counted(count, "place"), cause=message.values["cause"]), sources


def _size(reading: Reading) -> dict[str, int] | None:
    """A timetable's meetings are not told, since the habits that are learned may part them."""
    if not reading.problem:
        return None
    size = size_of(reading.problem)
    if reading.classes and reading.timetable:
        del size["meeting"]
    return size


def found_in(reading: Reading) -> dict[str, Any]:
    # The errors of Urnik's own tables are mended in the project.
    harms = [] if reading.settings else list(filter(is_harmful, reading.warnings))
    told = [each.message for each in harms]
    return {
        "shape": reading.shape,
        "refusal": reading.refused,
        "questions": list(map(_question, reading.questions)),
        "fields": [field._asdict() | {"key": COLUMN + field.name} for field in reading.fields],
        "labels": list(LABELS.items()),
        "classes": list(map(_class, reading.classes, _weeks(reading))),
        "harms": list(map(_harm, harms)),
        "leftOut": [each for each in reading.left_out if each[0] in (STRUCK, NAME_NONE)],
        "notes": [each for each in reading.remarks if each not in told and each.key != TAKEN_FROM],
        "people": people_of(reading),
        "isTables": bool(reading.settings),
        "isPlan": bool(reading.problem and reading.classes and not reading.timetable),
        "size": _size(reading),
    }
