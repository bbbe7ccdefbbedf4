"""Notebooks as files: find, read, parameterise, execute and judge them."""
