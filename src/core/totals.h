/* Operations over all of a graph's nodes, whether threads or processes have shared them out.
 *
 * Work on nodes is done in parts, each of which leaves some numbers. These combine the parts in a
 * fixed order, so no total depends on which thread made which. In a team they then combine the
 * processes' totals, and all get the result (see team.h).
 */
#ifndef NDFA_CORE_TOTALS_H
#define NDFA_CORE_TOTALS_H

#include "core/buffer.h"

/* Each part has `width` numbers, `stride` after those of the one before. The first part receives
 * their sums, or their maxima. */
void ndfa_add_parts(const ndfa_context *context, double *numbers, int parts, int64_t stride,
                    int64_t width);
void ndfa_max_parts(const ndfa_context *context, double *numbers, int parts, int64_t stride,
                    int64_t width);
void ndfa_count_parts(const ndfa_context *context, int64_t *numbers, int parts, int64_t stride,
                      int64_t width);

/* The same for parts of one number, and for one part. */
static inline double sum_of_parts(const ndfa_context *context, double *numbers, int parts)
{
    ndfa_add_parts(context, numbers, parts, 1, 1);
    return numbers[0];
}

static inline void sum_across(const ndfa_context *context, double *numbers, int64_t width)
{
    ndfa_add_parts(context, numbers, 1, 0, width);
}

static inline void max_across(const ndfa_context *context, double *numbers, int64_t width)
{
    ndfa_max_parts(context, numbers, 1, 0, width);
}

static inline void count_across(const ndfa_context *context, int64_t *numbers, int64_t width)
{
    ndfa_count_parts(context, numbers, 1, 0, width);
}

static inline double sum_of_all(const ndfa_context *context, double number)
{
    sum_across(context, &number, 1);
    return number;
}

static inline double max_of_all(const ndfa_context *context, double number)
{
    max_across(context, &number, 1);
    return number;
}

static inline int64_t count_of_all(const ndfa_context *context, int64_t number)
{
    count_across(context, &number, 1);
    return number;
}

/* How many items come before the `count` that are here. */
int64_t ndfa_count_before(const ndfa_context *context, int64_t count);

/* Replaces the records of the nodes that are here by those of all nodes, in order. */
ndfa_status ndfa_join_records(ndfa_context *context, buffer *records);

/* Completes a list of labels that has -1 wherever only other nodes tell what belongs there. */
void ndfa_complete_labels(const ndfa_context *context, int32_t *labels, int64_t count);

/* Counts the nodes of each label below k. Nodes with the label -1 are passed over. */
void ndfa_label_sizes(const ndfa_context *context, const int32_t *labels, int32_t nodes, int32_t k,
                      double *sizes);

/* Renumbers the labels below *k by falling size, and lowers *k to the number in use. Of two equal
 * groups, the one with the earlier node comes first. `sizes`, unless NULL, receives all k. */
ndfa_status ndfa_number_by_size(ndfa_context *context, int32_t nodes, int32_t *labels, int32_t *k,
                                int32_t *sizes);

#endif
