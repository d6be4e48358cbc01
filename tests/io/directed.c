/* Reading and writing directed graphs. */
#include "graph/arcs.h"
#include "io/cases.h"

#include <cholmod.h>

SUITE(arcs);

#define ARCS(content, graph, message, ...) \
    GIVES(content, graph, message, .directed = true, __VA_ARGS__)
#define IGNORED "pass --directed"
#define BOTH_WAYS "is undirected"
#define MIXED "undirected edges too"

static const ndfa_read_options DIRECTED = {sizeof DIRECTED, .directed = true};

Test(arcs, of_edge_lists)
{
    const reading_case cases[] = {
        ARCS("a b\nc b\n", "a>b:1 c>b:1", "", ),
        ARCS("a b\nb a\na b\nb c\n", "a>b:1 b>a:1 b>c:1", "merged 1 arc listed", ),
        ARCS("a b 2\nb a 2\n", "a>b:2 b>a:2", "no direction", ),
        ARCS("a b 2\nb a -2\nc c 3\n", "a>b:2 b>a:-2 c>c:3", "", ),
        ARCS("a b 1\na b -1\nb c 1\n", "a b>c:1", "1 pair of weight 0", ),
        ARCS("target,source\na,b\n", "b>a:1", "", ),
        ARCS("a b\n", "b>a:1", "", .columns = "2,1"),
        ARCS("a b -2\nb a 3\n", "a>b:2 b>a:3", "", .weight_transform = "abs"),
        ARCS("a b 1e-8\nb a 1e-2\n", "a>b:8 b>a:2", "-log10", .weight_transform = "evalue"),
        ARCS("a b\nb c\n", "a>b:1 b>c:1", "", .weight_transform = "log"),
        ARCS("0 0\n1 2\n", "0>1:1 0>2:1", "", .format = "transposed"),
        ARCS("% asym unweighted\n2 1\n", "2>1:1", "", ),
        ARCS("% sym positive\n2 1 3\n2 2 4\n", "1>2:3 2>1:3 2>2:4", BOTH_WAYS, ),
        ARCS("# Undirected graph: g.txt\n2 1\n", "1>2:1 2>1:1", BOTH_WAYS, ),
        ARCS("Source,Target,Type\na,b,Directed\n\n# note\nb,c,Undirected\nd,c,Directed\n",
             "a>b:1 b>c:1 c>b:1 d>c:1", MIXED, ),
        ARCS("Source,Target,Type\na,b,Undirected\n", "a>b:1 b>a:1", BOTH_WAYS, ),
        ARCS("Source,Target,Type\na,b,n/a\nb,c,Undirected\n", "a>b:1 b>c:1 c>b:1",
             "neither Directed nor Undirected in 1 row", ),
        ARCS("Source,Target,Type\na,b,friend\n", "a>b:1", NULL, ),
        GIVES("% asym unweighted\n2 1\n", "1-2:1", IGNORED, ),
        GIVES("# Directed graph: g.txt\n2 1\n", "1-2:1", IGNORED, ),
        GIVES("Source,Target,Type\na,b,Directed\n", "a-b:1", IGNORED, ),
    };
    check_cases(cases, LENGTH(cases));
}

#define MARKET(kind) "%%MatrixMarket matrix " kind "\n"

