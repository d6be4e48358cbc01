/* Files of labels in which a node may have several rows, or none. */
#ifndef NDFA_IO_MEMBERSHIPS_H
#define NDFA_IO_MEMBERSHIPS_H

#include "core/buffer.h"
#include "io/table/writer.h"

#include <ndfa/io.h>

typedef struct {
    int32_t node;
    int32_t label;
    double share; /* NaN if the row gives no number there */
} membership;

/* Zero-initialise before reading. */
typedef struct {
    buffer rows;     /* a membership for each row that labels one of the graph's nodes */
    name_list names; /* of the labels */
    bool has_shares;
    char file[MESSAGE_BYTES]; /* its name, for messages */
} membership_list;

static inline void release_memberships(membership_list *list)
{
    release_buffer(&list->rows);
    ndfa_names_release(&list->names);
}

typedef struct {
    int32_t *labels; /* for each node, a place in `names` or -1 */
    name_list names; /* all in the column, even those that no node of the graph has */
} label_column;

/* A file that may leave nodes out. Zero-initialise before reading. */
typedef struct {
    label_column own;
    label_column levels[NDFA_MAX_LEVELS];
    int32_t level_count;
    int64_t labelled; /* the nodes that have a label, on all ranks */
} partial_labels;

static inline void release_partial_labels(partial_labels *file)
{
    for (int level = -1; level < NDFA_MAX_LEVELS; level++) {
        label_column *column = level < 0 ? &file->own : file->levels + level;
        ndfa_free(column->labels);
        ndfa_names_release(&column->names);
    }
}

/* Moves a list of names into a struct that the caller can hold, unless `names` is NULL. */
static inline ndfa_status hand_over_names(ndfa_context *context, name_list *list,
                                          ndfa_label_names **names)
{
    if (!names)
        return NDFA_OK;
    *names = NEW_ZEROED(context, 1, ndfa_label_names);
    if (!*names)
        return NDFA_OUT_OF_MEMORY;
    SWAP((*names)->list, *list);
    return NDFA_OK;
}

/* Writes a label's name if it has one, and else its number. */
static inline void put_named_label(page *out, const ndfa_label_names *names, int32_t label,
                                   bool csv)
{
    if (names && label >= 0 && label < names->list.count)
        ndfa_put_name(out, name_at(&names->list, label), csv ? CSV_NAME : TSV_NAME);
    else
        ndfa_put_integer(out, label);
}

/* read_labels.c */
ndfa_status ndfa_memberships_read(ndfa_context *context, const char *path, const ndfa_graph *graph,
                                  const ndfa_read_options *options, membership_list *list);
ndfa_status ndfa_partial_labels_read(ndfa_context *context, const char *path,
                                     const ndfa_graph *graph, const ndfa_read_options *options,
                                     bool with_levels, partial_labels *file);

#endif
