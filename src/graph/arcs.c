#include "graph/arcs.h"

#include "core/memory.h"
#include "core/parallel.h"

/* Columns rise, so going through the rows in order meets the mirror images of each row's entries in
 * their order too. */
ndfa_status ndfa_incoming_weights(ndfa_context *context, const csr_matrix *matrix, double *incoming)
{
    SCOPED int64_t *next = NEW(context, matrix->nodes, int64_t);
    if (!next)
        return NDFA_OUT_OF_MEMORY;
    memcpy(next, matrix->offsets, (size_t)matrix->nodes * sizeof *next);
    for (int64_t e = 0; e < entry_count(matrix); e++)
        incoming[next[matrix->columns[e]]++] = matrix->outgoing[e];
    return NDFA_OK;
}

ndfa_status ndfa_add_directions(ndfa_context *context, const csr_matrix *matrix)
{
    TRY(ndfa_incoming_weights(context, matrix, matrix->weights));
#pragma omp parallel for schedule(dynamic, 4096) \
    num_threads(threads_for(context, entry_count(matrix)))
    for (int32_t row = 0; row < matrix->nodes; row++)
        for (int64_t e = matrix->offsets[row]; e < matrix->offsets[row + 1]; e++)
            if (matrix->columns[e] != row)
                matrix->weights[e] += matrix->outgoing[e];
    return NDFA_OK;
}

ndfa_status ndfa_list_arcs(ndfa_context *context, const csr_matrix *matrix, csr_matrix *arcs)
{
    int64_t count = 0;
    for (int64_t e = 0; e < entry_count(matrix); e++)
        count += matrix->outgoing[e] != 0;
    TRY(ndfa_csr_allocate_entries(context, arcs, count, !matrix->unit_arcs));
    arcs->nodes = matrix->nodes;
    arcs->offsets = NEW_ZEROED(context, matrix->nodes + 1, int64_t);
    if (!arcs->offsets)
        return NDFA_OUT_OF_MEMORY;
    count = 0;
    for (int32_t row = 0; row < matrix->nodes; row++) {
        for (int64_t e = matrix->offsets[row]; e < matrix->offsets[row + 1]; e++) {
            if (matrix->outgoing[e] == 0)
                continue;
            if (arcs->weights)
                arcs->weights[count] = matrix->outgoing[e];
            arcs->columns[count++] = matrix->columns[e];
        }
        arcs->offsets[row + 1] = count;
    }
    return NDFA_OK;
}
