/* An update of earlier communities, by a scheme of this project's own.
 *
 * It is one iteration of Leiden from those communities, in which a move must pay a toll (toll.h).
 * New nodes pay none, so they join communities or found their own. A part of a community that has
 * come loose is a single node at some level, and leaves there; and at the top, whole communities
 * merge. So communities are born, split and merge, while the borders that are a matter of chance
 * stay where they were.
 *
 * Labels do not say at which resolution they were found. But at some higher resolution their
 * communities would fall apart, and at some lower one they would merge, and two short ladders find
 * those. The whole costs less than a run of Leiden. */
#include "multilevel/ladder.h"
#include "multilevel/steer.h"

#include <math.h>

double ndfa_knobs[8];
static double K(const char *name, double d){const char*s=getenv(name);return s?atof(s):d;}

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

/* Merges the nodes of `net` at falling resolutions from the search's own, and gives the one at which
 * their entropy passes `goal`, or else `lowest`. */
static ndfa_status find_crossing(search run, double lowest, double goal, network *net,
                                 double *crossing)
{
    double before = entropy_of(net);
    *crossing = 2 * run.resolution;
    for (; before > goal; run.resolution /= 2) {
        SCOPED_BY(ndfa_ladder_release) ladder step = {0};
        *crossing = lowest;
        if (run.resolution < lowest)
            break;
        TRY(ndfa_climb(&run, run.resolution, net, &step));
        const double after = entropy_of(net);
        if (after <= goal)
            *crossing = run.resolution * exp2((goal - after) / (before - after));
        before = after;
    }
    return NDFA_OK;
}

/* Sets the search's resolution midway between those at which the communities merge and come apart.
 * The further apart those are, the less sure it is, and so the more leeway the toll gets. */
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
    run->rules.toll.leeway = pow(fmax(parting / merging, 1), K("LP",0.25));
    if (getenv("V")) ndfa_note(run->context, "merging %g parting %g", merging, parting);
    return NDFA_OK;
}

/* Until the scale is known, a move must gain at every resolution from the neutral one to the one at
 * which the communities hold just the weight that is expected. */
static ndfa_status allow_any_scale(search *run, const network *net, const grouping *communities)
{
    double inside;
    double excess;
    TRY(ndfa_quality(run->context, net, communities, 0, &inside));
    TRY(ndfa_quality(run->context, net, communities, net->goal.neutral, &excess));
    run->rules.toll.leeway = inside > excess ? sqrt(fmax(inside / (inside - excess), 1)) : 1;
    run->resolution = net->goal.neutral * run->rules.toll.leeway;
    return NDFA_OK;
}

/* Coarsening may split communities, so a search that keeps their number only borrows its subgroups.
 */
static ndfa_status move_subgroups(search *run, const network *net, bool infers_scale,
                                  grouping *communities)
{
    SCOPED_BY(ndfa_network_release) network coarse = {0};
    SCOPED_BY(release_grouping) grouping subgroups = {0};
    SCOPED_BY(release_grouping) grouping above = {0};
    const search refining = at_resolution(run, infers_scale ? net->goal.neutral : run->resolution);
    TRY(ndfa_copy_grouping(run->context, communities, &above));
    TRY(ndfa_coarsen(&refining, net, &above, &subgroups, &coarse));
    if (infers_scale)
        TRY(infer_scale(run, &coarse, &above));
    if (run->rules.keeps_count)
        return ndfa_improve(run, net, &subgroups, communities);
    TRY(ndfa_move_nodes(run, &coarse, FINE_TOLERANCE, &above));
    TRY(ndfa_leiden_above(run, &coarse, &above));
    return ndfa_lift(run->context, &subgroups, &above, communities);
}

ndfa_status ndfa_update(search *run, const network *net, int32_t k, grouping *communities)
{
    ndfa_knobs[0]=K("C",0.5);ndfa_knobs[1]=K("Z",2.5);ndfa_knobs[2]=K("L",0);ndfa_knobs[3]=K("Z0",0);
    const bool infers_scale = isnan(run->resolution);
    run->rules.toll.leeway = fmax(run->rules.toll.leeway, K("LW",1));
    if (infers_scale)
        TRY(allow_any_scale(run, net, communities));
    run->rules.keeps_count = communities->count == k;
    TRY(ndfa_move_nodes(run, net, FINE_TOLERANCE, communities));
    run->rules.keeps_count = k > 0;
    if (k > 0)
        TRY(ndfa_merge_groups(run, net, BY_OBJECTIVE, k, communities));
    TRY(move_subgroups(run, net, infers_scale, communities));
    TRY(ndfa_move_nodes(run, net, FINE_TOLERANCE, communities));
    return run->rules.keeps_count ? NDFA_OK : ndfa_split_disconnected(run->context, net, communities);
}
