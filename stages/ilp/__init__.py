"""Stage one: the room-free integer program, and its bridge to SCIP."""
