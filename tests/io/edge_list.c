#include "io/cases.h"

SUITE(edge_list);

#define CYCLE "1-2:1 1-4:1 2-3:1 3-4:1"
#define PATH "a-b:2 b-c:0.5"

Test(edge_list, ids_are_names)
{
    const reading_case cases[] = {
        GIVES("5 900000000\n900000000 77\n77 5\n", "5-77:1 5-900000000:1 77-900000000:1", "", ),
        GIVES("4294967297 1\n18446744073709551617 1", "1-18446744073709551617:1 1-4294967297:1",
              "", ),
        GIVES("1 2\n2 3\n3 x\n", "1-2:1 2-3:1 3-x:1", "", ),
        GIVES("007 7\n7 7.5\n", "007-7:1 7-7.5:1", "", ),
        GIVES("http://x.example/a#top http://x.example/b\n",
              "http://x.example/a#top-http://x.example/b:1", "", ),
        GIVES("NA\tnull\nnull\tNew York\n", "NA-null:1 New York-null:1", "", ),
        GIVES("a,\"say \"\"hi\"\"\"\n\"x\ny\",a\n", "a-say \"hi\":1 a-x\ny:1", "several lines", ),
        GIVES("\"\tthe\t2\nsaid\t\"\t3\n", "\"-said:3 \"-the:2", "", ),
        GIVES("gi|1 gi|2\ngi|2 gi|3\n", "gi|1-gi|2:1 gi|2-gi|3:1", "", ),
        GIVES("1,2.0\n2,3.0\n", "1-2.0:1 2-3.0:1", "2 and 2.0", ),
        GIVES("99999 1e+05\n100000 3\n", "100000-3:1 1e+05-99999:1", "100000 and 1e+05", ),
        GIVES("source,target\na,b\nsource,target\n", "a-b:1", "1 row, from line 3", ),
        GIVES("% bip unweighted\n1 1\n1 2 \n", "L1-R1:1 L1-R2:1", "bipartite", ),
    };
    check_cases(cases, LENGTH(cases));
}

Test(edge_list, sparse_ids_take_little_memory)
{
    const char *report = "ndfa info - --json";
    const double sparse = number_at(
        parse_json(succeed(shell("printf '5 900000000\\n900000000 77\\n77 5\\n' | %s", report))),
        "peak_memory_bytes");
    NEAR(sparse,
         number_at(parse_json(succeed(shell("echo 1 2 | %s", report))), "peak_memory_bytes"), 4e6);
}

Test(edge_list, merging)
{
    const reading_case cases[] = {
        GIVES("1 2\n2 3\n3 4\n1 4\n", CYCLE, "", ),
        GIVES("2 1\n2 3\n4 3\n1 4\n", CYCLE, "", ),
        GIVES("1 2\n2 1\n2 3\n3 2\n3 4\n4 3\n1 4\n4 1\n", CYCLE, "counts once", ),
        GIVES("a b 1\nb a 3\n", "a-b:4", "weights were added", ),
        GIVES("a b 2\nb a 2\nb b 5\n", "a-b:2 b-b:5", "both directions", ),
        GIVES("a b 2\nb a 2\nb c 1\n", "a-b:4 b-c:1", "added", ),
        GIVES("a b 1\nb a -1\nb c 1\n", "a b-c:1", "weight 0", ),
        GIVES("a b 0.1\na b 0.2\na b -0.3\n", "a b", "weight 0", ),
        GIVES("a b\nb a\n", "a-b:2", "added", .duplicates = NDFA_DUPLICATES_SUM),
        GIVES("a b 1\nb a 3\n", "a-b:2", "averaged", .duplicates = NDFA_DUPLICATES_MEAN),
        GIVES("a b -1\nb a -3\n", "a-b:-1", "largest", .duplicates = NDFA_DUPLICATES_MAX),
        GIVES("a b 7\nb a x\n", "a-b:1", NULL, .unweighted = true),
    };
    check_cases(cases, LENGTH(cases));
}

