/* The value of an objective of graph/objective.h, in double precision and in time linear in the
 * edges. */
#include "score/weights.h"

#include <math.h>

KERNEL node_weights weigh_node(const csr_matrix *matrix, const int32_t *labels, int32_t node,
                               bool is_directed)
{
    const int64_t last = entry_count(matrix) - 1;
    /* An unplaced node stands alone, so its label must not match another node's -1. */
    const int32_t own = labels[node] < 0 ? INT32_MIN : labels[node];
    node_weights sums = {.tallies[HEAD_COUNT] = 1};
    double inside[MASS_KINDS] = {0};
    for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++) {
        const arc_pair arcs = arcs_at(matrix, node, e, is_directed);
        const bool is_loop = matrix->columns[e] == node;
        /* A branch on this would often be mispredicted. */
        const double stays = (label_at(matrix, labels, e, last) == own) | is_loop;
        tally_arcs(arcs, sums.tallies);
        tally_arcs((arc_pair){stays * arcs.out, stays * arcs.in}, inside);
        if (is_loop)
            sums.loop = arcs.out;
    }
    sums.inside = (volume){inside[POSITIVE_DEGREE], inside[NEGATIVE_DEGREE]};
    return sums;
}

void ndfa_weigh_nodes(const ndfa_context *context, const partition *parts, bool is_directed,
                      node_weights *nodes)
{
    enum { ROWS_PER_CHUNK = 4096 }; /* enough to hide the cost of OpenMP's dynamic schedule */
    const csr_matrix *matrix = &parts->graph->matrix;
    const int threads = threads_for(context, entry_count(matrix));
#pragma omp parallel for schedule(dynamic, ROWS_PER_CHUNK) num_threads(threads)
    for (int32_t node = 0; node < matrix->nodes; node++)
        nodes[node] = is_directed ? weigh_node(matrix, parts->labels, node, true)
                                  : weigh_node(matrix, parts->labels, node, false);
}

/* The weight that this rank's nodes are expected to have within their communities. `masses` has
 * room for those of every community. */
static double expected_inside(const ndfa_context *context, const partition *parts,
                              const node_weights *nodes, const objective *goal, double resolution,
                              double *masses)
{
    const int32_t count = parts->graph->matrix.nodes;
    const int64_t terms = goal->terms;
    for (int32_t node = 0; node < count; node++)
        for (int term = 0; parts->labels[node] >= 0 && term < terms; term++)
            masses[parts->labels[node] * terms + term] += nodes[node].tallies[goal->masses[term]];
    sum_across(context, masses, parts->k * terms);
    const per_term rates = rates_at(goal, resolution);
    double sum = 0;
    for (int32_t node = 0; node < count; node++) {
        per_term own = {0};
        for (int term = 0; term < terms; term++)
            own.of[term] = nodes[node].tallies[goal->masses[term]];
        const int32_t label = parts->labels[node];
        sum += expected_weight(&rates, own.of, label < 0 ? own.of : masses + label * terms,
                               goal->terms);
    }
    return sum;
}

ndfa_status ndfa_value_of(ndfa_context *context, const partition *parts, const node_weights *nodes,
                          ndfa_objective kind, double resolution, double *value)
{
    enum { POSITIVE, NEGATIVE, INSIDE, SUMS };
    double sums[SUMS] = {0};
    for (const node_weights *node = nodes; node < nodes + parts->graph->matrix.nodes; node++) {
        sums[POSITIVE] += node->tallies[POSITIVE_DEGREE];
        sums[NEGATIVE] += node->tallies[NEGATIVE_DEGREE];
        sums[INSIDE] += node->inside.positive - node->inside.negative;
    }
    sum_across(context, sums, SUMS);
    objective goal = objective_of(kind, sums[NEGATIVE] > 0, parts->graph->summary.directed, 1);
    goal.total = (volume){sums[POSITIVE], sums[NEGATIVE]};
    SCOPED double *masses = NEW_ZEROED(context, (int64_t)parts->k * goal.terms, double);
    if (!masses)
        return NDFA_OUT_OF_MEMORY;
    const double expected =
        sum_of_all(context, expected_inside(context, parts, nodes, &goal, resolution, masses));
    const double total = sums[POSITIVE] + sums[NEGATIVE];
    *value = total > 0 ? (sums[INSIDE] - expected) / total : (double)NAN;
    return NDFA_OK;
}

double ndfa_default_resolution(const ndfa_graph *graph, ndfa_objective kind)
{
    const ndfa_graph_summary *counts = &graph->summary;
    const double pairs = (double)counts->nodes * counts->nodes / (counts->directed ? 1 : 2);
    return kind == NDFA_OBJECTIVE_CPM ? fmax(counts->total_weight / pairs, 0) : 1;
}

ndfa_status ndfa_score_objective(ndfa_context *context, const ndfa_graph *graph,
                                 const int32_t *labels, ndfa_objective kind, double resolution,
                                 double *value)
{
    REQUIRE(context, graph && labels && value);
    REQUIRE(context, kind == NDFA_OBJECTIVE_MODULARITY || kind == NDFA_OBJECTIVE_CPM);
    REQUIRE(context, resolution >= 0 && isfinite(resolution));
    SCOPED_BY(release_partition) partition parts = {0};
    TRY(open_partition(context, graph, labels, &parts));
    SCOPED node_weights *nodes = NEW(context, graph->matrix.nodes, node_weights);
    if (!nodes)
        return NDFA_OUT_OF_MEMORY;
    ndfa_weigh_nodes(context, &parts, graph->summary.directed, nodes);
    return ndfa_value_of(context, &parts, nodes, kind, resolution, value);
}
