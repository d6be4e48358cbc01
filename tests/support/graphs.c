#include "support/support.h"

#include <lapack.h>

static unsigned short generator[3];

void seed_random(uint64_t seed)
{
    seed = (seed + 1) * 0x9E3779B97F4A7C15;
    memcpy(generator, &seed, sizeof generator);
}

double uniform(void)
{
    return erand48(generator);
}

double gaussian(void)
{
    const double radius = sqrt(-2 * log(1 - uniform()));
    return radius * cos(2 * M_PI * uniform());
}

int32_t below(int32_t limit)
{
    return (int32_t)(uniform() * limit);
}

edge_set new_edges(int32_t capacity)
{
    return (edge_set){0, zeros(capacity, sizeof(int32_t)), zeros(capacity, sizeof(int32_t)),
                      zeros(capacity, sizeof(double))};
}

void add_edge(edge_set *edges, int32_t source, int32_t target, double weight)
{
    edges->sources[edges->count] = source;
    edges->targets[edges->count] = target;
    edges->weights[edges->count++] = weight;
}

void add_clique(edge_set *edges, int32_t first, int32_t size)
{
    for (int32_t i = 0; i < size; i++)
        for (int32_t j = 0; j < i; j++)
            add_edge(edges, first + i, first + j, 1);
}

edge_set random_edges(int32_t nodes, double density, double negative_share)
{
    edge_set edges = new_edges(nodes * (nodes + 1) / 2);
    for (int32_t i = 0; i < nodes; i++)
        for (int32_t j = 0; j <= i; j++)
            if (uniform() < density)
                add_edge(&edges, i, j, (uniform() < negative_share ? -1 : 1) * (0.5 + uniform()));
    return edges;
}

edge_set planted_edges(int32_t nodes, int32_t k, int32_t count, double mixing)
{
    edge_set edges = new_edges(count);
    while (edges.count < count) {
        const int32_t source = below(nodes);
        const int32_t block = uniform() < mixing ? source + 1 + below(k - 1) : source;
        /* Compilers differ in the order in which they evaluate arguments. */
        const double weight = 0.5 + below(1000) / 1000.0;
        add_edge(&edges, source, below(nodes / k) * k + block % k, weight);
    }
    return edges;
}

static void free_graph(void *graph)
{
    ndfa_graph_free(graph);
}

ndfa_graph *keep_graph(ndfa_graph *graph)
{
    return keep(graph, free_graph);
}

ndfa_graph *graph_of(int32_t nodes, edge_set edges)
{
    ndfa_graph *graph;
    OK(ndfa_graph_from_edges(context, nodes, edges.count, edges.sources, edges.targets,
                             edges.weights, NDFA_DUPLICATES_SUM, &graph));
    return keep_graph(graph);
}

ndfa_graph *directed_graph_of(int32_t nodes, edge_set arcs)
{
    const ndfa_edge_table table = {sizeof table,
                                   nodes,
                                   0,
                                   arcs.count,
                                   arcs.sources,
                                   arcs.targets,
                                   arcs.weights,
                                   NDFA_DUPLICATES_SUM,
                                   "none",
                                   .directed = true};
    ndfa_graph *graph;
    OK(ndfa_graph_from_table(context, &table, &graph));
    return keep_graph(graph);
}

ndfa_graph *load(const char *path, const ndfa_read_options *options)
{
    ndfa_graph *graph;
    OK(ndfa_graph_read(context, &path, 1, options, &graph));
    return keep_graph(graph);
}

typedef struct {
    int32_t nodes;
    const int64_t *offsets;
    const int32_t *columns;
    const double *weights;
} rows;

static rows rows_of(const ndfa_graph *graph)
{
    rows matrix = {.nodes = ndfa_graph_summarize(graph)->nodes};
    ndfa_graph_csr(graph, &matrix.offsets, &matrix.columns, &matrix.weights);
    return matrix;
}

static double *spread_out(rows a)
{
    double *dense = zeros((size_t)a.nodes * a.nodes, sizeof *dense);
    for (int64_t i = 0; i < a.nodes; i++)
        for (int64_t e = a.offsets[i]; e < a.offsets[i + 1]; e++)
            dense[i * a.nodes + a.columns[e]] = a.weights ? a.weights[e] : 1;
    return dense;
}

double *dense_of(const ndfa_graph *graph)
{
    return spread_out(rows_of(graph));
}

double *dense_arcs_of(const ndfa_graph *graph)
{
    rows a = rows_of(graph);
    a.weights = ndfa_graph_outgoing(graph);
    return spread_out(a);
}

