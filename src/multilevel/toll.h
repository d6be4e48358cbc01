/* What a move must gain if it takes nodes from the label that they had before. */
#ifndef NDFA_MULTILEVEL_TOLL_H
#define NDFA_MULTILEVEL_TOLL_H

#include "multilevel/multilevel.h"

#include <math.h>

extern double ndfa_knobs[8];

static inline bool pays_toll(const inertia *toll, const network *net, int32_t node, double link_from,
                             double link_to, double gain)
{
    const double anchors = net->tallies[ANCHORS][node];
    if (anchors == 0)
        return true;
    const double heads = heads_of(net, node);
    const double expected = link_to - link_from - gain;
    const double surely = link_to - link_from - expected * (expected > 0 ? toll->leeway : 1 / toll->leeway);
    const double noise = sqrt(toll->edge * (fabs(link_to) + fabs(link_from) + fabs(expected)));
    return surely > anchors / heads * (ndfa_knobs[0] * toll->edge + (ndfa_knobs[3] + ndfa_knobs[1] * (1 - 1 / heads)) * noise + ndfa_knobs[2] * degree_of(net, node));
}

#endif
