/* The engine's steps against the definitions of the objectives, on seeded random graphs. */
#include "multilevel/multilevel.h"
#include "multilevel/view.h"
#include "support/support.h"

SUITE(properties);

enum { TRIALS = 24, NODES = 40 };

/* Weighted, with loops; two trials in three are signed. One in four has weights of 1. */
static const ndfa_graph *trial_graph(int trial)
{
    seed_random(trial);
    edge_set edges = random_edges(NODES, 0.05 + 0.01 * trial, 0.2 * (trial % 3));
    for (int32_t e = 0; trial % 4 == 0 && e < edges.count; e++)
        edges.weights[e] = 1;
    return graph_of(NODES, edges);
}

enum { SIGNS = 2, KINDS = 4 };

/* A trial's graph with an objective. Of the kinds, 1 and 3 are CPM, and 2 and 3 are directed. */
typedef struct {
    const ndfa_graph *graph;
    ndfa_objective objective;
    double resolution;
    double *arcs; /* an undirected edge is an arc each way, and its loop two arcs */
} problem;

static ndfa_graph *with_directions(const ndfa_graph *graph)
{
    const double *a = dense_of(graph);
    edge_set arcs = new_edges(NODES * NODES);
    for (int cell = 0; cell < NODES * NODES; cell++)
        if (a[cell] != 0 && below(3) > 0)
            add_edge(&arcs, cell / NODES, cell % NODES,
                     a[cell] * (fabs(a[cell]) == 1 ? 1 : gaussian() + 2));
    return directed_graph_of(NODES, arcs);
}

static problem problem_of(int trial)
{
    const int kind = trial / TRIALS;
    const ndfa_graph *graph = trial_graph(trial % TRIALS);
    problem made = {kind < 2 ? graph : with_directions(graph), kind % 2,
                    kind % 2 ? 0.03 * (trial % 5) : 0.5 + trial % 5 * 0.5};
    made.arcs = kind < 2 ? dense_of(graph) : dense_arcs_of(made.graph);
    for (int node = 0; kind < 2 && node < NODES; node++)
        made.arcs[node * NODES + node] *= 2;
    return made;
}

/* The double sum over ordered pairs, with the resolution on modularity's positive part. */
static double by_definition(const problem *posed, const int32_t *labels)
{
    const double *a = posed->arcs;
    double out[SIGNS][NODES] = {0};
    double in[SIGNS][NODES] = {0};
    double totals[SIGNS] = {0};
    for (int cell = 0; cell < NODES * NODES; cell++) {
        out[a[cell] < 0][cell / NODES] += fabs(a[cell]);
        in[a[cell] < 0][cell % NODES] += fabs(a[cell]);
        totals[a[cell] < 0] += fabs(a[cell]);
    }
    double sum = 0;
    for (int i = 0; i < NODES; i++)
        for (int j = 0; j < NODES; j++) {
            const double by_degrees = posed->resolution * out[0][i] * in[0][j] / totals[0] -
                                      (totals[1] > 0 ? out[1][i] * in[1][j] / totals[1] : 0);
            const bool is_cpm = posed->objective == NDFA_OBJECTIVE_CPM;
            if (labels[i] == labels[j])
                sum += a[i * NODES + j] - (is_cpm ? posed->resolution : by_degrees);
        }
    return sum / (totals[0] + totals[1]);
}

static grouping random_groups(int32_t nodes, int32_t most)
{
    grouping groups = {0};
    OK(ndfa_singletons(context, nodes, &groups));
    for (int32_t node = 0; node < nodes; node++)
        groups.labels[node] = below(MIN(most, nodes));
    OK(ndfa_renumber(context, &groups));
    return groups;
}

static view view_of(const network *net, int32_t *labels, double resolution)
{
    const partition now = {labels, zeros(NODES, sizeof(int32_t)), zeros(NODES, sizeof(per_term))};
    const view seen = {net,
                       rates_at(&net->goal, resolution),
                       .is_signed = net->negative != NULL,
                       .now = now,
                       .edges = zeros(NODES, sizeof(edge_out)),
                       .keys = zeros((size_t)1 << table_bits(NODES), sizeof(int32_t)),
                       .links = zeros((size_t)1 << table_bits(NODES), sizeof(float))};
    for (int32_t node = 0; node < NODES; node++)
        add_member(&seen, node, labels[node], 1, net->goal.terms);
    return seen;
}

