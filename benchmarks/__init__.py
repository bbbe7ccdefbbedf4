"""Speed, as a ratio to a peer or a commit in one run: ``python -m benchmarks``."""
