/* Nested partitions around a clustering, as levels.c and relevel.c build them. */
#ifndef NDFA_CLUSTER_LEVELS_H
#define NDFA_CLUSTER_LEVELS_H

#include "cluster/steering/ground.h"

/* Zero-initialise before use. */
typedef struct {
    const cluster_task *task;
    ground base;
    int32_t count;
    int32_t own;                      /* the level that is the clustering itself */
    grouping levels[NDFA_MAX_LEVELS]; /* from the coarsest */
} hierarchy;

/* relevel.c: surrounds the clustering, which is the only level so far, with the updates of the
 * task's earlier levels. */
ndfa_status ndfa_update_levels(hierarchy *tree);

#endif
