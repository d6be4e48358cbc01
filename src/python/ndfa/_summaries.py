"""A row for each community, and the graph between communities."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ndfa import _native
from ndfa._arguments import Reals, run_with
from ndfa._convert import GraphLike, as_graph
from ndfa._direction import direction_of
from ndfa._graph import Graph
from ndfa._labels import Column, LabelsLike, id_array
from ndfa._matching import labels_for
from ndfa._names import names_of


def import_pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("the table is a DataFrame, which needs: pip install pandas") from error
    return pandas


def make_table(
    run: "_native.Run", graph: Graph, own: Column, levels: Sequence[Column], stability: Reals | None
) -> Any:
    """`own` is one of the `levels`, if there are any."""
    pandas, columns = import_pandas(), levels or [own]
    own_level = [column is own for column in columns].index(True)
    codes = np.stack([column.codes for column in columns])
    found = _native.tabulate(run, graph._capsule, codes, len(columns), own_level, stability)
    labels, sizes, depths, parents, members = (np.frombuffer(part, np.int32) for part in found[:5])
    rows = list(zip(depths.tolist(), labels.tolist(), parents.tolist(), strict=True))
    nodes, best = graph.nodes, members.reshape(len(rows), -1).tolist() if rows else []
    table: dict[str, Any] = {
        "community": id_array([columns[level].ids[label] for level, label, _ in rows]),
        "size": sizes,
        "inside": np.frombuffer(found[5]),
        "outside": np.frombuffer(found[6]),
        "conductance": np.frombuffer(found[7]),
        "members": [[nodes[node] for node in row if node >= 0] for row in best],
    }
    if stability is not None:
        table["stability"] = np.frombuffer(found[8])
    if levels:
        above = [None if up < 0 else columns[level - 1].ids[up] for level, _, up in rows]
        kind = id_array([parent for parent in above if parent is not None]).dtype.kind
        table["level"] = depths + 1
        table["parent"] = pandas.Series(above, dtype="Int64" if kind == "i" else object)
    return pandas.DataFrame(table)


def make_between(run: "_native.Run", graph: Graph, labels: Column) -> Graph:
    """Every id must have a node."""
    codes, ids = labels
    between = Graph(_native.graph_between(run, graph._capsule, codes), ids)
    between._rename(names_of(ids))
    return between


def community_table(
    graph: GraphLike, labels: LabelsLike, *, directed: bool | None = None, n_jobs: int | None = None
) -> Any:
    """A pandas DataFrame with a row for each community, by falling size.

    community, size : its label, and the number of its nodes.
    inside, outside : the weight of the edges among its members, and of those that leave it.
    conductance : the weight that leaves, over the sum of the degrees of its members or of all other
        nodes, whichever is less. Only positive weights count.
    members : a list of the few with the most weight.

    The `table_` of an estimator also has `stability` under `confidence`. Under `levels` it has rows
    for every level, with their `level` from 1 and their `parent` in the level before.
    """
    held = as_graph(graph, directed=direction_of(graph, directed), n_jobs=n_jobs)
    own = labels_for("labels", labels, held).own.dense()
    return make_table(run_with(n_jobs=n_jobs), held, own, [], None)


def graph_between(
    graph: GraphLike, labels: LabelsLike, *, directed: bool | None = None, n_jobs: int | None = None
) -> Graph:
    """The graph whose nodes are the communities, with the weight inside each as a loop.

    Its nodes are the labels in their sorted order, and it is directed if the graph is. Nodes
    without a label are left out, with their edges.
    """
    held = as_graph(graph, directed=direction_of(graph, directed), n_jobs=n_jobs)
    own = labels_for("labels", labels, held).own.dense()
    return make_between(run_with(n_jobs=n_jobs), held, own)
