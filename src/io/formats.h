/* The graph formats. Each is one file, with a row in the table in formats.c. */
#ifndef NDFA_IO_FORMATS_H
#define NDFA_IO_FORMATS_H

#include "graph/builder.h"
#include "io/layout.h"
#include "io/rectangle_shape.h"
#include "io/writer.h"

/* What the parts of one graph share while they are read. */
typedef struct {
    ndfa_context *context;
    ndfa_read_options options;
    graph_builder builder;
    weight_transform transform;
    bool detects_format;
    bool has_layout;
    row_layout layout; /* of the last edge list */
    ndfa_graph *whole; /* a graph that was loaded as it is */
    bool is_only_part;
    column_headings headings;
    bool has_sides;        /* whose names have prefixes */
    dictionary left_names; /* where a format declares the sides, and they need no prefixes */
} reading;

/* A sniffer looks at the content alone, and says yes only if no other format could be meant. */

ndfa_status ndfa_read_edge_list(reading *job, input *text);
bool ndfa_is_bipartite(const input *text);
ndfa_status ndfa_write_tsv(const writing *job);
ndfa_status ndfa_write_csv(const writing *job);
ndfa_status ndfa_stream_edge_list(const writing *job, const ndfa_edge_stream *stream,
                                  char delimiter, int64_t *edges);

ndfa_status ndfa_sniff_dense(ndfa_context *context, const table *sample, bool *is_dense);
ndfa_status ndfa_read_dense(reading *job, input *text);

ndfa_status ndfa_read_rectangle(reading *job, const table *sample);

bool ndfa_sniff_matrix_market(const input *text);
ndfa_status ndfa_read_matrix_market(reading *job, input *text);
ndfa_status ndfa_write_matrix_market(const writing *job);

bool ndfa_sniff_gml(const input *text);
ndfa_status ndfa_read_gml(reading *job, input *text);

bool ndfa_sniff_graphml(const input *text);
ndfa_status ndfa_read_graphml(reading *job, input *text);
ndfa_status ndfa_write_graphml(const writing *job);

bool ndfa_sniff_pajek(const input *text);
ndfa_status ndfa_read_pajek(reading *job, input *text);

bool ndfa_sniff_metis(const input *text);
ndfa_status ndfa_read_metis(reading *job, input *text);

bool ndfa_sniff_binary(const input *file);
ndfa_status ndfa_read_binary(reading *job, input *file);
ndfa_status ndfa_write_binary(const writing *job);

ndfa_status ndfa_write_dot(const writing *job);

/* formats.c: whether the text is an edge list whose rows can be read apart from each other. */
ndfa_status ndfa_sniff_edge_list(ndfa_context *context, const ndfa_read_options *options,
                                 const table *sample, bool *is_plain);

/* The rows or the columns of a matrix. */
typedef struct {
    int32_t count;
    const name_list *names; /* all different; NULL to number them from 1 */
} matrix_side;

/* two_mode.c: these move rows into the job's builder, with the sources and the targets as the two
 * sides. For a rectangle, ids are the numbers of its rows and columns, from 1. */
ndfa_status ndfa_absorb_two_columns(reading *job, const input *text, graph_builder *part);
ndfa_status ndfa_absorb_rectangle(reading *job, const input *text, graph_builder *part,
                                  const matrix_side sides[2]);

/* two_mode.c: gives the finished graph the sides that a file or the caller declared. */
ndfa_status ndfa_settle_sides(reading *job, ndfa_graph *graph);

/* spelling.c */
void ndfa_warn_of_spellings(ndfa_context *context, const dictionary *known);

#endif
