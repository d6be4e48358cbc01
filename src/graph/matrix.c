/* Converts between graphs and callers' sparse matrices, which CHOLMOD checks and assembles.
 *
 * Only CHOLMOD's Core and Check modules are called, because they are under the LGPL. That rules out
 * cholmod_symmetry, so symmetry is judged from A - Aᵀ.
 */
#include "core/parallel.h"
#include "graph/arcs.h"

#include <cholmod.h>
#include <math.h>
#include <ndfa/matrix.h>

/* Rounding may make mirrored entries differ, by ENTRY_ROUNDING times their own magnitude plus
 * MATRIX_ROUNDING times the largest entry's. The first allows for single precision, and the second
 * for entries that are nearly 0. */
static const double ENTRY_ROUNDING = 1e-6;
static const double MATRIX_ROUNDING = 1e-14;

typedef struct {
    cholmod_common common;
    cholmod_triplet *entries;
    cholmod_sparse *matrix;
    cholmod_sparse *transpose;
    cholmod_sparse *mean;
    cholmod_sparse *difference;
} workspace;

static void release_workspace(workspace *work)
{
    cholmod_l_free_triplet(&work->entries, &work->common);
    cholmod_l_free_sparse(&work->matrix, &work->common);
    cholmod_l_free_sparse(&work->transpose, &work->common);
    cholmod_l_free_sparse(&work->mean, &work->common);
    cholmod_l_free_sparse(&work->difference, &work->common);
    cholmod_l_finish(&work->common);
}

static ndfa_status cholmod_failure(ndfa_context *context, const cholmod_common *common)
{
    if (common->status == CHOLMOD_OUT_OF_MEMORY || common->status == CHOLMOD_TOO_LARGE)
        return FAIL(context, NDFA_OUT_OF_MEMORY, CODE_OUT_OF_MEMORY, "out of memory in CHOLMOD");
    return FAIL(context, NDFA_BAD_INPUT, CODE_MALFORMED,
                "the sparse matrix is malformed: an index is out of range, out of order or "
                "repeated, or its offsets do not rise from 0");
}

static int64_t index_at(const void *indices, int itype, int64_t position)
{
    return itype == CHOLMOD_INT ? ((const int *)indices)[position]
                                : ((const int64_t *)indices)[position];
}

static void set_index(void *indices, int itype, int64_t position, int64_t value)
{
    if (itype == CHOLMOD_INT)
        ((int *)indices)[position] = (int)value;
    else
        ((int64_t *)indices)[position] = value;
}

static ndfa_status start(ndfa_context *context, workspace *work, size_t nodes, size_t entries)
{
    cholmod_l_start(&work->common);
    work->common.print = 0;
    work->entries =
        cholmod_l_allocate_triplet(nodes, nodes, entries, 0, CHOLMOD_REAL, &work->common);
    return work->entries ? NDFA_OK : cholmod_failure(context, &work->common);
}

static ndfa_status add_entry(ndfa_context *context, cholmod_triplet *entries, int64_t row,
                             int64_t column, double weight)
{
    if (!isfinite(weight))
        return FAIL(context, NDFA_BAD_INPUT, CODE_BAD_NUMBER,
                    "entry (%" PRId64 ", %" PRId64 ") is %g", row, column, weight);
    ((int64_t *)entries->i)[entries->nnz] = row;
    ((int64_t *)entries->j)[entries->nnz] = column;
    ((double *)entries->x)[entries->nnz++] = weight;
    return NDFA_OK;
}

/* Makes (A + Aᵀ) / 2 and A - Aᵀ, which have the same sorted pattern. */
static bool assemble(workspace *work)
{
    double half[2] = {0.5, 0};
    double plus[2] = {1, 0};
    double minus[2] = {-1, 0};
    cholmod_common *common = &work->common;
    if (!cholmod_l_check_triplet(work->entries, common))
        return false;
    work->matrix = cholmod_l_triplet_to_sparse(work->entries, 0, common);
    if (!work->matrix)
        return false;
    cholmod_l_free_triplet(&work->entries, common);
    work->transpose = cholmod_l_transpose(work->matrix, 1, common);
    if (!work->transpose)
        return false;
    work->mean = cholmod_l_add(work->matrix, work->transpose, half, half, true, true, common);
    if (!work->mean)
        return false;
    work->difference =
        cholmod_l_add(work->matrix, work->transpose, plus, minus, true, true, common);
    return work->difference != NULL;
}

