"""Readers. Every format is read into the one `Problem`."""
