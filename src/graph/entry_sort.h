/* Sorting the entries of one row of a matrix by their columns. */
#ifndef NDFA_GRAPH_ENTRY_SORT_H
#define NDFA_GRAPH_ENTRY_SORT_H

#include <stdint.h>

typedef struct {
    int32_t row;
    int32_t column;
    double weight;
} matrix_entry;

enum { SORT_PADDING = 24 }; /* entries that must be readable after those to be sorted */

/* Fills `sorted` by rising column, and spoils `entries`. Columns are below 2^column_bits. */
void ndfa_sort_entries(matrix_entry *entries, int64_t count, int column_bits, matrix_entry *sorted);

#endif
