/* The contingency table of two labellings, stored sparsely so that thousands of communities cost
 * little. */
#ifndef NDFA_SCORE_CONTINGENCY_H
#define NDFA_SCORE_CONTINGENCY_H

#include "core/buffer.h"
#include "core/parallel.h"

/* Some nodes that share a true label and a found one. */
typedef struct {
    int32_t truth;
    int32_t label;
    int32_t count;
} label_pair;

/* A row for each true community and a column for each found one, none of them empty.
 * Zero-initialise before building. */
typedef struct {
    int64_t total; /* the nodes whose true label is known */
    int32_t rows;
    int32_t columns;
    int32_t unlabelled; /* the column of the nodes labelled -1, or -1 */
    int32_t *row_sizes;
    int32_t *column_sizes;
    int64_t *starts; /* where each row's cells begin, and then their total */
    int32_t *cell_columns;
    int32_t *cell_counts;
} contingency;

/* Checks that every label lies in [-1, nodes), and gives the largest plus one. */
ndfa_status ndfa_count_labels(ndfa_context *context, const int32_t *labels, int32_t nodes,
                              int32_t *count);

/* Replaces the label_pairs by one for each pair of labels, which has its count over all ranks. They
 * come by rising true label. */
ndfa_status ndfa_total_pairs(ndfa_context *context, buffer *pairs, int32_t true_count,
                             int32_t found_count);

ndfa_status ndfa_contingency_build(ndfa_context *context, int32_t nodes, const int32_t *labels,
                                   const int32_t *truth, contingency *table);
void ndfa_contingency_release(contingency *table);

/* agreement.c: the adjusted mutual information of two labellings, without the rest of
 * ndfa_compare, and to about three decimals. */
ndfa_status ndfa_adjusted_information(ndfa_context *context, int32_t nodes, const int32_t *first,
                                      const int32_t *second, double *ami);

/* assignment.c: the most nodes that a one-to-one matching of rows and columns gets right. */
ndfa_status ndfa_best_overlap(ndfa_context *context, const contingency *table, int64_t *overlap);

/* bottleneck.c: the least, over matchings, of the worst row's error. */
ndfa_status ndfa_least_worst_error(ndfa_context *context, const contingency *table, double *error);

#endif