Test(arcs, of_matrices)
{
    const reading_case cases[] = {
        ARCS(MARKET("coordinate real general") "2 2 2\n1 2 1\n2 1 1.0000001\n",
             "1>2:1 2>1:1.0000001000000001", "", ),
        ARCS(MARKET("coordinate real symmetric") "2 2 2\n2 1 3\n2 2 4\n", "1>2:3 2>1:3 2>2:4",
             BOTH_WAYS, ),
        ARCS(MARKET("coordinate real symmetric") "2 2 2\n2 1 3\n1 2 3\n", "1>2:3 2>1:3",
             BOTH_WAYS, ),
        ARCS(MARKET("array real general") "2 2\n0\n5\n0\n0\n", "2>1:5", "", ),
        ARCS(MARKET("array real symmetric") "2 2\n0\n5\n0\n", "1>2:5 2>1:5", BOTH_WAYS, ),
        ARCS(",a,b,c\na,0,2,0\nb,0,0,0\nc,1,0,7\n", "a>b:2 c>a:1 c>c:7", "as a matrix", ),
        ARCS("0 2\n2 0\n", "1>2:2 2>1:2", "no direction", .format = "matrix"),
        ARCS("0 1 0 0\n0 0 1 0\n0 0 0 1\n1 0 0 0\n", NULL, "--format matrix", ),
        ARCS("0 .01\n.01 0\n", "1>2:2 2>1:2", NULL, .format = "matrix",
             .weight_transform = "evalue"),
    };
    check_cases(cases, LENGTH(cases));
}

#define GML(key) "graph [ node [ id 1 ] node [ id 2 ] edge [ source 2 target 1 ] " key " ]"
#define NODES "<node id='a'/><node id='b'/><node id='c'/>"
#define GRAPHML(kind, edges) \
    "<graphml><graph edgedefault='" kind "'>" NODES edges "</graph></graphml>"
#define GEXF(attribute, edges) \
    "<gexf><graph " attribute "><nodes>" NODES "</nodes><edges>" edges "</edges></graph></gexf>"
#define BA(attribute) "<edge source='b' target='a' " attribute "/>"
#define BC "<edge source='b' target='c'/>"
#define LINKS(key) "{\"links\": [{\"source\": 2, \"target\": 1}]" key "}"

Test(arcs, of_formats_that_declare_them)
{
    const reading_case cases[] = {
        ARCS(GML("directed 1"), "2>1:1", "", ),
        ARCS(GML("directed 0"), "1>2:1 2>1:1", BOTH_WAYS, ),
        ARCS(GML(""), "1>2:1 2>1:1", BOTH_WAYS, ),
        ARCS(GRAPHML("directed", BA("") BC), "b>a:1 b>c:1", "", ),
        ARCS(GRAPHML("directed", BA("directed='false'") BC), "a>b:1 b>a:1 b>c:1", MIXED, ),
        ARCS(GRAPHML("undirected", BA("directed='true'") BC), "b>a:1 b>c:1 c>b:1", MIXED, ),
        ARCS(GRAPHML("directed",
                     "<node id='d'><graph edgedefault='undirected'>" BA("") "</graph></node>" BC),
             "a>b:1 b>a:1 b>c:1 d", MIXED, ),
        ARCS(GEXF("defaultedgetype='directed'", BA("") BC), "b>a:1 b>c:1", "", ),
        ARCS(GEXF("defaultedgetype='directed'", BA("type='mutual' weight='2'") BC),
             "a>b:2 b>a:2 b>c:1", MIXED, ),
        ARCS(GEXF("", BC), "a b>c:1 c>b:1", BOTH_WAYS, ),
        ARCS(LINKS(""), "2>1:1", "", ),
        ARCS(LINKS(", \"directed\": true"), "2>1:1", "", ),
        ARCS(LINKS(", \"directed\": false"), "1>2:1 2>1:1", BOTH_WAYS, ),
        ARCS("*Vertices 3\n*Arcs\n2 1 4\n*Edges\n", "2>1:4 3", "", ),
        ARCS("*Vertices 3\n*Edges\n2 3 5\n*Arcs\n2 1 4\n", "2>1:4 2>3:5 3>2:5", MIXED, ),
        ARCS("*Vertices 3\n*Arcslist\n3 1 2\n*Edgeslist\n1 2\n", "1>2:1 2>1:1 3>1:1 3>2:1",
             MIXED, ),
        ARCS("*Vertices 2\n*Matrix\n0 0\n3 0\n", "2>1:3", "", ),
        ARCS("p max 2 1\na 2 1 5\n", "2>1:5", "", ),
        ARCS("p edge 2 1\ne 2 1 5\n", "1>2:5 2>1:5", BOTH_WAYS, ),
        ARCS("p edge 2 1\ne 2 1 5\ne 1 2 5\n", "1>2:5 2>1:5", BOTH_WAYS, ),
        ARCS("2 1 1\n2 7\n1 7\n", "1>2:7 2>1:7", BOTH_WAYS, .format = "metis"),
        ARCS("a\nb a c\nc b\n", "b>a:1 b>c:1 c>b:1", "", .format = "adjlist"),
        ARCS("a 0\nb 1\na {'weight': 2}\n", "b>a:2", "", .format = "multiline"),
        ARCS("# b\na 2\n", "b>a:2", "", .format = "lgl"),
        GIVES(GML("directed 1"), "1-2:1", IGNORED, ),
        GIVES(GRAPHML("directed", BC), "a b-c:1", IGNORED, ),
        GIVES(GEXF("", BA("type='directed'")), "a-b:1 c", IGNORED, ),
        GIVES(LINKS(", \"directed\": true"), "1-2:1", IGNORED, ),
        GIVES("*Vertices 2\n*Arcs\n2 1\n", "1-2:1", IGNORED, ),
        GIVES("*Vertices 2\n*Arcs\n*Edges\n2 1\n", "1-2:1", "", ),
    };
    check_cases(cases, LENGTH(cases));
}

