"""The thesis's integer program, and each step from it to stage one."""
