/* A partition's scores, in time linear in the edges. objective.c gives the usual modularity. The
 * others here take a pair's two arcs for one edge, and count a loop once in a degree, as the paper
 * does.
 *
 * With A = A⁺ - A⁻, their degrees d⁺ and d⁻, and those degrees' sums S⁺ and S⁻, the general
 * modularity Q (Qing 2022) is the sum, over pairs i < j in one community, of
 *
 *     (A⁺ij - d⁺i d⁺j / S⁺) - |A⁻ij - d⁻i d⁻j / S⁻|.
 *
 * No pair without an edge is visited. The terms d_i d_j / S sum to a closed form per community, and
 * each negative edge then replaces its own term by the absolute value.
 */
#include "graph/sides.h"
#include "score/weights.h"

#include <math.h>

/* Here a sign is POSITIVE_DEGREE or NEGATIVE_DEGREE. */
static double loop_of(const node_weights *node, tally sign)
{
    return MAX(sign == POSITIVE_DEGREE ? node->loop : -node->loop, 0);
}

static double degree_of(const node_weights *node, tally sign)
{
    return node->tallies[sign] - loop_of(node, sign);
}

static double inside_of(const node_weights *node, tally sign)
{
    return (sign == POSITIVE_DEGREE ? node->inside.positive : node->inside.negative) -
           loop_of(node, sign);
}

/* The correction to Q's closed forms for these nodes' negative edges within communities. Over all
 * nodes, each edge is counted from both ends. */
static double edge_terms(const partition *parts, const double *degrees, double total, range nodes)
{
    const csr_matrix *matrix = &parts->graph->matrix;
    double sum = 0;
    for (int64_t node = nodes.begin; node < nodes.end; node++)
        for (int64_t e = matrix->offsets[node];
             parts->labels[node] >= 0 && e < matrix->offsets[node + 1]; e++) {
            const int32_t other = matrix->columns[e];
            const double counts = (matrix->weights[e] < 0) & (other != node) &
                                  (parts->labels[other] == parts->labels[node]);
            const double expected = degrees[node] * (degrees[other] / total);
            sum += counts * (expected - fabs(-matrix->weights[e] - expected));
        }
    return sum;
}

static ndfa_status add_negative_terms(ndfa_context *context, const partition *parts,
                                      const node_weights *nodes, double total, double *q)
{
    enum { PARTS = 256 }; /* fixed, so that the sum does not depend on the thread count */
    const csr_matrix *matrix = &parts->graph->matrix;
    SCOPED double *degrees = NEW(context, reach_of(parts->graph), double);
    if (!degrees)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < matrix->nodes; node++)
        degrees[node] = degree_of(nodes + node, NEGATIVE_DEGREE);
    fetch_ghosts(parts->graph->shard, degrees, sizeof *degrees);
    double sums[PARTS];
#pragma omp parallel for schedule(dynamic) num_threads(threads_for(context, entry_count(matrix)))
    for (int part = 0; part < PARTS; part++)
        sums[part] = edge_terms(parts, degrees, total, part_of(matrix->nodes, part, PARTS));
    *q += sum_of_parts(context, sums, PARTS) / 2;
    return NDFA_OK;
}

/* Sums over ordered pairs (i, j) within communities, for one sign. */
typedef struct {
    double total;         /* S */
    double observed;      /* of A(i,j), including i = j */
    double expected;      /* of d_i d_j / S, including i = j */
    double self_expected; /* of d_i d_i / S */
} pair_sums;

/* `volumes` has room for a value for each community. */
static pair_sums sum_pairs(const ndfa_context *context, const partition *parts,
                           const node_weights *nodes, tally sign, double *volumes)
{
    const int32_t count = parts->graph->matrix.nodes;
    pair_sums sums = {0};
    memset(volumes, 0, (size_t)parts->k * sizeof *volumes);
    for (int32_t node = 0; node < count; node++) {
        sums.total += degree_of(nodes + node, sign);
        if (parts->labels[node] >= 0)
            volumes[parts->labels[node]] += degree_of(nodes + node, sign);
    }
    sum_across(context, volumes, parts->k);
    const double total = sum_of_all(context, sums.total);
    for (int32_t node = 0; total > 0 && node < count; node++) {
        const double degree = degree_of(nodes + node, sign);
        const double share = degree / total;
        sums.observed += inside_of(nodes + node, sign);
        sums.expected += share * (parts->labels[node] < 0 ? degree : volumes[parts->labels[node]]);
        sums.self_expected += share * degree;
    }
    double all[] = {sums.observed, sums.expected, sums.self_expected};
    sum_across(context, all, COUNT_OF(all));
    return (pair_sums){total, all[0], all[1], all[2]};
}

/* The expected weight within the communities of a two-mode graph (Barber 2007). Edges join only
 * opposite sides, so a community expects the product of its two sides' volumes over the weight of
 * all edges. This counts each pair in both orders, like pair_sums. */
