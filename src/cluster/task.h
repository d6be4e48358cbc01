/* A call to cluster a graph, as the stages see it. */
#ifndef NDFA_CLUSTER_TASK_H
#define NDFA_CLUSTER_TASK_H

#include "cluster/recipe.h"

#include <ndfa/cluster.h>

typedef struct {
    ndfa_context *context;
    const ndfa_graph *graph;
    ndfa_cluster_options options; /* checked, and with max_k filled in */
    const spectral_recipe *recipe;
} cluster_task;

/* For SCOPED_BY. */
static inline void release_embedding(ndfa_embedding **embedding)
{
    ndfa_embedding_free(*embedding);
}

#endif
