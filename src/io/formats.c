/* Which format a file has, and the way from files to a graph and back. */
#include "io/formats.h"

#include "io/writer.h"

#include <unistd.h>

enum { PARTS_AT_ONCE = 16 };

typedef struct {
    const char *name;
    const char *endings; /* with a space after each */
    bool (*sniff)(const input *text);
    ndfa_status (*read)(reading *job, input *text);
    ndfa_status (*write)(const writing *job);
    bool holds_labels;
} graph_format;

/* Content decides before the name does. ".net" is used for edge lists too, so it decides nothing.
 */
static const graph_format formats[] = {
    {"ndfa", ".ndfa ", ndfa_sniff_binary, ndfa_read_binary, ndfa_write_binary, false},
    {"mtx", ".mtx ", ndfa_sniff_matrix_market, ndfa_read_matrix_market, ndfa_write_matrix_market,
     false},
    {"graphml", ".graphml ", ndfa_sniff_graphml, ndfa_read_graphml, ndfa_write_graphml, true},
    {"gml", ".gml ", ndfa_sniff_gml, ndfa_read_gml, NULL, false},
    {"pajek", ".paj ", ndfa_sniff_pajek, ndfa_read_pajek, NULL, false},
    {"metis", ".graph .mgraph .metis ", ndfa_sniff_metis, ndfa_read_metis, NULL, false},
    {"dot", ".dot .gv ", NULL, NULL, ndfa_write_dot, true},
    {"matrix", "", NULL, ndfa_read_dense, NULL, false},
    {"csv", ".csv ", NULL, ndfa_read_edge_list, ndfa_write_csv, false},
    {"edges", "", NULL, ndfa_read_edge_list, ndfa_write_tsv, false},
};

static const graph_format *const BINARY = formats;
static const graph_format *const EDGES = formats + COUNT_OF(formats) - 1;

static const graph_format *format_named(const char *name)
{
    for (const graph_format *format = formats; format <= EDGES; format++)
        if (is_word(span_of(name), format->name))
            return format;
    return NULL;
}

/* Goes by the last ending but for that of a compressor. */
static const graph_format *format_of_path(const char *path)
{
    static const char *const compressed[] = {".gz", ".zst", ".xz", ".bz2"};
    span name = span_of(path);
    for (size_t i = 0; i < COUNT_OF(compressed); i++)
        name.length -= ends_with(name, compressed[i]) ? strlen(compressed[i]) : 0;
    const char *dot = memrchr(name.start, '.', name.length);
    const span ending = dot ? span_between(dot, span_end(name)) : (span){0};
    for (const graph_format *format = formats; dot && format < EDGES; format++)
        for (const char *next = format->endings; *next; next = strchr(next, ' ') + 1)
            if (strcspn(next, " ") == ending.length && begins_with(span_of(next), ending))
                return format;
    return EDGES;
}

/* What the text is if it would pass for an edge list and is none; or NULL. */
static const char *lookalike_of(const input *text, span line)
{
    cell_reader words = cells_of(text, line, BLANKS);
    const span word = take_cell(&words);
    const span second = take_cell(&words);
    const span name = span_of(text->name);
    if ((is_word(word, "graph") || is_word(word, "digraph") || is_word(word, "strict")) &&
        span_holds(line, '{'))
        return "DOT";
    if (is_one_of(*word.start, "{[") && (word.length == 1 || is_one_of(word.start[1], "\"{[")))
        return "JSON";
    if (begins_with(word, span_of("nodedef>")))
        return "GDF";
    if (begins_with(line, span_of("version https://git-lfs")))
        return "a Git LFS pointer";
    if (is_word(second, "->") || is_word(second, "--") || ends_with(name, ".sif"))
        return "a list with a relation between the nodes (try --format edges --columns 1,3)";
    if (*word.start == '(' && is_digit(word.start[1]) && span_holds(word, ',') &&
        !span_holds(line, '\t'))
        return "a list of tuples";
    return ends_with(name, ".lgl") || ends_with(name, ".adjlist") ? "an adjacency list" : NULL;
}

