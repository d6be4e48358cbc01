"""The parts of bench/speed. Each has its CASES, its SIDES, and a `run` that saves a table."""
