/* Binary files that are not read, but are told by name, with a way to convert each. */
#ifndef NDFA_IO_STREAM_FOREIGN_H
#define NDFA_IO_STREAM_FOREIGN_H

#include "io/stream/input.h"

/* Fails if the file, which ought to be text, is one of them. */
ndfa_status ndfa_refuse_foreign(ndfa_context *context, const input *file);

/* Always fails. */
ndfa_status ndfa_refuse_workbook(ndfa_context *context, const input *file);

#endif