static ndfa_status check_symmetry(ndfa_context *context, const workspace *work)
{
    const int64_t nodes = (int64_t)work->mean->ncol;
    const int64_t *offsets = work->mean->p;
    const int64_t *rows = work->mean->i;
    const double *mean = work->mean->x;
    const double *difference = work->difference->x;
    double largest = 0;
    for (int64_t e = 0; e < offsets[nodes]; e++)
        largest = fmax(largest, fabs(mean[e]));
    for (int64_t column = 0; column < nodes; column++)
        for (int64_t e = offsets[column]; e < offsets[column + 1]; e++)
            if (fabs(difference[e]) > ENTRY_ROUNDING * fabs(mean[e]) + MATRIX_ROUNDING * largest)
                return FAIL(context, NDFA_BAD_INPUT, CODE_NOT_SYMMETRIC,
                            "the matrix is not symmetric: entry (%" PRId64 ", %" PRId64
                            ") is %g and its mirror image is %g; ndfa_graph_from_table can make a "
                            "directed graph",
                            rows[e], column, mean[e] + difference[e] / 2,
                            mean[e] - difference[e] / 2);
    return NDFA_OK;
}

static ndfa_status finish(ndfa_context *context, workspace *work, ndfa_graph **graph)
{
    if (!assemble(work))
        return cholmod_failure(context, &work->common);
    TRY(check_symmetry(context, work));
    const int64_t *offsets = work->mean->p;
    const int64_t *columns = work->mean->i;
    const double *weights = work->mean->x;
    SCOPED_BY(ndfa_csr_release) csr_matrix matrix = {.nodes = (int32_t)work->mean->ncol};
    TRY(ndfa_csr_allocate_entries(context, &matrix, offsets[matrix.nodes], true));
    matrix.offsets = NEW_ZEROED(context, matrix.nodes + 1, int64_t);
    if (!matrix.offsets)
        return NDFA_OUT_OF_MEMORY;
    int64_t kept = 0;
    int64_t zero_pairs = 0;
    for (int32_t row = 0; row < matrix.nodes; row++) {
        for (int64_t e = offsets[row]; e < offsets[row + 1]; e++) {
            matrix.columns[kept] = (int32_t)columns[e];
            matrix.weights[kept] = weights[e];
            kept += weights[e] != 0;
            zero_pairs += weights[e] == 0 && row < columns[e];
        }
        matrix.offsets[row + 1] = kept;
    }
    return ndfa_graph_adopt(context, &matrix, NULL, zero_pairs, graph);
}

/* Most matrices are already sorted and exactly symmetric, and need only be copied. Sets *graph to
 * NULL if `given` needs more than that. */
static ndfa_status copy_if_sound(ndfa_context *context, const csr_matrix *given, ndfa_graph **graph)
{
    const int64_t entries = entry_count(given);
    SCOPED_BY(ndfa_csr_release) csr_matrix matrix = {.nodes = given->nodes};
    *graph = NULL;
    if (!ndfa_csr_is_valid(context, given))
        return NDFA_OK;
    TRY(ndfa_csr_allocate_entries(context, &matrix, entries, given->weights != NULL));
    matrix.offsets = NEW(context, given->nodes + 1, int64_t);
    if (!matrix.offsets)
        return NDFA_OUT_OF_MEMORY;
    memcpy(matrix.offsets, given->offsets, ((size_t)given->nodes + 1) * sizeof *matrix.offsets);
#pragma omp parallel for num_threads(threads_for(context, entries))
    for (int64_t e = 0; e < entries; e++) {
        matrix.columns[e] = given->columns[e];
        if (matrix.weights)
            matrix.weights[e] = given->weights[e];
    }
    return ndfa_graph_adopt(context, &matrix, NULL, 0, graph);
}

ndfa_status ndfa_graph_from_csr(ndfa_context *context, int32_t nodes, const int64_t *offsets,
                                const int32_t *columns, const double *weights, ndfa_graph **graph)
{
    REQUIRE(context, nodes > 0 && nodes <= MAX_NODES);
    REQUIRE(context, graph && offsets && (columns || offsets[nodes] == 0));
    for (int32_t row = 0; row < nodes; row++)
        if (offsets[0] != 0 || offsets[row + 1] < offsets[row])
            return FAIL(context, NDFA_BAD_INPUT, CODE_MALFORMED,
                        "the offsets must rise from 0; see row %d", row);
    TRY(copy_if_sound(
        context,
        &(csr_matrix){nodes, (int64_t *)offsets, (int32_t *)columns, .weights = (double *)weights},
        graph));
    if (*graph)
        return NDFA_OK;
    SCOPED_BY(release_workspace) workspace work = {0};
    TRY(start(context, &work, (size_t)nodes, (size_t)offsets[nodes]));
    for (int32_t row = 0; row < nodes; row++)
        for (int64_t e = offsets[row]; e < offsets[row + 1]; e++)
            TRY(add_entry(context, work.entries, row, columns[e], weight_at(weights, e)));
    return finish(context, &work, graph);
}

