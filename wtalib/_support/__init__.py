"""Plumbing that is not mathematics: messages, progress, and the choice of a floor."""
