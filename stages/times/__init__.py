"""Stage one: the room-free integer program."""
