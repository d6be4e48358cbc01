/* Nested partitions at falling resolutions. */
#ifndef NDFA_MULTILEVEL_LADDER_H
#define NDFA_MULTILEVEL_LADDER_H

#include "multilevel/multilevel.h"

/* No resolution beyond the number of nodes is worth a rung. */
enum { MAX_RUNGS = 33 };

typedef struct {
    double mass;
    double inside;
    double excess; /* of that weight over what chance gives */
} group_weights;

typedef struct {
    double resolution;
    grouping groups; /* of the groups of the rung before, or of the nodes for the first */
    group_weights *weights;
} rung;

/* From fine to coarse. Zero-initialise before use. */
typedef struct {
    int32_t count;
    rung rungs[MAX_RUNGS];
} ladder;

typedef struct {
    double entropy;    /* of the groups' masses, in nats */
    double coverage;   /* the share of the weight that is inside them */
    double modularity; /* at the resolution 1 */
} rung_totals;

rung_totals ndfa_rung_totals(const rung *one);

void ndfa_ladder_release(ladder *steps);

/* Adds rungs from the search's resolution down to `lowest`, halving it each time. The network's
 * nodes are the groups of the last rung, before and after. */
ndfa_status ndfa_climb(const search *run, double lowest, network *net, ladder *steps);

/* Adds the given groups as a rung. */
ndfa_status ndfa_add_rung(const search *run, const grouping *groups, network *net, ladder *steps);

/* The partition of the first rung's nodes that a rung stands for. */
ndfa_status ndfa_rung_grouping(ndfa_context *context, const ladder *steps, int32_t index,
                               grouping *groups);

/* Copies the network without the edges between the groups. The nodes keep their volumes. */
ndfa_status ndfa_cut_between(ndfa_context *context, const network *net, const grouping *groups,
                             network *cut);

#endif
