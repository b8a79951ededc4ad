"""The one frozen problem that every format is read into."""

from stages.problem.needs import lacking_features
from stages.problem.problem import FRIDAY, Attendance, Problem
from stages.problem.rows import (
    EVERYONE,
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
    Reluctance,
    Requirement,
    Reservation,
    Room,
    RuleRow,
    Rules,
    Student,
    Term,
    Weights,
    Window,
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
    "Choices",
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
    "Reluctance",
    "Requirement",
    "Reservation",
    "Room",
    "RuleRow",
    "Rules",
    "Student",
    "Term",
    "Weights",
    "Window",
    "lacking_features",
    "people",
    "weeks_meet",
]
