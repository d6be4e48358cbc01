#include "core/parallel.h"

#include <math.h>
#include <ndfa/cluster.h>

/* Divides by the largest entry first: the squares of a tiny row would underflow. */
static void normalize_row(const double *row, int32_t width, double *unit)
{
    double largest = 0;
    for (int32_t c = 0; c < width; c++)
        largest = MAX(largest, fabs(row[c]));
    double squares = 0;
    for (int32_t c = 0; c < width; c++) {
        unit[c] = largest > 0 ? row[c] / largest : row[c];
        squares += unit[c] * unit[c];
    }
    const double inverse = squares > 0 ? 1 / sqrt(squares) : 0;
    for (int32_t c = 0; c < width; c++)
        unit[c] *= inverse;
}

ndfa_status ndfa_normalize_rows(ndfa_context *context, const double *rows, int32_t count,
                                int32_t width, double *unit_rows)
{
    REQUIRE(context, rows && unit_rows && count >= 0 && width >= 0);
    const int threads = team_for(context, (int64_t)count * width);
#pragma omp parallel for num_threads(threads)
    for (int64_t row = 0; row < count; row++)
        normalize_row(rows + row * width, width, unit_rows + row * width);
    return NDFA_OK;
}
