#include "spectral/split.h"

#include <float.h>
#include <math.h>

void ndfa_split_release(split_matrix *split)
{
    free(split->blocks);
    free(split->members);
    free(split->local_columns);
}

/* Groups the nodes by component, and gives each node's position within its own. */
static void group_members(const ndfa_graph *graph, const double *row_sums, split_matrix *split,
                          int32_t *position)
{
    const csr_matrix *matrix = &graph->matrix;
    for (int32_t node = 0; node < matrix->nodes; node++) {
        diagonal_block *block = split->blocks + graph->component[node];
        position[node] = block->size++;
        block->entries += matrix->offsets[node + 1] - matrix->offsets[node];
        block->bound = MAX(block->bound, row_sums[node]);
    }
    for (int32_t i = 1; i < split->count; i++)
        split->blocks[i].first = split->blocks[i - 1].first + split->blocks[i - 1].size;
    for (int32_t node = 0; node < matrix->nodes; node++)
        split->members[split->blocks[graph->component[node]].first + position[node]] = node;
}

static int by_falling_bound(const void *left, const void *right)
{
    const diagonal_block *a = left;
    const diagonal_block *b = right;
    if (a->bound != b->bound)
        return a->bound > b->bound ? -1 : 1;
    return a->size != b->size ? b->size - a->size : a->first - b->first;
}

ndfa_status ndfa_split(ndfa_context *context, const ndfa_graph *graph, split_matrix *split)
{
    const csr_matrix *matrix = &graph->matrix;
    const int64_t entries = entry_count(matrix);
    split->matrix = matrix;
    split->count = graph->summary.components;
    split->blocks = NEW_ZEROED(context, split->count, diagonal_block);
    split->members = NEW(context, matrix->nodes, int32_t);
    SCOPED int32_t *position = NEW(context, matrix->nodes, int32_t);
    SCOPED double *row_sums = NEW(context, matrix->nodes, double);
    if (!split->blocks || !split->members || !position || !row_sums)
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for schedule(dynamic, 4096) num_threads(team_for(context, entries))
    for (int32_t node = 0; node < matrix->nodes; node++) {
        double sum = 0;
        for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++)
            sum += fabs(weight_at(matrix->weights, e));
        row_sums[node] = sum;
    }
    group_members(graph, row_sums, split, position);
    if (split->count == 1)
        return NDFA_OK;

    qsort(split->blocks, (size_t)split->count, sizeof *split->blocks, by_falling_bound);
    split->local_columns = NEW(context, entries, int32_t);
    if (!split->local_columns)
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(team_for(context, entries))
    for (int64_t e = 0; e < entries; e++)
        split->local_columns[e] = position[matrix->columns[e]];
    return NDFA_OK;
}

graph_operator ndfa_block_operator(const split_matrix *split, int32_t index)
{
    const diagonal_block *block = split->blocks + index;
    return (graph_operator){
        .size = block->size,
        .entries = block->entries,
        .members = split->members + block->first,
        .offsets = split->matrix->offsets,
        .columns = split->local_columns ? split->local_columns : split->matrix->columns,
        .weights = split->matrix->weights,
        .scale = 1 / fmax(block->bound, DBL_MIN),
    };
}
