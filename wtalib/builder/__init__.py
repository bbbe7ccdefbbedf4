"""The ``wtalib`` command and the Sphinx extension behind the book.

The commands and their flags are public. Nothing that can be imported from here is.
"""


class CommandError(Exception):
    """A failure whose message tells the user all they need, without a traceback."""
