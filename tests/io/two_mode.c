#include "io/cases.h"

SUITE(sides);

#define RATINGS "1,1,5\n1,2,3\n2,1,4\n3,2,1\n"
#define RATED "L1-R1:5 L1-R2:3 L2-R1:4 L3-R2:1"
#define MARKET "%%MatrixMarket matrix "
#define TWO_BY_THREE "L1-R1:1 L1-R3:2 L2-R2:3"

Test(sides, headings_of_two_kinds_over_shared_ids_name_the_option)
{
    const reading_case cases[] = {
        GIVES("user_id,item_id,rating\n" RATINGS, "1-1:5 1-2:7 2-3:1", "pass --bipartite", ),
        GIVES("userId,movieId,rating,timestamp\n1,2,5,99\n2,3,4,98\n", "1-2:5 2-3:4",
              "pass --bipartite", ),
        GIVES("Document\tWord\nx\ty\ny\tz\n", "x-y:1 y-z:1", "pass --bipartite", ),
        GIVES("when,author,paper\n9,1,2\n8,2,3\n", "1-2:1 2-3:1", "pass --bipartite",
              .columns = "author,paper"),
        GIVES("rating,timestamp,user,item\n5,99,1,2\n4,98,2,3\n", "1-2:5 2-3:4", "--bipartite", ),
        GIVES("user,item,a,b,c\n1,2,7,7,7\n2,3,7,7,7\n", "1-2:1 2-3:1", "pass --bipartite", ),
    };
    check_cases(cases, LENGTH(cases));
    const char *const sound[] = {"user,item\nann,tea\nbob,tea\n", "user,friend\n1,2\n2,3\n",
                                 "user_id,author_id\n1,2\n2,3\n", "source,target\n1,2\n2,3\n"};
    for (int i = 0; i < LENGTH(sound); i++) {
        ndfa_context_clear_messages(context);
        cr_assert_eq(ndfa_graph_summarize(load(write_file("edges", sound[i]), NULL))->nodes, 3);
        cr_assert_null(ndfa_context_warning(context, 0), "%s", messages());
    }
}

Test(sides, the_option_keeps_the_columns_apart)
{
    const reading_case cases[] = {
        GIVES("user_id,item_id,rating\n" RATINGS, RATED, "prefixes", .bipartite = true),
        GIVES(RATINGS, RATED, "prefixes", .bipartite = true),
        GIVES("a b\nb a\n007 7\n", "L007-R7:1 La-Rb:1 Lb-Ra:1", NULL, .bipartite = true),
        GIVES("1 2 3\n2 1 3\n1 2 1\n", "L1-R2:4 L2-R1:3", "added", .bipartite = true),
        GIVES("900000000000 5\n", "L900000000000-R5:1", NULL, .bipartite = true),
        GIVES("% bip\n1 1\n", "L1-R1:1", NULL, .bipartite = true),
        GIVES("*Vertices 3\n*Edges\n1 2\n3 2\n", "1-2:1 2-3:1", "", .bipartite = true),
        GIVES("*Vertices 3\n*Edges\n1 2\n3 2\n1 3\n", NULL, "--bipartite does not fit",
              .bipartite = true),
    };
    check_cases(cases, LENGTH(cases));
}

Test(sides, rectangles_in_matrix_market)
{
    const reading_case cases[] = {
        GIVES(MARKET "coordinate real general\n2 3 3\n1 1 1\n1 3 2\n2 2 3\n", TWO_BY_THREE,
              "bipartite", ),
        GIVES(MARKET "array real general\n2 3\n1\n0\n0\n3\n2\n0\n", TWO_BY_THREE, "bipartite", ),
        GIVES(MARKET "coordinate pattern general\n3 2 1\n3 1\n", "L1 L2 L3-R1:1 R2", NULL, ),
        GIVES(MARKET "coordinate pattern general\n% 2 3 1\n2 3 1\n2 3\n", "L1 L2-R3:1 R1 R2",
              NULL, ),
        GIVES(MARKET "coordinate real general\n2 2 1\n1 1 5\n", "L1-R1:5 L2 R2", NULL,
              .bipartite = true),
        GIVES(MARKET "coordinate real general\n2 3 1\n3 1 1\n", NULL, "entry (3, 1)", ),
        GIVES(MARKET "coordinate real general\n3 2 1\n1 3 1\n", NULL, "entry (1, 3)", ),
        GIVES(MARKET "coordinate real symmetric\n2 3 1\n1 1 1\n", NULL, "symmetric", ),
        GIVES(MARKET "coordinate real general\n2 600000000 1\n1 1 1\n", NULL, "promised", ),
        GIVES(MARKET "array real general\n2 3\n1\n", NULL, "promised", ),
        NAMED("g.mtx", "2 3 1\n1 2 1\n", NULL, "no banner"),
    };
    check_cases(cases, LENGTH(cases));
}

