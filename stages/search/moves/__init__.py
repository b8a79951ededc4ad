"""The moves of the search."""
