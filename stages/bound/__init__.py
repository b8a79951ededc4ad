"""Lower bounds on the cost."""
