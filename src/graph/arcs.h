/* The two directions of a directed graph's entries. graph.h says how they are stored. */
#ifndef NDFA_GRAPH_ARCS_H
#define NDFA_GRAPH_ARCS_H

#include "graph/graph.h"

/* Gives each entry's A(column, row), which is its mirror image's outgoing weight. Subtracting
 * `outgoing` from `weights` would lose a light arc beside a heavy one. The matrix must be directed
 * and whole, not a shard. */
ndfa_status ndfa_incoming_weights(ndfa_context *context, const csr_matrix *matrix,
                                  double *incoming);

/* Sets the weights of such a matrix from its outgoing weights. */
ndfa_status ndfa_add_directions(ndfa_context *context, const csr_matrix *matrix);

/* Copies a directed matrix's arcs to `arcs`, whose row i then holds only the A(i,j) other than 0.
 * That is how files hold them; it is not symmetric, and so no graph's matrix. */
ndfa_status ndfa_list_arcs(ndfa_context *context, const csr_matrix *matrix, csr_matrix *arcs);

#endif
