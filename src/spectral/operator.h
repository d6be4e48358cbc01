/* The matrix of one component, scaled to a norm of at most 1, and its products in double precision.
 */
#ifndef NDFA_SPECTRAL_OPERATOR_H
#define NDFA_SPECTRAL_OPERATOR_H

#include "core/parallel.h"
#include "graph/graph.h"

/* A view: it owns nothing, and shares the offsets and weights of the whole graph. */
typedef struct {
    int32_t size;
    int64_t entries;
    const int32_t *members; /* the graph's row for each row here */
    const int64_t *offsets;
    const int32_t *columns; /* numbered within the component */
    const double *weights;
    double scale;
} graph_operator;

static inline range row_entries(const graph_operator *op, int64_t row)
{
    const int32_t member = op->members[row];
    return (range){op->offsets[member], op->offsets[member + 1]};
}

/* y = A x, for size × width blocks. Each row of y is accurate relative to the rows of x that it is
 * made from, however small they are beside the rest. */
void ndfa_operator_apply(const ndfa_context *context, const graph_operator *op, const double *x,
                         double *y, int32_t width);

#endif
