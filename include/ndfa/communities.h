/* A row for each community, and the graph between communities. Labels are as for ndfa_score, and
 * the graph must be whole, not shared among the ranks of ndfa-mpi. */
#ifndef NDFA_COMMUNITIES_H
#define NDFA_COMMUNITIES_H

#include <ndfa/io.h>

enum { NDFA_MEMBERS_LISTED = 5 };

typedef struct ndfa_table_options {
    size_t size;
    const double *stability; /* for each of the labels, as in ndfa_confidence */
    /* Partitions from the coarsest to the finest, as in ndfa_levels. The table then has rows for
     * all of them, and the labels must be those of the level `own_level`. */
    const int32_t *levels;
    int32_t level_count;
    int32_t own_level;
} ndfa_table_options;

/* Each array has an entry for every label that a node has: level by level, and by falling size
 * within a level. */
typedef struct ndfa_community_table {
    int64_t rows;
    const int32_t *labels;
    const int32_t *sizes;
    /* The weight of the edges among the members, and of those between a member and any other node.
     * Each edge, arc and loop counts once, with its sign. */
    const double *inside;
    const double *outside;
    /* The weight that leaves, over the sum of the degrees of the members or of all other nodes,
     * whichever is less. Only positive weights count, and it is NaN if that sum is 0. */
    const double *conductance;
    /* rows × NDFA_MEMBERS_LISTED nodes: those with the most absolute weight first, and -1 after the
     * last member of a smaller community. */
    const int32_t *members;
    const double *stability; /* NULL unless it was given; NaN at other levels than the own */
    const int32_t *levels;   /* each row's level, from 0; NULL unless levels were given */
    const int32_t *parents;  /* the label at the level before, or -1; NULL as `levels` is */
} ndfa_community_table;

/* Describes each community, in linear time. Free the table with ndfa_community_table_free. */
NDFA_API ndfa_status ndfa_tabulate(ndfa_context *context, const ndfa_graph *graph,
                                   const int32_t *labels, const ndfa_table_options *options,
                                   ndfa_community_table **table);
NDFA_API void ndfa_community_table_free(ndfa_community_table *table);

/* Makes the graph whose nodes are the communities, by rising label and named by their labels. An
 * edge has the sum of the weights between two communities, and a loop that of the weights inside
 * one. It is directed if the graph is. Nodes labelled -1 are left out with their edges, and a note
 * says so if they have any. Weights of opposite signs cancel. Takes linear time. */
NDFA_API ndfa_status ndfa_graph_between(ndfa_context *context, const ndfa_graph *graph,
                                        const int32_t *labels, ndfa_graph **between);

/* Writes the columns community, size, inside, outside, conductance and members, and then stability,
 * level and parent if the table has them: as CSV if the path ends in .csv, and otherwise with tabs.
 * Levels count from 1 there, as in a file of labels. `names` has the names of each level's labels,
 * or without levels just one entry. Where it or an entry is NULL, the labels are written. */
NDFA_API ndfa_status ndfa_community_table_write(ndfa_context *context, ndfa_output *output,
                                                const ndfa_graph *graph,
                                                const ndfa_community_table *table,
                                                const ndfa_label_names *const *names);

/* Like ndfa_graph_write, for a graph from ndfa_graph_between. `names` are those of the labels, and
 * may be NULL. */
NDFA_API ndfa_status ndfa_between_write(ndfa_context *context, ndfa_output *output,
                                        const char *format, const ndfa_graph *between,
                                        const ndfa_label_names *names);

#endif
