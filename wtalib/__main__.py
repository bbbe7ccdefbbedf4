"""``python -m wtalib`` is the ``wtalib`` command."""

from wtalib.builder.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
