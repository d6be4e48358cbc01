/* Modularity and embeddedness, in time linear in the edges.
 *
 * With A = A⁺ - A⁻, their degrees d⁺ and d⁻, and those degrees' sums S⁺ and S⁻, Qing's general
 * modularity is the sum, over pairs i < j in one community, of
 *
 *     (A⁺ij - d⁺i d⁺j / S⁺) - |A⁻ij - d⁻i d⁻j / S⁻|.
 *
 * No pair without an edge is visited. The terms d_i d_j / S sum to a closed form per community, and
 * each negative edge then replaces its own term by the absolute value.
 */
#include "core/parallel.h"
#include "graph/graph.h"
#include "score/contingency.h"

#include <math.h>
#include <ndfa/score.h>

enum { POSITIVE, NEGATIVE, SIGNS, ROWS_PER_TASK = 4096, PREFETCH_DISTANCE = 32 };

typedef struct {
    double degree[SIGNS];
    double inside[SIGNS]; /* the part of it that stays in the node's community, with its loop */
} node_weights;

typedef struct {
    double degree[SIGNS];
    int32_t size;
} community_weights;

static inline bool together(const int32_t *labels, int32_t a, int32_t b)
{
    return (a == b) | ((labels[a] == labels[b]) & (labels[a] >= 0));
}

static node_weights weigh_node(const csr_matrix *matrix, const int32_t *labels, int32_t node)
{
    const int64_t last = entry_count(matrix) - 1;
    node_weights sums = {{0}, {0}};
    for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++) {
        __builtin_prefetch(labels + matrix->columns[MIN(e + PREFETCH_DISTANCE, last)]);
        const double weight = weight_at(matrix->weights, e);
        const double inside = together(labels, node, matrix->columns[e]);
        const double positive = MAX(weight, 0);
        sums.degree[POSITIVE] += positive;
        sums.degree[NEGATIVE] += positive - weight;
        sums.inside[POSITIVE] += inside * positive;
        sums.inside[NEGATIVE] += inside * (positive - weight);
    }
    return sums;
}

/* What a node's negative edges to later nodes of its community add to Q beyond the closed
 * forms. */
static double edge_terms(const csr_matrix *matrix, const int32_t *labels, const node_weights *nodes,
                         double negative_total, int32_t node)
{
    double sum = 0;
    for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++) {
        const int32_t other = matrix->columns[e];
        const double weight = weight_at(matrix->weights, e);
        if (weight > 0 || other <= node || !together(labels, node, other))
            continue;
        const double expected =
            nodes[node].degree[NEGATIVE] * (nodes[other].degree[NEGATIVE] / negative_total);
        sum += expected - fabs(-weight - expected);
    }
    return sum;
}

static double negative_corrections(const ndfa_context *context, const csr_matrix *matrix,
                                   const int32_t *labels, const node_weights *nodes, double total)
{
    enum { PARTS = 256 }; /* fixed, so that the sum does not depend on the thread count */
    double parts[PARTS] = {0};
#pragma omp parallel for schedule(dynamic) num_threads(team_for(context, entry_count(matrix)))
    for (int part = 0; part < PARTS; part++) {
        const range rows = part_of(matrix->nodes, part, PARTS);
        double sum = 0;
        for (int64_t node = rows.begin; node < rows.end; node++)
            sum += edge_terms(matrix, labels, nodes, total, (int32_t)node);
        parts[part] = sum;
    }
    for (int part = 1; part < PARTS; part++)
        parts[0] += parts[part];
    return parts[0];
}

/* Sums over ordered pairs (i, j) within communities, for one sign. */
typedef struct {
    double total;         /* S */
    double observed;      /* of A(i,j), with i = j */
    double expected;      /* of d_i d_j / S, with i = j */
    double self_expected; /* of d_i d_i / S */
} pair_sums;

static pair_sums sum_pairs(const node_weights *nodes, const community_weights *communities,
                           const int32_t *labels, int32_t count, int sign)
{
    pair_sums sums = {0};
    for (int32_t node = 0; node < count; node++)
        sums.total += nodes[node].degree[sign];
    for (int32_t node = 0; sums.total > 0 && node < count; node++) {
        const double degree = nodes[node].degree[sign];
        const double share = degree / sums.total;
        sums.observed += nodes[node].inside[sign];
        sums.expected +=
            share * (labels[node] < 0 ? degree : communities[labels[node]].degree[sign]);
        sums.self_expected += share * degree;
    }
    return sums;
}

static double positive_loops(const ndfa_graph *graph)
{
    const csr_matrix *matrix = &graph->matrix;
    double sum = 0;
    for (int32_t node = 0; graph->summary.loops > 0 && node < matrix->nodes; node++)
        for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++)
            if (matrix->columns[e] == node)
                sum += fmax(weight_at(matrix->weights, e), 0);
    return sum;
}

static double mean_embeddedness(const node_weights *nodes, int32_t count)
{
    double sum = 0;
    for (int32_t node = 0; node < count; node++) {
        if (nodes[node].degree[NEGATIVE] > 0 || nodes[node].degree[POSITIVE] == 0)
            return NAN;
        sum += nodes[node].inside[POSITIVE] / nodes[node].degree[POSITIVE];
    }
    return sum / count;
}

/* Returns the size of the largest community. */
static int32_t weigh_communities(const node_weights *nodes, const int32_t *labels, int32_t count,
                                 community_weights *communities)
{
    int32_t largest = 1;
    for (int32_t node = 0; node < count; node++) {
        if (labels[node] < 0)
            continue;
        community_weights *community = communities + labels[node];
        for (int sign = 0; sign < SIGNS; sign++)
            community->degree[sign] += nodes[node].degree[sign];
        community->size++;
        largest = MAX(largest, community->size);
    }
    return largest;
}

ndfa_status ndfa_score(ndfa_context *context, const ndfa_graph *graph, const int32_t *labels,
                       ndfa_scores *result)
{
    REQUIRE(context, graph && labels && result);
    const csr_matrix *matrix = &graph->matrix;
    const int32_t count = matrix->nodes;
    int32_t k;
    TRY(ndfa_count_labels(context, labels, count, &k));
    SCOPED node_weights *nodes = NEW(context, count, node_weights);
    SCOPED community_weights *communities = NEW_ZEROED(context, k, community_weights);
    if (!nodes || !communities)
        return NDFA_OUT_OF_MEMORY;
    const int threads = team_for(context, entry_count(matrix));
#pragma omp parallel for schedule(dynamic, ROWS_PER_TASK) num_threads(threads)
    for (int32_t node = 0; node < count; node++)
        nodes[node] = weigh_node(matrix, labels, node);

    ndfa_scores scores = {.embeddedness = mean_embeddedness(nodes, count), .modularity = NAN};
    scores.largest_share = (double)weigh_communities(nodes, labels, count, communities) / count;
    const pair_sums plus = sum_pairs(nodes, communities, labels, count, POSITIVE);
    const pair_sums minus = sum_pairs(nodes, communities, labels, count, NEGATIVE);
    if (plus.total + minus.total > 0)
        scores.modularity = (plus.observed - plus.expected - (minus.observed - minus.expected)) /
                            (plus.total + minus.total);
    scores.general_modularity = (plus.observed - positive_loops(graph)) / 2 -
                                (plus.expected - plus.self_expected) / 2 -
                                (minus.expected - minus.self_expected) / 2;
    if (minus.observed > 0)
        scores.general_modularity +=
            negative_corrections(context, matrix, labels, nodes, minus.total);
    return ndfa_export_struct(context, &scores, sizeof scores, result);
}
