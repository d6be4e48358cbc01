/* What an update finds and what it leaves alone, and the shapes that steering gives. promises.c has
 * the rules that must hold on any graph. */
#include "multilevel/toll.h"
#include "support/support.h"

SUITE(updates);

enum { SIZE = 120, GROUPS = 10, NODES = GROUPS * SIZE };

static void add_within(edge_set *edges, const int32_t *groups, int32_t nodes, int32_t group,
                       int degree)
{
    for (int32_t node = 0; node < nodes; node++)
        for (int added = 0; groups[node] == group && added < degree / 2;) {
            const int32_t other = below(nodes);
            if (groups[other] == group && other != node && ++added)
                add_edge(edges, node, other, 1);
        }
}

static edge_set edges_of(const int32_t *groups, int32_t nodes)
{
    edge_set edges = new_edges(40 * nodes);
    for (int32_t group = 0; group <= GROUPS; group++)
        add_within(&edges, groups, nodes, group, 16);
    add_random(&edges, 0, nodes, nodes);
    return edges;
}

static const ndfa_clustering *steered(const ndfa_graph *graph, ndfa_cluster_options options,
                                      ndfa_steering steering)
{
    steering.size = sizeof steering;
    options.steering = &steering;
    return cluster_with(graph, options);
}

/* The update must give the groups under their own numbers, without help from a run from scratch. */
static void assert_found(int32_t nodes, edge_set edges, const int32_t *groups,
                         ndfa_changes expected)
{
    int32_t *initial = block_labels(nodes, SIZE);
    for (int32_t node = NODES; node < nodes; node++)
        initial[node] = -1;
    for (int method = NDFA_METHOD_AUTO; method <= NDFA_METHOD_LEIDEN; method++) {
        const ndfa_clustering *found =
            steered(graph_of(nodes, edges), (ndfa_cluster_options){.method = method},
                    (ndfa_steering){.initial = initial});
        for (int32_t node = 0; node < nodes; node++)
            cr_assert_eq(found->ids[found->labels[node]], groups[node], "node %d", node);
        cr_assert_arr_eq(found->changes, &expected, sizeof expected);
        cr_assert_null(strstr(messages(), "from scratch"));
    }
}

Test(updates, the_larger_part_of_a_split_keeps_the_id)
{
    int32_t *groups = block_labels(NODES, SIZE);
    for (int32_t node = 0; node < 50; node++)
        groups[node] = GROUPS;
    assert_found(NODES, edges_of(groups, NODES), groups, (ndfa_changes){.moved = 50, .split = 1});
}

Test(updates, two_communities_merge)
{
    int32_t *groups = block_labels(NODES, SIZE);
    for (int32_t node = SIZE; node < 2 * SIZE; node++)
        groups[node] = 0;
    assert_found(NODES, edges_of(groups, NODES), groups,
                 (ndfa_changes){.moved = SIZE, .merged = 1});
}

Test(updates, new_nodes_found_a_community_or_join_one)
{
    int32_t *groups = block_labels(NODES + SIZE, SIZE);
    for (int32_t node = NODES; node < NODES + 20; node++)
        groups[node] = node % GROUPS;
    assert_found(NODES + SIZE, edges_of(groups, NODES + SIZE), groups,
                 (ndfa_changes){.new_nodes = SIZE, .born = 1});
}

/* They keep their old edges, so none of them gains by moving alone. */
Test(updates, old_nodes_from_all_communities_found_one_together)
{
    int32_t *groups = block_labels(NODES, SIZE);
    edge_set edges = edges_of(groups, NODES);
    for (int32_t node = 0; node < NODES; node += 12)
        groups[node] = GROUPS;
    add_within(&edges, groups, NODES, GROUPS, 60);
    assert_found(NODES, edges, groups, (ndfa_changes){.moved = NODES / 12, .born = 1});
}

Test(updates, the_toll_stops_ties_and_chance_but_not_new_nodes)
{
    const inertia toll = {1, 1};
    cr_assert(!pays_toll(&toll, (transfer){1, 1, 2, 2, 0.2}));
    cr_assert(pays_toll(&toll, (transfer){1, 0, 2, 2, 0.2}));
    cr_assert(pays_toll(&toll, (transfer){1, 1, 2, 3, 1}));
    cr_assert(!pays_toll(&toll, (transfer){50, 50, 20, 30, 10}));
    cr_assert(pays_toll(&toll, (transfer){50, 50, 200, 300, 100}));
    /* This merge gains at the resolution that it is tried at, but not at twice that. */
    cr_assert(pays_toll(&toll, (transfer){50, 50, 0, 1000, 400}));
    cr_assert(!pays_toll(&(inertia){1, 2}, (transfer){50, 50, 0, 1000, 400}));
}

