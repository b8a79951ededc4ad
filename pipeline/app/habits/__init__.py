"""The Habits screen: what was learned from a timetable, and the few things that no file shows.

It has no state of its own. A row belongs here by how its note begins.
"""
