/* Covers: communities that may overlap. */
#ifndef NDFA_COVER_H
#define NDFA_COVER_H

#include <ndfa/io.h>

/* Node i is in the communities from communities[offsets[i]] up to communities[offsets[i + 1]],
 * which may be none, and names none of them twice. A caller may fill in a cover of its own; only
 * those that the library made go to ndfa_cover_free. */
typedef struct ndfa_cover {
    int32_t nodes;
    int32_t k; /* communities are numbered below this */
    const int64_t *offsets;
    const int32_t *communities;
    const double *shares; /* of each membership, adding up to 1 for a node; or NULL */
} ndfa_cover;

typedef struct ndfa_cover_summary {
    size_t size;
    int64_t memberships;
    int32_t covered;     /* nodes in a community */
    int32_t overlapping; /* nodes in more than one */
} ndfa_cover_summary;

/* Adds to a partition the further communities that each node belongs to, and gives each membership
 * its share of the node's weight. A node's own community comes first, and the label -1 gives none.
 * Labels are as for ndfa_score. It takes a few passes over the edges. */
NDFA_API ndfa_status ndfa_overlap(ndfa_context *context, const ndfa_graph *graph,
                                  const int32_t *labels, ndfa_cover **cover);

/* Makes the cover that has just the partition's memberships. */
NDFA_API ndfa_status ndfa_cover_from_labels(ndfa_context *context, int32_t nodes,
                                            const int32_t *labels, ndfa_cover **cover);

/* Gives each node the community of its largest share, the first of equal ones, or -1 if it has
 * none. It fails if a node is in several and there are no shares. The numbers are the cover's,
 * unless it has more communities than nodes. */
NDFA_API ndfa_status ndfa_cover_to_labels(ndfa_context *context, const ndfa_cover *cover,
                                          int32_t *labels);

/* Counts the memberships. Set summary->size before the call. */
NDFA_API ndfa_status ndfa_cover_summarize(ndfa_context *context, const ndfa_cover *cover,
                                          ndfa_cover_summary *summary);

/* Gives the best-match F1 of two covers of the same nodes. Each community scores its highest F1
 * against a community of the other cover, and the result is the mean of the two covers' mean
 * scores. Nodes in no true community are left out, and if that is all of them the result is NaN. */
NDFA_API ndfa_status ndfa_compare_covers(ndfa_context *context, const ndfa_cover *found,
                                         const ndfa_cover *truth, double *f1);

/* Like ndfa_labels_read, for a file in which a node may have a row for each of its communities. If
 * any has, a column headed "share" gives the shares, and a share of 0 is no membership. */
NDFA_API ndfa_status ndfa_cover_read(ndfa_context *context, const char *path,
                                     const ndfa_graph *graph, const ndfa_read_options *options,
                                     ndfa_cover **cover);

/* Like ndfa_labels_write, with a row for each membership, and its share to four decimal places if
 * the cover has shares. A node in no community has one row, with the label -1. */
NDFA_API ndfa_status ndfa_cover_write(ndfa_context *context, ndfa_output *output,
                                      const ndfa_graph *graph, const ndfa_cover *cover);

/* Like ndfa_cover_read and ndfa_cover_write, with the communities' names. `names` may be NULL. */
NDFA_API ndfa_status ndfa_cover_read_named(ndfa_context *context, const char *path,
                                           const ndfa_graph *graph,
                                           const ndfa_read_options *options, ndfa_cover **cover,
                                           ndfa_label_names **names);
NDFA_API ndfa_status ndfa_cover_write_named(ndfa_context *context, ndfa_output *output,
                                            const ndfa_graph *graph, const ndfa_cover *cover,
                                            const ndfa_label_names *names);

NDFA_API void ndfa_cover_free(ndfa_cover *cover);

#endif
