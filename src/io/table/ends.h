/* Checks by the data that an edge list's first two columns are the ends of its edges. */
#ifndef NDFA_IO_TABLE_ENDS_H
#define NDFA_IO_TABLE_ENDS_H

#include "io/table/header.h"

/* `source` and `target` come in as two neighbouring columns. They are moved if others are plainly
 * the ends, and the call fails if that is in doubt, or if the table lists nodes and not edges. */
ndfa_status ndfa_check_ends(ndfa_context *context, const table *sample, const table_header *header,
                            int32_t heading_shift, int32_t *source, int32_t *target);

#endif