static ndfa_status check_sparse(ndfa_context *context, const cholmod_sparse *matrix)
{
    if (matrix->nrow != matrix->ncol || matrix->nrow == 0 || matrix->nrow > MAX_NODES)
        return FAIL(context, NDFA_BAD_INPUT, CODE_MALFORMED,
                    "the matrix is %zu by %zu, but must be square with 1 to %d rows", matrix->nrow,
                    matrix->ncol, MAX_NODES);
    if ((matrix->xtype != CHOLMOD_REAL && matrix->xtype != CHOLMOD_PATTERN) ||
        matrix->dtype != CHOLMOD_DOUBLE)
        return FAIL(context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "the matrix must be a pattern or hold real doubles");
    const bool narrow = matrix->itype == CHOLMOD_INT;
    cholmod_sparse view = *matrix; /* CHOLMOD's prototypes have no const */
    cholmod_common common;
    (narrow ? cholmod_start : cholmod_l_start)(&common);
    common.print = 0;
    const bool valid = (narrow ? cholmod_check_sparse : cholmod_l_check_sparse)(&view, &common);
    const ndfa_status status = valid ? NDFA_OK : cholmod_failure(context, &common);
    (narrow ? cholmod_finish : cholmod_l_finish)(&common);
    return status;
}

/* With an stype, one triangle stands for both, and whatever lies in the other is ignored. */
static ndfa_status add_column(ndfa_context *context, cholmod_triplet *entries,
                              const cholmod_sparse *matrix, int64_t column)
{
    const double *weights = matrix->xtype == CHOLMOD_REAL ? matrix->x : NULL;
    const int64_t begin = index_at(matrix->p, matrix->itype, column);
    const int64_t end = matrix->packed ? index_at(matrix->p, matrix->itype, column + 1)
                                       : begin + index_at(matrix->nz, matrix->itype, column);
    for (int64_t e = begin; e < end; e++) {
        const int64_t row = index_at(matrix->i, matrix->itype, e);
        if ((matrix->stype > 0 && row > column) || (matrix->stype < 0 && row < column))
            continue;
        TRY(add_entry(context, entries, row, column, weight_at(weights, e)));
        if (matrix->stype != 0 && row != column)
            TRY(add_entry(context, entries, column, row, weight_at(weights, e)));
    }
    return NDFA_OK;
}

ndfa_status ndfa_graph_from_cholmod(ndfa_context *context, const cholmod_sparse *matrix,
                                    ndfa_graph **graph)
{
    REQUIRE(context, matrix && graph);
    TRY(check_sparse(context, matrix));
    SCOPED_BY(release_workspace) workspace work = {0};
    TRY(start(context, &work, matrix->nrow, (matrix->stype ? 2 : 1) * matrix->nzmax));
    for (int64_t column = 0; column < (int64_t)matrix->ncol; column++)
        TRY(add_column(context, work.entries, matrix, column));
    return finish(context, &work, graph);
}

ndfa_status ndfa_graph_to_cholmod(ndfa_context *context, const ndfa_graph *graph,
                                  cholmod_common *common, cholmod_sparse **matrix)
{
    REQUIRE(context, graph && common && matrix);
    const csr_matrix *ours = &graph->matrix;
    const int itype = common->itype;
    /* CHOLMOD stores columns, and a directed graph's column holds the arcs into its node. */
    SCOPED double *incoming = ours->outgoing ? NEW(context, entry_count(ours), double) : NULL;
    if (ours->outgoing)
        TRY(incoming ? ndfa_incoming_weights(context, ours, incoming) : NDFA_OUT_OF_MEMORY);
    cholmod_sparse *made =
        (itype == CHOLMOD_INT ? cholmod_allocate_sparse : cholmod_l_allocate_sparse)(
            (size_t)ours->nodes, (size_t)ours->nodes, (size_t)entry_count(ours), true, true, 0,
            CHOLMOD_REAL, common);
    if (!made)
        return cholmod_failure(context, common);
    int64_t stored = 0;
    for (int32_t node = 0; node < ours->nodes; node++) {
        set_index(made->p, itype, node, stored);
        for (int64_t e = ours->offsets[node]; e < ours->offsets[node + 1]; e++) {
            const double weight = weight_at(incoming ? incoming : ours->weights, e);
            set_index(made->i, itype, stored, ours->columns[e]);
            ((double *)made->x)[stored] = weight;
            stored += weight != 0;
        }
    }
    set_index(made->p, itype, ours->nodes, stored);
    *matrix = made;
    return NDFA_OK;
}
