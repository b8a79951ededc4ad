"""What was published: the ledger, and the record that each of its entries holds.

Changes and the past are read from it, never from today's tables.
"""
