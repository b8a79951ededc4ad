"""Comparing integer programs of one problem."""

FORMULATIONS = ("thesis", "pruned", "block_start", "two_phase")
OBJECTIVES = ("none", "afternoon", "thesis", "all")
