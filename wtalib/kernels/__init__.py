"""Compiled loops on plain arrays. Private: the callers check every input.

A kernel knows a threat by its *rate* ``-log(q)``, from which both ``q**x`` and
``1 - q**x`` follow without cancellation.
"""
