/* The rules that give one weight to a pair of nodes that is listed several times. */
#ifndef NDFA_GRAPH_MERGE_H
#define NDFA_GRAPH_MERGE_H

#include "core/context.h"

#include <ndfa/graph.h>

/* Counts of what merging found. A pair of nodes counts once, but has two entries in the matrix. */
typedef struct {
    int64_t repeated_pairs;
    int64_t repeated_loops;
    int64_t unmirrored_entries; /* entries not listed in both directions with equal weights */
    int64_t zero_pairs;
    bool directed; /* the repeated pairs are ordered ones, and include the loops */
} merge_counts;

/* Merges the `count` weights that the input gives one pair. The first `forward` of them run in one
 * direction, and the rest in the other. Under AUTO they are added. *mirrored tells whether both
 * directions have the same weights.
 *
 * The weights are reordered. The result depends neither on their order nor on which direction is
 * called forward, so both triangles of the matrix get the same bits.
 */
double ndfa_merge_weights(double *weights, int64_t count, int64_t forward, ndfa_duplicates rule,
                          bool *mirrored);

/* Whether the input listed a symmetric matrix in full, so that the sums must be halved. */
bool ndfa_merge_halves(const merge_counts *counts, ndfa_duplicates rule, bool weighted);

/* Adds notes to the context that say what was merged, and how many pairs came to 0. */
void ndfa_merge_explain(ndfa_context *context, const merge_counts *counts, ndfa_duplicates rule,
                        bool weighted);

#endif
