/* From the embedding to labels, with warnings that say when not to trust them. */
#include "cluster/stages.h"
#include "core/parallel.h"
#include "core/team.h"
#include "kmeans/kmeans.h"

static const double LOPSIDED_SHARE = 0.95;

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

/* Returns how many are not. With one community to choose from, any edge is enough to go by. */
static int32_t mark_placed(const ndfa_context *context, const int64_t *offsets,
                           const ndfa_embedding *embedding, bool *placed)
{
    int32_t unplaced = 0;
#pragma omp parallel for reduction(+ : unplaced) num_threads(team_for(context, embedding->nodes))
    for (int64_t node = 0; node < embedding->nodes; node++) {
        int32_t c = 0;
        while (c < embedding->width && embedding->rows[node * embedding->width + c] == 0)
            c++;
        placed[node] =
            c < embedding->width || (embedding->k == 1 && offsets[node + 1] > offsets[node]);
        unplaced += !placed[node];
    }
    return (int32_t)count_of_all(context, unplaced);
}

static void warn_of_weaknesses(ndfa_context *context, const ndfa_clustering *result, int32_t nodes,
                               bool labels_all)
{
    const bool one = result->unplaced == 1;
    const char *labels_mean = one ? "its label means nothing" : "their labels mean nothing";
    if (result->unplaced > 0)
        ndfa_warn(
            context,
            "%d node%s unplaced: the eigenvectors are zero there, so %s; try --largest-component%s",
            result->unplaced, one ? " is" : "s are", labels_all ? labels_mean : "the label is -1",
            labels_all ? " or a larger -k" : ", a larger -k or --assign-all");
    if (result->sizes[0] <= LOPSIDED_SHARE * nodes ||
        (result->k == 1 && !result->embedding->evidence))
        return;
    if (result->k == 1)
        ndfa_warn(
            context,
            "no communities stand out from the noise, so one holds all the nodes; to split the "
            "graph regardless, try -k 2");
    else
        ndfa_warn(context, "the largest community holds %d of the %d nodes; try %s",
                  result->sizes[0], nodes,
                  result->embedding->method != NDFA_METHOD_REGULARIZED
                      ? "--method regularized"
                      : "-k auto, a larger -k or --unweighted");
}

static ndfa_status label_nodes(ndfa_context *context, const ndfa_graph *graph,
                               const ndfa_cluster_options *options, ndfa_clustering *result)
{
    int32_t *labels = NEW(context, result->nodes, int32_t);
    int32_t *sizes = NEW(context, result->k, int32_t);
    SCOPED bool *placed = NEW(context, result->nodes, bool);
    result->labels = labels;
    result->sizes = sizes;
    if (!labels || !sizes || !placed)
        return NDFA_OUT_OF_MEMORY;
    result->unplaced = mark_placed(context, graph->matrix.offsets, result->embedding, placed);
    /* The paper's methods give zero rows to k-means, and so must any that needs them to reach k. */
    const bool sets_aside = options->method == NDFA_METHOD_REGULARIZED && result->unplaced > 0 &&
                            graph->summary.nodes - result->unplaced >= result->k;
    TRY(ndfa_kmeans_among(context, result->embedding, sets_aside ? placed : NULL, options->kmeans,
                          labels, sizes));
    if (sets_aside && options->assign_all) {
        for (int32_t node = 0; node < result->nodes; node++)
            labels[node] = MAX(labels[node], 0);
        sizes[0] += result->unplaced;
    }
    warn_of_weaknesses(context, result, graph->summary.nodes, !sets_aside || options->assign_all);
    return NDFA_OK;
}

ndfa_status ndfa_cluster(ndfa_context *context, const ndfa_graph *graph,
                         const ndfa_cluster_options *given, ndfa_clustering **clustering)
{
    REQUIRE(context, graph && clustering);
    ndfa_cluster_options options;
    TRY(ndfa_import_cluster_options(context, graph, given, &options));
    SCOPED_BY(release_clustering) ndfa_clustering *result = NEW_ZEROED(context, 1, ndfa_clustering);
    if (!result)
        return NDFA_OUT_OF_MEMORY;
    const double began = omp_get_wtime();
    ndfa_embedding *embedding;
    TRY(ndfa_embed(context, graph, given, &embedding));
    *result = (ndfa_clustering){embedding->nodes, embedding->k, .embedding = embedding,
                                .solve_seconds = omp_get_wtime() - began};
    TRY(label_nodes(context, graph, &options, result));
    result->kmeans_seconds = omp_get_wtime() - began - result->solve_seconds;
    *clustering = TAKE(result);
    return NDFA_OK;
}
