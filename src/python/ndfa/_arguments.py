"""Checks Python's arguments, and converts them to the library's."""

import random
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils import check_random_state

from ndfa._openmp import allowed_threads

# Each lists its words in the order of the library's enumeration.
Method: TypeAlias = Literal["regularized", "ndfa", "dfa", "auto", "leiden"]
Objective: TypeAlias = Literal["modularity", "cpm"]
Solver: TypeAlias = Literal["auto", "arpack", "block", "cholmod"]
Duplicates: TypeAlias = Literal["auto", "sum", "mean", "max"]
Theta: TypeAlias = Literal["constant", "uniform", "power-law"]
Distribution: TypeAlias = Literal[
    "bernoulli",
    "binomial",
    "poisson",
    "normal",
    "logistic",
    "laplace",
    "signed",
    "exponential",
    "gamma",
    "uniform",
    "exact",
]
WeightTransform: TypeAlias = Literal["none", "log", "abs", "distance", "evalue"]
Communities: TypeAlias = int | Literal["auto"]
RandomState: TypeAlias = int | np.random.RandomState | np.random.Generator | random.Random | None
Reals: TypeAlias = NDArray[np.float64]
Labels: TypeAlias = NDArray[np.int32]


def choice(name: str, word: object, words: object) -> int:
    """The place of `word` in the Literal type `words`. `name` is the argument, for the error."""
    known = get_args(words)
    if word not in known:
        raise ValueError(f"{name} must be one of {', '.join(known)}, not {word!r}")
    return known.index(word)


def method_options(n_clusters: Communities, method: Method, solver: Solver) -> tuple[int, int, int]:
    if n_clusters != "auto" and not (isinstance(n_clusters, int | np.integer) and n_clusters >= 1):
        raise ValueError(f"n_clusters must be 'auto' or a whole number from 1, not {n_clusters!r}")
    k = 0 if n_clusters == "auto" else int(n_clusters)
    return k, choice("method", method, Method), choice("solver", solver, Solver)


def objective_options(objective: Objective, resolution: float | None) -> tuple[int, bool, float]:
    """The objective, whether it has a resolution, and the resolution."""
    kind = choice("objective", objective, Objective)
    if resolution is None:
        return kind, False, 0
    if not (0 < resolution < np.inf or (resolution == 0 and objective == "cpm")):
        bound = "of 0 or more" if objective == "cpm" else "above 0"
        raise ValueError(f"resolution must be a number {bound}, not {resolution!r}")
    return kind, True, resolution


def run_with(random_state: RandomState = 0, n_jobs: int | None = None) -> tuple[int, int]:
    """The (seed, threads) of a native call. A whole number is used as the command's --seed."""
    if isinstance(random_state, np.random.Generator):
        random_state = int(random_state.integers(2**31))
    elif isinstance(random_state, random.Random):
        random_state = random_state.getrandbits(31)
    elif not isinstance(random_state, int | np.integer):
        random_state = int(check_random_state(random_state).randint(2**31))
    if random_state < 0:
        raise ValueError("random_state must not be negative")
    if n_jobs is not None and n_jobs < 0:
        # As in scikit-learn, -1 is all the threads there are, and -2 all but one.
        n_jobs = max(allowed_threads() + 1 + n_jobs, 1)
    return int(random_state), n_jobs or allowed_threads()


def array_of(name: str, values: ArrayLike, dtype: type, shape: tuple[int, ...]) -> NDArray[Any]:
    array: NDArray[Any] = np.ascontiguousarray(values, dtype=dtype)
    if array.shape != shape:
        raise ValueError(f"{name} must have the shape {shape}, not {array.shape}")
    return array


def size_options(min_size: int | None, max_size: int | None) -> tuple[int, int]:
    """0 stands for no bound, and the library's integers have 32 bits."""
    for name, size in ("min_size", min_size), ("max_size", max_size):
        if size is not None and not (isinstance(size, int | np.integer) and size >= 1):
            raise ValueError(f"{name} must be None or a whole number from 1, not {size!r}")
    return min(int(min_size or 0), 2**31 - 1), min(int(max_size or 0), 2**31 - 1)
