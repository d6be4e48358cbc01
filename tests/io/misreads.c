/* Tables that are easily taken for another graph. */
#include "io/cases.h"

SUITE(misreads);

#define TAGGED "#cats-#dogs:3 #cats-bird:1 #dogs-#fish:2"

Test(misreads, names_may_start_with_a_comment_mark)
{
    const reading_case cases[] = {
        GIVES("#cats #dogs 3\n#dogs #fish 2\nbird #cats 1\n", TAGGED, "--comments", ),
        GIVES("source,target,weight\n#cats,#dogs,3\n#dogs,#fish,2\nbird,#cats,1\n", TAGGED, NULL, ),
        GIVES("# tags\n#from\tto\tn\n#cats\t#dogs\t3\n# more\n#dogs\t#fish\t2\n#cats\tbird\t1\n",
              TAGGED, NULL, ),
        GIVES("source,target\n#a,#b\n", "#a-#b:1", NULL, ),
        GIVES("#cats ann\n#dogs bob\n", "#cats-ann:1 #dogs-bob:1", NULL, ),
        GIVES("source,target\n#a,b\nb,c\n", "#a-b:1 b-c:1", "from line 2", ),
        GIVES("%41 b\nb c\n# note\n", "%41-b:1 b-c:1", NULL, ),
        GIVES("a b\n#c a\n%d b\n", "#c-a:1 %d-b:1 a-b:1", NULL, ),
        GIVES("1 #x\n#x 2\n", "#x-1:1 #x-2:1", NULL, ),
    };
    check_cases(cases, LENGTH(cases));
    CONTAINS(succeed(shell("(seq 5000 | sed 's/.*/n& hub/'; echo '#late hub') | ndfa info -")),
             "5001 edges");
}

Test(misreads, comments_stay_comments_and_those_like_edges_are_counted)
{
    const reading_case cases[] = {
        GIVES("1 2\n#2 3\n#3 4\n4 1\n", "1-2:1 1-4:1", "passed over 2 rows, from line 2", ),
        GIVES("a b 1\n#b c 2\nc a 3\n", "a-b:1 a-c:3", "pass --comments none", ),
        GIVES("#cats ann 3\nbird bob 2\n", "bird-bob:2", "passed over 1 row, from line 1", ),
        GIVES("#Directed graph\n#Nodes three\n1 2\n", "1-2:1", "", ),
        GIVES("#source target weight\na b 2\n", "a-b:2", "", ),
        GIVES("#Gene network\n#Gene pairs\n#more pairs\na b\nb c\n", "a-b:1 b-c:1", "3 rows", ),
        GIVES("#u #v\na b\nb c\n", "a-b:1 b-c:1", "1 row", ),
        GIVES("# users\nann 1\nbob 2\ncy 1\n", "1-ann:1 1-cy:1 2-bob:1", "", ),
        GIVES("#made by hand\na b 2\n", "a-b:2", "", ),
        GIVES("#a b\nb c\n", "b-c:1", "note: graph: passed over 1 row", .comments = "#"),
        GIVES("# b\n% c\n", "#-b:1 %-c:1", "", .comments = "none"),
        GIVES("//a b\n#b c\n;c d\nc e\n", "#b-c:1 c-e:1", "", .comments = "/;"),
    };
    check_cases(cases, LENGTH(cases));
    assert_refused(shell("echo a b | ndfa info - --comments c"), 2, "--comments takes");
}

#define RING "7-8:1 7-9:1 8-9:1"
#define NEO4J "_id,_labels,name,_start,_end,_type\n1,:P,Ann,,,\n2,:P,Bob,,,\n,,,1,2,KNOWS\n"

