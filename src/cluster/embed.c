/* The methods, each a short composition of stages.
 *
 * Under the degree-corrected distribution-free model, a node's row of the k leading eigenvectors is
 * its own scale θ times a direction that its community shares. nDFA divides the scale out before
 * k-means, and DFA does not (Qing 2022). The regularized method is nDFA on a better matrix.
 */
#include "cluster/stages.h"
#include "core/parallel.h"
#include "core/team.h"

typedef struct {
    ndfa_embedding shown; /* first, so that the caller's pointer is ours */
    solution solved;
    double *rows;
} embedding;

ndfa_status ndfa_import_cluster_options(ndfa_context *context, const ndfa_graph *graph,
                                        const ndfa_cluster_options *given,
                                        ndfa_cluster_options *options)
{
    TRY(ndfa_import_struct(context, given, options, sizeof *options));
    REQUIRE(context,
            options->method >= NDFA_METHOD_REGULARIZED && options->method <= NDFA_METHOD_DFA);
    REQUIRE(context, options->max_k >= 0 && options->max_memory >= 0);
    options->max_k = MIN(options->max_k ? options->max_k : DEFAULT_MAX_K, graph->summary.nodes);
    return options->k == 0 ? NDFA_OK : ndfa_check_k(context, graph, options->k, "-k");
}

void ndfa_embedding_free(ndfa_embedding *shown)
{
    embedding *made = (embedding *)shown;
    if (!made)
        return;
    ndfa_eigenpairs_free(made->solved.pairs);
    free(made->rows);
    free(made);
}

static void release_embedding(embedding **made)
{
    ndfa_embedding_free((ndfa_embedding *)*made);
}

static ndfa_status solve(ndfa_context *context, const ndfa_graph *graph,
                         const ndfa_cluster_options *options, rescaled_graph *view,
                         solution *solved)
{
    const size_t first_warning = context->warnings.count;
    solved->k = options->k;
    TRY(ndfa_check_memory(context, graph, options, MAX(solved->k, 1)));
    if (solved->k == 0)
        TRY(ndfa_choose_k(context, graph, options, &solved->k, &solved->evidence));
    if (options->method == NDFA_METHOD_REGULARIZED) {
        TRY(ndfa_regularize(context, graph, solved->k, view));
        const eigen_request request = ndfa_regularized_request(view, solved->k);
        TRY(ndfa_solve(context, &view->graph, &request, options->eigen, &solved->pairs));
    } else {
        TRY(ndfa_eigenpairs_compute(context, graph, solved->k, options->eigen, &solved->pairs));
    }
    return options->checkpoint ? agree_on(context, ndfa_checkpoint_save(context, graph, options,
                                                                        solved, first_warning))
                               : NDFA_OK;
}

static ndfa_status make_rows(ndfa_context *context, const ndfa_graph *graph, ndfa_method method,
                             rescaled_graph *view, embedding *made)
{
    const ndfa_eigenpairs *pairs = made->solved.pairs;
    if (method == NDFA_METHOD_DFA)
        return NDFA_OK;
    made->rows = NEW(context, (int64_t)pairs->nodes * pairs->k, double);
    if (!made->rows)
        return NDFA_OUT_OF_MEMORY;
    if (method == NDFA_METHOD_NDFA)
        return ndfa_normalize_rows(context, pairs->vectors, pairs->nodes, pairs->k, made->rows);
    if (!view->scales) /* the pairs came from a checkpoint */
        TRY(ndfa_regularize(context, graph, made->solved.k, view));
    return ndfa_regularized_rows(context, view, made->solved.k, pairs, made->rows);
}

ndfa_status ndfa_embed(ndfa_context *context, const ndfa_graph *graph,
                       const ndfa_cluster_options *given, ndfa_embedding **result)
{
    REQUIRE(context, graph && result);
    ndfa_cluster_options options;
    TRY(ndfa_import_cluster_options(context, graph, given, &options));
    SCOPED_BY(ndfa_rescaled_release) rescaled_graph view = {0};
    SCOPED_BY(release_embedding) embedding *made = NEW_ZEROED(context, 1, embedding);
    if (!made)
        return NDFA_OUT_OF_MEMORY;
    if (options.checkpoint)
        TRY(ndfa_checkpoint_load(context, graph, &options, &made->solved));
    if (!made->solved.pairs)
        TRY(solve(context, graph, &options, &view, &made->solved));
    TRY(make_rows(context, graph, options.method, &view, made));
    const ndfa_eigenpairs *pairs = made->solved.pairs;
    made->shown = (ndfa_embedding){
        .nodes = pairs->nodes,
        .width = pairs->k,
        .k = made->solved.k,
        .method = options.method,
        .rows = made->rows ? made->rows : pairs->vectors,
        .eigenpairs = pairs,
        .evidence = options.k == 0 ? &made->solved.evidence : NULL,
    };
    *result = &TAKE(made)->shown;
    return NDFA_OK;
}

ndfa_status ndfa_spectrum(ndfa_context *context, const ndfa_graph *graph,
                          const ndfa_cluster_options *given, int32_t count, double *values)
{
    REQUIRE(context, graph && values);
    ndfa_cluster_options options;
    TRY(ndfa_import_cluster_options(context, graph, given, &options));
    TRY(ndfa_check_k(context, graph, count, "-n"));
    TRY(ndfa_check_memory(context, graph, &options, count));
    SCOPED_BY(ndfa_rescaled_release) rescaled_graph view = {0};
    SCOPED_BY(release_pairs) ndfa_eigenpairs *pairs = NULL;
    if (options.method == NDFA_METHOD_REGULARIZED)
        TRY(ndfa_regularize(context, graph, options.k ? options.k : count, &view));
    /* Most of these values lie in the noise, where vectors converge slowly and values do not. */
    const eigen_request request = {count, count, .large_tolerance = 1e-3, .rows = ANY_ROWS};
    TRY(ndfa_solve(context, view.scales ? &view.graph : graph, &request, options.eigen, &pairs));
    memcpy(values, pairs->values, (size_t)count * sizeof *values);
    return NDFA_OK;
}
