/* The stages that the spectral methods are composed of. */
#ifndef NDFA_CLUSTER_STAGES_H
#define NDFA_CLUSTER_STAGES_H

#include "cluster/task.h"

/* Beyond this many vectors, a solve takes much longer than anyone expects who did not ask for it.
 */
enum { DEFAULT_MAX_K = 100 };

/* While k is unknown, this stands in for it in telling which components are too small to count. */
enum { ASSUMED_K = 4 };

/* estimate.c: the peak of a spectral run with this k. */
ndfa_status ndfa_spectral_bytes(const cluster_task *task, int32_t k, double *bytes);

/* estimate.c: fails if that would pass the task's limit. */
ndfa_status ndfa_check_memory(const cluster_task *task, int32_t k);

/* estimate.c: the largest k, up to max_k, that the search can reach within that limit. */
int32_t ndfa_affordable_k(const cluster_task *task);

/* estimate.c: what the multilevel engine holds throughout, beside the graph. */
double ndfa_network_bytes(const ndfa_graph *graph);

/* estimate.c: the peak of a multilevel run. */
double ndfa_multilevel_bytes(const cluster_task *task);

/* estimate.c: fails if so many bytes would pass the task's limit. */
ndfa_status ndfa_check_bytes(const cluster_task *task, double bytes);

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

/* checkpoint.c: whether loading would give a solution. It says nothing either way. */
ndfa_status ndfa_checkpoint_fits(const cluster_task *task, bool *fits);

/* embed.c */
ndfa_status ndfa_make_embedding(const cluster_task *task, ndfa_embedding **embedding);
ndfa_status ndfa_list_eigenvalues(const cluster_task *task, int32_t count, double *values);

/* embed.c: makes the embedding one of `nodes` other nodes, where node i has the row that sources[i]
 * had, or zeros if that is -1. The recipe must have made rows of its own. */
ndfa_status ndfa_gather_rows(ndfa_context *context, const int32_t *sources, int32_t nodes,
                             bool with_vectors, ndfa_embedding *embedding);

/* embed.c: overwrites the rows by those of a narrower embedding of the same nodes. */
void ndfa_take_rows(ndfa_embedding *embedding, const ndfa_embedding *other);

/* embed.c: NULL says that k was given. */
void ndfa_set_evidence(ndfa_embedding *embedding, const ndfa_k_evidence *evidence);

#endif
