/* The table of methods, and the public calls that go by it. */
#include "cluster/stages.h"
#include "core/memory.h"

#include <math.h>

enum { DEFAULT_MAX_K = 100 };

typedef struct {
    const spectral_recipe *recipe;
    ndfa_status (*cluster)(const cluster_task *task, ndfa_clustering *result);
    ndfa_status (*peak_bytes)(const cluster_task *task, int32_t k, double *bytes);
} method;

static const method METHODS[] = {
    [NDFA_METHOD_REGULARIZED] = {&ndfa_regularized_recipe, ndfa_cluster_spectrally,
                                 ndfa_spectral_bytes},
    [NDFA_METHOD_NDFA] = {&ndfa_unit_rows_recipe, ndfa_cluster_spectrally, ndfa_spectral_bytes},
    [NDFA_METHOD_DFA] = {&ndfa_raw_rows_recipe, ndfa_cluster_spectrally, ndfa_spectral_bytes},
};

static ndfa_status open_task(ndfa_context *context, const ndfa_graph *graph,
                             const ndfa_cluster_options *given, cluster_task *task)
{
    *task = (cluster_task){context, graph, .recipe = NULL};
    ndfa_cluster_options *options = &task->options;
    TRY(ndfa_import_struct(context, given, options, sizeof *options));
    REQUIRE(context, (size_t)options->method < COUNT_OF(METHODS));
    REQUIRE(context, options->max_k >= 0 && options->max_memory >= 0);
    task->recipe = METHODS[options->method].recipe;
    options->max_k = MIN(options->max_k ? options->max_k : DEFAULT_MAX_K, graph->summary.nodes);
    return options->k == 0 ? NDFA_OK : ndfa_check_k(context, graph, options->k, "-k");
}

void ndfa_clustering_free(ndfa_clustering *clustering)
{
    if (!clustering)
        return;
    ndfa_embedding_free((ndfa_embedding *)clustering->embedding);
    free((void *)clustering->labels);
    free((void *)clustering->sizes);
    free(clustering);
}

static void release_clustering(ndfa_clustering **clustering)
{
    ndfa_clustering_free(*clustering);
}

ndfa_status ndfa_cluster(ndfa_context *context, const ndfa_graph *graph,
                         const ndfa_cluster_options *options, ndfa_clustering **clustering)
{
    REQUIRE(context, graph && clustering);
    cluster_task task;
    TRY(open_task(context, graph, options, &task));
    SCOPED_BY(release_clustering) ndfa_clustering *result = NEW_ZEROED(context, 1, ndfa_clustering);
    if (!result)
        return NDFA_OUT_OF_MEMORY;
    TRY(METHODS[task.options.method].cluster(&task, result));
    *clustering = TAKE(result);
    return NDFA_OK;
}

ndfa_status ndfa_embed(ndfa_context *context, const ndfa_graph *graph,
                       const ndfa_cluster_options *options, ndfa_embedding **embedding)
{
    REQUIRE(context, graph && embedding);
    cluster_task task;
    TRY(open_task(context, graph, options, &task));
    return ndfa_make_embedding(&task, embedding);
}

ndfa_status ndfa_spectrum(ndfa_context *context, const ndfa_graph *graph,
                          const ndfa_cluster_options *options, int32_t count, double *values)
{
    REQUIRE(context, graph && values);
    cluster_task task;
    TRY(open_task(context, graph, options, &task));
    TRY(ndfa_check_k(context, graph, count, "-n"));
    return ndfa_list_eigenvalues(&task, count, values);
}

ndfa_status ndfa_estimate_memory(ndfa_context *context, const ndfa_graph *graph,
                                 const ndfa_cluster_options *options, int64_t *result)
{
    REQUIRE(context, graph && result);
    cluster_task task;
    double bytes;
    TRY(open_task(context, graph, options, &task));
    const int32_t k = task.options.k ? task.options.k : task.options.max_k;
    TRY(METHODS[task.options.method].peak_bytes(&task, k, &bytes));
    *result = (int64_t)fmin(bytes, 0x1p62);
    return NDFA_OK;
}
