/* The objective, effort, direction, confidence and overlap, as the command offers them. */
#include "support/support.h"

SUITE(control);

static const char TRIANGLES[] = "a b\nb c\nc a\nc d\nd e\ne f\nf d\n";
static const char HALVES[] = "a 0\nb 0\nc 0\nd 1\ne 1\nf 1\n";

static const json_t *report_of(const char *arguments)
{
    return parse_json(succeed(shell("ndfa cluster %s -o labels --report -", arguments)));
}

static const json_t *scores_of(const char *arguments)
{
    return parse_json(succeed(shell("ndfa score %s --json", arguments)));
}

static void write_triangles(void)
{
    write_file("graph", TRIANGLES);
    write_file("halves", HALVES);
}

/* Two cliques of 12, and the node 24, which knows all of the first and 8 of the second. */
static void write_bridge(const char *path, const char *weight)
{
    FILE *graph = fopen(path, "w");
    FILE *truth = fopen("truth", "w");
    for (int a = 0; a < 24; a++) {
        for (int b = a / 12 * 12; b < a; b++)
            fprintf(graph, "%d %d %s\n", a, b, weight);
        if (a < 20)
            fprintf(graph, "24 %d %s\n", a, weight);
        fprintf(truth, "%d %d\n", a, a / 12);
    }
    fputs("24 0\n24 1\n", truth);
    fclose(graph);
    fclose(truth);
}

Test(control, score_gives_the_objective_at_the_resolution)
{
    write_triangles();
    const struct {
        const char *flags;
        double value;
    } cases[] = {
        {"", 6.0 / 7 - 0.5},
        {"--resolution 2", 6.0 / 7 - 1},
        {"--objective cpm --resolution 0.5", (12 - 0.5 * 18) / 14},
        {"--resolution 0 --objective cpm", 6.0 / 7},
        {"--objective cpm", (12 - 7.0 / 18 * 18) / 14},
        {"--directed", 6.0 / 7 - (4.0 * 3 + 3 * 4) / 49},
    };
    for (int i = 0; i < LENGTH(cases); i++) {
        const json_t *report = scores_of(text("graph --labels halves %s", cases[i].flags));
        NEAR(number_at(report, "scores.objective"), cases[i].value, 1e-12);
        NEAR(number_at(report, "scores.modularity"),
             cases[strstr(cases[i].flags, "directed") ? i : 0].value, 1e-12);
    }
}

Test(control, a_loop_counts_twice_in_a_degree)
{
    write_file("graph", text("%sa a\nb b\nf f\n", TRIANGLES));
    write_file("halves", HALVES);
    NEAR(number_at(scores_of("graph --labels halves"), "scores.modularity"), 0.395, 1e-12);
}

Test(control, only_cpm_takes_a_resolution_of_0)
{
    write_triangles();
    const json_t *report = report_of("graph --objective cpm --resolution 0");
    cr_assert(number_at(report, "k") == 1 && number_at(report, "resolution") == 0);
    cr_assert_str_eq(json_string_value(at(report, "method")), "leiden");
    cr_assert_str_eq(json_string_value(at(report, "objective")), "cpm");
    assert_refused(shell("ndfa score graph --labels halves --resolution 0"), 2, "above 0");
    assert_refused(shell("ndfa cluster graph --objective cpm --resolution -1"), 2, "0 or more");
    assert_refused(shell("ndfa cluster graph --objective cpm --method ndfa"), 2, "--objective");
    assert_refused(shell("ndfa cluster graph --effort 2 --method ndfa"), 2, "--effort");
    assert_refused(shell("ndfa cluster graph --effort 1e12"), 2, "--effort");
    CONTAINS(shell("ndfa cluster graph --resolution 1 --starts 5").err, "--effort");
}

Test(control, the_summary_and_the_report_say_what_was_asked)
{
    write_file("graph", text("%sb a\n", TRIANGLES));
    const char *summary =
        shell("ndfa cluster graph --objective cpm --resolution .5 --effort 3").err;
    CONTAINS(summary, "resolution 0.5, maximising CPM, effort 3\n");
    CONTAINS(summary, "objective    0.2143 (CPM at resolution 0.5)\n");
    summary = shell("ndfa cluster graph --directed --method leiden").err;
    CONTAINS(summary, "7 edges from 8 arcs");
    CONTAINS(summary, "maximising directed modularity\n");
    const json_t *plain = report_of("graph");
    cr_assert(json_is_false(at(plain, "graph.directed")) && json_is_null(at(plain, "graph.arcs")));
    cr_assert(json_is_null(at(plain, "confidence")) && json_is_null(at(plain, "overlap")));
    cr_assert_eq(number_at(plain, "effort"), 1);
    const json_t *directed = report_of("graph --directed --method regularized -k 2");
    cr_assert(json_is_true(at(directed, "graph.directed")));
    cr_assert(number_at(directed, "graph.arcs") == 8 && number_at(directed, "solved_nodes") == 6);
}

