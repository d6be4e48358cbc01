/* A ladder: nested partitions, called rungs, at falling resolutions. */
#ifndef NDFA_MULTILEVEL_LADDER_H
#define NDFA_MULTILEVEL_LADDER_H

#include "multilevel/multilevel.h"

/* Enough for a resolution that starts below 2³¹, the bound on the nodes, and is halved down to
 * 1. */
enum { MAX_RUNGS = 33 };

typedef struct {
    double degree; /* whatever the signs */
    double inside; /* the net weight within it */
} group_weights;

typedef struct {
    double resolution;
    grouping groups; /* a partition of the previous rung's groups, or at first of the nodes */
    group_weights *weights;
} rung;

/* A rung on which nothing merges has no labels, and shares the weights of the one before. */
static inline bool has_merges(const rung *one)
{
    return one->groups.labels != NULL;
}

/* From fine to coarse. Zero-initialise before use. */
typedef struct {
    int32_t count;
    rung rungs[MAX_RUNGS];
} ladder;

void ndfa_ladder_release(ladder *steps);

/* The resolution at which a network's nodes are expected to hold the weight that they do, rounded
 * down to the neutral one times a power of two. Above it they would themselves fall apart. */
double ndfa_finest_resolution(const network *net);

/* Adds rungs from the search's resolution down to `lowest`, halving it each time. `net` is
 * aggregated along the way, so that its nodes are always the groups of the last rung. */
ndfa_status ndfa_climb(const search *run, double lowest, network *net, ladder *steps);

/* Adds the given groups as a rung at the search's resolution, and aggregates `net` by them. */
ndfa_status ndfa_add_rung(const search *run, const grouping *groups, network *net, ladder *steps);

/* Gives rung `index` as a partition of the nodes that the ladder started from. */
ndfa_status ndfa_rung_grouping(ndfa_context *context, const ladder *steps, int32_t index,
                               grouping *groups);

#endif
