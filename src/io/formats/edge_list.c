/* Edge lists: a row for each edge, as SNAP, KONECT, NetworkX, Gephi and spreadsheets write them. */
#include "graph/sides.h"
#include "graph/stream.h"
#include "io/formats/formats.h"
#include "io/stream/decimal.h"
#include "io/table/comments.h"
#include "io/table/header.h"
#include "io/table/long_table.h"
#include "io/table/promises.h"
#include "io/table/rectangle_shape.h"
#include "io/table/writer.h"

#include <stdio.h>

/* KONECT's first line is "% bip ..." when the two columns number two kinds of node. */
bool ndfa_is_bipartite(const input *text)
{
    return is_word(ndfa_konect_kind(text), "bip");
}

static ndfa_status read_rows(read_task *task, const table *sample, const table_body *body,
                             graph_builder *builder, int64_t *edges)
{
    return task->windows ? ndfa_read_windows(task->context, &task->options, sample, *body,
                                             task->windows, builder, edges)
                         : ndfa_read_rows(task->context, sample->text, body, builder, edges);
}

/* Reads a two-mode edge list, in which sources and targets are different nodes even if their ids
 * are the same. */
static ndfa_status read_two_columns(read_task *task, const table *sample, table_body *body,
                                    int64_t *edges)
{
    const input *text = sample->text;
    SCOPED_BY(ndfa_builder_release) graph_builder part = {0};
    if (ndfa_is_bipartite(text))
        body->layout.largest_id = MAX_NODES;
    TRY(read_rows(task, sample, body, &part, edges));
    return ndfa_absorb_two_columns(task, text, &part);
}

/* Some collections open a file with a line "nodes edges", which has the shape of an edge. This
 * warns if the first row ends with the number of the other rows. */
static void warn_of_size_line(const read_task *task, const table *sample, int64_t edges)
{
    /* Up to this many edges, a small id or weight would too often match the count by chance. */
    enum { FEW_EDGES = 10 };
    const int32_t width = sample->rows[0].width;
    int64_t promised;
    if (task->options.header == NDFA_HEADER_AUTO && edges > FEW_EDGES && width <= 3 &&
        ndfa_parse_count(cell_at(sample, 0, width - 1), &promised) && promised == edges - 1)
        ndfa_warn(task->context, CODE_AMBIGUOUS_HEADER,
                  "%s{file}: '%.*s' was read as an edge, but may count the nodes and edges; if so, "
                  "pass --header",
                  sample->text->name, SHOWN(ndfa_trim(sample->rows[0].line)));
}

static ndfa_status read_sampled(read_task *task, const table *sample)
{
    const input *text = sample->text;
    table_body body;
    TRY(ndfa_find_layout(task->context, &task->options, sample,
                         task->has_layout ? &task->layout : NULL, &body));
    if (body.start == text->end)
        return NDFA_OK;
    const bool weighted = body.layout.weight != NO_COLUMN;
    if (task->has_layout && weighted != (task->layout.weight != NO_COLUMN))
        return FAIL_AT(task->context, text, sample->rows[0].line.start, CODE_MISSING_WEIGHTS,
                       "this part has %s weights, unlike the one before; see --unweighted",
                       weighted ? "its own" : "no");
    task->layout = body.layout;
    task->has_layout = true;
    task->headings = body.layout.headings;
    TRY(ndfa_state_table_directions(task, sample, &body));
    int64_t edges;
    TRY(task->options.bipartite || ndfa_is_bipartite(text)
            ? read_two_columns(task, sample, &body, &edges)
            : read_rows(task, sample, &body, &task->builder, &edges));
    warn_of_size_line(task, sample, edges);
    return task->is_only_part ? ndfa_check_promised_edges(task->context, sample, edges) : NDFA_OK;
}

static bool has_fraction(const table *sample, int32_t row, int32_t column)
{
    double value;
    return ndfa_parse_number(cell_at(sample, row, sample->first_column + column), 0, &value) &&
           value != floor(value);
}

/* Points with few coordinates are too narrow to pass for a matrix. Most of their rows have a
 * fraction where an edge has its target, and another beside it. Some ids look like fractions, as
 * arXiv's do, but those come under an edge list's headings, or in runs of one source. */
static bool looks_like_points(const table *sample)
{
    int32_t count = 0;
    for (int32_t row = 1; row < sample->count; row++)
        count += has_fraction(sample, row, 1) &&
                 (has_fraction(sample, row, 0) || has_fraction(sample, row, 2)) &&
                 !same_text(cell_at(sample, row, sample->first_column),
                            cell_at(sample, row - 1, sample->first_column));
    if (2 * count <= sample->count)
        return false;
    const span top = sample->rows[0].line;
    const int64_t fewest = (int64_t)POINTS_PER_AXIS * sample->rows[1].width;
    return !ndfa_is_edge_header(cells_of(sample->text, top, sample->delimiter)) &&
           ndfa_count_rows(sample->text, top.start, fewest) >= fewest;
}

