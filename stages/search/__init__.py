"""Local search, compiled with numba: simulated annealing over timetables that break no rule."""
