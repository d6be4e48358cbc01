/* Makes a graph's own network: its weights in single precision, and its nodes' tallies. It takes
 * two passes over the weights, and none over the edges of an unweighted graph without loops. */
#include "core/totals.h"
#include "graph/damping.h"
#include "multilevel/network.h"

/* Enough rows that handing them to a thread costs little beside weighing them. */
enum { ROWS_PER_CHUNK = 2048 };

/* The least magnitude of a rescaled weight. A smaller one could underflow as a float, and then
 * would not join its ends. */
static const double FAINTEST = 1e-30;

static weight_scale measure_weights(const ndfa_context *context, const ndfa_graph *graph,
                                    bool damped)
{
    const csr_matrix *matrix = &graph->matrix;
    const double *weights = arc_weights(matrix);
    if (!weights)
        return (weight_scale){1, .is_uniform = true};
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    const int64_t entries = entry_count(matrix);
#pragma omp parallel for reduction(min                        \
                                   : least) reduction(max     \
                                                      : most) \
    num_threads(threads_for(context, entries))
    for (int64_t e = 0; e < entries; e++) {
        least = MIN(least, weights[e] != 0 ? weights[e] : HUGE_VAL);
        most = MAX(most, weights[e] != 0 ? weights[e] : -HUGE_VAL);
    }
    least = -max_of_all(context, -least);
    most = max_of_all(context, most);
    if (least > most)
        return (weight_scale){1, .is_uniform = true};
    const bool has_mutual_arcs = graph->summary.arcs > graph->summary.edges;
    const bool is_uniform = least == most && least > 0 && !has_mutual_arcs;
    return (weight_scale){fmax(most, -least),
                          damped && !is_uniform ? ndfa_find_knee(context, matrix) : 0, least < 0,
                          is_uniform};
}

static inline double rescaled(const weight_scale *scale, double weight)
{
    const double size =
        scale->knee > 0 ? damped_size(weight, scale->knee) : fabs(weight) / scale->largest;
    return weight == 0 ? 0 : (double)(float)copysign(MAX(size, FAINTEST), weight);
}

/* Fills in one node's weights, and adds up its tallies. */
KERNEL void weigh_entries(const csr_matrix *matrix, const weight_scale *scale, int32_t node,
                          const network *net, double *tallies, bool is_directed)
{
    for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++) {
        const arc_pair given = arcs_at(matrix, node, e, is_directed);
        const arc_pair arcs = {rescaled(scale, given.out),
                               given.in == 0 ? 0 : rescaled(scale, given.in)};
        const bool is_loop = matrix->columns[e] == node;
        tally_arcs(arcs, tallies);
        if (is_loop)
            net->inside[node] = arcs.out + arcs.in;
        if (net->weights)
            net->weights[e] = is_loop ? 0 : (float)(arcs.out + arcs.in);
    }
}

static bool has_loop(const csr_matrix *matrix, int32_t node)
{
    int32_t loops = 0;
    for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++)
        loops += matrix->columns[e] == node;
    return loops > 0;
}

static void weigh_row(const ndfa_graph *graph, const weight_scale *scale, int32_t node,
                      const network *net)
{
    const csr_matrix *matrix = &graph->matrix;
    double tallies[TALLY_KINDS] = {[HEAD_COUNT] = 1};
    net->inside[node] = 0;
    if (matrix->outgoing) {
        weigh_entries(matrix, scale, node, net, tallies, true);
    } else if (net->weights) {
        weigh_entries(matrix, scale, node, net, tallies, false);
    } else {
        const bool loops = graph->summary.loops > 0 && has_loop(matrix, node);
        tallies[POSITIVE_DEGREE] = (double)(net->ends[node] - net->begins[node] + loops);
        net->inside[node] = 2 * loops;
    }
    for (tally kind = 0; kind < TALLY_KINDS; kind++)
        if (net->tallies[kind])
            net->tallies[kind][node] = tallies[kind];
}

/* Rounds the tallies towards 0, to multiples of a power of two, so that all their sums fit in a
 * double's 53 bits. Returns the total. */
static double quantize(const ndfa_context *context, const network *net, double *tallies)
{
    /* The quantum is this many bits below the total's leading one, which leaves two to spare. */
    enum { QUANTUM_BITS = 50 };
    const int32_t nodes = net->nodes;
    double total = 0;
    for (int32_t node = 0; node < nodes; node++)
        total += fabs(tallies[node]);
    total = sum_of_all(context, total);
    const double quantum = total > 0 ? ldexp(1, ilogb(total) - QUANTUM_BITS) : 1;
    const double per_quantum = 1 / quantum;
    total = 0;
    for (int32_t node = 0; node < nodes; node++)
        total += tallies[node] = quantum * (double)(int64_t)(tallies[node] * per_quantum);
    fetch_ghosts(net->shard, tallies, sizeof *tallies);
    return sum_of_all(context, total);
}

ndfa_status ndfa_network_for(ndfa_context *context, const ndfa_graph *graph, ndfa_objective kind,
                             bool damped, network *net)
{
    const csr_matrix *matrix = &graph->matrix;
    const int64_t entries = entry_count(matrix);
    /* The resolution of CPM is in the weights' own unit, which damping would bend. */
    const weight_scale scale =
        measure_weights(context, graph, damped && kind == NDFA_OBJECTIVE_MODULARITY);
    *net = (network){.entries = entries,
                     .begins = matrix->offsets,
                     .ends = matrix->offsets + 1,
                     .neighbours = matrix->columns,
                     .weights = scale.is_uniform ? NULL : NEW(context, entries, float),
                     .borrows_rows = true,
                     .arcs = matrix->outgoing,
                     .scale = scale,
                     .goal = objective_of(kind, scale.is_signed, matrix->outgoing, scale.largest),
                     .shard = graph->shard};
    if (!net->weights && !scale.is_uniform)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_network_allocate(context, matrix->nodes, net));
    int32_t longest = 0;
#pragma omp parallel for schedule(dynamic, ROWS_PER_CHUNK) reduction(max        \
                                                                     : longest) \
    num_threads(threads_for(context, entries))
    for (int32_t node = 0; node < matrix->nodes; node++) {
        longest = MAX(longest, (int32_t)(net->ends[node] - net->begins[node]));
        weigh_row(graph, &scale, node, net);
    }
    net->longest_row = longest;
    double totals[TALLY_KINDS] = {0};
    for (tally mass = 0; mass < TALLY_KINDS; mass++)
        if (net->tallies[mass])
            totals[mass] = quantize(context, net, net->tallies[mass]);
    net->goal.total = (volume){totals[POSITIVE_DEGREE], totals[NEGATIVE_DEGREE]};
    const double pairs = totals[HEAD_COUNT] * totals[HEAD_COUNT];
    const double mean_weight = total_volume(net) > 0 ? total_volume(net) / pairs : 1;
    net->goal.neutral = pairs > 0 ? mean_weight / net->goal.pair_weight : 1;
    return NDFA_OK;
}

void ndfa_weigh_arcs(const ndfa_context *context, const network *net, float *weights)
{
#pragma omp parallel for schedule(dynamic, ROWS_PER_CHUNK) \
    num_threads(threads_for(context, net->entries))
    for (int32_t node = 0; node < net->nodes; node++)
        for (int64_t e = net->begins[node]; e < net->ends[node]; e++)
            weights[e] =
                net->neighbours[e] == node ? 0 : (float)rescaled(&net->scale, net->arcs[e]);
}
