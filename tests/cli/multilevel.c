/* The methods auto and leiden, as the command offers them. */
#include "support/support.h"

SUITE(multilevel);

static void write_edges(const char *path, edge_set edges, const char *prefix)
{
    FILE *file = fopen(path, "w");
    for (int32_t e = 0; e < edges.count; e++)
        fprintf(file, "%s%d %s%d %g\n", prefix, edges.sources[e], prefix, edges.targets[e],
                edges.weights[e]);
    fclose(file);
}

static const json_t *report_of(const char *arguments)
{
    return parse_json(succeed(shell("ndfa cluster %s -o labels --report -", arguments)));
}

static const char *word_at(const json_t *report, const char *path)
{
    return json_string_value(at(report, path));
}

Test(multilevel, the_summary_says_what_auto_chose_and_why)
{
    write_edges("ring", ring_of_cliques(150, 5), "");
    CONTAINS(shell("ndfa cluster ring").err,
             "\nchose        the multilevel engine: the communities hold");
    CONTAINS(shell("ndfa cluster ring -k 7").err, "\nchose        both engines: ");
    CONTAINS(shell("ndfa cluster %s", KARATE).err, "\nchose        the spectrum: a few groups");
    const json_t *report = report_of("ring");
    cr_assert_str_eq(word_at(report, "method"), "auto");
    cr_assert(number_at(report, "k") == 150 && number_at(report, "k_evidence.outliers") == 150);
    cr_assert(number_at(report, "resolution") > 6.8 && number_at(report, "solved_nodes") < 750);
    cr_assert(json_is_null(at(report, "levels")));
}

Test(multilevel, a_higher_resolution_gives_more_communities)
{
    write_edges("ring", ring_of_cliques(150, 5), "");
    const json_t *coarse = report_of("ring --method leiden");
    const json_t *fine = report_of("ring --resolution 10");
    cr_assert(number_at(coarse, "k") < 75 && number_at(coarse, "scores.modularity") > 0.94);
    cr_assert(number_at(fine, "k") == 150 && number_at(fine, "resolution") == 10);
    cr_assert_str_eq(word_at(fine, "method"), "leiden");
    cr_assert(json_is_null(at(fine, "eigenvalues")));
    assert_refused(shell("ndfa cluster ring --resolution 0"), 2, "above 0");
    assert_refused(shell("ndfa cluster ring --method ndfa --resolution 2"), 2,
                   "takes no --resolution");
    assert_refused(shell("ndfa cluster ring --method leiden --checkpoint saved"), 2, "needs none");
    assert_refused(shell("ndfa embed ring --method leiden"), 2, "regularized|ndfa|dfa");
}

Test(multilevel, leiden_reaches_the_known_optimum_of_the_karate_club)
{
    double best = 0;
    for (int seed = 0; seed < 5; seed++)
        best = fmax(best, number_at(report_of(text("%s --unweighted --method leiden --seed %d",
                                                   KARATE, seed)),
                                    "scores.modularity"));
    NEAR(best, 0.41979, 1e-5);
}

Test(multilevel, max_k_caps_both_methods_with_a_warning)
{
    write_edges("ring", ring_of_cliques(150, 5), "");
    for (int i = 0; i < 2; i++) {
        const json_t *report =
            report_of(text("ring --max-k 12 --method %s", i ? "auto" : "leiden"));
        cr_assert_eq(number_at(report, "k"), 12);
        const size_t last = json_array_size(at(report, "warnings")) - 1;
        CONTAINS(word_at(report, text("warnings.%zu", last)), "merged down to 12");
    }
    cr_assert(json_is_true(at(report_of("ring --max-k 12"), "k_evidence.reached_max_k")));
}

Test(multilevel, max_k_keeps_the_warnings_of_the_first_run)
{
    const char *call = "ring --max-k 12 --checkpoint saved";
    write_edges("ring", ring_of_cliques(150, 5), "");
    succeed(shell("ndfa cluster %s -o labels; truncate -s 100 saved", call));
    const json_t *report = report_of(call);
    cr_assert_eq(json_array_size(at(report, "warnings")), 3);
    CONTAINS(word_at(report, "warnings.0"), "is damaged");
    CONTAINS(word_at(report, "warnings.1"), "are arbitrary"); /* a ring may be cut anywhere */
    CONTAINS(word_at(report, "warnings.2"), "merged down to 12");
}

Test(multilevel, max_k_gives_a_warning_of_both_runs_once)
{
    write_edges("ring", ring_of_cliques(150, 5), "");
    succeed(shell("echo 'lone apart 0' >> ring"));
    const json_t *plain = at(report_of("ring"), "warnings");
    const json_t *capped = at(report_of("ring --max-k 12"), "warnings");
    cr_assert_eq(json_array_size(plain), 1);
    cr_assert_eq(json_array_size(capped), 3); /* with those of the cap and of the borders */
    cr_assert(json_equal(json_array_get(plain, 0), json_array_get(capped, 0)));
}

Test(multilevel, tiny_components_join_the_giants_communities)
{
    edge_set edges = new_edges(9000);
    add_blocks(&edges, 300, 2, 0.1, 0.005);
    for (int32_t first = 300; first < 900; first += 6)
        add_clique(&edges, first, 6);
    for (ndfa_method method = NDFA_METHOD_AUTO; method <= NDFA_METHOD_LEIDEN; method++) {
        const ndfa_clustering *found = cluster(graph_of(901, edges), 2, method);
        cr_assert_eq(compare(300, found->labels, cyclic_labels(300, 2)).errors, 0);
        cr_assert(found->sizes[1] == 450 && found->unplaced == 1 && found->labels[900] == -1);
    }
    CONTAINS(messages(), "100 small components had to join");
    const ndfa_clustering *capped = cluster_with(
        graph_of(901, edges), (ndfa_cluster_options){.max_k = 2, .method = NDFA_METHOD_AUTO});
    cr_assert_eq(compare(300, capped->labels, cyclic_labels(300, 2)).errors, 0);
}

