/* Writes a graph, or a stream of edges, in the format that the caller or the file's ending
 * chooses. */
#include "graph/arcs.h"
#include "io/catalog.h"

#include <unistd.h>

/* Whether every name is an integer short enough for 32 bits, with no plus sign or leading zero. */
static bool are_plain_integers(const name_list *names)
{
    for (int32_t label = 0; label < names->count; label++) {
        const span name = name_at(names, label);
        const char *digits = name.start + (*name.start == '-');
        if (!ndfa_is_integer(name) || name.length >= MAX_DIGITS || *name.start == '+' ||
            (*digits == '0' && name.length > 1))
            return false;
    }
    return true;
}

/* Whether the ending belongs to a well-known format that is not written. An unknown ending normally
 * gives an edge list, which would mislead under these endings. */
static bool names_another_format(const char *path)
{
    static const char *const endings[] = {".net",  ".json", ".parquet", ".feather", ".arrow",
                                          ".xlsx", ".h5",   ".h5ad",    ".rds"};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (ends_with(span_of(path), endings[i]))
            return true;
    return false;
}

ndfa_status ndfa_graph_write_named(ndfa_context *context, ndfa_output *output, const char *name,
                                   const ndfa_graph *graph, const int32_t *labels,
                                   const ndfa_label_names *names)
{
    REQUIRE(context, output && graph);
    for (int32_t node = 0; labels && names && node < graph->matrix.nodes; node++)
        REQUIRE(context, labels[node] < names->list.count);
    const char *path = ndfa_output_path(output);
    const graph_format *format = name ? ndfa_format_named(name) : ndfa_format_of_path(path);
    if (!format || !format->write || (!name && names_another_format(path)))
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                    "cannot write the format of '%s'; --to takes %s", name ? name : path,
                    ndfa_list_formats(true, (char[FORMAT_LIST_BYTES]){0}));
    if (labels && !(format->traits & HOLDS_LABELS))
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                    "the format %s has no place for --labels; write .graphml, .gexf or .dot",
                    format->name);
    if ((format->traits & IS_BINARY) && isatty(fileno(ndfa_output_stream(output))))
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                    "a .%s file is not for a terminal; see -o", format->name);
    ndfa_graph written = *graph;
    SCOPED_BY(ndfa_csr_release) csr_matrix arcs = {0};
    if (graph->summary.directed) {
        TRY(ndfa_list_arcs(context, &graph->matrix, &arcs));
        written.matrix = arcs;
    }
    write_task task = {context, output, &written, &graph->matrix, .labels = labels};
    if (labels && names)
        *(are_plain_integers(&names->list) ? &task.label_numbers : &task.label_words) =
            &names->list;
    return format->write(&task);
}

ndfa_status ndfa_graph_write(ndfa_context *context, ndfa_output *output, const char *name,
                             const ndfa_graph *graph, const int32_t *labels)
{
    return ndfa_graph_write_named(context, output, name, graph, labels, NULL);
}

ndfa_status ndfa_stream_write(ndfa_context *context, ndfa_output *output, const char *name,
                              const ndfa_edge_stream *stream, int64_t *edges)
{
    REQUIRE(context, output && stream && edges);
    const graph_format *format =
        name ? ndfa_format_named(name) : ndfa_format_of_path(ndfa_output_path(output));
    /* An edge list is written as the edges arrive. Other formats need the whole graph first. */
    if (format && format->read == ndfa_read_edge_list)
        return ndfa_stream_edge_list(&(write_task){context, .output = output}, stream,
                                     format->write == ndfa_write_csv ? ',' : '\t', edges);
    SCOPED_BY(release_graph) ndfa_graph *graph = NULL;
    TRY(ndfa_graph_from_stream(context, stream, &graph));
    *edges = graph->summary.edges + graph->summary.loops;
    return ndfa_graph_write(context, output, name, graph, NULL);
}
