"""The ``wtalib`` command. ``cli`` reads its arguments."""
