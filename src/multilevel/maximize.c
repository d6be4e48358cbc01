/* The engine's whole search for the best value of an objective, with or without a given number of
 * communities. */
#include "multilevel/multilevel.h"

/* Negative edges pull against positive ones, so a signed graph has many local optima of quite
 * different modularity. Leiden therefore starts this many times, each at the cost of a whole run,
 * and then continues from the best result. */
enum { SIGNED_STARTS = 3 };

static ndfa_status try_other_starts(const search *run, const network *net, grouping *communities)
{
    SCOPED_BY(release_grouping) grouping other = {0};
    double best;
    TRY(ndfa_quality(run->context, net, communities, run->resolution, &best));
    for (int start = 1; start < SIGNED_STARTS; start++) {
        double modularity;
        TRY(ndfa_leiden(run, net, &other));
        TRY(ndfa_settle(run, net, &other));
        TRY(ndfa_quality(run->context, net, &other, run->resolution, &modularity));
        if (modularity > best)
            SWAP(*communities, other);
        best = MAX(best, modularity);
    }
    TRY(ndfa_leiden_above(run, net, communities));
    return ndfa_settle(run, net, communities);
}

ndfa_status ndfa_maximize(const search *run, const network *net, int32_t k, int64_t effort,
                          grouping *communities)
{
    search raised = *run;
    TRY(ndfa_leiden_at_least(&raised, net, k, communities));
    TRY(k > 0 ? ndfa_reduce_to(run, net, k, communities) : ndfa_settle(run, net, communities));
    if (k == 0 && net->negative)
        TRY(try_other_starts(run, net, communities));
    const search longer = keeping_count(run, k > 0);
    return ndfa_search_longer(&longer, net, effort, communities);
}
