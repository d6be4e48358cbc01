/* Graphs and labels in files. The path "-" is standard input or output. */
#ifndef NDFA_IO_H
#define NDFA_IO_H

#include <ndfa/graph.h>
#include <stdio.h>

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
    const char *decimal;       /* "point" or "comma", after which the other one groups thousands */
    const char *encoding;      /* a name that iconv knows; NULL: detect it */
    ndfa_header header;
    ndfa_duplicates duplicates;
    bool unweighted; /* ignore the file's weights */
    bool names;      /* where nodes have both ids and names, go by the names */
    /* "none", "log", "abs", "distance" or "evalue". NULL is "none", but warns of weights that look
     * like distances or e-values. */
    const char *weight_transform;
    bool bipartite; /* the two columns' ids are apart, and get the prefixes L and R */
    const char
        *comments; /* the marks that start a table's comment lines, or "none"; NULL: detect */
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
} ndfa_edge_table;

/* Gives the graph and the warnings that a file with these rows would. Nodes are named by their
 * numbers. */
NDFA_API ndfa_status ndfa_graph_from_table(ndfa_context *context, const ndfa_edge_table *table,
                                           ndfa_graph **graph);

/* Gives the places of the source, the target and the weight among a table's headings, or -1 for
 * each that no heading is known to name. `weight_transform` may be NULL. */
NDFA_API ndfa_status ndfa_find_columns(ndfa_context *context, const char *const *headings,
                                       int32_t count, const char *weight_transform,
                                       int32_t columns[3]);

/* Reads rows of a node's name and its label into labels[node], numbering the labels from 0 as they
 * appear. A node with the label -1, or with no row, gets -1; a warning counts the latter.
 * Of the options, only `encoding` applies. */
NDFA_API ndfa_status ndfa_labels_read(ndfa_context *context, const char *path,
                                      const ndfa_graph *graph, const ndfa_read_options *options,
                                      int32_t *labels);

/* The same, but also gives what each label was called in the file, for ndfa_graph_write_named. */
typedef struct ndfa_label_names ndfa_label_names;

NDFA_API ndfa_status ndfa_labels_read_named(ndfa_context *context, const char *path,
                                            const ndfa_graph *graph,
                                            const ndfa_read_options *options, int32_t *labels,
                                            ndfa_label_names **names);
NDFA_API void ndfa_label_names_free(ndfa_label_names *names);

/* A file that appears under its name whole or not at all. Until it is committed, an older file of
 * that name stays as it is. Devices and pipes are written directly.
 *
 * If the path ends in .gz or .zst, whatever goes to the stream is compressed, and the ending before
 * that one tells the format. Such a stream has no descriptor, and cannot seek. */
typedef struct ndfa_output ndfa_output;

/* Fails if opening would, and leaves no trace. Call it before long work. */
NDFA_API ndfa_status ndfa_output_check(ndfa_context *context, const char *path);

NDFA_API ndfa_status ndfa_output_open(ndfa_context *context, const char *path,
                                      ndfa_output **output);
NDFA_API FILE *ndfa_output_stream(ndfa_output *output);

/* Reports any write that has failed. To replace several files together, flush all, then commit. */
NDFA_API ndfa_status ndfa_output_flush(ndfa_context *context, ndfa_output *output);
NDFA_API ndfa_status ndfa_output_commit(ndfa_context *context, ndfa_output *output);

/* Discards whatever was not committed. */
NDFA_API void ndfa_output_free(ndfa_output *output);

/* Removes the temporary file and does nothing else, so a signal handler may call it. */
NDFA_API void ndfa_output_abandon(const ndfa_output *output);

/* Writes a header and a row for each node: as CSV if the path ends in .csv, and else with tabs. */
NDFA_API ndfa_status ndfa_labels_write(ndfa_context *context, ndfa_output *output,
                                       const ndfa_graph *graph, const int32_t *labels);

/* The same with two more columns, to four places. NaN leaves its cell empty. */
NDFA_API ndfa_status ndfa_details_write(ndfa_context *context, ndfa_output *output,
                                        const ndfa_graph *graph, const int32_t *labels,
                                        const double *embeddedness, const double *margins);

/* The same with the columns level1, level2, ... at the end, from `levels`, which holds `count` rows
 * of a label for each node. `embeddedness` and `margins` may both be NULL. */
NDFA_API ndfa_status ndfa_levels_write(ndfa_context *context, ndfa_output *output,
                                       const ndfa_graph *graph, const int32_t *labels,
                                       const double *embeddedness, const double *margins,
                                       const int32_t *levels, int32_t count);

/* `format` is "edges", "csv", "mtx", "graphml", "gexf", "dot", "npz" or "ndfa", or NULL to follow
 * the path's ending. GraphML, GEXF and DOT can carry `labels`; for the others it must be NULL. */
NDFA_API ndfa_status ndfa_graph_write(ndfa_context *context, ndfa_output *output,
                                      const char *format, const ndfa_graph *graph,
                                      const int32_t *labels);

/* The same, but labels that were called by whole numbers keep those, and words are written beside
 * the labels. `names` may be NULL. */
NDFA_API ndfa_status ndfa_graph_write_named(ndfa_context *context, ndfa_output *output,
                                            const char *format, const ndfa_graph *graph,
                                            const int32_t *labels, const ndfa_label_names *names);

/* The same for a stream, counting its edges and loops. An edge list is written as it comes, in
 * constant memory, and leaves out nodes that have no edge. */
NDFA_API ndfa_status ndfa_stream_write(ndfa_context *context, ndfa_output *output,
                                       const char *format, const ndfa_edge_stream *stream,
                                       int64_t *edges);

/* Labels for nodes that are named by their numbers. */
NDFA_API ndfa_status ndfa_numbered_labels_write(ndfa_context *context, ndfa_output *output,
                                                int32_t nodes, const int32_t *labels);

/* Writes `width` numbers for each node: as a NumPy array if the path ends in .npy, and else as a
 * table with the nodes' names. */
NDFA_API ndfa_status ndfa_rows_write(ndfa_context *context, ndfa_output *output,
                                     const ndfa_graph *graph, const double *rows, int32_t width);

/* Reads a table of exactly rows × columns numbers, without a header. */
NDFA_API ndfa_status ndfa_numbers_read(ndfa_context *context, const char *path, int32_t rows,
                                       int32_t columns, double *values);

#endif
