#include "io/cases.h"

SUITE(formats);

#define MARKET "%%MatrixMarket matrix "
#define PATH "1-2:2 2-3:-3"

Test(formats, matrix_market)
{
    const reading_case cases[] = {
        GIVES(MARKET "coordinate real symmetric\n% note\n4 4 2\n2 1 2\n3 2 -3\n", PATH " 4", "", ),
        GIVES(MARKET "coordinate integer general\n2 2 2\n1 2 5\n2 1 5\n", "1-2:5",
              "both directions", ),
        GIVES("%MatrixMarket matrix coordinate pattern symmetric\n% 3 3 1\n2 1\n", "1-2:1 3", "", ),
        GIVES(MARKET "coordinate pattern symmetric\n3 3 2\n2 1 2\n3 2 -3\n", PATH,
              "third column", ),
        GIVES(MARKET "coordinate real skew-symmetric\n2 2 1\n2 1 5\n", NULL, "not a graph", ),
        GIVES(MARKET "coordinate complex hermitian\n2 2 1\n2 1 5 1\n", NULL, "not a graph", ),
        GIVES(MARKET "array real symmetric\n3 3\n0\n2\n0\n0\n-3\n0\n", PATH, "", ),
        GIVES(MARKET "array real general\n2 2\n1\n2\n2\n0\n", "1-1:1 1-2:2", "", ),
        NAMED("g.mtx", "3 3 1\n1 2\n", "1-2:1 3", ""),
        GIVES(MARKET "coordinate real general\n9 9 1000000000000\n1 2 1\n", NULL, "promised", ),
        GIVES(MARKET "coordinate real general\n600000000 600000000 1\n1 2 1\n", NULL, "promised", ),
        GIVES(MARKET "array real general\n1000000 1000000\n1\n", NULL, "promised", ),
        GIVES(MARKET "coordinate real general\n2 2 1\n1 2 1\n2 2 1\n", NULL, "has 2", ),
        GIVES(MARKET "coordinate real general\n2 2 1\n0 1 1\n", NULL, "line 3", ),
        GIVES(MARKET "coordinate real general\n2 2 1\n1.7 1 1\n", NULL, "line 3", ),
        GIVES(MARKET "coordinate complex general\n2 2 1\n1 1 1 1\n", NULL, "complex", ),
    };
    check_cases(cases, LENGTH(cases));
}

#define GENERAL MARKET "coordinate real general\n"

Test(formats, matrix_market_that_is_symmetric_but_for_rounding)
{
    const reading_case cases[] = {
        GIVES(GENERAL "2 2 2\n1 2 0.5\n2 1 0.50000001\n", "1-2:0.50000000499999997",
              "but for rounding", ),
        GIVES(GENERAL "3 3 6\n1 2 2\n2 3 -3\n3 3 4\n2 1 2\n3 2 -3\n1 3 2e-30\n",
              "1-2:2 1-3:1.0000000000000001e-30 2-3:-3 3-3:4", "but for rounding", ),
        GIVES(GENERAL "2 2 2\n1 2 0.5\n2 1 0.75\n", "1-2:1.25", "added", ),
        GIVES(GENERAL "3 3 3\n1 2 0.5\n2 1 0.50000001\n2 3 1\n", "1-2:1.0000000099999999 2-3:1",
              "added", ),
        GIVES(GENERAL "2 2 2\n1 1 1e30\n1 2 3\n", "1-1:1e+30 1-2:3", "", ),
        GIVES(GENERAL "2 2 2\n1 2 0.5\n2 1 0.50000001\n", "1-2:1.0000000099999999", "added",
              .duplicates = NDFA_DUPLICATES_SUM),
    };
    check_cases(cases, LENGTH(cases));
}

