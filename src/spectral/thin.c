/* Tells meshes and roads from social graphs, and renumbers them in the order of a breadth-first
 * search. This is the ordering of Cuthill and McKee (1969), without its sorting by degree.
 *
 * Each layer of the search (the nodes at one distance from the start) separates the graph. If there
 * are many layers and all are narrow, the leading eigenvalues may crowd, and a Cholesky factor is
 * likely to be sparse. In the search's order each row's entries then also lie near the diagonal, so
 * a product reads its vectors from the cache. It costs O(edges), and on a social graph the search
 * gives up within a few layers. */
#include "spectral/thin.h"

#include <math.h>

enum {
    /* A graph with fewer layers mixes too fast for its values to crowd. */
    LEAST_DEPTH = 10,
    /* A separator of w nodes becomes a dense w × w part of a factor, and w² may be at most this
     * many times the graph's entries. The ratio is a few on meshes and roads, and thousands on
     * social graphs. */
    SEPARATOR_FILL = 64,
};

void ndfa_thin_release(thin_copy *copy)
{
    ndfa_free(copy->nodes);
    ndfa_csr_release(&copy->matrix);
    ndfa_free(copy->sides);
    *copy = (thin_copy){0};
}

/* Lists the rows in `order` as the search reaches them, and gives each row's place in that list.
 * Places count from 1, so that 0 stands for a row not yet seen. Returns the number of layers, or 0
 * if one is too wide or some row cannot be reached. */
static int32_t search(const graph_operator *op, int32_t *order, int32_t *places)
{
    const double widest = sqrt(SEPARATOR_FILL * (double)op->entries);
    int32_t depth = 0;
    int32_t queued = 0;
    order[queued] = 0;
    places[0] = ++queued;
    for (int32_t next = 0, layer_end = 0; next < queued && queued < op->size; next++) {
        if (next == layer_end) {
            layer_end = queued;
            depth++;
        }
        const range entries = row_entries(op, order[next]);
        for (int64_t e = entries.begin; e < entries.end; e++)
            if (!places[op->columns[e]]) {
                order[queued] = op->columns[e];
                places[op->columns[e]] = ++queued;
            }
        if (queued - layer_end > widest)
            return 0;
    }
    return queued == op->size ? depth : 0;
}

static ndfa_status copy_rows(ndfa_context *context, const graph_operator *op, const int32_t *order,
                             const int32_t *places, thin_copy *copy)
{
    const csr_matrix matrix = copy->matrix = (csr_matrix){
        op->size,
        NEW(context, op->size + 1, int64_t),
        NEW(context, op->entries, int32_t),
        .weights = op->weights ? NEW(context, op->entries, double) : NULL,
    };
    copy->nodes = NEW(context, op->size, int32_t);
    copy->sides = NEW(context, op->size, uint8_t);
    if (!matrix.offsets || !matrix.columns || (op->weights && !matrix.weights) || !copy->nodes ||
        !copy->sides)
        return NDFA_OUT_OF_MEMORY;
    int64_t count = matrix.offsets[0] = 0;
    for (int32_t row = 0; row < op->size; row++) {
        const range entries = row_entries(op, order[row]);
        for (int64_t e = entries.begin; e < entries.end; e++, count++) {
            matrix.columns[count] = places[op->columns[e]] - 1;
            if (op->weights)
                matrix.weights[count] = op->weights[e];
        }
        matrix.offsets[row + 1] = count;
        copy->nodes[row] = member_at(op, order[row]);
        copy->sides[row] = op->sides ? side_at(op, order[row]) : 0;
    }
    return NDFA_OK;
}

ndfa_status ndfa_copy_if_thin(ndfa_context *context, graph_operator *op, thin_copy *copy)
{
    SCOPED int32_t *order = NEW(context, op->size, int32_t);
    SCOPED int32_t *places = NEW_ZEROED(context, op->size, int32_t);
    if (!order || !places)
        return NDFA_OUT_OF_MEMORY;
    const int32_t depth = search(op, order, places);
    if (depth < LEAST_DEPTH)
        return NDFA_OK;
    TRY(copy_rows(context, op, order, places, copy));
    copy->depth = depth;
    op->is_banded = true;
    op->members = NULL;
    op->offsets = copy->matrix.offsets;
    op->columns = copy->matrix.columns;
    op->weights = copy->matrix.weights;
    op->sides = op->sides ? copy->sides : NULL;
    return NDFA_OK;
}
