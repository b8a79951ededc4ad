"""Pinned blocks, as the solvers see them."""

from stages.problem.rows import Fixed


class Pin(Fixed):
    """It binds as a row of `fixed` does, but stands in no table and is called by its own name."""
