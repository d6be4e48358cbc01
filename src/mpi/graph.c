#include "mpi/graph.h"

#include "mpi/engine/engine.h"
#include "mpi/solver.h"

#include <math.h>

/* Renumbers the nodes for the subgraph of `members`. `places` gets each node's index in this rank's
 * shard of the subgraph, or -1. `ghost_nodes` gets the remaining ghosts' numbers in the whole
 * subgraph. Returns the number of those ghosts. */
static int32_t renumber_members(const ndfa_context *context, const ndfa_graph *graph,
                                const int32_t *members, int32_t count, int32_t *places,
                                int32_t *ghost_nodes)
{
    const int32_t own = graph->matrix.nodes;
    const int32_t first = (int32_t)ndfa_count_before(context, count);
    memset(places, -1, (size_t)own * sizeof *places);
    for (int32_t i = 0; i < count; i++)
        places[members[i]] = first + i;
    fetch_ghosts(graph->shard, places, sizeof *places);
    for (int32_t i = 0; i < count; i++)
        places[members[i]] = i;
    int32_t ghosts = 0;
    for (int32_t node = own; node < reach_of(graph); node++)
        if (places[node] >= 0) {
            ghost_nodes[ghosts] = places[node];
            places[node] = count + ghosts++;
        }
    return ghosts;
}

static ndfa_status select_members(ndfa_context *context, const ndfa_graph *graph,
                                  const int32_t *members, int32_t count, ndfa_graph **part)
{
    SCOPED_BY(release_graph) ndfa_graph *made = NEW_ZEROED(context, 1, ndfa_graph);
    SCOPED int32_t *places = NEW(context, reach_of(graph), int32_t);
    SCOPED int32_t *ghost_nodes = NEW(context, graph->shard->ghosts, int32_t);
    if (!made || !places || !ghost_nodes)
        return NDFA_OUT_OF_MEMORY;
    const int32_t ghosts = renumber_members(context, graph, members, count, places, ghost_nodes);
    made->matrix.nodes = count;
    made->summary.zero_pairs = graph->summary.zero_pairs;
    TRY(ndfa_csr_select(context, &graph->matrix, members, places, &made->matrix));
    TRY(ndfa_names_select(context, &graph->names, members, count, &made->names));
    TRY(connect_graph(context, ghosts, &ghost_nodes, made));
    *part = TAKE(made);
    return NDFA_OK;
}

static ndfa_status find_components(ndfa_context *context, ndfa_graph *graph)
{
    const csr_matrix *matrix = &graph->matrix;
    const network edges = {matrix->nodes, .begins = matrix->offsets, .ends = matrix->offsets + 1,
                           .neighbours = matrix->columns, .shard = graph->shard};
    grouping all = {matrix->nodes, 1, NEW_ZEROED(context, matrix->nodes, int32_t), graph->shard};
    graph->component = all.labels;
    if (!all.labels)
        return NDFA_OUT_OF_MEMORY;
    TRY(split_together(context, &edges, &all));
    graph->summary.components = all.count;
    return NDFA_OK;
}

ndfa_status connect_graph(ndfa_context *context, int32_t ghosts, int32_t **ghost_nodes,
                          ndfa_graph *graph)
{
    static const struct shard_operations operations = {
        fetch_for_shard, add_for_shard, select_members, &slepc_solver, &rank_engine, release_shard};
    TRY(open_shard(context, &operations, graph->matrix.nodes, entry_count(&graph->matrix), ghosts,
                   ghost_nodes, &graph->shard));
    graph->summary.nodes = graph->shard->all_nodes;
    if (!isfinite(ndfa_count_edges(context, graph)))
        return FAIL(context, NDFA_BAD_INPUT, CODE_TOO_LARGE,
                    "the weights add up to more than a double can hold; use a larger unit");
    return find_components(context, graph);
}

ndfa_status keep_largest_component(ndfa_context *context, ndfa_graph **graph)
{
    const ndfa_graph *whole = *graph;
    if (whole->summary.components == 1)
        return NDFA_OK;
    int32_t largest;
    TRY(ndfa_find_largest_component(context, whole, &largest));
    SCOPED int32_t *members = NEW(context, whole->matrix.nodes, int32_t);
    if (!members)
        return NDFA_OUT_OF_MEMORY;
    int32_t count = 0;
    for (int32_t node = 0; node < whole->matrix.nodes; node++)
        if (whole->component[node] == largest)
            members[count++] = node;
    SCOPED_BY(release_graph) ndfa_graph *other = NULL;
    TRY(select_members(context, whole, members, count, &other));
    SWAP(*graph, other);
    return NDFA_OK;
}
