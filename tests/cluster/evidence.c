/* The measure of `auto`, against its definition written out over all pairs of nodes. */
#include "cluster/auto/evidence.h"
#include "support/support.h"

SUITE(evidence);

enum { NODES = 60, MOST_K = 6 };

static appraisal appraised(const ndfa_graph *graph, const int32_t *labels)
{
    SCOPED_BY(ndfa_network_release) network net = {0};
    SCOPED_BY(ndfa_null_model_release) null_model null = {0};
    SCOPED_BY(release_grouping) grouping groups = {0};
    OK(ndfa_network_of(context, graph, false, &net));
    OK(ndfa_null_model_of(context, &net, &null));
    OK(ndfa_singletons(context, net.nodes, &groups));
    memcpy(groups.labels, labels, net.nodes * sizeof *labels);
    OK(ndfa_renumber(context, &groups));
    appraisal worth;
    OK(ndfa_appraise(&null, &net, NULL, &groups, &worth));
    return worth;
}

/* The mean weight of one sign on every pair: θᵢ θⱼ, scaled to the graph's total. */
static double *means_of(const double *weights, double sign)
{
    double degrees[NODES] = {0};
    double total = 0;
    for (int cell = 0; cell < NODES * NODES; cell++) {
        degrees[cell / NODES] += fmax(sign * weights[cell], 0);
        total += fmax(sign * weights[cell], 0);
    }
    double *means = zeros((size_t)NODES * NODES, sizeof *means);
    double sum = 0;
    for (int i = 0; i < NODES && total > 0; i++)
        for (int j = 0; j < NODES; j++)
            sum += means[i * NODES + j] =
                (i != j) * degrees[i] / (total - degrees[i]) * degrees[j] / (total - degrees[j]);
    for (int cell = 0; cell < NODES * NODES && total > 0; cell++)
        means[cell] *= total / sum;
    return means;
}

typedef struct {
    double weight;
    double positive;
    double negative;
} pair_sums;

/* The most that w t - μ⁺ (eᵗ - 1) - μ⁻ (e⁻ᵗ - 1) can be, by a search over the tilt t. */
static double best_gain(pair_sums sums)
{
    double low = -40;
    double high = 40;
    for (int step = 0; step < 100; step++) {
        const double tilt = (low + high) / 2;
        const bool rises = sums.weight > sums.positive * exp(tilt) - sums.negative * exp(-tilt);
        *(rises ? &low : &high) = tilt;
    }
    return sums.weight * low - sums.positive * expm1(low) - sums.negative * expm1(-low);
}

static double log_ways(double things, double boxes)
{
    return lgamma(things + boxes) - lgamma(things + 1) - lgamma(boxes);
}

static double cost_of_labels(const int32_t *labels, int k)
{
    double sizes[MOST_K] = {0};
    for (int node = 0; node < NODES; node++)
        sizes[labels[node]]++;
    double cost = log(NODES) + log_ways(NODES - k, k) + lgamma(NODES + 1) - lgamma(k + 1);
    for (int group = 0; group < k; group++)
        cost -= lgamma(sizes[group] + 1);
    return cost;
}

static double by_definition(const double *weights, const int32_t *labels, int k, bool all_rates)
{
    const double *positive = means_of(weights, 1);
    const double *negative = means_of(weights, -1);
    pair_sums blocks[MOST_K * MOST_K] = {0};
    double variance = 0;
    double total = 0;
    for (int cell = 0; cell < NODES * NODES; cell++) {
        const int a = labels[cell / NODES];
        const int b = labels[cell % NODES];
        pair_sums *sums = blocks + (all_rates || a == b ? a * k + b : 1);
        sums->weight += weights[cell];
        sums->positive += positive[cell];
        sums->negative += negative[cell];
        variance += weights[cell] * (weights[cell] - positive[cell] + negative[cell]);
        total += fabs(weights[cell]);
    }
    const double unit = 2 * variance / total;
    double fit = 0;
    for (int block = 0; block < k * k; block++)
        fit += best_gain(blocks[block]) / unit;
    return fit - cost_of_labels(labels, k) -
           log_ways(total / unit, all_rates ? k * (k + 1) / 2 : k + 1);
}

/* Groups that hold together or avoid each other, sparse or dense, with or without signs. */
static edge_set varied_edges(int trial, int k)
{
    const double chances[][2] = {{0.5, 0.1}, {0.05, 0.4}, {0.5, -0.2}, {0.3, 0}, {0.9, 0.7}};
    edge_set edges = new_edges(NODES * NODES);
    add_blocks(&edges, NODES, k, chances[trial % 5][0], chances[trial % 5][1]);
    for (int32_t e = 0; trial % 2 && e < edges.count; e++)
        edges.weights[e] *= 0.25 + 2 * uniform();
    return edges;
}

Test(evidence, follows_its_definition)
{
    for (int trial = 0; trial < 40; trial++) {
        const int k = 2 + below(MOST_K - 1);
        const ndfa_graph *graph = graph_of(NODES, varied_edges(trial, k));
        int32_t *labels = cyclic_labels(NODES, k);
        for (int32_t node = NODES - trial; node < NODES; node++)
            labels[node] = below(k);
        NEAR(appraised(graph, labels).evidence,
             fmax(by_definition(dense_of(graph), labels, k, true),
                  by_definition(dense_of(graph), labels, k, false)),
             1e-3);
    }
}

