/* auto and leiden on many ranks, against one machine and against what each result must satisfy. */
#include "mpi/launch.h"

SUITE(spread);

static const json_t *report_of(const char *program, const char *arguments)
{
    return parse_json(succeed(shell("%s cluster %s -o labels --report -", program, arguments)));
}

/* Without the edges between communities, a graph has one component for each if they are connected.
 * The first line of both files is a header. */
static void assert_connected(const json_t *report)
{
    const char *inner = succeed(
        shell("awk 'FNR == 1 {next} NR == FNR {of[$1] = $2; if ($2 >= 0) print $1, $1; next} "
              "of[$1] == of[$2] && of[$1] >= 0 {print $1, $2}' labels graph | ndfa info - --json"));
    NEAR(number_at(parse_json(inner), "graph.components"), number_at(report, "k"), 0);
}

static void assert_as_modular(const json_t *alone, int ranks, const char *arguments)
{
    const json_t *shared = report_of(on(ranks), arguments);
    const double loss =
        number_at(alone, "scores.modularity") - number_at(shared, "scores.modularity");
    cr_assert_lt(loss, 0.005, "%s on %d ranks loses %g", arguments, ranks, loss);
    assert_connected(shared);
}

/* A mesh whose ids run along its rows, so that a rank has few ghosts; `step` scatters them. */
static void write_mesh(int side, int step)
{
    succeed(shell("awk -v s=%d -v m=%d 'BEGIN {print \"source target\"; n = s * s; "
                  "for (i = 0; i < n - s; i++) if ((i + 1) %% s) {a = i * m %% n; "
                  "print a, (i + 1) * m %% n; print a, (i + s) * m %% n; "
                  "print a, (i + s + 1) * m %% n}}' > graph",
                  side, step));
}

Test(spread, leiden_matches_one_machine_on_any_number_of_ranks)
{
    succeed(shell("ndfa generate --nodes 20000 -k 200 --edges 1e5 --theta power-law --mixing 0.3 "
                  "--distribution poisson --loops -o graph"));
    const json_t *alone = report_of("ndfa", "graph --method leiden");
    for (int ranks = 1; ranks <= 4; ranks++)
        assert_as_modular(alone, ranks, "graph --method leiden");
    for (int step = 1; step < 8000; step += 7918) {
        write_mesh(100, step);
        assert_as_modular(report_of("ndfa", "graph --method leiden"), 6, "graph --method leiden");
    }
}

/* Few of these edges close a triangle, so the first coarse network is still too large for a rank.
 */
Test(spread, a_graph_that_shrinks_slowly_takes_several_levels_together)
{
    succeed(shell("ndfa generate --nodes 150000 -k 300 --edges 1.5e6 -o graph --truth truth"));
    const json_t *report = report_of(on(3), "graph --method leiden --truth truth");
    cr_assert_gt(number_at(report, "truth.ami"), 0.95);
    assert_connected(report);
}

Test(spread, auto_is_the_default_and_finds_planted_communities)
{
    const char *const models[] = {"-k 4 --nodes 6000 --edges 9e4",
                                  "-k 150 --nodes 6000 --edges 5e4",
                                  "-k 3 --nodes 900 --edges 6e4 --distribution signed",
                                  "-k 2 --nodes 2000 --edges 3e4 --within 0.1 --between 1"};
    for (int i = 0; i < LENGTH(models); i++) {
        succeed(shell("ndfa generate %s -o graph --truth truth", models[i]));
        const json_t *alone = report_of("ndfa", "graph --truth truth");
        const char *given = text("-k %.0f", number_at(alone, "k"));
        for (int gives_k = 0; gives_k < 2; gives_k++) {
            const json_t *shared = report_of(on(2 + (i + gives_k) % 3),
                                             text("graph --truth truth %s", gives_k ? given : ""));
            cr_assert_str_eq(json_string_value(at(shared, "method")), "auto");
            NEAR(number_at(shared, "k"), number_at(alone, "k"), 0);
            NEAR(number_at(shared, "truth.ami"), number_at(alone, "truth.ami"), 0.01);
        }
    }
}

