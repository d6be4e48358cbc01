/* The constant Potts model as a caller meets it, and the options that do not go together. */
#include "support/support.h"

SUITE(objectives);

static const ndfa_clustering *by_cpm(const ndfa_graph *graph, double resolution)
{
    return cluster_with(graph, (ndfa_cluster_options){.method = NDFA_METHOD_AUTO,
                                                      .resolution = resolution,
                                                      .objective = NDFA_OBJECTIVE_CPM,
                                                      .has_resolution = true});
}

/* Modularity would join neighbouring cliques of so long a ring. */
Test(objectives, cpm_has_no_resolution_limit_and_is_in_the_weights_unit)
{
    enum { CLIQUES = 200, SIZE = 4, NODES = CLIQUES * SIZE };
    for (int power = -9; power <= 9; power += 9) {
        const double unit = pow(10, power);
        edge_set edges = ring_of_cliques(CLIQUES, SIZE);
        for (int32_t e = 0; e < edges.count; e++)
            edges.weights[e] = unit;
        const ndfa_graph *graph = graph_of(NODES, edges);
        const ndfa_clustering *found = by_cpm(graph, 0.07 * unit);
        cr_assert_eq(compare(NODES, found->labels, block_labels(NODES, SIZE)).errors, 0);
        cr_assert_eq(found->resolution, 0.07 * unit);
        cr_assert_lt(by_cpm(graph, 0.06 * unit)->k, CLIQUES); /* one edge in 16 pairs is 0.0625 */
        cr_assert_str_empty(messages());
        cr_assert_eq(by_cpm(graph, 1.01 * unit)->k, NODES);
        CONTAINS(messages(), "every node is a community by itself; try a lower --resolution");
        ndfa_context_clear_messages(context);
    }
}

Test(objectives, cpm_at_the_resolution_0_parts_only_what_is_opposed)
{
    enum { NODES = 120, FACTIONS = 4 };
    edge_set edges = new_edges(NODES * NODES);
    add_blocks(&edges, NODES, FACTIONS, 0.3, -0.1);
    const ndfa_clustering *found = by_cpm(graph_of(NODES, edges), 0);
    cr_assert_eq(compare(NODES, found->labels, cyclic_labels(NODES, FACTIONS)).errors, 0);
    cr_assert_eq(by_cpm(load(KARATE, NULL), 0)->k, 1);
}

Test(objectives, cpm_expects_the_mean_weight_unless_it_is_told_otherwise)
{
    const ndfa_clustering *found =
        cluster_with(load(KARATE, NULL), (ndfa_cluster_options){.method = NDFA_METHOD_AUTO,
                                                                .objective = NDFA_OBJECTIVE_CPM});
    NEAR(found->resolution, 2 * 231.0 / 34 / 34, 1e-15);
    CONTAINS(messages(), "no --resolution was given");
}

Test(objectives, cpm_takes_k_and_levels)
{
    enum { CLIQUES = 24, SIZE = 6, NODES = CLIQUES * SIZE };
    const ndfa_graph *graph = graph_of(NODES, ring_of_cliques(CLIQUES, SIZE));
    ndfa_cluster_options options = {.method = NDFA_METHOD_LEIDEN,
                                    .levels = true,
                                    .objective = NDFA_OBJECTIVE_CPM,
                                    .has_resolution = true};
    const ndfa_levels *levels = cluster_with(graph, options)->levels;
    cr_assert(levels->ks[0] == 1 && levels->count > 2 && levels->ks[levels->count - 1] <= CLIQUES);
    options.k = CLIQUES;
    cr_assert_eq(
        compare(NODES, cluster_with(graph, options)->labels, block_labels(NODES, SIZE)).errors, 0);
}

Test(objectives, the_spectral_methods_refuse_what_they_cannot_honour)
{
    const ndfa_graph *graph = load(KARATE, NULL);
    ndfa_clustering *found;
    ndfa_cluster_options options = {sizeof options, .objective = NDFA_OBJECTIVE_CPM};
    FAILS(ndfa_cluster(context, graph, &options, &found), NDFA_INVALID_ARGUMENT, "--objective cpm");
    options = (ndfa_cluster_options){sizeof options, .effort = 2};
    FAILS(ndfa_cluster(context, graph, &options, &found), NDFA_INVALID_ARGUMENT, "no --effort");
}

Test(objectives, options_of_the_spectrum_get_a_warning_under_a_resolution)
{
    const ndfa_graph *graph = load(KARATE, NULL);
    ndfa_cluster_options options = {.method = NDFA_METHOD_AUTO, .resolution = 1};
    cluster_with(graph, options);
    cr_assert_str_empty(messages());
    options.kmeans = &(ndfa_kmeans_options){sizeof(ndfa_kmeans_options), .starts = 50};
    options.eigen = &(ndfa_eigen_options){sizeof(ndfa_eigen_options), .max_iterations = 50};
    cluster_with(graph, options);
    CONTAINS(ndfa_context_warning(context, 0), "--starts has no effect");
    CONTAINS(ndfa_context_warning(context, 1), "--max-iterations has no effect");
    CONTAINS(ndfa_context_warning(context, 1), "give --effort");
}
