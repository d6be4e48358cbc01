/* The formats that list each node with its neighbours, or each edge on a marked line. */
#include "io/cases.h"

SUITE(node_lists);

#define STAMP "#make.py\n# GMT Thu Jan  1 00:00:00 1970\n# \n"
#define TRIANGLE "a-b:1 a-c:1 b-c:1"

Test(node_lists, adjacency_lists)
{
    const reading_case cases[] = {
        GIVES(STAMP "a b c\nb c\nc\nd\n", TRIANGLE " d", "", ),
        GIVES(STAMP "0 1 2\n1 2 0\n2 0 1\n", "0-1:1 0-2:1 1-2:1", "counts once", ),
        GIVES(STAMP "#a b \"c\n# note\nb\n\"c\n", "\"c-#a:1 #a-b:1", "", ),
        GIVES(STAMP "Li Wei,b c\nb c\n", "Li Wei-b c:1", "", ),
        GIVES(STAMP "(0, 0)\t(0, 1)\n(0, 1)\n", "(0, 0)-(0, 1):1", "", ),
        GIVES(STAMP "a b c\nb c\n", NULL, "line 4: the neighbour 'c' has no line", ),
        GIVES(STAMP "1 2\n1 3\n", "1-2:1 1-3:1", "", ),
        NAMED("g.adjlist", "a b c # note\nb c\n", TRIANGLE, "cut short"),
        NAMED("g.adjlist", "a b\nb\n#c a\n", "a-b:1", "passed over 1 line"),
        GIVES("a;b c\nb c\n", "a-b c:1", "", .format = "adjlist", .delimiter = "semicolon"),
        GIVES("#a b\nb\n", "#a-b:1", "", .format = "adjlist", .comments = "none"),
        GIVES("0 1 2\n1 2\n2\n", NULL, "--format adjlist", ),
        GIVES("0,1,2\n1,2\n2\n", NULL, "--format adjlist", ),
        GIVES("a b c\nb c\nc d\n", NULL, "--format adjlist", ),
        GIVES(STAMP "a b\nb\n", NULL, "no edge has", .weight_column = "w"),
    };
    check_cases(cases, LENGTH(cases));
}

Test(node_lists, multi_line_lists)
{
    const reading_case cases[] = {
        GIVES("a 2\nb {}\nc {}\nb 1\nc {}\nc 0\n", TRIANGLE, "", ),
        NAMED("g.adjlist", "z 0\na 1\nb {'weight': np.float64(-2.5)}\nb 0\n", "a-b:-2.5 z", ""),
        GIVES(STAMP "a 1\nLi Wei {'x': {'weight': 9}, 'y': \"'weight': 8}\", 'weight': 2}\n"
                    "Li Wei 0\n",
              "Li Wei-a:2", "", ),
        GIVES(STAMP "1 0\n2 0\n", "1 2", "", ),
        GIVES("a|1\nb|{'weight': 2, 'flow': 3}\nb|0\n", "a-b:3", "", .weight_column = "flow"),
        GIVES("a 1\nb {'weight': 2}\nb 0\n", "a-b:1", "", .unweighted = true),
        GIVES("a 1\nb {'distance': 2}\nb 0\n", "a-b:1", "--weight-transform distance", ),
        GIVES("a 2\nb\nc\nb 1\nc\nc 0\n", TRIANGLE, "", .format = "multiline"),
        GIVES("a 2\nb\nc\nb 1\nc\nc 0\n", NULL, "--format multiline", ),
        GIVES("a 999999999999\nb {}\n", NULL, "line 1: 999999999999 neighbours are promised", ),
        GIVES("a 2\nb {}\nc {}\nb 0\n", NULL, "cut short", ),
        GIVES("a 2\nb {}\nb 0\n", NULL, "line 3", ),
        GIVES("a 1\nb {'weight': 2\n", NULL, "line 2", ),
        GIVES("a 1\nb {'weight': nan}\nb 0\n", NULL, "finite", ),
    };
    check_cases(cases, LENGTH(cases));
}