Test(misreads, the_ends_need_not_come_first)
{
    const reading_case cases[] = {
        GIVES("_id,_start,_end,_type\n10,1,2,KNOWS\n", "1-2:1", NULL, ),
        GIVES("~id,~relationship_type,~start_node_id,~end_node_id\n10,KNOWS,1,2\n", "1-2:1",
              NULL, ),
        GIVES(":TYPE,:START_ID(Person),:END_ID(Person)\nKNOWS,1,2\n", "1-2:1", NULL, ),
        GIVES(NEO4J, "1-2:1", "passed over 2 rows", .columns = "_start,_end"),
        GIVES(NEO4J, "1-2:1", "passed over 2 rows", ),
        GIVES("key,kind,p,q\nx,node,,\n,,x,y\n", "x-y:1", "1 row", .columns = "p,q"),
        GIVES("timestamp,caller,callee\n1700000001,7,8\n1700000002,8,9\n1700000009,9,7\n", RING,
              "columns 2 and 3", ),
        GIVES("wann,wer,wen\n1700000001,7,8\n1700000002,8,9\n1700000009,9,7\n", RING, NULL, ),
        GIVES("1700000001 7 8 1\n1700000002 8 9 1\n1700000009 9 7 1\n", RING, NULL, ),
        GIVES("e1,knows,a,b\ne2,knows,b,c\ne3,likes,c,a\n", "a-b:1 a-c:1 b-c:1",
              "columns 3 and 4", ),
        GIVES("date,who,whom\nmay,a,b\nmay,b,c\n", "a-b:1 b-c:1", "columns 2 and 3", ),
        GIVES("timestamp,who,whom\n1,a,b\n2,c,d\n", NULL, "--columns", ),
        GIVES("rating_id,user_id,movie_id,rating\n1,7,30,5\n2,7,31,4\n", NULL, "--columns 2,3", ),
        GIVES("year team wins\n1990 1 1\n1990 2 2\n1991 1 2\n", "1-1990:1 1-1991:2 1990-2:2",
              NULL, ),
        GIVES("0,1,2\n5,6,0.5\n", "0-1:2 5-6:0.5", "pass --header", ),
        GIVES("0 1 1\n1 0 1\n1 1 0\n", "1-2:1 1-3:1 2-3:1", "as a matrix", ),
        GIVES("a,b,c\n1,0.5,0\n0.5,1,0\n0,0,1\n", "a-a:1 a-b:0.5 b-b:1 c-c:1", "as a matrix", ),
        GIVES("0.5 7 8\n0.25 8 9\n0.75 9 7\n", NULL, "--columns", ),
        GIVES("u,v,start,end\n1,2,1990,1991\n2,3,1991,1992\n3,1,1992,1990\n", "1-2:1 1-3:1 2-3:1",
              NULL, ),
    };
    check_cases(cases, LENGTH(cases));
}

/* Gives what `ndfa info` makes of the 400 rows that awk prints. */
static outcome info_of_rows(const char *cells)
{
    return shell("seq 0 399 | awk '{i = $1; print %s}' | ndfa info -", cells);
}

Test(misreads, row_numbers_and_times_are_told_from_nodes)
{
    CONTAINS(succeed(info_of_rows("i, i % 40, (i % 40 + 1 + int(i / 40)) % 40")),
             "40 nodes, 400 edges");
    assert_refused(info_of_rows("i, i % 5, i * i % 5 + i % 2"), 3, "--columns 1,2");
    assert_refused(info_of_rows("9000 + int(i / 4), i % 40, (7 * i + 3) % 41"), 3, "--columns 1,2");
    CONTAINS(succeed(info_of_rows("2 * i, i % 40, (i % 40 + 1 + int(i / 40)) % 40")), "40 nodes");
    assert_refused(info_of_rows("i, (i * i * 7 + i) % 997, (i * i * 3 + 5 * i) % 991"), 3,
                   "--columns");
    assert_refused(info_of_rows("i % 40, \"knows\", (i * 7 + 1) % 40"), 3, "--columns 1,3");
    /* A tree, a path and ratings, each with small whole weights. */
    CONTAINS(succeed(info_of_rows("i + 1, int(i / 2), 1 + i % 9")), "401 nodes, 400 edges");
    CONTAINS(succeed(info_of_rows("i, i + 1, 1 + i * 7 % 400")), "401 nodes, 400 edges");
    CONTAINS(succeed(info_of_rows("100 + int(i / 4), i % 7, 1 + i % 5")), "107 nodes, 400 edges");
}

