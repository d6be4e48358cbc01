/* Graphs from and to a caller's sparse matrices, which CHOLMOD checks and assembles.
 *
 * A matrix must be square, finite and symmetric. Mirrored entries that differ by rounding (one part
 * in a million) are averaged. The graph is a copy, with nodes named by their row numbers. For a
 * directed graph, pass the entries to ndfa_graph_from_table instead.
 */
#ifndef NDFA_MATRIX_H
#define NDFA_MATRIX_H

#include <ndfa/graph.h>

struct cholmod_common_struct;
struct cholmod_sparse_struct;

/* Makes a graph from a matrix in compressed rows, which must hold both triangles. Row i has the
 * entries from offsets[i] up to offsets[i + 1]. Columns may come in any order, repeated entries add
 * up, and `weights` may be NULL for weights of 1. */
NDFA_API ndfa_status ndfa_graph_from_csr(ndfa_context *context, int32_t nodes,
                                         const int64_t *offsets, const int32_t *columns,
                                         const double *weights, ndfa_graph **graph);

/* Makes a graph from a real or pattern cholmod_sparse, with either index width and any stype. */
NDFA_API ndfa_status ndfa_graph_from_cholmod(ndfa_context *context,
                                             const struct cholmod_sparse_struct *matrix,
                                             ndfa_graph **graph);

/* Copies the graph to a new real cholmod_sparse that holds both triangles, with the index width
 * that `common` was started for. For a directed graph, entry (i, j) is the arc from i to j. The
 * caller frees the matrix through `common`. */
NDFA_API ndfa_status ndfa_graph_to_cholmod(ndfa_context *context, const ndfa_graph *graph,
                                           struct cholmod_common_struct *common,
                                           struct cholmod_sparse_struct **matrix);

#endif
