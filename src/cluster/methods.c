/* The table of methods, and the public calls that dispatch through it. */
#include "cluster/methods.h"

#include "cluster/spectral/stages.h"
#include "cluster/steering/steering.h"
#include "cluster/task/forecast.h"
#include "cluster/task/labels.h"
#include "core/budget.h"
#include "core/memory.h"
#include "core/totals.h"

#include <math.h>

typedef struct {
    const char *name;
    ndfa_status (*cluster)(const cluster_task *task, ndfa_clustering *result);
    const spectral_recipe *recipe; /* NULL if it has no embedding */
    bool is_multilevel;
} method;

static const method METHODS[] = {
    [NDFA_METHOD_REGULARIZED] = {"regularized", ndfa_cluster_spectrally, &ndfa_regularized_recipe,
                                 false},
    [NDFA_METHOD_NDFA] = {"ndfa", ndfa_cluster_spectrally, &ndfa_unit_rows_recipe, false},
    [NDFA_METHOD_DFA] = {"dfa", ndfa_cluster_spectrally, &ndfa_raw_rows_recipe, false},
    [NDFA_METHOD_AUTO] = {"auto", ndfa_cluster_automatically, &ndfa_regularized_recipe, true},
    [NDFA_METHOD_LEIDEN] = {"leiden", ndfa_cluster_by_leiden, NULL, true},
};

/* Refuses the options that only the multilevel engine could honour, or only one machine. */
static ndfa_status check_method(const cluster_task *task, const method *chosen)
{
    ndfa_context *context = task->context;
    const ndfa_cluster_options *options = &task->options;
    const bool is_cpm = options->objective == NDFA_OBJECTIVE_CPM;
    if (!chosen->is_multilevel && (is_cpm || options->has_resolution))
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                    "--method=%s takes no %s; give -k, or use --method=leiden", chosen->name,
                    is_cpm ? "--objective=cpm" : "--resolution");
    if (!chosen->is_multilevel && options->effort > 1)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                    "--method=%s takes no --effort; for a longer search, raise --starts",
                    chosen->name);
    if (options->checkpoint && !chosen->recipe)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                    "--checkpoint saves eigenpairs, and --method=%s or a --resolution needs none",
                    chosen->name);
    if (task->graph->shard && options->levels)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_UNAVAILABLE,
                    "--levels does not run on many ranks; use ndfa, or --resolution for one scale");
    if (task->graph->shard && options->confidence)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_UNAVAILABLE,
                    "--confidence does not run on many ranks; use ndfa");
    if (task->graph->shard && task->graph->summary.directed && chosen->recipe)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_UNAVAILABLE,
                    "on many ranks, --directed needs --method=leiden; for --method=%s, use ndfa",
                    chosen->name);
    return NDFA_OK;
}

/* Checks the caller's options, and fills in their defaults. */
static ndfa_status open_task(ndfa_context *context, const ndfa_graph *graph,
                             const ndfa_cluster_options *given, cluster_task *task)
{
    *task = (cluster_task){context, graph, .recipe = NULL};
    ndfa_cluster_options *options = &task->options;
    TRY(ndfa_import_struct(context, given, options, sizeof *options));
    const bool is_cpm = options->objective == NDFA_OBJECTIVE_CPM;
    REQUIRE(context, (size_t)options->method < COUNT_OF(METHODS));
    REQUIRE(context, is_cpm || options->objective == NDFA_OBJECTIVE_MODULARITY);
    REQUIRE(context, options->max_k >= 0 && options->max_memory >= 0);
    REQUIRE(context, options->effort >= 0 && options->effort <= INT32_MAX);
    REQUIRE(context, options->resolution >= 0 && isfinite(options->resolution));
    REQUIRE(context, options->resolution > 0 || !options->has_resolution || is_cpm);
    options->effort = MAX(options->effort, 1);
    options->has_resolution |= options->resolution > 0;
    if (!options->has_resolution)
        options->resolution = ndfa_default_resolution(graph, options->objective);
    /* The caller's own objective fixes the scale, which leaves `auto` nothing to choose. */
    if ((options->has_resolution || is_cpm) && options->method == NDFA_METHOD_AUTO)
        options->method = NDFA_METHOD_LEIDEN;
    const method *chosen = METHODS + options->method;
    TRY(check_method(task, chosen));
    task->recipe = chosen->recipe;
    task->cluster = chosen->cluster;
    TRY(ndfa_open_steering(task));
    task->most_k = options->max_k ? options->max_k : graph->summary.nodes;
    options->max_k = MIN(options->max_k ? options->max_k : DEFAULT_MAX_K, graph->summary.nodes);
    return options->k == 0 ? NDFA_OK : ndfa_check_k(context, graph, options->k, "-k");
}

