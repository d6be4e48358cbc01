/* The table of communities and the graph between them, against sums over a dense matrix. */
#include "support/support.h"

SUITE(communities);

enum { NODES = 40, LABELS = 9 };

static ndfa_community_table *table_of(const ndfa_graph *graph, const int32_t *labels,
                                      const ndfa_table_options *options)
{
    ndfa_community_table *table;
    OK(ndfa_tabulate(context, graph, labels, options, &table));
    return table;
}

static ndfa_graph *between_of(const ndfa_graph *graph, const int32_t *labels)
{
    ndfa_graph *between;
    OK(ndfa_graph_between(context, graph, labels, &between));
    return keep_graph(between);
}

/* It has loops, and its last nodes have no edge. */
static ndfa_graph *random_graph(bool directed, double negative_share)
{
    edge_set edges = new_edges(150);
    for (int e = 0; e < 150; e++)
        add_edge(&edges, below(NODES - 3), below(NODES - 3),
                 (0.1 + uniform()) * (uniform() < negative_share ? -1 : 1));
    return directed ? directed_graph_of(NODES, edges) : graph_of(NODES, edges);
}

/* The label 2 is not used, and the last label has only a node without edges. */
static int32_t *random_labels(bool with_unplaced)
{
    int32_t *labels = zeros(NODES, sizeof *labels);
    for (int32_t node = 0; node < NODES; node++) {
        labels[node] = below(LABELS - 1);
        if (labels[node] == 2)
            labels[node] = with_unplaced ? -1 : 0;
    }
    labels[NODES - 1] = LABELS - 1;
    return labels;
}

/* Each edge or arc once: an undirected graph keeps only its upper triangle. */
static double *edges_once(const ndfa_graph *graph)
{
    const ndfa_graph_summary *counts = ndfa_graph_summarize(graph);
    double *a = counts->directed ? dense_arcs_of(graph) : dense_of(graph);
    for (int i = 0; !counts->directed && i < counts->nodes; i++)
        memset(a + (size_t)i * (size_t)counts->nodes, 0, (size_t)i * sizeof *a);
    return a;
}

static void check_row(const double *a, const int32_t *labels, const ndfa_community_table *table,
                      int64_t row)
{
    double sums[3] = {0}; /* by the number of ends in the community */
    double positive[3] = {0};
    double strengths[NODES] = {0};
    int32_t size = 0;
    for (int i = 0; i < NODES; i++) {
        size += labels[i] == table->labels[row];
        for (int j = 0; j < NODES; j++) {
            const int ends = (labels[i] == table->labels[row]) + (labels[j] == table->labels[row]);
            sums[ends] += a[i * NODES + j];
            positive[ends] += fmax(a[i * NODES + j], 0);
            strengths[i] += fabs(a[i * NODES + j]) + (i == j ? 0 : fabs(a[j * NODES + i]));
        }
    }
    cr_assert_eq(table->sizes[row], size);
    NEAR(table->inside[row], sums[2], 1e-12);
    NEAR(table->outside[row], sums[1], 1e-12);
    const double least = positive[1] + 2 * fmin(positive[0], positive[2]);
    if (least > 0)
        NEAR(table->conductance[row], positive[1] / least, 1e-12);
    else
        cr_assert(isnan(table->conductance[row]));
    for (int place = 0; place < NDFA_MEMBERS_LISTED; place++) {
        int best = -1;
        for (int i = 0; i < NODES; i++)
            if (labels[i] == table->labels[row] && strengths[i] > (best < 0 ? -1 : strengths[best]))
                best = i;
        cr_assert_eq(table->members[row * NDFA_MEMBERS_LISTED + place], best);
        if (best >= 0)
            strengths[best] = -1;
    }
}

static void check_between(const ndfa_graph *graph, const int32_t *labels, int64_t k)
{
    const ndfa_graph *between = between_of(graph, labels);
    const bool directed = ndfa_graph_summarize(graph)->directed;
    cr_assert_eq(ndfa_graph_summarize(between)->nodes, k);
    cr_assert_eq(ndfa_graph_summarize(between)->directed, directed);
    const double *a = edges_once(graph);
    double sums[LABELS][LABELS] = {0};
    for (int i = 0; i < NODES; i++)
        for (int j = 0; j < NODES; j++)
            if (labels[i] >= 0 && labels[j] >= 0) {
                const bool turns = !directed && labels[i] > labels[j];
                sums[labels[turns ? j : i]][labels[turns ? i : j]] += a[i * NODES + j];
            }
    const double *found = edges_once(between);
    for (int32_t c = 0; c < k; c++)
        for (int32_t d = 0; d < k; d++)
            NEAR(found[c * k + d],
                 sums[strtol(ndfa_graph_node_name(between, c), NULL, 10)]
                     [strtol(ndfa_graph_node_name(between, d), NULL, 10)],
                 1e-12);
}

