#include "support/support.h"

SUITE(commands);

static void write_planted(const char *path, int32_t nodes, int32_t k, int32_t count)
{
    ndfa_output *output;
    OK(ndfa_output_open(context, path, &output));
    OK(ndfa_graph_write(context, output, NULL, graph_of(nodes, planted_edges(nodes, k, count, 0.2)),
                        NULL));
    OK(ndfa_output_commit(context, output));
    ndfa_output_free(output);
}

Test(commands, labels_come_in_order_and_by_falling_size)
{
    const outcome named = shell("printf 'z y\\ny x\\nx z\\nx a\\na b\\nb c\\nc d\\nd a\\na c\\nb "
                                "d\\n' | ndfa cluster - -k 2");
    cr_assert_str_eq(succeed(named), "node\tcommunity\nz\t1\ny\t1\nx\t1\na\t0\nb\t0\nc\t0\nd\t0\n");
    CONTAINS(named.err, "7 nodes, 10 edges");
    const outcome numbered =
        shell("printf '10 9\\n9 -1\\n007 7\\n7 10\\n' | ndfa cluster - -k1 -q");
    cr_assert_str_eq(succeed(numbered), "node\tcommunity\n-1\t0\n007\t0\n7\t0\n9\t0\n10\t0\n");
    cr_assert_str_empty(numbered.err);
}

Test(commands, the_report_has_every_promised_key)
{
    succeed(shell(
        "ndfa cluster %s -k 2 --method ndfa --truth %s -o labels.csv --report run.json --seed 7",
        KARATE, KARATE_LABELS));
    const json_t *report = parse_json(read_file("run.json", NULL));
    char *keys =
        text("k seed threads graph.nodes graph.edges graph.loops graph.zero_pairs graph.components "
             "graph.negative_edges graph.total_weight eigenvalues.1 max_residual products sizes.1 "
             "unplaced scores.general_modularity scores.modularity scores.embeddedness "
             "scores.largest_share truth.errors truth.error_rate truth.worst_community_error "
             "truth.ari truth.nmi truth.ami seconds.read seconds.solve seconds.kmeans "
             "seconds.total peak_memory_bytes");
    while (keys)
        cr_assert_geq(number_at(report, strsep(&keys, " ")), 0);
    cr_assert_str_eq(json_string_value(at(report, "version")), ndfa_version());
    cr_assert_str_eq(json_string_value(at(report, "command")), "cluster");
    cr_assert_str_eq(json_string_value(at(report, "method")), "ndfa");
    cr_assert_str_eq(json_string_value(at(report, "solver")), "lapack");
    cr_assert(json_is_array(at(report, "warnings")));
    NEAR(number_at(report, "seed"), 7, 0);
    NEAR(number_at(report, "scores.general_modularity"), 105.0433, 1e-4);

    const json_t *again = parse_json(succeed(
        shell("ndfa score %s --labels labels.csv --truth %s --json", KARATE, KARATE_LABELS)));
    cr_assert(json_equal(at(again, "scores"), at(report, "scores")));
    cr_assert(json_equal(at(again, "truth"), at(report, "truth")));
    cr_assert(json_equal(at(parse_json(succeed(shell("ndfa info %s --json", KARATE))), "graph"),
                         at(report, "graph")));
}

Test(commands, wrong_calls_exit_2_and_say_what_would_be_right)
{
    const char *const calls[][2] = {
        {"", "Usage"},
        {"clustr x", "did you mean 'cluster'"},
        {"cluster -k 2", "name the graph"},
        {"cluster g -k 2 --larges-component", "did you mean --largest-component"},
        {"cluster g -k 2 --largest", "did you mean --largest-component"},
        {"cluster g -k 0", "whole number"},
        {"cluster g -k 2.5", "whole number"},
        {"cluster g -k", "needs a value"},
        {"cluster g -k 35", "between 1 and 34"},
        {"cluster g -k 2 --method best", "ndfa|dfa"},
        {"cluster g -k 2 --seed -1", "--seed"},
        {"cluster g -k 2 --format xls", "--format takes"},
        {"cluster g -k 2 -o g", "is an input"},
        {"cluster g -k 2 -o x --report ./x", "two results"},
        {"info g --labels x", "no option --labels"},
        {"score g", "--labels"},
        {"convert g -o x.gml", "--to takes"},
        {"convert g -o x.tsv.xz", "compress"},
    };
    succeed(shell("cp %s g", KARATE));
    for (int i = 0; i < LENGTH(calls); i++)
        assert_refused(shell("ndfa %s", calls[i][0]), 2, calls[i][1]);
    cr_assert_str_eq(succeed(shell("cmp g %s && ls -A | grep -v '^.\\(out\\|err\\)$'", KARATE)),
                     "g\n");
}

