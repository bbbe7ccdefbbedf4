"""The lecture slides, whose sources are in ``book/slides``."""