Test(arcs, each_part_has_its_own_directions)
{
    const char *const paths[] = {write_file("first", "1 2\n"),
                                 write_file("second", "p edge 3 1\ne 2 3\n"),
                                 write_file("third", "3 4\n")};
    ndfa_graph *graph;
    OK(ndfa_graph_read(context, paths, LENGTH(paths), &DIRECTED, &graph));
    cr_assert_str_eq(describe(keep_graph(graph)), "1>2:1 2>3:1 3>2:1 3>4:1");
    CONTAINS(messages(), "second is undirected");
}

Test(arcs, two_modes_are_refused)
{
    const char *const files[] = {"% bip unweighted\n1 1\n", "*Vertices 2 1\n*Arcs\n1 2\n",
                                 MARKET("coordinate pattern general") "1 2 1\n1 2\n", "a b\n"};
    ndfa_graph *graph;
    for (int i = 0; i < LENGTH(files); i++) {
        const char *path = write_file("graph", files[i]);
        const ndfa_read_options options = {sizeof options, .bipartite = i == LENGTH(files) - 1,
                                           .directed = true};
        FAILS(ndfa_graph_read(context, &path, 1, &options, &graph), NDFA_INVALID_ARGUMENT,
              "--directed has no meaning");
    }
    const int32_t end = 0;
    const ndfa_edge_table table = {sizeof table, 1, 1, 1, &end, &end, .directed = true};
    FAILS(ndfa_graph_from_table(context, &table, &graph), NDFA_INVALID_ARGUMENT, "--directed");
    cr_assert(!ndfa_graph_sides(load(write_file("graph", "L1 R1\nR2 L1\n"), &DIRECTED)));
}

/* Whole weights add up exactly in any order, and often cancel. */
static edge_set random_rows(int32_t nodes, int32_t count)
{
    edge_set rows = new_edges(count);
    for (int32_t i = 0; i < count; i++) {
        const int32_t source = below(nodes);
        const int32_t target = below(nodes);
        add_edge(&rows, source, target, below(7) - 2);
    }
    return rows;
}

static ndfa_graph *directed_graph(int32_t nodes, edge_set rows, ndfa_duplicates rule,
                                  const char *transform)
{
    const ndfa_edge_table table = {sizeof table, nodes,        0,    rows.count, rows.sources,
                                   rows.targets, rows.weights, rule, transform,  .directed = true};
    ndfa_graph *graph;
    OK(ndfa_graph_from_table(context, &table, &graph));
    return keep_graph(graph);
}