Test(formats, matrix_market_with_a_size_in_a_comment)
{
    const reading_case cases[] = {
        GIVES(GENERAL "% 4 4 1\n3 3 2\n1 2 2\n2 3 -3\n", PATH, "", ),
        GIVES(GENERAL "% 4 4 1\n2 3 1\n1 3 5\n", "L1-R3:5 L2 R1 R2", "bipartite", ),
        GIVES(MARKET "coordinate pattern general\n% 4 4 2\n3 3 1\n1 2\n", "1-2:1 3", "", ),
        GIVES(GENERAL "% 3 3 2\n1 2 2\n2 3 -3\n", PATH, "", ),
        GIVES(GENERAL "% 3 3 2\n3 3 7\n1 2 2\n", "1-2:2 3-3:7", "", ),
        GIVES(GENERAL "% 3 3 2\n2 1 1\n3 2 5\n", "1-2:1 2-3:5", "", ),
        GIVES(GENERAL "% 4 4 2\n3 3 1\n1 2 2\n", "1-2:2 3-3:1 4", "remove the comment", ),
        GIVES(GENERAL "% 4 4 9\n2 1 1\n3 2 5\n", NULL, "9 entries are promised", ),
    };
    check_cases(cases, LENGTH(cases));
}

Test(formats, metis)
{
    const reading_case cases[] = {
        GIVES("% note\n4 2\n2\n1 3\n2\n\n", "1-2:1 2-3:1 4", "", ),
        GIVES("3 2 1\n2 2\n1 2 3 -3\n% note\n2 -3\n", PATH, "", ),
        NAMED("g.graph", "2 1 10\n9 2\n9 1\n", "1-2:1", ""),
        NAMED("g.graph", "2 1 11 2\n8 9 2 5\n8 9 1 5\n", "1-2:5", ""),
        NAMED("g.graph", "2 1 100\n7 2\n7 1\n", "1-2:1", ""),
        NAMED("g.graph", "2 1 101\n7 2 5\n7 1 5\n", "1-2:5", ""),
        NAMED("g.graph", "2 1 110\n7 9 2\n7 9 1\n", "1-2:1", ""),
        NAMED("g.metis", "2 1 111 2\n7 8 9 2 5\n7 8 9 1 5\n", "1-2:5", ""),
        NAMED("g.graph", "3 2\n2\n1 3\n", NULL, "promised"),
        NAMED("g.graph", "3 1\n2\n3\n\n", NULL, "both ends"),
        NAMED("g.graph", "2 1\n3\n1\n", NULL, "line 2"),
    };
    check_cases(cases, LENGTH(cases));
}

Test(formats, pajek)
{
    const reading_case cases[] = {
        GIVES("% note\n*Network n\n*vertices 4\n1 \"a\"\n*Arcs\n1 2 2 c Black\n*EDGES\n2 3 -3\n",
              PATH " 4", "--directed", ),
        GIVES("*Vertices 3\n*Arcslist\n1 2 3\n*Edgeslist\n3 2\n", "1-2:1 1-3:1 2-3:1",
              "--directed", ),
        GIVES("*Vertices 3\n*Matrix\n0 2 0\n2 0 -3\n0 -3 0\n*Partition p\n*Vertices 3\n1\n1\n2\n",
              PATH, "", ),
        GIVES("*Vertices 2\n0 a\n1 b\n*Edges\n0 1 c Red\n", "0-1:1", "", ),
        GIVES("*Vertices 3\n1 \"Li Wei\" 0.1\n2 b\n*Edges\n1 2\n", "3 Li Wei-b:1", "",
              .names = true),
        GIVES("*Vertices 1\n1 \"&#34;a&#34; &amp;\"\n", "\"a\" &amp;", "", .names = true),
        GIVES("*Vertices 4 2\n*Matrix\n1 0\n2 3\n", "1-3:1 2-3:2 2-4:3", "", ),
        GIVES("*Vertices 2\n1 a\n2 a\n", NULL, "--names", .names = true),
        GIVES("*Vertices 2\n*Edges\n1 3\n", NULL, "line 3", ),
        GIVES("*Vertices 2\n*Edges\n1 2 nan\n", NULL, "line 3", ),
        GIVES("*Vertices 2\n*Matrix\n0 1 1\n", NULL, "3 cells", ),
        GIVES("*Vertices 99999999999\n", NULL, "promised", ),
    };
    check_cases(cases, LENGTH(cases));
}

