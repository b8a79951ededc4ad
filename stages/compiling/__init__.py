"""All that leans on numba's internals, so that a new numba is tried in one place."""
