/* What the scores need to know of each node's edges. */
#ifndef NDFA_SCORE_WEIGHTS_H
#define NDFA_SCORE_WEIGHTS_H

#include "graph/objective.h"
#include "score/partition.h"

/* A loop is seen from both its ends, and so counts twice in all but `loop`. */
typedef struct {
    double tallies[MASS_KINDS];
    volume inside; /* the part of the degree within the node's community */
    double loop;
} node_weights;

/* objective.c: fills in the weights of each of this rank's nodes. Without `is_directed`, a pair's
 * two arcs count as one edge. */
void ndfa_weigh_nodes(const ndfa_context *context, const partition *parts, bool is_directed,
                      node_weights *nodes);

/* objective.c: the objective's value, from weights that have the graph's directions. */
ndfa_status ndfa_value_of(ndfa_context *context, const partition *parts, const node_weights *nodes,
                          ndfa_objective kind, double resolution, double *value);

#endif
