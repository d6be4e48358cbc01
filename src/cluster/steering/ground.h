/* The network on which a steered search runs, with the steering built into it. */
#ifndef NDFA_CLUSTER_STEERING_GROUND_H
#define NDFA_CLUSTER_STEERING_GROUND_H

#include "cluster/task/working.h"
#include "multilevel/steer.h"

/* It has no edges between the groups of `within`, and the nodes that are pinned to one id are a
 * single node. Zero-initialise before use, and do not copy or move it. */
typedef struct {
    working_graph working; /* its `places` are the network's nodes */
    network net;
    random_stream random;
    search run;  /* with the bounds on the sizes; the caller sets the resolution */
    double edge; /* the mean weight of an edge */
} ground;

void ndfa_ground_release(ground *base);

/* `stream` tells apart the random streams of a task's searches. */
ndfa_status ndfa_ground_open(const cluster_task *task, node_choice choice, bool damped,
                             uint64_t stream, ground *base);

/* Groups the network's nodes by the ids of the caller's, and leaves those with -1 alone. Pinned
 * nodes follow `pins`, or any member's id if that is NULL, but never share a group. */
ndfa_status ndfa_ground_groups(const cluster_task *task, const ground *base, const int32_t *ids,
                               const int32_t *pins, grouping *groups);

/* Gives each of the caller's nodes its group, or -1 if it has none or the group is too small. */
ndfa_status ndfa_ground_labels(const cluster_task *task, const ground *base, const grouping *groups,
                               int32_t *labels);

/* pins.c: turns the communities that a method found without regard to the pins into ones that obey
 * them. If the task's k is the number of pinned ids, every node that has a path to a pin joins one.
 */
ndfa_status ndfa_follow_pins(const cluster_task *task, const ground *base,
                             const ndfa_clustering *found, grouping *groups);

#endif
