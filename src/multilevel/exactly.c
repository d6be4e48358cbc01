/* Steps towards a given number of communities: finding at least k, merging them down to k, and
 * improving them while their number stays fixed. */
#include "multilevel/multilevel.h"

#include <math.h>

/* Bounds the runs of Leiden where no resolution gives k communities. */
enum { MAX_RAISES = 24 };

ndfa_status ndfa_leiden_at_least(search *run, const network *net, int32_t k, grouping *communities)
{
    /* Each raise costs a run of Leiden, so it multiplies the resolution by at least this. */
    static const double LEAST_RAISE = 1.5;
    /* A larger factor could overshoot k by far. */
    static const double MOST_RAISE = 8;
    for (int raises = 0; raises < MAX_RAISES; raises++) {
        TRY(ndfa_leiden(run, net, communities));
        if (communities->count >= k)
            return NDFA_OK;
        /* The number of communities grows about in proportion to the resolution, or more slowly. */
        run->resolution = run->resolution > 0 ? run->resolution : net->goal.neutral;
        run->resolution *= fmin(fmax((double)k / communities->count, LEAST_RAISE), MOST_RAISE);
    }
    /* Nodes without any positive volume stay together at any resolution. */
    return ndfa_nodes_alone(run->context, net, communities);
}

ndfa_status ndfa_improve(const search *run, const network *net, const grouping *fine,
                         grouping *communities)
{
    const search keeping = keeping_count(run, true);
    if (!fine)
        return ndfa_move_nodes(&keeping, net, FINE_TOLERANCE, communities);
    SCOPED_BY(release_grouping) grouping cells = {0};
    SCOPED_BY(ndfa_network_release) network coarse = {0};
    TRY(ndfa_copy_grouping(run->context, fine, &cells));
    TRY(ndfa_intersect(run->context, communities, &cells));
    TRY(ndfa_aggregate_tightly(run->context, net, &cells, &coarse));
    TRY(ndfa_project(run->context, &cells, communities, communities));
    TRY(ndfa_move_nodes(&keeping, &coarse, FINE_TOLERANCE, communities));
    return ndfa_lift(run->context, &cells, communities, communities);
}

ndfa_status ndfa_reduce_to(const search *run, const network *net, int32_t k, grouping *communities)
{
    SCOPED_BY(release_grouping) grouping fine = {0};
    TRY(ndfa_copy_grouping(run->context, communities, &fine));
    TRY(ndfa_merge_groups(run, net, BY_OBJECTIVE, k, communities));
    if (communities->count > k) /* each is a whole component */
        return ndfa_pack_unpinned(run->context, net, k, communities);
    TRY(ndfa_improve(run, net, &fine, communities));
    TRY(ndfa_improve(run, net, NULL, communities));
    return ndfa_absorb_strays(run->context, net, false, communities);
}
