"""A project that is open for editing, whichever screen or command has opened it.

`workspace` reads it, `commands` changes it and undoes that, and `job` runs its solver.
"""
