#include "support/support.h"

SUITE(assemble);

static double *merge_by_definition(int32_t n, edge_set edges, ndfa_duplicates rule)
{
    double *a = zeros((size_t)n * n, sizeof *a);
    int *rows = zeros((size_t)n * n, sizeof *rows);
    for (int32_t e = 0; e < edges.count; e++)
        for (int way = 0; way < 1 + (edges.sources[e] != edges.targets[e]); way++) {
            const int cell = way ? edges.sources[e] * n + edges.targets[e]
                                 : edges.targets[e] * n + edges.sources[e];
            const double weight = edges.weights[e];
            a[cell] = rule == NDFA_DUPLICATES_MAX && rows[cell] ? fmax(a[cell], weight)
                                                                : a[cell] + weight;
            rows[cell]++;
        }
    for (int cell = 0; rule == NDFA_DUPLICATES_MEAN && cell < n * n; cell++)
        a[cell] /= rows[cell] ? rows[cell] : 1;
    return a;
}

Test(assemble, every_rule_matches_its_definition)
{
    for (int trial = 0; trial < 24; trial++) {
        const int32_t n = 1 + below(trial < 16 ? 12 : 600);
        const int32_t count = trial < 16 ? 40 : 150000;
        const ndfa_duplicates rule = NDFA_DUPLICATES_SUM + trial % 3;
        edge_set edges = new_edges(count);
        while (edges.count < count)
            add_edge(&edges, below(n), below(n), below(7) - 3);
        ndfa_graph *graph;
        ndfa_context_set_threads(context, 1 + trial % 4);
        OK(ndfa_graph_from_edges(context, n, count, edges.sources, edges.targets, edges.weights,
                                 rule, &graph));
        const double *found = dense_of(keep_graph(graph));
        const double *expected = merge_by_definition(n, edges, rule);
        int64_t pairs = 0;
        for (int cell = 0; cell < n * n; cell++) {
            NEAR(found[cell], expected[cell], 1e-15);
            pairs += expected[cell] != 0 && cell / n < cell % n;
        }
        cr_assert_eq(ndfa_graph_summarize(graph)->edges, pairs);
    }
}

typedef struct {
    int64_t cell;
    double weight;
} listed_entry;

static int by_cell(const void *left, const void *right)
{
    const int64_t a = ((const listed_entry *)left)->cell;
    const int64_t b = ((const listed_entry *)right)->cell;
    return (a > b) - (a < b);
}

/* The weights are small positive integers, so that their sums are exact and none is 0. */
static void assert_matches_sorted_list(const ndfa_graph *graph, int32_t n, edge_set edges)
{
    listed_entry *list = zeros(2 * (size_t)edges.count, sizeof *list);
    int64_t count = 0;
    for (int32_t e = 0; e < edges.count; e++) {
        const int64_t source = edges.sources[e];
        const int64_t target = edges.targets[e];
        list[count++] = (listed_entry){source * n + target, edges.weights[e]};
        if (source != target)
            list[count++] = (listed_entry){target * n + source, edges.weights[e]};
    }
    qsort(list, count, sizeof *list, by_cell);
    const int64_t *offsets;
    const int32_t *columns;
    const double *weights;
    ndfa_graph_csr(graph, &offsets, &columns, &weights);
    int64_t next = 0;
    for (int64_t row = 0; row < n; row++)
        for (int64_t e = offsets[row]; e < offsets[row + 1]; e++) {
            double sum = 0;
            while (next < count && list[next].cell == row * n + columns[e])
                sum += list[next++].weight;
            NEAR(weights[e], sum, 0);
            NEAR(sum > 0, true, 0);
        }
    cr_assert_eq(next, count);
}