static ndfa_status warn_of_spectral_options(const cluster_task *task)
{
    ndfa_eigen_options eigen;
    ndfa_kmeans_options kmeans;
    TRY(ndfa_import_struct(task->context, task->options.eigen, &eigen, sizeof eigen));
    TRY(ndfa_import_struct(task->context, task->options.kmeans, &kmeans, sizeof kmeans));
    const struct {
        const char *name;
        bool is_given;
    } options[] = {
        {"--starts", kmeans.starts != 0},
        {"--max-iterations", eigen.max_iterations != 0 || kmeans.max_iterations != 0},
        {"--solver", eigen.solver != NDFA_SOLVER_AUTO},
        {"--tolerance", eigen.tolerance != 0},
    };
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (options[i].is_given)
            ndfa_warn(task->context, CODE_NO_EFFECT,
                      "%s has no effect on Leiden, which uses no eigenvectors and no k-means; for "
                      "a longer search, give --effort",
                      options[i].name);
    return NDFA_OK;
}

static ndfa_status open_spectral_task(ndfa_context *context, const ndfa_graph *graph,
                                      const ndfa_cluster_options *given, cluster_task *task)
{
    TRY(open_task(context, graph, given, task));
    if (task->is_steered)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_WRONG_CALL,
                    "only a clustering can be steered");
    return task->recipe
               ? NDFA_OK
               : FAIL(context, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                      "--method=%s uses no eigenvectors", METHODS[task->options.method].name);
}

typedef struct {
    const cluster_task *task;
    ceiling_scope ceiling;
} limited_task;

/* The forecast costs a little time, so it is made only for a run that was refused. */
static void lift_limit(const limited_task *scope)
{
    if (scope->task->context->ceiling.refused > 0)
        ndfa_explain_refusal(scope->task->context, ndfa_forecast_peak(scope->task));
    ndfa_restore_ceiling(&scope->ceiling);
}

/* Holds the rest of the scope to the task's own limit, as well as to the context's. */
#define WITHIN_LIMIT(task)                                                     \
    SCOPED_BY(lift_limit)                                                      \
    __attribute__((unused)) const limited_task limited = {                     \
        &(task), ndfa_lower_ceiling((task).context, (task).options.max_memory, \
                                    ndfa_graph_bytes((task).graph))}

ndfa_status ndfa_cluster(ndfa_context *context, const ndfa_graph *graph,
                         const ndfa_cluster_options *options, ndfa_clustering **clustering)
{
    REQUIRE(context, graph && clustering);
    cluster_task task;
    TRY(open_task(context, graph, options, &task));
    WITHIN_LIMIT(task);
    SCOPED_BY(release_clustering) ndfa_clustering *result = NULL;
    TRY(ndfa_run_task(&task, &result));
    if (task.options.method == NDFA_METHOD_LEIDEN || (task.steering.initial && !result->embedding))
        TRY(warn_of_spectral_options(&task));
    *clustering = TAKE(result);
    return NDFA_OK;
}

ndfa_status ndfa_embed(ndfa_context *context, const ndfa_graph *graph,
                       const ndfa_cluster_options *options, ndfa_embedding **embedding)
{
    REQUIRE(context, graph && embedding);
    cluster_task task;
    TRY(open_spectral_task(context, graph, options, &task));
    WITHIN_LIMIT(task);
    return ndfa_make_embedding(&task, embedding);
}

ndfa_status ndfa_spectrum(ndfa_context *context, const ndfa_graph *graph,
                          const ndfa_cluster_options *options, int32_t count, double *values)
{
    REQUIRE(context, graph && values);
    cluster_task task;
    TRY(open_spectral_task(context, graph, options, &task));
    TRY(ndfa_check_k(context, graph, count, "-n"));
    WITHIN_LIMIT(task);
    return ndfa_list_eigenvalues(&task, count, values);
}

ndfa_status ndfa_estimate_memory(ndfa_context *context, const ndfa_graph *graph,
                                 const ndfa_cluster_options *options, int64_t *result)
{
    REQUIRE(context, graph && result);
    cluster_task task;
    TRY(open_task(context, graph, options, &task));
    *result = (int64_t)fmin(max_of_all(context, ndfa_forecast_peak(&task)), 0x1p62);
    return NDFA_OK;
}
