/* Repeats the search that gave some labels, on perturbed weights. */
#ifndef NDFA_CLUSTER_RERUN_H
#define NDFA_CLUSTER_RERUN_H

#include "cluster/auto/opinion.h"
#include "multilevel/perturb.h"

/* The search that the runs repeat. Zero-initialise before use, and do not copy or move it. */
typedef struct {
    cluster_task task; /* with the k that the labels were held to, or 0 */
    working_graph working;
    perturbed_graph view;
    grouping own;      /* the labels, on the working graph */
    roster members;    /* of those groups */
    bool is_undivided; /* the method chose k, and found no communities */

    bool uses_engine;
    double resolution;
    double settling; /* the resolution at which single nodes move */
    /* The search begins at modularity's own scale, and has a second iteration. Otherwise it would
     * be caught in fragments of the communities. */
    bool is_blurred;

    int32_t centres; /* of k-means, or 0 if the spectrum is not used */
    int32_t vectors; /* the k to solve for, or 0 for the spectrum's own count */
    opinion spectrum;
    ndfa_eigen_options eigen;
    ndfa_kmeans_options kmeans;
} rerun;

void ndfa_rerun_release(rerun *plan);
ndfa_status ndfa_rerun_plan(const cluster_task *given, const ndfa_clustering *result, rerun *plan);

/* Searches the plan's view as it stands, with the context's seed. */
ndfa_status ndfa_rerun_once(rerun *plan, grouping *groups);

static inline bool is_auto(const cluster_task *task)
{
    return task->options.method == NDFA_METHOD_AUTO;
}

static inline bool is_spectral(const cluster_task *task)
{
    return task->recipe && !is_auto(task);
}

/* Whether the eigenvectors say anything of the node. */
static inline bool has_row(const ndfa_embedding *embedding, int64_t node)
{
    for (int32_t c = 0; c < embedding->width; c++)
        if (embedding->rows[node * embedding->width + c] != 0)
            return true;
    return false;
}

#endif
