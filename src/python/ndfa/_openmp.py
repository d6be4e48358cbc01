"""Loads the extension with the short OpenMP spin that the command has, unless one is set.

A thread that spins for long starves the one that it waits for when jobs share cores. libgomp reads
its settings only as it is loaded, so the environment is put back at once.
"""

import importlib
import os

if not {"OMP_WAIT_POLICY", "GOMP_SPINCOUNT"} & os.environ.keys():
    os.environ["GOMP_SPINCOUNT"] = "3000"
    try:
        importlib.import_module("ndfa._native")
    finally:
        del os.environ["GOMP_SPINCOUNT"]
