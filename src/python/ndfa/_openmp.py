"""Loads the extension, and asks its OpenMP how many threads a call may use.

It is loaded with the command's short spin, unless the user has set one.
When jobs share cores, a thread that spins for long starves the thread that it waits for. The count
is SPIN_COUNT of src/cli/startup.c. libgomp reads its settings only as it is loaded, so the
environment is put back at once.
"""

import ctypes
import importlib
import os

if not {"OMP_WAIT_POLICY", "GOMP_SPINCOUNT"} & os.environ.keys():
    os.environ["GOMP_SPINCOUNT"] = "3000"
    try:
        importlib.import_module("ndfa._native")
    finally:
        del os.environ["GOMP_SPINCOUNT"]

_extension = importlib.import_module("ndfa._native")
# A process may hold several copies of OpenMP. Looking through the extension finds its own.
_current_limit = ctypes.CDLL(_extension.__file__).omp_get_max_threads


def allowed_threads() -> int:
    """The library's default, or less under a limit such as threadpoolctl's on this thread."""
    return int(min(_extension.default_threads(), _current_limit()))
