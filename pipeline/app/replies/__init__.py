"""Lecturers' replies: texts, saved mails, and the rows of an online form.

Nothing is guessed here. What is not understood for sure becomes a question for the office.
"""