static ndfa_status refuse_lookalikes(ndfa_context *context, const input *text)
{
    const char *cursor = text->start;
    span line;
    const char *kind = ndfa_next_row(text, &cursor, &line) ? lookalike_of(text, line) : NULL;
    return kind ? FAIL_AT(context, text, line.start,
                          "this looks like %s, which is not read; see --format for what is", kind)
                : NDFA_OK;
}

static ndfa_status detect_format(ndfa_context *context, const input *text,
                                 const graph_format **found)
{
    for (*found = BINARY + 1; *found < EDGES; ++*found)
        if ((*found)->sniff && (*found)->sniff(text))
            return NDFA_OK;
    TRY(refuse_lookalikes(context, text));
    *found = format_of_path(text->name);
    if (!(*found)->read)
        return FAIL(context, NDFA_BAD_INPUT, "%s: the format %s is only written; see --format",
                    text->name, (*found)->name);
    return NDFA_OK;
}

ndfa_status ndfa_sniff_edge_list(ndfa_context *context, const ndfa_read_options *options,
                                 const table *sample, bool *is_plain)
{
    const bool detects = !options->format || strcmp(options->format, "auto") == 0;
    const graph_format *format = detects ? NULL : format_named(options->format);
    bool is_dense = false;
    if (detects)
        TRY(detect_format(context, sample->text, &format));
    *is_plain = format && format->read == ndfa_read_edge_list && !ndfa_is_bipartite(sample->text);
    if (*is_plain && detects && !options->columns) {
        TRY(ndfa_sniff_dense(context, sample, &is_dense));
        *is_plain = !is_dense && !ndfa_sniff_rectangle(sample, false);
    }
    return NDFA_OK;
}

static ndfa_status read_part(reading *job, const graph_format *format, input *file)
{
    if (!format && (BINARY->sniff(file) || format_of_path(file->name) == BINARY))
        format = BINARY;
    if (format != BINARY)
        TRY(ndfa_decode_text(job->context, job->options.encoding, file));
    if (!format)
        TRY(detect_format(job->context, file, &format));
    if (format->read != ndfa_read_edge_list && job->options.columns)
        return FAIL(job->context, NDFA_INVALID_ARGUMENT,
                    "--columns is for edge lists, but %s has the format %s", file->name,
                    format->name);
    return format->read(job, file);
}

typedef struct {
    input files[PARTS_AT_ONCE];
} part_batch;

static void release_batch(part_batch *batch)
{
    for (int i = 0; i < PARTS_AT_ONCE; i++)
        ndfa_input_release(batch->files + i);
}

/* A compressed stream keeps only one thread busy, so several are decoded together. */
static ndfa_status read_batch(reading *job, const graph_format *format, const char *const *paths,
                              int count)
{
    SCOPED_BY(release_batch) part_batch batch = {0};
    for (int i = 0; i < count; i++) {
        REQUIRE(job->context, paths[i]);
        TRY(ndfa_input_open(job->context, paths[i], batch.files + i));
    }
    TRY(ndfa_decompress_each(job->context, batch.files, count));
    for (int i = 0; i < count; i++) {
        TRY(read_part(job, format, batch.files + i));
        ndfa_input_release(batch.files + i);
    }
    return NDFA_OK;
}

static bool has_nodes(const graph_builder *builder)
{
    for (int64_t row = 0; row < builder->count; row++)
        if (builder->sources[row] != NO_NODE)
            return true;
    return builder->known.names.count > 0;
}

static void release_reading(reading *job)
{
    ndfa_builder_release(&job->builder);
    ndfa_dictionary_release(&job->left_names);
    ndfa_graph_free(job->whole);
}

/* Orders the nodes, and merges the rows into job->whole. */
static ndfa_status assemble_parts(reading *job, const char *first_path)
{
    ndfa_context *context = job->context;
    graph_builder *builder = &job->builder;
    if (!has_nodes(builder))
        return FAIL(context, NDFA_BAD_INPUT, "%s has no edges and no nodes",
                    strcmp(first_path, "-") == 0 ? "standard input" : first_path);
    ndfa_warn_of_spellings(context, &builder->known);
    SCOPED_BY(ndfa_names_release) name_list names = {0};
    SCOPED_BY(ndfa_csr_release) csr_matrix matrix = {0};
    TRY(ndfa_builder_order_nodes(context, builder, &names));
    ndfa_dictionary_release(&builder->known);
    const edge_rows rows = {names.count, builder->count, builder->sources, builder->targets,
                            .weights = builder->weights};
    int64_t zero_pairs;
    TRY(ndfa_doubt_one_mode(context, &job->headings, &rows));
    TRY(ndfa_assemble_transformed(context, &rows, &names, job->options.duplicates, job->transform,
                                  &matrix, &zero_pairs));
    ndfa_builder_release(builder);
    return ndfa_graph_adopt(context, &matrix, &names, zero_pairs, &job->whole);
}

