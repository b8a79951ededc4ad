"""Contradictions to hide in a sound faculty with two locations.

Each comes with a group of its own.
"""

from dataclasses import replace

from stages.problem import Group, Meeting
from stages.week import span


def _with(problem, tag, meetings, rooms=()):
    return replace(
        problem,
        meetings=(*problem.meetings, *meetings),
        groups=(*problem.groups, Group(tag, 5)),
        rooms=(*problem.rooms, *rooms),
    )


def _only(problem, day, start, length):
    return span(0, problem.calendar.slots) & ~problem.calendar.on(day, span(start, length))


def five_hours(problem):
    away = _only(problem, 1, 0, 5)
    return _with(
        problem,
        "X5",
        [Meeting(f"X5-{n}", (2,), groups=("X5",), size=5, unavailable=away) for n in range(3)],
    )


def two_locations(problem):
    away, sites = (
        _only(problem, 0, 0, problem.calendar.slots_per_day),
        list(dict.fromkeys(r.location for r in problem.rooms)),
    )
    return _with(
        problem,
        "XL",
        [
            Meeting(f"XL-{n}", (2,), groups=("XL",), size=5, location=sites[n], unavailable=away)
            for n in range(2)
        ],
    )


def too_many_students(problem):
    return _with(problem, "XS", [Meeting("XS-0", (2,), groups=("XS",), size=999)])


def rooms_only(problem):
    """Each slot has rooms enough, but the long block would have to change rooms halfway."""
    one, other = [
        room.id
        for room in problem.rooms
        if room.location == problem.rooms[0].location and not room.unavailable
    ][-2:]
    meetings = [
        Meeting(
            "XR-0",
            (2,),
            groups=("XR",),
            size=5,
            rooms=(one, other),
            unavailable=_only(problem, 2, 2, 2),
        ),
        Meeting("XR-1", (1,), rooms=(one,), unavailable=_only(problem, 2, 2, 1)),
        Meeting("XR-2", (1,), rooms=(other,), unavailable=_only(problem, 2, 3, 1)),
    ]
    return _with(problem, "XR", meetings)


ALL = (five_hours, two_locations, too_many_students, rooms_only)