Test(spread, a_given_k_is_met_by_connected_communities)
{
    const char *const calls[] = {"-k 7", "-k 300", "-k 7 --method leiden",
                                 "-k 300 --method leiden"};
    write_mesh(60, 7919);
    for (int i = 0; i < LENGTH(calls); i++) {
        const json_t *alone = report_of("ndfa", text("graph %s", calls[i]));
        const json_t *shared = report_of(on(3), text("graph %s", calls[i]));
        NEAR(number_at(shared, "k"), number_at(alone, "k"), 0);
        NEAR(number_at(shared, "scores.modularity"), number_at(alone, "scores.modularity"), 0.02);
        assert_connected(shared);
    }
}

/* Two cliques that an edge joins, a triangle, a pair, and two nodes whose only edge weighs 0. */
Test(spread, small_components_and_lone_nodes_get_the_labels_of_one_machine)
{
    const char *const calls[] = {"",
                                 "--assign-all --details",
                                 "-k 2",
                                 "-k 4",
                                 "--max-k 3",
                                 "--method leiden",
                                 "--method leiden -k 2"};
    succeed(shell("awk 'BEGIN {for (a = 0; a < 30; a++) for (b = 0; b < a; b++) "
                  "if ((a < 17) == (b < 17)) print a, b, 1}' > graph; "
                  "printf '0 29 1\\n40 41 1\\n41 42 1\\n40 42 1\\n50 51 1\\n60 61 0\\n' >> graph"));
    for (int i = 0; i < LENGTH(calls); i++) {
        const outcome alone = shell("ndfa cluster graph -q %s | cut -f 1-3", calls[i]);
        const outcome shared =
            shell("%s cluster graph -q %s | cut -f 1-3", on(2 + i % 3), calls[i]);
        cr_expect_str_eq(succeed(shared), succeed(alone), "%s", calls[i]);
        cr_expect_str_eq(shared.err, alone.err, "%s", calls[i]);
    }
}

Test(spread, a_graph_that_does_not_shrink_takes_the_spectral_path)
{
    succeed(shell("ndfa generate -k 3 --nodes 900 --edges 3e4 --within 0 --between 1 --truth truth "
                  "| awk 'NR > 1 {print $1, $2, -1}' > graph"));
    const json_t *report = report_of(on(2), "graph -k 3 --truth truth");
    CONTAINS(json_string_value(at(report, "reason")), "does not shrink");
    NEAR(number_at(report, "truth.ari"), 1, 0.01);
}

Test(spread, the_same_ranks_give_the_same_bytes_and_a_page)
{
    write_mesh(60, 7919);
    const char *call = text("%s cluster graph --details --html page.html", on(3));
    const char *first = succeed(shell("%s", call));
    cr_assert_str_eq(succeed(shell("%s --threads 2", call)), first);
    CONTAINS(read_file("page.html", NULL), "</html>");
}

Test(spread, each_objective_is_reached_as_on_one_machine)
{
    static const char *const calls[] = {
        "graph --objective cpm --resolution 0.01",
        "graph --objective cpm --resolution 0.005 --directed",
        "graph --method leiden --directed",
    };
    succeed(shell("ndfa generate --nodes 6000 -k 60 --edges 4e4 --theta power-law --mixing 0.3 "
                  "--distribution poisson --loops -o graph"));
    for (int call = 0; call < LENGTH(calls); call++)
        NEAR(number_at(report_of(on(3), calls[call]), "scores.objective"),
             number_at(report_of("ndfa", calls[call]), "scores.objective"), 0.005);
    assert_refused(shell("%s cluster graph --directed", on(2)), 2,
                   "--directed needs --method leiden");
}

Test(spread, more_effort_gives_more_modularity)
{
    static const char *const calls[] = {"--method leiden", "--method leiden -k 9", "-k 9"};
    write_mesh(60, 1);
    for (int call = 0; call < LENGTH(calls); call++) {
        const json_t *plain = report_of(on(3), text("graph %s", calls[call]));
        const json_t *longer = report_of(on(3), text("graph %s --effort 8", calls[call]));
        cr_assert_gt(number_at(longer, "scores.modularity"), number_at(plain, "scores.modularity"));
        assert_connected(longer);
    }
}
