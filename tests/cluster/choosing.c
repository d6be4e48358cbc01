/* The regularized method, and the choice of k. */
#include "support/support.h"

SUITE(choosing);

static const ndfa_clustering *regularized(const ndfa_graph *graph, int32_t k)
{
    return cluster_with(graph, (ndfa_cluster_options){.k = k});
}

static int64_t errors_among(const ndfa_clustering *found, int32_t first_nodes, int32_t k)
{
    return compare(first_nodes, found->labels, cyclic_labels(first_nodes, k)).errors;
}

Test(choosing, two_blocks_with_dangling_paths_and_a_hub)
{
    for (int trial = 0; trial < 10; trial++) {
        edge_set edges = new_edges(5000);
        int32_t nodes = 100;
        add_blocks(&edges, nodes, 2, 0.3, 0.02);
        for (int32_t path = 0; path < 6; path++)
            for (int32_t step = 0; step < 12; step++, nodes++)
                add_edge(&edges, step ? nodes - 1 : path, nodes, 1);
        for (int32_t node = 0; node < nodes; node++)
            add_edge(&edges, node, nodes, node < 100 || trial % 2);
        const ndfa_clustering *found = regularized(graph_of(nodes + 1, edges), 2);
        cr_assert_eq(errors_among(found, 100, 2), 0);
        for (int32_t node = 100; trial % 2 == 0 && node < nodes; node++)
            cr_assert_eq(found->labels[node], found->labels[(node - 100) / 12]);
    }
}

Test(choosing, tiny_components_take_no_community_from_the_giant)
{
    edge_set edges = new_edges(9000);
    add_blocks(&edges, 300, 2, 0.08, 0.01);
    int32_t nodes = 300;
    for (int32_t size = 2; nodes < 1000; nodes += size, size = 2 + below(9))
        add_clique(&edges, nodes, size);
    const ndfa_graph *graph = graph_of(nodes, edges);
    for (int32_t k = 0; k <= 2; k += 2) {
        const ndfa_clustering *found = regularized(graph, k);
        cr_assert(found->k == 2 && found->unplaced == nodes - 300 &&
                  found->labels[nodes - 1] == -1);
        cr_assert_leq(errors_among(found, 300, 2), 1);
    }
    CONTAINS(messages(), "--assign-all");
    const ndfa_clustering *all =
        cluster_with(graph, (ndfa_cluster_options){.k = 2, .assign_all = true});
    cr_assert(all->labels[nodes - 1] == 0 && all->sizes[0] + all->sizes[1] == nodes);
}

Test(choosing, three_factions_and_a_node_whose_weights_cancel)
{
    edge_set edges = new_edges(5000);
    add_blocks(&edges, 90, 3, 0.5, -0.3);
    add_edge(&edges, 90, 0, 1);
    add_edge(&edges, 90, 1, -1);
    for (int32_t k = 0; k <= 3; k += 3)
        cr_assert_eq(errors_among(regularized(graph_of(91, edges), k), 91, 3), 0);
}

Test(choosing, communities_whose_members_avoid_each_other)
{
    edge_set edges = new_edges(9000);
    add_blocks(&edges, 240, 3, 0.01, 0.25);
    for (int32_t k = 0; k <= 3; k += 3)
        cr_assert_eq(errors_among(regularized(graph_of(240, edges), k), 240, 3), 0);
}

Test(choosing, bridged_grids_are_not_split_like_a_chessboard)
{
    edge_set edges = new_edges(300);
    add_grid(&edges, 0, 8);
    add_grid(&edges, 64, 8);
    add_edge(&edges, 63, 64, 1);
    const int32_t *labels = regularized(graph_of(128, edges), 2)->labels;
    for (int32_t node = 0; node < 128; node++)
        cr_assert_eq(labels[node], node / 64);
}

