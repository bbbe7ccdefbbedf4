"""``python -m wtalib`` is the ``wtalib`` command."""

from wtabook.commands.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
