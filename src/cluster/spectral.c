/* From the embedding to labels, with warnings that say when not to trust them. */
#include "cluster/stages.h"
#include "core/parallel.h"
#include "core/team.h"
#include "kmeans/kmeans.h"

static const double LOPSIDED_SHARE = 0.95;

/* Marks the nodes whose rows are not zero, and returns the number of the others. With one community
 * to choose from, any edge is enough to place a node. */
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

static void warn_of_weaknesses(const cluster_task *task, const ndfa_clustering *result,
                               bool labels_all)
{
    ndfa_context *context = task->context;
    const int32_t nodes = task->graph->summary.nodes;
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
                  result->sizes[0], nodes, task->recipe->if_lopsided);
}

static ndfa_status label_nodes(const cluster_task *task, ndfa_clustering *result)
{
    ndfa_context *context = task->context;
    const ndfa_graph *graph = task->graph;
    const ndfa_cluster_options *options = &task->options;
    int32_t *labels = NEW(context, result->nodes, int32_t);
    int32_t *sizes = NEW(context, result->k, int32_t);
    SCOPED bool *placed = NEW(context, result->nodes, bool);
    result->labels = labels;
    result->sizes = sizes;
    if (!labels || !sizes || !placed)
        return NDFA_OUT_OF_MEMORY;
    result->unplaced = mark_placed(context, graph->matrix.offsets, result->embedding, placed);
    /* The paper's methods give zero rows to k-means, and so must any that needs them to reach k. */
    const bool sets_aside = task->recipe->sets_aside && result->unplaced > 0 &&
                            graph->summary.nodes - result->unplaced >= result->k;
    TRY(ndfa_kmeans_among(context, result->embedding, sets_aside ? placed : NULL, options->kmeans,
                          labels, sizes));
    if (sets_aside && options->assign_all) {
        for (int32_t node = 0; node < result->nodes; node++)
            labels[node] = MAX(labels[node], 0);
        sizes[0] += result->unplaced;
    }
    warn_of_weaknesses(task, result, !sets_aside || options->assign_all);
    return NDFA_OK;
}

ndfa_status ndfa_cluster_spectrally(const cluster_task *task, ndfa_clustering *result)
{
    const double began = omp_get_wtime();
    ndfa_embedding *embedding;
    TRY(ndfa_make_embedding(task, &embedding));
    *result = (ndfa_clustering){embedding->nodes, embedding->k, .embedding = embedding,
                                .solve_seconds = omp_get_wtime() - began};
    TRY(label_nodes(task, result));
    result->kmeans_seconds = omp_get_wtime() - began - result->solve_seconds;
    return NDFA_OK;
}
