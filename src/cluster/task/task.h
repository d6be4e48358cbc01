/* The inputs of one call to cluster a graph, which every stage receives. */
#ifndef NDFA_CLUSTER_TASK_TASK_H
#define NDFA_CLUSTER_TASK_TASK_H

#include "cluster/spectral/recipe.h"
#include "cluster/task/embedding.h"

#include <ndfa/cluster.h>

typedef struct cluster_task {
    ndfa_context *context;
    const ndfa_graph *graph;
    ndfa_cluster_options options; /* checked; max_k is where the spectrum's search stops */
    const spectral_recipe *recipe;
    /* The method, which fills in a zeroed result and knows nothing of steering. */
    ndfa_status (*cluster)(const struct cluster_task *task, ndfa_clustering *result);
    int32_t most_k; /* the most communities that the multilevel engine may choose */
    /* The spectrum's count of communities, or 0 if it has not been taken, and the evidence for
     * it. */
    int32_t chosen_k;
    ndfa_k_evidence evidence;
    /* If set, a clear gap in the spectrum is taken as final: a count with the weights is not
     * repeated without them, and no vector beyond the gap is sought. */
    bool trusts_gap;
    bool is_impatient; /* see eigen_request */
    /* The caller judges the groups, and gives its own warning if they are weak. */
    bool is_candidate;

    ndfa_steering steering; /* checked */
    bool is_steered;
    bool is_part;         /* the graph is one group of --within */
    bool keeps_isolated;  /* nodes without an edge get communities too */
    bool is_provisional;  /* steering follows, and says which nodes are unplaced */
    bool will_be_divided; /* by pins, or by a cap on the sizes */
} cluster_task;

/* Whether a steered run is to give the node a community. */
static inline bool takes_part(const cluster_task *task, int32_t node)
{
    const ndfa_steering *steering = &task->steering;
    return (!steering->within || steering->within[node] >= 0) &&
           (task->keeps_isolated || has_edges(&task->graph->matrix, node) ||
            (steering->fixed && steering->fixed[node] >= 0));
}

/* Whether k was to be chosen and came out above --max-k. ndfa_cluster then runs the method again
 * with k set to that cap. */
static inline bool exceeds_cap(const cluster_task *task, const ndfa_clustering *result)
{
    return task->options.k == 0 && result->k > task->most_k;
}

/* The least size with which a component may claim one of k communities, if the largest component
 * has this size. */
static inline double smallest_major(double largest, int32_t k)
{
    /* A share of the mean community, were the largest component divided into k. Without such a
     * bound, each tiny component would claim an eigenvector. */
    static const double MAJOR_SHARE = 0.2;
    return MAJOR_SHARE * largest / k;
}

/* The least ratio of two neighbouring eigenvalues that counts as a gap. A ratio much nearer to 1
 * would also occur within the noise. */
static const double CLEAR_GAP = 1.2;

static inline bool has_clear_gap(const ndfa_k_evidence *evidence)
{
    return evidence->weakest_signal > CLEAR_GAP * evidence->strongest_noise &&
           !evidence->reached_max_k;
}

#endif