Test(choosing, graphs_without_any_noise)
{
    edge_set edges = new_edges(6000);
    for (int32_t e = 0; e < 800; e++)
        add_edge(&edges, e / 400 * 40 + e % 20, e / 400 * 40 + 20 + e / 20 % 20, 1);
    add_edge(&edges, 0, 40, 1);
    cr_assert_eq(regularized(graph_of(80, edges), 0)->k, 2);
    edges.count = 0;
    add_clique(&edges, 0, 5);
    add_clique(&edges, 5, 5);
    cr_assert_eq(regularized(graph_of(10, edges), 0)->k, 2);
    cr_assert_eq(regularized(graph_of(10, edges), 1)->sizes[0], 10);
    edges.count = 0;
    add_clique(&edges, 0, 100);
    regularized(graph_of(100, edges), 2);
    CONTAINS(messages(), "partly arbitrary");
    cr_assert_eq(
        regularized(load(write_file("edges", "0 1 1\n1 2 1e-15\n2 3 1e-15\n3 4 1\n"), NULL), 0)
            ->unplaced,
        0);
}

Test(choosing, a_few_huge_weights_do_not_take_over)
{
    edge_set edges = planted_edges(600, 3, 6000, 0.1);
    for (int e = 0; e < 6; e++)
        edges.weights[e] = 1e9;
    cr_assert_leq(errors_among(regularized(graph_of(600, edges), 3), 600, 3), 6);
}

Test(choosing, four_blocks_and_none_at_every_scale)
{
    for (int32_t nodes = 400; nodes <= 40000; nodes *= 100) {
        edge_set graphs[] = {planted_edges(nodes, 4, 10 * nodes, 0.15),
                             planted_edges(nodes, 1, 10 * nodes, 0)};
        for (int step = 0; step < 6; step++) {
            const edge_set edges = graphs[step % 2];
            for (int32_t e = 0; e < edges.count; e++)
                edges.weights[e] *= (double[]){1, 1e-6, 1e12}[step / 2];
            cr_assert_eq(regularized(graph_of(nodes, edges), 0)->k, step % 2 ? 1 : 4);
        }
    }
    CONTAINS(messages(), "no communities stand out");
}

Test(choosing, noise_of_either_sign_has_one_community)
{
    for (int trial = 0; trial < 20; trial++) {
        const edge_set edges = random_edges(200, trial % 2 ? 1 : 0.05, 0.25 * (trial % 3));
        cr_expect_eq(regularized(graph_of(200, edges), 0)->k, 1, "trial %d", trial);
    }
}

Test(choosing, the_true_k_for_every_distribution)
{
    const int32_t ks[] = {2, 3, 5, 8, 13, 32};
    int right = 0;
    for (ndfa_distribution law = NDFA_BERNOULLI; law <= NDFA_UNIFORM; law++)
        for (int i = 0; i < LENGTH(ks); i++) {
            ndfa_context_set_seed(context, 100 * law + i);
            ndfa_model_options options = {.nodes = 50 * ks[i], .k = ks[i], .distribution = law};
            if (law <= NDFA_POISSON)
                options.edges = 10 * options.nodes;
            else if (ks[i] > 8) /* more communities need more contrast to be as clear */
                options.within = law == NDFA_SIGNED ? 1 : 8,
                options.between = law == NDFA_SIGNED ? -0.9 : 0.1;
            const int32_t k = regularized(sample_of(model_of(options)), 0)->k;
            if (k != ks[i])
                cr_log_warn("distribution %d: chose %d for %d", law, k, ks[i]);
            right += k == ks[i];
        }
    cr_assert_geq(right, 0.95 * 10 * LENGTH(ks));
}

Test(choosing, the_search_stops_at_max_k_and_says_so)
{
    const ndfa_graph *graph = graph_of(1200, planted_edges(1200, 6, 15000, 0.1));
    const ndfa_clustering *found = cluster_with(graph, (ndfa_cluster_options){.max_k = 6});
    cr_assert(found->k == 6 && !found->embedding->evidence->reached_max_k);
    found = cluster_with(graph, (ndfa_cluster_options){.max_k = 4});
    cr_assert(found->k == 4 && found->embedding->evidence->reached_max_k);
    CONTAINS(messages(), "--max-k");
}

Test(choosing, a_lopsided_result_comes_with_advice)
{
    edge_set edges = new_edges(9000);
    add_blocks(&edges, 200, 1, 0.1, 0);
    add_edge(&edges, 0, 1, 100);
    cr_assert_gt(cluster(graph_of(200, edges), 2, NDFA_METHOD_DFA)->sizes[0], 190);
    CONTAINS(messages(), "of the 200 nodes; try --method regularized");
}

