"""Compiled loops on plain arrays. Private: the callers check every input.

A kernel knows a threat by its *rate* ``-log(q)``, from which both ``q**x`` and
``1 - q**x`` follow without cancellation. A kernel that can take long returns early,
with a meaningless result, once another thread raises the flag ``stop[0]``.
"""