ndfa_status ndfa_graph_read(ndfa_context *context, const char *const *paths, size_t count,
                            const ndfa_read_options *options, ndfa_graph **graph)
{
    REQUIRE(context, paths && count > 0 && graph);
    SCOPED_BY(release_reading) reading job = {context, .is_only_part = count == 1};
    TRY(ndfa_import_struct(context, options, &job.options, sizeof job.options));
    TRY(ndfa_transform_named(context, job.options.weight_transform, &job.transform));
    if (job.options.unweighted && reverses_order(job.transform))
        return FAIL(context, NDFA_INVALID_ARGUMENT,
                    "--unweighted leaves nothing for --weight-transform to work on");
    job.detects_format = !job.options.format || strcmp(job.options.format, "auto") == 0;
    const graph_format *format = job.detects_format ? NULL : format_named(job.options.format);
    if (!job.detects_format && !(format && format->read))
        return FAIL(context, NDFA_INVALID_ARGUMENT,
                    "--format takes edges, csv, matrix, mtx, gml, graphml, pajek, metis or ndfa, "
                    "not '%s'",
                    job.options.format);
    const size_t step = (size_t)MIN(ndfa_context_threads(context), PARTS_AT_ONCE);
    for (size_t first = 0; first < count; first += step)
        TRY(read_batch(&job, format, paths + first, (int)MIN(step, count - first)));
    if (!job.whole)
        TRY(assemble_parts(&job, paths[0]));
    TRY(ndfa_settle_sides(&job, job.whole));
    if (job.transform == TRANSFORM_UNSTATED)
        ndfa_doubt_strengths(context, &job.headings, job.whole);
    *graph = TAKE(job.whole);
    return NDFA_OK;
}

ndfa_status ndfa_graph_write(ndfa_context *context, ndfa_output *output, const char *name,
                             const ndfa_graph *graph, const int32_t *labels)
{
    REQUIRE(context, output && graph);
    const char *path = ndfa_output_path(output);
    const graph_format *format = name ? format_named(name) : format_of_path(path);
    if (!format || !format->write || (!name && ends_with(span_of(path), ".net")))
        return FAIL(context, NDFA_INVALID_ARGUMENT,
                    "cannot write the format of '%s'; --to takes edges, csv, mtx, graphml, dot or "
                    "ndfa",
                    name ? name : path);
    if (labels && !format->holds_labels)
        return FAIL(context, NDFA_INVALID_ARGUMENT,
                    "the format %s has no place for --labels; write .graphml or .dot",
                    format->name);
    if (format == BINARY && isatty(fileno(ndfa_output_stream(output))))
        return FAIL(context, NDFA_INVALID_ARGUMENT, "a .ndfa file is not for a terminal; see -o");
    return format->write(&(writing){context, output, graph, labels});
}

ndfa_status ndfa_stream_write(ndfa_context *context, ndfa_output *output, const char *name,
                              const ndfa_edge_stream *stream, int64_t *edges)
{
    REQUIRE(context, output && stream && edges);
    const graph_format *format =
        name ? format_named(name) : format_of_path(ndfa_output_path(output));
    if (format && format->read == ndfa_read_edge_list)
        return ndfa_stream_edge_list(&(writing){context, .output = output}, stream,
                                     format == EDGES ? '\t' : ',', edges);
    SCOPED_BY(release_graph) ndfa_graph *graph = NULL;
    TRY(ndfa_graph_from_stream(context, stream, &graph));
    *edges = graph->summary.edges + graph->summary.loops;
    return ndfa_graph_write(context, output, name, graph, NULL);
}
