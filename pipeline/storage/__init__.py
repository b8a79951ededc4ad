"""Changing files so that no failure leaves half a change, and keeping students' folders clean."""
