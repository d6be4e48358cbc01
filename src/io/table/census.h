/* What a table's columns hold: which repeat their values, and which share them. */
#ifndef NDFA_IO_TABLE_CENSUS_H
#define NDFA_IO_TABLE_CENSUS_H

#include "io/table/table.h"

enum { CENSUS_COLUMNS = 6 };

/* Columns are numbered from the first one that was counted. */
typedef struct {
    int32_t width;
    int64_t rows;
    bool is_counter; /* the first column goes up by one on each row */
    bool has_words[CENSUS_COLUMNS];
    bool has_fractions[CENSUS_COLUMNS];
    bool has_zero[CENSUS_COLUMNS];
    bool has_one_or_two[CENSUS_COLUMNS];
    /* For two columns, the earlier one first: the values that both have, and the rows in which they
     * are equal. A column shares all its distinct values with itself. */
    int64_t shared[CENSUS_COLUMNS][CENSUS_COLUMNS];
    int64_t equal[CENSUS_COLUMNS][CENSUS_COLUMNS];
} column_census;

/* Counts the rows from a sampled one on. It stops after some thousands, unless the first column has
 * not repeated a value by then. */
ndfa_status ndfa_take_census(ndfa_context *context, const table *sample, int32_t first_row,
                             int32_t first_column, column_census *census);

static inline bool never_repeats(const column_census *census, int32_t column)
{
    return census->shared[column][column] == census->rows;
}

/* The values that two columns share, as a fraction of those in the more varied one. */
static inline double overlap_of(const column_census *census, int32_t a, int32_t b)
{
    return (double)census->shared[a][b] /
           (double)MAX(MAX(census->shared[a][a], census->shared[b][b]), 1);
}

#endif
