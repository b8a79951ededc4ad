"""Choosing lecturers, weeks and students' sections together with the times and rooms."""
