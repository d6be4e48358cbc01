/* The methods on directed graphs. */
#include "support/support.h"

#include <stdio.h>

SUITE(directions);

/* Random pairs, so that without directions there is nothing to find. An arc leads from a group to
 * the next one with the chance `forward`, and between other groups either way. */
static edge_set flow_edges(int32_t nodes, int32_t k, int32_t degree, double forward)
{
    edge_set arcs = new_edges(nodes * degree / 2);
    while (arcs.count < nodes * degree / 2) {
        const int32_t a = below(nodes);
        const int32_t b = below(nodes);
        const bool leads = (a + 1) % k == b % k && (k > 2 || a % k == 0);
        const bool follows = (b + 1) % k == a % k && !leads;
        const bool as_drawn = uniform() < (leads ? forward : follows ? 1 - forward : 0.5);
        if (a != b)
            add_edge(&arcs, as_drawn ? a : b, as_drawn ? b : a, 1);
    }
    return arcs;
}

/* Two groups show only in what their nodes send and receive, and four take only three vectors. */
Test(directions, groups_that_show_only_in_direction_are_found_with_no_other_flag)
{
    enum { NODES = 900 };
    for (int32_t k = 2; k <= 5; k++) {
        const edge_set arcs = flow_edges(NODES, k, 22 * k, 0.97);
        const ndfa_graph *graph = directed_graph_of(NODES, arcs);
        for (int32_t given = 0; given <= k; given += k) {
            const ndfa_clustering *found = cluster(graph, given, NDFA_METHOD_AUTO);
            cr_assert_eq(found->k, k);
            cr_assert_gt(compare(NODES, found->labels, cyclic_labels(NODES, k)).ami, 0.9);
        }
        CONTAINS(cluster(graph, 0, NDFA_METHOD_AUTO)->reason, "directions of their arcs");
        cr_assert_null(ndfa_context_warning(context, 0));
        cr_assert_eq(cluster(graph_of(NODES, arcs), 0, NDFA_METHOD_AUTO)->k, 1);
        ndfa_context_clear_messages(context);
    }
}

/* Their ids would spread to all the wrong nodes, since an arc seldom stays within a group. */
Test(directions, pins_name_such_groups_and_do_not_dissolve_them)
{
    enum { NODES = 600, K = 3, PINNED = 60 };
    const ndfa_graph *graph = directed_graph_of(NODES, flow_edges(NODES, K, 66, 0.97));
    int32_t pins[NODES];
    for (int32_t node = 0; node < NODES; node++)
        pins[node] = node < PINNED ? (node + (node == 0)) % K : -1;
    const ndfa_steering steering = {sizeof steering, .fixed = pins};
    for (int32_t given = 0; given <= K; given += K) {
        const ndfa_clustering *found = cluster_with(
            graph,
            (ndfa_cluster_options){.k = given, .method = NDFA_METHOD_AUTO, .steering = &steering});
        int32_t right = 0;
        for (int32_t node = 0; node < NODES; node++)
            right += found->ids[found->labels[node]] == node % K;
        cr_assert(right > 0.98 * NODES && isnan(found->stability));
    }
}

/* Mutual arcs are not two observations, and a tournament's sums have no noise at all. */
Test(directions, noise_has_no_communities_however_its_arcs_are_paired)
{
    enum { NODES = 400, PLAYERS = 120 };
    const edge_set one_way = flow_edges(NODES, 3, 24, 0.5);
    edge_set mutual = new_edges(2 * one_way.count);
    for (int32_t e = 0; e < one_way.count; e++) {
        add_edge(&mutual, one_way.sources[e], one_way.targets[e], 1);
        add_edge(&mutual, one_way.targets[e], one_way.sources[e], 1);
    }
    edge_set games = new_edges(PLAYERS * PLAYERS);
    for (int32_t a = 0; a < PLAYERS; a++)
        for (int32_t b = 0; b < a; b++) {
            const int32_t winner = below(2) ? a : b;
            add_edge(&games, winner, a + b - winner, 1);
        }
    cr_assert_eq(cluster(directed_graph_of(NODES, one_way), 0, NDFA_METHOD_AUTO)->k, 1);
    cr_assert_eq(cluster(directed_graph_of(NODES, mutual), 0, NDFA_METHOD_AUTO)->k, 1);
    cr_assert_eq(cluster(directed_graph_of(PLAYERS, games), 0, NDFA_METHOD_AUTO)->k, 1);
}