static int by_magnitude(const void *a, const void *b)
{
    const double difference = fabs(*(const double *)b) - fabs(*(const double *)a);
    return (difference > 0) - (difference < 0);
}

void sort_by_magnitude(double *values, int32_t count)
{
    qsort(values, count, sizeof *values, by_magnitude);
}

double *dense_spectrum(const ndfa_graph *graph)
{
    const lapack_int n = ndfa_graph_summarize(graph)->nodes;
    const lapack_int room = 66 * n;
    double *values = zeros(n, sizeof *values);
    lapack_int info;
    LAPACK_dsyev("N", "U", &n, dense_of(graph), &n, values, zeros(room, sizeof(double)), &room,
                 &info);
    cr_assert_eq(info, 0);
    sort_by_magnitude(values, n);
    return values;
}

static int by_text(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

const char *describe(const ndfa_graph *graph)
{
    const rows a = rows_of(graph);
    const double *outgoing = ndfa_graph_outgoing(graph);
    char **items = zeros(a.offsets[a.nodes] + a.nodes, sizeof *items);
    size_t count = 0;
    size_t length = 0;
    for (int32_t i = 0; i < a.nodes; i++) {
        const char *name = ndfa_graph_node_name(graph, i);
        if (a.offsets[i] == a.offsets[i + 1])
            items[count++] = text("%s", name);
        for (int64_t e = a.offsets[i]; e < a.offsets[i + 1]; e++) {
            const char *other = ndfa_graph_node_name(graph, a.columns[e]);
            if (outgoing && outgoing[e] != 0)
                items[count++] = text("%s>%s:%.17g", name, other, outgoing[e]);
            if (!outgoing && strcmp(name, other) <= 0)
                items[count++] = text("%s-%s:%.17g", name, other, a.weights ? a.weights[e] : 1);
        }
    }
    qsort(items, count, sizeof *items, by_text);
    for (size_t i = 0; i < count; i++)
        length += strlen(items[i]) + 1;
    char *all = zeros(length, 1);
    char *end = all;
    for (size_t i = 0; i < count; i++)
        end = stpcpy(stpcpy(end, i ? " " : ""), items[i]);
    return all;
}

void assert_same_graph(const ndfa_graph *a, const ndfa_graph *b)
{
    const char *first = describe(a);
    const char *second = describe(b);
    size_t same = 0;
    while (first[same] && first[same] == second[same])
        same++;
    const size_t shown = same < 40 ? 0 : same - 40;
    cr_assert(first[same] == second[same], "'%.120s' is not '%.120s'", first + shown,
              second + shown);
}

static void free_pairs(void *pairs)
{
    ndfa_eigenpairs_free(pairs);
}

const ndfa_eigenpairs *solve(const ndfa_graph *graph, int32_t k, ndfa_solver solver)
{
    ndfa_eigenpairs *pairs;
    const ndfa_eigen_options options = {sizeof options, .solver = solver};
    OK(ndfa_eigenpairs_compute(context, graph, k, &options, &pairs));
    return keep(pairs, free_pairs);
}

static void free_clustering(void *clustering)
{
    ndfa_clustering_free(clustering);
}

const ndfa_clustering *cluster_with(const ndfa_graph *graph, ndfa_cluster_options options)
{
    ndfa_clustering *found;
    options.size = sizeof options;
    OK(ndfa_cluster(context, graph, &options, &found));
    return keep(found, free_clustering);
}

const ndfa_clustering *cluster(const ndfa_graph *graph, int32_t k, ndfa_method method)
{
    return cluster_with(graph, (ndfa_cluster_options){.k = k, .method = method});
}

ndfa_agreement compare(int32_t nodes, const int32_t *labels, const int32_t *truth)
{
    ndfa_agreement agreement = {.size = sizeof agreement};
    OK(ndfa_compare(context, nodes, labels, truth, &agreement));
    return agreement;
}

int32_t *cyclic_labels(int32_t nodes, int32_t k)
{
    int32_t *labels = zeros(nodes, sizeof *labels);
    for (int32_t node = 0; node < nodes; node++)
        labels[node] = node % k;
    return labels;
}

static void free_model(void *model)
{
    ndfa_model_free(model);
}

const ndfa_model *model_of(ndfa_model_options options)
{
    ndfa_model *model;
    options.size = sizeof options;
    OK(ndfa_model_new(context, &options, &model));
    return keep(model, free_model);
}

ndfa_graph *sample_of(const ndfa_model *model)
{
    ndfa_graph *graph;
    OK(ndfa_graph_from_stream(context, model->sample, &graph));
    return keep_graph(graph);
}
