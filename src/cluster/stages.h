/* The stages that the spectral methods are composed of. */
#ifndef NDFA_CLUSTER_STAGES_H
#define NDFA_CLUSTER_STAGES_H

#include "cluster/task.h"

/* estimate.c: the peak of a spectral run with this k. */
ndfa_status ndfa_spectral_bytes(const cluster_task *task, int32_t k, double *bytes);

/* estimate.c: fails if that would pass the task's limit. */
ndfa_status ndfa_check_memory(const cluster_task *task, int32_t k);

/* estimate.c: the largest k, up to max_k, that the search can reach within that limit. */
int32_t ndfa_affordable_k(const cluster_task *task);

/* choose_k.c */
ndfa_status ndfa_choose_k(const cluster_task *task, int32_t *k, ndfa_k_evidence *evidence);

/* What a solve comes to, which is what a checkpoint holds. */
typedef struct {
    int32_t k;
    ndfa_k_evidence evidence;
    ndfa_eigenpairs *pairs;
} solution;

/* checkpoint.c: loading leaves `pairs` NULL, and says why, if the file cannot be used. Saving also
 * keeps the warnings from number `first_warning` on, which loading repeats. */
ndfa_status ndfa_checkpoint_load(const cluster_task *task, solution *solved);
ndfa_status ndfa_checkpoint_save(const cluster_task *task, const solution *solved,
                                 size_t first_warning);

/* embed.c */
ndfa_status ndfa_make_embedding(const cluster_task *task, ndfa_embedding **embedding);
ndfa_status ndfa_list_eigenvalues(const cluster_task *task, int32_t count, double *values);

/* spectral.c: the embedding, and then k-means. */
ndfa_status ndfa_cluster_spectrally(const cluster_task *task, ndfa_clustering *result);

#endif