static double *merge_densely(int32_t nodes, edge_set rows, ndfa_duplicates rule, bool logarithms)
{
    double *a = zeros((size_t)nodes * nodes, sizeof *a);
    int *counts = zeros((size_t)nodes * nodes, sizeof *counts);
    for (int32_t i = 0; i < rows.count; i++) {
        const int32_t cell = rows.sources[i] * nodes + rows.targets[i];
        const double weight = rows.weights ? rows.weights[i] : 1;
        const bool takes_max = counts[cell]++ > 0 && rule == NDFA_DUPLICATES_MAX;
        a[cell] = takes_max ? fmax(a[cell], weight) : a[cell] + weight;
    }
    for (int32_t cell = 0; cell < nodes * nodes; cell++) {
        if (!rows.weights && rule != NDFA_DUPLICATES_SUM) {
            a[cell] = counts[cell] > 0;
            continue;
        }
        a[cell] /= rule == NDFA_DUPLICATES_MEAN && counts[cell] > 0 ? counts[cell] : 1;
        a[cell] = logarithms ? copysign(log1p(fabs(a[cell])), a[cell]) : a[cell];
    }
    return a;
}

/* Node i of the graph must be row kept[i] of the dense matrix `a`, which has `size` rows. */
static void assert_holds(const ndfa_graph *graph, const double *a, int32_t size,
                         const int32_t *kept)
{
    const csr_matrix *matrix = &graph->matrix;
    double *incoming = zeros(entry_count(matrix), sizeof *incoming);
    OK(ndfa_incoming_weights(context, matrix, incoming));
    ndfa_graph_summary sums = {0};
    int64_t e = 0;
    for (int32_t i = 0; i < matrix->nodes; i++) {
        for (int32_t j = 0; j < matrix->nodes; j++) {
            const double there = a[kept[i] * size + kept[j]];
            const double back = a[kept[j] * size + kept[i]];
            if (there == 0 && back == 0)
                continue;
            cr_assert(e < matrix->offsets[i + 1] && matrix->columns[e] == j);
            cr_assert(matrix->outgoing[e] == there && incoming[e] == back);
            cr_assert(matrix->weights[e++] == (i == j ? there : there + back));
            sums.edges += i < j;
            sums.loops += i == j;
            sums.arcs += i != j && there != 0;
            sums.negative_edges += i != j && there < 0;
            sums.total_weight += there;
        }
        cr_assert_eq(e, matrix->offsets[i + 1]);
    }
    const ndfa_graph_summary *found = &graph->summary;
    cr_assert(found->directed && found->edges == sums.edges && found->loops == sums.loops);
    cr_assert(found->arcs == sums.arcs && found->negative_edges == sums.negative_edges);
    NEAR(found->total_weight, sums.total_weight, 1e-7);
}

Test(arcs, agree_with_a_dense_matrix)
{
    seed_random(23);
    for (int trial = 0; trial < 160; trial++) {
        const bool is_large = trial % 53 == 0; /* enough for several buckets and threads */
        const int32_t nodes = is_large ? 300 : 1 + below(20);
        const ndfa_duplicates rule = (ndfa_duplicates)(trial % 4);
        const bool logarithms = trial / 4 % 2;
        edge_set rows = random_rows(nodes, is_large ? 70000 : 1 + below(4 * nodes));
        rows.weights = trial / 8 % 3 == 2 ? NULL : rows.weights;
        double *a = merge_densely(nodes, rows, rule, logarithms);
        ndfa_graph *graph = directed_graph(nodes, rows, rule, logarithms ? "log" : "none");
        int32_t *kept = cyclic_labels(nodes, nodes);
        assert_holds(graph, a, nodes, kept);
        OK(ndfa_graph_keep_largest_component(context, graph, kept));
        cr_assert_eq(graph->summary.components, 1);
        assert_holds(graph, a, nodes, kept);
        ndfa_graph_drop_loops(context, graph);
        for (int32_t node = 0; node < nodes; node++)
            a[node * nodes + node] = 0;
        assert_holds(graph, a, nodes, kept);
    }
}