#define FRUIT "Lann-Rfig:1 Lann-Rplum:2 Lbob-Rpear:3"
#define WIDE "L1-R1:1 L1-R3:1 L2-R4:1 L2-R5:1 R2"

Test(sides, rectangles_in_tables)
{
    const reading_case cases[] = {
        GIVES(",fig,pear,plum\nann,1,0,2\nbob,0,3,\n", FRUIT, "2 rows and 3 columns", ),
        GIVES("who;fig;pear;plum\nann;1;0;2\nbob;0;3;0\n", FRUIT, "as a matrix", ),
        GIVES("Sales\n,fig,pear,plum\nann,1,0,2\nbob,0,3,0\n", FRUIT, "as a matrix", ),
        GIVES("\"fig\" \"pear\" \"plum\"\n\"ann\" 1 0 2\n\"bob\" 0 3 0\n", FRUIT, "as a matrix", ),
        GIVES("ann 0 0 1 2\nbob 0 3 0 0\n", "Lann-R3:1 Lann-R4:2 Lbob-R2:3 R1", "as a matrix", ),
        GIVES(",0,1,2,3\n0,0,0,0,2\n1,1,3,0,0\n", "L0-R3:2 L1-R0:1 L1-R1:3 R2", "as a matrix", ),
        GIVES("user_id,6,7,8,9\n7,0,0,0,2\n5,0,3,1,0\n", "L5-R7:3 L5-R8:1 L7-R9:2 R6", NULL, ),
        GIVES("1 0 1 0 0\n0 0 0 1 1\n", WIDE, "as a matrix", ),
        GIVES("1 0 2\n0 3 0\n", TWO_BY_THREE, NULL, .format = "matrix"),
        GIVES(",a,b\na,1,0\nb,2,3\n", "La-Ra:1 Lb-Ra:2 Lb-Rb:3", NULL, .bipartite = true),
        GIVES(",fig,pear,plum\nann,1,0,2\nbob,0,3\n", NULL, "line 3", ),
        GIVES(",x,y\nann,1,0\nbob,NA,3\ncy,0,1\n", NULL, "line 3: the matrix's cell 'NA'", ),
        GIVES(",x,y\nann,1,0\nbob,0,0\nAll,1,0\n", "LAll-Rx:1 Lann-Rx:1 Lbob Ry", "totals", ),
        GIVES(",a,b\na,0,1\nb,1,0\nTotal,1,1\n", NULL, "share their names", ),
        GIVES(",fig,fig,plum\nann,1,0,2\nbob,0,3,0\n", NULL, "'fig'", ),
        GIVES(",a,b,c,d,e\na,0,1,0,0,0\nb,1,0,0,0,0\nc,0,0,0,1,0\n", NULL, "as many rows", ),
    };
    check_cases(cases, LENGTH(cases));
}

Test(sides, wide_edge_lists_are_no_rectangles)
{
    const reading_case cases[] = {
        GIVES("0 1 0.5 0 0\n1 2 0.5 0 0\n2 0 0.5 0 0\n", "0-1:0.5 0-2:0.5 1-2:0.5", NULL, ),
        GIVES(",0,1,2\n0,1,0,2\n1,0,3,1\n", "0-1:2 0-3:1", NULL, ),
        GIVES("ann 0 0.5 7\nbob 1 0.5 8\n", "0-ann:0.5 1-bob:0.5", NULL, ),
        GIVES(",u,v,w\n0,0,1,2\n1,1,0,3\n", "0-1:5", NULL, ),
        GIVES("source,target,weight,x,y\na,0,1,0,0\nb,0,2,0,0\n", "0-a:1 0-b:2", NULL, ),
    };
    check_cases(cases, LENGTH(cases));
}

