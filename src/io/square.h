/* Square matrices that a file lists in full, cell by cell. */
#ifndef NDFA_IO_SQUARE_H
#define NDFA_IO_SQUARE_H

#include "io/formats.h"

bool ndfa_is_symmetric(const double *cells, int64_t size);

/* Adds a row to `part` for each edge, with the nodes numbered from `first_id`. A cell of 0 is no
 * edge. A matrix that is symmetric but for rounding gives each edge once. */
ndfa_status ndfa_add_square(const reading *job, const double *cells, int32_t size, int32_t first_id,
                            graph_builder *part);

#endif
