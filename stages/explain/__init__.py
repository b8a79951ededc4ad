"""Why no timetable exists."""
