/* Reads the graph's files, and leaves each rank with its shard. */
#include "io/catalog.h"
#include "io/formats/binary.h"
#include "mpi/reading.h"

#include <sys/stat.h>

static void release_rows(rank_rows *rows)
{
    ndfa_builder_release(&rows->builder);
    release_buffer(&rows->file_ends);
}

/* Adds the upper triangle, or every entry if those are arcs. */
static ndfa_status add_entries(ndfa_context *context, const csr_matrix *matrix, bool are_arcs,
                               int32_t first_node, rank_rows *rows)
{
    for (int32_t row = 0; row < matrix->nodes; row++)
        for (int64_t e = matrix->offsets[row]; e < matrix->offsets[row + 1]; e++)
            if (are_arcs || matrix->columns[e] >= first_node + row)
                TRY(ndfa_builder_add(context, &rows->builder, first_node + row, matrix->columns[e],
                                     rows->weighted ? matrix->weights + e : NULL));
    return NDFA_OK;
}

static ndfa_status read_binary_rows(ndfa_context *context, const input *file, bool unweighted,
                                    rank_rows *rows, ndfa_graph *graph)
{
    binary_header header;
    binary_layout layout;
    SCOPED_BY(ndfa_csr_release) csr_matrix matrix = {0};
    TRY(ndfa_binary_open(context, file, &header, &layout));
    const range own = part_of(header.nodes, context->team->rank, context->team->size);
    TRY(ndfa_binary_load_rows(context, file, &header, &layout, own, &matrix, &graph->names));
    TRY(ndfa_binary_check_rows(context, file, &header, own, &matrix));
    graph->summary.zero_pairs = header.zero_pairs;
    rows->weighted = matrix.weights && !unweighted;
    const bool has_arcs = header.version == DIRECTED_VERSION;
    ndfa_explain_direction(context, file->name, rows->directed, has_arcs ? DIRECTED : UNDIRECTED);
    return add_entries(context, &matrix, has_arcs || rows->directed, (int32_t)own.begin, rows);
}

/* Whether the ranks' ranges of nodes may be chosen freely. A checkpoint has a file for each rank's
 * nodes, so with one the ranges must stay as its format defines them. */
static bool may_move_borders(const settings *call)
{
    return !call->cluster.checkpoint;
}

static ndfa_status read_rows(ndfa_context *context, const settings *call, rank_rows *rows,
                             ndfa_graph *graph)
{
    SCOPED_BY(ndfa_input_release) input file = {0};
    struct stat facts;
    const bool is_one_file =
        call->graph_count == 1 && stat(call->graphs[0], &facts) == 0 && S_ISREG(facts.st_mode);
    if (is_one_file)
        TRY(ndfa_input_open(context, call->graphs[0], &file));
    if (count_of_all(context, file.start && ndfa_sniff_binary(&file)) == context->team->size)
        return read_binary_rows(context, &file, call->read.unweighted, rows, graph);
    ndfa_input_release(&file);
    TRY(read_shares(context, call, rows));
    bool is_numbered = false;
    if (may_move_borders(call))
        TRY(number_plain_ids(context, &rows->builder, &graph->names, &is_numbered));
    if (!is_numbered)
        TRY(number_nodes(context, rows, &graph->names));
    if (count_of_all(context, graph->names.count) == 0)
        return FAIL(context, NDFA_BAD_INPUT, CODE_EMPTY, "%s{file} has no edges and no nodes",
                    call->graphs[0]);
    return NDFA_OK;
}

static ndfa_status refuse_conversions(ndfa_context *context, const ndfa_read_options *options)
{
    weight_transform transform;
    TRY(ndfa_transform_named(context, options->weight_transform, &transform));
    if (options->bipartite || transform > TRANSFORM_NONE)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_UNAVAILABLE,
                    "ndfa-mpi does not take %s; give it to 'ndfa convert' with -o graph.ndfa first",
                    options->bipartite ? "--bipartite" : "--weight-transform");
    return NDFA_OK;
}

ndfa_status read_shard(command_run *run)
{
    ndfa_context *context = run->context;
    const settings *call = run->call;
    SCOPED_BY(release_rows) rank_rows rows = {.directed = call->read.directed};
    run->graph = NEW_ZEROED(context, 1, ndfa_graph);
    if (!run->graph)
        return NDFA_OUT_OF_MEMORY;
    TRY(refuse_conversions(context, &call->read));
    TRY(read_rows(context, call, &rows, run->graph));
    if (may_move_borders(call))
        TRY(balance_nodes(context, &rows, &run->graph->names));
    TRY(assemble_rows(context, &rows, call->read.duplicates, run->graph));
    if (call->drop_loops)
        ndfa_graph_drop_loops(context, run->graph);
    if (call->largest_component)
        TRY(keep_largest_component(context, &run->graph));
    return pool_messages(context);
}
