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
    /* For a shard, ids from `nodes` on are ghosts, which get no rows. Those of earlier processes
     * come first, and their pairs are counted there. */
    int32_t ghosts;
    int32_t earlier_ghosts;
} edge_rows;

/* Fails unless a caller's sources are nodes, its targets are below the limit, and its weights are
 * finite. */
ndfa_status ndfa_check_rows(ndfa_context *context, const edge_rows *rows, int32_t target_limit);

/* Merges repeated pairs by `rule`, and says in a note what was merged. */
ndfa_status ndfa_assemble(ndfa_context *context, const edge_rows *rows, ndfa_duplicates rule,
                          csr_matrix *matrix, int64_t *zero_pairs);

#endif
