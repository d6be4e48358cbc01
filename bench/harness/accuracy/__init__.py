"""bench/accuracy: the labelled networks, the sides that are run on them, and the tables."""