Test(multilevel, levels_reach_the_groups_above_and_below_the_answer)
{
    enum { NODES = 1280 }; /* 4 regions of 4 towns of 8 houses of 10 */
    edge_set edges = new_edges(30 * NODES);
    for (int32_t i = 0; i < NODES; i++)
        for (int32_t j = 0; j < i; j++)
            if (uniform() < (i / 10 == j / 10     ? 0.9
                             : i / 80 == j / 80   ? 0.1
                             : i / 320 == j / 320 ? 0.008
                                                  : 0.0003))
                add_edge(&edges, i, j, 1);
    const ndfa_levels *levels =
        cluster_with(graph_of(NODES, edges),
                     (ndfa_cluster_options){.method = NDFA_METHOD_AUTO, .levels = true})
            ->levels;
    const int32_t sizes[] = {10, 80, 320};
    for (int i = 0; i < LENGTH(sizes); i++) {
        double best = 0;
        for (int32_t level = 0; level < levels->count; level++)
            best = fmax(
                best,
                compare(NODES, levels->labels + level * NODES, block_labels(NODES, sizes[i])).ami);
        cr_expect_geq(best, 0.95, "groups of %d: %g", sizes[i], best);
    }
}

Test(multilevel, levels_follow_the_other_columns)
{
    const json_t *report = report_of(text("%s --levels --details", KARATE));
    const int count = (int)json_array_size(at(report, "levels"));
    CONTAINS(read_file("labels", NULL), "node\tcommunity\tembeddedness\tmargin\tlevel1\tlevel2");
    for (int level = 0; level < count; level++)
        NEAR(strtod(succeed(shell("tail -n +2 labels | cut -f %d | sort -u | wc -l", 5 + level)),
                    NULL),
             number_at(report, text("levels.%d.k", level)), 0);
    CONTAINS(succeed(shell("ndfa cluster %s --levels -o x.csv && cat x.csv", KARATE)),
             "node,community,level1,");
    NEAR(number_at(parse_json(succeed(shell("ndfa score %s --labels labels --json", KARATE))),
                   "scores.modularity"),
         number_at(report, "scores.modularity"), 1e-12);
}

Test(multilevel, margins_come_from_the_edges)
{
    write_file("edges", "a b\nb c\na c\nd e\ne f\nd f\nm a\nm b\nm d\n");
    cr_assert_str_eq(succeed(shell("ndfa cluster edges --method leiden --details --html page | "
                                   "tail -n +2 | cut -f 4 | xargs")),
                     "1 1 1 0.3333 1 1 0.3333\n");
    CONTAINS(read_file("page", NULL), "Block matrix");
}

Test(multilevel, the_block_matrix_of_very_many_communities_is_cut_to_the_largest)
{
    write_edges("ring", ring_of_cliques(1200, 4), "");
    const json_t *report = report_of("ring --html page");
    cr_assert(number_at(report, "k") == 1200 && json_array_size(at(report, "blocks")) == 100);
    NEAR(number_at(report, "blocks.99.99"), 12.0 / 16, 1e-12);
}

Test(multilevel, any_checkpoint_of_the_graph_is_reused_and_changes_no_label)
{
    write_edges("ring", ring_of_cliques(60, 5), "");
    write_edges("named", planted_edges(900, 3, 9000, 0.2), "n");
    const char *const calls[] = {"ring", "ring -k 7", "named", "named -k 3"};
    for (int i = 0; i < 2 * LENGTH(calls); i++) {
        const char *call = text("ndfa cluster %s", calls[i / 2]);
        succeed(shell("%s --checkpoint saved%d %s", call, i, i % 2 ? "--method regularized" : ""));
        const outcome again = shell("%s --checkpoint saved%d", call, i);
        CONTAINS(again.err, "took the eigenpairs");
        cr_assert_str_eq(succeed(again), succeed(shell("%s", call)), "%s", call);
    }
}

Test(multilevel, accuracy_on_each_group_of_labelled_networks)
{
    const char *const groups[] = {"first", "more", "signed", "two-mode"};
    const double targets[][2] = {{0.63, 0.665}, {0.54, 0.54}, {0.50, 0.61}, {0.50, 0.52}};
    double sums[LENGTH(groups)][3] = {0};
    char *table = read_file(public_data("accuracy.tsv"), NULL);
    for (strsep(&table, "\n"); table && *table;) {
        char *row = strsep(&table, "\n");
        char *cells[5];
        for (int i = 0; i < LENGTH(cells); i++)
            cells[i] = strsep(&row, "\t");
        for (int i = 0; i < 2 * LENGTH(groups); i++)
            if (strcmp(cells[1], groups[i / 2]) == 0) {
                const char *stem = text("%s/%s", getenv("NDFA_DATA"), cells[0]);
                sums[i / 2][i % 2] += number_at(
                    report_of(
                        text("%s.tsv --largest-component --drop-loops --truth %s.labels.tsv -k %s",
                             stem, stem, i % 2 ? cells[4] : "auto")),
                    "truth.ami");
                sums[i / 2][2] += 0.5;
            }
    }
    for (int i = 0; i < 2 * LENGTH(groups); i++)
        cr_expect_geq(sums[i / 2][i % 2] / sums[i / 2][2], targets[i / 2][i % 2], "%s, %s K: %g",
                      groups[i / 2], i % 2 ? "given" : "without",
                      sums[i / 2][i % 2] / sums[i / 2][2]);
}
