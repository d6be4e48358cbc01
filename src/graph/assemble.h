/* From rows of "source, target, weight" to a symmetric matrix. */
#ifndef NDFA_GRAPH_ASSEMBLE_H
#define NDFA_GRAPH_ASSEMBLE_H

#include "graph/graph.h"

/* An edge list as parallel arrays of `count` rows. A row whose target is NO_NODE is skipped. */
typedef struct {
    int32_t nodes;
    int64_t count;
    const int32_t *sources;
    const int32_t *targets;
    const double *weights; /* or NULL */
    /* For a shard, the ids from `nodes` on are ghosts, which get no rows in the matrix. The first
     * `earlier_ghosts` of them belong to earlier ranks, which tally the pairs with those ghosts. */
    int32_t ghosts;
    int32_t earlier_ghosts;
    bool may_be_spent; /* the arrays are allocations, which may be given back once they are read */
    bool directed;     /* each row is an arc from its source to its target */
} edge_rows;

/* Checks rows that came from the library's caller: sources must be below rows->nodes, targets below
 * `target_limit`, neither negative, and weights finite. */
ndfa_status ndfa_check_rows(ndfa_context *context, const edge_rows *rows, int32_t target_limit);

/* Builds the matrix, merging repeated pairs by `rule`, and says in a note what was merged.
 * *zero_pairs receives the number of pairs that were dropped because their weight came to 0.
 * Directed rows give a directed matrix, and only rows of the same direction are merged. */
ndfa_status ndfa_assemble(ndfa_context *context, const edge_rows *rows, ndfa_duplicates rule,
                          csr_matrix *matrix, int64_t *zero_pairs);

#endif
