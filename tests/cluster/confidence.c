/* The confidence of labels: high on clear groups, low on arbitrary ones, and a guide to errors. */
#include "support/support.h"

SUITE(confidence);

static const ndfa_cluster_options METHODS[] = {
    {.method = NDFA_METHOD_AUTO},
    {.method = NDFA_METHOD_AUTO, .k = 4},
    {.method = NDFA_METHOD_LEIDEN},
    {.method = NDFA_METHOD_LEIDEN, .k = 4},
    {.method = NDFA_METHOD_LEIDEN, .objective = NDFA_OBJECTIVE_CPM},
    {.method = NDFA_METHOD_REGULARIZED},
    {.method = NDFA_METHOD_REGULARIZED, .k = 4},
    {.method = NDFA_METHOD_NDFA, .k = 4},
    {.method = NDFA_METHOD_DFA, .k = 4},
};

static const ndfa_clustering *judge(const ndfa_graph *graph, ndfa_cluster_options options)
{
    options.confidence = true;
    return cluster_with(graph, options);
}

static double firm_share(const ndfa_clustering *found)
{
    int32_t firm = 0;
    for (int32_t node = 0; node < found->nodes; node++)
        firm += found->confidence->nodes[node] >= 0.9;
    return (double)firm / found->nodes;
}

static void assert_firm(const ndfa_clustering *found, int32_t k)
{
    cr_assert_eq(found->k, k);
    cr_assert_geq(firm_share(found), 0.97);
    for (int32_t community = 0; community < k; community++)
        NEAR(found->confidence->communities[community], 1, 0.03);
}

static const ndfa_graph *read_edges(edge_set edges, bool is_backwards, ndfa_read_options options)
{
    FILE *file = fopen("edges.tsv", "w");
    cr_assert(file);
    for (int32_t i = 0; i < edges.count; i++) {
        const int32_t e = is_backwards ? edges.count - 1 - i : i;
        fprintf(file, "n%d n%d\n", edges.sources[e], edges.targets[e]);
    }
    fclose(file);
    options.size = sizeof options;
    return load("edges.tsv", &options);
}

Test(confidence, clear_groups_are_firm_and_their_labels_unchanged)
{
    edge_set opposed = new_edges(20000);
    add_blocks(&opposed, 200, 4, 0.5, -0.2);
    const ndfa_graph *graphs[] = {graph_of(400, planted_edges(400, 4, 6000, 0.1)),
                                  graph_of(200, opposed)};
    for (int g = 0; g < LENGTH(graphs); g++)
        for (int m = 0; m < LENGTH(METHODS); m++) {
            const ndfa_clustering *plain = cluster_with(graphs[g], METHODS[m]);
            const ndfa_clustering *found = judge(graphs[g], METHODS[m]);
            cr_assert_null(plain->confidence);
            cr_assert_arr_eq(found->labels, plain->labels, (size_t)found->nodes * sizeof(int32_t));
            assert_firm(found, 4);
        }
}

Test(confidence, groups_that_avoid_each_other_or_have_two_modes_are_firm)
{
    edge_set avoiding = new_edges(20000);
    add_blocks(&avoiding, 200, 2, 0.02, 0.4);
    assert_firm(judge(graph_of(200, avoiding), METHODS[0]), 2);
    const ndfa_graph *two_mode =
        read_edges(planted_edges(200, 4, 5000, 0.1), false, (ndfa_read_options){.bipartite = true});
    for (int m = 0; m < LENGTH(METHODS); m++)
        if (METHODS[m].method != NDFA_METHOD_DFA)
            assert_firm(judge(two_mode, METHODS[m]), 4);
}

Test(confidence, groups_that_show_only_in_direction_are_firm)
{
    edge_set flow = new_edges(9000);
    for (int32_t arc = 0; arc < 9000; arc++) {
        const int32_t source = below(400);
        add_edge(&flow, source, 4 * below(100) + (source + 1) % 4, 1);
    }
    const ndfa_read_options directed = {.directed = true};
    const ndfa_graph *graph = read_edges(flow, false, directed);
    assert_firm(judge(graph, METHODS[0]), 4);
    assert_firm(judge(graph, METHODS[1]), 4);
    graph = read_edges(planted_edges(400, 4, 9000, 0.1), false, directed);
    for (int m = 0; m < LENGTH(METHODS); m++)
        assert_firm(judge(graph, METHODS[m]), 4);
}

