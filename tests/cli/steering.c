/* Updates, pins, subclusters, sizes and the tables of communities, as the command offers them. */
#include "support/support.h"

#include <stdio.h>

SUITE(steering_options);

/* Writes `graph`: a ring of cliques of six, in which node i is in clique i / 6. */
static void write_ring(int32_t cliques)
{
    const edge_set edges = ring_of_cliques(cliques, 6);
    FILE *file = fopen("graph", "w");
    for (int32_t e = 0; e < edges.count; e++)
        fprintf(file, "%d %d\n", edges.sources[e], edges.targets[e]);
    fclose(file);
}

/* The text of a file of labels that gives the nodes of each clique one of the words. */
static const char *labels_by_clique(const char *words)
{
    const char *rows = "node\tcommunity\n";
    int32_t node = 0;
    for (char *word = strtok(text("%s", words), " "); word; word = strtok(NULL, " "))
        for (int member = 0; member < 6; member++)
            rows = text("%s%d\t%s\n", rows, node++, word);
    return rows;
}

static const char *quietly(const char *arguments)
{
    const outcome result = shell("ndfa cluster graph -q %s", arguments);
    succeed(result);
    cr_assert_str_empty(result.err, "%s: %s", arguments, result.err);
    return result.out;
}

Test(steering_options, ids_are_kept_as_typed)
{
    write_ring(4);
    const char *const ids[] = {"40 7 007 123456789012345678901234567890", "sport 2 5 música",
                               "3.0 3.1 4.0 4.10", "1 1,000 2 -5"};
    for (int i = 0; i < LENGTH(ids); i++) {
        write_file("old", labels_by_clique(ids[i]));
        cr_assert_str_eq(quietly("--initial old"), labels_by_clique(ids[i]));
        cr_assert_str_eq(quietly("--fixed old"), labels_by_clique(ids[i]));
    }
}

Test(steering_options, a_new_community_is_numbered_above_all_in_the_files)
{
    write_ring(5);
    const char *const cases[][2] = {{"a b c d", "0"},
                                    {"a 9 c 010", "11"},
                                    {"1 2 3 99999999999999999999", "100000000000000000000"}};
    for (int i = 0; i < LENGTH(cases); i++) {
        write_file("old", labels_by_clique(cases[i][0]));
        cr_assert_str_eq(quietly("--initial old"),
                         labels_by_clique(text("%s %s", cases[i][0], cases[i][1])));
    }
    write_file("old", text("%s900\t70\n", labels_by_clique("3 2 1 0")));
    cr_assert_str_eq(quietly("--initial old"), labels_by_clique("3 2 1 0 71"));
    write_file("pins", "0\t3\n901\t80\n");
    cr_assert_str_eq(quietly("--initial old --fixed pins"), labels_by_clique("3 2 1 0 81"));
}

Test(steering_options, the_report_and_the_summary_say_what_changed)
{
    write_ring(5);
    write_file("old", text("%s900\t70\n", labels_by_clique("3 2 1 0")));
    succeed(shell("sed -i 's/^2\\t3$/2\\t1/' old"));
    const outcome result = shell("ndfa cluster graph --initial old -o new --report -");
    const json_t *report = parse_json(succeed(result));
    cr_assert(json_equal(at(report, "changes"),
                         parse_json("{\"moved\": 1, \"new_nodes\": 6, \"born\": 1, \"merged\": 0, "
                                    "\"split\": 0, \"vanished\": 1}")),
              "%s", result.err);
    cr_assert(json_equal(at(report, "ids"), parse_json("[3, 2, 1, 0, 71]")));
    CONTAINS(
        result.err,
        "\nchanges      1 node moved, 6 new; communities: 1 born, 0 merged, 0 split, 1 vanished\n");
    report = parse_json(quietly("-o new --report -"));
    cr_assert(json_is_null(at(report, "changes")) && json_is_null(at(report, "ids")));
    write_file("pins", labels_by_clique("a 7 b c d"));
    report = parse_json(quietly("--fixed pins -o new --report -"));
    cr_assert(json_is_null(at(report, "changes")));
    cr_assert(json_equal(at(report, "ids"), parse_json("[\"a\", \"7\", \"b\", \"c\", \"d\"]")));
}

