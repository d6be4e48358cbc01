"""Runs a peer on edges under a header, and prints the seconds that its clustering took.

python -m harness.timed_peer PEER EDGES LABELS SETTINGS

SETTINGS is a JSON object of the peer's keywords.
"""

import json
import sys

import numpy as np
import pandas as pd

from harness.modularity_peers import OPTIMIZERS, Edges
from harness.peers import number_nodes, write_labels


def main(peer: str, path: str, labels: str, settings: str) -> None:
    rows = pd.read_csv(path, sep="\t")
    ids, sources, targets, weights = number_nodes([rows[column].to_numpy() for column in rows])
    edges = Edges(len(ids), sources, targets)
    if "weight" in rows:
        # A weight of 0 only declares a node.
        kept = weights != 0
        edges = Edges(len(ids), sources[kept], targets[kept], weights[kept])
    found = OPTIMIZERS[peer](edges, **{"seed": 0} | json.loads(settings))
    write_labels(labels, ids, np.array(found.labels))
    print(found.seconds)


if __name__ == "__main__":
    main(*sys.argv[1:])
