"""The plain floor: the paper in Python, on the standard library alone.

Read it in this order: ``instance``, ``objectives``, ``policy``, ``rules``, ``forward``,
``solved``, ``bellman``, ``solution``.
All of it works in floats, or in fractions if ``exact`` is set. ``foresight`` is a rule
of our own.
"""