Test(misreads, a_table_of_nodes_is_no_graph)
{
    const reading_case cases[] = {
        GIVES("Id,Label\n1,Ant\n2,Bee\n3,Cat\n", NULL, "table of nodes", ),
        GIVES("Id,Label,size\nx,Ant,2\ny,Bee,3\n", NULL, "table of nodes", ),
        GIVES("node\tcommunity\n0\t0\n1\t0\n2\t1\n", NULL, "table of nodes", ),
        GIVES("1 Ant\n2 Bee\n3 Cat\n", NULL, "--columns 1,2", ),
        GIVES("Id,Label\n1,Ant\n2,Bee\n", "1-Ant:1 2-Bee:1", NULL, .columns = "Id,Label"),
        GIVES("id,parent\n2,1\n3,2\n", "1-2:1 2-3:1", NULL, ),
        GIVES("a b\na c\nb c\n", "a-b:1 a-c:1 b-c:1", "", ),
        GIVES("0 1\n2 3\n4 5\n", "0-1:1 2-3:1 4-5:1", "", ),
    };
    check_cases(cases, LENGTH(cases));
}

Test(misreads, an_array_may_have_an_edge_in_each_column)
{
    const reading_case cases[] = {
        GIVES("0 0 1 1 2\n1 2 0 3 3\n", "0-1:1 0-2:1 1-3:1 2-3:1", "each column", ),
        GIVES("0.0e+00,1.0e+00,2.0e+00,3.0e+00,4.0e+00\n1.0e+00,2.0e+00,3.0e+00,4.0e+00,0.0e+00\n",
              "0-1:1 0-4:1 1-2:1 2-3:1 3-4:1", NULL, ),
        GIVES("0 1 2\n1 2 0\n", NULL, "--format transposed", ),
        GIVES("0 1 2 3\n1 2 3 4\n", NULL, "--format transposed", ),
        GIVES("0 1 2\n1 2 3\n", "0-1:2 1-2:3", "--format transposed", ),
        GIVES("0 1 2\n1 2 0\n", "0-1:1 0-2:1 1-2:1", "", .format = "transposed"),
        GIVES("0 1\n1 2\n0.5 -2\n", "0-1:0.5 1-2:-2", "", .format = "transposed"),
        GIVES("0 0\n0 1\n", "L0-R0:1 L0-R1:1", NULL, .format = "transposed", .bipartite = true),
        GIVES("0 1 2\n1 2\n", NULL, "line 2", .format = "transposed"),
        GIVES("0 1 2\n1 2 0\n0.5 2 3\n", "0-1:0.5 0-2:3 1-2:2", "each column", ),
        GIVES("0,1,2,3,4,5,6,7\n5,5,5,5,6,6,6,6\n1,2,3,4,1,2,3,4\n", NULL, "--header", ),
        GIVES("0,1\n5,6\n7,7\n", "5-7:1 6-7:1", "", .format = "transposed",
              .header = NDFA_HEADER_PRESENT),
        GIVES("0 1 5\n1 2 7\n", "0-1:5 1-2:7", "", ),
    };
    check_cases(cases, LENGTH(cases));
}

Test(misreads, a_count_at_the_top_shows_a_file_that_was_cut_short)
{
    const reading_case cases[] = {
        GIVES("% sym unweighted\n% 5 4 4\n1 2\n2 3\n", NULL, "5 edges are promised", ),
        GIVES("% 5 4 4\n1 2\n2 3\n", NULL, "--comments", ),
        GIVES("% bip\n% 3 2 5\n1 2\n", NULL, "cut short", ),
        GIVES("% 5 4 4\n1 2\n", "1-2:1", "", .comments = "%"),
        GIVES("% 2024 12 31\n1 2\n", "1-2:1", "", ),
        GIVES("% sym\n% 1 2 2\n1 2\n", "1-2:1", "", ),
        GIVES("# Nodes: 4 Edges: 5\n1 2\n", "1-2:1", "may have been cut short", ),
    };
    check_cases(cases, LENGTH(cases));
}
