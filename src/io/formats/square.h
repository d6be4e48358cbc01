/* Square matrices that a file lists with both triangles. */
#ifndef NDFA_IO_FORMATS_SQUARE_H
#define NDFA_IO_FORMATS_SQUARE_H

#include "io/formats/formats.h"

#include <math.h>

bool ndfa_is_symmetric(const double *cells, int64_t size);

/* Adds a row to `part` for one cell, unless that is no edge. A 0 is none, except among distances
 * and e-values, where it takes an infinity. */
ndfa_status ndfa_add_cell(const reading *job, int32_t row, int32_t column, double value,
                          graph_builder *part);

/* What an empty cell stands for. */
static inline double no_edge(const reading *job)
{
    return reverses_order(job->transform) ? HUGE_VAL : 0;
}

/* Adds all the cells, with the nodes numbered from `first_id`. A matrix that is symmetric but for
 * rounding gives each edge once. */
ndfa_status ndfa_add_square(const reading *job, const double *cells, int32_t size, int32_t first_id,
                            graph_builder *part);

/* If the rows of `part` are the entries of a matrix that is symmetric but for rounding, leaves one
 * row for each pair, with the mean of its two entries. */
ndfa_status ndfa_average_mirrors(const reading *job, const input *text, graph_builder *part);

#endif