Test(directions, groups_that_hold_their_arcs_are_found_by_every_method)
{
    enum { NODES = 600, K = 4 };
    const ndfa_graph *graph = directed_graph_of(NODES, planted_edges(NODES, K, 15 * NODES, 0.2));
    for (int method = NDFA_METHOD_REGULARIZED; method <= NDFA_METHOD_LEIDEN; method++)
        for (int32_t given = 0; given <= K; given += K) {
            const ndfa_clustering *found = cluster(graph, given, method);
            cr_assert_gt(compare(NODES, found->labels, cyclic_labels(NODES, K)).ami, 0.97);
        }
}

Test(directions, the_papers_rows_are_the_left_and_right_singular_vectors)
{
    enum { NODES = 50, K = 3 };
    edge_set arcs = new_edges(NODES * NODES);
    for (int32_t e = 0; e < 12 * NODES; e++)
        add_edge(&arcs, below(NODES), below(NODES), gaussian());
    const ndfa_graph *graph = directed_graph_of(NODES, arcs);
    const double *a = dense_arcs_of(graph);
    edge_set gram = new_edges(NODES * NODES); /* A Aᵀ, whose eigenvalues are their squares */
    for (int32_t i = 0; i < NODES; i++)
        for (int32_t j = 0; j <= i; j++) {
            add_edge(&gram, i, j, 0);
            for (int32_t c = 0; c < NODES; c++)
                gram.weights[gram.count - 1] += a[i * NODES + c] * a[j * NODES + c];
        }
    const double *squares = dense_spectrum(graph_of(NODES, gram));
    double listed[K];
    OK(ndfa_spectrum(
        context, graph,
        &(ndfa_cluster_options){sizeof(ndfa_cluster_options), .method = NDFA_METHOD_DFA}, K,
        listed));
    const ndfa_embedding *embedding = cluster(graph, K, NDFA_METHOD_DFA)->embedding;
    cr_assert(embedding->nodes == NODES && embedding->width == 2 * K);
    for (int32_t c = 0; c < K; c++) {
        NEAR(listed[c], sqrt(squares[c]), 1e-9);
        for (int32_t i = 0; i < NODES; i++) {
            double sent = 0;
            for (int32_t j = 0; j < NODES; j++)
                sent += a[i * NODES + j] * embedding->rows[(2 * j + 1) * K + c];
            NEAR(sent, sqrt(squares[c]) * embedding->rows[2 * i * K + c], 1e-9);
        }
    }
}

/* The last node's only arc leads to a node that receives no other. */
Test(directions, a_node_whose_roles_are_cut_off_goes_with_its_neighbour)
{
    enum { NODES = 300, HOST = NODES, GUEST };
    const edge_set planted = planted_edges(NODES, 3, 12 * NODES, 0.1);
    edge_set arcs = new_edges(planted.count + 9);
    for (int32_t e = 0; e < planted.count; e++)
        add_edge(&arcs, planted.sources[e], planted.targets[e], 1);
    for (int32_t friend = 1; friend < 24; friend += 3)
        add_edge(&arcs, HOST, friend, 1);
    add_edge(&arcs, GUEST, HOST, 1);
    const ndfa_clustering *found =
        cluster(directed_graph_of(NODES + 2, arcs), 3, NDFA_METHOD_REGULARIZED);
    cr_assert(found->unplaced == 0 && found->labels[GUEST] == found->labels[1]);
}

/* Names out of order, and a node without arcs, make the methods work on a copy of the graph. */
Test(directions, the_order_of_the_rows_and_a_checkpoint_change_nothing)
{
    enum { NODES = 300 };
    const edge_set arcs = flow_edges(NODES, 3, 60, 0.95);
    FILE *file = fopen("named.tsv", "w");
    for (int32_t e = 0; e < arcs.count; e++)
        fprintf(file, "n%d\tn%d\t1\n", arcs.sources[e], arcs.targets[e]);
    fputs("n0\tn999\t0\n", file);
    fclose(file);
    const ndfa_graph *named =
        load("named.tsv", &(ndfa_read_options){sizeof(ndfa_read_options), .directed = true});
    const ndfa_graph *numbered = directed_graph_of(NODES, arcs);
    for (int run = 0; run < 3; run++) {
        const ndfa_cluster_options options = {.method = run ? NDFA_METHOD_AUTO : NDFA_METHOD_LEIDEN,
                                              .checkpoint = run ? "saved" : NULL};
        const int32_t *plain = cluster(numbered, 0, options.method)->labels;
        const ndfa_clustering *found = cluster_with(named, options);
        int32_t labels[NODES];
        for (int32_t node = 0; node < NODES; node++)
            labels[strtol(ndfa_graph_node_name(named, node) + 1, NULL, 10)] = found->labels[node];
        cr_assert_eq(compare(NODES, labels, plain).errors, 0);
    }
    CONTAINS(messages(), "saved");
}
