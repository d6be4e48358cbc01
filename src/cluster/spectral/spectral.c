/* The spectral methods: from the embedding to labels, with warnings where those are doubtful. */
#include "cluster/methods.h"
#include "cluster/spectral/sketch.h"
#include "cluster/spectral/stages.h"
#include "cluster/task/labels.h"
#include "core/totals.h"
#include "kmeans/kmeans.h"

/* Marks the nodes whose rows are not zero, and returns the number of the others. With one community
 * to choose from, any edge is enough to place a node. */
static int32_t mark_placed(const cluster_task *task, const ndfa_embedding *embedding, bool *placed)
{
    int32_t unplaced = 0;
#pragma omp parallel for reduction(+ : unplaced) num_threads(threads_for(task->context, embedding->nodes))
    for (int64_t node = 0; node < embedding->nodes; node++) {
        int32_t c = 0;
        while (c < embedding->width && embedding->rows[node * embedding->width + c] == 0)
            c++;
        placed[node] =
            c < embedding->width || (embedding->k == 1 && has_edges(&task->graph->matrix, node));
        unplaced += !placed[node];
    }
    return (int32_t)count_of_all(task->context, unplaced);
}

/* Whether the unplaced nodes are kept out of k-means. The paper's methods keep them in, and so does
 * any method if fewer than k nodes would be left. */
static bool sets_aside(const cluster_task *task, int32_t unplaced, int32_t k)
{
    return task->recipe->sets_aside && unplaced > 0 && task->graph->summary.nodes - unplaced >= k;
}

ndfa_status ndfa_label_rows(const cluster_task *task, const ndfa_embedding *embedding,
                            int32_t *labels, int32_t *sizes, int32_t *unplaced)
{
    SCOPED bool *placed = NEW(task->context, embedding->nodes, bool);
    if (!placed)
        return NDFA_OUT_OF_MEMORY;
    *unplaced = mark_placed(task, embedding, placed);
    return ndfa_kmeans_among(task->context, embedding,
                             sets_aside(task, *unplaced, embedding->k) ? placed : NULL,
                             task->options.kmeans, labels, sizes);
}

static void warn_of_unplaced(ndfa_context *context, int32_t unplaced, bool labels_all)
{
    const bool one = unplaced == 1;
    const char *labels_mean = one ? "its label means nothing" : "their labels mean nothing";
    if (unplaced > 0)
        ndfa_warn(
            context, labels_all ? CODE_ARBITRARY_LABELS : CODE_UNPLACED,
            "%d node%s unplaced: the eigenvectors are zero there, so %s; try --largest-component%s",
            unplaced, one ? " is" : "s are", labels_all ? labels_mean : "the label is -1",
            labels_all ? " or a larger -k" : ", a larger -k or --assign-all");
}

static ndfa_status label_nodes(const cluster_task *task, ndfa_clustering *result)
{
    int32_t *labels = NEW(task->context, result->nodes, int32_t);
    int32_t *sizes = NEW(task->context, result->k, int32_t);
    result->labels = labels;
    result->sizes = sizes;
    if (!labels || !sizes)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_label_rows(task, result->embedding, labels, sizes, &result->unplaced));
    const bool has_gaps = sets_aside(task, result->unplaced, result->k);
    if (has_gaps && task->options.assign_all) {
        for (int32_t node = 0; node < result->nodes; node++)
            labels[node] = MAX(labels[node], 0);
        sizes[0] += result->unplaced;
    }
    if (!task->is_provisional)
        warn_of_unplaced(task->context, result->unplaced, !has_gaps || task->options.assign_all);
    ndfa_warn_if_lopsided(task, result, task->recipe->if_lopsided);
    return NDFA_OK;
}

/* Replaces vectors that the solver could not tell apart by those of an aggregated graph. */
static ndfa_status uncrowd(const cluster_task *task, ndfa_embedding *embedding)
{
    cluster_task unsaved = *task;
    unsaved.options.checkpoint = NULL;
    unsaved.options.k = embedding->k;
    SCOPED_BY(ndfa_working_release) working_graph working = {0};
    SCOPED_BY(ndfa_survey_release) survey found = {0};
    SCOPED_BY(release_embedding) ndfa_embedding *sketch = NULL;
    TRY(ndfa_working_open(&unsaved, MAJOR_COMPONENTS, &working));
    TRY(ndfa_survey_begin(task->context, working.graph, &found));
    TRY(ndfa_survey_finish(&found));
    if (found.subgroups.count < unsaved.options.k)
        return NDFA_OK;
    TRY(ndfa_sketch(&unsaved, &found, unsaved.options.k, &sketch));
    TRY(ndfa_gather_rows(task->context, working.places, task->graph->matrix.nodes, false, sketch));
    ndfa_note(task->context, CODE_SEARCH,
              "the leading eigenvalues are too close to tell apart, as on a mesh, "
              "so the rows come from an aggregated graph");
    ndfa_take_rows(embedding, sketch);
    return NDFA_OK;
}

ndfa_status ndfa_cluster_spectrally(const cluster_task *task, ndfa_clustering *result)
{
    const double began = omp_get_wtime();
    ndfa_embedding *embedding;
    TRY(ndfa_make_embedding(task, &embedding));
    result->nodes = embedding->nodes;
    result->k = embedding->k;
    result->embedding = embedding;
    if (task->recipe->aggregates && ndfa_is_crowded(embedding))
        TRY(uncrowd(task, embedding));
    result->solve_seconds = omp_get_wtime() - began;
    TRY(label_nodes(task, result));
    result->kmeans_seconds = omp_get_wtime() - began - result->solve_seconds;
    return NDFA_OK;
}
