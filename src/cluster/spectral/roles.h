/* The spectral methods on a directed graph, by way of a two-mode one. */
#ifndef NDFA_CLUSTER_SPECTRAL_ROLES_H
#define NDFA_CLUSTER_SPECTRAL_ROLES_H

#include "cluster/task/task.h"

/* Zero-initialise before opening. */
typedef struct {
    cluster_task task; /* the caller's, for an undirected graph */
    ndfa_graph *roles; /* that graph, or NULL if it is the caller's own */
} undirected_task;

static inline void release_undirected(undirected_task *plain)
{
    ndfa_graph_free(plain->roles);
}

/* If the task's graph is directed, its node i becomes the sender 2i and the receiver 2i + 1. */
ndfa_status ndfa_split_roles(const cluster_task *task, undirected_task *plain);

/* Turns an embedding of the roles into one of the directed graph's nodes, with rows twice as wide.
 * Its eigenpairs stay those of the roles. */
ndfa_status ndfa_join_roles(const cluster_task *task, ndfa_embedding *embedding);

#endif