#define GML_NODES                                                                                  \
    "Creator \"x [\"\ngraph [ node [ id 1 label \"Zo&#235; &amp; Li\" graphics [ id 9 ] ] node [ " \
    "id 2 value 7 ]\n"

Test(formats, gml)
{
    const char *deep = "graph [";
    for (int i = 0; i < 300; i++)
        deep = text("%s a [", deep);
    const reading_case cases[] = {
        GIVES(GML_NODES "edge [ source 1 target 2 value 2.5 ] node [ id 3 ] ]", "1-2:2.5 3", "", ),
        GIVES(GML_NODES "edge [ source 1 target 2 value 9 weight -1 ] ]", "2-Zoë & Li:-1", "",
              .names = true),
        GIVES(GML_NODES "edge [ source 1 target 2 score 5 ] ]", "1-2:5", "", ),
        GIVES(GML_NODES "edge [ source 1 target 2 flow 4 ] ]", "1-2:4", "",
              .weight_column = "flow"),
        GIVES(GML_NODES "edge [ source 1 target 2 value 3 ] edge [ source 2 target 2 ] ]",
              "1-2:3 2-2:1", "no weight", ),
        GIVES("graph [ node [ id 1 label \"&AElig;&euml;&Euml;&alpha;&zwnj;&euro;&#X41; &nix; "
              "R&D\" ] ]",
              "ÆëËα\u200C€A &nix; R&D", "", .names = true),
        GIVES(GML_NODES "edge [ source 01 target +2 ] node [ id 03 ] edge [ source 3 target 2 ] ]",
              "03-2:1 1-2:1", "", ),
        GIVES(GML_NODES "node [ id 01 ] edge [ source 001 target 2 ] ]", NULL, "'001'", ),
        GIVES(GML_NODES "node [ label \"x\" ] node [ ] edge [ source 1 target 2 ] ]",
              "1-2:1 node4 x", "2 nodes that had no id", ),
        GIVES(GML_NODES "edge [ source 1 target 5 ] ]", NULL, "line 3: the edge's node '5'", ),
        GIVES(GML_NODES "edge [ source 1 ] ]", NULL, "line 3", ),
        GIVES(GML_NODES "node [ id 2 ] ]", NULL, "declared already", ),
        GIVES(GML_NODES "edge [ source 1 target 2 ]", NULL, "cut short", ),
        GIVES(deep, NULL, "nested", ),
    };
    check_cases(cases, LENGTH(cases));
}

#define GRAPHML(keys, body)                                                         \
    "<graphml xmlns='http://graphml.graphdrawing.org/xmlns'>" keys "<graph>\n" body \
    "</graph></graphml>"
#define AB "<node id='a'><data key='n'>Zo&#235;</data></node><node id='b'/>"

Test(formats, graphml)
{
    const reading_case cases[] = {
        GIVES(GRAPHML("", "<edge source='a' target='b'/>" AB "<node id='c'/>"), "a-b:1 c", "", ),
        GIVES(GRAPHML("<key id='n' for='node' attr.name='label'/><key id='d' for='edge' "
                      "attr.name='Weight'><default>4</default></key>",
                      AB "<edge source='a' target='b'/><edge source='b' target='b'><data "
                         "key='d'>\n -2 </data></edge>"),
              "Zoë-b:4 b-b:-2", "", .names = true),
        GIVES(GRAPHML("<key id='i' for='edge' attr.name='weight'/><key id='r' for='edge' "
                      "attr.name='weight'/>",
                      AB "<edge source='a' target='b'><data key='i'>2</data></edge><edge "
                         "source='b' target='b'><data key='r'>0.5</data></edge>"),
              "a-b:2 b-b:0.5", "", ),
        GIVES(GRAPHML("<key id='w' for='edge' attr.name='weight'/><key id='s' for='node' "
                      "attr.name='size'><default>9</default></key>",
                      AB "<edge source='a' target='b'/><edge source='b' target='b'><data "
                         "key='w'>2</data></edge>"),
              "a-b:1 b-b:2", "1 of the 2 edges", ),
        GIVES(GRAPHML("<key id='w' for='edge' attr.name='weight'/>",
                      AB "<edge source='a' target='b'><data key='w'>2</data><data key='style'>"
                         "<data key='w'>9</data></data></edge>"),
              "a-b:2", "", ),
        GIVES(GRAPHML("", "<node id='g'><graph>" AB "</graph></node><edge source='a' target='g'/>"),
              "a-g:1 b", "", ),
        GIVES("<?xml version='1.0' encoding='ISO-8859-2'?>" GRAPHML("", "<node id='\xB3'/>"), "ł",
              "", ),
        GIVES(GRAPHML("", AB "<edge source='a' target='z'/>"), NULL, "line 2", ),
        GIVES(GRAPHML("", AB "<hyperedge/>"), NULL, "hyperedge", ),
        GIVES("<graphml><graph>" AB, NULL, "cut short", ),
        GIVES("<?xml version='1.0'?><svg/>", NULL, "not GraphML", ),
        GIVES("<!DOCTYPE graphml [<!ENTITY e SYSTEM 'other'>]>" GRAPHML("",
                                                                        "<node id='a'>&e;</node>"),
              NULL, "DOCTYPE", ),
    };
    check_cases(cases, LENGTH(cases));
}

