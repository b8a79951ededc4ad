"""Putting students into classes whose times are given. It needs only which classes clash."""
