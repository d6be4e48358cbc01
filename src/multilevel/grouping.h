/* A partition of nodes into numbered groups. */
#ifndef NDFA_MULTILEVEL_GROUPING_H
#define NDFA_MULTILEVEL_GROUPING_H

#include "core/memory.h"
#include "graph/shard.h"

/* Zero-initialise before use. A function that fills in a grouping releases what it held before. */
typedef struct {
    int32_t nodes;
    int32_t count;            /* of groups, none of which is empty */
    int32_t *labels;          /* each node's group */
    const graph_shard *shard; /* NULL, unless the nodes are spread over a team's ranks */
} grouping;

static inline void release_grouping(grouping *groups)
{
    ndfa_free(groups->labels);
    *groups = (grouping){0};
}

/* Gives each node a group of its own. */
ndfa_status ndfa_singletons(ndfa_context *context, int32_t nodes, grouping *groups);

ndfa_status ndfa_copy_grouping(ndfa_context *context, const grouping *groups, grouping *copy);

/* Counts each group's nodes. */
void ndfa_group_sizes(ndfa_context *context, const grouping *groups, double *sizes);

/* The entropy of the groups' sizes, in nats. Its exponential is their effective number. */
ndfa_status ndfa_entropy(ndfa_context *context, const grouping *groups, double *entropy);

/* Numbers the groups from 0 in order of their first nodes, and counts them. On entry, the labels
 * may be any numbers from 0 that are below the number of nodes, or below `count`. */
ndfa_status ndfa_renumber(ndfa_context *context, grouping *groups);

/* Composes two groupings: `fine` groups the nodes, and `coarse` groups the groups of `fine`. Each
 * node gets the label that `coarse` gives its group. `groups` may be either input. */
ndfa_status ndfa_lift(ndfa_context *context, const grouping *fine, const grouping *coarse,
                      grouping *groups);

/* The reverse of ndfa_lift: each group of `fine` gets the label that its nodes have in `groups`,
 * where they must all have the same. `coarse` may be either input. */
ndfa_status ndfa_project(ndfa_context *context, const grouping *fine, const grouping *groups,
                         grouping *coarse);

/* The nodes, listed group by group in rising order. Zero-initialise before use. */
typedef struct {
    int32_t *starts; /* count + 1 places in `members` */
    int32_t *members;
} roster;

static inline void release_roster(roster *list)
{
    ndfa_free(list->starts);
    ndfa_free(list->members);
}

ndfa_status ndfa_list_members(ndfa_context *context, const grouping *groups, roster *list);

/* Splits each group into the parts whose nodes also share a label in `other`. */
ndfa_status ndfa_intersect(ndfa_context *context, const grouping *other, grouping *groups);

#endif
