/* From groups of the working graph to the labels that the caller gets. */
#ifndef NDFA_CLUSTER_TASK_LABELS_H
#define NDFA_CLUSTER_TASK_LABELS_H

#include "cluster/task/working.h"

/* Fills in the result's labels, sizes and counts. The components that were set aside become
 * communities while there are fewer than k, and join others after that. */
ndfa_status ndfa_deliver(const cluster_task *task, const working_graph *working,
                         const grouping *communities, ndfa_clustering *result);

/* Numbers a steered run's labels by size, fills in the result's sizes and counts, and says why any
 * node has no label. */
ndfa_status ndfa_finish_steered(const cluster_task *task, ndfa_clustering *result);

/* Warns if nearly all nodes are in one community, unless the caller asked for just that. */
void ndfa_warn_if_lopsided(const cluster_task *task, const ndfa_clustering *result,
                           const char *advice);

/* Warns if the objective's resolution has given one community, or none to speak of, as one in the
 * wrong unit does. It also notes a resolution of CPM that was not given. */
void ndfa_warn_of_scale(const cluster_task *task, const ndfa_clustering *result);

/* Warns that this many communities had to be merged down to --max-k. */
void ndfa_warn_of_cap(const cluster_task *task, int32_t found);

/* For SCOPED_BY. */
static inline void release_clustering(ndfa_clustering **clustering)
{
    ndfa_clustering_free(*clustering);
}

#endif