Test(confidence, arbitrary_borders_are_not_firm)
{
    edge_set noise = new_edges(4000);
    edge_set grid = new_edges(8000);
    add_random(&noise, 0, 600, 4000);
    add_grid(&grid, 0, 50);
    const ndfa_graph *random = graph_of(600, noise);
    for (int m = 0; m < LENGTH(METHODS); m++)
        cr_assert_lt(firm_share(judge(random, METHODS[m])), 0.15, "method %d", m);
    cr_assert_lt(firm_share(judge(graph_of(2500, grid), METHODS[0])), 0.2);
    cr_assert_lt(firm_share(judge(graph_of(2500, grid), METHODS[2])), 0.2);
}

Test(confidence, firm_labels_are_right_where_a_tenth_are_not)
{
    enum { NODES = 3000, K = 6 };
    const ndfa_clustering *found =
        judge(graph_of(NODES, planted_edges(NODES, K, 15000, 0.38)), METHODS[0]);
    cr_assert_eq(found->k, K);
    int32_t shared[K][K] = {0};
    for (int32_t node = 0; node < NODES; node++)
        if (found->labels[node] >= 0)
            shared[found->labels[node]][node % K]++;
    double wrong = 0;
    double firm_wrong = 0;
    for (int32_t node = 0; node < NODES; node++) {
        const int32_t label = found->labels[node];
        const bool is_wrong = label < 0 || 2 * shared[label][node % K] < found->sizes[label];
        wrong += is_wrong;
        firm_wrong += is_wrong && found->confidence->nodes[node] >= 0.9;
    }
    NEAR(wrong / NODES, 0.1, 0.05);
    cr_assert_gt(firm_share(found), 1.0 / 3);
    cr_assert_lt(firm_wrong, 0.02 * firm_share(found) * NODES);
}

Test(confidence, a_bridge_a_leaf_a_pair_and_an_isolated_node_each_get_their_due)
{
    enum { BRIDGE = 40, LEAF, PAIR, ISOLATED = PAIR + 2 };
    edge_set edges = new_edges(500);
    add_clique(&edges, 0, 20);
    add_clique(&edges, 20, 20);
    for (int32_t i = 0; i < 6; i++) {
        add_edge(&edges, BRIDGE, i, 1);
        add_edge(&edges, BRIDGE, 20 + i, 1);
    }
    add_edge(&edges, LEAF, 10, 1);
    add_pairs(&edges, PAIR, 1);
    const ndfa_graph *graph = graph_of(ISOLATED + 1, edges);
    for (int m = 0; m < 4; m += 2) {
        const ndfa_clustering *found = judge(graph, METHODS[m]);
        const double *confidence = found->confidence->nodes;
        NEAR(confidence[0], 1, 0);
        NEAR(confidence[BRIDGE], 0.5, 0.3);
        NEAR(confidence[LEAF], 0.75, 0); /* its edge fades in one run of four */
        NEAR(confidence[PAIR], 1, 0);
        NEAR(found->confidence->communities[found->labels[PAIR]], 1, 0);
        cr_assert(isnan(confidence[ISOLATED]));
    }
    /* These labels mean nothing, however often they recur. */
    const ndfa_cluster_options forced = {.method = NDFA_METHOD_LEIDEN, .assign_all = true};
    NEAR(judge(graph, forced)->confidence->nodes[ISOLATED], 0, 0);
    const ndfa_cluster_options paper = {.method = NDFA_METHOD_NDFA, .k = 2};
    NEAR(judge(graph, paper)->confidence->nodes[PAIR], 0, 0);
}