ndfa_status ndfa_read_edge_list(read_task *task, input *text)
{
    table sample;
    TRY(ndfa_open_table(task->context, &task->options, text, ndfa_is_edge_header, &sample));
    if (!task->detects_format || task->options.columns)
        return read_sampled(task, &sample);
    bool is_transposed;
    TRY(ndfa_sniff_transposed(task->context, &sample, &is_transposed));
    if (is_transposed)
        return ndfa_read_transposed(task, text);
    if (task->options.bipartite && ndfa_sniff_rectangle(&sample, true))
        return ndfa_read_rectangle(task, &sample);
    bool is_dense;
    TRY(ndfa_sniff_dense(task->context, &sample, task->options.directed, &is_dense));
    if (is_dense)
        return ndfa_read_dense(task, text);
    if (ndfa_sniff_rectangle(&sample, false))
        return ndfa_read_rectangle(task, &sample);
    if (!task->options.bipartite && looks_like_points(&sample))
        ndfa_warn_of_points(task->context, text->name);
    return read_sampled(task, &sample);
}

typedef struct {
    const ndfa_graph *graph;
    const csr_matrix *joined; /* see write_task */
    name_style style;
    char delimiter;
    bool weighted;
} edge_format;

static void put_edge(page *out, const edge_format *format, int32_t source, int32_t target,
                     double weight)
{
    const span from = name_at(&format->graph->names, source);
    const span to = name_at(&format->graph->names, target);
    /* Unquoted, this row would pass for a repeat of the header. */
    if (!format->weighted && same_text(from, span_of("source")) && same_text(to, span_of("target")))
        put_span(out, span_of("\"source\""));
    else
        ndfa_put_name(out, from, format->style);
    put_byte(out, format->delimiter);
    ndfa_put_name(out, to, format->style);
    if (format->weighted) {
        put_byte(out, format->delimiter);
        ndfa_put_number(out, weight);
    }
    put_byte(out, '\n');
}

/* Writes one node's edges. An isolated node gets a loop of weight 0, which is no edge but keeps the
 * node in the graph. If two sides were declared, the left side's nodes are the sources. */
static void put_edges(page *out, const void *shared, int64_t node)
{
    const edge_format *format = shared;
    const ndfa_graph *graph = format->graph;
    const csr_matrix *matrix = &graph->matrix;
    if (!has_edges(format->joined, node))
        put_edge(out, format, (int32_t)node, (int32_t)node, 0);
    for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++)
        if (graph->sides_declared ? graph->sides[node] == LEFT : is_written(graph, node, e))
            put_edge(out, format, (int32_t)node, matrix->columns[e], weight_at(matrix->weights, e));
}

static void write_header(ndfa_output *output, const edge_format *format)
{
    fprintf(ndfa_output_stream(output),
            format->weighted ? "source%ctarget%cweight\n" : "source%ctarget\n", format->delimiter,
            format->delimiter);
}

static ndfa_status write_edges(const write_task *task, char delimiter)
{
    const csr_matrix *matrix = &task->graph->matrix;
    int32_t isolated = 0;
    for (int32_t node = 0; node < matrix->nodes; node++)
        isolated += !has_edges(task->joined, node);
    if (isolated > 0)
        ndfa_note(task->context, CODE_NODE_NAMES, "wrote %d isolated node%s as a loop of weight 0",
                  isolated, isolated == 1 ? "" : "s, each");
    const edge_format format = {task->graph, task->joined, delimiter == ',' ? CSV_NAME : TSV_NAME,
                                delimiter, matrix->weights || isolated > 0};
    write_header(task->output, &format);
    return ndfa_write_items(task->context, task->output, put_edges, &format, matrix->nodes,
                            entry_count(matrix));
}

ndfa_status ndfa_write_tsv(const write_task *task)
{
    return write_edges(task, '\t');
}

ndfa_status ndfa_write_csv(const write_task *task)
{
    return write_edges(task, ',');
}

/* The state of writing one batch of a stream. Each batch works on a copy of its own. */
typedef struct {
    const ndfa_edge_stream *stream;
    edge_format format;
    int64_t *total; /* the edges of all batches, which threads add to atomically */
    page *out;
    int64_t edges; /* of this batch */
} batch_writer;

static void put_streamed_edge(void *user, int32_t source, int32_t target, double weight)
{
    batch_writer *batch = user;
    char *text = room_for(batch->out, 2 * MAX_DIGITS + NUMBER_BYTES + 3);
    if (!text)
        return;
    text = ndfa_write_decimal(text, (uint32_t)source);
    *text++ = batch->format.delimiter;
    text = ndfa_write_decimal(text, (uint32_t)target);
    if (batch->format.weighted) {
        *text++ = batch->format.delimiter;
        text = ndfa_write_number(text, weight);
    }
    *text++ = '\n';
    end_at(batch->out, text);
    batch->edges++;
}

static void put_batch(page *out, const void *shared, int64_t number)
{
    batch_writer batch = *(const batch_writer *)shared;
    batch.out = out;
    batch.stream->make_batch(batch.stream->maker, number, put_streamed_edge, &batch);
    __atomic_fetch_add(batch.total, batch.edges, __ATOMIC_RELAXED);
}

ndfa_status ndfa_stream_edge_list(const write_task *task, const ndfa_edge_stream *stream,
                                  char delimiter, int64_t *edges)
{
    const batch_writer all = {
        stream, {.delimiter = delimiter, .weighted = stream->weighted}, .total = edges};
    *edges = 0;
    write_header(task->output, &all.format);
    return ndfa_write_items(task->context, task->output, put_batch, &all, stream->batches,
                            stream->expected_edges);
}
