/* Makes a graph out of a matrix, and cuts a graph down by dropping its loops or its smaller
 * components. Each of these must also bring the graph's summary and its two sides up to date. */
#include "core/memory.h"
#include "graph/sides.h"

#include <math.h>

ndfa_status ndfa_graph_adopt(ndfa_context *context, csr_matrix *matrix, name_list *names,
                             int64_t zero_pairs, ndfa_graph **graph)
{
    SCOPED_BY(release_graph) ndfa_graph *made = NEW_ZEROED(context, 1, ndfa_graph);
    if (!made)
        return NDFA_OUT_OF_MEMORY;
    const int32_t nodes = matrix->nodes;
    SWAP(made->matrix, *matrix);
    if (names)
        SWAP(made->names, *names);
    else
        TRY(ndfa_names_from_numbers(context, NULL, nodes, &made->names));
    made->component = NEW(context, nodes, int32_t);
    if (!made->component)
        return NDFA_OUT_OF_MEMORY;
    made->summary.nodes = nodes;
    made->summary.zero_pairs = zero_pairs;
    made->summary.components = ndfa_label_components(context, &made->matrix, made->component);
    if (!isfinite(ndfa_count_edges(context, made)))
        return FAIL(context, NDFA_BAD_INPUT, CODE_TOO_LARGE,
                    "the weights add up to more than a double can hold; use a larger unit");
    TRY(ndfa_find_sides(context, made));
    *graph = TAKE(made);
    return NDFA_OK;
}

void ndfa_graph_drop_loops(ndfa_context *context, ndfa_graph *graph)
{
    if (graph->summary.loops == 0)
        return;
    ndfa_csr_drop_loops(&graph->matrix);
    ndfa_count_edges(context, graph);
    /* The graph may be two-mode without its loops. If there is no memory for the search, the graph
     * stays one-mode. */
    ndfa_find_sides(context, graph);
}

ndfa_status ndfa_graph_keep_largest_component(ndfa_context *context, ndfa_graph *graph,
                                              int32_t *kept)
{
    REQUIRE(context, graph);
    int32_t largest;
    TRY(ndfa_find_largest_component(context, graph, &largest));
    SCOPED int32_t *members = NEW(context, graph->summary.nodes, int32_t);
    SCOPED int32_t *position = NEW(context, graph->summary.nodes, int32_t);
    if (!members || !position)
        return NDFA_OUT_OF_MEMORY;
    int32_t count = 0;
    for (int32_t node = 0; node < graph->summary.nodes; node++)
        if (graph->component[node] == largest) {
            position[node] = count;
            members[count++] = node;
        }
    if (kept)
        memcpy(kept, members, (size_t)count * sizeof *kept);
    if (count == graph->summary.nodes)
        return NDFA_OK;

    SCOPED_BY(ndfa_csr_release) csr_matrix matrix = {.nodes = count};
    SCOPED_BY(ndfa_names_release) name_list names = {0};
    SCOPED_BY(release_graph) ndfa_graph *other = NULL;
    TRY(ndfa_csr_select(context, &graph->matrix, members, position, &matrix));
    TRY(ndfa_names_select(context, &graph->names, members, count, &names));
    TRY(ndfa_graph_adopt(context, &matrix, &names, graph->summary.zero_pairs, &other));
    TRY(ndfa_inherit_sides(context, graph, members, other));
    SWAP(*graph, *other);
    return NDFA_OK;
}