/* The most that moving the node to a neighbour's community would give. */
static double best_by_definition(const problem *posed, int32_t *labels, int32_t node)
{
    const int32_t own = labels[node];
    double best = by_definition(posed, labels);
    for (int32_t other = 0; other < NODES; other++)
        if (posed->arcs[node * NODES + other] != 0 || posed->arcs[other * NODES + node] != 0) {
            labels[node] = other == node ? own : labels[other];
            best = fmax(best, by_definition(posed, labels));
        }
    labels[node] = own;
    return best;
}

Test(properties, a_moves_gain_is_the_change_in_the_objective_and_none_is_larger)
{
    int moves[KINDS] = {0};
    for (int trial = 0; trial < KINDS * TRIALS; trial++) {
        const problem posed = problem_of(trial);
        SCOPED_BY(ndfa_network_release) network net = {0};
        SCOPED_BY(release_grouping) grouping groups = random_groups(NODES, 6);
        OK(ndfa_network_for(context, posed.graph, posed.objective, false, &net));
        const view seen = view_of(&net, groups.labels, posed.resolution);
        for (int32_t node = 0; node < NODES; node++) {
            const double before = by_definition(&posed, groups.labels);
            const double best = best_by_definition(&posed, groups.labels, node);
            const move step = best_move(&seen, node, net.goal.terms);
            const double gain = step.to == step.from ? 0 : gain_of(&seen, &step, net.goal.terms);
            moves[trial / TRIALS] += step.to != step.from;
            relabel(&seen, node, step.to, net.goal.terms);
            const double after = by_definition(&posed, groups.labels);
            NEAR(2 * gain / total_volume(&net), after - before, 1e-7);
            cr_assert_geq(after, best - 1e-7);
        }
    }
    for (int kind = 0; kind < KINDS; kind++)
        cr_assert_gt(moves[kind], TRIALS * NODES / 3);
}

Test(properties, the_scores_follow_the_objectives_definitions)
{
    for (int trial = 0; trial < KINDS * TRIALS; trial++) {
        problem posed = problem_of(trial);
        SCOPED_BY(release_grouping) grouping groups = random_groups(NODES, 2 + trial % 7);
        double value;
        OK(ndfa_score_objective(context, posed.graph, groups.labels, posed.objective,
                                posed.resolution, &value));
        NEAR(value, by_definition(&posed, groups.labels), 1e-12);
        posed.objective = NDFA_OBJECTIVE_MODULARITY;
        posed.resolution = 1;
        NEAR(modularity_of(posed.graph, groups.labels), by_definition(&posed, groups.labels),
             1e-12);
    }
}

Test(properties, aggregation_keeps_the_quality)
{
    for (int trial = 0; trial < KINDS * TRIALS; trial++) {
        const problem posed = problem_of(trial);
        SCOPED_BY(ndfa_network_release) network net = {0};
        SCOPED_BY(release_grouping) grouping ancestors = {0};
        OK(ndfa_network_for(context, posed.graph, posed.objective, false, &net));
        OK(ndfa_singletons(context, NODES, &ancestors));
        for (int32_t most = 24; most > 1; most /= 2) {
            SCOPED_BY(release_grouping) grouping groups = random_groups(net.nodes, most);
            double quality;
            OK(ndfa_quality(context, &net, &groups, posed.resolution, &quality));
            OK(ndfa_lift(context, &ancestors, &groups, &ancestors));
            NEAR(quality, by_definition(&posed, ancestors.labels), 1e-6);
            OK((trial % 8 ? ndfa_aggregate : ndfa_aggregate_tightly)(context, &net, &groups, &net));
        }
    }
}

/* So many groups leave 14 bits for a count, and have their sums hashed. The first two groups have
 * more edges between them than one entry can count. */