Test(control, the_report_sums_up_the_column_of_confidence)
{
    const json_t *report = report_of(KARATE " --method leiden --confidence --details --levels");
    const char *rows = read_file("labels", NULL);
    CONTAINS(rows, "node\tcommunity\tembeddedness\tmargin\tconfidence\tlevel1");
    double sum = 0;
    double firm = 0;
    for (char *row = strchr(rows, '\n'); row[1]; row = strchr(row, '\n')) {
        double cell = 0;
        for (int column = 0; column < 5; column++)
            cell = strtod(row, &row);
        sum += cell;
        firm += cell >= 0.9;
    }
    NEAR(number_at(report, "confidence.mean"), sum / 34, 1e-4);
    NEAR(number_at(report, "confidence.firm_share"), firm / 34, 1e-12);
    cr_assert_eq(json_array_size(at(report, "confidence.stability")), number_at(report, "k"));
    cr_assert(number_at(report, "confidence.runs") > 1 &&
              number_at(report, "seconds.confidence") > 0);
}

Test(control, truth_must_label_a_node)
{
    write_triangles();
    const char *const files[] = {"x 0\ny 1\n", "a -1\nb -1\n", "node,community\na,\nx,1\n", ""};
    for (int i = 0; i < LENGTH(files); i++) {
        write_file("truth", files[i]);
        assert_refused(shell("ndfa cluster graph --truth truth"), 3, "none of the graph's nodes");
        assert_refused(shell("ndfa score graph --labels halves --truth truth"), 3,
                       "none of the graph's nodes");
    }
}

Test(control, every_method_finds_the_node_that_is_in_two_groups)
{
    write_bridge("graph", "0.25");
    const char *const flags[] = {"",
                                 "--method leiden",
                                 "--method ndfa -k 2",
                                 "--method regularized -k 2",
                                 "--objective cpm",
                                 "--objective cpm --directed"};
    for (int i = 0; i < LENGTH(flags); i++) {
        const json_t *report = report_of(text("graph %s --overlap cover --truth truth", flags[i]));
        CONTAINS(read_file("cover", NULL), "\n23\t1\t1\n24\t0\t0.6\n24\t1\t0.4\n");
        cr_assert(number_at(report, "overlap.nodes") == 1 && number_at(report, "truth.f1") == 1);
        cr_assert_eq(number_at(report, "overlap.memberships"), 26);
    }
    NEAR(number_at(report_of("graph --truth truth"), "truth.f1"), (1 + 24.0 / 25) / 2, 1e-12);
    assert_refused(shell("ndfa cluster graph --overlap graph"), 2, "would be overwritten");
    assert_refused(shell("ndfa cluster graph --overlap -"), 2, "two results");
    succeed(shell("ndfa cluster graph -o a --overlap b --report c --html d"));
}

Test(control, a_cover_is_scored_as_a_partition_only_by_its_shares)
{
    write_bridge("graph", "");
    const json_t *found = report_of("graph --overlap cover");
    const json_t *with_shares = scores_of("graph --labels cover --truth labels");
    cr_assert(json_equal(at(with_shares, "scores"), at(found, "scores")));
    cr_assert(number_at(with_shares, "truth.ari") == 1 && number_at(with_shares, "truth.f1") < 1);
    CONTAINS(json_string_value(at(with_shares, "notes.0")), "largest share");

    const json_t *without = scores_of("graph --labels truth --truth cover");
    cr_assert(json_is_null(at(without, "scores.modularity")) &&
              json_is_null(at(without, "truth.errors")));
    cr_assert(number_at(without, "truth.f1") == 1 && number_at(without, "truth.compared") == 25);
    CONTAINS(succeed(shell("ndfa score graph --labels truth --truth cover")),
             "memberships in all\ntruth        25 nodes, F1 1.0000\n");
}

Test(control, a_few_conflicts_in_the_truth_bring_a_warning)
{
    write_bridge("graph", "");
    CONTAINS(shell("ndfa cluster graph --truth truth --quiet").err,
             "warning: truth gives more than one label to 1 of the 25 nodes, such as '24'");
    assert_refused(shell("ndfa convert graph --labels truth -o out.graphml"), 3, "another label");
}
