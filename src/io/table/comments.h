/* Which lines of a table are comments. */
#ifndef NDFA_IO_TABLE_COMMENTS_H
#define NDFA_IO_TABLE_COMMENTS_H

#include "io/table/table.h"

#include <ndfa/io.h>

/* Settles the text's comment marks, by the option or else by its lines, and then samples it. */
ndfa_status ndfa_open_table(ndfa_context *context, const ndfa_read_options *options, input *text,
                            header_test is_header, table *sample);

#endif
