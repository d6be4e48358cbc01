/* The stages that the methods are composed of. */
#ifndef NDFA_CLUSTER_STAGES_H
#define NDFA_CLUSTER_STAGES_H

#include "cluster/rescale.h"

#include <ndfa/cluster.h>

enum { DEFAULT_MAX_K = 100 };

/* embed.c */
ndfa_status ndfa_import_cluster_options(ndfa_context *context, const ndfa_graph *graph,
                                        const ndfa_cluster_options *given,
                                        ndfa_cluster_options *options);

/* regularized.c */
ndfa_status ndfa_regularize(ndfa_context *context, const ndfa_graph *graph, int32_t k,
                            rescaled_graph *view);
eigen_request ndfa_regularized_request(const rescaled_graph *view, int32_t k);
int32_t ndfa_most_vectors(int32_t k, int32_t nodes);

/* Fills nodes × pairs->k rows. */
ndfa_status ndfa_regularized_rows(ndfa_context *context, const rescaled_graph *view, int32_t k,
                                  const ndfa_eigenpairs *pairs, double *rows);

/* choose_k.c */
ndfa_status ndfa_choose_k(ndfa_context *context, const ndfa_graph *graph,
                          const ndfa_cluster_options *options, int32_t *k,
                          ndfa_k_evidence *evidence);

/* What a solve comes to, which is what a checkpoint holds. */
typedef struct {
    int32_t k;
    ndfa_k_evidence evidence;
    ndfa_eigenpairs *pairs;
} solution;

/* checkpoint.c: loading leaves `pairs` NULL, and says why, if the file cannot be used. Saving also
 * keeps the warnings from number `first_warning` on, which loading repeats. */
ndfa_status ndfa_checkpoint_load(ndfa_context *context, const ndfa_graph *graph,
                                 const ndfa_cluster_options *options, solution *solved);
ndfa_status ndfa_checkpoint_save(ndfa_context *context, const ndfa_graph *graph,
                                 const ndfa_cluster_options *options, const solution *solved,
                                 size_t first_warning);

/* estimate.c: fails if a run with this k would pass options->max_memory. */
ndfa_status ndfa_check_memory(ndfa_context *context, const ndfa_graph *graph,
                              const ndfa_cluster_options *options, int32_t k);

/* estimate.c: the largest k, up to options->max_k, that the search can reach within that limit. */
int32_t ndfa_affordable_k(ndfa_context *context, const ndfa_graph *graph,
                          const ndfa_cluster_options *options);

#endif