Test(arcs, a_light_one_survives_beside_a_heavy_one_and_in_cholmod)
{
    const ndfa_graph *graph = load(write_file("graph", "0 1 1e20\n1 0 3\n2 0 5\n"), &DIRECTED);
    assert_holds(graph, (double[]){0, 1e20, 0, 3, 0, 0, 5, 0, 0}, 3, cyclic_labels(3, 3));
    cholmod_common common;
    cholmod_sparse *matrix;
    cholmod_start(&common);
    OK(ndfa_graph_to_cholmod(context, graph, &common, &matrix));
    cr_assert_arr_eq(matrix->p, ((int[]){0, 2, 3, 3}), 4 * sizeof(int));
    cr_assert_arr_eq(matrix->i, ((int[]){1, 2, 0}), 3 * sizeof(int));
    cr_assert_arr_eq(matrix->x, ((double[]){3, 5, 1e20}), 3 * sizeof(double));
    cholmod_free_sparse(&matrix, &common);
    cholmod_finish(&common);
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

Test(arcs, survive_every_writer)
{
    const char *const paths[] = {"g.tsv",  "g.csv", "g.mtx", "g.graphml",
                                 "g.gexf", "g.npz", "g.ndfa"};
    seed_random(5);
    for (int trial = 0; trial < 12; trial++) {
        const int32_t nodes = 5 + below(20);
        const edge_set rows = random_rows(nodes, 2 * nodes);
        const char *list = "";
        for (int32_t i = 0; i < rows.count; i++)
            list = text("%s%d %d %g\n", list, 1 + rows.sources[i], 1 + rows.targets[i],
                        rows.weights[i] / 3);
        /* Matrix Market numbers the nodes from 1, and this header declares all of them. */
        write_file("given", text("%s%d %d %d\n%s", MARKET("coordinate real general"), nodes, nodes,
                                 rows.count, list));
        const ndfa_read_options options = {sizeof options, .unweighted = trial % 2,
                                           .directed = true};
        const ndfa_graph *graph = load("given", &options);
        for (int i = 0; i < LENGTH(paths); i++)
            assert_same_graph(load(save(graph, paths[i]), &DIRECTED), graph);
    }
    const ndfa_graph *graph = load(write_file("given", "b a 2\n"), &DIRECTED);
    cr_assert_str_eq(read_file(save(graph, "g.dot"), NULL),
                     "digraph {\n  \"b\";\n  \"a\";\n  \"b\" -> \"a\" [value=\"2\"];\n}\n");
}

Test(arcs, version_2_of_the_binary_format_still_opens)
{
    cr_assert_str_eq(describe(load(NDFA_SOURCE "/tests/fixtures/version-2.ndfa", &DIRECTED)),
                     "a>b:2.5 b>a:-1 c>b:3 c>c:4 d");
}

Test(arcs, a_binary_file_reads_as_its_edge_list_does)
{
    const char *const lists[] = {"a b\nb a\nb c\n", "a b 1\nb a 1\nb c 1\n", "a b 2\nb a 2\n",
                                 "a b 2\nb a -2\nc c 1\nc a 4\n"};
    for (int i = 0; i < LENGTH(lists); i++) {
        save(load(write_file("list", lists[i]), &DIRECTED), "arcs.ndfa");
        cr_assert_eq(read_file("arcs.ndfa", NULL)[8], 2);
        ndfa_context_clear_messages(context);
        assert_same_graph(load("arcs.ndfa", NULL), load("list", NULL));
        CONTAINS(messages(), IGNORED);
    }
    save(load(write_file("list", "a b 2\nb b 3\n"), NULL), "edges.ndfa");
    cr_assert_eq(read_file("edges.ndfa", NULL)[8], 1);
    cr_assert_str_eq(describe(load("edges.ndfa", &DIRECTED)), "a>b:2 b>a:2 b>b:3");
    CONTAINS(messages(), BOTH_WAYS);
}
