/* Edge lists: a row for each edge, as SNAP, KONECT, NetworkX, Gephi and spreadsheets write them. */
#include "graph/sides.h"
#include "graph/stream.h"
#include "io/formats/formats.h"
#include "io/stream/decimal.h"
#include "io/table/comments.h"
#include "io/table/header.h"
#include "io/table/promises.h"
#include "io/table/rectangle_shape.h"
#include "io/table/rows.h"
#include "io/table/writer.h"

#include <stdio.h>

/* KONECT's first line is "% bip ..." when the two columns number two kinds of node. */
bool ndfa_is_bipartite(const input *text)
{
    return is_word(ndfa_konect_kind(text), "bip");
}

static ndfa_status read_two_columns(reading *job, const input *text, table_body *body,
                                    int64_t *edges)
{
    SCOPED_BY(ndfa_builder_release) graph_builder part = {0};
    if (ndfa_is_bipartite(text))
        body->layout.largest_id = MAX_NODES;
    TRY(ndfa_read_rows(job->context, text, body, &part, edges));
    return ndfa_absorb_two_columns(job, text, &part);
}

/* Some collections open a file with "nodes edges", which has the shape of an edge. */
static void warn_of_size_line(const reading *job, const table *sample, int64_t edges)
{
    const int32_t width = sample->rows[0].width;
    int64_t promised;
    if (job->options.header == NDFA_HEADER_AUTO && edges > 10 && width <= 3 &&
        ndfa_parse_count(cell_at(sample, 0, width - 1), &promised) && promised == edges - 1)
        ndfa_warn(job->context,
                  "%s: '%.*s' was read as an edge, but may count the nodes and edges; if so, pass "
                  "--header",
                  sample->text->name, SHOWN(ndfa_trim(sample->rows[0].line)));
}

static ndfa_status read_sampled(reading *job, const table *sample)
{
    const input *text = sample->text;
    table_body body;
    TRY(ndfa_find_layout(job->context, &job->options, sample, job->has_layout ? &job->layout : NULL,
                         &body));
    if (body.start == text->end)
        return NDFA_OK;
    const bool weighted = body.layout.weight != NO_COLUMN;
    if (job->has_layout && weighted != (job->layout.weight != NO_COLUMN))
        return FAIL_AT(job->context, text, sample->rows[0].line.start,
                       "this part has %s weights, unlike the one before; see --unweighted",
                       weighted ? "its own" : "no");
    job->layout = body.layout;
    job->has_layout = true;
    job->headings = body.layout.headings;
    int64_t edges;
    TRY(job->options.bipartite || ndfa_is_bipartite(text)
            ? read_two_columns(job, text, &body, &edges)
            : ndfa_read_rows(job->context, text, &body, &job->builder, &edges));
    warn_of_size_line(job, sample, edges);
    return job->is_only_part ? ndfa_check_promised_edges(job->context, sample, edges) : NDFA_OK;
}

ndfa_status ndfa_read_edge_list(reading *job, input *text)
{
    table sample;
    TRY(ndfa_open_table(job->context, &job->options, text, ndfa_is_edge_header, &sample));
    if (!job->detects_format || job->options.columns)
        return read_sampled(job, &sample);
    bool is_transposed;
    TRY(ndfa_sniff_transposed(job->context, &sample, &is_transposed));
    if (is_transposed)
        return ndfa_read_transposed(job, text);
    if (job->options.bipartite && ndfa_sniff_rectangle(&sample, true))
        return ndfa_read_rectangle(job, &sample);
    bool is_dense;
    TRY(ndfa_sniff_dense(job->context, &sample, &is_dense));
    if (is_dense)
        return ndfa_read_dense(job, text);
    return ndfa_sniff_rectangle(&sample, false) ? ndfa_read_rectangle(job, &sample)
                                                : read_sampled(job, &sample);
}

typedef struct {
    const ndfa_graph *graph;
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

/* A loop of weight 0 is no edge, but it keeps an isolated node in the graph. Each side of a
 * two-mode graph keeps to its own column. */
static void put_edges(page *out, const void *shared, int64_t node)
{
    const edge_format *format = shared;
    const ndfa_graph *graph = format->graph;
    const csr_matrix *matrix = &graph->matrix;
    if (matrix->offsets[node] == matrix->offsets[node + 1])
        put_edge(out, format, (int32_t)node, (int32_t)node, 0);
    for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++)
        if (graph->sides_declared ? graph->sides[node] == LEFT : matrix->columns[e] >= node)
            put_edge(out, format, (int32_t)node, matrix->columns[e], weight_at(matrix->weights, e));
}

static void write_header(ndfa_output *output, const edge_format *format)
{
    fprintf(ndfa_output_stream(output),
            format->weighted ? "source%ctarget%cweight\n" : "source%ctarget\n", format->delimiter,
            format->delimiter);
}

static ndfa_status write_edges(const writing *job, char delimiter)
{
    const csr_matrix *matrix = &job->graph->matrix;
    int32_t isolated = 0;
    for (int32_t node = 0; node < matrix->nodes; node++)
        isolated += matrix->offsets[node] == matrix->offsets[node + 1];
    if (isolated > 0)
        ndfa_note(job->context, "wrote %d isolated node%s as a loop of weight 0", isolated,
                  isolated == 1 ? "" : "s, each");
    const edge_format format = {job->graph, delimiter == ',' ? CSV_NAME : TSV_NAME, delimiter,
                                matrix->weights || isolated > 0};
    write_header(job->output, &format);
    return ndfa_write_items(job->context, job->output, put_edges, &format, matrix->nodes,
                            entry_count(matrix));
}

ndfa_status ndfa_write_tsv(const writing *job)
{
    return write_edges(job, '\t');
}

ndfa_status ndfa_write_csv(const writing *job)
{
    return write_edges(job, ',');
}

typedef struct {
    const ndfa_edge_stream *stream;
    edge_format format;
    int64_t *total;
    page *out;
    int64_t edges;
} streaming;

static void put_streamed_edge(void *user, int32_t source, int32_t target, double weight)
{
    streaming *batch = user;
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
    streaming batch = *(const streaming *)shared;
    batch.out = out;
    batch.stream->make_batch(batch.stream->maker, number, put_streamed_edge, &batch);
    __atomic_fetch_add(batch.total, batch.edges, __ATOMIC_RELAXED);
}

ndfa_status ndfa_stream_edge_list(const writing *job, const ndfa_edge_stream *stream,
                                  char delimiter, int64_t *edges)
{
    const streaming all = {
        stream, {.delimiter = delimiter, .weighted = stream->weighted}, .total = edges};
    *edges = 0;
    write_header(job->output, &all.format);
    return ndfa_write_items(job->context, job->output, put_batch, &all, stream->batches,
                            stream->expected_edges);
}
