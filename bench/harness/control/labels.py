"""Running ndfa for its labels, and comparing two labellings. A labelling is a Series by node."""

import json
from pathlib import Path
from typing import Any

import pandas as pd
from scipy.optimize import linear_sum_assignment

from harness.measure import ndfa

METHODS = {"ndfa-auto": [], "ndfa-leiden": ["--method", "leiden"]}


def read_labels(path: Path) -> Any:
    """The finest level, where the file has levels."""
    return pd.read_csv(path, sep="\t", index_col=0).iloc[:, -1]


def cluster(graph: Path, output: Path, *flags: object) -> tuple[Any, dict[str, Any]]:
    report = json.loads(ndfa("cluster", graph, *flags, "-o", output, "--report", "-"))
    return read_labels(output), report


def moved(old: Any, new: Any) -> float:
    """The share of the old nodes that have another id."""
    return float((new.reindex(old.index) != old).mean())


def moved_after_matching(old: Any, new: Any) -> float:
    """The same, under the one-to-one renaming that makes it least."""
    shared = pd.DataFrame({"old": old, "new": new}).value_counts().unstack(fill_value=0).to_numpy()
    return float(1 - shared[linear_sum_assignment(shared, maximize=True)].sum() / len(old))
