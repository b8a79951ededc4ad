"""Stage two: rooms for blocks whose times are settled."""
