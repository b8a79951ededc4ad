"""The feedback loop between times and rooms, on a whole problem or on one part at a time."""
