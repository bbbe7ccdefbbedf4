"""The machinery that makes the book. The mathematics is in ``wtalib``.

``pages`` and ``exercises`` are what notebooks import, and are public. ``notebooks``
reads and runs them, ``sphinx`` lays them out, and ``commands`` is the ``wtalib``
command, whose flags are public.
"""


class CommandError(Exception):
    """A failure whose message tells the user all they need, without a traceback."""
