/* The sniffers, readers and writers of the graph formats. A format has a file in this folder and a
 * row in the table in io/catalog.c, and may lack any of the three functions. dimacs.c has a simple
 * reader, and dot.c a simple writer. docs/architecture.md lists the other steps of adding a format.
 *
 * Sniffers and readers get one whole file in memory, decompressed and followed by PADDING zero
 * bytes. Unless the format's row has IS_BINARY, the content is valid UTF-8 without NUL, and every
 * line ends with LF or CRLF. It may be empty, and nothing else about it can be trusted.
 *
 * A sniffer says whether the content is in its format.
 * - It goes by the content alone, changes nothing and gives no message. It runs on files of other
 *   formats too, so it should give up on those early.
 * - It says no when in doubt. Sniffers are tried in the table's order, and the first yes is final.
 *   If none says yes, the file's ending decides, and the default is an edge list.
 * - A format with IS_BINARY must have one. Those sniffers run first, before any text is decoded.
 *
 * A reader adds one file's nodes and edges to a read_task; read_task.h says how.
 * - It checks everything itself, since --format or the file's ending can choose it without the
 *   sniffer. It checks a count against the file's size before allocating by it.
 * - It refuses bad input with FAIL_AT or FAIL_ON_LINE, which name the file and the line, or with
 *   FAIL and NDFA_BAD_INPUT where there are no lines. Bad input includes a weight that is not
 *   finite, and a name that is empty or longer than MAX_NAME_BYTES.
 * - It tells of any guess with ndfa_note or ndfa_warn, and calls ndfa_progress in long loops so
 *   that the caller can cancel.
 * - It frees what it allocated on every path, and keeps no pointer into the file.
 *
 * A writer writes task->graph to task->output, which the caller opens and closes. write_task and
 * the helpers below are in io/table/writer.h.
 * - It keeps every node, even an isolated one. The graph's matrix holds each edge in both
 *   triangles; ndfa_write_edges visits each once. A directed graph's has just the arcs.
 * - It escapes names in text with ndfa_put_name, and fails if the format cannot hold a name.
 * - It writes task->labels, if there are any. Only a format whose row has HOLDS_LABELS gets them.
 * - Its callbacks for ndfa_write_items and ndfa_write_edges run on many threads at once. */
#ifndef NDFA_IO_FORMATS_FORMATS_H
#define NDFA_IO_FORMATS_FORMATS_H

#include "io/formats/directions.h"
#include "io/table/writer.h"

/* When the format is being detected, this hands a table that proves to be a transposed edge list or
 * a matrix to the reader of that format. */
ndfa_status ndfa_read_edge_list(read_task *task, input *text);
bool ndfa_is_bipartite(const input *text); /* by KONECT's header */
ndfa_status ndfa_write_tsv(const write_task *task);
ndfa_status ndfa_write_csv(const write_task *task);

/* Writes edges as `stream` makes them, without building a graph, and counts them in *edges. */
ndfa_status ndfa_stream_edge_list(const write_task *task, const ndfa_edge_stream *stream,
                                  char delimiter, int64_t *edges);

/* The next two sniffers tell their formats from an edge list, and so take a table's first rows.
 * Unlike the others, they fail with a request for --format if the table fits both readings. */
ndfa_status ndfa_sniff_transposed(ndfa_context *context, const table *sample, bool *is_transposed);
ndfa_status ndfa_sniff_dense(ndfa_context *context, const table *sample, bool directed,
                             bool *is_dense);

ndfa_status ndfa_read_transposed(read_task *task, input *text);
ndfa_status ndfa_read_dense(read_task *task, input *text);
ndfa_status ndfa_read_rectangle(read_task *task, const table *sample);

bool ndfa_sniff_matrix_market(const input *text);
ndfa_status ndfa_read_matrix_market(read_task *task, input *text);
ndfa_status ndfa_write_matrix_market(const write_task *task);

bool ndfa_sniff_gml(const input *text);
ndfa_status ndfa_read_gml(read_task *task, input *text);

bool ndfa_sniff_graphml(const input *text);
ndfa_status ndfa_read_graphml(read_task *task, input *text);
ndfa_status ndfa_write_graphml(const write_task *task);

bool ndfa_sniff_gexf(const input *text);
ndfa_status ndfa_read_gexf(read_task *task, input *text);
ndfa_status ndfa_write_gexf(const write_task *task);

bool ndfa_sniff_node_link(const input *text);
ndfa_status ndfa_read_node_link(read_task *task, input *text);

bool ndfa_sniff_adjacency(const input *text);
ndfa_status ndfa_read_adjacency(read_task *task, input *text);
bool ndfa_sniff_multiline(const input *text);
ndfa_status ndfa_read_multiline(read_task *task, input *text);

typedef enum {
    NOT_LGL,
    HARDLY_LGL,   /* more likely an edge list, and read as one with a warning */
    LGL_OR_EDGES, /* fits both, so the user must choose */
    SURELY_LGL,
} lgl_likeness;

lgl_likeness ndfa_likeness_to_lgl(const input *text);
bool ndfa_sniff_lgl(const input *text);
ndfa_status ndfa_read_lgl(read_task *task, input *text);

bool ndfa_sniff_dimacs(const input *text);
ndfa_status ndfa_read_dimacs(read_task *task, input *text);

bool ndfa_sniff_pajek(const input *text);
ndfa_status ndfa_read_pajek(read_task *task, input *text);

bool ndfa_sniff_metis(const input *text);
ndfa_status ndfa_read_metis(read_task *task, input *text);

bool ndfa_sniff_binary(const input *file);
ndfa_status ndfa_read_binary(read_task *task, input *file);
ndfa_status ndfa_write_binary(const write_task *task);

bool ndfa_sniff_npy(const input *file);
ndfa_status ndfa_read_npy(read_task *task, input *file);

/* Whether this value of --format can also give a NumPy array's layout: "matrix", "edges" or
 * "transposed". */
bool ndfa_is_array_layout(const char *format);

bool ndfa_sniff_npz(const input *file);
ndfa_status ndfa_read_npz(read_task *task, input *file);
ndfa_status ndfa_write_npz(const write_task *task);

ndfa_status ndfa_write_dot(const write_task *task);

#endif