Test(properties, a_tight_level_counts_every_edge_between_groups)
{
    enum { HALF = 200, MANY = 70000, ALL = 2 * HALF + 2 * MANY };
    edge_set edges = new_edges(HALF * HALF + 2 * ALL);
    for (int32_t pair = 0; pair < HALF * HALF; pair++)
        add_edge(&edges, pair / HALF, HALF + pair % HALF, 1);
    for (int32_t node = 2 * HALF; node < ALL; node++) {
        add_edge(&edges, node, node % 3 ? below(node - 2) : node, 1);
        add_edge(&edges, node, node - 2, 1);
    }
    SCOPED_BY(ndfa_network_release) network net = {0};
    SCOPED_BY(ndfa_network_release) network tight = {0};
    SCOPED_BY(release_grouping) grouping groups = {0};
    OK(ndfa_network_of(context, graph_of(ALL, edges), false, &net));
    OK(ndfa_singletons(context, ALL, &groups));
    for (int32_t node = 0; node < ALL; node++)
        groups.labels[node] = node < 2 * HALF ? node / HALF : 2 + (node - 2 * HALF) / 2;
    groups.count = 2 + MANY;
    OK(ndfa_aggregate_tightly(context, &net, &groups, &tight));
    cr_assert(!tight.weights && (1 << tight.count_bits) < HALF * HALF);
    /* Each group's weights are summed with a factor that tells its neighbours apart. */
    double *surplus = zeros(groups.count, sizeof *surplus);
    for (int32_t e = 0; e < edges.count; e++) {
        const int32_t a = groups.labels[edges.sources[e]];
        const int32_t b = groups.labels[edges.targets[e]];
        surplus[a] += a == b ? 0 : 1 + b;
        surplus[b] += a == b ? 0 : 1 + a;
    }
    for (int32_t group = 0; group < groups.count; group++) {
        for (int64_t e = tight.begins[group]; e < tight.ends[group]; e++)
            surplus[group] -= (double)weight_of(&tight, e) * (1 + neighbour_of(&tight, e));
        NEAR(surplus[group], 0, 0);
    }
}

Test(properties, a_cut_keeps_the_quality_of_any_finer_partition)
{
    for (int trial = 0; trial < KINDS * TRIALS; trial++) {
        const problem posed = problem_of(trial);
        SCOPED_BY(ndfa_network_release) network net = {0};
        SCOPED_BY(release_grouping) grouping groups = random_groups(NODES, 3);
        SCOPED_BY(release_grouping) grouping finer = random_groups(NODES, 2);
        double quality;
        OK(ndfa_network_for(context, posed.graph, posed.objective, false, &net));
        OK(ndfa_cut_between(context, &net, &groups, &net));
        OK(ndfa_intersect(context, &groups, &finer));
        OK(ndfa_quality(context, &net, &finer, posed.resolution, &quality));
        NEAR(quality, by_definition(&posed, finer.labels), 1e-6);
        for (int32_t node = 0; node < NODES; node++)
            for (int64_t e = net.begins[node]; e < net.ends[node]; e++)
                cr_assert_eq(groups.labels[neighbour_of(&net, e)], groups.labels[node]);
    }
}

Test(properties, subgroups_are_connected_and_lie_within_communities)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        const ndfa_graph *graph = trial_graph(trial);
        SCOPED_BY(ndfa_network_release) network net = {0};
        SCOPED_BY(release_grouping) grouping groups = random_groups(NODES, 3);
        SCOPED_BY(release_grouping) grouping subgroups = {0};
        OK(ndfa_network_of(context, graph, false, &net));
        OK(ndfa_refine_communities(&(search){context, 1, NULL}, &net, &groups, &subgroups));
        cr_assert(subgroups.count < NODES &&
                  connected_parts(graph, subgroups.labels) == subgroups.count);
        OK(ndfa_intersect(context, &subgroups, &groups));
        cr_assert_eq(groups.count, subgroups.count);
    }
}

