"""Which single hard requirement it would pay most to give up."""
