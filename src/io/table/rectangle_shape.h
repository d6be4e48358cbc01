/* Where a rectangular table has its names and its values. */
#ifndef NDFA_IO_TABLE_RECTANGLE_SHAPE_H
#define NDFA_IO_TABLE_RECTANGLE_SHAPE_H

#include "io/table/table.h"

typedef struct {
    int32_t top; /* the first row that is no title */
    bool headed;
    bool labelled;
    bool has_corner;       /* an empty or missing heading above the rows' names */
    int32_t first_heading; /* the columns at which the names and the values start */
    int32_t first_value;
    int32_t width;
} table_shape;

/* The sample must have a row. */
table_shape ndfa_find_rectangle(const table *sample);

/* Whether the table can only be a two-mode graph's matrix, and no edge list. */
bool ndfa_sniff_rectangle(const table *sample, bool may_be_square);

#endif