Test(node_lists, lgl)
{
    const char *hubs = "";
    for (int row = 0; row < 400; row++)
        hubs = text("%s%sn%d 1\n", hubs,
                    row % 200 ? ""
                    : row     ? "# n1\n"
                              : "# hub\n",
                    row % 200 + 2 * (row >= 200));
    cr_assert_eq(ndfa_graph_summarize(load(write_file("hubs.txt", hubs), NULL))->edges, 400);
    const reading_case cases[] = {
        NAMED("g.txt", "# a\nb 1\nc 2\n# b\nc 3\n", "a-b:1 a-c:2 b-c:3", ""),
        GIVES("# a\nb\nc\n# b\nc\n# d\n", TRIANGLE " d", "", ),
        GIVES("# 1\n2 0.5\n# 3\n4 -2\n", "1-2:0.5 3-4:-2", "", ),
        GIVES("# 1\n2 5\n3 1\n# 2\n3 4\n", NULL, "--format edges or --format lgl", ),
        GIVES("# a\nb 0.5\nc 2\n", NULL, "--format lgl", ),
        GIVES("# ann\n1 0.5\n# bob\n1 2\n", NULL, "--format lgl", ),
        NAMED("g.lgl", "# 1\n2 5\n3 1\n# 2\n3 4\n", "1-2:5 1-3:1 2-3:4", ""),
        GIVES("# a\nb 7\n", "a-b:1", "", .format = "lgl", .unweighted = true),
        NAMED("g.lgl", "a b\n", NULL, "line 1"),
        NAMED("g.lgl", "# a\nb x\n", NULL, "line 2"),
        NAMED("g.lgl", "# a\nb\n# two words\nc\n", NULL, "line 3"),
    };
    check_cases(cases, LENGTH(cases));
}

Test(node_lists, edge_lists_with_short_comments_are_not_lgl)
{
    const reading_case cases[] = {
        GIVES("# first\n1 2\n# second\n2 3\n", "1-2:1 2-3:1", "", ),
        GIVES("# 1\n1 2\n1 3\n# 2\n2 3\n", "1-2:1 1-3:1 2-3:1", "", ),
        GIVES("# edges\na,b\nb,c\nc,a\n", TRIANGLE, "", ),
        GIVES("# edges\na b\nb c\nc a\n", TRIANGLE, "", ),
        GIVES("# ratings\na 1\na 2\n", "1-a:1 2-a:1", "", ),
        GIVES("# ratings\na 1\nb 2\n", "1-a:1 2-b:1", "", ),
    };
    check_cases(cases, LENGTH(cases));
}

Test(node_lists, dimacs)
{
    const reading_case cases[] = {
        GIVES("c note\nc\np edge 4 2\ne 1 2\nc note\ne 3 2\n", "1-2:1 2-3:1 4", "", ),
        GIVES("p col 2 1\ne 1 2\ne 2 1\n", "1-2:1", "counts once", ),
        GIVES("p max 3 2\nn 1 s\nn 3 t\na 1 2 1.5\na 2 3 -3\n", "1-2:1.5 2-3:-3", "--directed", ),
        GIVES("p sp 2 2\na 1 2 7\na 2 1 7\n", "1-2:7", "--weight-transform distance", ),
        GIVES("p sp 2 1\na 1 2 7\n", "1-2:1", "--directed", .unweighted = true),
        GIVES("p max 2 1\na 1 2 7\n", NULL, "no edge has", .weight_column = "cost"),
        GIVES("p edge 3 2\ne 1 2\n", NULL, "line 1: 2 edges are promised, but the file has 1", ),
        GIVES("p edge 3 1\ne 1 2\ne 2 3\n", NULL, "has 2", ),
        GIVES("p edge 600000000 1\ne 1 2\n", NULL, "promised", ),
        GIVES("p edge 2 1\ne 1 3\n", NULL, "line 2", ),
        GIVES("p sp 3 2\na 1 2 7\na 2 3\n", NULL, "line 3", ),
        GIVES("p edge 2 1\ne 1 2\np edge 2 1\n", NULL, "line 3", ),
        GIVES("p min 2 1\na 1 2 0 4 1\n", NULL, "costs", ),
        GIVES("c p\np edge\n", "c-p:1 edge-p:1", "", ),
    };
    check_cases(cases, LENGTH(cases));
}