Test(edge_list, delimiters_and_numbers)
{
    const reading_case cases[] = {
        GIVES("# note\n\n  a   b\t2  \r\n% note\nb c 5e-1", PATH, "", ),
        GIVES("a, b, 2\nb ,c , .5\n", PATH, "", ),
        GIVES("a,\tb,\t+2\nb,\tc,\t0.5\n", PATH, "", ),
        GIVES("a;b;2;\nb;c;0,5;\n;;;\n", PATH, "", ),
        GIVES("a b 2\nb c 0,5\n", PATH, "", ),
        GIVES("a | b | 2\nb | c | 0.5\n", PATH, "", ),
        GIVES("a|b|2\nb|c|0.5\n", PATH, "", ),
        GIVES("a\t\tb\t2\nb\tc\t\t0.5\n", PATH, "", ),
        GIVES(",a,b,2\n,b,c,\"0,5\"\n", PATH, "", ),
        GIVES("1 2\t2\n2 3\t3\n", "1-2:2 2-3:3", "", ),
        GIVES("a b \u22122\n", "a-b:-2", "", ),
        GIVES("Zoë Adler;\"Li, Wei\";0,5\n", "Li, Wei-Zoë Adler:0.5", "", ),
        GIVES("a b {'color': 'red, dark', 'weight': 2}\nb c {'weight': np.float64(0.5)}\nc d {}\n",
              PATH " c-d:1", "", ),
        GIVES("a,b,{'w': 2, 'x': 1}\nb,c,{'w': 0.5}\n", PATH, "", .weight_column = "w"),
        GIVES("a b {'weight': 2}\nb c {'weight': 0.5}\n", PATH, "", ),
        GIVES("a b {'sign': -1}\n", "a-b:-1", "'sign'", ),
        GIVES("a b {'mass': 3}\n", "a-b:1", "--weight-column", ),
        GIVES("a b {}\n", "a-b:1", "", ),
        GIVES("a\tb\t1,250\n", NULL, "--decimal", ),
        GIVES("a;b;1.250\n", NULL, "--decimal", ),
        GIVES("a;b;1.000\nb;c;0,5\n", NULL, "line 2", ),
        GIVES("a;b;1.000\nb;c;0,5\n", "a-b:1000 b-c:0.5", "", .decimal = "comma"),
        GIVES("a\tb\t1,250.5\n", "a-b:1250.5", "", .decimal = "point"),
        GIVES("a,x b\n", "a,x-b:1", "", .delimiter = "space"),
    };
    check_cases(cases, LENGTH(cases));
}

Test(edge_list, headers_and_columns)
{
    const reading_case cases[] = {
        GIVES("1,2,5,1289241912\n2,3,-1,1289241913\n", "1-2:5 2-3:-1", "third column", ),
        GIVES("\xEF\xBB\xBFSource,Target,Type,Id,Weight\r\na,b,Undirected,0,2\r\nb,c,Undirected,1,"
              "0.5\r\n",
              PATH, "", ),
        GIVES("Source,Target,Type,Id,Weight\ra,b,Undirected,0,2\rb,c,Undirected,1,0.5\r", PATH,
              "", ),
        GIVES("Friends of the club, 2024\n\n,,\nFROM , TO , Weight (h)\na,b,2\n\nb,c,0.5\n", PATH,
              "title", ),
        GIVES("sep=;\nweight;target;source\n2;a;b\n0,5;b;c\n", PATH, NULL, ),
        GIVES(",u,v,w\n0,a,b,2\n1,b,c,0.5\n", PATH, NULL, ),
        GIVES("\"from\" \"to\" \"n\"\n\"1\" \"a\" \"b\" 2\n\"2\" \"b\" \"c\" 0.5\n", PATH, "'n'", ),
        GIVES("who whom calls\na b 2\nb c 0.5\n", PATH, "taken as a header", ),
        GIVES("source,target,weight\na,b,2\nsource,target,weight\nb,c,0.5\n", PATH, "", ),
        GIVES("source,target,tags\na,b,x;y\nb,c,y;z\n", "a-b:1 b-c:1", "unweighted", ),
        GIVES("source,target,year\na,b,1999\n", "a-b:1", "unweighted", ),
        GIVES("# FromNodeId\tToNodeId\tTime\n1\t2\t1999\n", "1-2:1", "unweighted", ),
        GIVES("gene1 gene2\nTP53 MDM2\n", "MDM2-TP53:1", "", ),
        GIVES("node1 node2\nnode3 node4\n", "node1-node2:1 node3-node4:1", "", ),
        GIVES("source sink\nsource a\n", "a-source:1 sink-source:1", "", ),
        GIVES("source target\nsource a\n", "a-source:1", "", ),
        GIVES("source\ttarget\n1 0\t1\n", "1-1 0:1", "", ),
        GIVES("left right\n1 2\n", "1-2:1", "taken as a header", ),
        GIVES("left right\n1 2\n", "1-2:1 left-right:1", "", .header = NDFA_HEADER_ABSENT),
        GIVES("3 2\n1 2 5\n2 3 6\n", "1-2:5 2-3:6", "", .header = NDFA_HEADER_PRESENT),
        GIVES("p,q\na,b\nb,c\nc,d\nd,a\na,c\nb,d\na,e\nb,e\nc,e\n",
              "a-b:1 a-c:1 a-d:1 a-e:1 b-c:1 b-d:1 b-e:1 c-d:1 c-e:1 p-q:1", "--header", ),
        GIVES("t,x,y,z,n\n9,a,b,u,2\n9,b,c,v,0.5\n", NULL, "--columns", ),
        GIVES("t,x,y,z,n\n9,a,b,u,2\n9,b,c,v,0.5\n", PATH, NULL, .columns = "X,y,n"),
        GIVES("0,1,2\na,b,2\nb,c,0.5\n", PATH, "taken as a header", ),
        GIVES("from to weight\n1 a b 2\n2 b c 0.5\n", PATH, NULL, .columns = "2,3,4"),
        GIVES("a pp b\nb pp c\n", "a-b:1 b-c:1", "", .columns = "1,3"),
        GIVES("a b 9 2\nb c 9 0.5\n", PATH, "", .weight_column = "4"),
        GIVES("source,target\na,b\n", NULL, "no column 'mass'", .weight_column = "mass"),
    };
    check_cases(cases, LENGTH(cases));
}

