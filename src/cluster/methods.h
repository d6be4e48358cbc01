/* The methods' entry points, each of which fills in a zeroed result. */
#ifndef NDFA_CLUSTER_METHODS_H
#define NDFA_CLUSTER_METHODS_H

#include "cluster/task/task.h"

/* spectral.c: the recipe's embedding, and then k-means. */
ndfa_status ndfa_cluster_spectrally(const cluster_task *task, ndfa_clustering *result);

/* spectral.c: k-means alone. Nodes whose rows are zero get -1 if the recipe sets them aside. */
ndfa_status ndfa_label_rows(const cluster_task *task, const ndfa_embedding *embedding,
                            int32_t *labels, int32_t *sizes, int32_t *unplaced);

/* leiden.c */
ndfa_status ndfa_cluster_by_leiden(const cluster_task *task, ndfa_clustering *result);

/* auto.c */
ndfa_status ndfa_cluster_automatically(const cluster_task *task, ndfa_clustering *result);

/* run.c: runs the task's method, and all that the options add to it. The caller frees the result,
 * even after a failure. */
ndfa_status ndfa_run_task(const cluster_task *task, ndfa_clustering **result);

/* confidence.c: adds the confidence of its labels to any method's result. */
ndfa_status ndfa_find_confidence(const cluster_task *task, ndfa_clustering *result);

/* levels.c: adds coarser and finer partitions to any method's result. */
ndfa_status ndfa_find_levels(const cluster_task *task, ndfa_clustering *result);

/* relevel.c: gives the result's levels the ids of the task's earlier ones, and raises *moved to the
 * most nodes that changed their id at any level. */
ndfa_status ndfa_name_levels(const cluster_task *task, const ndfa_clustering *result,
                             int32_t *moved);

#endif
