"""Comparing integer programs of one problem."""
