/* How the pins' ids spread when every node must take one of them. */
#include "multilevel/steer.h"
#include "support/support.h"

SUITE(pins);

/* The first `count` nodes are pinned, each to its own number. */
static int32_t *first_pinned(int32_t nodes, int32_t count)
{
    int32_t *fixed = zeros((size_t)nodes, sizeof *fixed);
    for (int32_t node = 0; node < nodes; node++)
        fixed[node] = node < count ? node : -1;
    return fixed;
}

/* Each node's id, as a caller gets it. */
static int32_t *joined(const ndfa_graph *graph, const int32_t *fixed, int32_t k)
{
    const ndfa_steering steering = {sizeof steering, .fixed = fixed};
    const ndfa_clustering *found = cluster_with(
        graph, (ndfa_cluster_options){.method = NDFA_METHOD_AUTO, .k = k, .steering = &steering});
    cr_assert_eq(found->k, k);
    int32_t *ids = zeros((size_t)found->nodes, sizeof *ids);
    for (int32_t node = 0; node < found->nodes; node++)
        ids[node] = found->labels[node] < 0 ? -1 : found->ids[found->labels[node]];
    return ids;
}

static double planted_share(const int32_t *ids, int32_t nodes, int32_t k)
{
    double right = 0;
    for (int32_t node = 0; node < nodes; node++)
        right += ids[node] == node % k;
    return right / nodes;
}

/* The step alone. No two nodes may be pinned to one id. */
static grouping spread_over(const ndfa_graph *graph, const int32_t *fixed)
{
    SCOPED_BY(ndfa_network_release) network net = {0};
    OK(ndfa_network_of(context, graph, false, &net));
    OK(ndfa_add_tally(context, PINS, fixed, &net));
    const search run = search_at(context, 1, NULL);
    SCOPED_BY(release_grouping) grouping groups = {0};
    OK(ndfa_spread_pins(&run, &net, &groups));
    const size_t bytes = (size_t)groups.nodes * sizeof *groups.labels;
    return (grouping){groups.nodes, groups.count,
                      .labels = memcpy(zeros(bytes, 1), groups.labels, bytes)};
}

Test(pins, a_few_recover_planted_groups_even_if_one_has_most_of_them)
{
    enum { NODES = 4000, K = 4 };
    const ndfa_graph *graph = graph_of(NODES, planted_edges(NODES, K, 8 * NODES, 0.2));
    int32_t *fixed = first_pinned(NODES, K);
    cr_assert_gt(planted_share(joined(graph, fixed, K), NODES, K), 0.98);
    for (int32_t node = 0; node < 20 * K; node += K)
        fixed[node] = 0;
    cr_assert_gt(planted_share(joined(graph, fixed, K), NODES, K), 0.98);
}

Test(pins, a_long_path_is_cut_half_way_between_them)
{
    enum { NODES = 20000, FIRST = 1000, SECOND = 9000, SLACK = 10 };
    int32_t *fixed = first_pinned(NODES, 0);
    fixed[FIRST] = 0;
    fixed[SECOND] = 1;
    const int32_t *ids = joined(graph_of(NODES, chain_edges(NODES, false)), fixed, 2);
    for (int32_t node = 0; node < NODES; node++)
        if (abs(node - (FIRST + SECOND) / 2) > SLACK)
            cr_assert_eq(ids[node], node > (FIRST + SECOND) / 2, "node %d", node);
}

Test(pins, factions_are_found_from_enmity_with_or_without_friendship)
{
    enum { NODES = 300, K = 3 };
    for (int friendly = 0; friendly <= 1; friendly++) {
        edge_set edges = new_edges(NODES * NODES);
        add_blocks(&edges, NODES, K, 0.05 * friendly, -0.2);
        const int32_t *ids = joined(graph_of(NODES, edges), first_pinned(NODES, K), K);
        cr_assert_gt(planted_share(ids, NODES, K), 0.98);
    }
}

Test(pins, thousands_of_ids_each_keep_their_clique_on_any_threads)
{
    enum { CLIQUES = 3000, SIZE = 6, NODES = CLIQUES * SIZE };
    const ndfa_graph *graph = graph_of(NODES, ring_of_cliques(CLIQUES, SIZE));
    int32_t *fixed = first_pinned(NODES, 0);
    for (int32_t clique = 0; clique < CLIQUES; clique++)
        fixed[clique * SIZE + below(SIZE)] = clique;
    for (int threads = 1; threads <= 3; threads += 2) {
        ndfa_context_set_threads(context, threads);
        cr_assert_arr_eq(joined(graph, fixed, CLIQUES), block_labels(NODES, SIZE),
                         NODES * sizeof *fixed);
    }
}

Test(pins, threads_do_not_change_even_a_close_vote)
{
    enum { NODES = 8000, K = 50 };
    const ndfa_graph *graph = graph_of(NODES, planted_edges(NODES, K, 4 * NODES, 0.9));
    ndfa_context_set_threads(context, 1);
    const grouping one = spread_over(graph, first_pinned(NODES, K));
    ndfa_context_set_threads(context, 3);
    cr_assert_arr_eq(spread_over(graph, first_pinned(NODES, K)).labels, one.labels,
                     NODES * sizeof *one.labels);
}

