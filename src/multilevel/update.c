/* An update of earlier communities, by a scheme of this project's own.
 *
 * New nodes are placed first, and pay no toll (toll.h). carve.c founds any communities that draw on
 * several old ones. The communities are then cut into small cells, and Leiden runs on those with
 * the toll: a part that has come loose is a single node at some level and leaves there, and at the
 * top whole communities merge. Last, single nodes move. So communities are born, split and merge,
 * while borders that are a matter of chance stay where they were.
 *
 * Labels do not say at which resolution they were found. But at some higher resolution their
 * communities would fall apart, and at some lower one they would merge, and two short ladders find
 * those. The whole costs less than a run of Leiden. */
#include "multilevel/ladder.h"
#include "multilevel/steer.h"

#include <math.h>

/* Communities have come apart or merged once their entropy has changed by this much, as it does if
 * half of them are halved. */
static const double SCALE_STEP = M_LN2 / 2;

/* Of the nodes' degrees. */
static double entropy_of(const network *net)
{
    double entropy = 0;
    for (int32_t node = 0; node < net->nodes; node++) {
        const double share = degree_of(net, node) / total_volume(net);
        entropy -= share > 0 ? share * log(share) : 0;
    }
    return entropy;
}

/* Merges the nodes of `net` at falling resolutions from the search's own, and gives the one at
 * which their entropy passes `goal`, or else `lowest`. */
static ndfa_status find_crossing(search run, double lowest, double goal, network *net,
                                 double *crossing)
{
    double before = entropy_of(net);
    *crossing = 2 * run.resolution;
    while (before > goal) {
        SCOPED_BY(ndfa_ladder_release) ladder step = {0};
        *crossing = lowest;
        if (run.resolution < lowest)
            break;
        TRY(ndfa_climb(&run, run.resolution, net, &step));
        const double after = entropy_of(net);
        if (after <= goal)
            *crossing = run.resolution * exp2((goal - after) / (before - after));
        before = after;
        run.resolution /= 2;
    }
    return NDFA_OK;
}

/* Sets the search's resolution midway between those at which the communities merge and come apart.
 */
static ndfa_status infer_scale(search *run, const network *subgroups, const grouping *communities)
{
    /* Communities that have not merged by this share of the neutral resolution have hardly any edge
     * between them, so that the exact figure does not matter. */
    static const double LOWEST_SHARE = 1.0 / 8;
    const search free = search_at(run->context, ndfa_finest_resolution(subgroups), run->random);
    const double lowest = LOWEST_SHARE * subgroups->goal.neutral;
    SCOPED_BY(ndfa_network_release) network net = {0};
    double merging;
    double parting;
    TRY(ndfa_aggregate_tightly(run->context, subgroups, communities, &net));
    const double entropy = entropy_of(&net);
    TRY(find_crossing(free, lowest, entropy - SCALE_STEP, &net, &merging));
    TRY(ndfa_cut_between(run->context, subgroups, communities, &net));
    TRY(find_crossing(free, lowest, entropy + SCALE_STEP, &net, &parting));
    run->resolution = sqrt(merging * parting);
    return NDFA_OK;
}

/* Leiden's subgroups are formed greedily, and are tiny in a dense graph. A sweep or two of moves
 * makes them purer and far fewer. Many ranks have done that already, to fit the subgroups on one.
 */
static ndfa_status find_clumps(const search *run, const network *net, const grouping *communities,
                               grouping *clumps)
{
    /* Clumps must lie well inside any community that is to be found. */
    static const double FINER = 2;
    const search finer = at_resolution(run, FINER * run->resolution);
    TRY(ndfa_find_subgroups(&finer, net, communities, clumps));
    return net->shard ? NDFA_OK : ndfa_move_nodes(&finer, net, 10 * ROUGH_TOLERANCE, clumps);
}

/* A cell is what a clump has of one community. `start` has a resolution even if `run` has none. */
static ndfa_status move_cells(search *run, const search *start, const network *net,
                              grouping *communities)
{
    ndfa_context *context = run->context;
    SCOPED_BY(ndfa_network_release) network coarse = {0};
    SCOPED_BY(release_grouping) grouping cells = {0};
    TRY(find_clumps(start, net, communities, &cells));
    TRY(ndfa_intersect(context, communities, &cells));
    TRY(ndfa_aggregate_tightly(context, net, &cells, &coarse));
    TRY(ndfa_project(context, &cells, communities, communities));
    if (isnan(run->resolution))
        TRY(infer_scale(run, &coarse, communities));
    TRY(ndfa_move_nodes(run, &coarse, FINE_TOLERANCE, communities));
    if (!run->rules.keeps_count)
        TRY(ndfa_leiden_above(run, &coarse, communities));
    return ndfa_lift(context, &cells, communities, communities);
}

ndfa_status ndfa_update(search *run, const network *net, grouping *communities)
{
    /* What comes before the scale is known goes by the neutral resolution, as Leiden alone would.
     */
    search known = at_resolution(run, isnan(run->resolution) ? net->goal.neutral : run->resolution);
    known.rules.toll.leeway = 1;
    const search start = without_toll(&known);
    /* Old nodes wait until the groups have moved. Otherwise they would make the best of a border
     * that should go, and so hide that. */
    search placing = start;
    placing.rules.holds_anchors = true;
    TRY(ndfa_move_nodes(&placing, net, FINE_TOLERANCE, communities));
    if (run->rules.keeps_count)
        TRY(ndfa_merge_newcomers(&start, net, communities));
    else if (!net->shard)
        TRY(ndfa_carve(&known, net, communities));
    TRY(move_cells(run, &start, net, communities));
    TRY(ndfa_move_nodes(run, net, FINE_TOLERANCE, communities));
    return run->rules.keeps_count ? NDFA_OK
                                  : ndfa_split_disconnected(run->context, net, communities);
}
