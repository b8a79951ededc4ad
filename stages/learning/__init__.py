"""What a timetable shows and its tables do not say: the habits of the office that made it."""
