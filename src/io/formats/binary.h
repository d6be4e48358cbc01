/* The layout of a .ndfa file, which docs/binary-formats.md specifies.
 *
 * A header, then five arrays, each padded with zeros to a multiple of 8 bytes, and then an XXH3
 * checksum for each chunk of each array, so that a reader can verify just the part that it needs.
 */
#ifndef NDFA_IO_FORMATS_BINARY_H
#define NDFA_IO_FORMATS_BINARY_H

#include "core/parallel.h"
#include "graph/graph.h"
#include "io/stream/input.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, ".ndfa files are little-endian");

#define BINARY_MAGIC "\x89NDFA\r\n\x1A"

/* An undirected graph has version 1, so that every release can read it. Version 2 has a directed
 * graph's arcs in place of the symmetric matrix. */
enum { SYMMETRIC_VERSION = 1, DIRECTED_VERSION = 2 };

/* Both are fixed by the file format. HAS_WEIGHTS is a bit of the header's `flags`, and each
 * checksum covers CHUNK_BYTES of an array. */
enum { HAS_WEIGHTS = 1, CHUNK_BYTES = 1 << 18 };

/* The five arrays, in the file's order. */
typedef enum { OFFSETS, COLUMNS, WEIGHTS, NAME_STARTS, NAME_TEXT, SECTIONS } section;

typedef struct {
    char magic[8];
    uint32_t version;
    uint32_t flags;
    int64_t nodes;
    int64_t entries;
    int64_t name_bytes;
    int64_t zero_pairs; /* pairs of nodes whose weight came to 0, for the summary */
    uint64_t reserved;
    uint64_t checksum; /* of the fields above */
} binary_header;

/* Where each array lies in the file. */
typedef struct {
    int64_t bytes[SECTIONS];           /* without the padding */
    int64_t start[SECTIONS + 1];       /* byte offsets; the last is where the checksums start */
    int64_t first_chunk[SECTIONS + 1]; /* indices of checksums; the last is their count */
} binary_layout;

/* Reads the header, checks it against the file's size, and works out the layout. */
ndfa_status ndfa_binary_open(ndfa_context *context, const input *file, binary_header *header,
                             binary_layout *layout);

/* Loads some rows and their names, verifying every chunk that it touches. The offsets and the names
 * are checked; the columns and weights are left to ndfa_binary_check_rows. */
ndfa_status ndfa_binary_load_rows(ndfa_context *context, const input *file,
                                  const binary_header *header, const binary_layout *layout,
                                  range rows, csr_matrix *matrix, name_list *names);

/* Fails unless the loaded rows are valid and the whole matrix is symmetric or directed. In a team,
 * every rank must call this, and the ranks' rows together must make up the matrix. */
ndfa_status ndfa_binary_check_rows(ndfa_context *context, const input *file,
                                   const binary_header *header, range rows,
                                   const csr_matrix *matrix);

#endif