Test(choosing, the_fit_recovers_the_noiseless_model)
{
    const double blocks[] = {-1, 0.3, 0.3, 0.8};
    const double thetas[] = {0.5, 1.5, 1, 0.2, 1.8};
    const int32_t labels[] = {0, 0, 1, 1, 1};
    const ndfa_graph *graph = sample_of(model_of((ndfa_model_options){.nodes = 5,
                                                                      .k = 2,
                                                                      .distribution = NDFA_EXACT,
                                                                      .blocks = blocks,
                                                                      .thetas = thetas,
                                                                      .labels = labels,
                                                                      .loops = true}));
    double fitted[9];
    OK(ndfa_fit_model(context, graph, labels, 2, fitted, fitted + 4));
    for (int i = 0; i < 9; i++)
        NEAR(fitted[i], i < 4 ? blocks[i] : thetas[i - 4], 1e-12);
}

Test(choosing, details_single_out_the_node_in_between)
{
    write_file("edges", "a b\nb c\na c\nd e\ne f\nd f\nm a\nm b\nm d\n");
    const char *rows = succeed(shell(
        "ndfa cluster edges -k 2 --details -o labels --report run.json && cut -f 1-3 labels"));
    cr_assert_str_eq(rows, "node\tcommunity\tembeddedness\na\t0\t1\nb\t0\t1\nc\t0\t1\nd\t1\t0."
                           "6667\ne\t1\t1\nf\t1\t1\nm\t0\t0.6667\n");
    cr_assert_str_eq(succeed(shell("tail -n +2 labels | sort -k4,4g | sed -n 1p | cut -f1")),
                     "m\n");
    const json_t *report = parse_json(read_file("run.json", NULL));
    NEAR(number_at(report, "blocks.0.0"), 10.0 / 16, 1e-12);
    NEAR(number_at(report, "blocks.1.0"), 1.0 / 12, 1e-12);
}

static const json_t *report_on(const char *network, const char *files, const char *more)
{
    const char *truth = public_data(text("%s.labels.tsv", network));
    return parse_json(succeed(shell(
        "ndfa cluster %s/%s%s --largest-component --drop-loops --truth %s %s -o labels --report -",
        getenv("NDFA_DATA"), network, files, truth, more)));
}

Test(choosing, k_on_public_networks)
{
    NEAR(number_at(report_on("paper/karate", ".tsv", ""), "k"), 2, 0);
    NEAR(number_at(report_on("paper/gahuku-gama", ".tsv", ""), "k"), 3, 0);
    NEAR(number_at(report_on("labelled/sp-highschool2013", ".tsv", ""), "k"), 9, 0);
    for (int large = 0; large < 2; large++) {
        const json_t *report = report_on(large ? "graphchallenge/50000" : "graphchallenge/5000",
                                         large ? ".part*" : ".tsv", "");
        NEAR(number_at(report, "k"), large ? 44 : 19, 0);
        NEAR(number_at(report, "truth.errors"), 0, 0);
    }
}

Test(choosing, accuracy_on_the_labelled_networks)
{
    char *table = read_file(public_data("peer-accuracy.tsv"), NULL);
    double sum = 0;
    for (strsep(&table, "\n"); table && *table;) {
        char *cells[8];
        for (int i = 0; i < LENGTH(cells); i++)
            cells[i] = strsep(&table, "\t\n");
        const json_t *report =
            report_on(cells[0], ".tsv", text("-k %s --method regularized", cells[3]));
        const double ami = number_at(report, "truth.ami");
        cr_expect_geq(ami, strtod(cells[4], NULL) - 0.03, "%s: %g", cells[0], ami);
        sum += strcmp(cells[6], "-") != 0 ? ami : 0;
        const double most = strstr(cells[0], "polblogs")  ? 58
                            : strstr(cells[0], "simmons") ? 121
                            : strstr(cells[0], "caltech") ? 100
                                                          : INFINITY;
        cr_expect_leq(number_at(report, "truth.errors"), most, "%s", cells[0]);
    }
    cr_assert_geq(sum / 17, 0.665, "%g", sum / 17);
}
