/* Chooses the scale σ of the kernel exp(-(d / σ)²), which turns distances into similarities.
 *
 * A neighbour graph lists only near pairs, and a full matrix lists mostly far ones, so no quantile
 * of all the distances suits both. Instead, a node's reach is the distance to its ln(n)-th nearest
 * neighbour, or to its middle one if that is nearer, and σ is the median reach. About log n
 * neighbours are what keeps a neighbour graph connected (von Luxburg 2007). The cost is an assembly
 * of the graph, and a sort of each row.
 */
#include "core/parallel.h"
#include "graph/transform.h"

#include <math.h>

static int by_falling_value(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a < b) - (a > b);
}

/* Builds a matrix of each pair's least distance, negated so that the rule "max" picks it. Loops and
 * distances of 0 say nothing about the scale, and give no entry. */
static ndfa_status merge_distances(ndfa_context *context, const edge_rows *rows, csr_matrix *matrix)
{
    SCOPED double *negated = NEW(context, rows->count, double);
    if (!negated)
        return NDFA_OUT_OF_MEMORY;
    for (int64_t row = 0; row < rows->count; row++)
        negated[row] = rows->sources[row] == rows->targets[row] ? 0 : fmin(-rows->weights[row], 0);
    edge_rows others = *rows;
    others.weights = negated;
    others.directed = false;
    /* Drops this assembly's notes, since the assembly of the graph itself will say what was
     * merged. */
    const size_t notes = context->notes.count;
    TRY(ndfa_assemble(context, &others, NDFA_DUPLICATES_MAX, matrix, &(int64_t){0}));
    context->notes.count = notes;
    return NDFA_OK;
}

ndfa_status ndfa_distance_scale(ndfa_context *context, const edge_rows *rows, double *scale)
{
    SCOPED_BY(ndfa_csr_release) csr_matrix matrix = {0};
    SCOPED double *reaches = NEW_ZEROED(context, rows->nodes, double);
    if (!reaches)
        return NDFA_OUT_OF_MEMORY;
    TRY(merge_distances(context, rows, &matrix));
    const int64_t wanted = (int64_t)ceil(log(rows->nodes + 1.0));
    int32_t linked = 0;
#pragma omp parallel for schedule(dynamic, 64) reduction(+ : linked) num_threads(threads_for(context, rows->count))
    for (int32_t node = 0; node < matrix.nodes; node++) {
        double *own = matrix.weights + matrix.offsets[node];
        const int64_t count = matrix.offsets[node + 1] - matrix.offsets[node];
        qsort(own, (size_t)count, sizeof *own, by_falling_value);
        reaches[node] = count > 0 ? -own[MIN(wanted, (count + 1) / 2) - 1] : 0;
        linked += count > 0;
    }
    qsort(reaches, (size_t)rows->nodes, sizeof *reaches, by_falling_value);
    *scale = reaches[linked / 2];
    return NDFA_OK;
}
