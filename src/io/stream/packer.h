/* A stream that compresses what is written to it, and passes that on to another. */
#ifndef NDFA_IO_STREAM_PACKER_H
#define NDFA_IO_STREAM_PACKER_H

#include "core/context.h"

#include <stdio.h>

typedef struct packer packer;

/* The length of the path's ending if that is .gz or .zst; or 0. */
size_t ndfa_packed_ending(const char *path);

/* Compresses as the ending of `path` says. Closing *stream frees *made, and leaves `sink` open. */
ndfa_status ndfa_packer_open(ndfa_context *context, const char *path, FILE *sink, packer **made,
                             FILE **stream);

/* Once the stream has been flushed, this ends the compressed data, so that the sink has a whole
 * file. Anything written later begins another member. On failure it sets errno. */
bool ndfa_packer_finish(packer *packing);

#endif
