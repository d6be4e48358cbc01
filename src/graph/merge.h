/* The rules that give one weight to a pair of nodes that is listed several times. */
#ifndef NDFA_GRAPH_MERGE_H
#define NDFA_GRAPH_MERGE_H

#include "core/context.h"

#include <ndfa/graph.h>

/* What merging came across. A pair counts once, and has two entries. */
typedef struct {
    int64_t repeated_pairs;
    int64_t repeated_loops;
    int64_t unmirrored_entries; /* whose rows are not mirror images of equal weight */
    int64_t zero_pairs;
} merge_counts;

/* Merges the weights of a pair's rows: first the `forward` ones that run one way, then the rest.
 * Under AUTO it adds them. The result depends neither on their order, which this changes, nor on
 * which way is called forward, so both triangles of the matrix get the same bits. */
double ndfa_merge_weights(double *weights, int64_t count, int64_t forward, ndfa_duplicates rule,
                          bool *mirrored);

/* Whether the input listed a symmetric matrix in full, so that the sums must be halved. */
bool ndfa_merge_halves(const merge_counts *counts, ndfa_duplicates rule, bool weighted);

void ndfa_merge_explain(ndfa_context *context, const merge_counts *counts, ndfa_duplicates rule,
                        bool weighted);

#endif
