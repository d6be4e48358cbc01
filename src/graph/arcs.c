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
