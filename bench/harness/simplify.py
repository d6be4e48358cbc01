"""Writes a published graph under a header, without loops or repeats, and with no help from ndfa.

    python -m harness.simplify SOURCE KIND GRAPH

KIND is `pairs` or `arcs`, which have no weights, or `weighted-arcs`, which keeps the source's.
"""

import sys
import zipfile

import numpy as np
import pandas as pd


def read_arc_lists(archive: str) -> pd.DataFrame:
    """A zipped Pajek file in which a line has a source and then its targets."""
    with zipfile.ZipFile(archive) as folder:
        text = folder.read(folder.namelist()[0]).decode()
    lists = (line.split() for line in text.split("*Arcslist")[1].split("*")[0].splitlines())
    return pd.DataFrame((int(ids[0]), int(target)) for ids in lists for target in ids[1:])


def main(source: str, kind: str, graph: str) -> None:
    if source.endswith(".zip"):
        rows = read_arc_lists(source)
    else:
        rows = pd.read_csv(source, sep="\t", header=None, comment="#")
    rows = rows[rows[0] != rows[1]]
    if kind == "pairs":
        rows = pd.DataFrame(np.sort(rows[[0, 1]]))
    if kind == "weighted-arcs" and 2 in rows:
        rows = rows.groupby([0, 1], as_index=False).sum()
    else:
        rows = rows[[0, 1]].drop_duplicates()
    header = ["source", "target", "weight"][: len(rows.columns)]
    rows.to_csv(graph, sep="\t", header=header, index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
