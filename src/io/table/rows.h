/* All the rows of an edge list, parsed in parallel. */
#ifndef NDFA_IO_TABLE_ROWS_H
#define NDFA_IO_TABLE_ROWS_H

#include "graph/builder.h"
#include "io/table/layout.h"

/* Appends the rows to the builder, and counts those that are edges. */
ndfa_status ndfa_read_rows(ndfa_context *context, const input *text, const table_body *body,
                           graph_builder *builder, int64_t *edges);

#endif
