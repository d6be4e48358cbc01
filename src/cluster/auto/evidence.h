/* The measure by which `auto` compares partitions of any kind. evidence.c defines it. */
#ifndef NDFA_CLUSTER_AUTO_EVIDENCE_H
#define NDFA_CLUSTER_AUTO_EVIDENCE_H

#include "cluster/auto/null_model.h"
#include "multilevel/ladder.h"

#include <ndfa/cluster.h>

/* Sums over the graph's nodes in one group. */
typedef struct {
    double nodes;
    double loops;
    double leanings;
    volume theta;
    volume bias;
    volume squares; /* of θ, less those of δ */
} member_sums;

/* Allocates and fills the sums of each group. `groups` is a partition of the graph's nodes if
 * `parts` is NULL, and otherwise of smaller groups that have those sums. */
ndfa_status ndfa_sum_members(const null_model *null, const member_sums *parts,
                             const grouping *groups, member_sums **sums);

typedef struct {
    int32_t k;
    double evidence; /* in nats; 0 for one community */
    double cost;     /* of stating the partition, which `evidence` has paid already */
    double entropy;  /* of the communities' volumes */
    double modularity;
    bool is_by_direction; /* most of the evidence comes from the arcs' directions */
    /* The resolution at which modularity seeks communities as distinct as these. */
    double resolution;
    /* Each community's fit over the cost of naming its members, in the place of an eigenvalue. */
    ndfa_k_evidence firmness;
    int32_t firm_parts; /* the communities whose firmness is over 1, other than whole components */
} appraisal;

/* Appraises a partition of `net`, which is the graph's own if `parts` is NULL, and otherwise an
 * aggregate whose nodes have those sums. It costs one aggregation. */
ndfa_status ndfa_appraise(const null_model *null, const network *net, const member_sums *parts,
                          const grouping *groups, appraisal *worth);

/* Appraises a rung whose groups have these sums. A rung does not know the weights between its
 * groups, so they get one common rate. It takes time linear in the groups. */
appraisal ndfa_appraise_rung(const null_model *null, const rung *one, const member_sums *sums);

/* Likewise with one common rate, for a partition of the graph's own nodes. */
ndfa_status ndfa_appraise_as_rung(const null_model *null, const grouping *groups, appraisal *worth);

#endif