Test(steering_options, files_from_spreadsheets_give_the_same_labels)
{
    write_ring(4);
    write_file("old", labels_by_clique("5 30 0 8"));
    const char *const edits[] = {
        "sed '2,$s/$/.0/; 3s/\\t.*/\\t/; 4s/\\t.*/\\t-1.0/'",
        "sed -E 's/[0-9]+/&.0/g'",
        "sed '2,$s/$/,00/; s/\\t/;/'",
        "sed '1s/^/\\xEF\\xBB\\xBF/; s/\\t/,/; s/$/\\r/'",
        "sed '1d; 5s/$/.0/' | tac",
        "sed 's/[^\\t]*/\"&\"/g' | iconv -t UTF-16",
    };
    for (int i = 0; i < LENGTH(edits); i++) {
        succeed(shell("cat old | %s > saved", edits[i]));
        cr_assert_str_eq(quietly("--initial saved"), labels_by_clique("5 30 0 8"), "%s", edits[i]);
        cr_assert_str_eq(quietly("--fixed saved"), labels_by_clique("5 30 0 8"), "%s", edits[i]);
    }
}

Test(steering_options, a_file_that_fits_the_graph_badly_is_never_taken_in_silence)
{
    write_ring(4);
    const char *const options[] = {"--initial", "--fixed", "--within"};
    for (int i = 0; i < LENGTH(options); i++) {
        const char *call = text("ndfa cluster graph %s file", options[i]);
        write_file("file", "100 0\n101 1\n");
        assert_refused(shell("%s", call), 3, "file names none of the graph's nodes");
        write_file("file", "0,-1\n1,\n100,4\n");
        assert_refused(shell("%s", call), 3, "file gives none of the graph's nodes a label");
        write_file("file", "0 0\n0 1\n");
        assert_refused(shell("%s", call), 3, "has another label");
        write_file("file", "0 0\n100 0\n101 1\n");
        CONTAINS(shell("%s", call).err, "warning: file: only 1 of its 3 rows match a node");
        write_file("file", labels_by_clique("a b c NA"));
        CONTAINS(shell("%s", call).err, "warning: file: the label 'NA' counts as a community");
        write_file("file", labels_by_clique("1 2 3 1.23457E+11"));
        CONTAINS(shell("%s", call).err, "an id that a spreadsheet has rounded");
        write_file("file", "1.000 0\n1.2E+01 0\n");
        assert_refused(shell("%s", call), 3, "the first names '1.000'");
    }
    write_file("file", "0 a\n6 b\n");
    CONTAINS(shell("ndfa cluster graph --initial file").err,
             "warning: --initial labels only 2 of the 24");
    quietly("--fixed file -o out");
    cr_assert_str_empty(shell("ndfa score graph --labels out").err);
    write_file("names", "Ann Bob\nBob Cy\nCy Ann\n");
    write_file("file", "Ann x\nbob y\nCy x\n");
    CONTAINS(shell("ndfa cluster names --fixed file").err,
             "warning: file: the row of 'bob' is left out");
    assert_refused(shell("ndfa cluster - --initial - < graph"), 2, "cannot both come from");
}

Test(steering_options, the_output_of_one_run_is_the_input_of_the_next)
{
    write_ring(12);
    const char *const runs[][2] = {{"labels.tsv", "--details"},
                                   {"labels.csv.gz", "--confidence"},
                                   {"labels.tsv.zst", "--levels --details"}};
    for (int i = 0; i < LENGTH(runs); i++) {
        const char *path = runs[i][0];
        quietly(text("%s -o %s", runs[i][1], path));
        const char *first = quietly(text("--initial %s", path));
        quietly(text("%s --initial %s -o %s", runs[i][1], path, path));
        cr_assert_str_eq(quietly(text("--initial %s", path)), first);
        cr_assert_str_eq(first, quietly(""));
    }
    write_file("words.csv", "0,\"a, b\"\n6,#1\n12,\"say \"\"c\"\"\"\n");
    const char *pinned = quietly("--fixed words.csv --resolution 2");
    CONTAINS(pinned, "\n1\ta, b\n");
    quietly("--fixed words.csv --resolution 2 -o words.csv");
    cr_assert_str_eq(quietly("--initial words.csv"), pinned);
}

Test(steering_options, levels_keep_their_own_ids)
{
    write_ring(12);
    succeed(
        shell("seq 0 71 | awk -v OFS='\\t' 'BEGIN { print \"node\\tcommunity\\tlevel1\\tlevel2\" } "
              "{ own = 50 - int($1 / 6); print $1, own, \"arc\" int($1 / 18), own }' > old"));
    cr_assert_str_eq(quietly("--levels --initial old --table table"), read_file("old", NULL));
    const char *rows = succeed(shell("cut -f 1,2,7,8 table"));
    CONTAINS(rows, "\narc3\t18\t1\t\n");
    CONTAINS(rows, "\n47\t6\t2\tarc1\n");
    /* A community that was renamed in its own column is renamed in its level too. */
    succeed(shell("sed 's/\\t47\\t/\\tnamed\\t/' old > renamed"));
    CONTAINS(quietly("--levels --initial renamed"), "\n18\tnamed\tarc1\tnamed\n");
}

