"""The record of what was published.

Changes and the past are read from it, never from today's tables.
"""
