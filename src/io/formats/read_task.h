/* One call to read a graph, as each format's reader sees it. formats.h has a reader's other duties.
 *
 * A graph may come in several files, its parts, whose nodes are matched by name. So a reader must
 * add to task->builder and keep what is there. Most collect their file's edges as the rows of a
 * graph_builder of their own, called `part`, and then move those in with one of these:
 * - ndfa_builder_absorb (graph/builder.h), if the ids are indices into a list of names;
 * - ndfa_absorb_numbered (declared.h), if the nodes are numbered from 1;
 * - ndfa_absorb_two_columns or ndfa_absorb_rectangle (below), for a two-mode graph.
 *
 * A format with ids and attributes can leave that work to a declared_graph (declared.h).
 *
 * A reader adds edges as the file lists them, repeats included, and declares isolated nodes too. It
 * applies options.unweighted, and options.weight_column, options.names and options.bipartite where
 * they mean something in its format. If the file declares directions, it states them
 * (directions.h). After the last part, io/read.c orders the nodes, merges repeated pairs and
 * transforms the weights. */
#ifndef NDFA_IO_FORMATS_READ_TASK_H
#define NDFA_IO_FORMATS_READ_TASK_H

#include "graph/builder.h"
#include "io/stream/windows.h"
#include "io/table/layout.h"

/* The state that the parts of one graph share while they are read. */
typedef struct {
    ndfa_context *context;
    ndfa_read_options options;
    graph_builder builder;      /* the nodes and edges of the parts so far */
    weight_transform transform; /* decides whether a matrix's 0 is an edge; see square.h */
    bool detects_format;        /* --format named no format */
    bool has_layout;            /* an earlier part was an edge list, and set `layout` */
    row_layout layout;          /* the columns of the last edge list, for a part without a header */
    /* The finished graph. If `is_only_part` holds, without a transform or --directed, a reader
     * whose file has the graph's own arrays may set this instead of filling `builder`. */
    ndfa_graph *whole;
    text_windows *windows; /* NULL unless the text at hand is only the first window of its file */
    bool is_only_part;     /* the graph comes in a single file */
    column_headings headings; /* what the file calls the sources, targets and weights */
    bool has_sides;           /* the nodes' names have been given their sides' prefixes */
    dictionary left_names;    /* the left side's nodes, if the file lists them, as Pajek does */
    buffer directions;        /* what the file at hand has stated; see directions.h */
} read_task;

/* The rows or the columns of a matrix. */
typedef struct {
    int32_t count;
    const name_list *names; /* all different; NULL to number them from 1 */
} matrix_side;

/* two_mode.c: these move the rows of `part` into the task's builder, with the sources as the left
 * side and the targets as the right. Each name gets its side's prefix. For a rectangle, the ids in
 * `part` are the matrix's row and column numbers, from 1. */
ndfa_status ndfa_absorb_two_columns(read_task *task, const input *text, graph_builder *part);
ndfa_status ndfa_absorb_rectangle(read_task *task, const input *text, graph_builder *part,
                                  const matrix_side sides[2]);

/* two_mode.c: gives the finished graph the sides that a file or the caller declared. */
ndfa_status ndfa_settle_sides(read_task *task, ndfa_graph *graph);

#endif
