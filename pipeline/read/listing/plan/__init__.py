"""A study plan: each course's hours by type of class, and no times.

`layout` finds its tables, `columns` what they hold, `rows` the courses, `weekly` those of one
semester with their hours a week, `students` the groups, and `meetings` the problem.
"""
