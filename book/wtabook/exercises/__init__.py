"""Checks for the book's exercises. Only :func:`check` is public.

The checks of one page are in the module named after the start of their labels, so a
notebook holds no answer. They need only the plain floor, and also run in the browser.
"""

from wtabook.exercises.judging import check

__all__ = ["check"]
