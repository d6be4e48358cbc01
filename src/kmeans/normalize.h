#ifndef NDFA_KMEANS_NORMALIZE_H
#define NDFA_KMEANS_NORMALIZE_H

#include "core/memory.h"

#include <math.h>

/* Scales a row, unless it is zero, into `result`, which may be the row. One whose squares would
 * underflow or overflow is divided by its largest entry first. */
static inline void set_row_length(const double *row, int32_t width, double length, double *result)
{
    double squares = 0;
    for (int32_t c = 0; c < width; c++)
        squares += row[c] * row[c];
    if (!(squares > 1e-290 && squares < 1e290)) {
        double largest = 0;
        for (int32_t c = 0; c < width; c++)
            largest = MAX(largest, fabs(row[c]));
        squares = 0;
        for (int32_t c = 0; c < width; c++) {
            result[c] = largest > 0 ? row[c] / largest : row[c];
            squares += result[c] * result[c];
        }
        row = result;
    }
    const double factor = squares > 0 ? length / sqrt(squares) : 0;
    for (int32_t c = 0; c < width; c++)
        result[c] = row[c] * factor;
}

#endif