Test(pins, a_component_without_one_is_a_community)
{
    enum { PAIRS = 3, NODES = 2 * PAIRS };
    edge_set edges = new_edges(PAIRS);
    add_pairs(&edges, 0, PAIRS);
    const ndfa_graph *graph = graph_of(NODES, edges);
    const int32_t expected[][NODES] = {{0, 0, 1, 1, 2, 2}, {0, 0, 1, 1, 2, 2}, {0, 1, 2, 2, 3, 3}};
    for (int32_t count = 0; count < LENGTH(expected); count++) {
        const grouping groups = spread_over(graph, first_pinned(NODES, count));
        cr_assert_arr_eq(groups.labels, expected[count], sizeof expected[count]);
        cr_assert_eq(groups.count, expected[count][NODES - 1] + 1);
    }
}

enum { DENSE_NODES = 80, DENSE_IDS = 4 };
typedef struct {
    double of[DENSE_NODES][DENSE_IDS];
} shares;

/* D⁻¹ B X, with the signed modularity matrix B and the positive part of X. The pins' rows stay. */
static shares beyond_chance(const double *matrix, const shares *x)
{
    double plus[DENSE_NODES] = {0};
    double minus[DENSE_NODES] = {0};
    volume all = {0};
    for (int e = 0; e < DENSE_NODES * DENSE_NODES; e++) {
        plus[e / DENSE_NODES] += fmax(matrix[e], 0);
        minus[e / DENSE_NODES] += fmax(-matrix[e], 0);
        all = (volume){all.positive + fmax(matrix[e], 0), all.negative + fmax(-matrix[e], 0)};
    }
    shares y = *x;
    for (int i = DENSE_IDS; i < DENSE_NODES; i++)
        for (int id = 0; id < DENSE_IDS; id++) {
            double sum = 0;
            for (int j = 0; j < DENSE_NODES; j++)
                sum += fmax(x->of[j][id], 0) *
                       (matrix[i * DENSE_NODES + j] - plus[i] * plus[j] / all.positive +
                        minus[i] * minus[j] / all.negative);
            y.of[i][id] = sum / (plus[i] + minus[i]);
        }
    return y;
}

/* Scales a row's positive part to add up to 1. If it has none, its largest entry becomes 1. */
static bool make_whole(double *row)
{
    double total = 0;
    int best = 0;
    for (int id = 0; id < DENSE_IDS; id++) {
        total += fmax(row[id], 0);
        best = row[id] > row[best] ? id : best;
    }
    for (int id = 0; id < DENSE_IDS; id++)
        row[id] = total > 0 ? fmax(row[id], 0) / total : id == best;
    return total > 0;
}

/* Rows that diffusion has left empty follow the others, one by one. */
static void fill_rows(const double *matrix, shares *x)
{
    bool is_empty[DENSE_NODES];
    for (int i = 0; i < DENSE_NODES; i++)
        if ((is_empty[i] = !make_whole(x->of[i])))
            memset(x->of[i], 0, sizeof x->of[i]);
    for (int i = 0; i < DENSE_NODES; i++)
        if (is_empty[i]) {
            for (int j = 0; j < DENSE_NODES; j++)
                for (int id = 0; id < DENSE_IDS; id++)
                    x->of[i][id] += matrix[i * DENSE_NODES + j] * x->of[j][id];
            make_whole(x->of[i]);
        }
}

static void vote(const double *matrix, double pace, shares *x)
{
    shares y = beyond_chance(matrix, x);
    for (int i = 0; i < DENSE_NODES; i++) {
        make_whole(y.of[i]);
        for (int id = 0; id < DENSE_IDS; id++)
            x->of[i][id] += pace * (y.of[i][id] - x->of[i][id]);
    }
}

/* Without structure the outcome hangs on every term. The graph is complete, so that each node hears
 * of each id at once. */
Test(pins, the_outcome_is_that_of_the_dense_definition)
{
    for (int draw = 0; draw < 5; draw++) {
        edge_set edges = new_edges(DENSE_NODES * DENSE_NODES);
        for (int i = 0; i < DENSE_NODES; i++)
            for (int j = 0; j < i; j++)
                add_edge(&edges, i, j, 0.5 + gaussian());
        const ndfa_graph *graph = graph_of(DENSE_NODES, edges);
        const double *matrix = dense_of(graph);
        shares x = {{{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}};
        for (int round = 0; round < 6; round++)
            x = beyond_chance(matrix, &x);
        fill_rows(matrix, &x);
        vote(matrix, 0.5, &x);
        vote(matrix, (log((double)DENSE_NODES / DENSE_IDS) - 2) / 2, &x);
        vote(matrix, 1, &x);
        const grouping groups = spread_over(graph, first_pinned(DENSE_NODES, DENSE_IDS));
        for (int i = 0; i < DENSE_NODES; i++)
            for (int id = 0; id < DENSE_IDS; id++)
                cr_assert_geq(x.of[i][groups.labels[i]], x.of[i][id] - 1e-4, "node %d", i);
    }
}
