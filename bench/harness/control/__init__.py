"""The parts of bench/control. Each names its CASES, and has a `run` that saves a table."""