#define FOUR "1-2:1 2-3:1 3-4:1"

Test(formats, dense_matrices_are_never_edge_lists)
{
    const reading_case cases[] = {
        GIVES(",a,b,c\na,1,0.5,-1\nb,0.5,1,\nc,-1,0,1\n", "a-a:1 a-b:0.5 a-c:-1 b-b:1 c-c:1",
              "as a matrix", ),
        GIVES("id;a;b\nb;0,5;0\na;0;0,5\n", "a-b:0.5", "as a matrix", ),
        GIVES("a b c\na 0 1 0\nb 1 0 2\nc 0 2 0\n", "a-b:1 b-c:2", "as a matrix", ),
        GIVES("Trade\n,1,2,3\n1,0,2,0\n2,2,0,-3\n3,0,-3,0\n", PATH, "as a matrix", ),
        GIVES(",V1,V2,V3\n1,0,2,0\n2,2,0,-3\n3,0,-3,0\n", PATH, "as a matrix", ),
        GIVES(",A,X.b\na,0,2\nb,2,0\n", "a-b:2", "as a matrix", ),
        GIVES(",A,B,C\na,0,2,1\nb,3,0,1\nc,1,1,0\n", NULL, "--format", ),
        GIVES(",a,b\na,0,1\nb,3,0\n", "a-b:4", "added", ),
        GIVES(",a,b\na,0,0.49999999999999994\nb,0.5,0\n", "a-b:0.5", NULL, ),
        GIVES("0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n", FOUR, "as a matrix", ),
        GIVES("1,2,3,4\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n", FOUR, "as a matrix", ),
        GIVES("0 1 0 0 0\n0 0 1 0 0\n0 0 0 1 0\n0 0 0 0 1\n0 0 0 0 0\n", NULL, "--format matrix", ),
        GIVES("0 2 0\n2 0 -3\n0 -3 0\n", PATH, "", .format = "matrix"),
        GIVES(",a,b,c\na,1,NA,1\nb,NA,1,1\nc,1,1,1\n", NULL, "line 2", ),
        GIVES(",a,b,c,d\na,1,1,1,1\nb,1,1,1,1\n", NULL, "--format", ),
    };
    check_cases(cases, LENGTH(cases));
}

static const char *const AWKWARD_NAMES[] = {
    "Li, Wei",    "a;b",       "say \"\"hi\"\"", "#tag",   "%1",  " padded ", "=1+1", "'=2",
    "-3",         "@home",     "<b>&",           "back\\", "Zoë", "李伟",     "007",  "7",
    "two\nlines", "tab\there", "both\n\t",       "source", "|",   "{'a': 1}",
};