Test(commands, a_failed_run_keeps_older_output_and_leaves_nothing_else)
{
    write_file("labels", "older\n");
    write_file("bad.tsv", "a b 1\nb c\nc d 2\n");
    assert_refused(shell("ndfa cluster bad.tsv -k 2 -o labels --report run.json"), 3,
                   "bad.tsv: line 2");
    assert_refused(shell("ndfa cluster absent.tsv -k 2 -o labels"), 3, "absent.tsv");
    const outcome capped = shell("seq 1999 | awk '{print $1, $1 + 1}' | ndfa cluster - -k 10 "
                                 "--method ndfa --solver arpack --max-iterations 1 -o labels");
    assert_refused(capped, 4, "of 10 eigenpairs converged");
    CONTAINS(capped.err, "--max-iterations");
    assert_refused(shell("ndfa cluster %s -k 2 -o labels --report /dev/full", KARATE), 5,
                   "No space");
    cr_assert_str_eq(read_file("labels", NULL), "older\n");
    cr_assert_str_eq(files_here(), "bad.tsv\nlabels\n");
}

Test(commands, output_follows_links_and_keeps_permissions)
{
    cr_assert_str_eq(
        succeed(shell("echo older > real; chmod 640 real; ln -s real link; "
                      "ndfa cluster %s -k 2 -o link && stat -c '%%a %%F' real link && wc -l < real",
                      KARATE)),
        "640 regular file\n777 symbolic link\n35\n");
}

Test(commands, portable_kernels_give_the_same_bytes)
{
    write_planted("graph.tsv", 30000, 5, 300000);
    CONTAINS(succeed(shell("NDFA_SIMD=portable ndfa --version")), "portable");
    cr_assert_str_eq(succeed(shell("NDFA_SIMD=portable ndfa cluster graph.tsv -k 5")),
                     succeed(shell("ndfa cluster graph.tsv -k 5")));
}

/* How long they take is measured in bench/. */
Test(commands, four_copies_on_the_same_cores_agree)
{
    write_planted("graph.tsv", 30000, 4, 300000);
    cr_assert_str_eq(
        succeed(shell("cores=$(grep -oP 'Cpus_allowed_list:\\s*\\K\\d+' /proc/self/status); "
                      "seq 4 | xargs -P 4 -I{} taskset -c $cores ndfa cluster graph.tsv -k 4 "
                      "--threads 2 -o copy{} && "
                      "cat copy? | sort | uniq -c | awk '{print $1}' | uniq")),
        "4\n");
}

Test(commands, only_a_terminal_gets_a_bar_and_no_control_characters_from_names)
{
    write_file("slow.sh", "(printf 'a\\033[31m b\\n'; sleep 1; echo b c) | ndfa cluster - -k 1\n");
    const char *terminal = succeed(shell("script -qec 'sh slow.sh' /dev/null"));
    CONTAINS(terminal, "s  reading");
    CONTAINS(terminal, "a?[31m\t0");
    const outcome piped = shell("sh slow.sh");
    CONTAINS(piped.out, "a\033[31m\t0");
    cr_assert(!strpbrk(piped.err, "\r\033"));
}

