#include "io/formats/square.h"

bool ndfa_is_symmetric(const double *cells, int64_t size)
{
    double largest = 0;
    for (int64_t i = 0; i < size * size; i++)
        largest = fmax(largest, fabs(cells[i]));
    for (int64_t row = 0; row < size; row++)
        for (int64_t column = 0; column < row; column++)
            if (!is_rounding(cells[row * size + column] - cells[column * size + row],
                             cells[row * size + column], largest))
                return false;
    return true;
}

ndfa_status ndfa_add_cell(const read_task *task, int32_t row, int32_t column, double value,
                          graph_builder *part)
{
    return value == no_edge(task) ? NDFA_OK
                                  : ndfa_builder_add(task->context, part, row, column,
                                                     task->options.unweighted ? NULL : &value);
}

/* Adds a matrix of distances or e-values, in which 0 is the strongest edge. It skips the diagonal,
 * and a lower cell that repeats its mirror image, unless that is another arc. It also skips a
 * triangle of only zeros and empty cells if the other triangle has values, since such zeros are
 * just padding. */
static ndfa_status add_distances(const read_task *task, const double *cells, int32_t size,
                                 int32_t first_id, graph_builder *part)
{
    bool is_used[2] = {false, false}; /* the upper triangle, and the lower */
    for (int64_t i = 0; i < (int64_t)size * size; i++)
        is_used[i / size > i % size] |= i / size != i % size && cells[i] != 0 && isfinite(cells[i]);
    int64_t zeros = 0;
    for (int32_t row = 0; row < size; row++)
        for (int32_t column = 0; column < size; column++) {
            const bool is_lower = row > column;
            const double cell = cells[(int64_t)row * size + column];
            const bool repeats = !task->options.directed && is_lower && is_used[0] &&
                                 cell == cells[(int64_t)column * size + row];
            if (row == column || repeats || (is_used[!is_lower] && !is_used[is_lower]))
                continue;
            zeros += cell == 0;
            TRY(ndfa_add_cell(task, first_id + row, first_id + column, cell, part));
        }
    if (2 * zeros > part->count)
        ndfa_warn(task->context, CODE_DOUBTFUL_WEIGHTS,
                  "most of the matrix is 0, which was taken as the strongest edge; "
                  "where a pair has no edge, leave its cell empty");
    return NDFA_OK;
}

ndfa_status ndfa_add_square(const read_task *task, const double *cells, int32_t size,
                            int32_t first_id, graph_builder *part)
{
    if (reverses_order(task->transform))
        return add_distances(task, cells, size, first_id, part);
    const bool symmetric = !task->options.directed && ndfa_is_symmetric(cells, size);
    for (int32_t row = 0; row < size; row++)
        for (int32_t column = symmetric ? row : 0; column < size; column++) {
            double weight = cells[(int64_t)row * size + column];
            if (symmetric)
                weight += (cells[(int64_t)column * size + row] - weight) / 2;
            TRY(ndfa_add_cell(task, first_id + row, first_id + column, weight, part));
        }
    return NDFA_OK;
}