static double expected_across(const partition *parts, const node_weights *nodes, tally sign,
                              double total, double *left_volumes)
{
    const ndfa_graph *graph = parts->graph;
    double expected = 0;
    memset(left_volumes, 0, (size_t)parts->k * sizeof *left_volumes);
    for (int32_t node = 0; node < graph->matrix.nodes; node++)
        if (graph->sides[node] == LEFT && parts->labels[node] >= 0)
            left_volumes[parts->labels[node]] += degree_of(nodes + node, sign);
    for (int32_t node = 0; total > 0 && node < graph->matrix.nodes; node++)
        if (graph->sides[node] == RIGHT && parts->labels[node] >= 0)
            expected +=
                4 * (degree_of(nodes + node, sign) / total) * left_volumes[parts->labels[node]];
    return expected;
}

static double positive_loops(const ndfa_context *context, const ndfa_graph *graph,
                             const node_weights *nodes)
{
    double sum = 0;
    for (int32_t node = 0; graph->summary.loops > 0 && node < graph->matrix.nodes; node++)
        sum += loop_of(nodes + node, POSITIVE_DEGREE);
    return sum_of_all(context, sum);
}

/* NaN if a weight is negative, or if a node has no edge and so gives 0 / 0. */
static double mean_embeddedness(const ndfa_context *context, const ndfa_graph *graph,
                                const node_weights *nodes)
{
    double sum = 0;
    for (int32_t node = 0; node < graph->matrix.nodes; node++)
        sum += degree_of(nodes + node, NEGATIVE_DEGREE) > 0
                   ? (double)NAN
                   : inside_of(nodes + node, POSITIVE_DEGREE) /
                         degree_of(nodes + node, POSITIVE_DEGREE);
    return sum_of_all(context, sum) / graph->summary.nodes;
}

static double largest_share(const ndfa_context *context, const partition *parts, double *sizes)
{
    ndfa_label_sizes(context, parts->labels, parts->graph->matrix.nodes, parts->k, sizes);
    double largest = 1;
    for (int32_t c = 0; c < parts->k; c++)
        largest = MAX(largest, sizes[c]);
    return largest / parts->graph->summary.nodes;
}

ndfa_status ndfa_score(ndfa_context *context, const ndfa_graph *graph, const int32_t *labels,
                       ndfa_scores *result)
{
    REQUIRE(context, graph && labels && result);
    const csr_matrix *matrix = &graph->matrix;
    SCOPED_BY(release_partition) partition parts = {0};
    TRY(open_partition(context, graph, labels, &parts));
    SCOPED node_weights *nodes = NEW(context, matrix->nodes, node_weights);
    SCOPED double *per_community = NEW(context, parts.k, double);
    if (!nodes || !per_community)
        return NDFA_OUT_OF_MEMORY;
    ndfa_weigh_nodes(context, &parts, false, nodes);
    ndfa_scores scores = {.embeddedness = mean_embeddedness(context, graph, nodes)};
    scores.largest_share = largest_share(context, &parts, per_community);
    const pair_sums plus = sum_pairs(context, &parts, nodes, POSITIVE_DEGREE, per_community);
    const pair_sums minus = sum_pairs(context, &parts, nodes, NEGATIVE_DEGREE, per_community);
    scores.barber_modularity = (double)NAN;
    if (graph->sides)
        scores.barber_modularity =
            (plus.observed -
             expected_across(&parts, nodes, POSITIVE_DEGREE, plus.total, per_community) -
             minus.observed +
             expected_across(&parts, nodes, NEGATIVE_DEGREE, minus.total, per_community)) /
            (plus.total + minus.total);
    scores.general_modularity = (plus.observed - positive_loops(context, graph, nodes)) / 2 -
                                (plus.expected - plus.self_expected) / 2 -
                                (minus.expected - minus.self_expected) / 2;
    if (minus.observed > 0)
        TRY(add_negative_terms(context, &parts, nodes, minus.total, &scores.general_modularity));
    if (graph->summary.directed)
        ndfa_weigh_nodes(context, &parts, true, nodes);
    TRY(ndfa_value_of(context, &parts, nodes, NDFA_OBJECTIVE_MODULARITY, 1, &scores.modularity));
    return ndfa_export_struct(context, &scores, sizeof scores, result);
}

ndfa_status ndfa_embeddedness(ndfa_context *context, const ndfa_graph *graph, const int32_t *labels,
                              double *shares)
{
    REQUIRE(context, graph && labels && shares);
    SCOPED_BY(release_partition) partition parts = {0};
    TRY(open_partition(context, graph, labels, &parts));
    SCOPED node_weights *nodes = NEW(context, graph->matrix.nodes, node_weights);
    if (!nodes)
        return NDFA_OUT_OF_MEMORY;
    ndfa_weigh_nodes(context, &parts, false, nodes);
    for (const node_weights *own = nodes; own < nodes + graph->matrix.nodes; own++) {
        const double negative = degree_of(own, NEGATIVE_DEGREE);
        *shares++ = (inside_of(own, POSITIVE_DEGREE) + negative - inside_of(own, NEGATIVE_DEGREE)) /
                    (degree_of(own, POSITIVE_DEGREE) + negative);
    }
    return NDFA_OK;
}
