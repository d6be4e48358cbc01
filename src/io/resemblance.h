/* Why two texts that read alike are not the same. */
#ifndef NDFA_IO_RESEMBLANCE_H
#define NDFA_IO_RESEMBLANCE_H

#include "graph/dictionary.h"

/* Texts, filed so that those which read alike meet. Zero-initialise. */
typedef struct {
    dictionary outlines;
    span *firsts; /* the first text that had each outline */
    size_t capacity;
} lookalike_index;

void ndfa_lookalikes_release(lookalike_index *index);

/* The text must outlive the index. */
ndfa_status ndfa_file_text(ndfa_context *context, lookalike_index *index, span text);

/* Finds a filed text that differs from this one in a way that is easy to miss, and returns that way
 * in words; or NULL. */
const char *ndfa_find_lookalike(const lookalike_index *index, span text, span *other);

#endif
