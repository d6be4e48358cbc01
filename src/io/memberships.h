/* The rows of a file of labels in which a node may have several. */
#ifndef NDFA_IO_MEMBERSHIPS_H
#define NDFA_IO_MEMBERSHIPS_H

#include "core/buffer.h"

#include <ndfa/io.h>

typedef struct {
    int32_t node;
    int32_t label;
    double share; /* NaN if the row gives no number there */
} membership;

/* Zero-initialise before reading. */
typedef struct {
    buffer rows; /* a membership for each row that labels one of the graph's nodes */
    int32_t k;
    bool has_shares;
    char file[MESSAGE_BYTES]; /* its name, for messages */
} membership_list;

static inline void release_memberships(membership_list *list)
{
    release_buffer(&list->rows);
}

/* read_labels.c */
ndfa_status ndfa_memberships_read(ndfa_context *context, const char *path, const ndfa_graph *graph,
                                  const ndfa_read_options *options, membership_list *list);

#endif