Test(assemble, rows_of_every_length_match_a_sorted_list)
{
    const int32_t sizes[] = {1, 300, 5000, 70001, 300000};
    for (int trial = 0; trial < LENGTH(sizes); trial++) {
        const int32_t n = sizes[trial];
        edge_set edges = new_edges(140000);
        for (int32_t length = 0; length < 300; length++) {
            const int32_t node = below(n);
            for (int32_t i = 0; i < length; i++)
                add_edge(&edges, node, below(8) ? below(n) : n - 1, 1 + below(9));
        }
        while (edges.count < 140000)
            add_edge(&edges, below(1 + below(1 + below(n))), below(n), 1 + below(9));
        ndfa_graph *graph;
        ndfa_context_set_threads(context, (const int[]){1, 3, 20}[trial % 3]);
        OK(ndfa_graph_from_edges(context, n, edges.count, edges.sources, edges.targets,
                                 edges.weights, NDFA_DUPLICATES_SUM, &graph));
        assert_matches_sorted_list(keep_graph(graph), n, edges);
    }
}

Test(assemble, a_hub_with_a_million_neighbours)
{
    const int32_t spokes = 1000000;
    FILE *file = fopen("star", "w");
    for (int32_t i = spokes; i > 0; i--)
        fprintf(file, "0 %d\n", i);
    fclose(file);
    const ndfa_graph *graph = load("star", NULL);
    const int64_t *offsets;
    const int32_t *columns;
    const double *weights;
    ndfa_graph_csr(graph, &offsets, &columns, &weights);
    cr_assert_eq(offsets[1], spokes);
    for (int32_t i = 0; i < spokes; i++)
        NEAR(columns[i], i + 1, 0);
}

Test(assemble, bad_edges_are_named)
{
    ndfa_graph *graph;
    const int32_t ends[] = {0, 3};
    const double weights[] = {NAN, 1};
    FAILS(ndfa_graph_from_edges(context, 3, 2, ends, ends, NULL, 0, &graph), NDFA_BAD_INPUT,
          "edge 1");
    FAILS(ndfa_graph_from_edges(context, 4, 2, ends, ends, weights, 0, &graph), NDFA_BAD_INPUT,
          "edge 0");
}

static int32_t count_components_by_search(const ndfa_graph *graph, int32_t *largest)
{
    const int32_t n = ndfa_graph_summarize(graph)->nodes;
    const int64_t *offsets;
    const int32_t *columns;
    const double *weights;
    ndfa_graph_csr(graph, &offsets, &columns, &weights);
    bool *seen = zeros(n, sizeof *seen);
    int32_t *queue = zeros(n, sizeof *queue);
    int32_t components = 0;
    *largest = 0;
    for (int32_t root = 0; root < n; root++) {
        int32_t size = !seen[root];
        components += size;
        queue[0] = root;
        seen[root] = true;
        for (int32_t next = 0; next < size; next++)
            for (int64_t e = offsets[queue[next]]; e < offsets[queue[next] + 1]; e++) {
                queue[size] = columns[e];
                size += !seen[columns[e]];
                seen[columns[e]] = true;
            }
        *largest = size > *largest ? size : *largest;
    }
    return components;
}

Test(assemble, components_match_a_breadth_first_search)
{
    for (int trial = 0; trial < 6; trial++) {
        const int32_t n = trial < 4 ? 200 : 200000;
        ndfa_graph *graph = graph_of(n, planted_edges(n, 2, n / 4 * (1 + trial), 0.5));
        int32_t largest;
        cr_assert_eq(ndfa_graph_summarize(graph)->components,
                     count_components_by_search(graph, &largest));
        int32_t *kept = zeros(n, sizeof *kept);
        OK(ndfa_graph_keep_largest_component(context, graph, kept));
        cr_assert_eq(ndfa_graph_summarize(graph)->nodes, largest);
        cr_assert_eq(count_components_by_search(graph, &largest), 1);
        cr_assert_str_eq(ndfa_graph_node_name(graph, largest - 1), text("%d", kept[largest - 1]));
    }
}

Test(assemble, dropping_loops_keeps_their_nodes)
{
    ndfa_graph *graph = load(write_file("edges", "a a 2\na b 3\nc c 1\n"), NULL);
    NEAR(ndfa_graph_summarize(graph)->total_weight, 6, 0);
    ndfa_graph_drop_loops(context, graph);
    cr_assert_str_eq(describe(graph), "a-b:3 c");
    NEAR(ndfa_graph_summarize(graph)->total_weight, 3, 0);
}
