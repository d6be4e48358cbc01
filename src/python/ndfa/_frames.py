"""Graphs from tables."""

from dataclasses import replace

import numpy as np

from ndfa._arguments import Reals
from ndfa._graph import Graph
from ndfa._ids import number_ids
from ndfa._layout import Layout, choose_layout, is_matrix, with_ends_from_index
from ndfa._matrices import from_matrix, is_two_mode
from ndfa._names import name_sides, names_of, set_two_kinds
from ndfa._native import BadInputError
from ndfa._reading import Edges, Reading, assemble
from ndfa._tables import Table


def _numbers_in(table: Table, place: int) -> Reals:
    heading = table.headings[place]
    try:
        numbers = table.numbers(place)
    except (TypeError, ValueError, NotImplementedError) as error:
        raise BadInputError(f"the column {heading!r} does not hold numbers: {error}") from None
    rows = np.flatnonzero(~np.isfinite(numbers))
    if len(rows):
        raise BadInputError(
            f"the column {heading!r} is missing, NaN or infinite in {len(rows)} of its rows, first "
            f"in row {rows[0]} (counting from 0)"
        )
    return numbers


def _explain_weight(table: Table, layout: Layout, reading: Reading) -> list[str]:
    """A note on which column is the weight, unless the caller chose it or it is obvious."""
    if reading.columns is not None or reading.weight_column is not None or reading.unweighted:
        return []
    advice = "(see as_graph(weight_column=...))"
    if layout.weight is None:
        has_more = len(table.headings) > 2
        return [f"no heading names a weight, so the graph is unweighted {advice}"] * has_more
    heading = table.headings[layout.weight]
    return [f"the weight is the column {heading!r} {advice}"] * (heading != "weight")


def from_edge_table(table: Table, reading: Reading, n_jobs: int | None) -> Graph:
    if table.length == 0:
        raise BadInputError("the table has no rows")
    layout = choose_layout(table, reading)
    weights = None if layout.weight is None else _numbers_in(table, layout.weight)
    source, target, _ = layout
    groups = [[source], [target]] if reading.bipartite else [[source, target]]
    sides = [number_ids(table, places, n_jobs) for places in groups]
    sources, targets = (column for side in sides for column in side.columns)
    headings = tuple(None if place is None else str(table.headings[place]) for place in layout)
    counts = tuple(len(side.nodes) for side in sides)
    ids = [side.nodes for side in sides]
    graph = assemble(Edges(counts, sources, targets, weights, headings, ids), reading, n_jobs)
    graph.notes[:0] = _explain_weight(table, layout, reading)
    if reading.bipartite:
        name_sides(graph, [side.names for side in sides])
        set_two_kinds(graph, sides[0].nodes, sides[1].nodes)
    else:
        graph._rename(sides[0].names)
        graph._nodes = sides[0].nodes
    return graph


def _from_matrix_table(table: Table, reading: Reading, n_jobs: int | None) -> Graph:
    """The table's labels name the nodes. If a label repeats, the nodes are numbered instead."""
    rows, columns = table.row_labels(), table.headings
    matrix = np.column_stack([_numbers_in(table, place) for place in range(len(columns))])
    are_distinct = all(len(set(labels)) == len(labels) for labels in (rows, columns))
    two_mode = is_two_mode(matrix.shape, reading)
    if not two_mode and are_distinct and table.has_row_labels and set(rows) == set(columns):
        place = {heading: i for i, heading in enumerate(columns)}
        matrix = matrix[:, [place[label] for label in rows]]
    if two_mode and table.is_pivoted and reading.bipartite is None and not reading.directed:
        reading = replace(reading, bipartite=True)  # its columns are ids, and no coordinates
    graph = from_matrix(matrix, replace(reading, format="matrix"), n_jobs)
    if are_distinct and two_mode:
        graph._ids = None
        name_sides(graph, [names_of(rows), names_of(columns)])
        set_two_kinds(graph, rows, columns)
    elif are_distinct:
        graph._nodes = rows
    return graph


def from_table(table: Table, reading: Reading, n_jobs: int | None) -> Graph:
    table = with_ends_from_index(table, reading)
    if table.length and table.headings and is_matrix(table, reading):
        return _from_matrix_table(table, reading, n_jobs)
    return from_edge_table(table, reading, n_jobs)
