"""The judges of each page's exercises: ``on_theorem_1`` has ``theorem-1-...``."""
