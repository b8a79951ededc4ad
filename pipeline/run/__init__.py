"""A run: its jobs, their schedule, the incumbent that they report to, and the result."""
