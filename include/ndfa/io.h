/* Graphs and labels in files. The path "-" is standard input or output. */
#ifndef NDFA_IO_H
#define NDFA_IO_H

#include <ndfa/cluster.h>
#include <ndfa/graph.h>
#include <stdio.h>

/* Whether a table's first row holds the columns' headings. */
typedef enum ndfa_header {
    NDFA_HEADER_AUTO = 0,
    NDFA_HEADER_PRESENT = 1,
    NDFA_HEADER_ABSENT = 2,
} ndfa_header;

/* Each field is the command's option of the same name, which is how messages refer to it. */
typedef struct ndfa_read_options {
    size_t size;
    const char *format;        /* NULL: detect it */
    const char *columns;       /* "SOURCE,TARGET[,WEIGHT]", by name or by number from 1 */
    const char *weight_column; /* by name or by number from 1 */
    const char *delimiter;     /* "tab", "space", "comma", "semicolon" or "bar"; NULL: detect it */
    const char *decimal;  /* the decimal mark, "point" or "comma"; the other groups thousands */
    const char *encoding; /* a name that iconv knows; NULL: detect it */
    ndfa_header header;
    ndfa_duplicates duplicates;
    bool unweighted; /* ignore the file's weights */
    bool names;      /* where nodes have both ids and names, go by the names */
    /* "none", "log", "abs", "distance" or "evalue". NULL is "none", but warns of weights that look
     * like distances or e-values. */
    const char *weight_transform;
    /* The two columns name different kinds of node, whose ids get the prefixes L and R. */
    bool bipartite;
    /* The characters that start a table's comment lines, or "none". NULL: detect them. */
    const char *comments;
    /* Each edge leads from its source to its target, and a matrix's entry from its row to its
     * column. An edge that the file declares undirected gives both arcs. */
    bool directed;
} ndfa_read_options;

/* Reads `count` files as the parts of one graph. Nodes come in numeric order when every id is an
 * integer, and otherwise in order of first appearance. */
NDFA_API ndfa_status ndfa_graph_read(ndfa_context *context, const char *const *paths, size_t count,
                                     const ndfa_read_options *options, ndfa_graph **graph);

/* An edge list that the caller holds, as three columns. */
typedef struct ndfa_edge_table {
    size_t size;
    int32_t nodes; /* the sources are below this, and so are the targets of a one-mode graph */
    /* If this is not 0, the graph is two-mode: the targets number a second kind of node, and the
     * target t becomes the node `nodes` + t. */
    int32_t right_nodes;
    int64_t edges;
    const int32_t *sources;
    const int32_t *targets;
    const double *weights; /* or NULL */
    ndfa_duplicates duplicates;
    const char *weight_transform; /* as in ndfa_read_options */
    const char *headings[3];      /* of the three columns; any may be NULL */
    bool directed;                /* each row leads from its source to its target */
} ndfa_edge_table;

/* Makes a graph from the table, with the same result and warnings as ndfa_graph_read would give for
 * a file of these rows. Nodes are named by their numbers. */
NDFA_API ndfa_status ndfa_graph_from_table(ndfa_context *context, const ndfa_edge_table *table,
                                           ndfa_graph **graph);

/* Finds the source, target and weight columns among a table's `count` headings, and stores their
 * indices, from 0, in `columns` in that order. An index is -1 if no heading is recognised for it.
 * `weight_transform` is as in ndfa_read_options, and may be NULL. */
NDFA_API ndfa_status ndfa_find_columns(ndfa_context *context, const char *const *headings,
                                       int32_t count, const char *weight_transform,
                                       int32_t columns[3]);

/* Reads a file whose rows each give a node's name and its label, into labels[node]. Labels are
 * numbered from 0 in order of appearance. A node gets -1 if its label is -1 or if it has no row,
 * and a warning counts the nodes without a row. Of the options, only `encoding` applies. */
NDFA_API ndfa_status ndfa_labels_read(ndfa_context *context, const char *path,
                                      const ndfa_graph *graph, const ndfa_read_options *options,
                                      int32_t *labels);

