/* Runs a method under the caller's steering: earlier labels, pins, groups to stay within, and
 * bounds on the sizes. */
#ifndef NDFA_CLUSTER_STEERING_STEERING_H
#define NDFA_CLUSTER_STEERING_STEERING_H

#include "cluster/task/task.h"
#include "core/parallel.h"

/* request.c: fills in task->steering, and refuses options that do not go with it. */
ndfa_status ndfa_open_steering(cluster_task *task);

/* request.c: the same task without its earlier labels. */
cluster_task ndfa_without_initial(const cluster_task *task);

/* What some nodes allow, given their pins and the bounds on the sizes. */
typedef struct {
    int32_t nodes;
    int32_t pins;     /* distinct ids */
    int64_t reserved; /* the nodes that the pinned communities need */
} room;

/* request.c: adds up the room in each group of `within`, or else in the whole graph. It fails if
 * the pins cannot be honoured. The caller frees the rooms. */
ndfa_status ndfa_measure_rooms(const cluster_task *task, room **rooms, int32_t *count);

/* request.c: the numbers of communities that a room allows. */
range ndfa_counts_allowed(const cluster_task *task, const room *space);

/* request.c: fails unless the rooms together allow the task's k, if it has one. */
ndfa_status ndfa_check_count(const cluster_task *task, const room *rooms, int32_t count);

/* request.c: one more than the largest id on any rank. `ids` may be NULL. */
int32_t ndfa_count_ids(const ndfa_context *context, const int32_t *ids, int32_t nodes);

/* steer.c: fills in a zeroed result under all steering but `within`. Its labels are numbered by
 * size, and have no ids yet. */
ndfa_status ndfa_steer(const cluster_task *task, ndfa_clustering *result);

/* within.c: the same, for each group of `within` in turn. */
ndfa_status ndfa_steer_within(const cluster_task *task, ndfa_clustering *result);

/* The ids that communities may carry on. */
typedef struct {
    const int32_t *initial; /* of each node; either may be NULL */
    const int32_t *fixed;
    int32_t first_new;
    int32_t communities;
} earlier_ids;

/* ids.c: gives each of k communities its id, and counts the changes. */
ndfa_status ndfa_carry_ids(ndfa_context *context, const earlier_ids *earlier, int32_t nodes,
                           const int32_t *labels, int32_t k, int32_t *ids, ndfa_changes *changes);

/* ids.c: gives the result its ids and changes, if the task's steering has any ids. */
ndfa_status ndfa_name_communities(const cluster_task *task, ndfa_clustering *result);

#endif
