"""A run: its jobs, their schedule, the board that they report to, and the result."""