/* Two cliques whose density between them is just too low for the resolution to join them. */
Test(confidence, a_merge_lowers_the_stability_but_the_nodes_stay)
{
    edge_set edges = new_edges(500);
    add_clique(&edges, 0, 20);
    add_clique(&edges, 20, 20);
    for (int32_t i = 0; i < 20; i++)
        add_edge(&edges, i, 20 + i, 1);
    const ndfa_clustering *found =
        judge(graph_of(40, edges), (ndfa_cluster_options){.method = NDFA_METHOD_LEIDEN,
                                                          .objective = NDFA_OBJECTIVE_CPM,
                                                          .resolution = 0.0501});
    cr_assert_eq(found->k, 2);
    NEAR(firm_share(found), 1, 0);
    NEAR(found->confidence->communities[0], 0.75, 0.15);
    NEAR(found->confidence->communities[1], found->confidence->communities[0], 0);
}

Test(confidence, neither_threads_nor_the_order_of_rows_matter)
{
    const edge_set edges = planted_edges(8000, 40, 70000, 0.55);
    const ndfa_graph *forwards = read_edges(edges, false, (ndfa_read_options){0});
    const ndfa_graph *backwards = read_edges(edges, true, (ndfa_read_options){0});
    ndfa_context_set_threads(context, 1);
    const ndfa_clustering *first = judge(forwards, METHODS[2]);
    ndfa_context_set_threads(context, 3);
    const ndfa_clustering *second = judge(backwards, METHODS[2]);
    cr_assert_lt(firm_share(first), 0.99);
    double *by_name = zeros(8000, sizeof *by_name);
    for (int32_t node = 0; node < first->nodes; node++)
        by_name[strtol(ndfa_graph_node_name(forwards, node) + 1, NULL, 10)] =
            first->confidence->nodes[node];
    for (int32_t node = 0; node < second->nodes; node++)
        NEAR(second->confidence->nodes[node],
             by_name[strtol(ndfa_graph_node_name(backwards, node) + 1, NULL, 10)], 0);
}

Test(confidence, the_runs_keep_their_messages_to_themselves)
{
    const ndfa_graph *graph = graph_of(200, random_edges(200, 0.02, 0));
    cluster_with(graph, METHODS[6]);
    const size_t plain = strlen(messages());
    cr_assert_gt(plain, 0);
    judge(graph, METHODS[6]);
    cr_assert_eq(strlen(messages()), 2 * plain);
}

static bool stop_half_way(void *user, const char *stage, double fraction)
{
    (void)user;
    return !strstr(stage, "perturbed") || fraction < 0.5;
}

Test(confidence, the_runs_can_be_cancelled_and_leave_the_seed_as_it_was)
{
    const ndfa_graph *graph = graph_of(300, random_edges(300, 0.03, 0));
    const ndfa_clustering *before = cluster_with(graph, METHODS[2]);
    const ndfa_cluster_options options = {sizeof options, .method = NDFA_METHOD_LEIDEN,
                                          .confidence = true};
    ndfa_clustering *found = NULL;
    ndfa_context_set_progress(context, stop_half_way, NULL);
    FAILS(ndfa_cluster(context, graph, &options, &found), NDFA_CANCELLED, "perturbed");
    cr_assert_null(found);
    cr_assert_arr_eq(cluster_with(graph, METHODS[2])->labels, before->labels,
                     300 * sizeof(int32_t));
}

Test(confidence, graphs_of_a_few_nodes_get_shares)
{
    for (int trial = 0; trial < 60; trial++) {
        const int32_t nodes = 4 + below(9);
        const ndfa_graph *graph =
            graph_of(nodes, random_edges(nodes, 0.7 * uniform(), trial % 3 / 2.0));
        for (int m = 0; m < LENGTH(METHODS); m++) {
            const ndfa_clustering *found = judge(graph, METHODS[m]);
            for (int32_t node = 0; node < nodes; node++)
                if (found->labels[node] < 0)
                    cr_assert(isnan(found->confidence->nodes[node]));
                else
                    NEAR(found->confidence->nodes[node], 0.5, 0.5);
            for (int32_t community = 0; community < found->k; community++)
                NEAR(found->confidence->communities[community], 0.5, 0.5);
        }
    }
}
