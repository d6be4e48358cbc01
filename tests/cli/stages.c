/* The commands that show one stage. */
#include "support/support.h"

SUITE(stages);

Test(stages, spectrum_gives_values_and_gaps)
{
    const double *expected = dense_spectrum(load(KARATE, NULL));
    const json_t *report =
        parse_json(succeed(shell("ndfa spectrum %s --method ndfa --json", KARATE)));
    cr_assert_eq(json_array_size(at(report, "eigenvalues")), 34);
    for (int i = 0; i < 12; i++) {
        NEAR(number_at(report, text("eigenvalues.%d", i)), expected[i], 1e-10);
        NEAR(number_at(report, text("gaps.%d", i)), fabs(expected[i]) - fabs(expected[i + 1]),
             1e-10);
    }
    cr_assert_str_eq(
        succeed(shell("printf 'a b 3\\nc c -1\\n' | ndfa spectrum - --method dfa -n 3")),
        "rank\teigenvalue\tgap\n1\t3\t0\n2\t-3\t2\n3\t-1\t\n");
}

Test(stages, the_regularized_spectrum_matches_its_definition)
{
    const int32_t n = 60;
    edge_set edges = new_edges(n * n);
    double *degrees = zeros(n, sizeof *degrees);
    for (int32_t cell = 0; cell < n * n; cell++)
        if (cell / n < cell % n && uniform() < 0.2) {
            add_edge(&edges, cell / n, cell % n, below(4) ? 1 : -1);
            degrees[cell / n]++;
            degrees[cell % n]++;
        }
    double values[10];
    OK(ndfa_spectrum(context, graph_of(n, edges), NULL, LENGTH(values), values));
    const double tau = 0.7 * 2 * edges.count / n;
    for (int32_t e = 0; e < edges.count; e++)
        edges.weights[e] /=
            sqrt((degrees[edges.sources[e]] + tau) * (degrees[edges.targets[e]] + tau));
    const double *expected = dense_spectrum(graph_of(n, edges));
    for (int i = 0; i < LENGTH(values); i++)
        NEAR(values[i], expected[i], 1e-12);
}

/* One clique takes part in the regularized matrix from k = 2, and the other from k = 10. */
Test(stages, the_spectrum_is_of_one_matrix_whatever_its_length)
{
    const ndfa_method methods[] = {NDFA_METHOD_REGULARIZED, NDFA_METHOD_NDFA, NDFA_METHOD_DFA,
                                   NDFA_METHOD_AUTO};
    edge_set edges = new_edges(20000);
    add_blocks(&edges, 400, 2, 0.1, 0.01);
    add_clique(&edges, 400, 8);
    add_clique(&edges, 408, 40);
    const ndfa_graph *graph = graph_of(448, edges);
    for (int i = 0; i < LENGTH(methods); i++) {
        const ndfa_cluster_options options = {sizeof options, .method = methods[i]};
        ndfa_embedding *embedding;
        OK(ndfa_embed(context, graph, &options, &embedding));
        for (int32_t count = 1; count <= 32; count *= 2) {
            double values[32];
            OK(ndfa_spectrum(context, graph, &options, count, values));
            for (int32_t place = 0; place < count && place < embedding->k; place++)
                NEAR(values[place], embedding->eigenpairs->values[place], 1e-8);
        }
        ndfa_embedding_free(embedding);
    }
}

/* The clique takes no part while k is chosen, but would if that k were given. */
Test(stages, the_page_charts_the_spectrum_that_the_run_used)
{
    const char *const methods[] = {"regularized", "auto"};
    succeed(shell("ndfa generate --nodes 1200 -k 12 --edges 30000 --mixing 0.65 -o graph; for i in "
                  "{2001..2040}; do seq -f \"$i\t%%g\" $((i + 1)) 2040; done >> graph"));
    for (int i = 0; i < LENGTH(methods); i++) {
        const json_t *report = parse_json(succeed(
            shell("ndfa cluster graph --method %s -o labels --html page --report -", methods[i])));
        const char *next = strstr(read_file("page", NULL), "id='spectrum'");
        cr_assert(next);
        for (int place = 0; place < 12; place++) {
            next = strstr(next, "<title>") + strlen("<title>");
            NEAR(strtod(next, NULL), number_at(report, text("eigenvalues.%d", place)), 1e-4);
        }
    }
}

Test(stages, embed_writes_what_kmeans_sees)
{
    const ndfa_embedding *rows = cluster(load(KARATE, NULL), 2, NDFA_METHOD_NDFA)->embedding;
    size_t length;
    char *table =
        text("%s",
             succeed(shell(
                 "ndfa embed %s -k 2 --method ndfa -o rows.npy && ndfa embed %s -k 2 --method ndfa",
                 KARATE, KARATE)));
    const char *npy = read_file("rows.npy", &length);
    cr_assert(length == 128 + sizeof(double[34][2]) &&
              memcmp(npy, "\x93NUMPY\x01\x00\x76\x00", 10) == 0);
    CONTAINS(npy + 10, "'shape': (34, 2)");
    cr_assert_arr_eq(npy + 128, rows->rows, sizeof(double[34][2]));
    cr_assert_str_eq(strsep(&table, "\n"), "node\tx1\tx2");
    for (int cell = 0; cell < 34 * 3; cell++) {
        const int node = cell / 3;
        NEAR(strtod(strsep(&table, "\t\n"), NULL),
             cell % 3 ? rows->rows[2 * node + cell % 3 - 1] : node, 0);
    }
}

Test(stages, every_command_has_short_help_with_an_example)
{
    const char *const commands[] = {"cluster", "score",   "info",    "spectrum",
                                    "embed",   "convert", "generate"};
    for (int i = 0; i < LENGTH(commands); i++) {
        CONTAINS(succeed(shell("ndfa %s --help", commands[i])),
                 text("Example:\n  ndfa %s ", commands[i]));
        cr_assert_str_empty(
            succeed(shell("ndfa %s -h | awk 'NR > 85 || length > 110'", commands[i])));
    }
}

Test(stages, every_solver_gives_the_spectrum_and_a_checkpoint)
{
    const char *const solvers[] = {"auto", "arpack", "block", "cholmod"};
    succeed(shell("ndfa generate --nodes 400 -k 3 --edges 6000 -o graph"));
    const double *expected = dense_spectrum(load("graph", NULL));
    for (int i = 0; i < LENGTH(solvers); i++) {
        const char *call = text("ndfa cluster graph -k 3 --method ndfa --solver %s -o labels "
                                "--checkpoint saved%d --report -",
                                solvers[i], i);
        const json_t *solved = parse_json(succeed(shell("%s", call)));
        const outcome again = shell("%s", call);
        CONTAINS(again.err, "took the eigenpairs");
        cr_assert(json_equal(at(parse_json(succeed(again)), "solver"), at(solved, "solver")));
        NEAR(number_at(solved, "eigenvalues.2"), expected[2], 1e-5);
    }
}