/* Modularity's own scale would pair the cliques, or part the pairs if the ring were short. */
Test(updates, auto_keeps_the_scale_of_the_labels)
{
    enum { CLIQUES = 240, CLIQUE = 5, ALL = CLIQUES * CLIQUE };
    const ndfa_graph *graph = graph_of(ALL, ring_of_cliques(CLIQUES, CLIQUE));
    for (int32_t size = CLIQUE; size <= 40 * CLIQUE; size *= 6) {
        const ndfa_clustering *found =
            steered(graph, (ndfa_cluster_options){.method = NDFA_METHOD_AUTO},
                    (ndfa_steering){.initial = block_labels(ALL, size)});
        cr_assert(found->changes->moved == 0 && !found->candidates, "%d", size);
    }
}

Test(updates, labels_from_the_spectrum_survive_and_so_do_levels)
{
    const ndfa_graph *graph = load(public_data("labelled/stocks-corr2020.tsv"), NULL);
    const ndfa_cluster_options options = {.method = NDFA_METHOD_AUTO, .levels = true};
    const ndfa_clustering *first = cluster_with(graph, options);
    const ndfa_clustering *again =
        steered(graph, options,
                (ndfa_steering){.initial = first->labels,
                                .initial_levels = first->levels->labels,
                                .initial_level_count = first->levels->count});
    cr_assert_eq(again->changes->moved, 0);
    cr_assert_eq(again->levels->count, first->levels->count);
    cr_assert_arr_eq(again->levels->labels, first->levels->labels,
                     (size_t)first->levels->count * first->nodes * sizeof(int32_t));
}

Test(updates, coarse_levels_keep_their_groups_as_the_graph_grows)
{
    int32_t *groups = block_labels(NODES + 10, SIZE);
    int32_t *levels = zeros((size_t)2 * (NODES + 10), sizeof *levels);
    for (int32_t node = 0; node < NODES + 10; node++) {
        groups[node] = node < NODES ? groups[node] : node % GROUPS;
        levels[node] = node < NODES ? groups[node] / 5 : -1;
        levels[NODES + 10 + node] = node < NODES ? groups[node] : -1;
    }
    const ndfa_levels *found =
        steered(graph_of(NODES + 10, edges_of(groups, NODES + 10)),
                (ndfa_cluster_options){.method = NDFA_METHOD_AUTO, .levels = true},
                (ndfa_steering){.initial = levels + NODES + 10,
                                .initial_levels = levels,
                                .initial_level_count = 2})
            ->levels;
    cr_assert(found->count == 2 && found->own == 1);
    for (int32_t node = 0; node < NODES + 10; node++)
        cr_assert_eq(found->ids[found->labels[node]], groups[node] / 5);
}

Test(updates, a_cap_divides_along_the_structure_and_no_further_than_it_must)
{
    const int32_t *groups = block_labels(NODES, SIZE);
    const ndfa_graph *graph = graph_of(NODES, edges_of(groups, NODES));
    const ndfa_cluster_options coarse = {.method = NDFA_METHOD_LEIDEN, .resolution = 0.01};
    const ndfa_clustering *found = steered(graph, coarse, (ndfa_steering){.max_size = 2 * SIZE});
    cr_assert_eq(compare(NODES, found->labels, groups).errors, 0);
    const ndfa_cluster_options plain = {.method = NDFA_METHOD_AUTO};
    cr_assert_leq(steered(graph, plain, (ndfa_steering){.max_size = SIZE * 3 / 4})->k,
                  5 * GROUPS / 2);
}

Test(updates, both_bounds_leave_no_node_of_a_clique_or_a_star_out)
{
    const ndfa_cluster_options options = {.method = NDFA_METHOD_LEIDEN};
    const ndfa_steering sizes = {.min_size = 4, .max_size = 10};
    edge_set clique = new_edges(55);
    add_clique(&clique, 0, 11);
    cr_assert_eq(steered(graph_of(11, clique), options, sizes)->unplaced, 0);
    cr_assert_eq(steered(graph_of(41, tree_edges(41, 40)), options, sizes)->unplaced, 0);
}

Test(updates, a_group_without_structure_stays_whole_within)
{
    const int32_t *groups = block_labels(NODES, SIZE);
    int32_t *within = zeros(NODES, sizeof *within);
    for (int32_t node = 0; node < NODES; node++)
        within[node] = MIN(groups[node], 6);
    const ndfa_clustering *found = steered(graph_of(NODES, edges_of(groups, NODES)),
                                           (ndfa_cluster_options){.method = NDFA_METHOD_AUTO},
                                           (ndfa_steering){.within = within});
    cr_assert_eq(compare(NODES, found->labels, groups).errors, 0);
    CONTAINS(messages(), "6 of the 7 groups of --within stayed whole");
}

/* Any cut of a mesh has evidence, but another run makes another. */
Test(updates, a_mesh_stays_whole_within)
{
    edge_set edges = new_edges(2 * 900);
    add_grid(&edges, 0, 30);
    cr_assert_eq(steered(graph_of(900, edges), (ndfa_cluster_options){.method = NDFA_METHOD_AUTO},
                         (ndfa_steering){.within = block_labels(900, 900)})
                     ->k,
                 1);
}
