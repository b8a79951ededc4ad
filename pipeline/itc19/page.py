"""A solution as the published page: a grid for each room and each course. It names no student."""

import math
from collections.abc import Iterator
from typing import Any

from pipeline.language import Language
from pipeline.report.page import page
from pipeline.report.weeks import Week, week_numbers
from stages.itc19.instance import Instance, Schedule
from stages.week import Calendar, bits, clock, span

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def _blocks(instance: Instance, schedule: Schedule) -> Iterator[dict[str, Any]]:
    """One for each day of a class, with its start and length in hours from midnight."""
    minutes = 24 * 60 / instance.slots_per_day
    calendar = Calendar(DAYS, 1, weeks=instance.weeks)
    for at, (own, placement) in enumerate(zip(instance.classes, schedule.placements, strict=True)):
        if not placement:
            continue
        (days, weeks, start, end), room = placement
        weeks = 0 if weeks == span(0, instance.weeks) else weeks
        for day in bits(days):
            yield {
                "meeting": f"class {own.id}",
                "course": f"Course {instance.courses[instance.course_of[at]].id}, class {own.id}",
                "of": instance.course_of[at],
                "type": "class",
                "day": day,
                "start": start * minutes / 60,
                "length": (end - start) * minutes / 60,
                "hours": f"{clock(round(start * minutes))}–{clock(round(end * minutes))}",
                "room": str(instance.rooms[room].id) if room >= 0 else "",
                "where": f"Room {instance.rooms[room].id}" if room >= 0 else "No room",
                "weeks": week_numbers(weeks),
                "turn": calendar.in_weeks(weeks),
                "lecturers": [],
                "groups": [],
            }


def page_of(instance: Instance, schedule: Schedule, caution: str) -> bytes:
    blocks = list(_blocks(instance, schedule))
    first = math.floor(min((each["start"] for each in blocks), default=8))
    last = math.ceil(max((each["start"] + each["length"] for each in blocks), default=9))
    courses = [Week("course", str(each.id), f"Course {each.id}") for each in instance.courses]
    rooms = {
        str(each.id): Week("room", str(each.id), f"Room {each.id}", f"{each.capacity} seats")
        for each in instance.rooms
    }
    for index, block in enumerate(blocks):
        block["start"] -= first
        for week in filter(None, (courses[block.pop("of")], rooms.get(block["room"]))):
            week.blocks.append(index)
    times = [clock(60 * hour) for hour in range(first, last + 1)]
    return page(
        {
            "name": instance.name,
            "days": DAYS[: 1 + max((each["day"] for each in blocks), default=0)],
            "times": times,
            "ends": times,
            "bells": False,
            "cycle": instance.weeks,
            "blocks": blocks,
            "weeks": [vars(week) for week in (*courses, *rooms.values())],
            "enrolled": False,
            "hasStudents": False,
            "office": None,
            "caution": caution,
            "language": Language().for_page(),
            "term": None,
        }
    )
