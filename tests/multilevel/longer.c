/* The longer search of --effort, and the guarantees of Traag, Waltman and van Eck (2019), which are
 * checked by brute force. */
#include "multilevel/multilevel.h"
#include "support/support.h"

SUITE(longer);

enum { NODES = 150, LARGEST_CHECKED = 11 };

/* Weights in single precision may make a tie look like a gain. */
static const double ROUNDING = 1e-5;

/* What each pair adds to the objective if it is together: its weight less what is expected. */
static double *excess_of(const ndfa_graph *graph, ndfa_cluster_options options)
{
    const bool is_directed = ndfa_graph_summarize(graph)->directed;
    const double *a = is_directed ? dense_arcs_of(graph) : dense_of(graph);
    double out[NODES] = {0};
    double in[NODES] = {0};
    double total = 0;
    for (int cell = 0; cell < NODES * NODES; cell++) {
        out[cell / NODES] += a[cell];
        in[cell % NODES] += a[cell];
        total += a[cell];
    }
    double *excess = zeros((size_t)NODES * NODES, sizeof *excess);
    for (int i = 0; i < NODES; i++)
        for (int j = 0; j < NODES; j++) {
            const double mass = options.objective ? 2 : (out[i] * in[j] + out[j] * in[i]) / total;
            excess[i * NODES + j] = a[i * NODES + j] + a[j * NODES + i] - options.resolution * mass;
        }
    return excess;
}

/* No node gains by moving to another community or by being alone, and no two gain by merging. */
static bool is_locally_best(const double *excess, const int32_t *labels)
{
    double *between = zeros((size_t)NODES * NODES, sizeof *between);
    bool holds = true;
    for (int i = 0; i < NODES; i++) {
        double pull[NODES] = {0};
        for (int j = 0; j < NODES; j++) {
            pull[labels[j]] += i == j ? 0 : excess[i * NODES + j];
            between[labels[i] * NODES + labels[j]] += excess[i * NODES + j];
        }
        for (int label = 0; label < NODES; label++)
            holds &= pull[label] <= pull[labels[i]] + ROUNDING;
    }
    for (int cell = 0; cell < NODES * NODES; cell++)
        holds &= cell / NODES == cell % NODES || between[cell] <= ROUNDING;
    return holds;
}

/* Subpartition γ-density: the community can be split in two again and again, down to single nodes,
 * so that each two halves hold together and each part is well connected to the rest. */
static bool is_dense(const double *excess, const int32_t *members, int size)
{
    const unsigned all = (1U << size) - 1;
    double *within = zeros(all + 1, sizeof *within);
    bool *dense = zeros(all + 1, sizeof *dense);
    for (unsigned set = 1; set <= all; set++) {
        const int first = __builtin_ctz(set);
        within[set] = within[set & (set - 1)];
        for (int other = first + 1; other < size; other++)
            within[set] += (set >> other & 1) * excess[members[first] * NODES + members[other]];
    }
    for (unsigned set = 1; set <= all; set++) {
        bool splits = (set & (set - 1)) == 0;
        for (unsigned half = (set - 1) & set; half && !splits; half = (half - 1) & set)
            splits = dense[half] && dense[set ^ half] &&
                     within[set] - within[half] - within[set ^ half] >= -ROUNDING;
        dense[set] = splits && within[all] - within[set] - within[all ^ set] >= -ROUNDING;
    }
    return dense[all];
}

static edge_set connected_edges(int trial)
{
    edge_set edges = new_edges(4 * NODES);
    for (int e = 1; e < (2 + trial % 3) * NODES; e++) {
        const int32_t node = 1 + e % (NODES - 1);
        add_edge(&edges, node, below(node), trial % 5 ? 0.2 + uniform() : 1);
    }
    return edges;
}

Test(longer, a_high_effort_has_the_guarantees_of_the_leiden_paper)
{
    int dense_communities = 0;
    int faults_at_the_default = 0;
    for (int trial = 0; trial < 48; trial++) {
        seed_random(trial);
        const ndfa_graph *graph =
            (trial & 2 ? directed_graph_of : graph_of)(NODES, connected_edges(trial));
        ndfa_cluster_options options = {.method = NDFA_METHOD_LEIDEN,
                                        .objective = trial & 1,
                                        .resolution = trial & 1 ? 0.07 : 3.1};
        const double *excess = excess_of(graph, options);
        faults_at_the_default += !is_locally_best(excess, cluster_with(graph, options)->labels);
        options.effort = STABLE_EFFORT;
        const ndfa_clustering *found = cluster_with(graph, options);
        cr_assert(is_locally_best(excess, found->labels), "trial %d", trial);
        cr_assert_eq(connected_parts(graph, found->labels), found->k);
        for (int32_t label = 0; label < found->k; label++) {
            int32_t members[NODES];
            int size = 0;
            for (int32_t node = 0; node < NODES; node++)
                if (found->labels[node] == label)
                    members[size++] = node;
            cr_assert(size > LARGEST_CHECKED || is_dense(excess, members, size));
            dense_communities += size <= LARGEST_CHECKED;
        }
    }
    cr_assert_gt(dense_communities, 500);
    cr_assert_gt(faults_at_the_default, 0);
}