/* What each label was called in the file that it was read from. */
typedef struct ndfa_label_names ndfa_label_names;

/* Like ndfa_labels_read, but also gives the labels' names, for ndfa_graph_write_named. Free them
 * with ndfa_label_names_free. */
NDFA_API ndfa_status ndfa_labels_read_named(ndfa_context *context, const char *path,
                                            const ndfa_graph *graph,
                                            const ndfa_read_options *options, int32_t *labels,
                                            ndfa_label_names **names);
NDFA_API void ndfa_label_names_free(ndfa_label_names *names);

/* The label's name, or NULL if it has none. `names` may be NULL. */
NDFA_API const char *ndfa_label_name(const ndfa_label_names *names, int32_t label);

/* The paths of the files of labels that steer a run. Any may be NULL. */
typedef struct ndfa_steering_files {
    size_t size;
    const char *initial;
    const char *fixed;
    const char *within;
    bool levels; /* also read the columns level1, level2, ... of `initial` */
} ndfa_steering_files;

/* What those files say. Only the library makes this struct. */
typedef struct ndfa_steering_input {
    const ndfa_label_names *names; /* of the ids that `initial` and `fixed` share, or NULL */
    const ndfa_label_names *level_names[NDFA_MAX_LEVELS]; /* of each initial level's ids */
    ndfa_steering steering; /* for ndfa_cluster_options; the caller may set its sizes */
} ndfa_steering_input;

/* Reads the files as ndfa_labels_read does, except that they may leave nodes out. A file of which
 * fewer than half the rows match a node gets a warning, and one that labels no node is an error. */
NDFA_API ndfa_status ndfa_steering_read(ndfa_context *context, const ndfa_steering_files *files,
                                        const ndfa_graph *graph, const ndfa_read_options *options,
                                        ndfa_steering_input **input);
NDFA_API void ndfa_steering_input_free(ndfa_steering_input *input);

/* Names `count` communities after their `ids`, which a clustering or its levels gave. `table` is
 * from ndfa_steering_input, and a new id gets a number above any in it. The result is indexed by
 * label, as the writers need it. Free it with ndfa_label_names_free. */
NDFA_API ndfa_status ndfa_ids_name(ndfa_context *context, const ndfa_label_names *table,
                                   const int32_t *ids, int32_t count, ndfa_label_names **names);

/* An output file that appears under its name whole or not at all: it is written to a temporary
 * file, which ndfa_output_commit renames. Until then, an older file of that name stays as it is.
 * Devices and pipes are written directly.
 *
 * If the path ends in .gz or .zst, whatever goes to the stream is compressed, and the ending before
 * that one tells the format. Such a stream has no descriptor, and cannot seek.
 */
typedef struct ndfa_output ndfa_output;

/* Fails if ndfa_output_open would, but leaves no file behind. Call it before long work. */
NDFA_API ndfa_status ndfa_output_check(ndfa_context *context, const char *path);

NDFA_API ndfa_status ndfa_output_open(ndfa_context *context, const char *path,
                                      ndfa_output **output);

/* The stream to write to. It belongs to the output, so do not close it. */
NDFA_API FILE *ndfa_output_stream(ndfa_output *output);

/* Flushes the stream, and fails if any write to it has failed. To replace several files together,
 * flush them all before committing any. */
NDFA_API ndfa_status ndfa_output_flush(ndfa_context *context, ndfa_output *output);

/* Flushes the stream and gives the file its name. The output must still be freed. */
NDFA_API ndfa_status ndfa_output_commit(ndfa_context *context, ndfa_output *output);

/* Closes and frees the output, and removes its temporary file if it was not committed. */
NDFA_API void ndfa_output_free(ndfa_output *output);

/* Removes the temporary file and does nothing else, so a signal handler may call it. */
NDFA_API void ndfa_output_abandon(const ndfa_output *output);

