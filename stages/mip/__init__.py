"""Integer programs as data, and the bridges to SCIP and to the LP solver."""
