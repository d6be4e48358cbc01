/* Where in a row of an edge list its source, target and weight stand. */
#ifndef NDFA_IO_TABLE_LAYOUT_H
#define NDFA_IO_TABLE_LAYOUT_H

#include "io/table/doubts.h"
#include "io/table/table.h"

#include <ndfa/io.h>

typedef struct {
    char delimiter;
    char decimal_mark; /* 0 if either will do */
    int32_t source;
    int32_t target;
    int32_t weight; /* or NO_COLUMN */
    int32_t cells;  /* in a row; any beyond these must be empty */
    bool may_end_early;
    bool may_run_on;
    int32_t largest_id; /* if not 0, ids are numbers from 1 to this */
    char attribute[64]; /* the weight's key, if rows end in NetworkX's {'key': value} */
    char header[128];   /* to know it by in later parts; empty if there is none, or it is longer */
    column_headings headings;
} row_layout;

/* The rows of one file. */
typedef struct {
    row_layout layout;
    const char *start;
    span header; /* a line to pass over wherever it comes again */
    bool has_header;
} table_body;

/* `earlier` is the layout of the graph's previous part, or NULL. */
ndfa_status ndfa_find_layout(ndfa_context *context, const ndfa_read_options *options,
                             const table *sample, const row_layout *earlier, table_body *body);

/* Gives '.', ',' or 0 for the option's value. */
ndfa_status ndfa_decimal_mark(ndfa_context *context, const ndfa_read_options *options, char *mark);

#endif