Test(properties, communities_are_connected_and_exactly_k)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        const ndfa_graph *graph = trial_graph(trial);
        const ndfa_clustering *natural = cluster(graph, 0, NDFA_METHOD_LEIDEN);
        cr_assert_eq(connected_parts(graph, natural->labels), natural->k);
        const int32_t components = ndfa_graph_summarize(graph)->components - natural->unplaced;
        for (int32_t k = 1; k <= NODES; k += 1 + k / 4) {
            const ndfa_clustering *found = cluster(graph, k, NDFA_METHOD_LEIDEN);
            cr_assert(found->k == k && found->sizes[k - 1] > 0);
            if (k >= components && k <= NODES - natural->unplaced)
                cr_assert_eq(connected_parts(graph, found->labels), k, "trial %d, k = %d", trial,
                             k);
            found = cluster(graph, k, NDFA_METHOD_AUTO);
            cr_assert(found->k == k && found->sizes[k - 1] > 0, "trial %d, k = %d", trial, k);
        }
    }
}

static void assert_nested(const ndfa_graph *graph, const ndfa_clustering *found)
{
    const ndfa_levels *levels = found->levels;
    const int32_t nodes = found->nodes;
    int answers = 0;
    cr_assert(levels->count >= 1 && levels->count <= 8);
    for (int32_t level = 0; level < levels->count; level++) {
        const int32_t *labels = levels->labels + level * nodes;
        answers += memcmp(labels, found->labels, nodes * sizeof *labels) == 0;
        NEAR(levels->modularities[level], modularity_of(graph, labels), 1e-12);
        cr_assert(level == 0 || levels->ks[level] > levels->ks[level - 1]);
        int32_t *parents = zeros(levels->ks[level], sizeof *parents); /* from 1 */
        for (int32_t node = 0; level > 0 && node < nodes; node++) {
            const int32_t above = labels[node - nodes];
            cr_assert_eq(labels[node] < 0, above < 0);
            cr_assert(above < 0 || !parents[labels[node]] || parents[labels[node]] == above + 1);
            if (above >= 0)
                parents[labels[node]] = above + 1;
        }
    }
    cr_assert_eq(answers, 1);
}

Test(properties, levels_nest_and_hold_the_answer_unchanged)
{
    for (int trial = 0; trial < 3 * TRIALS; trial++) {
        const ndfa_graph *graph = trial_graph(trial / 3);
        ndfa_cluster_options options = {
            .k = trial % 3 * 3, .method = trial % 5, .assign_all = trial % 2};
        const ndfa_clustering *plain = cluster_with(graph, options);
        options.levels = true;
        const ndfa_clustering *found = cluster_with(graph, options);
        cr_assert(!plain->levels &&
                  memcmp(plain->labels, found->labels, NODES * sizeof(int32_t)) == 0);
        assert_nested(graph, found);
    }
}

/* With this many nodes, sums over groups are shared out too. */
Test(properties, the_default_is_the_same_on_many_threads)
{
    const int32_t nodes = 140000;
    const ndfa_graph *graph = graph_of(nodes, planted_edges(nodes, 7000, 5 * nodes, 0.1));
    ndfa_context_set_threads(context, 2);
    const ndfa_clustering *few = cluster(graph, 0, NDFA_METHOD_AUTO);
    ndfa_context_set_threads(context, 24);
    const ndfa_clustering *many = cluster(graph, 0, NDFA_METHOD_AUTO);
    cr_assert_gt(few->k, 1000);
    cr_assert_arr_eq(many->labels, few->labels, sizeof(int32_t) * nodes);
}

Test(properties, no_result_depends_on_the_thread_count)
{
    const int32_t nodes = 20000;
    edge_set edges = planted_edges(nodes, 400, 70000, 0.3);
    for (int is_signed = 0; is_signed < 2; is_signed++) {
        for (int32_t e = 0; is_signed && e < edges.count; e += 7)
            edges.weights[e] *= -1;
        const ndfa_graph *graph = graph_of(nodes, edges);
        const ndfa_cluster_options options = {
            .k = 9 * is_signed, .method = NDFA_METHOD_LEIDEN, .levels = true};
        const ndfa_levels *first = NULL;
        for (int threads = 1; threads <= 9; threads += 4) {
            ndfa_context_set_threads(context, threads);
            const ndfa_levels *levels = cluster_with(graph, options)->levels;
            first = first ? first : levels;
            cr_assert_eq(levels->count, first->count);
            cr_assert_arr_eq(levels->labels, first->labels, sizeof(int32_t) * nodes * first->count);
        }
    }
}
