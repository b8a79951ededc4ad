"""The one frozen problem that every format is read into."""

from stages.problem.problem import FRIDAY, Attendance, Problem
from stages.problem.rows import (
    EVERYONE,
    Alteration,
    Booking,
    Fixed,
    Forbidden,
    Group,
    Lecturer,
    Meeting,
    Picks,
    Preference,
    Requirement,
    Reservation,
    Room,
    RuleRow,
    Rules,
    Term,
    Weights,
    Window,
    lacking_features,
    people,
    weeks_meet,
)
from stages.week import Calendar

Rule = RuleRow  # its released name

__all__ = [
    "Rule",
    "Alteration",
    "Attendance",
    "Booking",
    "Calendar",
    "EVERYONE",
    "FRIDAY",
    "Fixed",
    "Forbidden",
    "Group",
    "Lecturer",
    "Meeting",
    "Picks",
    "Preference",
    "Problem",
    "Requirement",
    "Reservation",
    "Room",
    "RuleRow",
    "Rules",
    "Term",
    "Weights",
    "Window",
    "lacking_features",
    "people",
    "weeks_meet",
]