Test(commands, the_report_has_each_messages_code_and_parts)
{
    write_file("g", "a b 1\nb a 2\nb c 1\nc a 1\nd d 0\n");
    succeed(shell("ndfa cluster g -k 1 --report run.json"));
    const json_t *report = parse_json(read_file("run.json", NULL));
    cr_assert_eq(json_array_size(at(report, "note_details")), json_array_size(at(report, "notes")));
    cr_assert_str_eq(json_string_value(at(report, "note_details.0.code")), "duplicates_merged");
    cr_assert(json_equal(at(report, "warning_details.0.text"), at(report, "warnings.0")));
    cr_assert(json_equal(at(report, "warning_details.0.parts"),
                         parse_json("[{\"kind\": \"number\", \"value\": 1},"
                                    "{\"kind\": \"option\", \"value\": \"--largest-component\"},"
                                    "{\"kind\": \"option\", \"value\": \"--assign-all\"}]")));
    cr_assert_str_eq(json_string_value(at(report, "warning_details.0.code")), "unplaced");
}

Test(commands, errors_can_be_json)
{
    const char *const cases[][2] = {{"info absent", "cannot_read"},
                                    {"score " KARATE, "missing_option"},
                                    {"info --colour=red", "usage"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const outcome plain = shell("ndfa %s", cases[i][0]);
        const outcome coded = shell("ndfa %s --json-errors", cases[i][0]);
        const json_t *error = parse_json(coded.err);
        cr_assert_str_eq(json_string_value(at(error, "code")), cases[i][1]);
        assert_refused(plain, coded.status, json_string_value(at(error, "text")));
    }
}

Test(commands, warnings_from_a_checkpoint_keep_their_codes_and_parts)
{
    const char *const graphs[][2] = {{"a b\nb c\nc d\nd a\n", "k_too_large"},
                                     {"a b\nb c\nc d\nd e\ne f\nf g\ng a\nh i\n", "unstable"}};
    for (size_t i = 0; i < LENGTH(graphs); i++) {
        write_file("g", graphs[i][0]);
        const json_t *reports[2];
        for (int run = 0; run < 2; run++) {
            succeed(shell("ndfa cluster g -k %zu --method ndfa --checkpoint c%zu --report r.json",
                          3 - i, i));
            reports[run] = parse_json(read_file("r.json", NULL));
        }
        CONTAINS(read_file("r.json", NULL), "took the eigenpairs");
        cr_assert_str_eq(json_string_value(at(reports[1], "warning_details.0.code")), graphs[i][1]);
        cr_assert(json_equal(at(reports[0], "warning_details"), at(reports[1], "warning_details")));
    }
}

/* Writes 200 rows, whose cells are an awk expression of the row r and the column c. */
static bool is_told_of_points(int columns, const char *cell, const char *options)
{
    succeed(shell("awk 'BEGIN { for (r = 0; r < 200; r++) for (c = 1; c <= %d; c++) printf "
                  "\"%%s%%s\", %s, c < %d ? \",\" : \"\\n\" }' > table.csv",
                  columns, cell, columns));
    return strstr(shell("ndfa info table.csv %s", options).err, "NDFA(n_neighbors=15)");
}

Test(commands, points_get_advice_and_graphs_do_not)
{
    const int widths[] = {2, 3, 4, 5, 30};
    for (size_t i = 0; i < LENGTH(widths); i++)
        cr_assert(is_told_of_points(widths[i], "sin(r * c + c)", ""), "%d columns", widths[i]);
    cr_assert(is_told_of_points(4, "c == 1 ? \"cell\" r : 2 + sin(r * c)", ""));
    cr_assert_not(is_told_of_points(30, "sin(r * c + c)", "--bipartite"));
    cr_assert_not(is_told_of_points(30, "(r * c + r) % 3", ""));
    cr_assert_not(is_told_of_points(30, "(r + c) % 7 ? 0 : 3.5", ""));
    cr_assert_not(is_told_of_points(4, "c < 3 ? (r * c + c) % 50 : sin(r + c)", ""));
    cr_assert_not(is_told_of_points(2, "\"704.\" (c == 1 ? 1 + int(r / 5) : r + 1)", ""));
}
