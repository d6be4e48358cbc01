import os
import subprocess
from pathlib import Path

import ndfa
import pytest

ROOT = Path(__file__).parents[2]
NDFA = ROOT / "build/ndfa"
KARATE = ROOT / "datasets/karate.tsv"


def public_data(name):
    path = Path(os.environ.get("NDFA_DATA", "unset")) / name
    if not path.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"NDFA_DATA does not hold {name}")
    return path


def labels_of_command(path, *options):
    """The nodes' names and their labels, in the command's order."""
    command = [NDFA, "cluster", path, *options]
    rows = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return [(name, int(label)) for name, label in (row.split("\t") for row in rows[1:])]


def labels_of(model):
    return list(zip(map(str, model.nodes_), model.labels_.tolist(), strict=True))


def dense(graph, **options):
    return ndfa.as_graph(graph, **options).to_scipy().toarray().tolist()
