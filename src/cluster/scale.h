#ifndef NDFA_CLUSTER_SCALE_H
#define NDFA_CLUSTER_SCALE_H

#include "multilevel/ladder.h"

/* The rung that holds the network's communities. The last must be Leiden's at the resolution 1. */
int32_t ndfa_choose_rung(const ladder *steps, const network *net, bool is_two_mode,
                         bool *is_plateau);

#endif
