/* Small graphs on which spectral clustering tends to fail. */
#include "support/support.h"

SUITE(solving);

static const ndfa_method METHODS[] = {NDFA_METHOD_REGULARIZED, NDFA_METHOD_NDFA, NDFA_METHOD_DFA,
                                      NDFA_METHOD_AUTO};

static void assert_blocks_of(const ndfa_clustering *found, int32_t size)
{
    cr_assert_eq(compare(found->nodes, found->labels, block_labels(found->nodes, size)).errors, 0);
}

Test(solving, complete_bipartite)
{
    edge_set edges = new_edges(25);
    for (int32_t e = 0; e < 25; e++)
        add_edge(&edges, e / 5, 5 + e % 5, 1);
    for (int m = 0; m < LENGTH(METHODS); m++)
        assert_blocks_of(cluster(graph_of(10, edges), 2, METHODS[m]), 5);
    const ndfa_eigenpairs *pairs =
        cluster(graph_of(10, edges), 2, NDFA_METHOD_NDFA)->embedding->eigenpairs;
    NEAR(pairs->values[0], 5, 1e-12);
    NEAR(pairs->values[1], -5, 1e-12);
}

Test(solving, eight_equal_cliques)
{
    edge_set edges = new_edges(8 * 400 * 200);
    for (int32_t clique = 0; clique < 8; clique++)
        add_clique(&edges, 400 * clique, 400);
    const ndfa_graph *graph = graph_of(3200, edges);
    for (int m = 0; m < LENGTH(METHODS); m++)
        assert_blocks_of(cluster(graph, 8, METHODS[m]), 400);
    NEAR(cluster(graph, 8, NDFA_METHOD_NDFA)->embedding->eigenpairs->values[7], 399, 1e-6);
}

Test(solving, graphs_with_next_to_nothing_in_them)
{
    const char *const files[] = {"a a 1\nb b 2\nc c 2\n", "a b 0\nb c 0\n", "a a 0\n", "a a 3\n",
                                 "a b\na c\na d\n"};
    for (int i = 0; i < LENGTH(files) * LENGTH(METHODS); i++) {
        const ndfa_graph *graph = load(write_file("edges", files[i % LENGTH(files)]), NULL);
        for (int32_t k = 1; k <= ndfa_graph_summarize(graph)->nodes; k++) {
            const ndfa_clustering *found = cluster(graph, k, METHODS[i / LENGTH(files)]);
            int32_t placed = 0;
            for (int32_t c = 0; c < found->k; c++)
                placed += found->sizes[c];
            cr_assert(placed == found->nodes || placed == found->nodes - found->unplaced);
            cr_assert(found->k == k || ndfa_context_warning(context, 0));
            const ndfa_eigenpairs *pairs = found->embedding->eigenpairs;
            for (int32_t cell = 0; cell < pairs->nodes * pairs->k; cell++)
                cr_assert(isfinite(pairs->vectors[cell]));
        }
    }
}

Test(solving, two_cliques_with_any_k)
{
    edge_set edges = new_edges(100);
    add_clique(&edges, 0, 6);
    add_clique(&edges, 6, 6);
    const ndfa_graph *graph = graph_of(12, edges);
    for (int m = 0; m < LENGTH(METHODS); m++) {
        for (int32_t k = 1; k <= 12; k++)
            cr_assert_gt(cluster(graph, k, METHODS[m])->sizes[k - 1], 0);
        ndfa_clustering *found;
        const ndfa_cluster_options options = {sizeof options, 13, .method = METHODS[m]};
        FAILS(ndfa_cluster(context, graph, &options, &found), NDFA_INVALID_ARGUMENT,
              "between 1 and 12");
    }
}

Test(solving, a_node_whose_only_edge_has_weight_zero)
{
    const ndfa_graph *graph =
        load(write_file("edges", "0 1 1\n1 2 1\n0 2 1\n3 4 1\n4 5 1\n3 5 1\n2 3 1\n5 6 0\n"), NULL);
    for (int m = 0; m < LENGTH(METHODS); m++) {
        ndfa_context_clear_messages(context);
        const ndfa_clustering *found = cluster(graph, 2, METHODS[m]);
        cr_assert_eq(found->unplaced, 1);
        cr_assert_eq(compare(7, found->labels, (int32_t[]){0, 0, 0, 1, 1, 1, -1}).errors, 0);
        CONTAINS(messages(), "1 node is unplaced");
    }
}

Test(solving, order_names_and_units_do_not_matter)
{
    const int32_t n = 600;
    const edge_set edges = planted_edges(n, 4, 4000, 0.35);
    edge_set changed = new_edges(edges.count);
    for (int32_t e = edges.count - 1; e >= 0; e--)
        add_edge(&changed, edges.targets[e] * 7 % n, edges.sources[e] * 7 % n,
                 edges.weights[e] * 1e-9);
    for (int m = 0; m < LENGTH(METHODS); m++) {
        const int32_t *labels = cluster(graph_of(n, edges), 4, METHODS[m])->labels;
        const int32_t *renamed = cluster(graph_of(n, changed), 4, METHODS[m])->labels;
        int32_t *restored = zeros(n, sizeof *restored);
        for (int32_t node = 0; node < n; node++)
            restored[node] = renamed[node * 7 % n];
        cr_assert_eq(compare(n, labels, restored).errors, 0);
    }
}

static bool count_down(void *remaining, const char *stage, double fraction)
{
    (void)stage, (void)fraction;
    return --*(int *)remaining != 0;
}

/* The sanitizers' run checks that nothing leaks. */
Test(solving, cancelling_stops_at_once_wherever_it_comes)
{
    const ndfa_graph *graph = graph_of(400, planted_edges(400, 2, 3000, 0.2));
    for (int m = 0; m <= NDFA_METHOD_LEIDEN; m++) {
        const ndfa_cluster_options options = {sizeof options, 2, .method = m,
                                              .levels = m == NDFA_METHOD_LEIDEN};
        ndfa_clustering *found = NULL;
        int calls = 0;
        for (ndfa_status status = NDFA_CANCELLED; status == NDFA_CANCELLED;) {
            int remaining = ++calls;
            ndfa_context_set_progress(context, count_down, &remaining);
            status = ndfa_cluster(context, graph, &options, &found);
            cr_assert(status == NDFA_OK ? remaining > 0
                                        : status == NDFA_CANCELLED && remaining == 0 && !found);
        }
        cr_assert_gt(calls, 10);
        ndfa_clustering_free(found);
    }
}
