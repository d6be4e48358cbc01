"""The benchmark harness: graphs, peers, and whole-process measurements."""
