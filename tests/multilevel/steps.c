/* The engine's steps on graphs that are built so that one rule alone decides the outcome. */
#include "multilevel/multilevel.h"
#include "multilevel/view.h"
#include "support/support.h"

SUITE(steps);

static grouping groups_of(int32_t nodes, int32_t size)
{
    grouping groups = {0};
    OK(ndfa_singletons(context, nodes, &groups));
    for (int32_t node = 0; node < nodes; node++)
        groups.labels[node] = node / size;
    OK(ndfa_renumber(context, &groups));
    return groups;
}

/* No sweep gains as much as this tolerance asks, so there is only one. */
static void sweep_once(const network *net, double resolution, bool keeps_count, grouping *groups)
{
    random_stream random = open_stream(1, RANDOM_MOVES, 0);
    OK(ndfa_move_nodes(&(search){context, resolution, &random, .rules.keeps_count = keeps_count},
                       net, 10, groups));
}

Test(steps, a_move_wakes_every_neighbour_but_the_friends_that_it_joins)
{
    enum { MOVER, FRIEND_THERE, ENEMY_THERE, FRIEND_LEFT, NODES };
    edge_set edges = new_edges(3);
    add_edge(&edges, MOVER, FRIEND_THERE, 3);
    add_edge(&edges, MOVER, ENEMY_THERE, -1);
    add_edge(&edges, MOVER, FRIEND_LEFT, 1);
    SCOPED_BY(ndfa_network_release) network net = {0};
    OK(ndfa_network_of(context, graph_of(NODES, edges), false, &net));
    const view seen = {&net, .is_signed = true, .now.labels = (int32_t[]){1, 1, 1, 0},
                       .edges = (edge_out[NODES]){{0}}};
    uint8_t woken[NODES] = {0};
    wake_neighbours(&seen, &(move){MOVER, 0, 1}, woken);
    cr_assert_arr_eq(woken, ((uint8_t[]){[ENEMY_THERE] = true, [FRIEND_LEFT] = true}), NODES);
}

/* At the resolution 3/2, a leaf gains by joining the hub until a third of the leaves have. Chunks
 * that do not see each other's moves would let in more, unless replaying drops those. */
Test(steps, moves_that_no_longer_gain_are_dropped)
{
    enum { LEAVES = 3000 };
    edge_set edges = new_edges(LEAVES);
    for (int32_t leaf = 1; leaf <= LEAVES; leaf++)
        add_edge(&edges, 0, leaf, 1);
    SCOPED_BY(ndfa_network_release) network net = {0};
    SCOPED_BY(release_grouping) grouping groups = groups_of(LEAVES + 1, 1);
    OK(ndfa_network_of(context, graph_of(LEAVES + 1, edges), false, &net));
    sweep_once(&net, 1.5, false, &groups);
    int32_t joined = 0;
    for (int32_t leaf = 1; leaf <= LEAVES; leaf++)
        joined += groups.labels[leaf] == groups.labels[0];
    NEAR(joined, LEAVES / 3.0, 1);
}

/* Both members of a pair would leave it, and some do so in chunks that cannot see each other. */
Test(steps, moves_that_keep_the_count_empty_no_community)
{
    enum { NODES = 1000 };
    SCOPED_BY(ndfa_network_release) network net = {0};
    SCOPED_BY(release_grouping) grouping pairs = groups_of(NODES, 2);
    OK(ndfa_network_of(context, graph_of(NODES, planted_edges(NODES, 7, 5 * NODES, 0.1)), false,
                       &net));
    sweep_once(&net, 1, true, &pairs);
    cr_assert_eq(pairs.count, NODES / 2);
}

/* Node 0 has its heaviest edge to a hub, but less weight there than chance would give it. */
Test(steps, refinement_joins_by_modularity_and_not_by_weight)
{
    enum { NODE, PARTNER, HUB, OTHER_HUB, NODES };
    edge_set edges = new_edges(3);
    add_edge(&edges, NODE, PARTNER, 2);
    add_edge(&edges, NODE, HUB, 3);
    add_edge(&edges, HUB, OTHER_HUB, 50);
    SCOPED_BY(ndfa_network_release) network net = {0};
    SCOPED_BY(release_grouping) grouping all = groups_of(NODES, NODES);
    SCOPED_BY(release_grouping) grouping subgroups = {0};
    OK(ndfa_network_of(context, graph_of(NODES, edges), false, &net));
    OK(ndfa_refine_communities(&(search){context, 1, NULL}, &net, &all, &subgroups));
    cr_assert_arr_eq(subgroups.labels, ((int32_t[]){0, 0, 1, 1}), NODES * sizeof(int32_t));
}

enum { MERGED_NODES = 40, GROUP_SIZE = 4, GROUPS = MERGED_NODES / GROUP_SIZE };

/* What a rule maximises, summed over the groups from the dense matrix. */
static double rules_value(merge_rule rule, const double *a, const int32_t *labels)
{
    double inside[GROUPS] = {0};
    double volumes[GROUPS] = {0};
    double total = 0;
    for (int cell = 0; cell < MERGED_NODES * MERGED_NODES; cell++) {
        const int32_t group = labels[cell / MERGED_NODES];
        const double weight = a[cell] * (cell / MERGED_NODES == cell % MERGED_NODES ? 2 : 1);
        inside[group] += weight * (group == labels[cell % MERGED_NODES]);
        volumes[group] += weight;
        total += weight;
    }
    double sum = 0;
    for (int group = 0; group < GROUPS; group++) {
        const double expected = volumes[group] * volumes[group] / total;
        if (rule == BY_OBJECTIVE)
            sum += inside[group] - expected;
        else if (inside[group] > 0)
            sum += rule == BY_LIKELIHOOD ? inside[group] * log(inside[group] / expected)
                                         : inside[group] / volumes[group];
    }
    return sum;
}

static double best_single_merge(merge_rule rule, const double *a)
{
    double best = -HUGE_VAL;
    for (int cell = 0; cell < MERGED_NODES * MERGED_NODES; cell++) {
        const int32_t kept = cell / MERGED_NODES / GROUP_SIZE;
        const int32_t lost = cell % MERGED_NODES / GROUP_SIZE;
        int32_t labels[MERGED_NODES];
        for (int32_t node = 0; node < MERGED_NODES; node++)
            labels[node] = node / GROUP_SIZE == lost ? kept : node / GROUP_SIZE;
        if (kept != lost && a[cell] > 0)
            best = fmax(best, rules_value(rule, a, labels));
    }
    return best;
}

Test(steps, a_merge_is_the_best_by_its_rules_definition)
{
    const merge_rule rules[] = {BY_OBJECTIVE, BY_NORMALIZED_CUT, BY_LIKELIHOOD};
    for (int trial = 0; trial < 60; trial++) {
        seed_random(trial);
        const merge_rule rule = rules[trial % LENGTH(rules)];
        const ndfa_graph *graph = graph_of(MERGED_NODES, random_edges(MERGED_NODES, 0.2, 0));
        SCOPED_BY(ndfa_network_release) network net = {0};
        SCOPED_BY(release_grouping) grouping groups = groups_of(MERGED_NODES, GROUP_SIZE);
        OK(ndfa_network_of(context, graph, false, &net));
        OK(ndfa_merge_groups(&(search){context, 1}, &net, rule, GROUPS - 1, &groups));
        const double *a = dense_of(graph);
        NEAR(rules_value(rule, a, groups.labels), best_single_merge(rule, a), 1e-5);
    }
}
