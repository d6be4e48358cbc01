/* Telling an edge list's header from its first edge. */
#ifndef NDFA_IO_TABLE_HEADER_H
#define NDFA_IO_TABLE_HEADER_H

#include "io/table/headings.h"

#include <ndfa/io.h>

typedef struct {
    span line;         /* empty if there is no header */
    bool is_comment;   /* as in "# source target weight" */
    bool is_guess;     /* its headings are not known ones */
    int32_t first_row; /* of the data, in the sample */
} table_header;

/* `known_only` is for the later parts of a graph, which may well start with any edge. */
table_header ndfa_find_header(const table *sample, ndfa_header choice, bool known_only);

/* The first row that has all of some headings, given with commas between, if there is one. */
table_header ndfa_find_named_header(const table *sample, const char *names);

bool ndfa_is_edge_header(cell_reader headings);

/* Whether neither of the first row's ids comes again in the text, as a header's would not. */
bool ndfa_first_row_stands_alone(const table *sample, int32_t row);

#endif
