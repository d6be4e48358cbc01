#ifndef NDFA_CLUSTER_VOTE_H
#define NDFA_CLUSTER_VOTE_H

#include "multilevel/grouping.h"

/* The partition into k that agrees best with the ballots, at least one of which has k groups. */
ndfa_status ndfa_vote(ndfa_context *context, const grouping *ballots, int32_t count, int32_t k,
                      grouping *result);

#endif