/* Writes a header, and a row with each node's name and label: as CSV if the path ends in .csv, and
 * otherwise with tabs. */
NDFA_API ndfa_status ndfa_labels_write(ndfa_context *context, ndfa_output *output,
                                       const ndfa_graph *graph, const int32_t *labels);

/* Like ndfa_labels_write, with two more columns for each node's embeddedness and margin, to four
 * decimal places. NaN leaves its cell empty. */
NDFA_API ndfa_status ndfa_details_write(ndfa_context *context, ndfa_output *output,
                                        const ndfa_graph *graph, const int32_t *labels,
                                        const double *embeddedness, const double *margins);

/* Like ndfa_details_write, with the columns level1, level2, ... at the end. `levels` holds count ×
 * nodes labels, as in ndfa_levels. `embeddedness` and `margins` may both be NULL, which leaves out
 * their columns. */
NDFA_API ndfa_status ndfa_levels_write(ndfa_context *context, ndfa_output *output,
                                       const ndfa_graph *graph, const int32_t *labels,
                                       const double *embeddedness, const double *margins,
                                       const int32_t *levels, int32_t count);

/* The columns of a file of labels, in their order there. All but `labels` may be NULL. */
typedef struct ndfa_label_columns {
    size_t size;
    const int32_t *labels;
    const double *embeddedness;
    const double *margins;
    const double *confidence;
    const int32_t *levels; /* level_count × nodes labels, as in ndfa_levels */
    int32_t level_count;
    const ndfa_label_names *names;              /* written in place of the labels */
    const ndfa_label_names *const *level_names; /* one for each level, any of which may be NULL */
} ndfa_label_columns;

/* Like ndfa_levels_write, with whichever columns are given. */
NDFA_API ndfa_status ndfa_columns_write(ndfa_context *context, ndfa_output *output,
                                        const ndfa_graph *graph, const ndfa_label_columns *columns);

/* Writes the graph. `format` is "edges", "csv", "mtx", "graphml", "gexf", "dot", "npz" or "ndfa",
 * or NULL to follow the path's ending. GraphML, GEXF and DOT can carry `labels`; for the other
 * formats `labels` must be NULL. A directed graph is written as its arcs. */
NDFA_API ndfa_status ndfa_graph_write(ndfa_context *context, ndfa_output *output,
                                      const char *format, const ndfa_graph *graph,
                                      const int32_t *labels);

/* Like ndfa_graph_write, with the labels' names from ndfa_labels_read_named. If all the names are
 * whole numbers, they are written in place of the labels, and otherwise beside them. `names` may be
 * NULL. */
NDFA_API ndfa_status ndfa_graph_write_named(ndfa_context *context, ndfa_output *output,
                                            const char *format, const ndfa_graph *graph,
                                            const int32_t *labels, const ndfa_label_names *names);

/* Like ndfa_graph_write, for a stream of edges. *edges receives the number of edges and loops. An
 * edge list is written as it is generated, in constant memory, and leaves out nodes that have no
 * edge. */
NDFA_API ndfa_status ndfa_stream_write(ndfa_context *context, ndfa_output *output,
                                       const char *format, const ndfa_edge_stream *stream,
                                       int64_t *edges);

/* Like ndfa_labels_write, for nodes that are named by their numbers, so that no graph is needed. */
NDFA_API ndfa_status ndfa_numbered_labels_write(ndfa_context *context, ndfa_output *output,
                                                int32_t nodes, const int32_t *labels);

/* Writes `width` numbers for each node: as a NumPy array if the path ends in .npy, and else as a
 * table with the nodes' names. */
NDFA_API ndfa_status ndfa_rows_write(ndfa_context *context, ndfa_output *output,
                                     const ndfa_graph *graph, const double *rows, int32_t width);

/* Reads a table of exactly rows × columns numbers, without a header, into `values`. */
NDFA_API ndfa_status ndfa_numbers_read(ndfa_context *context, const char *path, int32_t rows,
                                       int32_t columns, double *values);

#endif