static const ndfa_graph *awkward_graph(bool weighted)
{
    const int count = LENGTH(AWKWARD_NAMES);
    const char *rows = weighted ? "source,target,weight\nalone,alone,0\n" : "source,target\n";
    for (int row = 0; row < 30; row++) {
        const char *weight =
            weighted ? text(",%.17g", (uniform() - 0.3) * pow(10, below(40) - 20)) : "";
        rows = text("%s\"%s\",\"%s\"%s\n", rows, AWKWARD_NAMES[below(count)],
                    AWKWARD_NAMES[below(count)], weight);
    }
    return load(write_file("awkward.csv", rows), NULL);
}

static const char *save(const ndfa_graph *graph, const char *path)
{
    ndfa_output *output;
    OK(ndfa_output_open(context, path, &output));
    OK(ndfa_graph_write(context, output, NULL, graph, NULL));
    OK(ndfa_output_commit(context, output));
    ndfa_output_free(output);
    return path;
}

Test(formats, what_is_written_reads_back)
{
    const char *const paths[] = {"g.tsv", "g.csv", "g.graphml", "g.gexf", "g.ndfa"};
    for (int trial = 0; trial < 60; trial++) {
        const ndfa_graph *graph = awkward_graph(trial % 2);
        for (int i = 0; i < LENGTH(paths); i++)
            assert_same_graph(load(save(graph, paths[i]), NULL), graph);
        const size_t n = ndfa_graph_summarize(graph)->nodes;
        cr_assert_arr_eq(dense_of(load(save(graph, "g.mtx"), NULL)), dense_of(graph),
                         n * n * sizeof(double));
    }
}

Test(formats, an_edge_spelled_like_the_header_reads_back)
{
    const ndfa_graph *graph = load(write_file("flow.csv", "from,to\nsource,target\n"), NULL);
    cr_assert_str_eq(describe(load(save(graph, "g.tsv"), NULL)), "source-target:1");
    cr_assert_str_eq(describe(load(save(graph, "g.csv"), NULL)), "source-target:1");
}

Test(formats, graphviz_reads_the_dot)
{
    const ndfa_graph *graph = awkward_graph(true);
    const ndfa_graph_summary *counts = ndfa_graph_summarize(graph);
    cr_assert_str_eq(succeed(shell("gc -n -e %s | awk '{print $1, $2}'", save(graph, "g.dot"))),
                     text("%d %d\n", counts->nodes, (int)(counts->edges + counts->loops)));
    CONTAINS(
        succeed(shell("ndfa convert %s --labels %s --to dot | dot -Tcanon", KARATE, KARATE_LABELS)),
        "community=1");
    CONTAINS(succeed(shell("ndfa convert %s --labels %s --to gexf", KARATE, KARATE_LABELS)),
             "label=\"33\"><attvalues><attvalue for=\"community\" value=\"");
    CONTAINS(succeed(shell("ndfa convert %s --labels %s --to graphml", KARATE, KARATE_LABELS)),
             "<node id=\"33\"><data key=\"community\">1<");
}

Test(formats, csv_holds_no_formula)
{
    succeed(shell("printf '=cmd()\\t-5\\n-5\\t@x\\n' | ndfa cluster - -k 1 -o labels.csv"));
    cr_assert_str_eq(read_file("labels.csv", NULL),
                     "node,community\n\"'=cmd()\",0\n-5,0\n\"'@x\",0\n");
}

Test(formats, version_1_of_the_binary_format_still_opens)
{
    cr_assert_str_eq(describe(load(NDFA_SOURCE "/tests/fixtures/version-1.ndfa", NULL)),
                     "Li Wei-Zoë:0.5 Li Wei-c:-2 alone c-c:3");
}

Test(formats, parts_may_have_different_formats)
{
    cr_assert_str_eq(
        succeed(shell("echo 1 9 4 | ndfa convert - -q -o a.ndfa; printf '"
                      "%%%%%%%%MatrixMarket matrix coordinate real general\\n"
                      "2 2 1\\n1 2 5\\n' > b; echo 9 2 6 > c; ndfa convert a.ndfa b c")),
        "source\ttarget\tweight\n1\t2\t5\n1\t9\t4\n2\t9\t6\n");
}