/* Node 0 has the number of its community, which would keep a quick search from letting it go. */
Test(longer, any_node_may_leave_to_be_alone)
{
    edge_set edges = new_edges(16);
    add_clique(&edges, 1, 5);
    add_edge(&edges, 0, 1, 1);
    SCOPED_BY(ndfa_network_release) network net = {0};
    SCOPED_BY(release_grouping) grouping all = {6, 1, NEW_ZEROED(context, 6, int32_t)};
    OK(ndfa_network_for(context, graph_of(6, edges), NDFA_OBJECTIVE_CPM, false, &net));
    random_stream random = open_stream(0, RANDOM_MOVES, 0);
    OK(ndfa_move_nodes(&(search){context, 0.5, &random, STRICTLY}, &net, 0, &all));
    cr_assert_arr_eq(all.labels, ((int32_t[]){0, 1, 1, 1, 1, 1}), 6 * sizeof(int32_t));
}

/* The pair 0, 1 would gain by leaving the community, which node 2 would hide by joining it. */
Test(longer, a_strict_refinement_adds_nothing_to_a_loose_subgroup)
{
    edge_set edges = new_edges(16);
    add_edge(&edges, 0, 1, 4);
    add_edge(&edges, 1, 2, 3);
    add_edge(&edges, 2, 3, 1.5);
    add_edge(&edges, 3, 4, 4);
    SCOPED_BY(ndfa_network_release) network net = {0};
    OK(ndfa_network_for(context, graph_of(5, edges), NDFA_OBJECTIVE_CPM, false, &net));
    for (int is_strict = 0; is_strict < 2; is_strict++) {
        SCOPED_BY(release_grouping) grouping parts = {0};
        const search run = {context, 0.7, NULL, is_strict ? STRICTLY : QUICKLY};
        OK(ndfa_refine_communities(&run, &net, &(grouping){5, 1, (int32_t[5]){0}}, &parts));
        cr_assert_eq(parts.labels[0], parts.labels[1]);
        cr_assert_eq(parts.labels[2] == parts.labels[1], !is_strict);
    }
}

Test(longer, more_effort_gives_more_modularity_with_or_without_k)
{
    enum { MANY = 1500 };
    const ndfa_graph *graph = graph_of(MANY, planted_edges(MANY, 12, 3 * MANY, 0.6));
    for (int32_t k = 0; k <= 6; k += 6) {
        double before = 0;
        for (int64_t effort = 1; effort <= 36; effort *= 6) {
            const ndfa_clustering *found = cluster_with(
                graph,
                (ndfa_cluster_options){.k = k, .method = NDFA_METHOD_LEIDEN, .effort = effort});
            cr_assert_gt(modularity_of(graph, found->labels), before + 1e-3);
            cr_assert(k == 0 || found->k == k);
            before = modularity_of(graph, found->labels);
        }
    }
}

static double chosen_evidence(const ndfa_clustering *found)
{
    const ndfa_candidate *one = found->candidates;
    while (!one->chosen)
        one++;
    return one->evidence;
}

Test(longer, under_auto_it_raises_the_evidence_and_keeps_a_given_k)
{
    enum { SIDE = 40 };
    edge_set edges = new_edges(2 * SIDE * SIDE);
    add_grid(&edges, 0, SIDE);
    const ndfa_graph *graph = graph_of(SIDE * SIDE, edges);
    for (int32_t k = 0; k <= 9; k += 9) {
        ndfa_cluster_options options = {.k = k, .method = NDFA_METHOD_AUTO};
        const double plain = chosen_evidence(cluster_with(graph, options));
        options.effort = 8;
        const ndfa_clustering *found = cluster_with(graph, options);
        cr_assert_gt(chosen_evidence(found), plain);
        cr_assert(k == 0 || found->k == k);
    }
    CONTAINS(messages(), "--effort raised the evidence");
}

Test(longer, the_labels_are_the_same_at_any_thread_count)
{
    enum { MANY = 12000 };
    const ndfa_graph *graph = graph_of(MANY, planted_edges(MANY, 40, 6 * MANY, 0.4));
    for (int method = NDFA_METHOD_AUTO; method <= NDFA_METHOD_LEIDEN; method++) {
        const ndfa_cluster_options options = {.method = method,
                                              .effort = method == NDFA_METHOD_AUTO ? 3 : 16};
        ndfa_context_set_threads(context, 1);
        const ndfa_clustering *alone = cluster_with(graph, options);
        ndfa_context_set_threads(context, 3);
        cr_assert_arr_eq(cluster_with(graph, options)->labels, alone->labels,
                         MANY * sizeof(int32_t));
    }
}

static bool stop_halfway(void *user, const char *stage, double fraction)
{
    (void)user;
    return strcmp(stage, "searching longer") != 0 || fraction < 0.5;
}

Test(longer, it_reports_its_progress_and_can_be_cancelled)
{
    const ndfa_cluster_options options = {sizeof options, .method = NDFA_METHOD_LEIDEN,
                                          .effort = 64};
    ndfa_context_set_progress(context, stop_halfway, NULL);
    cr_assert_eq(ndfa_cluster(context, load(KARATE, NULL), &options, &(ndfa_clustering *){NULL}),
                 NDFA_CANCELLED);
    cr_assert_gt(cluster(load(KARATE, NULL), 0, NDFA_METHOD_LEIDEN)->k, 1);
}
