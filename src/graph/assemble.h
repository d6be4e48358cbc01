/* From rows of "source, target, weight" to a symmetric matrix. */
#ifndef NDFA_GRAPH_ASSEMBLE_H
#define NDFA_GRAPH_ASSEMBLE_H

#include "graph/graph.h"

/* A row whose target is NO_NODE is passed over. */
typedef struct {
    int32_t nodes;
    int64_t count;
    const int32_t *sources;
    const int32_t *targets;
    const double *weights; /* or NULL */
} edge_rows;

/* Merges repeated pairs by `rule`, and says in a note what was merged. */
ndfa_status ndfa_assemble(ndfa_context *context, const edge_rows *rows, ndfa_duplicates rule,
                          csr_matrix *matrix, int64_t *zero_pairs);

#endif
