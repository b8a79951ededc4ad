"""Simulated annealing on times and rooms, compiled."""