Test(communities, have_the_sums_of_the_dense_matrix)
{
    for (int round = 0; round < 40; round++) {
        seed_random((uint64_t)round);
        const ndfa_graph *graph = random_graph(round & 1, round & 2 ? 0.4 : 0);
        const int32_t *labels = random_labels(round & 4);
        ndfa_community_table *table = table_of(graph, labels, NULL);
        cr_assert(!table->stability && !table->levels && !table->parents);
        int32_t unlisted = 0;
        for (int32_t node = 0; node < NODES; node++)
            unlisted += labels[node] >= 0;
        for (int64_t row = 0; row < table->rows; row++) {
            cr_assert(table->sizes[row] > 0 &&
                      (row == 0 || table->sizes[row] <= table->sizes[row - 1]));
            check_row(edges_once(graph), labels, table, row);
            unlisted -= table->sizes[row];
        }
        cr_assert_eq(unlisted, 0);
        check_between(graph, labels, table->rows);
        ndfa_community_table_free(table);
    }
}

Test(communities, as_single_nodes_keep_the_modularity)
{
    for (int round = 0; round < 20; round++) {
        seed_random((uint64_t)round);
        const ndfa_graph *graph = random_graph(round & 1, 0);
        const int32_t *labels = random_labels(false);
        const ndfa_graph *between = between_of(graph, labels);
        const int32_t k = ndfa_graph_summarize(between)->nodes;
        NEAR(modularity_of(between, cyclic_labels(k, k)), modularity_of(graph, labels), 1e-12);
    }
}

Test(communities, between_has_no_edge_where_weights_cancel_and_tells_of_unplaced_nodes)
{
    const ndfa_graph *graph =
        load(write_file("g.tsv", "a d 0.1\nb d 0.2\nc d -0.3\nd e 2\n"), NULL);
    const ndfa_graph *between = between_of(graph, (int32_t[]){0, 3, 0, 0, -1});
    cr_assert_str_eq(describe(between), "0 3");
    CONTAINS(messages(), "leaves out the edges of 1 node without");
    cr_assert_null(strstr(messages(), "weight 0"));
    cr_assert_str_eq(describe(between_of(graph, (int32_t[]){0, -1, 0, 0, 1})), "0 1");
    ndfa_graph *none;
    FAILS(ndfa_graph_between(context, graph, (int32_t[]){-1, -1, -1, -1, -1}, &none),
          NDFA_BAD_INPUT, "no node has a community");
}

static const char *written(const char *path, const ndfa_graph *graph,
                           const ndfa_community_table *table, const ndfa_label_names *const *names)
{
    ndfa_output *output;
    OK(ndfa_output_open(context, path, &output));
    OK(table ? ndfa_community_table_write(context, output, graph, table, names)
             : ndfa_between_write(context, output, NULL, graph, *names));
    OK(ndfa_output_commit(context, output));
    ndfa_output_free(output);
    return read_file(path, NULL);
}

Test(communities, are_written_for_every_level_under_their_names)
{
    const ndfa_graph *graph =
        load(write_file("g.tsv", "a\tb, jr\t2\nb, jr\tc\t1\nc\td\t4\n"), NULL);
    int32_t levels[8] = {0};
    ndfa_label_names *names;
    OK(ndfa_labels_read_named(context, write_file("l.tsv", "a\tx,y\nb, jr\tx,y\nc\tz\nd\tz\n"),
                              graph, NULL, levels + 4, &names));
    const ndfa_table_options options = {sizeof options, (double[]){0.5, 1}, levels, 2, 1};
    const ndfa_label_names *const level_names[] = {NULL, names};
    ndfa_community_table *table = table_of(graph, levels + 4, &options);
    cr_assert_str_eq(written("t.csv", graph, table, level_names),
                     "community,size,inside,outside,conductance,members,stability,level,parent\n"
                     "0,4,7,0,,\"c, d, \"\"b, jr\"\", a\",,1,\n"
                     "\"x,y\",2,2,1,0.2,\"\"\"b, jr\"\", a\",0.5,2,0\n"
                     "z,2,4,1,0.2,\"c, d\",1,2,0\n");
    CONTAINS(written("t.tsv", graph, table, NULL), "\n1\t2\t4\t1\t0.2\tc, d\t1\t2\t0\n");
    written("b.csv", between_of(graph, levels + 4), NULL, level_names + 1);
    cr_assert_str_eq(describe(load("b.csv", NULL)), "x,y-x,y:2 x,y-z:1 z-z:4");
    ndfa_community_table *other;
    FAILS(ndfa_tabulate(context, graph, levels, &options, &other), NDFA_INVALID_ARGUMENT,
          "own_level");
    ndfa_community_table_free(table);
    ndfa_label_names_free(names);
}
