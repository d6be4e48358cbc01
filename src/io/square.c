#include "io/square.h"

#include <math.h>

/* Programs that compute a correlation twice need not round it alike. */
static const double ROUNDING = 1e-6;

bool ndfa_is_symmetric(const double *cells, int64_t size)
{
    double largest = 0;
    for (int64_t i = 0; i < size * size; i++)
        largest = fmax(largest, fabs(cells[i]));
    for (int64_t row = 0; row < size; row++)
        for (int64_t column = 0; column < row; column++) {
            const double cell = cells[row * size + column];
            const double mirror = cells[column * size + row];
            if (fabs(cell - mirror) > ROUNDING * (fabs(cell) + ROUNDING * largest))
                return false;
        }
    return true;
}

ndfa_status ndfa_add_square(const reading *job, const double *cells, int32_t size, int32_t first_id,
                            graph_builder *part)
{
    const bool symmetric = ndfa_is_symmetric(cells, size);
    for (int32_t row = 0; row < size; row++)
        for (int32_t column = symmetric ? row : 0; column < size; column++) {
            double weight = cells[(int64_t)row * size + column];
            if (symmetric)
                weight += (cells[(int64_t)column * size + row] - weight) / 2;
            if (weight != 0)
                TRY(ndfa_builder_add(job->context, part, first_id + row, first_id + column,
                                     job->options.unweighted ? NULL : &weight));
        }
    return NDFA_OK;
}