static void assert_sides(const ndfa_graph *graph, const char *expected)
{
    const ndfa_graph_summary *summary = ndfa_graph_summarize(graph);
    const uint8_t *sides = ndfa_graph_sides(graph);
    char *found = zeros((size_t)summary->nodes + 1, 1);
    int32_t right = 0;
    for (int32_t node = 0; sides && node < summary->nodes; node++) {
        found[node] = "LR"[sides[node]];
        right += sides[node];
    }
    cr_assert_str_eq(found, expected);
    cr_assert_eq(summary->right_nodes, right);
    cr_assert_eq(summary->left_nodes, (int32_t)strlen(expected) - right);
}

Test(sides, pajek_declares_them_and_keeps_its_ids)
{
    const char *const files[] = {"*Vertices 5 2\n*Edges\n1 4\n2 4\n2 5\n",
                                 "*Vertices 5 2\n*Matrix\n0 1 0\n0 1 1\n"};
    for (int i = 0; i < LENGTH(files); i++) {
        const ndfa_graph *graph = load(write_file("graph.net", files[i]), NULL);
        cr_assert_str_eq(describe(graph), "1-4:1 2-4:1 2-5:1 3");
        assert_sides(graph, "LLRRR");
    }
    assert_sides(load(write_file("graph.net", "*Vertices 3 2\n*Edges\n1 2\n2 3\n1 3\n"), NULL), "");
    CONTAINS(messages(), "declares two modes");
}

Test(sides, they_are_found_unless_a_cycle_is_odd)
{
    assert_sides(load(write_file("edges", "ann tea\nbob tea\ncy gin\n"), NULL), "LRLLR");
    assert_sides(load(write_file("edges", "0 1\n2 3\n3 4\n4 5\n5 6\n6 2\n"), NULL), "");
    ndfa_graph *looped = load(write_file("edges", "a b\nb b\n"), NULL);
    assert_sides(looped, "");
    ndfa_graph_drop_loops(context, looped);
    assert_sides(looped, "LR");
}

Test(sides, they_survive_parts_components_and_conversions)
{
    write_file("one", "9 9\n1 2 \n");
    write_file("two", "2 2\n2 1\n");
    succeed(shell("ndfa convert one two --bipartite --largest-component -o g.ndfa"));
    assert_sides(load("g.ndfa", NULL), "LRLR");
    CONTAINS(succeed(shell("ndfa convert one two --bipartite | ndfa info - --bipartite")),
             "6 nodes");
    write_file("g.tsv", "R1 L1\nL2 R1\n");
    assert_sides(load("g.tsv", NULL), "RLL");
    const json_t *report = parse_json(succeed(shell("ndfa info one two --bipartite --json")));
    cr_assert_eq(number_at(report, "graph.sides.0"), 3);
    CONTAINS(succeed(shell("ndfa info g.tsv")), "2 nodes on the left and 1 on the right");
    cr_assert(
        json_is_null(at(parse_json(succeed(shell("ndfa info %s --json", KARATE))), "graph.sides")));
}

Test(sides, a_table_in_memory_is_read_as_its_file_is)
{
    ndfa_edge_table table = {
        sizeof table,
        .nodes = 3,
        .edges = 4,
        .sources = (int32_t[]){0, 0, 1, 2},
        .targets = (int32_t[]){0, 1, 0, 1},
        .weights = (double[]){5, 3, 4, 1},
        .headings = {"user_id", "item_id", "distance"},
    };
    ndfa_graph *graph;
    OK(ndfa_graph_from_table(context, &table, &graph));
    cr_assert_str_eq(describe(keep_graph(graph)), "0-0:5 0-1:7 1-2:1");
    CONTAINS(messages(), "--bipartite");
    CONTAINS(messages(), "--weight-transform distance");
    table.right_nodes = 3;
    OK(ndfa_graph_from_table(context, &table, &graph));
    cr_assert_str_eq(describe(keep_graph(graph)), "0-3:5 0-4:3 1-3:4 2-4:1 5");
    assert_sides(graph, "LLLRRR");
    table.right_nodes = 1;
    FAILS(ndfa_graph_from_table(context, &table, &graph), NDFA_BAD_INPUT, "edge 1");

    const char *const headings[] = {"e-value", "To", "\"odd\t", "weight", "From"};
    int32_t columns[3];
    OK(ndfa_find_columns(context, headings, 5, NULL, columns));
    cr_assert_arr_eq(columns, ((int32_t[]){4, 1, 3}), sizeof columns);
    OK(ndfa_find_columns(context, headings, 3, "evalue", columns));
    cr_assert_arr_eq(columns, ((int32_t[]){-1, -1, 0}), sizeof columns);
}
