/* Finds a graph's two sides by two-colouring: a breadth-first search puts neighbours on opposite
 * sides, and gives up at the first edge within a side. It takes linear time on a two-mode graph,
 * and usually stops at once on a graph with many triangles. */
#include "graph/sides.h"

#include "core/memory.h"

enum { UNSEEN = 2 };

static bool all_edges_cross(const csr_matrix *matrix, const uint8_t *sides)
{
    for (int32_t node = 0; node < matrix->nodes; node++)
        for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++)
            if (sides[matrix->columns[e]] == sides[node])
                return false;
    return true;
}

static void take_sides(ndfa_graph *graph, uint8_t **sides, bool declared)
{
    SWAP(graph->sides, *sides);
    graph->sides_declared = declared;
    graph->summary.right_nodes = 0;
    for (int32_t node = 0; node < graph->matrix.nodes; node++)
        graph->summary.right_nodes += graph->sides[node];
    graph->summary.left_nodes = graph->matrix.nodes - graph->summary.right_nodes;
}

bool ndfa_declare_sides(ndfa_graph *graph, uint8_t **sides)
{
    const bool holds = all_edges_cross(&graph->matrix, *sides);
    if (holds)
        take_sides(graph, sides, true);
    return holds;
}

/* Reads each node's side from the prefix of its name, and returns false if a name has none. The
 * prefixes are how declared sides survive when a graph is written and read again. */
static bool read_prefixes(const name_list *names, uint8_t *sides)
{
    for (int32_t node = 0; node < names->count; node++) {
        const char first = *name_at(names, node).start;
        if (first != SIDE_PREFIXES[LEFT] && first != SIDE_PREFIXES[RIGHT])
            return false;
        sides[node] = first == SIDE_PREFIXES[RIGHT];
    }
    return true;
}

/* Returns whether the graph has two sides, and if so fills `sides`, with each component's first
 * node on the left. `queue` has room for every node. */
static bool alternate_sides(const csr_matrix *matrix, int32_t *queue, uint8_t *sides)
{
    int32_t queued = 0;
    memset(sides, UNSEEN, (size_t)matrix->nodes);
    for (int32_t next = 0, root = 0; next < matrix->nodes; next++) {
        if (next == queued) {
            while (sides[root] != UNSEEN)
                root++;
            sides[root] = LEFT;
            queue[queued++] = root;
        }
        const int32_t node = queue[next];
        for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++) {
            const int32_t other = matrix->columns[e];
            if (sides[other] == sides[node])
                return false;
            if (sides[other] == UNSEEN) {
                sides[other] = !sides[node];
                queue[queued++] = other;
            }
        }
    }
    return true;
}

ndfa_status ndfa_find_sides(ndfa_context *context, ndfa_graph *graph)
{
    if (graph->shard || graph->summary.directed || graph->summary.edges == 0 ||
        graph->summary.loops > 0)
        return NDFA_OK;
    SCOPED uint8_t *sides = NEW(context, graph->matrix.nodes, uint8_t);
    SCOPED int32_t *queue = NEW(context, graph->matrix.nodes, int32_t);
    if (!sides || !queue)
        return NDFA_OUT_OF_MEMORY;
    const bool is_declared =
        read_prefixes(&graph->names, sides) && ndfa_declare_sides(graph, &sides);
    if (!is_declared && alternate_sides(&graph->matrix, queue, sides))
        take_sides(graph, &sides, false);
    return NDFA_OK;
}

ndfa_status ndfa_inherit_sides(ndfa_context *context, const ndfa_graph *whole,
                               const int32_t *members, ndfa_graph *part)
{
    if (!whole->sides_declared)
        return NDFA_OK;
    SCOPED uint8_t *sides = NEW(context, part->matrix.nodes, uint8_t);
    if (!sides)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < part->matrix.nodes; node++)
        sides[node] = whole->sides[members[node]];
    take_sides(part, &sides, true);
    return NDFA_OK;
}

ndfa_status ndfa_check_one_mode(ndfa_context *context, bool directed, bool two_mode)
{
    if (directed && two_mode)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                    "--directed has no meaning for a two-mode graph, such as a rectangular matrix "
                    "or one read with --bipartite");
    return NDFA_OK;
}

const uint8_t *ndfa_graph_sides(const ndfa_graph *graph)
{
    return graph->sides;
}
