"""Adjusting a timetable by hand, in the browser."""
