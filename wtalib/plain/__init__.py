"""The plain floor: the paper in Python, on the standard library alone.

Read it in this order: ``model``, ``objectives``, ``policy``, ``rules``, ``evaluation``,
``solved``, ``bellman``. All of it works in floats, or in fractions if ``exact`` is set.
``foresight`` is a rule of our own.
"""
