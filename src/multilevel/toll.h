/* What a move must gain if it takes nodes from the label that they had before, by a rule of this
 * project's own.
 *
 * Any partition of a real graph has many small gains left in it, which another run would trade for
 * others as small. Taking them would change labels for nothing. So a single node must gain half an
 * edge, which rules out ties. A group must also gain several times the spread that its edges would
 * have if they were counts of chance events. New nodes have no label to lose, and pay nothing. */
#ifndef NDFA_MULTILEVEL_TOLL_H
#define NDFA_MULTILEVEL_TOLL_H

#include "multilevel/multilevel.h"

#include <math.h>

/* A move of some nodes, with their weight to those that they leave and to those that they join. */
typedef struct {
    double heads;
    double anchors;
    double link_from;
    double link_to;
    double gain;
} transfer;

static inline bool pays_toll(const inertia *toll, transfer step)
{
    static const double LEAST_EDGES = 0.5;
    /* Chance alone gives fewer than one group in a hundred a gain of this many spreads. */
    static const double LEAST_SPREADS = 2.5;
    const double link = step.link_to - step.link_from;
    const double expected = link - step.gain;
    const double sure_gain = link - expected * (expected > 0 ? toll->leeway : 1 / toll->leeway);
    const double spread = sqrt(
        toll->edge * (fabs(step.link_to) + fabs(step.link_from) + fabs(expected) / toll->leeway));
    const double price = LEAST_EDGES * toll->edge + LEAST_SPREADS * spread * (1 - 1 / step.heads);
    return step.anchors == 0 || sure_gain > price * step.anchors / step.heads;
}

#endif
