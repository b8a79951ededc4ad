"""What a meeting needs of its room: the one statement of the rule `room_fits`."""

from collections.abc import Callable
from typing import Any

from stages.messages import Message, listed
from stages.problem.problem import Problem
from stages.problem.rows import Meeting, Room

Need = tuple[str, Any]  # a part of the rule, and what the meeting wants of it


def _has(room: Room, feature: str) -> bool:
    """Of `lab|studio`, either will do."""
    return feature in room.features or not room.features.isdisjoint(feature.split("|"))


MEETS: dict[str, Callable[[Room, Any], bool]] = {
    "seats": lambda room, size: room.capacity is None or room.capacity >= size,
    "features": lambda room, features: all(_has(room, each) for each in features),
    "location": lambda room, location: room.location == location,
    "rooms": lambda room, ids: room.id in ids,
}


def needs(problem: Problem, meeting: Meeting) -> list[Need]:
    """Those that it has, and that are in force."""
    wants = (
        ("seats", 0 if problem.weights.missing_seats else meeting.size),
        ("features", meeting.features),
        ("location", meeting.location),
        ("rooms", meeting.rooms),
    )
    return [need for need in wants if need[1] and problem.holds("room_fits", need[0], meeting.id)]


def unmet_needs(problem: Problem, meeting: Meeting, room: Room) -> list[str]:
    """The parts of the rule that rule this room out."""
    if room.id in problem.waived.rooms_of(meeting):
        return []
    return [part for part, wanted in needs(problem, meeting) if not MEETS[part](room, wanted)]


def lacking_features(meeting: Meeting, room: Room) -> list[Message]:
    lacking = (need for need in sorted(meeting.features) if not _has(room, need))
    return [listed(need.split("|"), last="or") for need in lacking]