/* A directed graph's means, doubled: each node sends and receives in proportion to its degrees. */
static double *means_of_arcs(const double *arcs, double *leanings, double *degrees)
{
    double out[NODES] = {0};
    double total = 0;
    for (int cell = 0; cell < NODES * NODES; cell++) {
        out[cell / NODES] += arcs[cell];
        degrees[cell / NODES] += arcs[cell];
        degrees[cell % NODES] += arcs[cell];
        total += 2 * arcs[cell];
    }
    double *means = zeros((size_t)NODES * NODES, sizeof *means);
    double sum = 0;
    for (int i = 0; i < NODES; i++) {
        leanings[i] = 2 * out[i] / degrees[i] - 1;
        for (int j = 0; j < NODES; j++)
            sum += means[i * NODES + j] = (i != j) * out[i] / (total - degrees[i]) *
                                          (degrees[j] - out[j]) / (total - degrees[j]);
    }
    for (int cell = 0; cell < NODES * NODES; cell++)
        means[cell] *= total / sum;
    return means;
}

/* The squares of the leanings about the means of k groups, in which node % k is the group. */
static double scatter_of(const double *leanings, int k)
{
    double squares = 0;
    for (int i = 0; i < NODES; i++)
        for (int j = i % k; j < i; j += k)
            squares += pow(leanings[i] - leanings[j], 2) * k / NODES;
    return squares;
}

/* With a rate for each ordered pair of groups. */
static double directed_by_definition(const double *arcs, int k)
{
    double leanings[NODES];
    double degrees[NODES] = {0};
    const double *means = means_of_arcs(arcs, leanings, degrees);
    pair_sums blocks[MOST_K * MOST_K] = {0};
    double variances[2] = {0};
    double total = 0;
    for (int cell = 0; cell < NODES * NODES; cell++) {
        const int back = cell % NODES * NODES + cell / NODES;
        blocks[cell / NODES % k * k + cell % NODES % k].weight += 2 * arcs[cell];
        blocks[cell / NODES % k * k + cell % NODES % k].positive += means[cell];
        for (int sign = -1; sign <= 1; sign += 2) {
            const double both = arcs[cell] + sign * arcs[back];
            variances[sign > 0] += both * (both - (means[cell] + sign * means[back]) / 2);
        }
        total += 2 * arcs[cell];
    }
    const double unit = 2 * fmax(variances[0], variances[1]) / total;
    double fit = 0;
    double noise = 0;
    for (int block = 0; block < k * k; block++)
        fit += best_gain(blocks[block]) / unit;
    for (int node = 0; node < NODES; node++)
        noise += 1 / (1 + 2 * degrees[node] / unit);
    fit += NODES / 2.0 *
           log(fmax(scatter_of(leanings, 1), noise) / fmax(scatter_of(leanings, k), noise));
    return fit - cost_of_labels(cyclic_labels(NODES, k), k) - log_ways(total / unit, k * k);
}

Test(evidence, follows_its_definition_with_directions)
{
    for (int trial = 0; trial < 12; trial++) {
        const int k = 3 + trial % 3;
        edge_set arcs = new_edges(NODES * NODES);
        for (int32_t a = 0; a < NODES; a++)
            for (int32_t b = 0; b < NODES; b++) {
                const double chance = ((a + 1) % k == b % k ? 0.8 : 0.1) * (a % k ? 1 : 0.4);
                if (a != b && uniform() < chance)
                    add_edge(&arcs, a, b, trial % 2 ? 1 : 0.25 + 2 * uniform());
            }
        const ndfa_graph *graph = directed_graph_of(NODES, arcs);
        NEAR(appraised(graph, cyclic_labels(NODES, k)).evidence,
             directed_by_definition(dense_arcs_of(graph), k), 1e-3);
    }
}

Test(evidence, does_not_depend_on_the_unit_or_on_loops)
{
    for (int trial = 0; trial < 10; trial++) {
        edge_set edges = varied_edges(trial, 3);
        const int32_t *labels = cyclic_labels(NODES, 3);
        const double plain = appraised(graph_of(NODES, edges), labels).evidence;
        for (int32_t node = 0; node < NODES; node += 7)
            add_edge(&edges, node, node, 3);
        for (int32_t e = 0; e < edges.count; e++)
            edges.weights[e] *= trial < 5 ? 1e-9 : 1e12;
        NEAR(appraised(graph_of(NODES, edges), labels).evidence, plain, 1e-3);
    }
}

Test(evidence, is_for_planted_groups_and_against_random_ones)
{
    for (int trial = 0; trial < 4; trial++) {
        const ndfa_graph *graph = graph_of(NODES, varied_edges(trial, 3));
        cr_assert_gt(appraised(graph, cyclic_labels(NODES, 3)).evidence, 0);
        cr_assert_lt(appraised(graph, block_labels(NODES, 20)).evidence, 0);
        cr_assert_eq(appraised(graph, block_labels(NODES, NODES)).evidence, 0);
    }
}
