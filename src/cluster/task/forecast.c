/* A forecast of a run's peak memory, from the graph's counts and a small sample of its edges.
 *
 * It serves to size a job and to word a refusal, and decides nothing. So it follows only the large
 * arrays, at their usual sizes, and leaves the small ones to a round figure for each node.
 * `bench/scaling --parts memory` holds it against measured peaks. */
#include "cluster/task/forecast.h"

#include "cluster/spectral/stages.h"
#include "core/budget.h"
#include "core/memory.h"
#include "core/random.h"

#include <math.h>

double ndfa_graph_bytes(const ndfa_graph *graph)
{
    enum { NODE_BYTES = 20 }; /* two offsets and the component */
    return (double)entry_count(&graph->matrix) * (graph->matrix.outgoing  ? 20
                                                  : graph->matrix.weights ? 12
                                                                          : 4) +
           (double)NODE_BYTES * graph->matrix.nodes +
           (double)graph->names.starts[graph->names.count];
}

/* The coarse levels together have about as many entries as the graph. With weights, an entry there
 * is twice as large, fewer of them merge, and the graph's own weights get a copy. */
static double multilevel_bytes(const cluster_task *task)
{
    enum { COUNTED_ENTRY = 4, WEIGHTED_ENTRY = 17, NODE_BYTES = 130 };
    const ndfa_graph *graph = task->graph;
    const bool leaves_nodes_out =
        graph->summary.components > 1 &&
        (task->options.k > 0 || graph->shard || ndfa_count_isolated(task->context, graph) > 0);
    const bool is_copied =
        leaves_nodes_out || (!graph->shard && !ndfa_names_rise(task->context, &graph->names));
    return (double)entry_count(&graph->matrix) *
               (graph->matrix.weights ? WEIGHTED_ENTRY : COUNTED_ENTRY) +
           (double)NODE_BYTES * reach_of(graph) + is_copied * ndfa_graph_bytes(graph);
}

/* The matrix in tiles, or whole if it is a quarter full, and a few arrays of k vectors. A method
 * that rescales the matrix holds that too, and solves for more vectors than k. */
static double spectral_bytes(const cluster_task *task, int32_t k)
{
    enum { TILED_ENTRY = 8, RESCALED_ENTRY = 8, NODE_BYTES = 100, VECTOR_BYTES = 28 };
    const double entries = (double)entry_count(&task->graph->matrix);
    const double nodes = reach_of(task->graph);
    const double tiles = 4 * entries >= nodes * nodes ? 4 * nodes * nodes : TILED_ENTRY * entries;
    /* A directed graph is copied as one of roles, which has two nodes for each. */
    const double roles = task->graph->summary.directed ? 2 : 1;
    const double vectors = (roles - 1) * ndfa_graph_bytes(task->graph) +
                           roles * nodes * (NODE_BYTES + (double)VECTOR_BYTES * k);
    return task->recipe->make_matrix ? tiles + RESCALED_ENTRY * entries + 1.5 * vectors
                                     : tiles + vectors;
}

static double degree_of(const csr_matrix *matrix, int32_t node)
{
    return (double)(matrix->offsets[node + 1] - matrix->offsets[node]);
}

static int32_t any_neighbour(const csr_matrix *matrix, int32_t node, random_stream *random)
{
    const double place = next_uniform(random) * degree_of(matrix, node);
    return matrix->columns[matrix->offsets[node] + (int64_t)place];
}

static bool are_joined(const csr_matrix *matrix, int32_t node, int32_t other)
{
    int64_t first = matrix->offsets[node];
    for (int64_t count = matrix->offsets[node + 1] - first; count > 1; count -= count / 2)
        first += matrix->columns[first + count / 2] <= other ? count / 2 : 0;
    return matrix->columns[first] == other;
}

/* Whether `auto` is likely to do without the whole graph's spectrum. Among k groups, a walk of
 * three steps ends next to its start up to k times as often as it would by chance. */
static bool has_many_groups(const ndfa_graph *graph)
{
    enum { MANY = 8, MOST_WALKS = 1 << 14, ENTRIES_PER_WALK = 64 };
    const csr_matrix *matrix = &graph->matrix;
    const double entries = (double)entry_count(matrix);
    const int64_t walks =
        graph->shard ? 0 : MIN(entry_count(matrix) / ENTRIES_PER_WALK, MOST_WALKS);
    random_stream random = open_stream(0, RANDOM_SAMPLE, 0);
    double closed = 0;
    double by_chance = 1;
    for (int64_t walk = 0; walk < walks; walk++) {
        int32_t path[4] = {matrix->columns[(int64_t)(next_uniform(&random) * entries)]};
        for (int step = 1; step < 4; step++)
            path[step] = any_neighbour(matrix, path[step - 1], &random);
        if (path[0] == path[2] || path[1] == path[3])
            continue;
        closed += are_joined(matrix, path[0], path[3]);
        by_chance += fmin(degree_of(matrix, path[0]) * degree_of(matrix, path[3]) / entries, 1);
    }
    return closed > MANY * by_chance;
}

double ndfa_forecast_peak(const cluster_task *task)
{
    /* So many vectors describe a result, and stand in for a k that has yet to be chosen. */
    enum { USUAL_K = 8 };
    /* What `auto` keeps for each node beside an engine: its evidence, candidates and votes. */
    enum { DECIDING_NODE = 80 };
    const ndfa_graph *graph = task->graph;
    const int32_t k = task->options.k ? task->options.k : USUAL_K;
    const double nodes = reach_of(graph);
    double bytes = task->recipe ? spectral_bytes(task, k) : multilevel_bytes(task);
    if (task->options.method == NDFA_METHOD_AUTO) {
        const double sketch = sizeof(double) * nodes * (USUAL_K + (k <= DEFAULT_MAX_K ? k : 0));
        const double surveying = multilevel_bytes(task) + sketch;
        bytes = DECIDING_NODE * nodes +
                (k > DEFAULT_MAX_K || has_many_groups(graph) ? surveying : fmax(surveying, bytes));
    }
    /* The perturbed runs have weights of their own, beside the first run's embedding. */
    enum { PERTURBED_ENTRY = 16, PERTURBED_NODE = 30 };
    if (task->options.confidence)
        bytes += PERTURBED_ENTRY * (double)entry_count(&graph->matrix) + PERTURBED_NODE * nodes +
                 (task->recipe ? 2 * sizeof(double) * nodes * MIN(k, DEFAULT_MAX_K) : 0);
    if (task->steering.within || task->steering.fixed)
        bytes += ndfa_graph_bytes(graph);
    if (task->options.levels)
        bytes = fmax(bytes, 2 * multilevel_bytes(task));
    return ndfa_memory_allowance(task->context) + ndfa_graph_bytes(graph) + bytes;
}
