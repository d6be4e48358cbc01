/* What the comments at the top of an edge list say of it. */
#ifndef NDFA_IO_TABLE_PROMISES_H
#define NDFA_IO_TABLE_PROMISES_H

#include "io/table/table.h"

/* "sym", "asym" or "bip" from KONECT's first line; or nothing. */
span ndfa_konect_kind(const input *text);

/* Fails, or warns, if the file has fewer edges than it says. */
ndfa_status ndfa_check_promised_edges(ndfa_context *context, const table *sample, int64_t edges);

#endif
