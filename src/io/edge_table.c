/* Builds a graph from an edge list that the caller holds in memory, with the same merging and
 * warnings as for a file. */
#include "core/parallel.h"
#include "graph/sides.h"
#include "io/table/doubts.h"
#include "io/table/headings.h"

#include <ndfa/io.h>

/* The caller numbers each side of a two-mode graph from 0. This copies the targets, renumbered to
 * follow the left nodes. */
static ndfa_status shift_targets(ndfa_context *context, const ndfa_edge_table *given,
                                 int32_t **targets)
{
    int32_t *shifted = *targets = NEW(context, given->edges, int32_t);
    if (!shifted)
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(threads_for(context, given->edges))
    for (int64_t e = 0; e < given->edges; e++)
        shifted[e] = given->nodes + given->targets[e];
    return NDFA_OK;
}

static ndfa_status declare_first_as_left(ndfa_context *context, int32_t left, ndfa_graph *graph)
{
    SCOPED uint8_t *sides = NEW(context, graph->matrix.nodes, uint8_t);
    if (!sides)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < graph->matrix.nodes; node++)
        sides[node] = node < left ? LEFT : RIGHT;
    ndfa_declare_sides(graph, &sides);
    return NDFA_OK;
}

static ndfa_status assemble_table(ndfa_context *context, const ndfa_edge_table *given,
                                  const column_headings *headings, weight_transform transform,
                                  ndfa_graph **graph)
{
    edge_rows rows = {given->nodes,
                      given->edges,
                      given->sources,
                      given->targets,
                      .weights = given->weights,
                      .directed = given->directed};
    SCOPED int32_t *targets = NULL;
    TRY(ndfa_check_rows(context, &rows, given->right_nodes ? given->right_nodes : given->nodes));
    TRY(given->right_nodes ? shift_targets(context, given, &targets)
                           : ndfa_doubt_one_mode(context, headings, &rows));
    rows.nodes += given->right_nodes;
    rows.targets = targets ? targets : rows.targets;
    SCOPED_BY(ndfa_csr_release) csr_matrix matrix = {0};
    int64_t zero_pairs;
    TRY(ndfa_assemble_transformed(context, &rows, NULL, given->duplicates, transform, &matrix,
                                  &zero_pairs));
    return ndfa_graph_adopt(context, &matrix, NULL, zero_pairs, graph);
}

ndfa_status ndfa_graph_from_table(ndfa_context *context, const ndfa_edge_table *table_given,
                                  ndfa_graph **graph)
{
    REQUIRE(context, table_given && graph);
    ndfa_edge_table given;
    weight_transform transform;
    TRY(ndfa_import_struct(context, table_given, &given, sizeof given));
    REQUIRE(context, given.nodes > 0 && given.right_nodes >= 0);
    REQUIRE(context, given.right_nodes <= MAX_NODES - given.nodes);
    REQUIRE(context, given.edges == 0 || (given.edges > 0 && given.sources && given.targets));
    TRY(ndfa_check_one_mode(context, given.directed, given.right_nodes > 0));
    TRY(ndfa_transform_named(context, given.weight_transform, &transform));
    column_headings headings = {0};
    for (int role = 0; role < (given.weights ? ROLES : WEIGHT); role++)
        if (given.headings[role])
            ndfa_keep_heading(&headings, role, span_of(given.headings[role]));
    SCOPED_BY(release_graph) ndfa_graph *made = NULL;
    TRY(assemble_table(context, &given, &headings, transform, &made));
    if (given.right_nodes)
        TRY(declare_first_as_left(context, given.nodes, made));
    if (transform == TRANSFORM_UNSTATED)
        ndfa_doubt_strengths(context, &headings, made);
    *graph = TAKE(made);
    return NDFA_OK;
}

/* Joins the headings into one tab-separated line, as a file would have them. Quotes, tabs and line
 * breaks are dropped: they would upset the splitting into cells, and no known heading has them. */
static ndfa_status join_headings(ndfa_context *context, const char *const *headings, int32_t count,
                                 buffer *line)
{
    for (int32_t column = 0; column < count; column++) {
        for (const char *byte = headings[column]; byte && *byte; byte++)
            TRY(append_bytes(context, line, byte, !is_one_of(*byte, "\"'\t\r\n")));
        TRY(append_bytes(context, line, "\t", 1));
    }
    return append_bytes(context, line, "\n", 1);
}

ndfa_status ndfa_find_columns(ndfa_context *context, const char *const *headings, int32_t count,
                              const char *transform_name, int32_t columns[3])
{
    REQUIRE(context, headings && count >= 0 && columns);
    weight_transform transform;
    SCOPED_BY(release_buffer) buffer line = {0};
    TRY(ndfa_transform_named(context, transform_name, &transform));
    TRY(join_headings(context, headings, count, &line));
    const cell_reader cells = cells_of(NULL, (span){line.bytes, line.length - 1}, '\t');
    if (!ndfa_find_ends(cells, columns + SOURCE, columns + TARGET) &&
        !ndfa_find_two_kinds(cells, columns + SOURCE, columns + TARGET))
        columns[SOURCE] = columns[TARGET] = NO_COLUMN;
    const int32_t weight = ndfa_find_weight(cells, transform);
    columns[WEIGHT] = weight == columns[SOURCE] || weight == columns[TARGET] ? NO_COLUMN : weight;
    return NDFA_OK;
}