Test(edge_list, bad_lines_are_named)
{
    const reading_case cases[] = {
        GIVES("a b 1\nb c\nc d 2\n", NULL, "graph: line 2", ),
        GIVES("a b\nb c 1\nc d 2\n", NULL, "line 2", ),
        GIVES("1 2 1\n2 3 nan\n", NULL, "line 2", ),
        GIVES("1 2 inf\n2 3 1\n", NULL, "line 1", ),
        GIVES("a b NaN\nc d 1\n", NULL, "line 1", ),
        GIVES("a b x\nb c 1\n", NULL, "line 1", ),
        GIVES("1 2 1\n2 3 1e999\n", NULL, "line 2", ),
        GIVES("1 2 1\n\n# note\n2 3 1x\n", NULL, "line 4", ),
        GIVES("1 2\n3\n", NULL, "line 2", ),
        GIVES("1 2 3 4\n2 3 4\n", NULL, "line 2", ),
        GIVES("a,b,1\n,c,1\n", NULL, "empty", ),
        GIVES("a,b,1\nb,c,\n", NULL, "line 2", ),
        GIVES("a,b\nb,c\nc,\"d\n", NULL, "line 3", ),
        GIVES("source,target,weight\nLi, Wei,b,1\nb,c,1\n", NULL, "line 2", ),
        GIVES("a b 1e308\nb c 1e308\n", NULL, "larger unit", ),
        GIVES("", NULL, "no edges", ),
        GIVES("source,target\n", NULL, "no edges", ),
        GIVES("{\"nodes\": [1, 2]}\n", NULL, "JSON", ),
        GIVES("1 -> 2\n2 -> 3\n", NULL, "--columns 1,3", ),
        GIVES("(1, 2)\n(2, 3)\n", NULL, "tuples", ),
        GIVES("graph {\na -- b\n}\n", NULL, "DOT", ),
    };
    check_cases(cases, LENGTH(cases));
}

Test(edge_list, limits_are_refused_plainly)
{
    const reading_case cases[] = {
        GIVES(text("a b\nb %0*dx\n", 1 << 16, 0), NULL, "line 2: a name is over the limit", ),
        GIVES(text("a b\nb %0*dx\n", 1 << 24, 0), NULL, "line 2: the line is over the limit", ),
    };
    check_cases(cases, LENGTH(cases));
}

static const char *random_list(int rows, const char *prefix, int first_name)
{
    char *list = zeros(rows, 48);
    char *end = list + sprintf(list, "weight,target,source\n");
    for (int row = 0; row < rows; row++) {
        const char *mark = row >= first_name ? prefix : "";
        end += below(50) ? sprintf(end, "%g,%s%d,%d\n", below(2000) / 8.0 - 100, mark, below(9000),
                                   below(9000))
                         : sprintf(end, below(2) ? "\n" : "# note\n");
    }
    return list;
}

Test(edge_list, threads_and_parts_do_not_change_the_graph)
{
    for (int trial = 0; trial < 3; trial++) {
        const char *list = random_list(90000, "n", (int[]){90000, 0, 89000}[trial]);
        ndfa_context_set_threads(context, 1);
        const ndfa_graph *whole = load(write_file("whole", list), NULL);
        const char *cut = strchr(list + 30 + below(1000000), '\n') + 1;
        const char *paths[] = {write_bytes("one", list, cut - list), write_file("none", ""),
                               write_file("two", cut)};
        ndfa_graph *parts;
        ndfa_context_set_threads(context, 2 + trial);
        OK(ndfa_graph_read(context, paths, 3, NULL, &parts));
        assert_same_graph(keep_graph(parts), whole);
        for (int32_t node = 0; node < ndfa_graph_summarize(whole)->nodes; node++)
            NEAR(strcmp(ndfa_graph_node_name(whole, node), ndfa_graph_node_name(parts, node)) != 0,
                 false, 0);
    }
}

Test(edge_list, the_first_bad_line_of_a_large_file_is_the_one_named)
{
    succeed(shell("seq 300000 | awk '{print $1, $1 + 1, ($1 == 123456 || $1 > 140000 ? \"x\" : "
                  "1)}' > graph"));
    assert_refused(shell("ndfa info graph --threads 4"), 3, "line 123456:");
}

Test(edge_list, parts_must_agree_on_weights)
{
    assert_refused(shell("echo a b 1 > one; echo b c > two; ndfa info one two"), 3, "two: line 1");
}

Test(edge_list, a_guessed_header_is_known_again_in_later_parts)
{
    CONTAINS(succeed(shell(
                 "printf 'u,v\\n1,2\\n' > one; printf 'u,v\\n2,3\\n' > two; ndfa info one two")),
             "3 nodes, 2 edges");
}