Test(steering_options, only_the_labels_may_replace_a_steering_file_and_only_on_success)
{
    write_ring(4);
    const char *old = labels_by_clique("a b c d");
    write_file("old", old);
    const char *const inputs[] = {"--initial", "--fixed", "--within"};
    const char *const outputs[] = {"--report", "--html", "--overlap", "--table", "--between"};
    for (int i = 0; i < LENGTH(outputs); i++)
        assert_refused(shell("ndfa cluster graph %s old %s ./old", inputs[i % 3], outputs[i]), 2,
                       "is an input");
    assert_refused(shell("ndfa cluster graph --initial old --truth old -o old"), 2, "is an input");
    assert_refused(shell("ndfa cluster graph --table t --between t"), 2, "two results");
    assert_refused(shell("ndfa cluster graph --fixed old --max-size 5 -o old"), 2, "--max-size");
    assert_refused(shell("ndfa cluster graph --within old -o old --overlap o --table t --between b "
                         "--html h --report /dev/full"),
                   5, "/dev/full");
    cr_assert_str_eq(read_file("old", NULL), old);
    cr_assert_str_eq(files_here(), "graph\nold\n");
    quietly("--within old -o old --overlap o --table t --between b --html h --report r");
    cr_assert_str_eq(read_file("old", NULL), labels_by_clique("0 1 2 3"));
    cr_assert_str_eq(files_here(), "b\ngraph\nh\no\nold\nr\nt\n");
}

Test(steering_options, groups_and_sizes_reach_the_library)
{
    write_ring(4);
    write_file("groups", labels_by_clique("x x y"));
    const char *inside = succeed(shell("ndfa cluster graph --within groups"));
    cr_assert_str_eq(inside, labels_by_clique("0 1 2 -1"));
    const json_t *report =
        parse_json(succeed(shell("ndfa cluster graph --min-size 7 -o new --report -")));
    const int last = (int)number_at(report, "k") - 1;
    cr_assert(number_at(report, text("sizes.%d", last)) >= 7);
    const char *capped = succeed(shell("ndfa cluster graph --max-size 4 --html page"));
    cr_assert_str_eq(capped, succeed(shell("ndfa cluster graph --max-size 4")));
    report = parse_json(succeed(shell("ndfa cluster graph --max-size 4 -o new --report -")));
    cr_assert(number_at(report, "sizes.0") <= 4);
}

Test(steering_options, every_output_goes_by_the_ids)
{
    write_ring(4);
    write_file("old", labels_by_clique("north east <south> 12"));
    quietly("--initial old --details -o new --overlap cover --table table --between between --html "
            "page");
    CONTAINS(read_file("cover", NULL), "\n13\t<south>\t1\n");
    CONTAINS(read_file("table", NULL), "\neast\t6\t15\t2\t0.0625\t");
    CONTAINS(read_file("between", NULL), "north\teast\t1\n");
    CONTAINS(read_file("page", NULL), "</i>&#60;south&#62;<td>6");
    CONTAINS(read_file("page", NULL), "<title>east, &#60;south&#62;: ");
    succeed(shell("ndfa score graph --labels old --table scored --between joined"));
    cr_assert_str_eq(read_file("scored", NULL), read_file("table", NULL));
    cr_assert_str_eq(read_file("joined", NULL), read_file("between", NULL));
}

Test(steering_options, the_table_of_a_cover_goes_by_the_largest_shares)
{
    write_file("graph", "a b\n");
    write_file("cover", "node,community,share\na,w,0.1\na,x,0.9\nb,y,0.3\nb,z,0.7\n");
    succeed(shell("ndfa score graph --labels cover --table table"));
    cr_assert_str_eq(succeed(shell("cut -f 1,6 table")), "community\tmembers\nx\ta\nz\tb\n");
    assert_refused(shell("cut -d , -f 1,2 cover | ndfa score graph --labels - --between b"), 2,
                   "--between needs a partition");
}

Test(steering_options, info_ignores_no_option_in_silence)
{
    write_ring(4);
    CONTAINS(shell("ndfa info graph --effort 3").err, "warning: --effort has no effect");
    CONTAINS(shell("ndfa info graph -k auto").err, "warning: -k auto has no effect");
    cr_assert_str_empty(shell("ndfa info graph -k 4 --effort 3").err);
    cr_assert_str_empty(shell("ndfa info graph --json --unweighted --seed 3").err);
    assert_refused(shell("ndfa info graph -k 4 --max-size 3"), 2,
                   "'info' has no option --max-size");
}
