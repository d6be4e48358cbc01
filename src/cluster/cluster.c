/* The methods, each a short composition of stages.
 *
 * Under the degree-corrected distribution-free model, a node's row of the k leading eigenvectors is
 * its own scale θ times a direction that its community shares. nDFA divides the scale out before
 * k-means, and DFA does not (Qing 2022).
 */
#include "core/parallel.h"
#include "graph/graph.h"

#include <ndfa/cluster.h>

static const double LOPSIDED_SHARE = 0.95;

void ndfa_clustering_free(ndfa_clustering *clustering)
{
    if (!clustering)
        return;
    ndfa_eigenpairs_free((ndfa_eigenpairs *)clustering->eigenpairs);
    free((void *)clustering->labels);
    free((void *)clustering->sizes);
    free(clustering);
}

static void release_clustering(ndfa_clustering **clustering)
{
    ndfa_clustering_free(*clustering);
}

static ndfa_status group_rows(ndfa_context *context, const ndfa_eigenpairs *pairs,
                              const ndfa_cluster_options *options, int32_t *labels)
{
    const int32_t nodes = pairs->nodes;
    const int32_t k = pairs->k;
    if (options->method == NDFA_METHOD_DFA)
        return ndfa_kmeans(context, pairs->vectors, nodes, k, k, options->kmeans, labels);
    SCOPED double *rows = NEW(context, (int64_t)nodes * k, double);
    if (!rows)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_normalize_rows(context, pairs->vectors, nodes, k, rows));
    return ndfa_kmeans(context, rows, nodes, k, k, options->kmeans, labels);
}

static int32_t count_zero_rows(const ndfa_context *context, const ndfa_eigenpairs *pairs)
{
    int32_t count = 0;
#pragma omp parallel for reduction(+ : count) num_threads(team_for(context, pairs->nodes))
    for (int64_t node = 0; node < pairs->nodes; node++) {
        int32_t c = 0;
        while (c < pairs->k && pairs->vectors[node * pairs->k + c] == 0)
            c++;
        count += c == pairs->k;
    }
    return count;
}

static void warn_of_weaknesses(ndfa_context *context, const ndfa_clustering *result)
{
    if (result->unplaced > 0)
        ndfa_warn(context,
                  "%d node%s unplaced: the eigenvectors are zero there, so the label%s nothing; "
                  "try --largest-component or a larger -k",
                  result->unplaced, result->unplaced == 1 ? " is" : "s are",
                  result->unplaced == 1 ? " means" : "s mean");
    if (result->k > 1 && result->sizes[0] > LOPSIDED_SHARE * result->nodes)
        ndfa_warn(context, "the largest community holds %d of the %d nodes; try %s",
                  result->sizes[0], result->nodes,
                  result->method == NDFA_METHOD_DFA ? "--method ndfa"
                                                    : "--largest-component or a larger -k");
}

ndfa_status ndfa_cluster(ndfa_context *context, const ndfa_graph *graph,
                         const ndfa_cluster_options *given, ndfa_clustering **clustering)
{
    REQUIRE(context, graph && given && clustering);
    ndfa_cluster_options options;
    TRY(ndfa_import_struct(context, given, &options, sizeof options));
    REQUIRE(context, options.method >= NDFA_METHOD_DEFAULT && options.method <= NDFA_METHOD_DFA);
    if (options.method == NDFA_METHOD_DEFAULT)
        options.method = NDFA_METHOD_NDFA;
    SCOPED_BY(release_clustering) ndfa_clustering *result = NEW(context, 1, ndfa_clustering);
    if (!result)
        return NDFA_OUT_OF_MEMORY;
    *result = (ndfa_clustering){graph->summary.nodes, options.k, .method = options.method};

    const double began = omp_get_wtime();
    ndfa_eigenpairs *pairs;
    TRY(ndfa_eigenpairs_compute(context, graph, options.k, options.eigen, &pairs));
    result->eigenpairs = pairs;
    result->solve_seconds = omp_get_wtime() - began;

    int32_t *labels = NEW(context, result->nodes, int32_t);
    int32_t *sizes = NEW_ZEROED(context, result->k, int32_t);
    result->labels = labels;
    result->sizes = sizes;
    if (!labels || !sizes)
        return NDFA_OUT_OF_MEMORY;
    TRY(group_rows(context, pairs, &options, labels));
    result->kmeans_seconds = omp_get_wtime() - began - result->solve_seconds;

    for (int32_t node = 0; node < result->nodes; node++)
        sizes[labels[node]]++;
    result->unplaced = count_zero_rows(context, pairs);
    warn_of_weaknesses(context, result);
    *clustering = TAKE(result);
    return NDFA_OK;
}
